use std::path::PathBuf;

use serde_json::json;

use super::output::Style;
use super::{Context, Found};
use crate::error::Result;
use crate::model::text::diff;
use crate::model::unicode::display::{counted, glyphs};
use crate::ops;
use crate::ops::update::{UpdateOptions, Updated};

/// Carry a new version of a reference into a table that was made from the old one
#[derive(clap::Args)]
pub struct Arguments {
    table: PathBuf,
    /// The new reference, or a folder from which the table's tag picks one
    #[arg(long, value_name = "NEW")]
    to: PathBuf,
    /// The old one [default: the table's reference in lvt.toml]
    #[arg(long, value_name = "OLD")]
    from: Option<PathBuf>,
    /// Add the characters that only the new reference has
    #[arg(long)]
    add_new: bool,
    /// Show the edits instead of making them
    #[arg(long)]
    diff: bool,
}

fn summary(updated: &Updated, is_changed: bool, arguments: &Arguments) -> Vec<String> {
    let mut lines = updated.result.lines();
    if !updated.new_entries.is_empty() {
        let (count, entries) = (counted(updated.new_entries.len(), "new row"), glyphs(&updated.new_entries));
        let advice = if arguments.add_new { "" } else { "; --add-new adds them" };
        lines.push(format!("The reference has {count}: {entries}{advice}"));
    }
    let table = arguments.table.display();
    lines.push(match (arguments.diff, is_changed, updated.result.conflicts.is_empty()) {
        (true, ..) => "Nothing was written.".into(),
        (_, false, _) => format!("{table} needs no change."),
        (_, _, true) => {
            format!("Updated {table}. `lvt diff` shows whom that affects, and `lvt bump` raises the version.")
        }
        (_, _, false) => format!("Updated {table}, with markers around each conflict. Keep one side of each."),
    });
    lines
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let table = context.read(&arguments.table)?;
    let options =
        UpdateOptions { new: &arguments.to, old: arguments.from.as_deref(), adds_new_entries: arguments.add_new };
    let mut updated =
        context.run("Merging", |workspace, progress| ops::update::run(workspace, &table, &options, progress))?;
    let (old, new) = (table.document.text(), updated.result.document.text());
    let is_changed = old != new;
    if !arguments.diff {
        context.write(std::mem::take(&mut updated.writes))?;
    } else if context.out.style == Style::Text {
        context.out.diff(table.name(), old, new);
    }
    if context.out.is_json() {
        let mut json = super::merge::result_json(&updated.result);
        json["path"] = table.name().into();
        json["written"] = (is_changed && !arguments.diff).into();
        json["new_entries"] = updated.new_entries.iter().map(|entry| entry.as_str()).collect();
        json["diff"] = json!(arguments.diff.then(|| diff::unified(old, new)));
        context.out.json(&json);
    } else {
        summary(&updated, is_changed, &arguments).iter().for_each(|line| context.out.line(line));
    }
    Ok(!updated.result.is_clean())
}
