//! Reading with a size limit, and writing all or nothing.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let failed = |error| Error::io(path, "read", &error);
    let too_large = || {
        Error::past_limit(format!("the file is larger than the limit of {} MiB", limit >> 20)).within(path.display())
    };
    let mut bytes = Vec::new();
    let reader: Box<dyn Read> = if is_stdin(path) {
        Box::new(io::stdin())
    } else {
        let file = fs::File::open(path).map_err(failed)?;
        let size = file.metadata().map_err(failed)?.len();
        bytes.reserve(usize::try_from(size).ok().filter(|&size| size <= limit).ok_or_else(too_large)? + 1);
        Box::new(file)
    };
    reader.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() > limit { Err(too_large()) } else { Ok(bytes) }
}

/// SHA-256 in lower-case hex.
pub fn digest(bytes: &[u8]) -> String {
    <sha2::Sha256 as sha2::Digest>::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// One name for a file, however it was reached; it need not exist yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder =
        |_| fs::canonicalize(folder_of(path)).map(|real| real.join(path.file_name().unwrap_or_default()));
    fs::canonicalize(path).or_else(in_real_folder).unwrap_or_else(|_| path.into())
}

/// Whether two paths lead to one file, by any links.
pub fn is_same(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    if let (Ok(one), Ok(other)) = (fs::metadata(one), fs::metadata(other)) {
        use std::os::unix::fs::MetadataExt;
        return (one.dev(), one.ino()) == (other.dev(), other.ino());
    }
    identity(one) == identity(other)
}

/// How many other names the file has through hard links.
pub fn other_names(path: &Path) -> u64 {
    #[cfg(unix)]
    if let Some(existing) = fs::metadata(path).ok().filter(fs::Metadata::is_file) {
        return std::os::unix::fs::MetadataExt::nlink(&existing).saturating_sub(1);
    }
    0
}

/// Guards a file with content against a command that would make it anew.
pub fn refuse_existing(path: &Path) -> Result<()> {
    match fs::metadata(path) {
        Ok(existing) if existing.len() > 0 => {
            Err(Error::at(path.display(), "the file already exists; choose another name")
                .of_kind(ErrorKind::WouldLoseWork))
        }
        _ => Ok(()),
    }
}

/// Replaces the file in one step, keeping its permissions and any symbolic link to it.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|error| Error::io(path, "write", &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut target = path.to_path_buf();
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file() && !existing.is_dir()) {
        // A device or pipe, such as /dev/stdout, must be written to and not replaced.
        return fs::write(path, bytes);
    }
    for _ in 0..40 {
        let Ok(link) = fs::read_link(&target) else { break };
        target = folder_of(&target).join(link);
    }
    let existing = fs::metadata(&target).ok();
    // Renaming over a read-only file would succeed, against its owner's wish.
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let create = |path: &Path| fs::File::create_new(path);
    let mut temporary = tempfile::Builder::new().prefix(".lvt-").make_in(folder_of(&target), create)?;
    if let Some(existing) = existing {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only a privileged user may give a file away; others keep at least the group.
            let _ = fchown(temporary.as_file(), Some(existing.uid()), Some(existing.gid()))
                .or_else(|_| fchown(temporary.as_file(), None, Some(existing.gid())));
        }
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(&target).map(drop).map_err(|failure| failure.error)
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
        assert!(write_atomically(&path, b"new").unwrap_err().to_string().ends_with("the file is read-only"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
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
        write_atomically(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"new");
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
