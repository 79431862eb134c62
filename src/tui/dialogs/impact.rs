//! The impact screen: what the project's tables, with their unsaved edits, mean for a list of registrations.

use std::path::{Path, PathBuf};

use super::browsing::{browse, typed_path};
use super::exporting;
use crate::engine::variants::Variants;
use crate::error::{Error, Result, bail};
use crate::model::text::file;
use crate::model::unicode::display::{counted, glyph};
use crate::ops;
use crate::ops::impact::ImpactInputs;
use crate::progress::Progress;
use crate::project::workspace::Workspace;
use crate::project::workspace::project::ZoneTables;
use crate::report::impact as report;
use crate::report::section::{Page, Section};
use crate::tui::action::Action;
use crate::tui::request::{Choice, Command, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

/// Items that are listed of each kind. The sheet has them all.
const MOST_LISTED: usize = 1_000;

/// What the form names.
#[derive(Clone)]
struct Inputs {
    list: PathBuf,
    baseline: Option<PathBuf>,
    reserved: Option<PathBuf>,
    variant_tlds: Vec<String>,
    origin: Option<String>,
    /// Of the names, the tables and the holders.
    headings: [Option<String>; 3],
}

/// The fields that stand for the command's flags.
const FIELDS_OF_FLAGS: [(&str, &str); 6] = [
    ("--name-column, --table-column and --holder-column", "the field Headings"),
    ("--name-column", "the field Headings"),
    ("--table-column", "the field Headings"),
    ("--holder-column", "the field Headings"),
    ("--origin", "the field Zone"),
    ("--variant-tlds", "the field Variant TLDs"),
];

fn naming_fields(error: Error) -> Error {
    Error::new(FIELDS_OF_FLAGS.iter().fold(error.to_string(), |text, (flag, field)| text.replace(flag, field)))
}

/// The report, and the sheet for letters.
fn assess(
    mut workspace: Workspace,
    tables: &ZoneTables,
    named: Inputs,
    progress: &Progress,
) -> Result<(Page, Vec<u8>)> {
    let overrides = &mut workspace.overrides;
    if !named.variant_tlds.is_empty() {
        overrides.variant_tlds = named.variant_tlds;
    }
    let settings =
        [&mut overrides.name_column, &mut overrides.table_column, &mut overrides.holder_column, &mut overrides.origin];
    for (setting, typed) in settings.into_iter().zip(named.headings.into_iter().chain([named.origin])) {
        *setting = typed.or(setting.take());
    }
    let inputs = ImpactInputs::read(&mut workspace, tables, &named.list, named.baseline.as_deref())?;
    let impact = ops::impact::run(&inputs, progress)?;
    let mut page = report::page(&impact, MOST_LISTED);
    if let Some(path) = &named.reserved {
        let (list, names) =
            (workspace.read_labels(path)?, impact.labels.iter().flatten().map(|label| &**label).collect());
        let reserved = workspace.take_labels(list.labels()?);
        let pairs =
            ops::collisions::against(&inputs.project.zone, Variants::Intended, names, &reserved, &mut page.summary)?;
        let tell = |[name, reserved]: &[String; 2]| {
            (format!("{} reads as the reserved {}", glyph(name), glyph(reserved)), Vec::new())
        };
        page.sections.extend(Section::of("Names that collide with reserved ones", &pairs, MOST_LISTED, tell));
        page.verdict += &format!("; {} with reserved names", counted(pairs.len(), "collision"));
        page.is_good &= pairs.is_empty();
    }
    page.summary.extend(inputs.troubles().iter().map(Error::to_string));
    page.summary.extend(workspace.take_remarks().into_iter().map(|remark| remark.text));
    Ok((page, report::sheet(&impact, inputs.project.zone.policy().idna)?))
}

fn content(page: Page, sheet: Vec<u8>, list: &Path) -> Content {
    let verdict =
        if page.is_good { Text::of(Role::Good, format!("✔ {}", page.verdict)) } else { Text::warning(&page.verdict) };
    let item = |line: Text, details: Vec<Text>| Choice::inert(line).keeping_dialog().detailed(move |_| details.clone());
    let path = list.with_extension("impact.csv");
    let write =
        move || exporting::write_file("The sheet for letters".into(), Vec::new(), None, path.clone(), sheet.clone());
    let summary = Vec::from_iter(page.summary.iter().map(Text::plain));
    let first =
        Choice::asking(Text::of(Role::Key, "Write the sheet for letters to the holders"), write).keeping_dialog();
    let mut choices = vec![first.detailed(move |_| summary.clone())];
    for section in &page.sections {
        let remark =
            (!section.omitted.is_empty()).then(|| Text::dim("Only the first are listed here. The sheet has them all."));
        choices.push(item(Text::of(Role::Strong, &section.title), Vec::from_iter(remark)));
        for (line, details) in &section.items {
            choices.push(item(
                Text::plain(format!("  {line}")),
                [line].into_iter().chain(details).map(Text::plain).collect(),
            ));
        }
    }
    let export = Command::new(Action::Export, "report", move |scene| exporting::report(scene, "impact", &page));
    Content { commands: vec![export], ..Content::new([verdict], choices) }
}

fn run(scene: &Scene, inputs: Inputs) -> Result<Request> {
    if [Some(&inputs.list), inputs.reserved.as_ref()].into_iter().flatten().any(|path| file::is_stdin(path)) {
        bail!("standard input is the keyboard here");
    }
    let (tables, workspace) = (scene.workspace.zone_tables_for(scene.tab().id), scene.workspace.snapshot());
    let named = inputs.clone();
    let work = move |progress: &_| assess(workspace, &tables, named, progress).map_err(naming_fields);
    Ok(Request::job("Judging the names", work, |_, (page, sheet)| {
        let (title, content) = (page.title.clone(), content(page, sheet, &inputs.list));
        let screen = Dialog::screen(title, move |_| Ok(content.clone()));
        Ok(Request::Renew(screen.renewed_by(move |scene| run(scene, inputs.clone()))))
    }))
}

pub fn open() -> Request {
    let build = |_: &Scene, values: &[&str]| {
        let [baseline, reserved] = [values[1], values[3]].map(|text| (!text.is_empty()).then(|| typed_path(text)));
        let variant_tlds = values[2].split([' ', ',']).filter(|tld| !tld.is_empty()).map(str::to_lowercase).collect();
        let typed = |text: &str| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        let headings = [0, 1, 2].map(|place| values[5].split(',').nth(place).and_then(typed));
        let inputs =
            Inputs { list: PathBuf::new(), baseline, reserved, variant_tlds, origin: typed(values[4]), headings };
        let hints = [
            "The registrations are an escrow deposit, or a spreadsheet with the headings Name, Table, and Holder or Registrar. The other fields can stay empty.",
            "Other headings are named in that order, with commas. Zone picks one TLD of several.",
            "The baseline is a folder or a git revision. With a dot, it is the tables as they are saved.",
        ];
        Ok(Content::new(
            hints.map(Text::dim),
            browse(values[0], move |scene, list| run(scene, Inputs { list: list.into(), ..inputs.clone() })),
        ))
    };
    Dialog::new("Impact on registrations", build)
        .field("Registrations", "")
        .field("Baseline", "")
        .field("Variant TLDs", "")
        .field("File of reserved names", "")
        .field("Zone", "")
        .field("Headings", "")
        .into()
}
