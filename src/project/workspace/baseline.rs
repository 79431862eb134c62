//! The earlier versions of a project's tables: those in a folder, those of submissions, or those of a commit.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::folder::{Folder, pair};
use super::opened::Opened;
use super::owner::Workspace;
use super::submitted::is_submission;
use crate::engine::version::{RulesOrigin, Version};
use crate::error::{Error, Result};
use crate::model::text::file;
use crate::project::config::FILE_NAME;
use crate::project::git::{Commit, Repository};

pub struct Baseline {
    /// For each table that was asked for, its earlier version if it has one.
    pub versions: Vec<Option<Opened>>,
    /// The tables that only the baseline has. Of a commit, none are known.
    pub removed: Vec<Opened>,
    pub troubles: Vec<Error>,
}

/// The folder itself if it is a submission, or else the submissions in it.
pub(super) fn submissions_in(folder: &Path) -> Vec<PathBuf> {
    if is_submission(folder) {
        return vec![folder.into()];
    }
    let inside = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut folders = Vec::from_iter(inside.filter(|path| is_submission(path)));
    folders.sort();
    folders
}

impl Baseline {
    /// `named` is a folder, or else a revision in git. What is open plays no part.
    pub fn read(workspace: &mut Workspace, named: &Path, tables: &[&Opened]) -> Result<Self> {
        let baseline = workspace.on_disk(|disk| Self::find(disk, named, tables))?;
        if baseline.versions.iter().all(Option::is_none) && baseline.troubles.is_empty() {
            return Err(Error::at(named.display(), "this baseline has a version of none of the tables"));
        }
        Ok(baseline)
    }

    pub fn named_or_for_bump(workspace: &mut Workspace, named: Option<&Path>, tables: &[&Opened]) -> Result<Self> {
        match named {
            Some(named) => Self::read(workspace, named, tables),
            None => Self::for_bump(workspace, tables),
        }
    }

    /// The last commit. `None` outside a repository, and before its first commit.
    pub fn last_commit(workspace: &mut Workspace, tables: &[&Opened]) -> Result<Option<Self>> {
        let Some(first) = tables.iter().find(|table| table.path.is_file()) else { return Ok(None) };
        match Repository::holding(&first.path)? {
            Some(repository) if repository.commit("HEAD")?.is_some() => {
                workspace.on_disk(|disk| Self::find(disk, Path::new("HEAD"), tables)).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Each table's earlier version, whether or not that can be used.
    pub fn pair(workspace: &mut Workspace, named: &Path, tables: &[&Opened]) -> Result<Self> {
        let submissions = submissions_in(named);
        if !named.is_dir() {
            Self::of_commit(workspace, &named.to_string_lossy(), tables)
        } else if submissions.is_empty() || named.join(FILE_NAME).is_file() {
            Self::of_folder(workspace, named, tables)
        } else {
            Ok(Self::of_submissions(workspace, &submissions, tables))
        }
    }

    fn find(workspace: &mut Workspace, named: &Path, tables: &[&Opened]) -> Result<Self> {
        let mut baseline = Self::pair(workspace, named, tables)?;
        for earlier in &mut baseline.versions {
            match earlier.as_ref().map(|earlier| workspace.version_of(earlier)) {
                Some(Err(error)) => {
                    baseline.troubles.push(error);
                    *earlier = None;
                }
                Some(Ok(version)) if version.rules_origin == RulesOrigin::CommitWithoutConfig => {
                    workspace.note(format!("{} has no lvt.toml, so its tables had no rules", named.display()));
                }
                _ => {}
            }
        }
        Ok(baseline)
    }

    /// For each table, its earlier version if it has one.
    pub fn version(&self, index: usize) -> Option<Version> {
        self.versions[index].as_ref()?.version().ok()
    }

    fn of_folder(workspace: &mut Workspace, folder: &Path, tables: &[&Opened]) -> Result<Self> {
        let Folder { tables: found, mut troubles, others } = Folder::read_beside(workspace, folder, tables)?;
        others.iter().for_each(|cause| workspace.note(format!("left out {cause}")));
        let partners = pair(&Vec::from_iter(&found), tables);
        let mut old = Vec::from_iter(found.into_iter().map(Some));
        let mut versions = Vec::new();
        for (partner, table) in partners.into_iter().zip(tables) {
            let earlier = partner.and_then(|index| old[index].take());
            let read = earlier.map(|earlier| match earlier.entry() {
                Some(_) => Ok(earlier),
                None => workspace.read_unnamed(&earlier.path, table),
            });
            versions.push(read.transpose().unwrap_or_else(|error| {
                troubles.push(error);
                None
            }));
        }
        Ok(Self { versions, removed: old.into_iter().flatten().collect(), troubles })
    }

    /// A project's submission has a folder for each table, which is named after it. Otherwise the tag tells.
    fn of_submissions(workspace: &mut Workspace, folders: &[PathBuf], tables: &[&Opened]) -> Self {
        let mut baseline = Self { versions: vec![None; tables.len()], removed: Vec::new(), troubles: Vec::new() };
        let Some(first) = tables.first() else { return baseline };
        let mut submitted = Vec::new();
        for folder in folders {
            match workspace.read_submitted(folder, first) {
                Ok(mut opened) => {
                    opened.path.clone_from(folder);
                    submitted.push(opened);
                }
                Err(error) => baseline.troubles.push(error),
            }
        }
        for (index, partner) in pair(&Vec::from_iter(&submitted), tables).into_iter().enumerate() {
            match partner.map(|partner| workspace.read_submitted(&submitted[partner].path, tables[index])).transpose() {
                Ok(earlier) => baseline.versions[index] = earlier,
                Err(error) => baseline.troubles.push(error),
            }
        }
        baseline
    }

    fn of_commit(workspace: &mut Workspace, revision: &str, tables: &[&Opened]) -> Result<Self> {
        let mut commits: BTreeMap<PathBuf, Commit> = BTreeMap::new();
        let mut read_all = |paths: &[&Path], workspace: &mut Workspace| {
            let mut readers = Vec::new();
            for &path in paths {
                let folder = file::folder_of(path);
                if !commits.contains_key(folder) {
                    commits.insert(folder.into(), Commit::for_file(revision, path)?);
                }
                readers.push((path, commits[folder].clone(), workspace.reader_for(&commits[folder], path)?));
            }
            let results = readers.par_iter().map(|(path, commit, reader)| {
                let name = PathBuf::from(format!("{revision}:{}", path.display()));
                let committed = commit.file(path).map_err(|error| error.within(name.display()))?;
                committed.map(|committed| reader(&name, committed)).transpose()
            });
            Ok::<Vec<Result<Option<Opened>>>, Error>(results.collect())
        };
        let results = read_all(&Vec::from_iter(tables.iter().map(|table| table.path.as_path())), workspace)?;
        let mut troubles = Vec::from_iter(results.iter().filter_map(|result| result.as_ref().err().cloned()));
        let added = Vec::from_iter((0..tables.len()).filter(|&index| matches!(results[index], Ok(None))));
        let mut versions = Vec::from_iter(results.into_iter().map(|result| result.ok().flatten()));
        // A new file may have taken the place of another in `lvt.toml`, as a fixed ruleset does.
        if let Some(first) = added.first().map(|&index| tables[index]) {
            let commit = Commit::for_file(revision, &first.path)?;
            let mut gone = workspace.config_in(&commit, file::folder_of(&first.path))?.table_paths();
            // Before the first `lvt.toml` is committed, only the names tell.
            let namesakes = Vec::from_iter(added.iter().map(|&index| tables[index].path.with_extension("txt")));
            gone.extend(namesakes.into_iter().filter(|_| gone.is_empty()).collect::<Vec<_>>());
            gone.retain(|path| first.config.entry(path).is_none());
            let mut replaced = Vec::new();
            for result in read_all(&Vec::from_iter(gone.iter().map(PathBuf::as_path)), workspace)? {
                match result {
                    Ok(opened) => replaced.extend(opened),
                    Err(error) => troubles.push(error),
                }
            }
            let new = Vec::from_iter(added.iter().map(|&index| tables[index]));
            for (index, partner) in added.into_iter().zip(pair(&Vec::from_iter(&replaced), &new)) {
                versions[index] = partner.map(|partner| replaced[partner].clone());
            }
        }
        Ok(Self { versions, removed: Vec::new(), troubles })
    }
}
