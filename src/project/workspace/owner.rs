//! The one owner of what is open. It has the only way to change a document, and the only way to write a file.

use std::collections::BTreeMap;
use std::ops::Index;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::config_edit::ReadingChoice;
use super::open_file::{Direction, Edit, FileId, OpenFile, Restored, Saved, StepId};
use super::opened::{Opened, Overrides};
use super::recovery::{Keeper, Orphan};
use super::reference::Catalogue;
use crate::analysis::zone::harmony::SurveyedZone;
use crate::engine::register::Policy;
use crate::error::{Error, Result};
use crate::format::Document;
use crate::limits;
use crate::model::text::encoding::Storage;
use crate::model::text::file;
use crate::project::config::Config;
use crate::project::git;
use crate::project::git::Commit;
use std::sync::PoisonError;

#[derive(Default)]
pub struct Workspace {
    pub overrides: Overrides,
    pub(super) files: BTreeMap<FileId, OpenFile>,
    /// The one copy of each `lvt.toml`, by its real path.
    pub(super) configs: BTreeMap<PathBuf, Arc<Config>>,
    /// Those of commits, by the folder that they governed.
    pub(super) committed_configs: BTreeMap<(Commit, PathBuf), Arc<Config>>,
    /// The tables that were read without being opened. Work in the background adds to them.
    pub(super) read_tables: Arc<Mutex<BTreeMap<PathBuf, (Stamp, Opened)>>>,
    /// The zones that checks need, by the folders of their `lvt.toml`.
    pub(super) zones: BTreeMap<PathBuf, Arc<SurveyedZone>>,
    /// The folders of references.
    pub(super) catalogues: BTreeMap<PathBuf, Arc<Catalogue>>,
    /// What the user should know of the work so far, and has not been shown.
    pub(super) remarks: Vec<Remark>,
    /// The files that were read without being opened. No output may replace one.
    pub(super) inputs: Vec<PathBuf>,
    keeper: Option<Keeper>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub kind: RemarkKind,
    pub text: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RemarkKind {
    Note,
    Warning,
    /// Something was left unread or unjudged, so the answer is no all-clear.
    Unchecked,
}

impl Index<FileId> for Workspace {
    type Output = OpenFile;

    fn index(&self, id: FileId) -> &OpenFile {
        &self.files[&id]
    }
}

/// Reading and opening.
impl Workspace {
    pub fn new(overrides: Overrides) -> Self {
        Self { overrides, ..Self::default() }
    }

    /// A workspace for another thread, which reads the open tables as they are now.
    pub fn snapshot(&self) -> Self {
        let copies = self.files.values().filter(|open| open.has_file()).map(|open| (open.id, open.for_reading()));
        Self {
            files: copies.collect(),
            configs: self.configs.clone(),
            read_tables: self.read_tables.clone(),
            catalogues: self.catalogues.clone(),
            ..Self::new(self.overrides.clone())
        }
    }

    /// Runs `work` on the files as they are on disk, whatever is open.
    pub(super) fn on_disk<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let open = std::mem::take(&mut self.files);
        let result = work(self);
        self.files = open;
        result
    }

    fn remark(&mut self, remark: Remark) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    pub fn note(&mut self, text: String) {
        self.remark(Remark { kind: RemarkKind::Note, text });
    }

    pub fn leave_unchecked(&mut self, text: String) {
        self.remark(Remark { kind: RemarkKind::Unchecked, text });
    }

    pub fn warn(&mut self, text: String) {
        self.remark(Remark { kind: RemarkKind::Warning, text });
    }

    pub fn take_remarks(&mut self) -> Vec<Remark> {
        std::mem::take(&mut self.remarks)
    }

    /// Opens what [`Self::read`] reads, unless it is open. Only a table's own file can be saved over.
    pub fn open(&mut self, spec: &Path) -> Result<FileId> {
        if file::is_stdin(spec) || git::split(spec).is_some() {
            let opened = self.read(spec)?;
            return Ok(self.adopt(opened));
        } else if let Some(id) = self.id_of(spec) {
            return Ok(id);
        }
        let (bytes, config) = (file::read(spec, limits::FILE_BYTES)?, self.config(file::folder_of(spec))?);
        let opened = Opened::of_bytes(spec, spec, bytes.clone(), config, &self.overrides)?;
        if opened.document.is_imported {
            self.inputs.push(spec.into());
        }
        let saved = Saved::new(Some(bytes).filter(|_| !opened.document.is_imported), opened.document.text());
        Ok(self.insert(OpenFile::new(opened, saved)))
    }

    /// Opens a file that needs `choice` to be read.
    pub fn open_as(&mut self, path: &Path, choice: ReadingChoice) -> Result<FileId> {
        let usual = self.overrides.clone();
        choice.overrule(&mut self.overrides);
        let id = self.open(path);
        self.overrides = usual;
        id
    }

    /// Opens a table that has no file of its own, and loses nothing by being closed as it is.
    pub fn adopt(&mut self, mut opened: Opened) -> FileId {
        opened.policy = self.overrides.policy(opened.stated_policy);
        let saved = Saved::new(None, opened.document.text());
        self.insert(OpenFile::new(opened, saved))
    }

    /// Opens a table that has no file yet, and so is unsaved from the start.
    pub fn open_unsaved(&mut self, name: &str, text: String) -> Result<FileId> {
        let opened =
            Opened::governed(Document::from_text(name, text)?, Path::new(name), Arc::default(), &self.overrides);
        let mut file = OpenFile::new(opened, Saved::new(None, ""));
        file.is_new = true;
        Ok(self.insert(file))
    }

    fn insert(&mut self, file: OpenFile) -> FileId {
        let id = file.id;
        self.files.insert(id, file);
        self.files.values_mut().for_each(|open| open.derived.options = None);
        id
    }

    pub(super) fn forget_options(&mut self) {
        // The references of open tables stay, so that saving need not read them again.
        let references = Vec::from_iter(self.files.values().filter_map(|open| open.derived.reference_file.clone()));
        let mut kept = self.read_tables.lock().unwrap_or_else(PoisonError::into_inner).clone();
        kept.retain(|path, (_, opened)| references.contains(path) && opened.entry().is_none());
        self.read_tables = Arc::new(Mutex::new(kept));
        self.zones.clear();
        for open in self.files.values_mut() {
            open.derived.options = None;
        }
    }

    /// Gives up the table's unsaved edits.
    pub fn close(&mut self, id: FileId) {
        self.files.remove(&id);
        if let Some(keeper) = &self.keeper {
            keeper.keep(id.0, None);
        }
        self.forget_options();
    }

    /// Gives each open file the `lvt.toml` that governs it now. One with a mistake counts as empty.
    pub(super) fn read_configs_again(&mut self) -> Vec<Error> {
        self.configs.clear();
        let mut errors = Vec::new();
        let on_disk = self
            .files
            .values()
            .filter(|open| open.has_file() || open.document().is_imported && !open.opened.is_committed);
        let overrides = self.overrides.clone();
        for id in Vec::from_iter(on_disk.map(|open| open.id)) {
            let folder = file::folder_of(self[id].path()).to_owned();
            let config = self.config(&folder).unwrap_or_else(|error| {
                errors.push(error);
                Arc::new(Config::blank(&folder))
            });
            self.with_file(id, |open| open.opened.govern(config, &overrides));
        }
        self.forget_options();
        errors.dedup();
        errors
    }

    pub fn open_ids(&self) -> Vec<FileId> {
        self.files.keys().copied().collect()
    }

    /// The open table that has this file.
    pub fn id_of(&self, path: &Path) -> Option<FileId> {
        if self.files.is_empty() {
            return None;
        }
        let identity = file::identity(path);
        self.files.values().find(|open| open.has_file() && open.identity == identity).map(|open| open.id)
    }

    /// The open table that `config` means by `path`. An example's companions are other examples.
    pub fn id_within(&self, config: &Config, path: &Path) -> Option<FileId> {
        if config.is_bundled {
            self.files.values().find(|open| open.opened.config.is_bundled && open.path() == path).map(|open| open.id)
        } else {
            self.id_of(path)
        }
    }
}

/// Changing documents.
impl Workspace {
    /// Runs `change` on an open table, and marks whatever depends on that table as out of date.
    pub(super) fn with_file<T>(&mut self, id: FileId, change: impl FnOnce(&mut OpenFile) -> T) -> T {
        for dependent in self.files.values_mut().filter(|open| open.derived.companions.contains(&id)) {
            dependent.derived.options = None;
        }
        self.zones.clear();
        let config = self[id].opened.config.clone();
        let in_zone = self
            .files
            .values_mut()
            .filter(|open| config.harmonize && open.id != id && Arc::ptr_eq(&open.opened.config, &config));
        in_zone.for_each(|open| open.derived.is_zone_changed = true);
        let open = self.files.get_mut(&id).expect("an id lasts as long as its table is open");
        open.touch();
        open.forget_copy();
        change(open)
    }

    /// Makes `edit` one step of the history, and says whether it changed anything.
    pub fn edit(&mut self, id: FileId, edit: Edit) -> Result<bool> {
        self.try_edit(id, |_| Ok(edit))?;
        Ok(self.commit_trial(id))
    }

    /// Makes all the edits or none. Undoing one of them undoes the others too, and so does undoing in `anchor`.
    pub fn edit_all(&mut self, edits: Vec<(FileId, Edit)>, anchor: Option<FileId>) -> Result<bool> {
        self.edit_all_in(StepId::new(), edits, anchor)
    }

    pub(super) fn edit_all_in(
        &mut self,
        step: StepId,
        edits: Vec<(FileId, Edit)>,
        anchor: Option<FileId>,
    ) -> Result<bool> {
        let ids: Vec<FileId> = edits.iter().map(|(id, _)| *id).collect();
        if let Err(error) = edits.into_iter().try_for_each(|(id, edit)| self.try_edit(id, |_| Ok(edit))) {
            ids.into_iter().for_each(|id| self.cancel_trial(id));
            return Err(error);
        }
        let changed = ids.into_iter().filter(|&id| self.with_file(id, |open| open.commit_trial(step)));
        let has_changed = changed.count() > 0;
        if let Some(anchor) = anchor.filter(|_| has_changed) {
            self.with_file(anchor, |open| open.share(step));
        }
        Ok(has_changed)
    }

    /// Takes the last trial back, and tries the edit that `work_out` finds for the table without it.
    pub fn try_edit(&mut self, id: FileId, work_out: impl FnOnce(&OpenFile) -> Result<Edit>) -> Result<()> {
        self.with_file(id, |open| {
            open.cancel_trial();
            open.try_out(work_out(open)?)
        })
    }

    pub fn commit_trial(&mut self, id: FileId) -> bool {
        self.with_file(id, |open| open.commit_trial(StepId::new()))
    }

    pub fn cancel_trial(&mut self, id: FileId) {
        self.with_file(id, OpenFile::cancel_trial);
    }

    /// Undoes or redoes one step. `None` if there is none.
    pub fn undo_or_redo(&mut self, id: FileId, direction: Direction) -> Result<Option<Restored>> {
        let Some(step) = self[id].next_step(direction) else { return Ok(None) };
        let others = self.files.values().filter(|open| open.id != id && open.next_step(direction) == Some(step));
        for other in others.map(|open| open.id).collect::<Vec<_>>() {
            self.undo_or_redo_in(other, step, direction)?;
        }
        self.undo_or_redo_in(id, step, direction)
    }

    fn undo_or_redo_in(&mut self, id: FileId, step: StepId, direction: Direction) -> Result<Option<Restored>> {
        let mut restored = None;
        while self[id].next_step(direction) == Some(step) {
            restored = self.with_file(id, |open| open.undo_or_redo(direction))?;
            if matches!(restored, Some(Restored::ZoneRules | Restored::Samples)) {
                self.read_configs_again().into_iter().next().map_or(Ok(()), Err)?;
            }
        }
        Ok(restored)
    }

    /// Takes what the table's file holds now as one more edit, which can be undone.
    pub fn reload(&mut self, id: FileId) -> Result<()> {
        let (path, config) = (self[id].path(), self[id].opened.config.clone());
        let bytes = file::read(path, limits::FILE_BYTES)?;
        let read = Opened::of_bytes(path, path, bytes.clone(), config, &self.overrides)?.document;
        self.edit(id, Edit::Text(read.text().into()))?;
        self.with_file(id, |open| {
            open.saved = Saved::new(Some(bytes), read.text());
            open.document_mut().storage = read.storage.clone();
        });
        Ok(())
    }

    pub fn use_utf8(&mut self, id: FileId) {
        self.with_file(id, |open| open.document_mut().storage = Storage::default());
    }

    /// With `None`, the table is compared with itself as it was opened.
    pub fn set_baseline(&mut self, id: FileId, baseline: Option<Opened>) {
        self.with_file(id, |open| (open.chosen_baseline, open.derived.options) = (baseline, None));
    }

    /// From now on, the table is compared with what it is now.
    pub fn take_as_opened(&mut self, id: FileId) {
        self.with_file(id, |open| (open.as_opened, open.derived.options) = (open.opened.detached(), None));
    }

    /// Makes `chosen` the policy of a table. Like a flag, the choice holds for every table and every version.
    pub fn set_policy(&mut self, id: FileId, chosen: Policy) {
        let stated = self[id].opened.stated_policy;
        self.overrides.idna = (chosen.idna != stated.idna).then_some(chosen.idna);
        self.overrides.activate = (chosen.activate != stated.activate).then_some(chosen.activate);
        self.overrides.transitive = (chosen.transitive != stated.transitive).then_some(chosen.transitive);
        for open in self.files.values_mut() {
            for version in [&mut open.opened, &mut open.as_opened].into_iter().chain(&mut open.chosen_baseline) {
                version.policy = self.overrides.policy(version.stated_policy);
            }
            open.forget_copy();
        }
        self.forget_options();
    }
}

/// Drafts of the unsaved edits.
impl Workspace {
    pub fn keep_drafts_in(&mut self, folder: PathBuf) {
        self.keeper = Some(Keeper::start(folder));
    }

    /// Brings the recovery files up to date, and gives the last failure to write one.
    pub fn keep_drafts(&mut self) -> Option<Error> {
        let keeper = self.keeper.as_ref()?;
        for open in self.files.values_mut().filter(|open| open.drafted != Some(open.revision)) {
            keeper.keep(open.id.0, open.draft());
            open.drafted = Some(open.revision);
        }
        keeper.failures.try_iter().last()
    }

    /// On the user's word, removes the drafts of all open tables and keeps no more.
    pub fn give_up_drafts(&mut self) {
        if let Some(keeper) = self.keeper.take() {
            self.files.keys().for_each(|id| keeper.keep(id.0, None));
        }
    }

    /// Waits for the recovery files, and says whether there are any.
    pub fn finish_drafts(&mut self) -> bool {
        self.keep_drafts();
        self.keeper.take().is_some() && self.files.values().any(OpenFile::is_dirty)
    }

    /// Brings a draft back as one step of its table's history. If that table has unsaved edits too, both stay open.
    pub fn recover(&mut self, orphan: &Orphan) -> Result<FileId> {
        let draft = &orphan.draft;
        let of_file = draft.path.as_deref().and_then(|path| self.open(path).ok());
        let id = match of_file {
            Some(id) if !self[id].is_dirty() => id,
            Some(_) => self.open_unsaved(&format!("recovered-{}", draft.name), draft.text.clone())?,
            None => self.open_unsaved(&draft.name, draft.text.clone())?,
        };
        self.edit(id, Edit::Text(draft.text.clone()))?;
        // The old file goes only once the new one is written.
        if let Some(keeper) = &self.keeper {
            keeper.replace(orphan, id.0, self[id].draft());
        }
        Ok(id)
    }
}

/// Tells whether a file is still as it was read.
pub(super) type Stamp = Option<(std::time::SystemTime, u64)>;
