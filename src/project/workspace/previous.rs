//! Finding the version that was submitted before, where nobody has named it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::baseline::{Baseline, submissions_in};
use super::{Opened, Workspace, copies};
use crate::analysis::table::diff::{find_difference, is_higher};
use crate::engine::prove::Answer;
use crate::engine::version::Version;
use crate::error::Result;
use crate::model::text::file;
use crate::progress::Progress;
use crate::project::config::FILE_NAME;
use crate::project::git;

pub enum Previous {
    Found(Version),
    None,
    /// Tables of several meanings bear this number.
    Ambiguous(String),
}

fn number(version: &Version) -> Option<&str> {
    version.table().meta.version()
}

fn is_below(earlier: &Version, table: &Opened) -> bool {
    number(earlier).is_some() && is_higher(table.table().meta.version(), number(earlier))
}

/// Of the candidates, the first with the highest number below the table's.
fn newest(mut candidates: Vec<Version>, table: &Opened, progress: &Progress) -> Previous {
    candidates.retain(|earlier| is_below(earlier, table));
    let is_highest = |one: &&Version| !candidates.iter().any(|other| is_higher(number(other), number(one)));
    let highest = Vec::from_iter(candidates.iter().filter(is_highest));
    let Some((first, others)) = highest.split_first() else { return Previous::None };
    if others.iter().all(|other| find_difference(first, other, progress) == Answer::None) {
        Previous::Found(Version::clone(first))
    } else {
        Previous::Ambiguous(number(first).unwrap_or_default().into())
    }
}

/// The submissions in the folders beside `output` and in the project's, and one level further down.
pub fn submissions_near(output: &Path, project: &Path) -> Vec<PathBuf> {
    let mut found = BTreeSet::new();
    for home in [file::folder_of(output), file::folder_of(&project.join(FILE_NAME))] {
        let folders = std::fs::read_dir(home).into_iter().flatten().flatten().map(|entry| entry.path());
        found.extend(folders.filter(|path| path.is_dir()).flat_map(|path| submissions_in(&path)));
    }
    Vec::from_iter(BTreeSet::from_iter(found.iter().map(|path| file::from_here(&file::identity(path)))))
}

impl Workspace {
    /// A submission is the table's if its files are named by the table's `tag`, and its letters are of the same script.
    fn submitted_versions(&mut self, table: &Opened, tag: &str, submissions: &[PathBuf]) -> Vec<Version> {
        let is_named_by_tag = |folder: &&PathBuf| {
            let files = super::reference::files_in(folder).unwrap_or_default();
            files.iter().filter_map(|path| path.file_name()?.to_str()).any(|name| name.rsplit('_').nth(1) == Some(tag))
        };
        let read = |folder: &PathBuf| self.read_submitted(folder, table).ok()?.version().ok();
        let versions = submissions.iter().filter(is_named_by_tag).filter_map(read);
        versions.filter(|earlier| earlier.table().main_script() == table.table().main_script()).collect()
    }

    /// Newest first, as far back as the highest number below the table's goes.
    fn committed_versions(&mut self, table: &Opened) -> Result<Vec<Version>> {
        let mut versions: Vec<Version> = Vec::new();
        let paths = [table.path.clone(), table.path.with_extension("txt"), table.config.folder.join(FILE_NAME)];
        for entry in git::history_of(&table.path, &paths)? {
            let baseline = self.on_disk(|disk| Baseline::pair(disk, Path::new(&entry.id), &[table]))?;
            match baseline.version(0).filter(|earlier| is_below(earlier, table)) {
                Some(earlier) if versions.iter().any(|later| is_higher(number(later), number(&earlier))) => break,
                earlier => versions.extend(earlier),
            }
        }
        Ok(versions)
    }

    /// The newest version with a lower number: in one of `submissions`, or else in git, or else among lvt's copies.
    pub fn previous_version(
        &mut self,
        table: &Opened,
        tag: &str,
        submissions: &[PathBuf],
        progress: &Progress,
    ) -> Result<Previous> {
        let Ok(present) = table.version() else { return Ok(Previous::None) };
        // A submission of this very version is among those looked at, and may still be written again.
        let submitted = self.snapshot().submitted_versions(table, tag, submissions);
        let mut previous = newest(submitted, table, progress);
        if matches!(previous, Previous::None) && table.path.is_file() {
            previous = newest(self.committed_versions(table)?, table, progress);
        }
        if matches!(previous, Previous::None) {
            let kept = copies::of(table).into_iter().filter_map(|path| self.read(&path).ok()?.version().ok());
            previous = newest(kept.collect(), table, progress);
            // Another editor may have changed the table before lvt first did.
            if matches!(&previous, Previous::Found(copy) if find_difference(copy, &present, progress) == Answer::None) {
                previous = Previous::None;
            }
        }
        Ok(previous)
    }
}
