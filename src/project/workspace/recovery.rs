//! Unsaved edits, kept on disk until they are saved or given up.
//!
//! A running workbench holds a lock beside each of its recovery files. A file whose lock is free was left behind.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::model::text::{file, transaction};

const FORMAT: u32 = 1;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Draft {
    format: u32,
    pub name: String,
    /// The table's file, if it has one yet.
    pub path: Option<PathBuf>,
    /// SHA-256 of that file when the edits began.
    pub based_on: Option<String>,
    pub written: String,
    pub text: String,
}

impl Draft {
    pub fn new(name: &str, path: Option<&Path>, based_on: Option<String>, text: &str) -> Self {
        let written = jiff::ZonedDateTime::now().strftime("%Y-%m-%d %H:%M").to_string();
        let path = path.map(|path| PathBuf::from(file::identity(path).to_string_lossy().as_ref()));
        Self { format: FORMAT, name: name.into(), path, based_on, written, text: text.into() }
    }
}

/// A draft that a workbench left behind.
#[derive(Debug, Clone)]
pub struct Orphan {
    pub file: PathBuf,
    pub draft: Draft,
}

impl Orphan {
    pub fn discard(&self) {
        remove(&self.file);
    }
}

fn remove(draft: &Path) {
    for path in [draft.to_path_buf(), draft.with_extension("lock")] {
        // A file that is already gone is what was wanted, and one that stays is only offered again.
        let _ = fs::remove_file(path);
    }
}

/// The drafts left behind, newest first. One that cannot be read gives an error and stays where it is.
pub fn orphans(folder: &Path) -> Vec<Result<Orphan>> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_abandoned =
        |path: &PathBuf| File::open(path.with_extension("lock")).map_or(true, |lock| lock.try_lock().is_ok());
    let mut files: Vec<PathBuf> = files
        .filter(|path| path.extension().is_some_and(|extension| extension == "json"))
        .filter(is_abandoned)
        .collect();
    files.sort_by(|one, other| other.cmp(one));
    let read = |file: PathBuf| {
        let bytes = file::read(&file, crate::limits::LABEL_FILE_BYTES)?;
        let unreadable = |error| Error::at(file.display(), format!("this recovery file cannot be read: {error}"));
        if serde_json::from_slice::<Versioned>(&bytes).map_err(unreadable)?.format > FORMAT {
            return Err(Error::at(file.display(), "this recovery file is from a newer lvt"));
        }
        Ok(Orphan { draft: serde_json::from_slice(&bytes).map_err(unreadable)?, file })
    };
    files.into_iter().map(read).collect()
}

struct DraftOrder {
    id: u64,
    draft: Option<Draft>,
    /// A recovery file that this one takes the place of.
    replaced: Option<PathBuf>,
}

/// Writes drafts on a thread of its own, so that no key waits for the disk. Dropping it finishes the writing.
pub struct Keeper {
    orders: Option<Sender<DraftOrder>>,
    writer: Option<JoinHandle<()>>,
    pub failures: Receiver<Error>,
}

fn write_all(folder: &Path, inbox: &Receiver<DraftOrder>, complaints: &Sender<Error>) {
    let stem = folder.join(format!("{}-{}", jiff::Timestamp::now().as_millisecond(), std::process::id()));
    let mut locks = BTreeMap::new();
    let mut replaced: BTreeMap<u64, Vec<PathBuf>> = BTreeMap::new();
    while let Ok(first) = inbox.recv() {
        let mut newest = BTreeMap::new();
        for order in [first].into_iter().chain(inbox.try_iter()) {
            replaced.entry(order.id).or_default().extend(order.replaced);
            newest.insert(order.id, order.draft);
        }
        for (id, draft) in newest {
            let (path, lock) = (draft_path(&stem, id), locks.remove(&id));
            match draft.map(|draft| write(folder, &path, &draft, lock)) {
                None => remove(&path),
                Some(Ok(lock)) => _ = locks.insert(id, lock),
                Some(Err(error)) => {
                    let _ = complaints.send(error);
                    continue;
                }
            }
            replaced.remove(&id).iter().flatten().for_each(|path| remove(path));
        }
    }
}

impl Keeper {
    pub fn start(folder: PathBuf) -> Self {
        let (orders, inbox) = mpsc::channel();
        let (complaints, failures) = mpsc::channel();
        let writer = std::thread::spawn(move || write_all(&folder, &inbox, &complaints));
        Self { orders: Some(orders), writer: Some(writer), failures }
    }

    /// Keeps `draft` for the table with this `id`, or with `None` removes what was kept.
    pub fn keep(&self, id: u64, draft: Option<Draft>) {
        self.send(DraftOrder { id, draft, replaced: None });
    }

    /// Keeps `draft`, and once that is done, removes the one that was left behind.
    pub fn replace(&self, orphan: &Orphan, id: u64, draft: Option<Draft>) {
        self.send(DraftOrder { id, draft, replaced: Some(orphan.file.clone()) });
    }

    fn send(&self, order: DraftOrder) {
        if let Some(orders) = &self.orders {
            // The writer ends only when the keeper does.
            let _ = orders.send(order);
        }
    }
}

fn draft_path(stem: &Path, id: u64) -> PathBuf {
    stem.with_extension(format!("{id}.json"))
}

fn write(folder: &Path, path: &Path, draft: &Draft, lock: Option<File>) -> Result<File> {
    let take_lock = || {
        fs::create_dir_all(folder)?;
        let path = path.with_extension("lock");
        let lock = file::create_private(&path).or_else(|_| File::create(&path))?;
        lock.lock().map(|()| lock)
    };
    let lock = lock.map_or_else(take_lock, Ok).map_err(|error| Error::io(folder, "write", &error))?;
    transaction::write_private(path, &serde_json::to_vec(draft).map_err(Error::new)?).map(|_| lock)
}

impl Drop for Keeper {
    fn drop(&mut self) {
        self.orders = None;
        self.writer.take().map(JoinHandle::join);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_was_not_saved_is_left_behind() {
        let folder = tempfile::tempdir().unwrap();
        let keeper = Keeper::start(folder.path().into());
        for id in [1, 2] {
            keeper.keep(id, Some(Draft::new(&format!("table {id}"), None, None, "U+0061\n")));
        }
        keeper.keep(1, None);
        drop(keeper);
        let names: Vec<String> = orphans(folder.path()).into_iter().map(|orphan| orphan.unwrap().draft.name).collect();
        assert_eq!(names, ["table 2"]);
    }

    #[test]
    fn format_1_opens_and_a_newer_one_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let first = r#"{"format":1,"name":"de.txt","path":null,"based_on":null,"written":"2026-12-21 10:00","text":"U+00E4\n"}"#;
        fs::write(folder.path().join("1.json"), first).unwrap();
        fs::write(folder.path().join("2.json"), r#"{"format":2}"#).unwrap();
        let found = orphans(folder.path());
        assert!(found[0].as_ref().unwrap_err().to_string().contains("newer lvt"));
        assert_eq!(found[1].as_ref().unwrap().draft.text, "U+00E4\n");
    }
}
