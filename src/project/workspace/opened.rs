//! A table as it was read, with the `lvt.toml` that governs it.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::config::{Config, TableEntry};
use crate::engine::register::sample::Sample;
use crate::engine::register::{Activation, Conflicts, Policy, ZonePolicy};
use crate::error::Result;
use crate::format::{Columns, Document, ReadAs, ReadOptions};
use crate::model::label::Idna;
use crate::model::label::list::{ListKind, ListOptions};
use crate::model::text::encoding::Encoding;
use crate::model::unicode::age::UnicodeVersion;
use crate::model::unicode::language::Tag;
use crate::report::details::Details;

/// What the command line says, which wins over `lvt.toml`.
#[derive(Debug, Clone, Default)]
pub struct Overrides {
    pub encoding: Option<&'static Encoding>,
    pub idna: Option<Idna>,
    pub activate: Option<Activation>,
    pub transitive: bool,
    pub unicode: Option<UnicodeVersion>,
    pub conflicts: Option<Conflicts>,
    pub takes_ascii: bool,
    pub max_zone_labels: Option<NonZeroUsize>,
    pub columns: Option<Columns>,
    pub read_as: Option<ReadAs>,
    pub list_kind: Option<ListKind>,
    pub page_tables: Vec<usize>,
}

impl Overrides {
    pub fn for_lists(&self) -> ListOptions<'static> {
        ListOptions { encoding: self.encoding, kind: self.list_kind, origin: None }
    }

    pub fn policy(&self, config: &Config) -> Policy {
        Policy {
            idna: self.idna.unwrap_or(config.policy.idna),
            activate: self.activate.unwrap_or(config.policy.activate),
            transitive: self.transitive || config.policy.transitive,
            unicode: self.unicode.or(config.policy.unicode),
            zone: ZonePolicy {
                conflicts: self.conflicts.unwrap_or(config.policy.zone.conflicts),
                takes_ascii: self.takes_ascii || config.policy.zone.takes_ascii,
                max_zone_labels: self.max_zone_labels.or(config.policy.zone.max_zone_labels),
            },
        }
    }
}

#[derive(Debug, Clone)]
pub struct Opened {
    pub document: Document,
    pub path: PathBuf,
    pub config: Arc<Config>,
    /// Which file was read, where its name leaves a doubt.
    pub remark: Option<String>,
    /// How the command line wants a second column read.
    chosen_columns: Option<Columns>,
}

impl Opened {
    /// Reads a version of the file at `path`, which messages call `name`.
    pub fn of_bytes(
        name: &Path,
        path: &Path,
        bytes: Vec<u8>,
        config: Arc<Config>,
        overrides: &Overrides,
    ) -> Result<Self> {
        let entry = config.entry(path);
        let options = ReadOptions {
            encoding: overrides.encoding.or(entry.and_then(|entry| entry.encoding)),
            read_as: overrides.read_as.or(entry.and_then(|entry| entry.read_as)),
            page_tables: match entry {
                Some(entry) if overrides.page_tables.is_empty() => &entry.page_tables,
                _ => &overrides.page_tables,
            },
        };
        let document = Document::read(&name.display().to_string(), bytes, options)?;
        let mut opened = Self {
            document,
            path: path.into(),
            config: config.clone(),
            remark: None,
            chosen_columns: overrides.columns,
        };
        opened.govern(config);
        Ok(opened)
    }

    pub fn with_remark(self, remark: Option<String>) -> Self {
        Self { remark, ..self }
    }

    pub fn governed(document: Document, path: &Path, config: Arc<Config>) -> Self {
        let mut opened =
            Self { document, path: path.into(), config: config.clone(), remark: None, chosen_columns: None };
        opened.govern(config);
        opened
    }

    pub(super) fn govern(&mut self, config: Arc<Config>) {
        self.document.set_zone_rules(
            config.entry(&self.path).map(|entry| entry.zone_rules.compiled.clone()).unwrap_or_default(),
        );
        self.document.set_columns(self.chosen_columns.or(config.entry(&self.path).and_then(|entry| entry.columns)));
        self.config = config;
    }

    /// A zone's rules hold for every version of its table, whatever the file is called. A ruleset has its own.
    pub fn share_zone_rules(&mut self, other: &Self) {
        if self.config.entry(&self.path).is_none() && !self.document.table().holds_rules() {
            self.document.set_zone_rules(other.document.table().zone_rules.clone());
        }
    }

    /// The guesses that were made in reading, which the user should know of.
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        let of_encoding =
            self.document.storage.doubt(self.document.name()).map(|doubt| doubt + "; --encoding overrides the guess");
        self.remark.clone().into_iter().chain(of_encoding).chain(self.config.doubt.clone())
    }

    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.config.samples_for(&self.path)
    }

    /// The language or script that `lvt.toml`, or else the header, gives the table.
    pub fn tag(&self) -> Option<Tag> {
        let configured = self.config.entry(&self.path).and_then(TableEntry::tag);
        configured.or_else(|| self.document.table().meta.tags().into_iter().next())
    }

    /// What `lvt.toml` and then the header say for a submission.
    pub fn submission_details(&self) -> Details {
        let entry = self.config.entry(&self.path);
        let (tag, tlds) =
            entry.map(|entry| (entry.language.clone().unwrap_or_default(), entry.tlds.clone())).unwrap_or_default();
        Details { tag, tlds, ..Details::default() }
            .or(&self.config.submission)
            .or(&Details::of_header(&self.document.table().meta))
    }
}
