//! Writing files so that all of them change, or none.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::file::{self, folder_of};
use crate::error::{Error, ErrorKind, Result};
use crate::model::unicode::display::counted;
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

/// What the user should know of a write that succeeded.
pub type Notes = Vec<String>;

/// Each transaction shares it from its first temporary file to its last.
static IN_PROGRESS: RwLock<()> = RwLock::new(());
const TEMPORARY_PREFIX: &str = ".lvt-";

/// Waits until no transaction is half done, and starts no other while `end` runs.
pub fn between_transactions(end: impl FnOnce()) {
    let _alone = IN_PROGRESS.write();
    end();
}

/// Removes the temporary files that a killed process has left in the locked folders. No living one has any there.
pub fn remove_leftovers(lock: &file::Lock) -> Notes {
    let is_temporary = |name: &str| {
        name.strip_prefix(TEMPORARY_PREFIX)
            .is_some_and(|rest| rest.len() == 6 && rest.bytes().all(|byte| byte.is_ascii_alphanumeric()))
    };
    let files = lock.folders().filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten();
    let leftovers = files.filter(|file| file.file_name().to_str().is_some_and(is_temporary));
    let count = leftovers.filter(|file| fs::remove_file(file.path()).is_ok()).count();
    let note =
        format!("an earlier command was killed while it wrote here; removed its {}", counted(count, "temporary file"));
    Vec::from_iter((count > 0).then_some(note))
}

/// New content that waits beside its file.
struct Staged {
    /// As the user named it.
    path: PathBuf,
    /// Where its symbolic links lead.
    target: PathBuf,
    content: TempPath,
}

/// Nothing changes before [`Self::commit`], and dropping it leaves nothing behind.
#[derive(Default)]
pub struct Transaction {
    staged: Vec<Staged>,
    /// Devices and pipes, such as /dev/stdout, which are written to and not replaced.
    streams: Vec<(PathBuf, Vec<u8>)>,
    made_folders: Vec<PathBuf>,
    notes: Notes,
    /// Whether new files are for their owner alone.
    is_private: bool,
    in_progress: Option<RwLockReadGuard<'static, ()>>,
}

impl Transaction {
    fn begin(&mut self) {
        self.in_progress.get_or_insert_with(|| IN_PROGRESS.read().unwrap_or_else(PoisonError::into_inner));
    }

    /// Makes `folder`, and those above it that are missing.
    pub fn make_folder(&mut self, folder: &Path) -> Result<()> {
        let missing = folder.ancestors().take_while(|folder| !folder.as_os_str().is_empty() && !folder.is_dir());
        for folder in Vec::from_iter(missing).into_iter().rev() {
            if !folder.is_dir() {
                fs::create_dir(folder).map_err(|error| Error::io(folder, "write", &error))?;
                self.made_folders.push(folder.into());
            }
        }
        Ok(())
    }

    pub fn stage(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file() && !existing.is_dir()) {
            self.streams.push((path.into(), bytes.into()));
            return Ok(());
        }
        self.begin();
        let target = link_target(path);
        let content = refuse_read_only(&target).and_then(|()| write_beside(&target, bytes, self.is_private));
        let content = content.map_err(|error| Error::io(path, "write", &error))?;
        if let others @ 1.. = file::other_names(path) {
            let others = counted(others, "other name");
            self.notes.push(format!("{} had {others} by a hard link; the old content stays there", path.display()));
        }
        self.staged.push(Staged { path: path.into(), target, content });
        Ok(())
    }

    /// Puts every file in place. If one cannot be, those before it get their old content back.
    pub fn commit(mut self) -> Result<Notes> {
        for (path, bytes) in &self.streams {
            fs::write(path, bytes).map_err(|error| Error::io(path, "write", &error))?;
        }
        let staged = std::mem::take(&mut self.staged);
        let mut folders = Vec::from_iter(staged.iter().map(|file| folder_of(&file.target).to_owned()));
        // Nothing can fail after the last file, so it needs no backup.
        let backups: Vec<Option<TempPath>> = staged.iter().rev().skip(1).rev().map(backup_of).collect::<Result<_>>()?;
        let mut placed = Vec::new();
        for Staged { path, target, content } in staged {
            if let Err(failure) = content.persist(&target) {
                return Err(roll_back(placed.into_iter().zip(backups), Error::io(&path, "write", &failure.error)));
            }
            placed.push(target);
        }
        folders.extend(self.made_folders.drain(..).map(|folder| folder_of(&folder).to_owned()));
        folders.dedup();
        for folder in folders {
            // The files are in place. Not every system can sync a folder.
            let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
        }
        Ok(std::mem::take(&mut self.notes))
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        self.staged.clear();
        for folder in self.made_folders.iter().rev() {
            // It fails if something else has been put there, which then stays.
            let _ = fs::remove_dir(folder);
        }
    }
}

/// A transaction of one file.
pub fn write(path: &Path, bytes: &[u8]) -> Result<Notes> {
    let mut transaction = Transaction::default();
    transaction.stage(path, bytes)?;
    transaction.commit()
}

/// The same for a file that only its owner is to read.
pub fn write_private(path: &Path, bytes: &[u8]) -> Result<Notes> {
    let mut transaction = Transaction::default();
    transaction.is_private = true;
    transaction.stage(path, bytes)?;
    transaction.commit()
}

/// Gives the files their backups, or removes those that had none. `cause` is why.
fn roll_back(placed: impl Iterator<Item = (PathBuf, Option<TempPath>)>, cause: Error) -> Error {
    let mut written = Vec::new();
    for (target, backup) in placed {
        let name = target.display().to_string();
        match backup.map(|backup| backup.persist(&target)) {
            Some(Ok(())) => {}
            Some(Err(failure)) => {
                // Under its temporary name, the next command would remove it.
                let kept = failure.path.with_added_extension("old");
                let is_kept = failure.path.persist(&kept).is_ok();
                written.push(if is_kept { format!("{name} (its old content is in {})", kept.display()) } else { name });
            }
            None => written.extend(fs::remove_file(&target).is_err().then_some(name)),
        }
    }
    if written.is_empty() {
        return cause;
    }
    let message = format!("{cause}; the step is half done, since it wrote {}", written.join(", "));
    Error::new(message).of_kind(ErrorKind::Io)
}

fn link_target(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut target = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        let Ok(link) = fs::read_link(&target) else { break };
        target = folder_of(&target).join(link);
    }
    target
}

/// Renaming over a file would succeed where writing to it would not, against its owner's wish.
fn refuse_read_only(target: &Path) -> io::Result<()> {
    match fs::metadata(target) {
        Ok(existing) if existing.permissions().readonly() => {
            Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"))
        }
        Ok(_) => fs::OpenOptions::new().write(true).open(target).map(drop),
        Err(_) => Ok(()),
    }
}

fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(TEMPORARY_PREFIX);
    builder
}

/// A temporary file in the folder of `target`, which the same people may read and write.
fn write_beside(target: &Path, bytes: &[u8], is_private: bool) -> io::Result<TempPath> {
    // Nobody else may open it before it has the permissions of the file that it replaces.
    let create = |path: &Path| {
        if is_private || target.exists() { file::create_private(path) } else { fs::File::create_new(path) }
    };
    let mut temporary = temporary_names().make_in(folder_of(target), create)?;
    if let Ok(existing) = fs::metadata(target) {
        #[cfg(unix)]
        copy_owner_and_attributes(target, &existing, temporary.as_file())?;
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    Ok(temporary.into_temp_path())
}

/// On Linux, the access list is one of the extended attributes.
#[cfg(unix)]
fn copy_owner_and_attributes(original: &Path, metadata: &fs::Metadata, copy: &fs::File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    use xattr::FileExt;

    // Only a privileged user may give a file away; others keep at least the group.
    let _ =
        fchown(copy, Some(metadata.uid()), Some(metadata.gid())).or_else(|_| fchown(copy, None, Some(metadata.gid())));
    // A new file takes the folder's default list, which the original may not have.
    let _ = copy.remove_xattr("system.posix_acl_access");
    for name in xattr::list(original).into_iter().flatten() {
        let copied = xattr::get(original, &name).and_then(|value| copy.set_xattr(&name, &value.unwrap_or_default()));
        // The system sets its security labels itself, and may let nobody else.
        if !name.to_string_lossy().starts_with("security.") {
            copied?;
        }
    }
    Ok(())
}

/// The file's present content under another name. `None` for a new file.
fn backup_of(file: &Staged) -> Result<Option<TempPath>> {
    let Staged { path, target, content } = file;
    if !target.exists() {
        return Ok(None);
    }
    // A link to somebody else's file could not be removed again from a shared folder.
    let link = || temporary_names().make_in(folder_of(target), |name| fs::hard_link(target, name)).ok();
    let backup = match have_one_owner(target, content).then(link).flatten() {
        Some(link) => Ok(link.into_temp_path()),
        None => fs::read(target).and_then(|bytes| write_beside(target, &bytes, true)),
    };
    backup.map(Some).map_err(|error| Error::io(path, "write", &error))
}

#[cfg(unix)]
fn have_one_owner(one: &Path, other: &Path) -> bool {
    let owner = |path| fs::metadata(path).map(|metadata| std::os::unix::fs::MetadataExt::uid(&metadata)).ok();
    owner(one) == owner(other)
}

#[cfg(not(unix))]
fn have_one_owner(_: &Path, _: &Path) -> bool {
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_read_only_file_is_left_as_it_is() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("t.txt");
        fs::write(&path, "old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert!(write(&path, b"new").unwrap_err().to_string().ends_with("the file is read-only"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_file_that_cannot_be_put_in_place_takes_the_others_back() {
        let names = ["old.txt", "made/deep/new.txt", "last.txt"];
        for failing in 0..names.len() {
            let folder = tempfile::tempdir().unwrap();
            let paths = names.map(|name| folder.path().join(name));
            fs::write(&paths[0], "old").unwrap();
            let mut transaction = Transaction::default();
            transaction.make_folder(paths[1].parent().unwrap()).unwrap();
            paths.iter().for_each(|path| transaction.stage(path, b"new").unwrap());
            fs::remove_file(&transaction.staged[failing].content).unwrap();
            assert!(transaction.commit().unwrap_err().to_string().contains(names[failing]));
            assert_eq!(fs::read(&paths[0]).unwrap(), b"old");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        }
    }

    #[test]
    fn a_step_that_cannot_be_taken_back_names_what_it_wrote() {
        let folder = tempfile::tempdir().unwrap();
        let backup = write_beside(&folder.path().join("t.txt"), b"old", false).unwrap();
        let (kept, target) = (backup.with_added_extension("old"), folder.path().join("gone/t.txt"));
        let error = roll_back([(target, Some(backup))].into_iter(), Error::new("no room")).to_string();
        assert!(error.contains("half done") && error.contains("t.txt (its old content is in"), "{error}");
        assert_eq!(fs::read(kept).unwrap(), b"old");
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (real, link) = (folder.path().join("real.txt"), folder.path().join("link.txt"));
        fs::write(&real, "old").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real.txt", &link).unwrap();
        write(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"new");
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
