//! The one owner of what is open. It has the only way to change a document, and the only way to write a file.

use std::collections::BTreeMap;
use std::ops::Index;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::config::{Config, FILE_NAME};
use super::config_edit::{ConfigChange, ZoneRuleEdit};
use super::open_file::{Direction, Edit, FileId, OpenFile, Restored, Saved, StepId};
use super::opened::{Opened, Overrides};
use super::recovery::{Keeper, Orphan};
use super::writing::{self, Notes, Rewrite};
use super::{git, toml_file};
use crate::error::{Error, ErrorKind, Result, bail};
use crate::format::Document;
use crate::limits;
use crate::register::Policy;
use crate::report::submission::Files;
use crate::table::Table;
use crate::text::encoding::Storage;
use crate::text::file;

#[derive(Default)]
pub struct Workspace {
    pub overrides: Overrides,
    pub(super) files: BTreeMap<FileId, OpenFile>,
    /// The one copy of each `lvt.toml`, by its real path.
    configs: BTreeMap<PathBuf, Arc<Config>>,
    /// The tables that checks need and that are not open.
    pub(super) companions: BTreeMap<PathBuf, Arc<Table>>,
    /// By the folder and the tag. Picking one reads the whole folder.
    pub(super) picked_references: BTreeMap<(PathBuf, Option<String>), PathBuf>,
    /// The files that were read without being opened. No output may replace one.
    inputs: Vec<PathBuf>,
    keeper: Option<Keeper>,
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

    /// The `lvt.toml` that governs `folder`.
    pub fn config(&mut self, folder: &Path) -> Result<Arc<Config>> {
        let home = Config::home_of(folder);
        let key = file::identity(&home.join(FILE_NAME));
        if !self.configs.contains_key(&key) {
            self.configs.insert(key.clone(), Arc::new(Config::read(&home)?));
        }
        Ok(self.configs[&key].clone())
    }

    /// Reads a file, `-` for standard input, or `REV:PATH` in git, without opening it for changes.
    pub fn read(&mut self, spec: &Path) -> Result<Opened> {
        let Some((revision, path)) = git::split(spec) else { return self.read_file(spec) };
        let git::Version { bytes, path, remark } = git::read(revision, path)?;
        let config = self.config(file::folder_of(&path))?;
        Ok(Opened::of_bytes(spec, &path, bytes, config, &self.overrides)?.with_remark(remark))
    }

    pub fn read_file(&mut self, path: &Path) -> Result<Opened> {
        let (bytes, config) = (file::read(path, limits::FILE_BYTES)?, self.config(file::folder_of(path))?);
        self.inputs.push(path.into());
        Opened::of_bytes(path, path, bytes, config, &self.overrides)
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

    /// Opens a table that has no file of its own, and loses nothing by being closed as it is.
    pub fn adopt(&mut self, opened: Opened) -> FileId {
        let saved = Saved::new(None, opened.document.text());
        self.insert(OpenFile::new(opened, saved))
    }

    /// Opens a table that has no file yet, and so is unsaved from the start.
    pub fn open_unsaved(&mut self, name: &str, text: String) -> Result<FileId> {
        let opened = Opened::governed(Document::from_text(name, text)?, Path::new(name), Arc::default());
        Ok(self.insert(OpenFile::new(opened, Saved::new(None, ""))))
    }

    fn insert(&mut self, file: OpenFile) -> FileId {
        let id = file.id;
        self.files.insert(id, file);
        self.forget_options();
        id
    }

    fn forget_options(&mut self) {
        self.companions.clear();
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

    /// The open table that has this file.
    pub fn id_of(&self, path: &Path) -> Option<FileId> {
        let identity = file::identity(path);
        self.files.values().find(|open| open.has_file() && file::identity(open.path()) == identity).map(|open| open.id)
    }

    /// The open table that `config` means by `path`. An example's companions are other examples.
    pub fn id_within(&self, config: &Config, path: &Path) -> Option<FileId> {
        match config.is_bundled {
            true => self
                .files
                .values()
                .find(|open| open.opened.config.is_bundled && open.path() == path)
                .map(|open| open.id),
            false => self.id_of(path),
        }
    }
}

/// Changing documents.
impl Workspace {
    /// Runs `change` on an open table, and marks whatever depends on that table as out of date.
    fn with_file<T>(&mut self, id: FileId, change: impl FnOnce(&mut OpenFile) -> T) -> T {
        for dependent in self.files.values_mut().filter(|open| open.derived.companions.contains(&id)) {
            dependent.derived.options = None;
        }
        let open = self.files.get_mut(&id).expect("an id lasts as long as its table is open");
        open.touch();
        change(open)
    }

    /// Makes `edit` one step of the history, and says whether it changed anything.
    pub fn edit(&mut self, id: FileId, edit: Edit) -> Result<bool> {
        self.try_edit(id, |_| Ok(edit))?;
        Ok(self.commit_trial(id))
    }

    /// Makes all the edits or none. Undoing one of them undoes the others too, and so does undoing in `anchor`.
    pub fn edit_all(&mut self, edits: Vec<(FileId, Edit)>, anchor: Option<FileId>) -> Result<bool> {
        let ids: Vec<FileId> = edits.iter().map(|(id, _)| *id).collect();
        if let Err(error) = edits.into_iter().try_for_each(|(id, edit)| self.try_edit(id, |_| Ok(edit))) {
            ids.into_iter().for_each(|id| self.cancel_trial(id));
            return Err(error);
        }
        let step = StepId::new();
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

    /// Changes the table's rules in `lvt.toml`, and with `edit` its text too, as one step of its history.
    pub fn edit_zone_rules(&mut self, id: FileId, change: ZoneRuleEdit, edit: Option<Edit>) -> Result<Notes> {
        let table = self[id].opened.clone();
        if !self[id].has_file() && !table.document.is_imported {
            bail!("a text table keeps its rules in the {FILE_NAME} beside it; save the table to a folder first");
        }
        let path = Config::home_of(file::folder_of(&table.path)).join(FILE_NAME);
        let before = writing::content(&path)?;
        self.try_edit(id, |_| Ok(edit.unwrap_or(Edit::Source(Vec::new()))))?;
        let notes = self.configure(&table, &ConfigChange::ZoneRules(change)).inspect_err(|_| self.cancel_trial(id))?;
        let (step, rewrite) = (StepId::new(), Rewrite::since(path, before)?);
        self.with_file(id, |open| {
            open.commit_trial(step);
            open.record(step, rewrite);
        });
        Ok(notes)
    }

    /// Undoes or redoes one step. `None` if there is none.
    pub fn undo_or_redo(&mut self, id: FileId, direction: Direction) -> Result<Option<Restored>> {
        let Some(step) = self[id].next_step(direction) else { return Ok(None) };
        let others = self.files.values().filter(|open| open.id != id && open.next_step(direction) == Some(step));
        for other in others.map(|open| open.id).collect::<Vec<_>>() {
            self.with_file(other, |open| open.undo_or_redo(direction))?;
        }
        let mut restored = None;
        while self[id].next_step(direction) == Some(step) {
            restored = self.with_file(id, |open| open.undo_or_redo(direction))?;
            if restored == Some(Restored::Configuration) {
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
            open.opened.document.storage = read.storage;
        });
        Ok(())
    }

    pub fn use_utf8(&mut self, id: FileId) {
        self.with_file(id, |open| open.opened.document.storage = Storage::default());
    }

    /// With `None`, the table is compared with itself as it was opened.
    pub fn set_baseline(&mut self, id: FileId, mut baseline: Option<Opened>) {
        if let Some(baseline) = &mut baseline {
            baseline.share_zone_rules(&self[id].opened);
        }
        self.with_file(id, |open| {
            open.chosen_baseline = baseline.map(|baseline| Arc::new(baseline.document));
            open.derived.options = None;
        });
    }

    pub fn set_policy(&mut self, id: FileId, policy: Policy) {
        self.with_file(id, |open| (open.chosen_policy, open.derived.options) = (Some(policy), None));
    }
}

/// Writing files.
impl Workspace {
    /// Writes the table over its own file, unless another program has changed that.
    pub fn save(&mut self, id: FileId) -> Result<Notes> {
        self.refuse_to_save(id)?;
        let path = self[id].path().to_owned();
        self.save_as(id, &path)
    }

    /// Fails where it can be told beforehand that saving would.
    pub fn refuse_to_save(&self, id: FileId) -> Result<()> {
        let open = &self[id];
        let refusal = match (open.has_file(), open.document().is_imported) {
            (_, true) => {
                "this file is read through a table that is made from it, and is not changed in place; `lvt convert` writes that table"
            }
            (false, _) => "there is no such file to change in place",
            _ if open.changed_on_disk().is_some() => "another program has changed the file since it was read",
            _ => return open.document().to_bytes().map(drop),
        };
        Err(Error::at(open.path().display(), refusal).of_kind(ErrorKind::WouldLoseWork))
    }

    /// Writes the table to `path`, over whatever is there. From then on that is its file.
    pub fn save_as(&mut self, id: FileId, path: &Path) -> Result<Notes> {
        let is_own_file = self.id_of(path) == Some(id);
        if !is_own_file {
            self.refuse_to_replace(path)?;
        }
        let bytes = self[id].document().to_bytes()?;
        let mut notes = writing::write(path, &bytes)?;
        let had_zone_rules = !self[id].table().zone_rules.is_empty();
        self.with_file(id, |open| {
            open.saved = Saved::new(Some(bytes), open.document().text());
            if !is_own_file {
                open.opened.path = path.into();
                open.opened.document.rename(&path.display().to_string());
                open.opened.document.is_imported = false;
            }
        });
        notes.extend(self.read_configs_again().into_iter().map(|error| error.to_string()));
        if had_zone_rules && self[id].table().zone_rules.is_empty() {
            notes.push(format!("no {FILE_NAME} gives this file the zone's own rules, so they no longer apply"));
        }
        Ok(notes)
    }

    /// Keeps every output from replacing a file that is in use, such as a zone's database.
    pub fn protect(&mut self, path: &Path) {
        self.inputs.push(path.into());
    }

    /// Fails if `path` is an open table, or was read to make what is being written.
    pub fn refuse_to_replace(&self, path: &Path) -> Result<()> {
        let open = self.files.values().filter(|open| open.has_file()).map(OpenFile::path);
        let read = self.inputs.iter().chain(self.configs.keys()).map(PathBuf::as_path);
        match open.chain(read).any(|input| !file::is_stdin(input) && input.is_file() && file::is_same(input, path)) {
            true => Err(Error::at(
                path.display(),
                "this file is in use as an input, and is not replaced; choose another name",
            )
            .of_kind(ErrorKind::WouldLoseWork)),
            false => Ok(()),
        }
    }

    /// Writes a result, such as a converted table. It may replace an earlier one, but never an input.
    pub fn write(&mut self, path: &Path, bytes: &[u8]) -> Result<Notes> {
        self.refuse_to_replace(path)?;
        let notes = writing::write(path, bytes)?;
        self.forget_options();
        Ok(notes)
    }

    /// Writes a submission's folder: all of it, or nothing.
    pub fn write_folder(&mut self, folder: &Path, files: &Files) -> Result<Notes> {
        files.keys().try_for_each(|name| self.refuse_to_replace(&folder.join(name)))?;
        writing::write_folder(folder, files)
    }

    /// Changes the `lvt.toml` that governs `table`, as it is on disk now, or makes one.
    pub fn configure(&mut self, table: &Opened, change: &ConfigChange) -> Result<Notes> {
        if table.config.is_bundled {
            return Err(Error::new("an example has no lvt.toml to keep this in; save it to a folder first"));
        }
        let config = Config::read(&Config::home_of(file::folder_of(&table.path)))?;
        let path = config.folder.join(FILE_NAME);
        let bytes = toml_file::updated(&path, |document| change.apply(&config, &table.path, document))?;
        let mut notes = if file::read(&path, limits::FILE_BYTES).unwrap_or_default() == bytes {
            Notes::new()
        } else {
            writing::write(&path, &bytes)?
        };
        notes.extend(self.read_configs_again().into_iter().map(|error| error.to_string()));
        Ok(notes)
    }

    /// Gives each open file the `lvt.toml` that governs it now. One with a mistake counts as empty.
    fn read_configs_again(&mut self) -> Vec<Error> {
        self.configs.clear();
        let mut errors = Vec::new();
        for id in self.files.values().filter(|open| open.has_file()).map(|open| open.id).collect::<Vec<_>>() {
            let folder = file::folder_of(self[id].path()).to_owned();
            let config = self.config(&folder).unwrap_or_else(|error| {
                errors.push(error);
                Arc::new(Config::blank(&folder))
            });
            self.with_file(id, |open| open.govern(config));
        }
        self.forget_options();
        errors.dedup();
        errors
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
