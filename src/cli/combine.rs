use std::path::PathBuf;

use serde::Serialize;

use super::output::complain;
use super::{Context, Found, inputs};
use crate::analysis::table::combine::Operation;
use crate::engine::prove::Effort;
use crate::error::{Result, bail};
use crate::model::text::date::{self, Date};
use crate::model::text::file;
use crate::model::unicode::display::counted;
use crate::ops;
use crate::ops::combine::CombineOptions;

/// Make one table of what any of several has, or of what they all have
#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_parser = inputs::one_of(Operation::ALL.map(Operation::name), |name| Operation::ALL.into_iter().find(|operation| operation.name() == name)))]
    operation: Operation,
    #[arg(value_name = "TABLE", required = true)]
    files: Vec<PathBuf>,
    /// Where to write; a name that ends in .xml asks for a ruleset [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write in spite of conflicts; the first table that has a say decides
    #[arg(long)]
    lossy: bool,
    /// The result's date [default: today]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = inputs::iso_date)]
    date: Option<Date>,
    /// Search much longer before giving up on the proof
    #[arg(long)]
    thorough: bool,
}

/// Conflicts that are listed as text.
const MOST_LISTED: usize = 50;

#[derive(Serialize)]
struct CombinedJson<'a> {
    written: bool,
    format: &'static str,
    rows: usize,
    conflicts: &'a [String],
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let output = arguments.output.filter(|path| !file::is_stdin(path));
    if output.is_none() && context.out.is_json() {
        bail!("name a file for the result with -o");
    }
    let options = CombineOptions {
        operation: arguments.operation,
        output: output.as_deref(),
        date: arguments.date.unwrap_or_else(date::today),
        effort: Effort::new(arguments.thorough),
    };
    let combined = context
        .run("Combining", |workspace, progress| ops::combine::run(workspace, &arguments.files, &options, progress))?;
    let (document, conflicts) = (&combined.document, &combined.conflicts);
    conflicts.iter().take(MOST_LISTED).for_each(|conflict| complain("conflict", conflict));
    if conflicts.len() > MOST_LISTED {
        complain(
            "note",
            &format!("there are {} in all; --format json lists them", counted(conflicts.len(), "conflict")),
        );
    }
    let is_refused = !arguments.lossy && !conflicts.is_empty();
    let rows = document.table().entry_count();
    match &output {
        _ if is_refused => {
            complain("error", "the tables conflict, so nothing was written; with --lossy the first table decides")
        }
        Some(path) => context.write_output(path, document.text().into())?,
        None => context.out.raw(document.text()),
    }
    if context.out.is_json() {
        context.out.json(&CombinedJson { written: !is_refused, format: document.format().name(), rows, conflicts });
    } else if let Some(path) = output.filter(|_| !is_refused) {
        context.out.line(&format!("{}: {}, as {}", path.display(), counted(rows, "row"), document.format().title()));
    }
    Ok(is_refused)
}
