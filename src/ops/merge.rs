//! Merging two lines of work on one table.

use std::path::Path;
use std::sync::Arc;

use crate::analysis::check::Options;
use crate::analysis::table::merge::{Conflict, Merged, merge_branches};
use crate::error::{Error, Result};
use crate::format::Document;
use crate::progress::Progress;
use crate::project::workspace::{Opened, Workspace};

pub struct MergeResult {
    /// With markers around each conflict.
    pub document: Arc<Document>,
    pub conflicts: Vec<Conflict>,
    /// The errors and warnings that neither side had.
    pub new_problems: Vec<String>,
}

impl MergeResult {
    pub(super) fn of(merged: Merged, sides: [&Document; 2], checking: &Options, progress: &Progress) -> Self {
        let is_a_side = sides.iter().any(|side| side.text() == merged.document.text());
        let found = if is_a_side {
            Vec::new()
        } else {
            super::check::new_problems(&merged.document, &sides, checking, progress)
        };
        let new_problems = found.iter().map(|one| format!("{}: {}", one.rule.name, one.violation.message)).collect();
        Self { document: Arc::new(merged.marked.unwrap_or(merged.document)), conflicts: merged.conflicts, new_problems }
    }

    pub fn is_clean(&self) -> bool {
        self.conflicts.is_empty() && self.new_problems.is_empty()
    }

    /// One line for each conflict and each new problem.
    pub fn lines(&self) -> Vec<String> {
        let conflicts = self.conflicts.iter().map(|conflict| format!("Conflict: {}", conflict.message));
        conflicts.chain(self.new_problems.iter().map(|problem| format!("New problem: {problem}"))).collect()
    }
}

/// One of the two sides, read as the table at `path` is.
pub fn read_side(workspace: &mut Workspace, spec: &Path, path: &Path) -> Result<Opened> {
    workspace.read_in_place_of(spec, path)?.ok_or_else(|| Error::at(spec.display(), "the file is empty"))
}

/// `base` can be an empty file, where both sides have started the table.
pub fn run(
    workspace: &mut Workspace,
    base: &Path,
    ours: &Opened,
    theirs: &Opened,
    progress: &Progress,
) -> Result<MergeResult> {
    let base = workspace.read_in_place_of(base, &ours.path)?;
    let merged = merge_branches(base.as_ref().map(|base| &*base.document), &ours.document, &theirs.document)?;
    let checking =
        Options { policy: ours.policy, levels: workspace.options_for_table_alone(ours)?.levels, ..Options::default() };
    Ok(MergeResult::of(merged, [&ours.document, &theirs.document], &checking, progress))
}
