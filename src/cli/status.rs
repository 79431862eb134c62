use std::path::{Path, PathBuf};
use std::sync::Mutex;

use clap::builder::styling::Style as Paint;
use serde_json::{Value, json};

use super::output::{BAD, BOLD, DIM, GOOD, Out, PLAIN, Style, WARY};
use super::{Context, Found};
use crate::error::Result;
use crate::ops;
use crate::ops::pull_request::ChangedTable;
use crate::ops::status::{Conformance, ProblemCounts, ProjectStatus, TableStatus, locked};
use crate::project::workspace::project::ZoneTables;
use crate::report::status::{HEADINGS, Tone};
use crate::report::{pull_request, status as report};

/// Say how each table of the project stands, and what to do next
#[derive(clap::Args)]
pub struct Arguments {
    /// The earlier versions, to see whether a bump is due [default: HEAD, if the tables are in git]
    #[arg(long, value_name = "REV|FOLDER")]
    baseline: Option<PathBuf>,
}

fn table_json(table: &TableStatus) -> Value {
    let ProblemCounts { errors, warnings } = table.problems.unwrap_or_default();
    json!({
        "path": table.path.display().to_string(), "version": table.version, "errors": errors, "warnings": warnings,
        "reference": table.reference, "conforms": table.conforms(), "gaps": table.gaps, "bump_due": table.is_bump_due,
        "error": table.trouble.as_ref().map(ToString::to_string),
    })
}

fn paint(tone: Tone) -> Paint {
    match tone {
        Tone::Plain => PLAIN,
        Tone::Faint => DIM,
        Tone::Good => GOOD,
        Tone::Wary => WARY,
        Tone::Bad => BAD,
    }
}

fn print(status: &ProjectStatus, out: &mut Out) {
    let row = |table: &TableStatus| report::cells(table, true).map(|(tone, text)| (paint(tone), text)).into();
    let headings = HEADINGS.map(|heading| (BOLD, heading.to_owned())).into();
    out.columns([headings].into_iter().chain(status.tables.iter().map(row)).collect());
    let (tone, headline) = report::headline(status);
    out.line("");
    out.parts(&[(paint(tone), &headline)]);
    if let Some(advice) = report::advice(status) {
        out.parts(&[(WARY, &advice)]);
    }
    let steps = status.next_steps();
    let is_whole = status.troubles.is_empty() && status.tables.iter().all(|table| table.trouble.is_none());
    let unaudited = status.tables.iter().filter(|table| table.conformance == Some(Conformance::NoReference)).count();
    let but = match unaudited {
        0 => String::new(),
        1 => ", but 1 table has no reference and was not audited".into(),
        count => format!(", but {count} tables have no reference and were not audited"),
    };
    match (steps.is_empty(), is_whole) {
        (true, true) => {
            out.line(&format!("Nothing is left to do{but}. `lvt submission -o FOLDER` prepares the files for IANA."))
        }
        (true, false) => out.line("Not everything could be checked."),
        (false, _) => out.line("Next:"),
    }
    let step = |(number, (what, command)): (usize, (String, &str))| {
        vec![(PLAIN, format!("  {number}. {what}")), (BOLD, command.into())]
    };
    out.columns((1..).zip(steps.into_iter().map(report::step)).map(step).collect());
}

fn annotate(status: &ProjectStatus, changed: &[ChangedTable], out: &mut Out) {
    for one in changed {
        let (path, document) = (&one.table.path, &one.table.document);
        let (verdict, reasons) = pull_request::verdict(one);
        let is_compatible = one.comparison.as_ref().map_or(one.is_new, |comparison| comparison.is_compatible());
        let command = if is_compatible { "notice" } else { "warning" };
        out.annotation(command, path, (1, 1), "verdict", &[vec![verdict], reasons].concat().join(". "));
        if let Some(line) = pull_request::version_line(one).filter(|_| one.is_bump_due()) {
            let place = document
                .table()
                .meta
                .versions
                .first()
                .map_or((1, 1), |version| document.source().position(version.span.start()));
            out.annotation("error", path, place, "version-not-bumped", &line);
        }
        for problem in &one.new_problems {
            let place = document.source().position(problem.span.start());
            out.annotation(problem.severity.name(), path, place, problem.rule.name, &problem.violation.message);
        }
        for (decision, review) in one.decisions.iter().zip(&one.statuses).take(pull_request::SHOWN) {
            let line = decision.changed.iter().find_map(|entry| document.line_of(entry)).unwrap_or(1);
            out.annotation(
                "notice",
                path,
                (line, 1),
                &format!("decision {}, {}", decision.id, review.state.name()),
                &decision.summary(),
            );
        }
    }
    for (what, command) in status.next_steps().into_iter().map(report::step) {
        out.annotation("error", Path::new(crate::project::config::FILE_NAME), (1, 1), command, &what);
    }
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let (status, tables) = (Mutex::default(), ZoneTables::Named(Vec::new()));
    context.run("Checking the tables", |workspace, progress| {
        ops::status::run(workspace, &tables, arguments.baseline.as_deref(), &status, progress)
    })?;
    let status = locked(&status);
    context
        .out
        .leave_unchecked(status.troubles.iter().chain(status.tables.iter().flat_map(|table| &table.trouble)).cloned());
    if ![Style::Text, Style::Json].contains(&context.out.style) {
        let changed = context.run("Comparing", |workspace, progress| {
            ops::pull_request::run(workspace, arguments.baseline.as_deref(), progress)
        })?;
        match context.out.style {
            Style::Github => annotate(&status, &changed, &mut context.out),
            _ => context.out.page(&pull_request::page(&status, &changed), &[])?,
        }
    } else if context.out.is_json() {
        let next = Vec::from_iter(
            status
                .next_steps()
                .into_iter()
                .map(report::step)
                .map(|(what, command)| json!({ "what": what, "command": command })),
        );
        let tables = Vec::from_iter(status.tables.iter().map(table_json));
        context.out.json(&json!({ "tables": tables, "in_harmony": status.is_in_harmony(), "next": next }));
    } else {
        print(&status, &mut context.out);
    }
    Ok(!status.next_steps().is_empty())
}
