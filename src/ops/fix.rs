//! Applying the fixes of checks.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::analysis::check::{self, Options, Selection, Severity};
use crate::engine::version::Snapshot;
use crate::error::{Error, Result};
use crate::format::Document;
use crate::progress::Progress;
use crate::project::workspace::{Opened, Workspace};

pub struct FixedTable {
    pub document: Arc<Document>,
    /// How many diagnostics of each rule were fixed, and how many more have a fix.
    pub fixed: BTreeMap<&'static str, usize>,
    pub left: BTreeMap<&'static str, usize>,
    pub errors: usize,
}

fn options_for(workspace: &mut Workspace, table: &Opened, selection: &Selection) -> Result<Options> {
    if let Some(id) = selection.reference.as_ref().filter(|id| table.table().meta.reference(id).is_none()) {
        return Err(Error::at(table.name(), format!("the table has no reference {id}")));
    }
    let mut options = workspace.check_options(table)?;
    options.levels.retain(|name, _| selection.rules.iter().all(|rule| rule.name != *name));
    Ok(options)
}

/// Fixes `document`, which starts as that of `table`. `baseline` is what a bump goes by.
pub fn apply(
    workspace: &mut Workspace,
    table: &Opened,
    baseline: Option<Snapshot>,
    selection: &Selection,
    document: &mut Document,
    progress: &Progress,
) -> Result<()> {
    let options = Options { baseline, ..options_for(workspace, table, selection)? };
    check::fix_all(document, &options, selection, progress).map(drop)
}

pub fn run(
    workspace: &mut Workspace,
    paths: &[PathBuf],
    selection: &Selection,
    is_strict: bool,
    progress: &Progress,
) -> Vec<Result<(Opened, FixedTable)>> {
    let options = |workspace: &mut Workspace, table: &Opened| {
        Ok(Options { strict: is_strict, ..options_for(workspace, table, selection)? })
    };
    super::check::with_each_table(
        workspace,
        paths,
        options,
        |table, options| fixed(table, options, selection, progress),
        progress,
    )
}

fn fixed(table: &Opened, options: &Options, selection: &Selection, progress: &Progress) -> Result<FixedTable> {
    let mut document = Document::clone(&table.document);
    let fixed =
        check::fix_all(&mut document, options, selection, progress).map_err(|error| error.within(table.name()))?;
    let remaining = check::check_until_cancelled(&document, options, progress);
    let mut left = BTreeMap::new();
    for diagnostic in remaining.iter().filter(|diagnostic| diagnostic.violation.fix.is_some()) {
        *left.entry(diagnostic.rule.name).or_default() += 1;
    }
    Ok(FixedTable { document: Arc::new(document), fixed, left, errors: check::count(&remaining, Severity::Error) })
}
