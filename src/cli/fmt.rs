use std::path::PathBuf;

use serde_json::json;

use super::{Context, Found};
use crate::error::Result;
use crate::model::text::file::is_stdin;
use crate::ops;
use crate::project::workspace::Writes;

/// Lay tables out evenly, without changing their meaning, their order or a comment
#[derive(clap::Args)]
pub struct Arguments {
    /// Tables to lay out in place; - goes from standard input to standard output [default: those in lvt.toml]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing, and exit with 1 if a file would change
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let (mut found, mut reports) = (false, Vec::new());
    let paths = context.workspace.table_paths(&arguments.files)?;
    context.each_file(&paths, |path, context| {
        let table = context.read(path)?;
        let edit = ops::lay_out::run(&table)?;
        let (document, is_changed) =
            (edit.as_ref().map_or(&table.document, |edit| &edit.edited).clone(), edit.is_some());
        found |= is_changed && arguments.check;
        if is_stdin(path) && !arguments.check {
            context.out.raw(document.to_bytes()?);
            return Ok(());
        } else if is_changed && !arguments.check {
            context.write(Writes::of_edits(edit))?;
        }
        let state = if !is_changed {
            "already laid out"
        } else if arguments.check {
            "would change"
        } else {
            "laid out"
        };
        if context.out.is_json() {
            reports.push(json!({ "path": document.name(), "changed": is_changed }));
        } else {
            context.out.line(&format!("{}: {state}", document.name()));
        }
        Ok(())
    });
    if !reports.is_empty() {
        context.out.json(&json!({ "files": reports }));
    }
    Ok(found)
}
