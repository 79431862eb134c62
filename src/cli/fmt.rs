use std::path::PathBuf;

use serde_json::json;

use super::inputs::each_file;
use super::{Context, Found};
use crate::error::Result;
use crate::model::text::file::is_stdin;
use crate::project::workspace::Edit;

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
    let result = each_file(&context.files_or_configured(arguments.files)?, |path| {
        let id = context.open_for_change(path)?;
        let mut document = context.workspace[id].document().clone();
        let is_changed = !document.lay_out().map_err(|error| error.within(path.display()))?.is_empty();
        found |= is_changed && arguments.check;
        if is_stdin(path) && !arguments.check {
            context.out.raw(document.to_bytes()?);
            return Ok(());
        } else if is_changed && !arguments.check {
            context.change_in_place(id, Edit::Text(document.text().into()))?;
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
    result.map(|()| found)
}
