//! A tab and its file: what is saved, what changed on disk, and the draft that is kept in case of a crash.

use std::cell::OnceCell;
use std::path::Path;

use super::tab::Tab;
use crate::error::Result;
use crate::format::Document;
use crate::text::file;
use crate::workspace::config::Config;
use crate::workspace::recovery::{Draft, Keeper};

pub struct Stored {
    /// What the file held when it was last read or written. An example, a spreadsheet or a new table has no file.
    bytes: Option<Vec<u8>>,
    digest: OnceCell<Option<String>>,
    /// The text that nobody would miss.
    text: String,
    /// The revision that the recovery file is up to date with.
    kept: Option<u64>,
}

impl Stored {
    pub fn new(bytes: Option<Vec<u8>>, text: &str) -> Self {
        Self { bytes, digest: OnceCell::new(), text: text.into(), kept: None }
    }

    pub fn has_file(&self) -> bool {
        self.bytes.is_some()
    }

    pub fn digest(&self) -> Option<String> {
        self.digest.get_or_init(|| self.bytes.as_deref().map(file::digest)).clone()
    }
}

impl Tab {
    pub fn is_dirty(&self) -> bool {
        self.stored.text != self.document().text()
    }

    /// What the file holds now, if another program has changed it.
    pub fn changed_on_disk(&self) -> Option<Vec<u8>> {
        let known = self.stored.bytes.as_ref()?;
        file::read(&self.opened.path, crate::limits::FILE_BYTES).ok().filter(|bytes| bytes != known)
    }

    /// Takes the file's new content as one more edit, which can be undone.
    pub fn reload(&mut self, bytes: Vec<u8>, read: &Document) {
        self.opened.document.storage = read.storage.clone();
        self.replace_text(read.text());
        self.stored = Stored::new(Some(bytes), read.text());
    }

    pub fn save_to(&mut self, path: &Path) -> Result<()> {
        let bytes = self.document().to_bytes()?;
        file::write_atomically(path, &bytes)?;
        if !self.stored.has_file() || path != self.opened.path {
            let folder = file::folder_of(path);
            self.opened.config = Config::find(folder).unwrap_or_else(|_| Config::blank(folder));
            self.opened.path = path.into();
            self.opened.document.rename(&path.display().to_string());
            self.opened.document.is_imported = false;
        }
        self.stored = Stored::new(Some(bytes), self.document().text());
        Ok(())
    }

    /// Brings the recovery file up to date.
    pub fn keep_draft(&mut self, keeper: &Keeper) {
        if self.stored.kept.replace(self.revision) != Some(self.revision) {
            let path = self.stored.has_file().then_some(self.opened.path.as_path());
            let draft = || Draft::new(self.file_name(), path, self.stored.digest(), self.document().text());
            keeper.keep(self.id, self.is_dirty().then(draft));
        }
    }
}
