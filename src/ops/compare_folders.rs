//! Comparing the tables of two folders.

use std::path::Path;

use rayon::prelude::*;

use crate::analysis::table::diff::Comparison;
use crate::engine::prove::Effort;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::folder::Folder;
use crate::project::workspace::{Opened, Workspace};

/// The two versions of a table, of which one may be missing.
pub struct TablePair {
    pub names: [Option<String>; 2],
    pub comparison: Result<Option<Comparison>>,
}

pub struct ComparedFolders {
    pub pairs: Vec<TablePair>,
    pub errors: Vec<Error>,
}

impl TablePair {
    /// The value of `verdict` in JSON.
    pub fn verdict(&self) -> &'static str {
        match (&self.comparison, &self.names) {
            (Ok(Some(comparison)), _) => comparison.verdict.name(),
            (Ok(None), [None, _]) => "added",
            (Ok(None), _) => "removed",
            (Err(_), _) => "undecided",
        }
    }

    pub fn comparison(&self) -> Option<&Comparison> {
        self.comparison.as_ref().ok()?.as_ref()
    }

    pub fn has_changes(&self) -> bool {
        self.comparison().is_none_or(Comparison::has_changes)
    }
}

pub fn run(
    workspace: &mut Workspace,
    [old, new]: [&Path; 2],
    effort: Effort,
    progress: &Progress,
) -> Result<ComparedFolders> {
    let present = Folder::read(workspace, new)?;
    let tables = Vec::from_iter(&present.tables);
    let baseline = Baseline::pair(workspace, old, &tables)?;
    present.others.iter().for_each(|cause| workspace.note(format!("left out {cause}")));
    let is_old_empty = baseline.versions.iter().all(Option::is_none) && baseline.removed.is_empty();
    if is_old_empty || tables.is_empty() {
        let empty = if is_old_empty { old } else { new };
        return Err(Error::at(empty.display(), "the folder holds no table that can be read"));
    }
    let paired = baseline.versions.iter().zip(tables).map(|(earlier, table)| [earlier.as_ref(), Some(table)]);
    let all = Vec::from_iter(paired.chain(baseline.removed.iter().map(|earlier| [Some(earlier), None])));
    let compare = |sides: [Option<&Opened>; 2]| {
        let comparison = match sides {
            [Some(old), Some(new)] => {
                old.version().and_then(|old| Ok(Some(Comparison::of(&old, &new.version()?, effort, progress))))
            }
            _ => Ok(None),
        };
        TablePair { names: sides.map(|side| Some(side?.name().to_owned())), comparison }
    };
    let pairs: Vec<TablePair> = all.into_par_iter().map(compare).collect();
    let faults = pairs.iter().filter_map(|pair| pair.comparison.as_ref().err());
    let errors = baseline.troubles.iter().chain(&present.troubles).chain(faults).cloned().collect();
    Ok(ComparedFolders { pairs, errors })
}
