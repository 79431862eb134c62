//! Files on disk: reading one with a size limit, telling whether two paths name the same, and locking one.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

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

/// The way from the current folder to a real, absolute `path`.
pub fn from_here(path: &Path) -> PathBuf {
    let here = identity(Path::new("."));
    let shared = here
        .ancestors()
        .enumerate()
        .find_map(|(steps_up, ancestor)| Some((steps_up, path.strip_prefix(ancestor).ok()?)));
    let Some((steps_up, rest)) = shared else { return path.into() };
    std::iter::repeat_n("..".as_ref(), steps_up).chain(rest).collect()
}

/// What a report for other people calls a file. It tells nothing of the folders outside the current one.
pub fn name_for_others(path: &Path) -> PathBuf {
    let (revision, path) = match path.to_str().and_then(|text| text.split_once(":/")) {
        Some((revision, rest)) if revision.len() > 1 => (format!("{revision}:"), Path::new("/").join(rest)),
        _ => (String::new(), path.into()),
    };
    let real = if path.is_absolute() { identity(&path) } else { return path };
    let name = real.strip_prefix(identity(Path::new("."))).unwrap_or(Path::new(path.file_name().unwrap_or_default()));
    format!("{revision}{}", name.display()).into()
}

/// `path` with `/` between its parts, as git and GitHub write it on every system.
pub fn slashed(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// Keeps every other lvt from changing some files, for as long as it lasts.
pub struct Lock {
    _held: Vec<fs::File>,
    folders: BTreeSet<PathBuf>,
}

/// Waits for the locks on `paths`. They are on the folders, because saving puts another file in place of each.
pub fn lock<'p>(paths: impl IntoIterator<Item = &'p Path>) -> Result<Lock> {
    // All take them in one order, so that no two wait for each other.
    let files = paths.into_iter().filter(|path| fs::metadata(path).map_or(true, |existing| existing.is_file()));
    let mut folders = BTreeSet::from_iter(files.map(|path| folder_of(&identity(path)).to_owned()));
    // Writing there fails, and says so better.
    folders.retain(|folder| folder.is_dir());
    Ok(Lock { _held: folders.iter().map(|folder| lock_folder(folder)).collect::<Result<_>>()?, folders })
}

impl Lock {
    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.folders.iter().map(PathBuf::as_path)
    }
}

/// Whether the file is an SQLite database.
pub fn is_database(path: &Path) -> bool {
    const SIGNATURE: &[u8; 16] = b"SQLite format 3\0";
    let mut start = [0; 16];
    path.is_file()
        && fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *SIGNATURE
}

/// Makes a new file, which only its owner can read.
pub fn create_private(path: &Path) -> io::Result<fs::File> {
    let mut options = fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.read(true).write(true).create_new(true).open(path)
}

fn lock_folder(folder: &Path) -> Result<fs::File> {
    const PATIENCE: Duration = Duration::from_secs(60);
    let wait_for = |file: fs::File| {
        let started = Instant::now();
        loop {
            match file.try_lock() {
                Ok(()) => return Ok(file),
                Err(fs::TryLockError::Error(error)) => return Err(error),
                Err(_) if started.elapsed() > PATIENCE => return Err(io::ErrorKind::ResourceBusy.into()),
                Err(_) => std::thread::sleep(Duration::from_millis(5)),
            }
        }
    };
    match fs::File::open(folder).and_then(wait_for) {
        // Some systems lock only files.
        Err(error) if error.kind() != io::ErrorKind::ResourceBusy => {
            fs::File::create(folder.join(".lvt.lock")).and_then(wait_for)
        }
        result => result,
    }
    .map_err(|error| Error::io(folder, "lock", &error))
}
