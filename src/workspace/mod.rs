//! What lies around a table: `lvt.toml`, git revisions, the user's settings, recovery files and the examples.

pub mod config;
pub mod examples;
pub mod git;
pub mod recovery;
pub mod settings;
mod toml_file;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use config::Config;
pub use toml_file::parse as parse_toml;

use crate::check::Options;
use crate::error::Result;
use crate::format::{Document, Format};
use crate::label::Idna;
use crate::register::sample::Sample;
use crate::register::{Activation, Policy};
use crate::report::submission::Details;
use crate::text::encoding::Encoding;
use crate::text::file;

/// What the command line says, which wins over `lvt.toml`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Overrides {
    pub encoding: Option<&'static Encoding>,
    pub idna: Option<Idna>,
    pub activate: Option<Activation>,
    pub transitive: bool,
}

impl Overrides {
    pub fn policy(&self, config: &Config) -> Policy {
        let own = config.policy;
        Policy {
            idna: self.idna.unwrap_or(own.idna),
            activate: self.activate.unwrap_or(own.activate),
            transitive: self.transitive || own.transitive,
        }
    }
}

/// A table with the `lvt.toml` that governs it.
#[derive(Debug, Clone)]
pub struct Opened {
    pub document: Document,
    pub path: PathBuf,
    pub config: Config,
}

impl Opened {
    /// Opens a file, `-` for standard input, or `REV:PATH` in git.
    pub fn open(spec: &Path, overrides: &Overrides) -> Result<Self> {
        let Some((revision, path)) = git::split(spec) else { return Self::open_file(spec, overrides) };
        Self::of_bytes(spec, path, git::read(revision, path)?, Config::find(file::folder_of(path))?, overrides)
    }

    pub fn open_file(path: &Path, overrides: &Overrides) -> Result<Self> {
        Self::of_bytes(
            path,
            path,
            file::read(path, crate::limits::FILE_BYTES)?,
            Config::find(file::folder_of(path))?,
            overrides,
        )
    }

    /// Reads a version of the file at `path`, which messages call `name`.
    pub fn of_bytes(name: &Path, path: &Path, bytes: Vec<u8>, config: Config, overrides: &Overrides) -> Result<Self> {
        let encoding = overrides.encoding.or(config.entry(path).and_then(|entry| entry.encoding));
        Ok(Self::governed(Document::from_bytes(&name.display().to_string(), bytes, encoding)?, path, config))
    }

    pub fn governed(mut document: Document, path: &Path, config: Config) -> Self {
        document.set_zone_rules(config.entry(path).map(|entry| entry.zone_rules.clone()).unwrap_or_default());
        Self { document, path: path.into(), config }
    }

    /// A zone's rules hold for every version of its table, whatever the file is called. A ruleset has its own.
    pub fn share_zone_rules(&mut self, other: &Self) {
        if self.config.entry(&self.path).is_none() && self.document.format() != Format::Lgr {
            self.document.set_zone_rules(other.document.table().zone_rules.clone());
        }
    }

    /// The guesses about encodings that the user should know of.
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        let own =
            self.document.storage.doubt(self.document.name()).map(|doubt| doubt + "; --encoding overrides the guess");
        own.into_iter().chain(self.config.doubt.clone())
    }

    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.config.samples_for(&self.path)
    }

    /// What `lvt.toml` and then the header say for a submission.
    pub fn submission_details(&self) -> Details {
        let tag = self.config.entry(&self.path).and_then(|entry| entry.language.clone()).unwrap_or_default();
        Details { tag, ..self.config.submission.clone() }.or(&Details::of_header(&self.document.table().meta))
    }

    /// The options for checking this table. Opens the other tables that its samples are registered in.
    pub fn check_options(&self, overrides: &Overrides) -> Result<Options> {
        let mut known = std::collections::BTreeMap::new();
        let mut samples = Vec::new();
        for sample in self.samples().filter(|sample| sample.expects_something()) {
            let mut companions = Vec::new();
            for path in sample
                .tables
                .iter()
                .map(|name| self.config.resolve(name))
                .filter(|path| !self.config.same_file(path, &self.path))
            {
                if !known.contains_key(&path) {
                    let opened =
                        if self.config.is_bundled { examples::open(&path)? } else { Self::open(&path, overrides)? };
                    known.insert(path.clone(), Arc::new(opened.document.table().clone()));
                }
                companions.push(known[&path].clone());
            }
            samples.push((sample.clone(), companions));
        }
        Ok(Options {
            policy: overrides.policy(&self.config),
            levels: self.config.levels.clone(),
            samples,
            ..Options::default()
        })
    }
}
