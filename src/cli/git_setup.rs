use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Context, Found};
use crate::error::{Error, Result};
use crate::format::{Document, spelled_out};
use crate::model::text::{file, without_controls};
use crate::model::unicode::display::counted;
use crate::{limits, ops};

/// Make git merge the tables with lvt, and show their characters in its diffs, in this repository only
#[derive(clap::Args)]
pub struct Arguments {
    /// [default: those in lvt.toml]
    #[arg(value_name = "TABLE")]
    tables: Vec<PathBuf>,
    /// What git runs to show a version
    #[arg(long, value_name = "FILE", hide = true)]
    spell_out: Option<PathBuf>,
}

/// Git shows whatever this prints, so a file that is no table comes as it is.
fn spell_out(path: &Path, context: &mut Context) -> Result<Found> {
    let bytes = file::read(path, limits::FILE_BYTES)?;
    match Document::from_bytes("table", bytes.clone(), context.workspace.overrides.encoding) {
        Ok(document) => context.out.raw(without_controls(&spelled_out::text(&document))),
        Err(_) => context.out.raw(bytes),
    }
    Ok(false)
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    if let Some(path) = &arguments.spell_out {
        return spell_out(path, context);
    }
    let program = std::env::current_exe().map_err(|error| Error::io(Path::new("lvt"), "find", &error))?;
    let names = ops::git_setup::run(&context.workspace.table_paths(&arguments.tables)?, &program)?;
    let line = format!(
        "Git now merges {} with lvt, and its diffs show the characters. Run this again in each clone, and for each new table.",
        counted(names.len(), "table")
    );
    context.out.report(&json!({ "tables": names }), &line);
    Ok(false)
}
