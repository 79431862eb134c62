//! Carrying a new version of a reference into a table that was made from the old one.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use crate::analysis::check::{self, Options, Severity};
use crate::analysis::table::merge::{Conflict, Merger};
use crate::engine::version::Version;
use crate::error::{Error, Result, bail};
use crate::format::Document;
use crate::format::convert::lower;
use crate::model::table::{Entry, Table};
use crate::progress::Progress;
use crate::project::workspace::config_edit::ConfigChange;
use crate::project::workspace::{Opened, TableEdit, Workspace, Writes};

pub struct UpdateOptions<'a> {
    /// A file, or a folder from which the table picks one.
    pub new: &'a Path,
    /// The same. By default it is the table's reference.
    pub old: Option<&'a Path>,
    pub adds_new_entries: bool,
}

pub struct Updated {
    /// With markers around each conflict.
    pub document: Arc<Document>,
    pub conflicts: Vec<Conflict>,
    pub new_entries: Vec<Entry>,
    /// The errors and warnings that neither the table nor the new reference had.
    pub new_problems: Vec<String>,
    pub writes: Writes,
}

/// A reference in the terms of the table's own format.
fn in_terms_of(table: &Table, reference: &Version) -> Result<Table> {
    if reference.table().reads_rows_like(table) {
        return Ok(reference.table().clone());
    }
    let lowered = reference.table().holds_rules().then(|| lower(reference.table()));
    let has_context =
        |table: &Table| table.entries().flat_map(|row| row.mentions()).any(|mention| mention.context().is_some());
    match lowered
        .filter(|lowered| lowered.losses.is_empty() && lowered.table.rules.is_empty() && !has_context(&lowered.table))
    {
        Some(lowered) if lowered.table.preferred_columns() <= table.preferred_columns() => Ok(lowered.table),
        _ => {
            bail!("{} cannot hold all that {} says; `lvt convert` gives both one format", table.name, reference.name())
        }
    }
}

fn problems(document: &Document, options: &Options, progress: &Progress) -> BTreeSet<String> {
    let found = check::check_until_cancelled(document, options, progress).into_iter();
    let serious = found.filter(|diagnostic| diagnostic.severity != Severity::Info);
    serious.map(|diagnostic| format!("{}: {}", diagnostic.rule.name, diagnostic.violation.message)).collect()
}

pub fn run(workspace: &mut Workspace, table: &Opened, options: &UpdateOptions, progress: &Progress) -> Result<Updated> {
    let version = workspace.version_of(table)?;
    let old = options.old.map(Path::to_owned).or_else(|| table.config.reference_of(&table.path));
    let old =
        old.ok_or_else(|| Error::at(table.name(), "lvt.toml gives it no reference; name the old one with --from"))?;
    let mut read = |named: &Path| {
        let file = workspace.reference_file(named, &table.path, table.tag(), Some(table.table()))?;
        Ok::<_, Error>((workspace.read_version(&file)?, file))
    };
    let ((old, _), (new, new_file)) = (read(&old)?, read(options.new)?);
    let (base, theirs) = (in_terms_of(version.table(), &old)?, in_terms_of(version.table(), &new)?);
    let merger =
        Merger { base: &base, ours: &version.document, theirs: &theirs, adds_new_entries: options.adds_new_entries };
    let merged = merger.merge()?;
    let checking = Options { policy: version.policy, ..Options::default() };
    let known = &problems(&version.document, &checking, progress) | &problems(&new.document, &checking, progress);
    let new_problems = problems(&merged.document, &checking, progress).difference(&known).cloned().collect();
    let document = Arc::new(merged.marked.unwrap_or(merged.document));
    let mut writes = Writes::of_edits(TableEdit::of(table, document.clone()));
    writes.config.extend(table.entry().map(|_| (table.clone(), ConfigChange::Reference(new_file))));
    Ok(Updated { document, conflicts: merged.conflicts, new_entries: merged.new_entries, new_problems, writes })
}
