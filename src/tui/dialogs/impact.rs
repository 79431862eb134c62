//! The impact screen: what the project's tables, with their unsaved edits, mean for a list of registrations.

use std::path::{Path, PathBuf};

use super::browsing::{browse, typed_path};
use super::exporting;
use crate::error::{Error, Result, bail};
use crate::model::text::file;
use crate::ops;
use crate::ops::impact::ImpactInputs;
use crate::progress::Progress;
use crate::project::workspace::Workspace;
use crate::project::workspace::project::ZoneTables;
use crate::report::impact as report;
use crate::report::section::Page;
use crate::tui::action::Action;
use crate::tui::request::{Choice, Command, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

/// Items that are listed of each kind. The sheet has them all.
const MOST_LISTED: usize = 1_000;

/// The report, and the sheet for letters.
fn assess(
    mut workspace: Workspace,
    tables: &ZoneTables,
    list: &Path,
    baseline: Option<&Path>,
    progress: &Progress,
) -> Result<(Page, Vec<u8>)> {
    let inputs = ImpactInputs::read(&mut workspace, tables, list, baseline)?;
    let impact = ops::impact::run(&inputs, progress)?;
    let mut page = report::page(&impact, MOST_LISTED);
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

fn run(scene: &Scene, list: PathBuf, baseline: Option<PathBuf>) -> Result<Request> {
    if file::is_stdin(&list) {
        bail!("standard input is the keyboard here");
    }
    let (tables, workspace) = (scene.workspace.zone_tables_for(scene.tab().id), scene.workspace.snapshot());
    let named = (list.clone(), baseline.clone());
    let work = move |progress: &_| assess(workspace, &tables, &named.0, named.1.as_deref(), progress);
    Ok(Request::job("Judging the names", work, |_, (page, sheet)| {
        let (title, content) = (page.title.clone(), content(page, sheet, &list));
        let screen = Dialog::screen(title, move |_| Ok(content.clone()));
        Ok(Request::Renew(screen.renewed_by(move |scene| run(scene, list.clone(), baseline.clone()))))
    }))
}

pub fn open() -> Request {
    let build = |_: &Scene, values: &[&str]| {
        let baseline = Some(typed_path(values[1])).filter(|_| !values[1].is_empty());
        let hints = [
            "The registrations are a spreadsheet with the headings Name, Table and Holder.",
            "The baseline is a folder or a git revision. With a dot, it is the tables as they are saved.",
        ];
        Ok(Content::new(
            hints.map(Text::dim),
            browse(values[0], move |scene, list| run(scene, list.into(), baseline.clone())),
        ))
    };
    Dialog::new("Impact on registrations", build).field("Registrations", "").field("Baseline", "").into()
}
