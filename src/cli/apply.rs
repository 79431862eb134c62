use std::path::PathBuf;
use std::sync::Arc;

use serde_json::json;

use super::output::Style;
use super::{Context, Found};
use crate::error::Result;
use crate::model::table::Entry;
use crate::model::text::diff;
use crate::ops;
use crate::project::workspace::{TableEdit, Writes};

/// Add the characters and variants that a language panel asks for, and cite the request
#[derive(clap::Args)]
pub struct Arguments {
    table: PathBuf,
    /// A spreadsheet with a table's headings, or lines such as "堃" and "甯 = 寧"; - is standard input
    request: PathBuf,
    /// What the new rows and variants cite, such as the request's name and date
    #[arg(long, value_name = "TEXT")]
    source: String,
    /// Show the edits instead of making them
    #[arg(long)]
    diff: bool,
}

fn texts(entries: &[Entry]) -> Vec<&str> {
    entries.iter().map(Entry::as_str).collect()
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let table = context.read(&arguments.table)?;
    let request = ops::apply::read(&context.workspace.overrides, &arguments.request, &table)?;
    let applied = context.run("Applying", |_, _| ops::apply::run(&table, request, &arguments.source))?;
    let (old, new) = (table.document.text(), applied.document.text());
    if !arguments.diff {
        context.write(Writes::of_edits(TableEdit::of(&table, Arc::new(applied.document.clone()))))?;
    } else if context.out.style == Style::Text && old != new {
        context.out.diff(table.name(), old, new);
    }
    if context.out.is_json() {
        let [linked, unchanged] =
            [&applied.linked, &applied.unchanged].map(|groups| Vec::from_iter(groups.iter().map(|group| texts(group))));
        context.out.json(&json!({
            "path": table.name(),
            "written": old != new && !arguments.diff,
            "added": texts(&applied.added),
            "linked": linked,
            "unchanged": unchanged,
            "unread": applied.unread,
            "diff": arguments.diff.then(|| diff::unified(old, new)),
        }));
    } else {
        applied.lines().iter().for_each(|line| context.out.line(line));
        context.out.line(&if arguments.diff || old == new {
            "Nothing was written.".into()
        } else {
            format!("Changed {}. `lvt diff` shows whom that affects, and `lvt bump` raises the version.", table.name())
        });
    }
    Ok(!applied.unread.is_empty())
}
