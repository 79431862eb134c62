use std::path::PathBuf;

use super::output::{BAD, BOLD, DIM, GOOD, PLAIN};
use super::{Context, Found};
use crate::analysis::table::test_labels::Failure;
use crate::error::Result;
use crate::model::unicode::display::{counted, glyph, grouped};
use crate::ops;

/// Hold a table to ICANN's test labels, or to the answers of a registry's system
#[derive(clap::Args)]
pub struct Arguments {
    /// The table, by its path or its language in lvt.toml
    #[arg(short, long, value_name = "TABLE")]
    table: PathBuf,
    /// A file of ICANN's Registry System Testing, as YAML or JSON, or a CSV with the columns label and status
    file: PathBuf,
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let results =
        context.run("Testing", |workspace, _| ops::test::run(workspace, &arguments.table, &arguments.file))?;
    let out = &mut context.out;
    if out.is_json() {
        out.json(&results);
        return Ok(!results.failed.is_empty());
    }
    for Failure { label, u_label, variant_of, line, expected, got, reason } in &results.failed {
        let written = if label == u_label { String::new() } else { format!(" {label}") };
        let of = variant_of.as_ref().map_or(String::new(), |of| format!(", as a variant of {of}"));
        out.parts(&[
            (DIM, &format!("{}:{line}: ", arguments.file.display())),
            (BOLD, &glyph(u_label)),
            (DIM, &written),
            (PLAIN, &format!("{of}: the file says {expected}, the table says ")),
            (BAD, got),
        ]);
        out.line(&format!("  {reason}"));
    }
    let all = counted(results.passed + results.failed.len(), "label");
    let paint = if results.failed.is_empty() { GOOD } else { BAD };
    out.parts(&[(paint, &format!("{} of {all} passed", grouped(results.passed)))]);
    Ok(!results.failed.is_empty())
}
