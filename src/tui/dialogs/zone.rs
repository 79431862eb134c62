//! The sandbox zone's screen: look a label up, register it, and go through its package's life.

use std::path::Path;

use super::browsing::{browse, typed_path};
use super::exporting::write_file;
use crate::engine::register::{Procedure, Standing};
use crate::error::{Error, Result, bail};
use crate::model::table::rules::{ALLOCATABLE, BLOCKED};
use crate::model::unicode::display::{counted, glyph, grouped};
use crate::progress::Progress;
use crate::project::sandbox::{Applicant, Holding, Operation, Sandbox, ZoneFile};
use crate::project::workspace::Workspace;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::tui::zone_edit::ZoneEdit;

const LISTED: usize = 200;
/// Names between two chances to cancel a bulk load.
const BATCH: usize = 10_000;

fn zone(scene: &Scene) -> Result<&Sandbox> {
    scene.zone.as_ref().map(|(_, zone)| zone).ok_or_else(|| Error::new("no zone is open"))
}

fn looking_up(line: Text, label: String) -> Choice {
    Choice::asking(line, move || Request::SetField(label.clone())).keeping_dialog()
}

fn require(holder: &str) -> Result<&str> {
    if holder.is_empty() { Err(Error::new("the holder needs a name")) } else { Ok(holder) }
}

fn operating(title: String, label: &str, operation: Operation) -> Choice {
    let label = label.to_owned();
    Choice::asking(Text::plain(title), move || Request::EditZone(ZoneEdit::Operate(label.clone(), operation.clone())))
        .keeping_dialog()
}

fn held(label: &str, holding: &Holding, holder: &str) -> Content {
    let lines = [
        Text::of(Role::Strong, glyph(label)).and(Role::Text, format!(" is {}", holding.reason(label))),
        Text::dim(holding.summary()),
    ];
    let mut choices = vec![looking_up(Text::plain("Back to the list"), String::new())];
    choices.extend(match holding.standing(label) {
        Standing::Zone => Some(operating(format!("Deactivate {}", glyph(label)), label, Operation::Deactivate)),
        _ if holding.disposition(label) == Some(BLOCKED) => None,
        _ => Some(operating(format!("Activate {}", glyph(label)), label, Operation::Activate)),
    });
    let is_other = !holder.is_empty() && holder != holding.holder;
    choices
        .extend(is_other.then(|| {
            operating(format!("Transfer the package to {holder}"), label, Operation::Transfer(holder.into()))
        }));
    choices.extend(is_other.then(|| {
        let title = format!("Transfer it to {holder} with the holder's other variants");
        operating(title, label, Operation::TransferWithVariants(holder.into()))
    }));
    choices.push(operating("Delete the whole package".into(), label, Operation::Delete));
    let width = if holding.has_dispositions() { ALLOCATABLE } else { Standing::Reserved.name() }.len() + 2;
    for (role, name, set) in [(Role::Good, "zone", &holding.sets.zone), (Role::Dim, "reserved", &holding.sets.reserved)]
    {
        for member in set.iter().take(LISTED).filter(|member| holding.standing(member) != Standing::Dropped) {
            let name = holding.disposition(&member).unwrap_or(name);
            choices.push(looking_up(Text::of(role, name).padded(width).and(Role::Text, glyph(&member)), member));
        }
    }
    Content::new(lines, choices)
}

fn free(scene: &Scene, label: &str, holder: &str) -> Content {
    let state = Text::of(Role::Strong, glyph(label)).and(Role::Good, " is free");
    let procedure = scene.procedure();
    let as_ascii = procedure.for_plain_ascii().and_then(|ascii| ascii.run(label).ok());
    let outcome = procedure.run(label);
    let is_under_tables = outcome.is_ok();
    let package = match outcome.or_else(|refusal| as_ascii.ok_or(refusal)) {
        Ok(package) => package,
        Err(refusal) => {
            return Content::new([state, Text::of(Role::Error, format!("✖ It cannot be registered: {refusal}"))], []);
        }
    };
    let tables: Vec<&str> = scene.previewed().iter().map(|file| file.file_name()).collect();
    let tables = if is_under_tables { tables.join(" + ") } else { "no table".into() };
    let about = Text::dim(format!("Under {tables} its package has {}.", counted(package.count(), "label")));
    let (line, label, holder) = (Text::plain(format!("Register it for {holder}")), label.to_owned(), holder.to_owned());
    let register = move |_: &Scene| {
        Ok(Request::EditZone(ZoneEdit::Register { label: label.clone(), holder: require(&holder)?.into() }))
    };
    Content::new([state, about], [Choice::new(line, register).keeping_dialog()])
}

fn load(scene: &Scene, list: &Path, holder: String) -> Result<Request> {
    let Some((database, _)) = &scene.zone else { bail!("no zone is open") };
    let (database, list) = (database.clone(), Path::new(".").join(list));
    let tables: Vec<_> = scene.previewed().iter().map(|file| file.table().clone()).collect();
    let (policy, overrides) = (scene.file().policy(), scene.workspace.overrides.clone());
    let work = move |progress: &Progress| {
        let mut workspace = Workspace::new(overrides);
        let (mut zone, list) =
            (crate::ops::sandbox::open(&workspace, &database, false)?, workspace.read_labels(&list)?);
        let (picked, procedure) = (list.labels()?, Procedure::new(&tables, policy));
        let (names, mut refused) = (picked.labels, 0);
        let mut conflicts =
            Vec::from_iter(picked.unchecked.into_iter().map(|warning| Text::of(Role::Warning, warning)));
        for (_, batch) in
            names.chunks(BATCH).enumerate().take_while(|(number, _)| progress.reach(number * BATCH, names.len()))
        {
            zone.register(&procedure, Applicant::new(&holder), batch, |name, outcome| {
                refused += usize::from(outcome.is_err());
                conflicts.extend(
                    outcome
                        .err()
                        .filter(|_| refused <= 1000)
                        .map(|refusal| Text::plain(format!("{}: {refusal}", glyph(name)))),
                );
            })?;
        }
        let totals = format!("{} registered, {} refused", counted(names.len() - refused, "name"), grouped(refused));
        Ok([Text::of(Role::Strong, totals)].into_iter().chain(conflicts).collect())
    };
    Ok(Request::job("Registering", work, |_, lines| Ok(Request::ZoneChanged.and(Request::show("Bulk load", lines)))))
}

fn export(scene: &Scene) -> Result<Request> {
    let mut bytes = Vec::new();
    zone(scene)?.export(
        &ZoneFile { origin: None, name_server: crate::project::sandbox::EXAMPLE_NAME_SERVER, has_header: true },
        &mut bytes,
    )?;
    Ok(write_file("Export the active labels".into(), Vec::new(), None, "sandbox.zone".into(), bytes))
}

fn overview(zone: &Sandbox, holder: &str) -> Result<Content> {
    let (count, holder) = (zone.count()?, holder.to_owned());
    let bulk = move |_: &Scene| {
        let holder = require(&holder)?.to_owned();
        let build = move |_: &Scene, values: &[&str]| {
            let holder = holder.clone();
            Ok(Content::new([], browse(values[0], move |scene, path| load(scene, path, holder.clone()))))
        };
        Ok(Dialog::new("Register the names in a file", build).field("File", "").into())
    };
    let mut choices = Vec::new();
    zone.each(count.saturating_sub(LISTED), |holding| {
        let line = Text::of(Role::Strong, glyph(&holding.label)).padded(16).and(Role::Dim, holding.summary());
        choices.push(looking_up(line, holding.label));
        true
    })?;
    choices.extend([
        Choice::new(Text::plain("Export the active labels…"), export),
        Choice::new(Text::plain("Register the names in a file…"), bulk),
    ]);
    let hint = Text::dim(format!(
        "{}, newest first. Type a label to look it up or to register it.",
        counted(count, "package")
    ));
    Ok(Content::new([hint], choices.into_iter().rev().map(Choice::keeping_dialog)))
}

pub fn open(scene: &Scene) -> Request {
    let Some((path, _)) = &scene.zone else {
        let build = |_: &Scene, values: &[&str]| {
            let path = typed_path(values[0]);
            let line = Text::plain(if path.exists() { "Open it" } else { "Create it" });
            Ok(Content::new(
                [Text::dim("A sandbox registry, in one SQLite file.")],
                [Choice::asking(line, move || {
                    Request::OpenZone(path.clone()).and(Request::later(|scene| Ok(open(scene))))
                })],
            ))
        };
        return Dialog::new("Sandbox zone", build).field("Database", "sandbox.db").into();
    };
    let build = |scene: &Scene, values: &[&str]| {
        let (zone, holder) = (zone(scene)?, values[1]);
        if values[0].is_empty() {
            return overview(zone, holder);
        }
        let label = Sandbox::parse(
            crate::model::label::list::label_of(values[0], scene.workspace.overrides.origin.as_deref())?,
            Some(scene.file().policy().idna),
        )
        .map_err(Error::new)?
        .unicode;
        Ok(match zone.look_up(&[&label])?.pop().flatten() {
            Some(holding) => held(&label, &holding, holder),
            None => free(scene, &label, holder),
        })
    };
    let title = format!("Sandbox zone {}", path.display());
    Dialog::new(title, build).field("Label", "").field("Holder", "sandbox").filling_screen().into()
}
