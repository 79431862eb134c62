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

/// The folder of a project in which the workbench proposes to write submissions.
pub const SUBMISSIONS: &str = "submissions";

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

impl Baseline {
    /// What each table's bump is due against, where nobody names a baseline. The first of these that bears the table's
    /// number counts: a submission, the last commit, lvt's copy, and the file as it was opened.
    pub fn for_bump(workspace: &mut Workspace, tables: &[&Opened]) -> Result<Self> {
        let blank = || Self { versions: vec![None; tables.len()], removed: Vec::new(), troubles: Vec::new() };
        let mut baseline = Self::last_commit(workspace, tables)?.unwrap_or_else(blank);
        let Some(first) = tables.first() else { return Ok(baseline) };
        let submissions = submissions_near(&first.config.folder.join(SUBMISSIONS).join("next"), &first.config.folder);
        for (table, earlier) in tables.iter().zip(&mut baseline.versions) {
            let present = table.table().meta.version();
            let is_current = |other: &Opened| !is_higher(present, other.table().meta.version());
            let tag = table.tag().map(|tag| tag.designator()).unwrap_or_default();
            let mut submitted = workspace.snapshot().submitted(table, &tag, present, &submissions);
            let mut kept = Vec::from_iter(copies::of(table).iter().filter_map(|path| workspace.read(path).ok()));
            // A version that was raised here, and has not been submitted since, is still being written.
            if !kept.iter().all(is_current) {
                kept.retain(|copy| !is_current(copy));
            }
            let as_opened = workspace.id_of(&table.path).map(|id| workspace[id].baseline().clone());
            submitted.extend(earlier.take().into_iter().chain(kept).chain(as_opened));
            *earlier = submitted.iter().find(|other| is_current(other)).or(submitted.first()).cloned();
        }
        Ok(baseline)
    }
}

impl Workspace {
    /// A submission is the table's if its files are named by the table's `tag`, and its letters are of the same script.
    /// With a `number`, only those of that version are read.
    fn submitted(&mut self, table: &Opened, tag: &str, number: Option<&str>, submissions: &[PathBuf]) -> Vec<Opened> {
        let is_its_name = |name: &str| {
            let mut parts = name.rsplit('_');
            parts.next().is_some_and(|last| number.is_none_or(|number| last.starts_with(number)))
                && parts.next() == Some(tag)
        };
        let is_named_by_tag = |folder: &&PathBuf| {
            let files = super::reference::files_in(folder).unwrap_or_default();
            files.iter().filter_map(|path| path.file_name()?.to_str()).any(is_its_name)
        };
        let read = |folder: &PathBuf| self.read_submitted(folder, table).ok();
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

    /// The newest version with a lower number: in one of `submissions`, or else in git, or else among lvt's copies,
    /// or else as it was opened.
    pub fn previous_version(
        &mut self,
        table: &Opened,
        tag: &str,
        submissions: &[PathBuf],
        progress: &Progress,
    ) -> Result<Previous> {
        let Ok(present) = table.version() else { return Ok(Previous::None) };
        // A submission of this very version is among those looked at, and may still be written again.
        let submitted = self.snapshot().submitted(table, tag, None, submissions);
        let mut previous =
            newest(submitted.iter().filter_map(|earlier| earlier.version().ok()).collect(), table, progress);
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
        // An open table has no copy until it is saved, and one without a number never gets one.
        if let (Previous::None, Some(id)) = (&previous, self.id_of(&table.path))
            && let Ok(as_opened) = self[id].baseline().version()
            && is_higher(number(&present), number(&as_opened))
            && find_difference(&as_opened, &present, progress) != Answer::None
        {
            previous = Previous::Found(as_opened);
        }
        Ok(previous)
    }
}
