//! What the tables of a project have changed since a baseline, as the reviewers of a pull request need it.

use std::path::Path;

use rayon::prelude::*;

use super::review::{ReviewStatus, statuses};
use crate::analysis::check::{Diagnostic, Options};
use crate::analysis::table::decisions::{self, Decision};
use crate::analysis::table::diff::Comparison;
use crate::engine::prove::Effort;
use crate::error::Result;
use crate::progress::Progress;
use crate::project::review_file;
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::project::{Project, References, ZoneTables};
use crate::project::workspace::{Opened, Workspace};

pub struct ChangedTable {
    pub table: Opened,
    /// `None` for a new table, and for one that cannot be compared.
    pub comparison: Option<Comparison>,
    pub is_new: bool,
    pub decisions: Vec<Decision>,
    pub statuses: Vec<ReviewStatus>,
    pub new_problems: Vec<Diagnostic>,
}

impl ChangedTable {
    pub fn is_bump_due(&self) -> bool {
        self.comparison.as_ref().is_some_and(|comparison| comparison.has_changes() && !comparison.is_bumped())
    }

    /// `None` if nothing has changed.
    fn of(table: &Opened, earlier: Option<&Opened>, options: &Options, progress: &Progress) -> Result<Option<Self>> {
        let versions = earlier.and_then(|earlier| Some([earlier.version().ok()?, table.version().ok()?]));
        let comparison = versions.map(|[old, new]| Comparison::of(&old, &new, Effort::default(), progress));
        let decisions = comparison.as_ref().map(decisions::of).unwrap_or_default();
        if decisions.is_empty() && earlier.is_some_and(|earlier| earlier.document.text() == table.document.text()) {
            return Ok(None);
        }
        let statuses = statuses(&decisions, &review_file::read(&review_file::path_for(&table.path))?);
        let before = Vec::from_iter(earlier.map(|earlier| &*earlier.document));
        let new_problems = super::check::new_problems(&table.document, &before, options, progress);
        Ok(Some(Self {
            table: table.clone(),
            comparison,
            is_new: earlier.is_none(),
            decisions,
            statuses,
            new_problems,
        }))
    }
}

/// Without a `baseline`, the last commit is one.
pub fn run(workspace: &mut Workspace, baseline: Option<&Path>, progress: &Progress) -> Result<Vec<ChangedTable>> {
    let project = Project::read(workspace, &ZoneTables::Named(Vec::new()), References::None)?;
    let tables = Vec::from_iter(project.members.iter().flat_map(|member| &member.opened));
    let baseline = match baseline {
        Some(named) => Some(Baseline::pair(workspace, named, &tables)?),
        None => Baseline::last_commit(workspace, &tables)?,
    };
    let Some(baseline) = baseline else { return Ok(Vec::new()) };
    let options = tables.iter().map(|table| workspace.options_for_table_alone(table)).collect::<Result<Vec<_>>>()?;
    let changed = |index: usize| {
        ChangedTable::of(tables[index], baseline.versions[index].as_ref(), &options[index], progress).transpose()
    };
    (0..tables.len()).into_par_iter().with_max_len(1).filter_map(changed).collect()
}
