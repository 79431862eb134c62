//! Writing the workspace's files. All that one step writes is one transaction.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::config_edit::ConfigChange;
use super::config_file::{ConfigFile, ConfigUndo};
use super::open_file::{FileId, OpenFile, Saved};
use super::opened::Opened;
use super::owner::Workspace;
use super::submitted::SUMS;
use super::submitted::{Files, refuse_foreign};
use crate::error::{Error, ErrorKind, Result, bail};
use crate::format::Document;
use crate::limits;
use crate::model::text::file;
use crate::model::text::transaction::{self, Notes, Transaction};
use crate::project::config::FILE_NAME;

/// A table's next text, worked out from the one that was read.
#[derive(Clone)]
pub struct TableEdit {
    pub table: Opened,
    pub edited: Arc<Document>,
}

/// What one step writes.
#[derive(Clone, Default)]
pub struct Writes {
    /// Open tables. Each goes over its own file, unless another program has changed that.
    pub saves: Vec<FileId>,
    /// Likewise, for tables that are not open.
    pub edits: Vec<TableEdit>,
    /// Files that must not exist yet, with their contents.
    pub new_files: Vec<(PathBuf, Vec<u8>)>,
    /// Folders for those, which are made if they are missing.
    pub new_folders: Vec<PathBuf>,
    /// Results, such as a converted table. Each may replace an earlier one, but never an input.
    pub outputs: Vec<(PathBuf, Vec<u8>)>,
    /// The folders of submissions.
    pub folders: Vec<(PathBuf, Files)>,
    /// Changes to the `lvt.toml` that governs a table, which is made if there is none.
    pub config: Vec<(Opened, ConfigChange)>,
}

impl Writes {
    pub fn extend(&mut self, Self { saves, edits, new_files, new_folders, outputs, folders, config }: Self) {
        self.saves.extend(saves);
        self.edits.extend(edits);
        self.new_files.extend(new_files);
        self.new_folders.extend(new_folders);
        self.outputs.extend(outputs);
        self.folders.extend(folders);
        self.config.extend(config);
    }
    pub fn of_edits(edits: impl IntoIterator<Item = TableEdit>) -> Self {
        Self { edits: edits.into_iter().collect(), ..Self::default() }
    }
}

const IMPORTED: &str = "this file is read through a table that is made from it, and is not changed in place; `lvt convert` writes that table";
const NO_FILE: &str = "there is no such file to change in place";
const CHANGED: &str = "another program has changed the file since it was read";

fn refusal(path: &Path, cause: &str) -> Error {
    Error::at(path.display(), cause).of_kind(ErrorKind::WouldLoseWork)
}

impl TableEdit {
    /// `None` if the text stays the same.
    pub fn of(table: &Opened, edited: Arc<Document>) -> Option<Self> {
        (edited.text() != table.document.text()).then(|| Self { table: table.clone(), edited })
    }

    /// Fails unless the table's file is still the one that was read.
    pub fn refuse_stale(&self) -> Result<()> {
        let Opened { document, path, is_committed, .. } = &self.table;
        if document.is_imported {
            Err(refusal(path, IMPORTED))
        } else if *is_committed || file::is_stdin(path) {
            Err(refusal(path, NO_FILE))
        } else if file::read(path, limits::FILE_BYTES)? != document.to_bytes()? {
            Err(refusal(path, CHANGED))
        } else {
            Ok(())
        }
    }
}

/// Stages the changes to each `lvt.toml`, and gives what takes them back.
fn stage_config(
    changes: &[(Opened, ConfigChange)],
    transaction: &mut Transaction,
    notes: &mut Notes,
) -> Result<Vec<ConfigUndo>> {
    let mut undos: Vec<ConfigUndo> = Vec::new();
    for (table, change) in changes {
        if table.config.is_bundled {
            bail!("an example has no lvt.toml to keep this in; save it to a folder first");
        } else if table.is_committed || file::is_stdin(&table.path) {
            bail!("a table keeps this in the lvt.toml beside it; save the table to a folder first");
        }
        let file = ConfigFile::governing(&table.path);
        let index = match undos.iter().position(|undo| file::is_same(&undo.file.path(), &file.path())) {
            Some(index) => index,
            None => {
                undos.push(ConfigUndo { before: file.content()?, after: file.content()?, file });
                undos.len() - 1
            }
        };
        let ConfigUndo { file, after, .. } = &mut undos[index];
        *after = file.changed(after.clone(), |config, document| change.apply(config, table, document, notes))?;
    }
    undos.retain(|undo| undo.before != undo.after);
    undos.iter().try_for_each(|undo| transaction.stage(&undo.file.path(), &undo.after))?;
    Ok(undos)
}

impl Workspace {
    /// Writes all the files, or none.
    pub fn write_together(&mut self, writes: Writes) -> Result<Notes> {
        self.write_undoably(writes).map(|(notes, _)| notes)
    }

    /// The same, with what takes back the changes to `lvt.toml`.
    pub(super) fn write_undoably(&mut self, writes: Writes) -> Result<(Notes, Vec<ConfigUndo>)> {
        let Writes { saves, edits, new_files, new_folders, outputs, folders, config } = writes;
        let (mut transaction, mut notes, mut saved) = (Transaction::default(), Notes::new(), Vec::new());
        let mut guarded = Vec::from_iter(saves.iter().map(|&id| self[id].path().to_owned()));
        guarded.extend(edits.iter().map(|edit| edit.table.path.clone()));
        guarded.extend(config.iter().map(|(table, _)| ConfigFile::governing(&table.path).path()));
        guarded.extend(new_files.iter().chain(&outputs).map(|(path, _)| path.clone()));
        new_folders.iter().try_for_each(|folder| transaction.make_folder(folder))?;
        for (folder, _) in &folders {
            transaction.make_folder(folder)?;
            guarded.push(folder.join(SUMS));
        }
        let lock = file::lock(guarded.iter().map(PathBuf::as_path))?;
        notes.extend(transaction::remove_leftovers(&lock));
        for &id in &saves {
            self.refuse_to_save(id)?;
            let bytes = self[id].document().to_bytes()?;
            transaction.stage(self[id].path(), &bytes)?;
            saved.push((id, bytes));
        }
        for edit in &edits {
            edit.refuse_stale()?;
            transaction.stage(&edit.table.path, &edit.edited.to_bytes()?)?;
        }
        let changes_rules =
            |change: &ConfigChange| matches!(change, ConfigChange::ZoneRules(_) | ConfigChange::ReplaceByRuleset(_));
        let mut changed =
            Vec::from_iter(saves.iter().map(|&id| self[id].shared()).chain(edits.iter().map(|edit| &edit.table)));
        changed.extend(config.iter().filter(|(_, change)| changes_rules(change)).map(|(table, _)| table));
        for table in changed {
            super::copies::keep(table, &mut transaction)?;
        }
        for (path, bytes) in &new_files {
            // A command that was killed may have got this far.
            if file::read(path, limits::FILE_BYTES).ok().as_ref() != Some(bytes) {
                file::refuse_existing(path)?;
            }
            transaction.stage(path, bytes)?;
        }
        for (path, bytes) in &outputs {
            self.refuse_to_replace(path)?;
            if !self.overrides.is_forced {
                self.refuse_other_than_output(path)?;
            }
            transaction.stage(path, bytes)?;
        }
        for (folder, files) in &folders {
            files.keys().try_for_each(|name| self.refuse_to_replace(&folder.join(name)))?;
            refuse_foreign(folder, files)?;
            // The checksums come last, since they tell a later run which files are lvt's own.
            let (sums, others): (Vec<_>, Vec<_>) = files.iter().partition(|(name, _)| *name == SUMS);
            others
                .into_iter()
                .chain(sums)
                .try_for_each(|(name, bytes)| transaction.stage(&folder.join(name), bytes))?;
        }
        let undos = stage_config(&config, &mut transaction, &mut notes)?;
        drop(config);
        notes.extend(transaction.commit()?);
        drop(lock);

        for (id, bytes) in saved {
            self.with_file(id, |open| open.saved = Saved::new(Some(bytes), open.document().text()));
        }
        notes.extend(self.read_configs_again().iter().map(Error::to_string));
        Ok((notes, undos))
    }

    pub fn save(&mut self, id: FileId) -> Result<Notes> {
        self.write_together(Writes { saves: vec![id], ..Writes::default() })
    }

    pub fn configure(&mut self, table: Opened, change: ConfigChange) -> Result<Notes> {
        self.write_together(Writes { config: vec![(table, change)], ..Writes::default() })
    }

    fn refuse_to_save(&self, id: FileId) -> Result<()> {
        let open = &self[id];
        if open.document().is_imported {
            Err(refusal(open.path(), IMPORTED))
        } else if !open.has_file() {
            Err(refusal(open.path(), NO_FILE))
        } else if open.changed_on_disk().is_some() {
            Err(refusal(open.path(), CHANGED))
        } else {
            Ok(())
        }
    }

    /// Writes the table to `path`, over whatever is there. From then on that is its file.
    pub fn save_as(&mut self, id: FileId, path: &Path) -> Result<Notes> {
        let is_own_file = self.id_of(path) == Some(id);
        if !is_own_file {
            self.refuse_to_replace(path)?;
        }
        let bytes = self[id].document().to_bytes()?;
        let mut notes = file::lock([path]).and_then(|_lock| transaction::write(path, &bytes))?;
        let had_zone_rules = !self[id].table().zone_rules.is_empty();
        self.with_file(id, |open| {
            open.saved = Saved::new(Some(bytes), open.document().text());
            if !is_own_file {
                open.opened.path = path.into();
                (open.identity, open.opened.is_committed) = (file::identity(path), false);
                open.document_mut().rename(&path.display().to_string());
                open.document_mut().forget_import();
            }
        });
        notes.extend(self.read_configs_again().into_iter().map(|error| error.to_string()));
        if self[id].is_new {
            self.with_file(id, |open| (open.as_opened, open.is_new) = (open.opened.detached(), false));
        }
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
        if open.chain(read).any(|input| !file::is_stdin(input) && input.is_file() && file::is_same(input, path)) {
            Err(Error::at(path.display(), "this file is in use as an input, and is not replaced; choose another name")
                .of_kind(ErrorKind::WouldLoseWork))
        } else {
            Ok(())
        }
    }

    /// Fails for a file that people keep, and that no command has as its result.
    fn refuse_other_than_output(&mut self, path: &Path) -> Result<()> {
        if !path.is_file() {
            return Ok(());
        }
        let real = file::identity(path);
        for folder in [Path::new("."), file::folder_of(path), file::folder_of(&real)] {
            // One with a mistake names nothing for sure, and a command that needs it says so.
            let _ = self.config(folder);
        }
        let kind = if [path, &real].iter().any(|path| path.file_name().is_some_and(|name| name == FILE_NAME)) {
            "a project's settings"
        } else if file::is_database(path) {
            "a database"
        } else if self.configs.values().any(|config| config.names_file(path)) {
            "a table or a reference of the project"
        } else {
            return Ok(());
        };
        Err(refusal(
            path,
            &format!("this file holds {kind}, and is not replaced; choose another name, or give --force"),
        ))
    }

    /// Writes one of [`Writes::outputs`].
    pub fn write(&mut self, path: &Path, bytes: Vec<u8>) -> Result<Notes> {
        self.write_together(Writes { outputs: vec![(path.into(), bytes)], ..Writes::default() })
    }
}
