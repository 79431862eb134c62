use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{Context, Found, inputs};
use crate::error::Result;
use crate::model::text::date;
use crate::model::text::date::Date;
use crate::ops;
use crate::ops::bump::{Bumped, BumpedProject};
use crate::project::workspace::Writes;
use crate::project::workspace::project::ZoneTables;

/// Raise a table's version and set its date, in place
#[derive(clap::Args)]
pub struct Arguments {
    #[arg(required_unless_present = "due", conflicts_with = "due")]
    file: Option<PathBuf>,
    /// Every table of the project whose meaning has changed since the baseline, and whose version is no higher
    #[arg(long, conflicts_with = "to")]
    due: bool,
    /// The earlier versions, for --due [default: the last submission or commit, or else the copies that lvt keeps]
    #[arg(long, value_name = "REV|FOLDER", conflicts_with = "file")]
    baseline: Option<PathBuf>,
    /// The new version's date [default: today]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = inputs::iso_date)]
    date: Option<Date>,
    /// The new version [default: the last number raised by one]
    #[arg(long, value_name = "VERSION")]
    to: Option<String>,
    /// Why the table has changed; it is kept in the header or the description
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    reason: Option<String>,
}

/// What was done, as JSON and as a line.
fn report(Bumped { name, old, new, .. }: &Bumped, date: Date) -> (Value, String) {
    let json = json!({ "path": name, "old": old, "new": new, "date": date.to_string() });
    (json, format!("{name}: version {} → {new}, dated {date}", old.as_deref().unwrap_or("none")))
}

/// Writes all the tables that can be bumped, or none.
fn bump_due(baseline: Option<&Path>, date: Date, reason: &str, context: &mut Context) -> Result<Found> {
    let BumpedProject { tables, errors } = context.run("Comparing", |workspace, progress| {
        ops::bump::due(workspace, &ZoneTables::Named(Vec::new()), baseline, date, reason, progress)
    })?;
    context.write(Writes::of_edits(tables.iter().filter_map(|bumped| bumped.edit.clone())))?;
    let (tables, lines): (Vec<Value>, Vec<String>) = tables.iter().map(|bumped| report(bumped, date)).unzip();
    let is_whole = errors.is_empty();
    context.out.leave_unchecked(errors);
    if context.out.is_json() {
        context.out.json(&json!({ "tables": tables }));
    } else if lines.is_empty() && is_whole {
        context.out.line("No bump is due.");
    } else {
        lines.iter().for_each(|line| context.out.line(line));
    }
    Ok(false)
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let date = arguments.date.unwrap_or_else(date::today);
    let reason = arguments.reason.as_deref().unwrap_or_default();
    let Some(path) = &arguments.file else { return bump_due(arguments.baseline.as_deref(), date, reason, context) };
    let table = context.read(path)?;
    let bumped = context
        .run("Bumping", |workspace, _| ops::bump::one(workspace, &table, arguments.to.as_deref(), date, reason))?;
    context.write(Writes::of_edits(bumped.edit.clone()))?;
    let (json, line) = report(&bumped, date);
    context.out.report(&json, &line);
    Ok(false)
}
