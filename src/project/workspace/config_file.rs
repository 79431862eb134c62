//! Changing an `lvt.toml` from what the file holds at that moment, and taking a change back.

use std::path::{Path, PathBuf};

use toml_edit::DocumentMut;

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::model::text::{diff, file, transaction};
use crate::project::config::{Config, FILE_NAME, toml_file};

/// The `lvt.toml` that governs a table, which need not exist yet. Whoever changes it holds its lock.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ConfigFile {
    folder: PathBuf,
}

/// The file before and after a change, which others may have edited since.
pub struct ConfigUndo {
    pub file: ConfigFile,
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

impl ConfigFile {
    pub fn governing(table: &Path) -> Self {
        Self { folder: Config::home_of(file::folder_of(table)) }
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(FILE_NAME)
    }

    pub fn content(&self) -> Result<Vec<u8>> {
        if self.path().exists() { file::read(&self.path(), limits::FILE_BYTES) } else { Ok(Vec::new()) }
    }

    /// `content` after `change`, which is given what it says. See [`toml_file::updated`].
    pub fn changed(
        &self,
        content: Vec<u8>,
        change: impl FnOnce(&Config, &mut DocumentMut) -> Result<String>,
    ) -> Result<Vec<u8>> {
        let path = self.path();
        toml_file::updated(&path, content, |document| {
            change(&Config::parse(&path.display().to_string(), &document.to_string(), &self.folder)?, document)
        })
    }
}

impl ConfigUndo {
    /// Returns what makes the change again.
    pub fn take_back(self) -> Result<Self> {
        let path = self.file.path();
        let _lock = file::lock([path.as_path()])?;
        let current = self.file.content()?;
        let is_usable = |bytes: &Vec<u8>| {
            current == self.after
                || str::from_utf8(bytes).is_ok_and(|text| toml_file::parse::<Config>(FILE_NAME, text).is_ok())
        };
        let restored = diff::merged(&self.after, &self.before, &current).filter(is_usable).ok_or_else(|| {
            Error::new("somebody has changed the same lines of lvt.toml since, so the file is left as it is")
                .of_kind(ErrorKind::WouldLoseWork)
        })?;
        transaction::write(&path, &restored)?;
        Ok(Self { file: self.file, before: current, after: restored })
    }
}
