use std::path::PathBuf;
use std::sync::Mutex;

use clap::builder::styling::Style as Paint;
use serde_json::{Value, json};

use super::inputs::fail_with;
use super::output::{BAD, BOLD, DIM, GOOD, Out, PLAIN, WARY};
use super::{Context, Found};
use crate::error::Result;
use crate::ops;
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
    out.line(if steps.is_empty() {
        "Nothing is left to do. `lvt submission -o FOLDER` prepares the files for IANA."
    } else {
        "Next:"
    });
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
    let mut errors = status.troubles.clone();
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
    errors.extend(status.tables.iter().filter_map(|table| table.trouble.clone()));
    fail_with(errors).map(|()| !status.next_steps().is_empty())
}
