use std::path::PathBuf;

use serde_json::json;

use super::inputs;
use super::output::{DIM, PLAIN};
use super::{Context, Found};
use crate::error::Result;
use crate::model::unicode::display::counted;
use crate::model::unicode::language::Tag;
use crate::ops;
use crate::ops::init::{FoundTable, Started};
use crate::project::config::FILE_NAME;
use std::path::Path;

/// Write an lvt.toml for the tables in this folder, as one zone
#[derive(clap::Args)]
pub struct Arguments {
    /// A folder of references, from which each table's tag picks one
    #[arg(long, value_name = "FOLDER")]
    references: Option<PathBuf>,
}

fn reference_of(entry: &FoundTable) -> Option<String> {
    entry.reference.iter().flatten().map(|path| path.display().to_string()).next()
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let ask = |question: &str| match inputs::ask(&format!("{question} (yes, no, or nothing to leave it open)"))?
        .trim()
        .to_lowercase()
        .as_str()
    {
        "y" | "yes" => Some(true),
        "n" | "no" => Some(false),
        _ => None,
    };
    let Started { entries, writes } =
        ops::init::run(&mut context.workspace, Path::new("."), arguments.references.as_deref(), &ask)?;
    context.tell_remarks();
    // The user must still choose a reference, or correct a tag.
    let is_open = entries.iter().any(|entry| entry.tag.is_some() && entry.reference.is_err());
    context.write(writes)?;
    let (out, tag_of) = (&mut context.out, |entry: &FoundTable| entry.tag.as_ref().map(Tag::designator));
    if out.is_json() {
        let table = |entry: &FoundTable| json!({ "path": entry.path.display().to_string(), "language": tag_of(entry), "reference": reference_of(entry) });
        out.json(&json!({ "path": FILE_NAME, "tables": Vec::from_iter(entries.iter().map(table)) }));
        return Ok(is_open);
    }
    let cells = |entry: &FoundTable| {
        let reference = reference_of(entry).map_or((DIM, "no reference".into()), |path| (PLAIN, path));
        vec![
            (PLAIN, entry.path.display().to_string()),
            tag_of(entry).map_or((DIM, "no tag".into()), |tag| (PLAIN, tag)),
            reference,
        ]
    };
    out.columns(entries.iter().map(cells).collect());
    out.line(&format!(
        "Wrote {FILE_NAME} for {}. Read its policy, and then run `lvt status`.",
        counted(entries.len(), "table")
    ));
    Ok(is_open)
}
