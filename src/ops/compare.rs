//! Comparing two versions of a table.

use std::path::Path;

use crate::analysis::table::diff::{ChangedNames, Comparison};
use crate::engine::prove::Effort;
use crate::engine::version::Version;
use crate::error::Result;
use crate::progress::Progress;
use crate::project::workspace::Workspace;

/// Each with the rules and the policy of its time.
pub fn versions(workspace: &mut Workspace, old: &Path, new: &Path) -> Result<[Version; 2]> {
    let [old, new] = workspace.read_both(old, new)?;
    Ok([workspace.version_of(&old)?, workspace.version_of(&new)?])
}

pub fn run([old, new]: &[Version; 2], effort: Effort, progress: &Progress) -> Comparison {
    Comparison::of(old, new, effort, progress)
}

/// What becomes of some names. `versions` are those of `comparison`, whose verdict gains the names that break.
pub fn with_names<'a>(
    comparison: &mut Comparison,
    versions: &'a [Version; 2],
    names: &[&'a str],
    progress: &Progress,
) -> ChangedNames<'a> {
    let changed = ChangedNames::of(versions, comparison.has_changes(), names, progress);
    changed.add_counterexamples(&mut comparison.verdict);
    changed
}
