//! The earlier versions of a project's tables: those in a folder, or those of a commit.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::config::{Config, FILE_NAME};
use super::folder::{Folder, pair};
use super::opened::Opened;
use super::owner::Workspace;
use super::{git, toml_file};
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
        let folder = tables.first().map_or(Path::new("."), |first| crate::model::text::file::folder_of(&first.path));
        git::require_commit(folder, revision)?;
        let overrides = &workspace.overrides;
        let read = |path: &Path, config: &Arc<Config>| {
            let bytes = git::read_if_there(revision, path)?;
            let name = format!("{revision}:{}", path.display());
            bytes.map(|bytes| Opened::of_bytes(name.as_ref(), path, bytes, config.clone(), overrides)).transpose()
        };
        let results: Vec<Result<Option<Opened>>> =
            tables.par_iter().map(|table| read(&table.path, &table.config)).collect();
        let troubles = results.iter().filter_map(|result| result.as_ref().err().cloned()).collect();
        let new_places = Vec::from_iter((0..tables.len()).filter(|&place| matches!(results[place], Ok(None))));
        let mut versions = Vec::from_iter(results.into_iter().map(|result| result.ok().flatten()));

        // A new file may have taken the place of another in `lvt.toml`, as a fixed ruleset does.
        if let Some(config) = new_places.first().map(|&place| &tables[place].config)
            && let Some(earlier) = config_in_commit(revision, config)
        {
            let gone = earlier.table_paths().into_iter().filter(|path| config.entry(path).is_none());
            let replaced = Vec::from_iter(gone.filter_map(|path| read(&path, &earlier).ok().flatten()));
            let new = Vec::from_iter(new_places.iter().map(|&place| tables[place]));
            for (place, partner) in new_places.into_iter().zip(pair(&Vec::from_iter(&replaced), &new)) {
                versions[place] = partner.map(|partner| replaced[partner].clone());
            }
        }
        Ok(Self { versions, removed: Vec::new(), troubles })
    }
}

/// The `lvt.toml` of `present` as a commit has it, if it does and that can be read.
fn config_in_commit(revision: &str, present: &Config) -> Option<Arc<Config>> {
    let bytes = git::read_if_there(revision, &present.folder.join(FILE_NAME)).ok()??;
    let mut config: Config = toml_file::parse(FILE_NAME, &String::from_utf8_lossy(&bytes)).ok()?;
    config.folder.clone_from(&present.folder);
    Some(Arc::new(config))
}
