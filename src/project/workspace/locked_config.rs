//! Changing `lvt.toml` under a lock, and from what the file holds then.

use std::path::{Path, PathBuf};

use toml_edit::DocumentMut;

use super::config::{Config, FILE_NAME};
use super::toml_file;
use crate::error::Result;
use crate::limits;
use crate::model::text::file::{self, Lock};
use crate::model::text::transaction::Transaction;

/// An `lvt.toml` that no other lvt changes for as long as this lasts. It need not exist yet.
pub struct LockedConfig {
    folder: PathBuf,
    path: PathBuf,
    _lock: Lock,
}

impl LockedConfig {
    pub fn governing(table: &Path) -> Result<Self> {
        let folder = Config::home_of(file::folder_of(table));
        let path = folder.join(FILE_NAME);
        Ok(Self { _lock: file::lock(&path)?, folder, path })
    }

    pub fn content(&self) -> Result<Vec<u8>> {
        if self.path.exists() { file::read(&self.path, limits::FILE_BYTES) } else { Ok(Vec::new()) }
    }

    /// The file's bytes after `change`, which is given what the file says. See [`toml_file::updated`].
    pub fn changed(&self, change: impl FnOnce(&Config, &mut DocumentMut) -> Result<String>) -> Result<Vec<u8>> {
        toml_file::updated(&self.path, |document| {
            let config = toml_file::parse(&self.path.display().to_string(), &document.to_string())?;
            change(&Config { folder: self.folder.clone(), ..config }, document)
        })
    }

    pub fn stage(&self, bytes: &[u8], transaction: &mut Transaction) -> Result<()> {
        if self.content()? == bytes { Ok(()) } else { transaction.stage(&self.path, bytes) }
    }
}
