//! What the open tables are checked with, and keeping their diagnostics up to date.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::config::Config;
use super::examples;
use super::open_file::{FileId, OpenFile};
use super::opened::Opened;
use super::owner::Workspace;
use super::reference::Catalogue;
use crate::analysis::check::Options;
use crate::analysis::zone::harmony::RestOfZone;
use crate::error::{Error, Result};
use crate::model::table::Table;
use crate::model::unicode::language::Tag;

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

    /// The file that `named` stands for as the reference of `table`: itself, or one from that folder if any suits.
    pub fn find_reference(&mut self, named: &Path, table: &Path, tag: Option<Tag>) -> Result<Option<PathBuf>> {
        if !named.is_dir() {
            return Ok(Some(named.into()));
        }
        if !self.catalogues.contains_key(named) {
            self.catalogues.insert(named.into(), Catalogue::of(named)?);
        }
        self.catalogues[named].pick(table, tag.as_ref())
    }

    /// The same, where there must be one.
    pub fn reference_file(&mut self, named: &Path, table: &Path, tag: Option<Tag>) -> Result<PathBuf> {
        let wanted = tag.as_ref().map(Tag::designator).unwrap_or_default();
        let lacking = || {
            Error::at(
                named.display(),
                format!("no table here is for {wanted}, so {} has no reference", table.display()),
            )
        };
        self.find_reference(named, table, tag)?.ok_or_else(lacking)
    }

    /// The reference that `named` gives the table at `path`, if it has one.
    fn reference_companion(
        &mut self,
        config: &Config,
        named: Option<PathBuf>,
        path: &Path,
        tag: Option<Tag>,
    ) -> Result<Option<Companion>> {
        let file = named.map(|named| self.find_reference(&named, path, tag)).transpose()?.flatten();
        file.map(|file| self.usable_companion(config, &file)).transpose()
    }

    /// The other tables of the zone and their references, with the open ones among them.
    fn rest_of_zone(&mut self, config: &Config, path: &Path) -> (RestOfZone, Vec<FileId>) {
        let (mut rest, mut ids, mut references) = (RestOfZone::default(), Vec::new(), Vec::new());
        for entry in &config.tables {
            let other = config.folder.join(&entry.path);
            if config.same_file(&other, path) {
                continue;
            }
            let read = self.usable_companion(config, &other).and_then(|(table, id)| {
                let tag = entry.tag().or_else(|| table.meta.tags().into_iter().next());
                rest.tables.push(table);
                ids.extend(id);
                self.reference_companion(
                    config,
                    entry.reference.as_ref().map(|named| config.folder.join(named)),
                    &other,
                    tag,
                )
            });
            references.extend(read.transpose());
        }
        references.extend(config.zone_references().map(|file| self.usable_companion(config, &file)));
        for read in references {
            match read {
                Ok((reference, id)) => {
                    rest.references.push(reference);
                    ids.extend(id);
                }
                Err(error) => rest.troubles.push(error),
            }
        }
        (rest, ids)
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

    /// The samples of the table at `path` with their other tables, and the open ones among those.
    fn samples_with_companions(&mut self, config: &Config, path: &Path) -> Result<(Options, Vec<FileId>)> {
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
        let ids = known.values().flatten().filter_map(|(_, id)| *id).collect();
        Ok((Options { samples, ..self.plain_options(config) }, ids))
    }

    /// The options for checking a table without its reference and its zone.
    pub(super) fn options_for_table_alone(&mut self, table: &Opened) -> Result<Options> {
        self.samples_with_companions(&table.config, &table.path).map(|(options, _)| options)
    }

    /// The options for checking the table at `path`, and the open tables that they depend on.
    fn options_with_companions(
        &mut self,
        config: &Config,
        path: &Path,
        tag: Option<Tag>,
    ) -> Result<(Options, Vec<FileId>)> {
        let (options, mut ids) = self.samples_with_companions(config, path)?;
        let reference = self.reference_companion(config, config.reference_of(path), path, tag)?;
        let is_in_zone = config.harmonize && config.entry(path).is_some();
        let (rest_of_zone, in_zone) = is_in_zone.then(|| self.rest_of_zone(config, path)).unzip();
        ids.extend(reference.iter().filter_map(|(_, id)| *id).chain(in_zone.into_iter().flatten()));
        let deviations = config.deviations_of(path).to_vec();
        Ok((Options { reference: reference.map(|(table, _)| table), deviations, rest_of_zone, ..options }, ids))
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
            let policy = open.chosen_policy.unwrap_or(options.policy);
            let baseline = (!open.is_new || open.has_chosen_baseline()).then(|| open.baseline().clone());
            open.derived.options = Some(Options { policy, baseline, ..options });
            open.derived.companions = companions;
            open.derived.samples = open.own_samples.with(open.opened.samples().map(|sample| &sample.label));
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
