//! Reading an earlier version of a table, with the rules and the policy of its time.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::opened::{Opened, Overrides};
use super::owner::Workspace;
use super::submitted;
use crate::engine::register::{Activation, Policy};
use crate::engine::version::RulesOrigin;
use crate::error::Result;
use crate::format::Columns;
use crate::limits;
use crate::model::text::file;
use crate::project::config::{Config, FILE_NAME, toml_file};
use crate::project::git::{self, Commit, CommittedFile};

impl Workspace {
    /// The `lvt.toml` that governed `folder` in a commit. Without one, the defaults.
    pub(super) fn config_in(&mut self, commit: &Commit, folder: &Path) -> Result<Arc<Config>> {
        let key = (commit.clone(), folder.to_owned());
        if !self.committed_configs.contains_key(&key) {
            let config = match commit.nearest(folder, FILE_NAME)? {
                Some(CommittedFile { bytes, path, .. }) => {
                    let name = format!("{} of that commit", path.display());
                    let (text, _) = toml_file::decode(&name, bytes)?;
                    let home = file::folder_of(&path);
                    Config::parse(&name, &text, home.strip_prefix(".").unwrap_or(home))?
                }
                None => Config::blank(folder),
            };
            self.committed_configs.insert(key.clone(), Arc::new(config));
        }
        Ok(self.committed_configs[&key].clone())
    }

    /// What is needed to read a file of a commit, away from the workspace.
    pub(super) fn reader_for(
        &mut self,
        commit: &Commit,
        path: &Path,
    ) -> Result<impl Fn(&Path, CommittedFile) -> Result<Opened> + Send + Sync + use<>> {
        let folder = file::folder_of(path);
        let (config, present) = (self.config_in(commit, folder)?, self.config(folder)?);
        let overrides = self.overrides.reading_like(config.entry(path).or(present.entry(path)));
        Ok(move |name: &Path, CommittedFile { bytes, path, remark, .. }| {
            let mut opened = Opened::of_bytes(name, &path, bytes, config.clone(), &overrides)?;
            (opened.is_committed, opened.remark) = (true, remark);
            if present.exists && !config.exists {
                opened.rules_origin = RulesOrigin::CommitWithoutConfig;
            }
            Ok(opened)
        })
    }

    pub(super) fn of_committed(&mut self, name: &Path, committed: CommittedFile) -> Result<Opened> {
        self.reader_for(&committed.commit, &committed.path)?(name, committed)
    }

    /// The first of `paths` that a commit has. Messages call it by `revision`.
    pub fn read_in_commit(&mut self, commit: &Commit, revision: &str, paths: &[PathBuf]) -> Result<Option<Opened>> {
        for path in paths {
            if let Some(committed) = commit.file(path)? {
                return self.of_committed(Path::new(&format!("{revision}:{}", path.display())), committed).map(Some);
            }
        }
        Ok(None)
    }

    /// [`Self::read_earlier`], where `spec` can also be a revision alone. `None` if the table is younger than that.
    pub fn read_earlier_or_revision(&mut self, spec: &Path, present: &Opened) -> Result<Option<Opened>> {
        if spec.exists() || file::is_stdin(spec) || git::split(spec).is_some() {
            return self.read_earlier(spec, present).map(Some);
        }
        let super::baseline::Baseline { mut versions, mut troubles, .. } =
            super::baseline::Baseline::pair(self, spec, &[present])?;
        troubles.pop().map_or(Ok(versions.swap_remove(0)), Err)
    }

    /// A version that takes the place of `path` for a while, as git hands them to a merge. `None` if it is empty.
    pub fn read_in_place_of(&mut self, spec: &Path, path: &Path) -> Result<Option<Opened>> {
        let bytes = match git::split(spec) {
            Some((revision, committed)) => git::read(revision, committed)?.bytes,
            None => file::read(spec, limits::FILE_BYTES)?,
        };
        let config = self.config(file::folder_of(path))?;
        (!bytes.is_empty()).then(|| Opened::of_bytes(spec, path, bytes, config, &self.overrides)).transpose()
    }

    /// Whether neither a commit nor an `lvt.toml` says which rules the file had.
    fn is_unnamed(&mut self, spec: &Path) -> Result<bool> {
        Ok(git::split(spec).is_none() && self.config(file::folder_of(spec))?.entry(spec).is_none())
    }

    /// A file that no `lvt.toml` names, as another version of `other`.
    pub(super) fn read_unnamed(&mut self, path: &Path, other: &Opened) -> Result<Opened> {
        let mut opened = self.read_file(path, &self.overrides.reading_like(other.entry()))?;
        if other.is_committed || !file::is_same(path, &other.path) {
            opened.take_for_version_of(other, &self.overrides);
        }
        self.note_doubts(&opened);
        Ok(opened)
    }

    /// The complete table of a submission's folder, as an earlier version of `present`.
    pub(super) fn read_submitted(&mut self, folder: &Path, present: &Opened) -> Result<Opened> {
        let path = submitted::complete_file(folder, present.table().holds_rules())?;
        self.protect(&path);
        // What the policy does to variants is written into the file.
        let policy = Policy { activate: Activation::Preferred, transitive: false, ..present.stated_policy };
        let config = Arc::new(Config { policy, ..Config::blank(folder) });
        let overrides =
            Overrides { encoding: None, columns: Some(Columns::Variants), read_as: None, ..self.overrides.clone() };
        Opened::of_bytes(&path, &path, file::read(&path, limits::FILE_BYTES)?, config, &overrides)
    }

    /// An earlier version of `present`: a file, `REV:PATH`, or the folder of a submission.
    pub fn read_earlier(&mut self, spec: &Path, present: &Opened) -> Result<Opened> {
        if spec.is_dir() {
            self.read_submitted(spec, present)
        } else if self.is_unnamed(spec)? {
            self.read_unnamed(spec, present)
        } else {
            self.read(spec)
        }
    }

    /// Two versions of a table. The new one can be a proposal, which no `lvt.toml` names.
    pub fn read_both(&mut self, old: &Path, new: &Path) -> Result<[Opened; 2]> {
        if !old.is_dir() && self.is_unnamed(new)? && !self.is_unnamed(old)? {
            let earlier = self.read(old)?;
            // A table that has a project of its own, or that is the committed one, is what it is today.
            let is_proposal = !file::is_same(&earlier.path, new) && earlier.entry().is_some();
            let mut present = if is_proposal { self.read_unnamed(new, &earlier)? } else { self.read(new)? };
            if present.config.exists {
                present.stated_policy = present.config.policy;
                present.policy = self.overrides.policy(present.stated_policy);
            }
            return Ok([earlier, present]);
        }
        let present = self.read(new)?;
        Ok([self.read_earlier(old, &present)?, present])
    }
}
