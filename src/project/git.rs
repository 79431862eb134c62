//! Earlier versions of files, from git. A failure of git is an error, and never means that there is no such version.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::error::{Error, ErrorKind, Result, bail};
use crate::limits;
use crate::model::text::file;

#[derive(Clone, Debug)]
pub struct LogEntry {
    pub id: String,
    /// The date and the subject.
    pub summary: String,
}

/// A commit that changed one of some files.
#[derive(Debug, Clone)]
pub struct Revision {
    pub commit: Commit,
    pub short_id: String,
    /// The nearest earlier commits that changed one of them.
    pub parents: Vec<Commit>,
    pub date: String,
    pub author: String,
    pub subject: String,
}

/// A working tree.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Repository {
    top: PathBuf,
    /// Whether only the environment says where the repository is.
    is_by_environment: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Commit {
    repository: Repository,
    id: String,
}

/// A file as it was in some commit.
pub struct CommittedFile {
    pub commit: Commit,
    pub bytes: Vec<u8>,
    /// Where the file is, or was, in the working tree.
    pub path: PathBuf,
    /// Which file was read, where its name leaves a doubt.
    pub remark: Option<String>,
}

/// Git sets these for its hooks. They would make it take any folder for the top of the working tree.
const LOCATING_VARIABLES: [&str; 5] = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX", "GIT_COMMON_DIR"];
const LINK_MODE: &str = "120000";
const SUBMODULE_MODE: &str = "160000";

/// The two halves of `REV:PATH`. A file that exists under the whole name wins.
pub fn split(spec: &Path) -> Option<(&str, &Path)> {
    if spec.exists() || spec.has_root() {
        return None;
    }
    let (revision, path) = spec.to_str()?.split_once(':')?;
    (!path.is_empty()).then(|| (revision, Path::new(path)))
}

/// The real path of a file whose folders may be gone. A link at its end is not followed.
fn real_path(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let folder = absolute.ancestors().skip(1).find(|folder| folder.is_dir()).unwrap_or(Path::new("/"));
    file::identity(folder).join(absolute.strip_prefix(folder).unwrap_or(&absolute))
}

impl Repository {
    /// The one whose working tree holds `path`, if any does.
    pub fn holding(path: &Path) -> Result<Option<Self>> {
        if let Some(top) = real_path(path).ancestors().skip(1).find(|folder| folder.join(".git").exists()) {
            return Ok(Some(Self { top: top.into(), is_by_environment: false }));
        } else if std::env::var_os("GIT_DIR").is_none() {
            return Ok(None);
        }
        let top = Self { top: ".".into(), is_by_environment: true }.ask(&["rev-parse", "--show-toplevel"], "")?;
        Ok(Some(Self { top: file::identity(Path::new(String::from_utf8_lossy(&top).trim())), is_by_environment: true }))
    }

    /// What git prints. `None` if it says no without a complaint, as `--quiet` makes it.
    fn run(&self, arguments: &[&str], input: &str) -> Result<Option<Vec<u8>>> {
        let failed = |error| Error::io(Path::new("git"), "run", &error).of_kind(ErrorKind::Io);
        let mut command = Command::new("git");
        command.arg("--literal-pathspecs");
        if !self.is_by_environment {
            command.arg("-C").arg(&self.top);
            LOCATING_VARIABLES.iter().for_each(|name| _ = command.env_remove(name));
        }
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().map_err(failed)?;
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
        let fatal = complaint.lines().find_map(|line| line.strip_prefix("fatal: "));
        match fatal.or(complaint.lines().next()) {
            _ if ended.status.success() => Ok(Some(bytes)),
            None if ended.status.code() == Some(1) => Ok(None),
            line => Err(Error::new(format!("git failed: {}", line.unwrap_or("it was stopped"))).of_kind(ErrorKind::Io)),
        }
    }

    fn ask(&self, arguments: &[&str], input: &str) -> Result<Vec<u8>> {
        self.run(arguments, input)?.ok_or_else(|| Error::new("git failed without a message").of_kind(ErrorKind::Io))
    }

    /// `None` if git knows no such commit.
    pub fn commit(&self, revision: &str) -> Result<Option<Commit>> {
        let object = format!("{revision}^{{commit}}");
        let id = self.run(&["rev-parse", "--verify", "--quiet", "--end-of-options", &object], "")?;
        Ok(id.map(|id| Commit { repository: self.clone(), id: String::from_utf8_lossy(&id).trim().into() }))
    }

    /// The commits that changed one of `paths`, each before its parents.
    pub fn revisions(&self, paths: &[PathBuf]) -> Result<Vec<Revision>> {
        let names = Vec::from_iter(paths.iter().filter_map(|path| self.name_of(path)));
        let format = "--format=%H%x1f%h%x1f%P%x1f%as%x1f%aN%x1f%s";
        let mut arguments = vec!["log", "--no-show-signature", "-z", "--parents", "--date-order", format, "HEAD", "--"];
        arguments.extend(names.iter().map(String::as_str));
        let commit = |id: &str| Commit { repository: self.clone(), id: id.into() };
        let revision = |record: &str| {
            let [id, short_id, parents, date, author, subject] =
                Vec::from_iter(record.splitn(6, '\u{1F}')).try_into().ok()?;
            let parents = parents.split_whitespace().map(commit).collect();
            Some(Revision {
                commit: commit(id),
                short_id: short_id.into(),
                parents,
                date: date.into(),
                author: author.into(),
                subject: subject.into(),
            })
        };
        Ok(String::from_utf8_lossy(&self.ask(&arguments, "")?).split('\0').filter_map(revision).collect())
    }

    /// The paths from which the file at `path` was moved, the latest first.
    pub fn former_paths(&self, path: &Path) -> Result<Vec<PathBuf>> {
        let name = self.name_of(path).unwrap_or_default();
        let arguments = [
            "log",
            "--no-show-signature",
            "-z",
            "--follow",
            "--diff-filter=R",
            "--name-status",
            "--format=",
            "HEAD",
            "--",
            &name,
        ];
        let log = self.ask(&arguments, "")?;
        let words = Vec::from_iter(
            log.split(|&byte| byte == 0).map(String::from_utf8_lossy).filter(|word| !word.trim().is_empty()),
        );
        Ok(words.chunks_exact(3).map(|renaming| file::from_here(&self.top.join(&*renaming[1]))).collect())
    }

    /// Whether the clone lacks the older commits.
    pub fn is_shallow(&self) -> Result<bool> {
        Ok(self.ask(&["rev-parse", "--is-shallow-repository"], "")?.starts_with(b"true"))
    }

    pub fn setting(&self, key: &str) -> Result<Option<String>> {
        Ok(self.run(&["config", "--get", key], "")?.map(|value| String::from_utf8_lossy(&value).trim().into()))
    }

    /// In this repository only.
    pub fn set(&self, key: &str, value: &str) -> Result<()> {
        self.ask(&["config", "--local", key, value], "").map(drop)
    }

    /// The file of attributes that holds on every branch, and is never committed.
    pub fn own_attributes(&self) -> Result<PathBuf> {
        Ok(self
            .top
            .join(String::from_utf8_lossy(&self.ask(&["rev-parse", "--git-path", "info/attributes"], "")?).trim()))
    }

    /// What git calls a file of the working tree. `None` for one outside it.
    pub fn name_of(&self, path: &Path) -> Option<String> {
        real_path(path).strip_prefix(&self.top).ok().map(file::slashed)
    }
}

impl Commit {
    /// The commit that `revision` means for the file at `path`. For a file of a submodule, that is the one which the
    /// revision of the current folder's repository records.
    pub fn for_file(revision: &str, path: &Path) -> Result<Self> {
        let missing = |cause: &str| Error::at(revision, cause).of_kind(ErrorKind::NotFound);
        let unknown = || missing("there is no such file or folder, and git knows no such commit here");
        let own = Repository::holding(path)?.ok_or_else(unknown)?;
        let outer = Repository::holding(Path::new("file"))?;
        if let Some(outer) = outer.filter(|outer| *outer != own && own.top.starts_with(&outer.top))
            && let Some(commit) = outer.commit(revision)?
            && let Some((mode, id)) = commit.tree_entry(&own.top)?
            && mode == SUBMODULE_MODE
        {
            let submodule = outer.name_of(&own.top).unwrap_or_default();
            return own
                .commit(&id)?
                .ok_or_else(|| missing(&format!("the submodule {submodule} lacks the commit {id}")));
        }
        own.commit(revision)?.ok_or_else(unknown)
    }

    /// The mode and the id of what the commit has at `path`.
    fn tree_entry(&self, path: &Path) -> Result<Option<(String, String)>> {
        let Some(name) = self.repository.name_of(path) else { return Ok(None) };
        let line = self.repository.ask(&["ls-tree", "--full-tree", "-z", &self.id, "--", &name], "")?;
        let line = String::from_utf8_lossy(&line);
        let words = Vec::from_iter(line.split([' ', '\t']).take(3));
        Ok(if let [mode, _, id] = words[..] { Some((mode.into(), id.into())) } else { None })
    }

    /// The file that is at `path` in the working tree. `None` if the commit lacks it.
    pub fn file(&self, path: &Path) -> Result<Option<CommittedFile>> {
        let Some((mode, id)) = self.tree_entry(path)? else { return Ok(None) };
        let mut bytes = self.repository.ask(&["cat-file", "blob", &id], "")?;
        let mut remark = None;
        if mode == LINK_MODE {
            let target = String::from_utf8_lossy(&bytes).into_owned();
            let object = format!("{}:{}\n", self.id, self.repository.name_of(path).unwrap_or_default());
            let answer = self.repository.ask(&["cat-file", "--batch", "--follow-symlinks"], &object)?;
            let (head, body) = answer.split_at(answer.iter().position(|&byte| byte == b'\n').map_or(0, |at| at + 1));
            if !String::from_utf8_lossy(head).contains(" blob ") {
                bail!("it is a symbolic link to {target}, which is no file of that commit");
            }
            bytes = body.strip_suffix(b"\n").unwrap_or(body).into();
            remark = Some(format!("is a symbolic link, so {target} was read"));
        }
        Ok(Some(CommittedFile { commit: self.clone(), bytes, path: path.into(), remark }))
    }

    /// The nearest file of this name in `folder` or above it, as far as the working tree goes.
    pub fn nearest(&self, folder: &Path, name: &str) -> Result<Option<CommittedFile>> {
        let start = real_path(&folder.join(name));
        for (steps, above) in start.ancestors().skip(1).enumerate() {
            if !above.starts_with(&self.repository.top) {
                break;
            } else if let Some(found) = self.file(&above.join(name))? {
                return Ok(Some(if steps == 0 { CommittedFile { path: folder.join(name), ..found } } else { found }));
            }
        }
        Ok(None)
    }
}

/// A file as of `revision`. The path counts from the current folder.
///
/// If there is no such file here, in the commit or on disk, it counts from the repository's top, as in git itself.
pub fn read(revision: &str, path: &Path) -> Result<CommittedFile> {
    let spec = format!("{revision}:{}", file::slashed(path));
    let read = || {
        let commit = Commit::for_file(revision, path)?;
        let at_top = commit.repository.top.join(path);
        let may_mean_top = !path.starts_with(".") && !path.starts_with("..") && at_top != real_path(path);
        let is_at_top = may_mean_top && commit.tree_entry(&at_top)?.is_some();
        let (found, remark) = match commit.file(path)? {
            Some(found) if is_at_top => {
                let name = commit.repository.name_of(path).unwrap_or_default();
                (
                    Some(found),
                    Some(format!("was read as {name}, and not as the file of that name at the repository's top")),
                )
            }
            None if is_at_top && !path.exists() => {
                let depth = commit.repository.name_of(Path::new("file")).unwrap_or_default().matches('/').count();
                let from_here = Path::new(&"../".repeat(depth)).join(path);
                (
                    commit.file(&from_here)?,
                    Some(format!("was read as {}, from the repository's top", from_here.display())),
                )
            }
            found => (found, None),
        };
        let found = found.ok_or_else(|| Error::new("that commit has no such file").of_kind(ErrorKind::NotFound))?;
        let remarks = Vec::from_iter(remark.iter().chain(&found.remark).map(|remark| format!("{spec} {remark}")));
        Ok(CommittedFile { remark: (!remarks.is_empty()).then(|| remarks.join("; ")), ..found })
    };
    read().map_err(|error: Error| error.within(&spec))
}

/// `path` as GitHub names it: from the top of the job's workspace, or else of the repository. Otherwise as it is.
pub fn path_from_top(path: &Path) -> String {
    let real = real_path(path);
    let workspace = std::env::var_os("GITHUB_WORKSPACE").map(|folder| file::identity(Path::new(&folder)));
    let repository = || real.ancestors().find(|folder| folder.join(".git").exists());
    match workspace.as_deref().filter(|top| real.starts_with(top)).or_else(repository) {
        Some(top) if path.is_file() => file::slashed(real.strip_prefix(top).unwrap_or(path)),
        _ => file::slashed(path.strip_prefix(".").unwrap_or(path)),
    }
}

/// The commits that changed a file, newest first. There are none outside a repository.
pub fn history(path: &Path) -> Result<Vec<LogEntry>> {
    history_of(path, &[path.into()])
}

/// The same for any of `paths`, in the repository of the file at `home`.
pub fn history_of(home: &Path, paths: &[PathBuf]) -> Result<Vec<LogEntry>> {
    let Some(repository) = Repository::holding(home)? else { return Ok(Vec::new()) };
    let names = paths.iter().filter_map(|path| repository.name_of(path));
    let names = Vec::from_iter(names.map(|name| format!("{}/{name}", repository.top.display())));
    let Some(head) = repository.commit("HEAD")?.filter(|_| !names.is_empty()) else { return Ok(Vec::new()) };
    let mut arguments = vec!["log", "--no-show-signature", "--max-count=200", "--format=%h %as %s", &head.id, "--"];
    arguments.extend(names.iter().map(String::as_str));
    let log = repository.ask(&arguments, "")?;
    let entry =
        |line: &str| line.split_once(' ').map(|(id, summary)| LogEntry { id: id.into(), summary: summary.into() });
    Ok(String::from_utf8_lossy(&log).lines().filter_map(entry).collect())
}
