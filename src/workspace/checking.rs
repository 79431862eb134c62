//! What the open tables are checked with, and keeping their diagnostics up to date.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::config::Config;
use super::open_file::{FileId, OpenFile};
use super::opened::Opened;
use super::owner::Workspace;
use super::{examples, reference};
use crate::check::Options;
use crate::error::{Error, Result};
use crate::table::Table;
use crate::unicode::language::Tag;

/// Another table that a check needs, and its file if that is open.
type Companion = (Arc<Table>, Option<FileId>);

impl Workspace {
    /// Another table, as it is in the workspace if it is open, else as on disk.
    fn companion(&mut self, config: &Config, path: &Path) -> Result<Companion> {
        if let Some(id) = self.id_within(config, path) {
            return Ok((Arc::new(self[id].table().clone()), Some(id)));
        }
        if !self.companions.contains_key(path) {
            let opened =
                if config.is_bundled { examples::open(path)? } else { Self::new(self.overrides.clone()).read(path)? };
            self.protect(path);
            self.companions.insert(path.into(), Arc::new(opened.document.table().clone()));
        }
        Ok((self.companions[path].clone(), None))
    }

    /// The file that `named` stands for as the reference of `table`: itself, or one from that folder.
    pub fn reference_file(&mut self, named: &Path, table: &Path, tag: Option<Tag>) -> Result<PathBuf> {
        if !named.is_dir() {
            return Ok(named.into());
        }
        let key = (named.to_owned(), tag.as_ref().map(Tag::bcp47));
        if !self.picked_references.contains_key(&key) {
            self.picked_references.insert(key.clone(), reference::pick(named, table, tag.as_ref())?);
        }
        Ok(self.picked_references[&key].clone())
    }

    /// A companion that must be able to judge labels.
    fn usable_companion(&mut self, config: &Config, path: &Path) -> Result<Companion> {
        let companion = self.companion(config, path)?;
        match &companion.0.fault {
            Some(fault) => Err(Error::at(path.display(), format!("the table cannot be run: {fault}"))),
            None if companion.0.rows().is_empty() => {
                Err(Error::at(path.display(), "there are no rows that could be read"))
            }
            None => Ok(companion),
        }
    }

    /// The options for checking the table at `path`, and the open tables that they depend on.
    fn options_with_companions(
        &mut self,
        config: &Config,
        path: &Path,
        tag: Option<Tag>,
    ) -> Result<(Options, Vec<FileId>)> {
        let mut known: BTreeMap<&str, Option<Companion>> = BTreeMap::new();
        let mut samples = Vec::new();
        for sample in config.samples_for(path).filter(|sample| sample.expects_something()) {
            for name in &sample.tables {
                if !known.contains_key(name.as_str()) {
                    let other = Some(config.resolve(name)).filter(|other| !config.same_file(other, path));
                    known.insert(name, other.map(|other| self.companion(config, &other)).transpose()?);
                }
            }
            let tables = sample.tables.iter().filter_map(|name| Some(known[name.as_str()].as_ref()?.0.clone()));
            samples.push((sample.clone(), tables.collect()));
        }
        let mut reference = None;
        if let Some(named) = config.reference_of(path) {
            let file = self.reference_file(&named, path, tag)?;
            reference = Some(self.usable_companion(config, &file)?);
        }
        let is_in_zone = config.harmonize && config.entry(path).is_some();
        let others = config.table_paths().into_iter().filter(|other| is_in_zone && !config.same_file(other, path));
        let siblings: Vec<Companion> =
            others.map(|other| self.usable_companion(config, &other)).collect::<Result<_>>()?;
        let ids = known.values().flatten().chain(&reference).chain(&siblings).filter_map(|(_, id)| *id).collect();
        let options = Options {
            samples,
            reference: reference.map(|(table, _)| table),
            siblings: is_in_zone.then(|| siblings.into_iter().map(|(table, _)| table).collect()),
            ..self.plain_options(config)
        };
        Ok((options, ids))
    }

    fn plain_options(&self, config: &Config) -> Options {
        Options { policy: self.overrides.policy(config), levels: config.levels.clone(), ..Options::default() }
    }

    pub fn check_options(&mut self, table: &Opened) -> Result<Options> {
        self.options_with_companions(&table.config, &table.path, table.tag()).map(|(options, _)| options)
    }

    /// Brings the diagnostics of every open table up to date. An error says why some checks could not run.
    pub fn refresh(&mut self) -> Vec<Error> {
        let mut errors = Vec::new();
        for id in
            self.files.values().filter(|open| open.derived.options.is_none()).map(|open| open.id).collect::<Vec<_>>()
        {
            let (config, path) = (self[id].opened.config.clone(), self[id].path().to_owned());
            let (options, companions) =
                self.options_with_companions(&config, &path, self[id].opened.tag()).unwrap_or_else(|error| {
                    errors.push(error);
                    (self.plain_options(&config), Vec::new())
                });
            let Some(open) = self.files.get_mut(&id) else { continue };
            let (policy, baseline) = (open.chosen_policy.unwrap_or(options.policy), Some(open.baseline().clone()));
            open.derived.options = Some(Options { policy, baseline, ..options });
            open.derived.companions = companions;
            open.derived.samples = open.opened.samples().map(|sample| sample.label.clone()).collect();
            open.touch();
        }
        self.files.values_mut().for_each(OpenFile::check);
        errors
    }

    /// Starts the checks that search, or takes in what they found, and says how much that was. `None` while they run.
    pub fn advance_proofs(&mut self, id: FileId) -> Option<usize> {
        self.files.get_mut(&id)?.advance_proofs()
    }
}
