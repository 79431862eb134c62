//! Reading tables, and lists of names, without opening them for changes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError};

use rayon::prelude::*;

use super::examples;
use super::opened::{Opened, Overrides};
use super::owner::{Stamp, Workspace};
use crate::engine::register::Policy;
use crate::engine::version::{RulesOrigin, Version};
use crate::error::{Result, bail};
use crate::format::{Document, ProblemKind, name_list};
use crate::limits;
use crate::model::label::list::{LabelList, Picked, are_one_zone};
use crate::model::text::file;
use crate::model::unicode::display::excerpt;
use crate::project::config::{Config, FILE_NAME};
use crate::project::git;

fn stamp_of(path: &Path) -> Stamp {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Workspace {
    /// The `lvt.toml` that governs `folder`.
    pub fn config(&mut self, folder: &Path) -> Result<Arc<Config>> {
        let home = Config::home_of(folder);
        let key = file::identity(&home.join(FILE_NAME));
        if !self.configs.contains_key(&key) {
            self.configs.insert(key.clone(), Arc::new(Config::read(&home)?));
        }
        Ok(self.configs[&key].clone())
    }

    /// The policy of the current folder, for a command that names no table.
    pub fn policy_here(&mut self) -> Result<Policy> {
        let stated = self.config(Path::new("."))?.policy;
        Ok(self.overrides.policy(stated))
    }

    /// The tables that are named, by their paths or their languages, or else those of `lvt.toml`.
    pub fn table_paths(&mut self, named: &[PathBuf]) -> Result<Vec<PathBuf>> {
        if !named.is_empty() && named.iter().all(|path| path.exists()) {
            return Ok(named.into());
        }
        let config = self.config(Path::new("."))?;
        if named.is_empty() && config.tables.is_empty() {
            bail!("name a table, or list your tables in lvt.toml");
        }
        let resolved = |name: &PathBuf| match config.path_of_language(&name.to_string_lossy()) {
            Some(path) if !name.exists() => path,
            _ => name.clone(),
        };
        Ok(if named.is_empty() { config.table_paths() } else { named.iter().map(resolved).collect() })
    }

    /// Reads a file, `-` for standard input, or `REV:PATH` in git.
    pub fn read(&mut self, spec: &Path) -> Result<Opened> {
        let opened = match git::split(spec) {
            Some((revision, path)) => self.of_committed(spec, git::read(revision, path)?)?,
            None => self.read_file(spec, &self.overrides.clone())?,
        };
        self.note_doubts(&opened);
        Ok(opened)
    }

    pub(super) fn read_file(&mut self, path: &Path, overrides: &Overrides) -> Result<Opened> {
        let (bytes, config) = (file::read(path, limits::FILE_BYTES)?, self.config(file::folder_of(path))?);
        self.protect(path);
        Opened::of_bytes(path, path, bytes, config, overrides)
    }

    /// Reads a file on its own, whatever its name looks like. Unless an `lvt.toml` names it, its rules are unknown.
    pub fn read_plain_file(&mut self, path: &Path) -> Result<Opened> {
        let mut opened = self.read_file(path, &self.overrides.clone())?;
        if opened.entry().is_none() {
            opened.rules_origin = RulesOrigin::Unknown;
        }
        Ok(opened)
    }

    /// Reads a table to run labels against.
    pub fn read_version(&mut self, spec: &Path) -> Result<Version> {
        let opened = self.read(spec)?;
        self.version_of(&opened)
    }

    /// [`Opened::version`], with remarks on how the table was read.
    pub fn version_of(&mut self, opened: &Opened) -> Result<Version> {
        let version = opened.version()?;
        self.note_reading(&opened.document);
        Ok(version)
    }

    pub(super) fn note_doubts(&mut self, opened: &Opened) {
        opened.remark.iter().for_each(|remark| self.note(remark.clone()));
    }

    /// Says what shape a table was found to have, and what of its file is no part of it.
    fn note_reading(&mut self, document: &Document) {
        let problems = document.reading_problems();
        for problem in problems.iter().take(5) {
            match problem.kind {
                ProblemKind::Shape => self.note(format!("{}: {}", document.name(), problem.message)),
                ProblemKind::Doubt => self.warn(format!("{}: {}", document.name(), problem.message)),
                _ => {}
            }
        }
    }

    /// Reads several files at once. One that is open is taken as it is there, and none is read twice.
    pub fn read_files(&mut self, paths: &[PathBuf]) -> Vec<Result<Opened>> {
        enum Plan {
            Known(Box<Result<Opened>>),
            Read(Arc<Config>),
        }
        let mut plans = Vec::new();
        for path in paths {
            let known = |result| Plan::Known(Box::new(result));
            plans.push(match self.id_of(path) {
                Some(id) => known(Ok(self[id].shared().clone())),
                None if file::is_stdin(path) || git::split(path).is_some() => known(self.read(path)),
                None => self.config(file::folder_of(path)).map_or_else(|error| known(Err(error)), Plan::Read),
            });
            self.protect(path);
        }
        let (overrides, cache) = (&self.overrides, &self.read_tables);
        let cache = || cache.lock().unwrap_or_else(PoisonError::into_inner);
        let read = |path: &PathBuf, config: Arc<Config>| {
            let stamp = stamp_of(path);
            if let Some((known_stamp, opened)) = cache().get(path)
                && *known_stamp == stamp
                && let Some(opened) = opened.under(&config, overrides)
            {
                return Ok(opened);
            }
            let opened = Opened::of_bytes(path, path, file::read(path, limits::FILE_BYTES)?, config, overrides)?;
            cache().insert(path.clone(), (stamp, opened.clone()));
            Ok(opened)
        };
        let carry_out = |(path, plan)| match plan {
            Plan::Known(result) => *result,
            Plan::Read(config) => read(path, config),
        };
        let tables: Vec<Result<Opened>> = paths.par_iter().zip(plans).map(carry_out).collect();
        tables.iter().flatten().for_each(|opened| self.note_doubts(opened));
        tables
    }

    /// Another table that `config` names: as it is here if it is open, else as on disk.
    pub(super) fn companion(&mut self, config: &Config, path: &Path) -> Result<Opened> {
        match self.id_within(config, path) {
            Some(id) => Ok(self[id].shared().clone()),
            None if config.is_bundled => examples::open(path),
            None => self.read_files(&[path.into()]).swap_remove(0),
        }
    }

    pub fn read_labels(&mut self, path: &Path) -> Result<LabelList> {
        self.protect(path);
        name_list::read(path, self.overrides.for_lists())
    }

    /// The TLDs whose names belong together, in the project of `table` or else in that of the current folder.
    pub fn variant_tlds(&mut self, table: Option<&PathBuf>) -> Vec<String> {
        if !self.overrides.variant_tlds.is_empty() {
            return self.overrides.variant_tlds.clone();
        }
        let config = self.config(table.map_or(Path::new("."), |table| file::folder_of(table)));
        config.map(|config| config.variant_tlds.clone()).unwrap_or_default()
    }

    /// The labels that were picked. What was left out keeps the answer from being an all-clear.
    pub fn take_labels<'t>(&mut self, picked: Picked<'t>) -> Vec<&'t str> {
        if let [first, others @ ..] = &picked.zones[..] {
            let variant_tlds = self.variant_tlds(None);
            if let Some(other) = others.iter().find(|other| !are_one_zone([first, other], &variant_tlds)) {
                let [first, other] = [first, other].map(|zone| excerpt(zone, 40));
                self.warn(format!(
                    "the names are under several TLDs, such as {first} and {other}, and only their first labels count; \
             --origin picks one TLD, and --variant-tlds says that they belong together"
                ));
            }
        }
        picked.unchecked.into_iter().for_each(|text| self.leave_unchecked(text));
        picked.labels
    }
}
