use std::path::PathBuf;
use std::sync::Mutex;

use clap::builder::styling::Style as Paint;
use serde_json::{Value, json};

use super::output::{BAD, BOLD, DIM, GOOD, Out, PLAIN, WARY};
use super::{Context, Found};
use crate::error::Result;
use crate::ops;
use crate::ops::status::Conformance;
use crate::ops::status::{ProblemCounts, ProjectStatus, TableStatus, locked};
use crate::project::workspace::project::ZoneTables;
use crate::report::status as report;
use crate::report::status::{HEADINGS, Tone};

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

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let (status, tables) = (Mutex::default(), ZoneTables::Named(Vec::new()));
    context.run("Checking the tables", |workspace, progress| {
        ops::status::run(workspace, &tables, arguments.baseline.as_deref(), &status, progress)
    })?;
    let status = locked(&status);
    context
        .out
        .leave_unchecked(status.troubles.iter().chain(status.tables.iter().flat_map(|table| &table.trouble)).cloned());
    if context.out.is_json() {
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
