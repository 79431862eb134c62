//! Earlier versions of a table, from git.

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::error::{Error, ErrorKind, Result, bail};
use crate::limits;
use crate::model::text::file;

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

fn git(folder: &Path, arguments: &[&OsStr], input: &str) -> Result<Vec<u8>> {
    let failed = |error| Error::io(Path::new("git"), "run", &error);
    let mut command = Command::new("git");
    command.arg("--literal-pathspecs").arg("-C").arg(folder).args(arguments);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(failed)?;
    if let Some(mut stdin) = child.stdin.take() {
        // If git has ended already, its own complaint says more.
        let _ = stdin.write_all(input.as_bytes());
    }
    let mut bytes = Vec::new();
    if let Some(output) = child.stdout.take() {
        output.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    }
    let ended = child.wait_with_output().map_err(failed)?;
    if bytes.len() > limits::FILE_BYTES {
        return Err(Error::past_limit(format!(
            "the file is larger than the limit of {} MiB",
            limits::FILE_BYTES >> 20
        )));
    }
    let complaint = String::from_utf8_lossy(&ended.stderr);
    let complaint = complaint.lines().next().unwrap_or_default().trim_start_matches("fatal: ");
    if ended.status.success() {
        Ok(bytes)
    } else {
        Err(Error::new(format!("no such file, and git says: {complaint}")).of_kind(ErrorKind::NotFound))
    }
}

/// A file as it was in some commit.
pub struct CommittedFile {
    pub bytes: Vec<u8>,
    /// Where the file is, or was, in the working tree.
    pub path: PathBuf,
    /// Which file was read, where its name leaves a doubt.
    pub remark: Option<String>,
}

fn ask(folder: &Path, arguments: &[&str], input: &str) -> Result<Vec<u8>> {
    git(folder, &Vec::from_iter(arguments.iter().map(OsStr::new)), input)
}

/// The content of `object`, and if it is a symbolic link, the path through which that was reached.
fn content(folder: &Path, object: &str) -> Result<(Vec<u8>, Option<String>)> {
    let plain = ask(folder, &["cat-file", "blob", "--end-of-options", object], "")?;
    // Git keeps a link as a short file that holds its target.
    if plain.len() > 4096 || plain.contains(&b'\n') || object.contains('\n') {
        return Ok((plain, None));
    }
    let answer = ask(folder, &["cat-file", "--batch", "--follow-symlinks"], &format!("{object}\n"))?;
    let (head, body) = answer.split_at(answer.iter().position(|&byte| byte == b'\n').map_or(answer.len(), |at| at + 1));
    let (target, body) = (String::from_utf8_lossy(&plain).into_owned(), body.strip_suffix(b"\n").unwrap_or(body));
    match String::from_utf8_lossy(head).contains(" blob ") {
        true if body == plain => Ok((plain, None)),
        true => Ok((body.to_vec(), Some(target))),
        false => bail!("it is a symbolic link to {target}, which is no file of that commit"),
    }
}

/// A file as of `revision`. The path counts from the current folder.
///
/// If there is no such file here, in the commit or on disk, it counts from the repository's top, as in git itself.
pub fn read(revision: &str, path: &Path) -> Result<CommittedFile> {
    let spec = format!("{revision}:{}", file::slashed(path));
    let folder = path.ancestors().skip(1).find(|folder| folder.is_dir()).unwrap_or(Path::new(""));
    let within = Path::new(".").join(path.strip_prefix(folder).unwrap_or(path));
    let here = content(&Path::new(".").join(folder), &format!("{revision}:{}", file::slashed(&within)));
    let place = |flag: &str| {
        ask(Path::new("."), &["rev-parse", flag], "").map(|text| String::from_utf8_lossy(&text).trim().to_owned())
    };
    let prefix = place("--show-prefix").unwrap_or_default();
    let from_top = (!prefix.is_empty() && !path.starts_with(".") && !path.starts_with(".."))
        .then(|| content(Path::new("."), &spec).ok())
        .flatten();
    let ((bytes, link), real_path, mut remarks) = match (here, from_top) {
        (Ok(read), None) => (read, path.to_owned(), Vec::new()),
        (Ok(read), Some(_)) => (
            read,
            path.to_owned(),
            vec![format!(
                "{spec} was read as {prefix}{}, and not as the file of that name at the repository's top",
                path.display()
            )],
        ),
        (Err(_), Some(read)) if !path.exists() => {
            let top = PathBuf::from(place("--show-cdup")?).join(path);
            (read, top.clone(), vec![format!("{spec} was read as {}, from the repository's top", top.display())])
        }
        (Err(error), _) => return Err(error.within(spec)),
    };
    remarks.extend(link.map(|target| format!("{spec} is a symbolic link, so {target} was read")));
    Ok(CommittedFile { bytes, path: real_path, remark: Some(remarks.join("; ")).filter(|remark| !remark.is_empty()) })
}

pub fn require_commit(folder: &Path, revision: &str) -> Result<()> {
    let asked =
        ask(folder, &["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{revision}^{{commit}}")], "");
    asked.map(drop).map_err(|_| {
        Error::at(revision, "there is no such folder, and git knows no such commit here").of_kind(ErrorKind::NotFound)
    })
}

/// A file as of a commit that exists. `None` if that commit lacks it.
pub fn read_if_there(revision: &str, path: &Path) -> Result<Option<Vec<u8>>> {
    let object = format!("{revision}:./{}", path.file_name().unwrap_or_default().to_string_lossy());
    match content(file::folder_of(path), &object) {
        Ok((bytes, _)) => Ok(Some(bytes)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error.within(format!("{revision}:{}", path.display()))),
    }
}

/// `path` as GitHub names it: from the top of the job's workspace, or else of the repository. Otherwise as it is.
pub fn path_from_top(path: &Path) -> String {
    let real = file::identity(file::folder_of(path)).join(path.file_name().unwrap_or_default());
    let workspace = std::env::var_os("GITHUB_WORKSPACE").map(|folder| file::identity(Path::new(&folder)));
    let repository = || real.ancestors().find(|folder| folder.join(".git").exists());
    let top = workspace.as_deref().filter(|top| real.starts_with(top)).or_else(repository).filter(|_| path.is_file());
    file::slashed(top.and_then(|top| real.strip_prefix(top).ok()).unwrap_or(path.strip_prefix(".").unwrap_or(path)))
}

/// The commits that changed a file, newest first.
pub fn history(path: &Path) -> Result<Vec<Commit>> {
    let options = ["log", "--no-show-signature", "--max-count=200", "--format=%h %as %s", "--"].map(OsStr::new);
    let log = git(file::folder_of(path), &[&options[..], &[path.file_name().unwrap_or_default()]].concat(), "")?;
    let commit =
        |line: &str| line.split_once(' ').map(|(id, summary)| Commit { id: id.into(), summary: summary.into() });
    Ok(String::from_utf8_lossy(&log).lines().filter_map(commit).collect())
}
