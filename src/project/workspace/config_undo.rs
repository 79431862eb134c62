//! Taking back a change to `lvt.toml`, which others may have edited since.

use std::path::PathBuf;

use super::config::{Config, FILE_NAME};
use super::locked_config::LockedConfig;
use super::toml_file;
use crate::error::{Error, ErrorKind, Result};
use crate::model::text::diff;
use crate::model::text::transaction::Transaction;

pub struct ConfigUndo {
    /// The table that the file governs.
    pub table: PathBuf,
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

impl ConfigUndo {
    /// Returns what makes the change again.
    pub fn take_back(self) -> Result<Self> {
        let locked = LockedConfig::governing(&self.table)?;
        let current = locked.content()?;
        let is_usable = |bytes: &Vec<u8>| {
            current == self.after
                || str::from_utf8(bytes).is_ok_and(|text| toml_file::parse::<Config>(FILE_NAME, text).is_ok())
        };
        let restored = diff::merged(&self.after, &self.before, &current).filter(is_usable).ok_or_else(|| {
            Error::new("somebody has changed the same lines of lvt.toml since, so the file is left as it is")
                .of_kind(ErrorKind::WouldLoseWork)
        })?;
        let mut transaction = Transaction::default();
        locked.stage(&restored, &mut transaction)?;
        transaction.commit()?;
        Ok(Self { table: self.table, before: current, after: restored })
    }
}
