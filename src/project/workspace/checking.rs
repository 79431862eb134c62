//! What the tables are checked with, and keeping the diagnostics of the open ones up to date.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::baseline::Baseline;
use super::open_file::{FileId, OpenFile};
use super::opened::Opened;
use super::owner::Workspace;
use super::project::{Project, References, ZoneTables};
use super::reference::Catalogue;
use crate::analysis::check::{self, Diagnostic, Options};
use crate::analysis::zone::harmony::{Membership, SurveyedZone};
use crate::engine::reference::ReferenceTable;
use crate::error::{Error, Result};
use crate::format::Document;
use crate::model::table::Table;
use crate::model::unicode::language::Tag;
use crate::task::Task;

impl Workspace {
    /// The file that `named` stands for as the reference of `table`: itself, or one from that folder if any suits.
    /// A table that is still to be made has no `letters`.
    pub fn find_reference(
        &mut self,
        named: &Path,
        table: &Path,
        tag: Option<Tag>,
        letters: Option<&Table>,
    ) -> Result<Option<PathBuf>> {
        if !named.is_dir() {
            return Ok(Some(named.into()));
        }
        if !self.catalogues.contains_key(named) {
            self.catalogues.insert(named.into(), Arc::new(Catalogue::of(named)?));
        }
        self.catalogues[named].pick(table, tag.as_ref(), letters.and_then(Table::main_script))
    }

    /// The same, where there must be one.
    pub fn reference_file(
        &mut self,
        named: &Path,
        table: &Path,
        tag: Option<Tag>,
        letters: Option<&Table>,
    ) -> Result<PathBuf> {
        let wanted = tag.as_ref().map(Tag::designator).unwrap_or_default();
        let cause = format!("no table here is for {wanted}, so {} has no reference", table.display());
        self.find_reference(named, table, tag, letters)?.ok_or_else(|| Error::at(named.display(), cause))
    }

    /// The file of the reference that `lvt.toml` gives the table.
    pub fn configured_reference(&mut self, table: &Opened) -> Result<Option<PathBuf>> {
        let Some(named) = table.config.reference_of(&table.path) else { return Ok(None) };
        self.find_reference(&named, &table.path, table.tag(), Some(table.table()))
    }

    /// The table at `file` as the reference of `table`.
    pub fn read_reference(&mut self, file: &Path, table: &Opened) -> Result<ReferenceTable> {
        let reference = self.companion(&table.config, file)?;
        Ok(table.reference_table(self.version_of(&reference)?))
    }

    /// The table's zone, if `lvt.toml` holds its tables to harmony.
    pub fn membership(&mut self, table: &Opened) -> Result<Option<Membership>> {
        let (config, Some(entry)) = (&table.config, table.entry()) else { return Ok(None) };
        if !config.harmonize {
            return Ok(None);
        }
        if !self.zones.contains_key(&config.folder) {
            let project = Project::read(self, &ZoneTables::Named(config.table_paths()), References::Configured)?;
            self.zones.insert(config.folder.clone(), Arc::new(SurveyedZone::new(project.zone)));
        }
        Ok(Some(Membership { surveyed: self.zones[&config.folder].clone(), path: config.folder.join(&entry.path) }))
    }

    /// The options for checking a table with its samples, and the other tables that those name.
    fn options_with_samples(&mut self, table: &Opened) -> Result<(Options, Vec<PathBuf>)> {
        let config = &table.config;
        let mut others: BTreeMap<&str, Option<(PathBuf, Arc<Document>)>> = BTreeMap::new();
        let mut samples = Vec::new();
        for sample in table.samples().filter(|sample| sample.expects_something()) {
            for name in &sample.tables {
                if !others.contains_key(name.as_str()) {
                    let path = Some(config.resolve(name)).filter(|other| !config.same_file(other, &table.path));
                    let read = path.map(|path| self.companion(config, &path).map(|other| (path, other.document)));
                    others.insert(name, read.transpose()?);
                }
            }
            let tables = sample.tables.iter().filter_map(|name| Some(others[name.as_str()].as_ref()?.1.clone()));
            samples.push((sample.clone(), tables.collect()));
        }
        Ok((
            Options { samples, ..plain_options(table) },
            others.into_values().flatten().map(|(path, _)| path).collect(),
        ))
    }

    /// The options for checking a table without its reference and its zone.
    pub fn options_for_table_alone(&mut self, table: &Opened) -> Result<Options> {
        self.options_with_samples(table).map(|(options, _)| options)
    }

    /// The options without the zone, which only the proofs need, and the files that the checks depend on.
    fn options_with_reference(&mut self, table: &Opened) -> Result<(Options, Vec<PathBuf>)> {
        let (mut options, mut files) = self.options_with_samples(table)?;
        if let Some(file) = self.configured_reference(table)? {
            options.reference = Some(self.read_reference(&file, table)?);
            files.push(file);
        }
        Ok((options, files))
    }

    pub fn check_options(&mut self, table: &Opened) -> Result<Options> {
        let (options, _) = self.options_with_reference(table)?;
        Ok(Options { zone: self.membership(table)?, ..options })
    }

    /// Brings the diagnostics of every open table up to date. An error says why some checks could not run.
    pub fn refresh(&mut self) -> Vec<Error> {
        let mut errors = Vec::new();
        for id in Vec::from_iter(self.files.values().filter(|open| open.derived.options.is_none()).map(|open| open.id))
        {
            let table = self[id].opened.clone();
            let (options, files) = self.options_with_reference(&table).unwrap_or_else(|error| {
                errors.push(error);
                (plain_options(&table), Vec::new())
            });
            let companions = Vec::from_iter(files.iter().filter_map(|path| self.id_within(&table.config, path)));
            let Some(open) = self.files.get_mut(&id) else { continue };
            let has_reference = options.reference.is_some();
            let baseline = (!open.is_new || open.has_chosen_baseline()).then(|| open.baseline().snapshot());
            open.derived.options = Some(Options { baseline, ..options });
            open.derived.companions = companions;
            open.derived.reference_file = files.last().filter(|_| has_reference).cloned();
            open.derived.samples = open.own_samples.with(open.opened.samples().map(|sample| &sample.label));
            open.touch();
        }
        self.files.values_mut().for_each(OpenFile::check);
        // The diagnostics say the same of the open tables.
        self.remarks.clear();
        errors
    }

    /// Starts the checks that search, or takes in what they found, and says how much that was. `None` while they run.
    pub fn advance_proofs(&mut self, id: FileId) -> Option<usize> {
        // Only the table that is looked at follows the others, so that a key costs the same in a zone of any size.
        let open = self.files.get_mut(&id)?;
        if std::mem::take(&mut open.derived.is_zone_changed) {
            open.forget_proofs();
        }
        let open = self.files.get(&id)?;
        if !open.has_started_proofs() {
            let (table, options) = (open.shared().clone(), open.options());
            let (mut workspace, may_be_due) =
                (self.snapshot(), open.has_file() && !open.has_chosen_baseline() && !open.is_bump_due());
            let proofs = Task::start_apart(move |progress| {
                let zone = workspace.membership(&table)?;
                let mut proved = check::prove_in_turn(&table.document, &Options { zone, ..options }, progress);
                // The meaning may have changed before the file was opened.
                if may_be_due && !proved.iter().any(Diagnostic::is_bump_due) && !progress.is_cancelled() {
                    let earlier = Baseline::for_bump(&mut workspace, &[&table])
                        .ok()
                        .and_then(|mut baseline| baseline.versions.pop()?);
                    let options = Options { baseline: earlier.as_ref().map(Opened::snapshot), ..plain_options(&table) };
                    proved.extend(check::unbumped(&table.document, &options, progress));
                }
                Ok(proved)
            });
            self.files.get_mut(&id)?.start_proofs(proofs);
        }
        self.files.get_mut(&id)?.take_proofs()
    }
}

fn plain_options(table: &Opened) -> Options {
    Options { policy: table.policy, levels: table.config.levels.clone(), ..Options::default() }
}
