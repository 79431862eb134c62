//! Writing the workspace's files. All that one step writes is one transaction.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::config::FILE_NAME;
use super::config_edit::ConfigChange;
use super::config_undo::ConfigUndo;
use super::locked_config::LockedConfig;
use super::open_file::{FileId, OpenFile, Saved};
use super::opened::Opened;
use super::owner::Workspace;
use crate::error::{Error, ErrorKind, Result, bail};
use crate::limits;
use crate::model::text::file;
use crate::model::text::transaction::{self, Notes, Transaction};
use crate::report::folder::{Files, SUMS};

/// What one step writes.
#[derive(Default)]
pub struct Writes<'a> {
    /// Each goes over its own file, unless another program has changed that.
    pub tables: &'a [FileId],
    /// A file that is made anew, with its content.
    pub new_file: Option<(&'a Path, &'a [u8])>,
    /// The folders of submissions.
    pub folders: &'a [(&'a Path, &'a Files)],
    /// A change to the `lvt.toml` that governs a table, which is made if there is none.
    pub config: Option<(&'a Opened, &'a ConfigChange)>,
}

impl Workspace {
    /// Writes all the files, or none.
    pub fn write_together(&mut self, writes: Writes) -> Result<Notes> {
        self.write_undoably(writes).map(|(notes, _)| notes)
    }

    /// The same, with what takes back the change to `lvt.toml` if there is one.
    pub(super) fn write_undoably(&mut self, writes: Writes) -> Result<(Notes, Option<ConfigUndo>)> {
        let Writes { tables, new_file, folders, config } = writes;
        let (mut transaction, mut notes, mut saved) = (Transaction::default(), Notes::new(), Vec::new());
        for &id in tables {
            self.refuse_to_save(id)?;
            let bytes = self[id].document().to_bytes()?;
            transaction.stage(self[id].path(), &bytes)?;
            saved.push((id, bytes));
        }
        if let Some((path, bytes)) = new_file {
            file::refuse_existing(path)?;
            transaction.stage(path, bytes)?;
        }
        for &(folder, files) in folders {
            files.keys().try_for_each(|name| self.refuse_to_replace(&folder.join(name)))?;
            refuse_foreign(folder, files)?;
            transaction.make_folder(folder)?;
            files.iter().try_for_each(|(name, bytes)| transaction.stage(&folder.join(name), bytes))?;
        }
        let (mut lock, mut undo) = (None, None);
        if let Some((table, change)) = config {
            if table.config.is_bundled {
                bail!("an example has no lvt.toml to keep this in; save it to a folder first");
            }
            let locked = lock.insert(LockedConfig::governing(&table.path)?);
            let bytes = locked.changed(|config, document| change.apply(config, table, document, &mut notes))?;
            locked.stage(&bytes, &mut transaction)?;
            let before = locked.content()?;
            undo = (before != bytes).then(|| ConfigUndo { table: table.path.clone(), before, after: bytes });
        }
        notes.extend(transaction.commit()?);
        drop(lock);
        for (id, bytes) in saved {
            self.with_file(id, |open| open.saved = Saved::new(Some(bytes), open.document().text()));
        }
        notes.extend(self.read_configs_again().iter().map(Error::to_string));
        Ok((notes, undo))
    }

    pub fn save(&mut self, id: FileId) -> Result<Notes> {
        self.write_together(Writes { tables: &[id], ..Writes::default() })
    }

    pub fn write_folder(&mut self, folder: &Path, files: &Files) -> Result<Notes> {
        self.write_together(Writes { folders: &[(folder, files)], ..Writes::default() })
    }

    pub fn configure(&mut self, table: &Opened, change: &ConfigChange) -> Result<Notes> {
        self.write_together(Writes { config: Some((table, change)), ..Writes::default() })
    }

    pub fn refuse_to_save(&self, id: FileId) -> Result<()> {
        let open = &self[id];
        let refusal = match (open.has_file(), open.document().is_imported) {
            (_, true) => {
                "this file is read through a table that is made from it, and is not changed in place; `lvt convert` writes that table"
            }
            (false, _) => "there is no such file to change in place",
            _ if open.changed_on_disk().is_some() => "another program has changed the file since it was read",
            _ => return Ok(()),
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
        let mut notes = transaction::write(path, &bytes)?;
        let had_zone_rules = !self[id].table().zone_rules.is_empty();
        self.with_file(id, |open| {
            open.saved = Saved::new(Some(bytes), open.document().text());
            if !is_own_file {
                open.opened.path = path.into();
                open.opened.document.rename(&path.display().to_string());
                open.opened.document.is_imported = false;
            }
            if std::mem::take(&mut open.is_new) {
                open.as_opened = Arc::new(open.document().clone());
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
        let notes = transaction::write(path, bytes)?;
        self.forget_options();
        Ok(notes)
    }
}

/// Fails unless the folder holds only files that are being written again, each as an earlier run left it.
fn refuse_foreign(folder: &Path, files: &Files) -> Result<()> {
    let sums = fs::read_to_string(folder.join(SUMS)).unwrap_or_default();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_untouched = |new: &Vec<u8>| {
            let present = file::read(&entry.path(), limits::LABEL_FILE_BYTES).unwrap_or_default();
            name == SUMS
                || present == *new
                || sums.lines().any(|line| line == format!("{}  {name}", file::digest(&present)))
        };
        let cause = match files.get(&name) {
            Some(new) if is_untouched(new) => continue,
            Some(_) => {
                format!("{name} is not as lvt wrote it, and is not replaced; move it away, or choose another folder")
            }
            None => format!("the folder already holds {name}; choose a new or empty one"),
        };
        return Err(Error::at(folder.display(), cause).of_kind(ErrorKind::WouldLoseWork));
    }
    Ok(())
}
