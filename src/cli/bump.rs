use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::output::{complain, tell, watched};
use super::{Context, Found, inputs};
use crate::analysis::table::diff::{is_bump_due, is_higher};
use crate::error::{Error, Result};
use crate::model::table::{FieldKind, Meta, next_version};
use crate::model::text::date::{self, Date, Reading};
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::{Edit, FileId, Opened, Writes};

/// Raise a table's version and set its date, in place
#[derive(clap::Args)]
pub struct Arguments {
    #[arg(required_unless_present = "due", conflicts_with = "due")]
    file: Option<PathBuf>,
    /// Every table of the project whose meaning has changed since the baseline, and whose version is no higher
    #[arg(long, conflicts_with = "to")]
    due: bool,
    /// The earlier versions, for --due
    #[arg(long, value_name = "REV|FOLDER", default_value = "HEAD", conflicts_with = "file")]
    baseline: PathBuf,
    /// The new version's date [default: today]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = inputs::iso_date)]
    date: Option<Date>,
    /// The new version [default: the last number raised by one]
    #[arg(long, value_name = "VERSION")]
    to: Option<String>,
}

/// A table whose version has been raised in the workspace.
struct Bumped {
    id: FileId,
    before: Meta,
    version: String,
}

fn raise(path: &Path, to: Option<&str>, date: Date, context: &mut Context) -> Result<Bumped> {
    let id = context.open_for_change(path)?;
    let table = context.workspace[id].table();
    if table.rows().is_empty() {
        return Err(Error::at(
            path.display(),
            "there are no rows that could be read, so this may be no table; `lvt check` says why",
        ));
    }
    let before = table.meta.clone();
    let (change, version) =
        crate::analysis::check::bump(table, to, date).map_err(|error| error.within(path.display()))?;
    context.workspace.edit(id, Edit::Changes(vec![change])).map_err(|error| error.within(path.display()))?;
    Ok(Bumped { id, before, version })
}

/// What was done, as JSON and as a line.
fn report(Bumped { id, before, version }: &Bumped, date: Date, context: &Context) -> (Value, String) {
    if !is_higher(Some(version), before.version()) {
        complain("warning", &format!("version {version} is no higher than {}", before.version().unwrap_or_default()));
    }
    let name = context.workspace[*id].document().name();
    let dates = before.fields_of(FieldKind::Date).map(|field| &field.value);
    for ambiguous in dates.filter(|written| date::read(written) == Reading::Ambiguous) {
        complain("note", &format!("{name}: the date {ambiguous} was ambiguous, so the new one is written {date}"));
    }
    let json = json!({ "path": name, "old": before.version(), "new": version, "date": date.to_string() });
    (json, format!("{name}: version {} → {version}, dated {date}", before.version().unwrap_or("none")))
}

/// Writes all the tables that can be bumped, or none.
fn bump_due(baseline: &Path, date: Date, context: &mut Context) -> Result<Found> {
    let project = context.project(&[])?;
    let tables = Vec::from_iter(project.usable().map(|(_, opened)| opened));
    let baseline = Baseline::read(&mut context.workspace, baseline, &tables)?;
    let mut errors =
        Vec::from_iter(project.members.iter().filter_map(|member| member.usable().err()).chain(baseline.troubles));
    let mut bumped = Vec::new();
    for (table, old) in tables.into_iter().zip(&baseline.versions) {
        let is_due = |old: &&Opened| {
            watched("Comparing", |progress| is_bump_due(&old.document, &table.document, project.policy, progress))
        };
        let Some(old) = old.as_ref().filter(is_due) else { continue };
        let is_lower = is_higher(old.document.table().meta.version(), table.document.table().meta.version());
        let to = is_lower.then(|| next_version(old.document.table().meta.highest_version()));
        let raised = raise(&table.path, to.as_deref(), date, context);
        match raised.and_then(|one| context.workspace.refuse_to_save(one.id).map(|()| one)) {
            Ok(one) => bumped.push(one),
            Err(error) => errors.push(error),
        }
    }
    let ids = Vec::from_iter(bumped.iter().map(|one| one.id));
    tell(context.workspace.write_together(Writes { tables: &ids, ..Writes::default() })?);
    let (tables, lines): (Vec<Value>, Vec<String>) = bumped.iter().map(|one| report(one, date, context)).unzip();
    match context.out.is_json() {
        true => context.out.json(&json!({ "tables": tables })),
        false if lines.is_empty() => context.out.line("No bump is due."),
        false => lines.iter().for_each(|line| context.out.line(line)),
    }
    inputs::fail_with(errors).map(|()| false)
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let date = arguments.date.unwrap_or_else(date::today);
    let Some(path) = &arguments.file else { return bump_due(&arguments.baseline, date, context) };
    let bumped = raise(path, arguments.to.as_deref(), date, context)?;
    if context.workspace[bumped.id].is_dirty() {
        tell(context.workspace.save(bumped.id)?);
    }
    let (json, line) = report(&bumped, date, context);
    context.out.report(&json, &line);
    Ok(false)
}
