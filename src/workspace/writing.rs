//! Putting bytes on disk, all or nothing.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::report::submission::{Files, SUMS};
use crate::text::file;
use crate::unicode::display::counted;

/// What the user should know of a write that succeeded.
pub type Notes = Vec<String>;

/// A file is replaced in one step, which its other names do not follow.
fn hard_link_note(path: &Path) -> Option<String> {
    let others = file::other_names(path);
    (others > 0).then(|| {
        format!("{} had {} by a hard link; the old content stays there", path.display(), counted(others, "other name"))
    })
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<Notes> {
    let note = hard_link_note(path);
    file::write_atomically(path, bytes)?;
    Ok(Notes::from_iter(note))
}

/// What a file holds, or `None` if there is no such file.
pub fn content(path: &Path) -> Result<Option<Vec<u8>>> {
    path.exists().then(|| file::read(path, limits::FILE_BYTES)).transpose()
}

/// A change to a file, which can be taken back even after more was added at the end.
pub struct Rewrite {
    path: PathBuf,
    /// The starts of the file, up to where they agree again.
    before: Vec<u8>,
    after: Vec<u8>,
}

impl Rewrite {
    pub fn since(path: PathBuf, before: Option<Vec<u8>>) -> Result<Self> {
        let (mut before, mut after) = (before.unwrap_or_default(), content(&path)?.unwrap_or_default());
        let shared = before.iter().rev().zip(after.iter().rev()).take_while(|(one, other)| one == other).count();
        before.truncate(before.len() - shared);
        after.truncate(after.len() - shared);
        Ok(Self { path, before, after })
    }

    /// Returns what makes the change again.
    pub fn take_back(self) -> Result<Self> {
        let present = content(&self.path)?.unwrap_or_default();
        let Some(rest) = present.strip_prefix(self.after.as_slice()) else {
            return Err(Error::at(self.path.display(), "the file has changed since, so this step is left as it is")
                .of_kind(ErrorKind::WouldLoseWork));
        };
        write(&self.path, &[&self.before, rest].concat())?;
        Ok(Self { path: self.path, before: self.after, after: self.before })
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

pub fn write_folder(folder: &Path, files: &Files) -> Result<Notes> {
    let failed = |error| Error::io(folder, "write", &error);
    refuse_foreign(folder, files)?;
    let notes = files.keys().filter_map(|name| hard_link_note(&folder.join(name))).collect();
    fs::create_dir_all(file::folder_of(folder)).map_err(failed)?;
    let staging = tempfile::Builder::new()
        .prefix(".lvt-")
        .tempdir_in(if folder.is_dir() { folder } else { file::folder_of(folder) })
        .map_err(failed)?;
    let staged = staging.path().join("files");
    fs::create_dir(&staged).map_err(failed)?;
    files.iter().try_for_each(|(name, bytes)| file::write_atomically(&staged.join(name), bytes))?;
    if folder.is_dir() {
        files.keys().rev().try_for_each(|name| fs::rename(staged.join(name), folder.join(name))).map_err(failed)?;
    } else {
        fs::rename(staged, folder).map_err(failed)?;
    }
    Ok(notes)
}
