//! The earlier versions of a project's tables: those in a folder, or those of a commit.

use std::path::Path;

use rayon::prelude::*;

use super::folder::{Folder, pair};
use super::git;
use super::opened::Opened;
use super::owner::Workspace;
use crate::error::{Error, Result};

pub struct Baseline {
    /// For each table that was asked for, its earlier version if it has one.
    pub versions: Vec<Option<Opened>>,
    /// The tables that only the baseline has. Of a commit, none are known.
    pub removed: Vec<Opened>,
    pub troubles: Vec<Error>,
}

impl Baseline {
    /// `named` is a folder, or else a revision in git.
    pub fn read(workspace: &mut Workspace, named: &Path, tables: &[&Opened]) -> Result<Self> {
        let mut baseline = match named.is_dir() {
            true => Self::of_folder(Folder::read(workspace, named)?, tables),
            false => Self::of_commit(workspace, &named.to_string_lossy(), tables)?,
        };
        if baseline.versions.iter().all(Option::is_none) && baseline.troubles.is_empty() {
            return Err(Error::at(named.display(), "this baseline has a version of none of the tables"));
        }
        for (version, table) in baseline.versions.iter_mut().zip(tables) {
            baseline.troubles.extend(version.as_ref().and_then(|old| old.document.refuse_unusable().err()));
            version.take_if(|old| old.document.refuse_unusable().is_err());
            version.iter_mut().for_each(|old| old.share_zone_rules(table));
        }
        Ok(baseline)
    }

    /// The last commit, if the tables are in one.
    pub fn last_commit(workspace: &mut Workspace, tables: &[&Opened]) -> Option<Self> {
        Self::read(workspace, Path::new("HEAD"), tables).ok()
    }

    fn of_folder(folder: Folder, tables: &[&Opened]) -> Self {
        let partners = pair(&Vec::from_iter(&folder.tables), tables);
        let mut old = Vec::from_iter(folder.tables.into_iter().map(Some));
        let versions = partners.into_iter().map(|partner| old[partner?].take()).collect();
        Self { versions, removed: old.into_iter().flatten().collect(), troubles: folder.troubles }
    }

    fn of_commit(workspace: &Workspace, revision: &str, tables: &[&Opened]) -> Result<Self> {
        let folder = tables.first().map_or(Path::new("."), |first| crate::text::file::folder_of(&first.path));
        git::require_commit(folder, revision)?;
        let overrides = &workspace.overrides;
        let read = |table: &&Opened| {
            let bytes = git::read_if_there(revision, &table.path)?;
            let name = format!("{revision}:{}", table.path.display());
            bytes
                .map(|bytes| Opened::of_bytes(name.as_ref(), &table.path, bytes, table.config.clone(), overrides))
                .transpose()
        };
        let results: Vec<Result<Option<Opened>>> = tables.par_iter().map(read).collect();
        let troubles = results.iter().filter_map(|result| result.as_ref().err().cloned()).collect();
        Ok(Self {
            versions: results.into_iter().map(|result| result.ok().flatten()).collect(),
            removed: Vec::new(),
            troubles,
        })
    }
}
