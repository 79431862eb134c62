//! The sandbox zone's screen: look a label up, register it, and go through its package's life.

use std::path::Path;

use super::opening::{browse, typed_path};
use crate::error::{Error, Result, bail};
use crate::label::list::LabelList;
use crate::progress::Progress;
use crate::register::{Procedure, Standing};
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content, Dialog};
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::unicode::display::{counted, glyph, glyphs, grouped};
use crate::zone::{Holding, Operation, Zone, ZoneFile};

const LISTED: usize = 200;
/// Names between two chances to cancel a bulk load.
const BATCH: usize = 10_000;

fn zone(app: &App) -> Result<&Zone> {
    app.zone.as_ref().map(|(_, zone)| zone).ok_or_else(|| Error::new("no zone is open"))
}

fn look_up(app: &mut App, label: &str) {
    app.dialogs.last_mut().into_iter().for_each(|dialog| dialog.set_field(0, label));
}

fn require(holder: &str) -> Result<&str> {
    if holder.is_empty() { Err(Error::new("the holder needs a name")) } else { Ok(holder) }
}

fn operating(title: String, label: &str, operation: Operation) -> Choice {
    let label = label.to_owned();
    let effect = move |app: &mut App| {
        let holding = zone(app)?.operate(&label, &operation)?.map_err(Error::new)?;
        app.say(operation.report(&label, &holding));
        app.package.forget();
        Ok(())
    };
    Choice::new(Text::plain(title), effect).keeping_dialog()
}

fn held(label: &str, holding: &Holding, holder: &str) -> Content {
    let lines = [
        Text::of(Role::Strong, glyph(label)).and(Role::Text, format!(" is {}", holding.reason(label))),
        Text::dim(holding.summary()),
    ];
    let mut choices = vec![Choice::doing(Text::plain("Back to the list"), |app| look_up(app, "")).keeping_dialog()];
    choices.push(match holding.standing(label) {
        Standing::Zone => operating(format!("Deactivate {}", glyph(label)), label, Operation::Deactivate),
        _ => operating(format!("Activate {}", glyph(label)), label, Operation::Activate),
    });
    let is_other = !holder.is_empty() && holder != holding.holder;
    choices
        .extend(is_other.then(|| {
            operating(format!("Transfer the package to {holder}"), label, Operation::Transfer(holder.into()))
        }));
    choices.push(operating("Delete the whole package".into(), label, Operation::Delete));
    for (role, name, set) in [(Role::Good, "zone", &holding.sets.zone), (Role::Dim, "reserved", &holding.sets.reserved)]
    {
        let member = |own: String| {
            Choice::doing(Text::of(role, name).padded(10).and(Role::Text, glyph(&own)), move |app| look_up(app, &own))
        };
        choices.extend(
            set.iter()
                .take(LISTED)
                .filter(|own| holding.standing(own) != Standing::Dropped)
                .map(member)
                .map(Choice::keeping_dialog),
        );
    }
    Content::new(lines, choices)
}

fn free(app: &App, label: &str, holder: &str) -> Content {
    let state = Text::of(Role::Strong, glyph(label)).and(Role::Good, " is free");
    let package = match app.procedure().run(label) {
        Ok(package) => package,
        Err(refusal) => {
            return Content::new([state, Text::of(Role::Error, format!("✖ It cannot be registered: {refusal}"))], []);
        }
    };
    let tables: Vec<&str> = app.previewed_tabs().iter().map(|tab| tab.file_name()).collect();
    let about =
        Text::dim(format!("Under {} its package has {}.", tables.join(" + "), counted(package.count(), "label")));
    let (line, label, holder) = (Text::plain(format!("Register it for {holder}")), label.to_owned(), holder.to_owned());
    let register = move |app: &mut App| {
        let mut outcome = Ok(Vec::new());
        zone(app)?.register(&app.procedure(), require(&holder)?, &[&label], |_, registered| {
            outcome = registered.map(|own| own.overlapping().iter().map(|rival| rival.label.clone()).collect());
        })?;
        let rivals = outcome.map_err(Error::new)?;
        let remark = if rivals.is_empty() {
            String::new()
        } else {
            format!(", without the variants in the package of {}", glyphs(rivals))
        };
        app.say(format!("Registered {}{remark}", glyph(&label)));
        app.package.forget();
        Ok(())
    };
    Content::new([state, about], [Choice::new(line, register).keeping_dialog()])
}

fn load(app: &mut App, list: &Path, holder: String) -> Result<()> {
    let Some((database, _)) = &app.zone else { bail!("no zone is open") };
    let (database, list) = (database.clone(), Path::new(".").join(list));
    let tables: Vec<_> = app.previewed_tabs().iter().map(|tab| tab.table().clone()).collect();
    let (policy, encoding) = (app.tab().options.policy, app.overrides.encoding);
    let work = move |progress: &Progress| {
        let (zone, list) = (Zone::open(&database, false)?, LabelList::read(&list, encoding)?);
        let (names, procedure) = (list.labels(), Procedure::new(&tables, policy));
        let (mut refused, mut conflicts) = (0, Vec::new());
        for (_, batch) in
            names.chunks(BATCH).enumerate().take_while(|(number, _)| progress.reach(number * BATCH, names.len()))
        {
            zone.register(&procedure, &holder, batch, |name, outcome| {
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
    app.start_job("Registering", work, |app, lines| {
        app.package.forget();
        app.show("Bulk load", lines);
        Ok(())
    });
    Ok(())
}

fn export(app: &mut App) {
    let build = |_: &App, values: &[&str]| {
        let path = typed_path(values[0]);
        crate::text::file::refuse_existing(&path)?;
        Ok(Content::new(
            [],
            [Choice::new(Text::plain("Write it"), move |app| {
                let mut bytes = Vec::new();
                zone(app)?.export(
                    &ZoneFile { origin: None, name_server: crate::zone::EXAMPLE_NAME_SERVER, has_header: true },
                    &mut bytes,
                )?;
                crate::text::file::write_atomically(&path, &bytes)
                    .map(|()| app.say(format!("Wrote {}", path.display())))
            })],
        ))
    };
    app.open(Dialog::new("Export the active labels", build).field("File", "sandbox.zone"));
}

fn overview(zone: &Zone, holder: &str) -> Result<Content> {
    let (count, holder) = (zone.count()?, holder.to_owned());
    let bulk = move |app: &mut App| {
        let holder = require(&holder)?.to_owned();
        let build = move |_: &App, values: &[&str]| {
            let holder = holder.clone();
            Ok(Content::new([], browse(values[0], move |app, path| load(app, path, holder.clone()))))
        };
        app.open(Dialog::new("Register the names in a file", build).field("File", ""));
        Ok(())
    };
    let mut choices = Vec::new();
    zone.each(count.saturating_sub(LISTED), |holding| {
        let line = Text::of(Role::Strong, glyph(&holding.label)).padded(16).and(Role::Dim, holding.summary());
        choices.push(Choice::doing(line, move |app| look_up(app, &holding.label)));
        true
    })?;
    choices.extend([
        Choice::doing(Text::plain("Export the active labels…"), export),
        Choice::new(Text::plain("Register the names in a file…"), bulk),
    ]);
    let hint = Text::dim(format!(
        "{}, newest first. Type a label to look it up or to register it.",
        counted(count, "package")
    ));
    Ok(Content::new([hint], choices.into_iter().rev().map(Choice::keeping_dialog)))
}

pub fn open(app: &mut App) {
    let Some((path, _)) = &app.zone else {
        let build = |_: &App, values: &[&str]| {
            let path = typed_path(values[0]);
            let line = Text::plain(if path.exists() { "Open it" } else { "Create it" });
            Ok(Content::new(
                [Text::dim("A sandbox registry, in one SQLite file.")],
                [Choice::new(line, move |app| {
                    app.zone = Some((path.clone(), Zone::open(&path, true)?));
                    app.package.forget();
                    open(app);
                    Ok(())
                })],
            ))
        };
        return app.open(Dialog::new("Sandbox zone", build).field("Database", "sandbox.db"));
    };
    let build = |app: &App, values: &[&str]| {
        let (zone, holder) = (zone(app)?, values[1]);
        if values[0].is_empty() {
            return overview(zone, holder);
        }
        let label = Zone::parse(crate::label::first_label(values[0]), Some(app.tab().options.policy.idna))
            .map_err(Error::new)?
            .unicode;
        Ok(match zone.look_up(&[&label])?.pop().flatten() {
            Some(holding) => held(&label, &holding, holder),
            None => free(app, &label, holder),
        })
    };
    let title = format!("Sandbox zone {}", path.display());
    app.open(Dialog::new(title, build).field("Label", "").field("Holder", "sandbox").filling_screen());
}
