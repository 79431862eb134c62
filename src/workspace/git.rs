//! Earlier versions of a table, from git.

use std::ffi::OsStr;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::error::{Error, Result};
use crate::limits;
use crate::text::file;

pub struct Commit {
    pub id: String,
    /// The date and the subject.
    pub summary: String,
}

/// The two halves of `REV:PATH`. A file that exists under the whole name wins.
pub fn split(spec: &Path) -> Option<(&str, &Path)> {
    let (revision, path) = spec.to_str().filter(|_| !spec.exists() && !spec.has_root())?.split_once(':')?;
    (!path.is_empty()).then(|| (revision, Path::new(path)))
}

fn git(folder: &Path, arguments: &[&OsStr]) -> Result<Vec<u8>> {
    let failed = |error| Error::io(Path::new("git"), "run", &error);
    let mut command = Command::new("git");
    command.arg("--literal-pathspecs").arg("-C").arg(folder).args(arguments);
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(failed)?;
    let mut bytes = Vec::new();
    if let Some(output) = child.stdout.take() {
        output.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    }
    let ended = child.wait_with_output().map_err(failed)?;
    if bytes.len() > limits::FILE_BYTES {
        return Err(Error::new(format!("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20)));
    }
    let complaint = String::from_utf8_lossy(&ended.stderr);
    let complaint = complaint.lines().next().unwrap_or_default().trim_start_matches("fatal: ");
    if ended.status.success() { Ok(bytes) } else { Err(Error::new(format!("no such file, and git says: {complaint}"))) }
}

/// A file as of `revision`. The path counts from the current folder or, failing that, from the repository's top.
pub fn read(revision: &str, path: &Path) -> Result<Vec<u8>> {
    let show = |folder: &Path, path: &Path| {
        let object = format!("{revision}:{}", path.display());
        git(folder, &["cat-file", "blob", "--end-of-options", &object].map(OsStr::new))
    };
    let beside = Path::new(".").join(path.file_name().unwrap_or_default());
    let result = show(file::folder_of(path), &beside).or_else(|error| show(Path::new("."), path).map_err(|_| error));
    result.map_err(|error| error.within(format!("{revision}:{}", path.display())))
}

/// The commits that changed a file, newest first.
pub fn history(path: &Path) -> Result<Vec<Commit>> {
    let options = ["log", "--no-show-signature", "--max-count=200", "--format=%h %as %s", "--"].map(OsStr::new);
    let log = git(file::folder_of(path), &[&options[..], &[path.file_name().unwrap_or_default()]].concat())?;
    let commit =
        |line: &str| line.split_once(' ').map(|(id, summary)| Commit { id: id.into(), summary: summary.into() });
    Ok(String::from_utf8_lossy(&log).lines().filter_map(commit).collect())
}
