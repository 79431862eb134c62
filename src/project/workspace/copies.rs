//! Outside git, lvt keeps each version's file and rules before it first changes them in place.
//!
//! A copy is a small project of its own, in `.lvt/versions/TABLE/VERSION/`.

use std::path::{Path, PathBuf};

use super::Opened;
use crate::error::Result;
use crate::format::Document;
use crate::limits;
use crate::model::table::is_numeric_version;
use crate::model::text::file;
use crate::model::text::transaction::Transaction;
use crate::project::config::FILE_NAME;

/// The table's path from its project's folder, or its name alone if it lies outside.
fn name_in_copy(table: &Opened) -> PathBuf {
    let name = PathBuf::from(table.config.name_of(&table.path));
    if name.is_absolute() { table.path.file_name().unwrap_or_default().into() } else { name }
}

/// A ruleset that takes a text table's place shares this folder with it.
fn versions_folder(table: &Opened) -> PathBuf {
    let key = file::slashed(&name_in_copy(table).with_extension("")).replace('/', "_");
    table.config.folder.join(".lvt").join("versions").join(key)
}

/// Stages a copy of what is on disk, unless git keeps the table or that version has one.
pub(super) fn keep(table: &Opened, transaction: &mut Transaction) -> Result<()> {
    let is_in_git = file::identity(&table.path).ancestors().any(|folder| folder.join(".git").exists());
    if is_in_git || table.config.is_bundled || table.is_committed || !table.path.is_file() {
        return Ok(());
    }
    let bytes = file::read(&table.path, limits::FILE_BYTES)?;
    // An open table may have been bumped since it was saved.
    let is_as_read = table.document.to_bytes().is_ok_and(|own| own == bytes);
    let encoding = table.entry().and_then(|entry| entry.encoding);
    let on_disk = (!is_as_read).then(|| Document::from_bytes(table.name(), bytes.clone(), encoding).ok());
    let document = on_disk.as_ref().map_or(Some(&*table.document), Option::as_ref);
    let number = document.and_then(|document| document.table().meta.version());
    let Some(number) = number.filter(|number| is_numeric_version(number) && number.len() < 60) else { return Ok(()) };
    let folder = versions_folder(table).join(number);
    if folder.exists() {
        return Ok(());
    }
    let (copy, config) = (folder.join(name_in_copy(table)), table.config.folder.join(FILE_NAME));
    transaction.make_folder(file::folder_of(&copy))?;
    transaction.stage(&copy, &bytes)?;
    let rules = if config.is_file() { file::read(&config, limits::FILE_BYTES)? } else { Vec::new() };
    transaction.stage(&folder.join(FILE_NAME), &rules)
}

/// The files that were kept of the table, in no order.
pub(super) fn of(table: &Opened) -> Vec<PathBuf> {
    let name = name_in_copy(table);
    let in_version = |folder: &Path| {
        let files = super::reference::files_in(file::folder_of(&folder.join(&name))).ok()?;
        files.into_iter().find(|path| path.file_stem() == name.file_stem() && !path.ends_with(FILE_NAME))
    };
    let versions = std::fs::read_dir(versions_folder(table)).into_iter().flatten().flatten();
    versions.filter_map(|entry| in_version(&entry.path())).collect()
}
