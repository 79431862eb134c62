//! Carrying a new version of a reference into a table that was made from the old one.

use std::path::Path;

use super::merge::MergeResult;
use crate::analysis::check::Options;
use crate::analysis::table::merge::{Merger, TheirSide};
use crate::engine::version::Version;
use crate::error::{Error, Result, bail};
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
    pub result: MergeResult,
    pub new_entries: Vec<Entry>,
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
            bail!("{} cannot hold all that {} says; convert it to a ruleset first", table.name, reference.name())
        }
    }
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
    let merger = Merger {
        base: &base,
        ours: &version.document,
        theirs: &theirs,
        their_side: TheirSide::Reference { adds_new_entries: options.adds_new_entries },
    };
    let merged = merger.merge()?;
    let checking = Options { policy: version.policy, ..Options::default() };
    let result = MergeResult::of(merged, [&version.document, &new.document], &checking, progress);
    let mut writes = Writes::of_edits(TableEdit::of(table, result.document.clone()));
    writes.config.extend(table.entry().map(|_| (table.clone(), ConfigChange::Reference(new_file))));
    Ok(Updated { result, new_entries: merger.new_entries(), writes })
}
