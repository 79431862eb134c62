use std::path::PathBuf;

use serde_json::json;

use super::{Context, Found};
use crate::error::Result;
use crate::model::unicode::display::counted;
use crate::project::workspace::examples;

/// Write the example tables that the tutorial and the manual use into a folder
#[derive(clap::Args)]
pub struct Arguments {
    /// It is made if it is missing. No file in it is replaced
    folder: PathBuf,
}

pub fn run(Arguments { folder }: Arguments, context: &mut Context) -> Result<Found> {
    let writes = examples::copies_in(&folder);
    let files = Vec::from_iter(writes.new_files.iter().map(|(path, _)| path.display().to_string()));
    context.write(writes)?;
    let line =
        format!("Wrote {} to {}. None is a registry's policy.", counted(files.len(), "example file"), folder.display());
    context.out.report(&json!({ "files": files }), &line);
    Ok(false)
}
