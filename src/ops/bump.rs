//! Raising the version of one table, or of all whose meaning has changed.

use std::path::Path;
use std::sync::Arc;

use crate::analysis::check;
use crate::analysis::table::diff::{is_bump_due, is_higher};
use crate::error::{Error, Result, bail};
use crate::format::Document;
use crate::model::table::{Change, FieldKind, Reason, Table, next_version};
use crate::model::text::date::{self, Date, Reading};
use crate::model::unicode::display::counted;
use crate::progress::Progress;
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::project::{Project, References, ZoneTables};
use crate::project::workspace::{Opened, TableEdit, Workspace};

pub struct Bumped {
    pub name: String,
    pub old: Option<String>,
    pub new: String,
    pub edit: Option<TableEdit>,
    /// The old date, if day and month could be either way round in it.
    ambiguous_date: Option<String>,
}

/// The tables that were due, and why some could not be judged or bumped.
pub struct BumpedProject {
    pub tables: Vec<Bumped>,
    pub errors: Vec<Error>,
}

/// The change that gives a table the version `to`, or its next one, and that version.
pub fn change(table: &Table, to: Option<&str>, date: Date) -> Result<(Change, String)> {
    check::bump(table, to, date)
}

/// The table with the version `to` or its next one, and that version. An empty `reason` is none.
pub fn bumped(document: &Document, to: Option<&str>, date: Date, reason: &str) -> Result<(Document, String)> {
    let (change, version) = change(document.table(), to, date)?;
    let mut edited = document.clone();
    edited.change(&[change])?;
    if !reason.trim().is_empty() {
        edited.change(&[edited.table().giving(&Reason { version: version.clone(), text: reason.into() })])?;
    }
    Ok((edited, version))
}

fn note_ambiguous_dates(workspace: &mut Workspace, tables: &[Bumped], date: Date) {
    let dates = Vec::from_iter(tables.iter().filter_map(|table| Some((&table.name, table.ambiguous_date.as_ref()?))));
    if let Some((name, written)) = dates.first() {
        let others = if dates.len() > 1 {
            format!(", as in {}", counted(dates.len() - 1, "other table"))
        } else {
            String::new()
        };
        workspace.note(format!("{name}: the date {written} was ambiguous{others}, so the new one is written {date}"));
    }
}

pub fn one(workspace: &mut Workspace, table: &Opened, to: Option<&str>, date: Date, reason: &str) -> Result<Bumped> {
    let bumped = bump(workspace, table, to, date, reason)?;
    note_ambiguous_dates(workspace, std::slice::from_ref(&bumped), date);
    Ok(bumped)
}

fn bump(workspace: &mut Workspace, table: &Opened, to: Option<&str>, date: Date, reason: &str) -> Result<Bumped> {
    let (name, meta) = (table.name(), &table.table().meta);
    if table.table().rows().is_empty() {
        return Err(Error::at(
            name,
            "there are no rows that could be read, so this may be no table; `lvt check` says why",
        ));
    }
    let (edited, new) = bumped(&table.document, to, date, reason).map_err(|error| error.within(name))?;
    let edit = TableEdit::of(table, Arc::new(edited));
    // An open table's file is looked at when it is saved.
    if workspace.id_of(&table.path).is_none() {
        edit.iter().try_for_each(TableEdit::refuse_stale)?;
    }

    if !is_higher(Some(&new), meta.version()) {
        workspace.warn(format!("version {new} is no higher than {}", meta.version().unwrap_or_default()));
    }
    let mut dates = meta.fields_of(FieldKind::Date).map(|field| &field.value);
    let ambiguous_date = dates.find(|written| date::read(written) == Reading::Ambiguous).cloned();
    Ok(Bumped { name: name.into(), old: meta.version().map(String::from), new, edit, ambiguous_date })
}

/// Every table of the project whose meaning has changed since `baseline`, and whose version is no higher.
pub fn due(
    workspace: &mut Workspace,
    tables: &ZoneTables,
    baseline: Option<&Path>,
    date: Date,
    reason: &str,
    progress: &Progress,
) -> Result<BumpedProject> {
    let project = Project::read(workspace, tables, References::None)?;
    let tables = project.usable();
    let baseline = Baseline::named_or_for_bump(workspace, baseline, &tables)?;
    if !tables.is_empty() && baseline.versions.iter().all(Option::is_none) && baseline.troubles.is_empty() {
        bail!("no earlier version of any table is known, in git or among lvt's copies; name one with --baseline");
    }
    let mut result =
        BumpedProject { tables: Vec::new(), errors: [project.zone.troubles(), baseline.troubles.clone()].concat() };
    for (index, (table, member)) in tables.iter().zip(project.zone.members()).enumerate() {
        let Some(old) = baseline.version(index) else { continue };
        let bumped = is_bump_due(&old, &member.version, progress).and_then(|is_due| {
            let earlier = &old.table().meta;
            let is_lower = is_higher(earlier.version(), table.table().meta.version());
            let to = is_lower.then(|| next_version(earlier.highest_version(), date));
            is_due.then(|| bump(workspace, table, to.as_deref(), date, reason)).transpose()
        });
        match bumped {
            Ok(bumped) => result.tables.extend(bumped),
            Err(error) => result.errors.push(error),
        }
    }
    note_ambiguous_dates(workspace, &result.tables, date);
    Ok(result)
}
