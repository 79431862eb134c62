use std::path::PathBuf;
use std::sync::Mutex;

use clap::builder::styling::Style as Paint;
use serde_json::{Value, json};

use super::inputs::fail_with;
use super::output::{BAD, BOLD, DIM, GOOD, Out, PLAIN, WARY, watched};
use super::{Context, Found};
use crate::error::Result;
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::status::{Inspection, locked};
use crate::report::status::{HEADINGS, Status, TableStatus, Tone};

/// Say how each table of the project stands, and what to do next
#[derive(clap::Args)]
pub struct Arguments {
    /// The earlier versions, to see whether a bump is due [default: HEAD, if the tables are in git]
    #[arg(long, value_name = "REV|FOLDER")]
    baseline: Option<PathBuf>,
}

fn table_json(table: &TableStatus) -> Value {
    let [errors, warnings] = table.problems.unwrap_or_default();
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

fn print(status: &Status, out: &mut Out) {
    let row = |table: &TableStatus| table.cells(true).map(|(tone, text)| (paint(tone), text)).into();
    let headings = HEADINGS.map(|heading| (BOLD, heading.to_owned())).into();
    out.columns([headings].into_iter().chain(status.tables.iter().map(row)).collect());
    let (tone, headline) = status.headline();
    out.line("");
    out.parts(&[(paint(tone), &headline)]);
    if let Some(advice) = status.advice() {
        out.parts(&[(WARY, advice)]);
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
    out.columns((1..).zip(steps).map(step).collect());
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let project = context.project(&[])?;
    let tables = Vec::from_iter(project.usable().map(|(_, opened)| opened));
    let baseline = match &arguments.baseline {
        Some(named) => Some(Baseline::read(&mut context.workspace, named, &tables)?),
        None => Baseline::last_commit(&mut context.workspace, &tables),
    };
    let mut errors = Vec::from_iter(baseline.iter().flat_map(|baseline| baseline.troubles.clone()));
    let inspection = Inspection::new(&mut context.workspace, project, baseline);
    let status = Mutex::new(inspection.blank());
    watched("Checking the tables", |progress| inspection.fill(&status, progress));
    // The end of the process frees the tables faster than dropping each row would.
    std::mem::forget(inspection);
    let status = locked(&status);
    if context.out.is_json() {
        let next = Vec::from_iter(
            status.next_steps().into_iter().map(|(what, command)| json!({ "what": what, "command": command })),
        );
        let tables = Vec::from_iter(status.tables.iter().map(table_json));
        context.out.json(&json!({ "tables": tables, "in_harmony": status.is_in_harmony(), "next": next }));
    } else {
        print(&status, &mut context.out);
    }
    errors.extend(status.tables.iter().filter_map(|table| table.trouble.clone()));
    fail_with(errors).map(|()| !status.next_steps().is_empty())
}
