//! What a project's status says to the reviewers of a pull request.

use super::section::{Page, Section, omitted};
use super::{review, status};
use crate::model::unicode::display::counted;
use crate::ops::pull_request::ChangedTable;
use crate::ops::status::ProjectStatus;

/// Decisions and problems of each table. A comment on a pull request has a limit on its length.
pub const SHOWN: usize = 50;

/// The verdict, with what is at stake.
pub fn verdict(changed: &ChangedTable) -> (String, Vec<String>) {
    match &changed.comparison {
        Some(comparison) => (comparison.verdict.headline().into(), comparison.verdict.reasons()),
        None if changed.is_new => {
            (format!("A new table, with {}", counted(changed.table.table().entry_count(), "row")), Vec::new())
        }
        None => ("Not compared, since a version cannot be read whole".into(), Vec::new()),
    }
}

pub fn version_line(changed: &ChangedTable) -> Option<String> {
    let note = changed.comparison.as_ref()?.version_note();
    Some(if changed.is_bump_due() { format!("A bump is due. {note}") } else { note })
}

fn section(changed: &ChangedTable) -> Section {
    let cut = |lines: Vec<String>| {
        let rest = omitted(lines.len(), SHOWN).split(';').next().filter(|rest| !rest.is_empty()).map(String::from);
        Vec::from_iter(lines.into_iter().take(SHOWN).chain(rest))
    };
    let mut items = vec![verdict(changed)];
    items.extend(version_line(changed).map(|line| (line, Vec::new())));
    if !changed.decisions.is_empty() {
        let decisions = changed.decisions.iter().zip(&changed.statuses);
        let lines = decisions
            .map(|(decision, status)| format!("{} ({}, {})", decision.summary(), decision.id, status.state.name()));
        items.push((
            format!("{}: {}", counted(changed.decisions.len(), "decision"), review::tally(&changed.statuses)),
            cut(lines.collect()),
        ));
    }
    let problems = changed.new_problems.iter().map(|problem| {
        let (line, _) = changed.table.document.source().position(problem.span.start());
        format!("line {line}: {}[{}]: {}", problem.severity.name(), problem.rule.name, problem.violation.message)
    });
    let count = changed.new_problems.len();
    items.push((
        if count == 0 { "No new problems".into() } else { counted(count, "new problem") },
        cut(problems.collect()),
    ));
    Section { title: changed.table.name().into(), items, omitted: String::new() }
}

pub fn page(project: &ProjectStatus, changed: &[ChangedTable]) -> Page {
    let steps = Vec::from_iter(project.next_steps().into_iter().map(status::step));
    let next = Section::of("Next", &steps, SHOWN, |(what, command)| (format!("{what}: {command}"), Vec::new()));
    let troubles = project.troubles.iter().chain(project.tables.iter().flat_map(|table| &table.trouble));
    Page {
        title: "IDN tables".into(),
        verdict: format!("{} of {} changed", changed.len(), counted(project.tables.len(), "table")),
        is_good: steps.is_empty(),
        summary: [status::headline(project).1]
            .into_iter()
            .chain(troubles.map(|error| format!("Not checked: {error}")))
            .collect(),
        sections: changed.iter().map(section).chain(next).collect(),
    }
}
