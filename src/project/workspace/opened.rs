//! A table as it was read, with the `lvt.toml` that governs it.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::engine::register::sample::Sample;
use crate::engine::register::{Activation, Conflicts, Policy, ZonePolicy};
use crate::engine::version::{RulesOrigin, Snapshot, Version};
use crate::engine::zone::ReferenceTable;
use crate::error::Result;
use crate::format::{Columns, Document, ReadAs, ReadOptions};
use crate::model::label::Idna;
use crate::model::label::list::{ListKind, ListOptions};
use crate::model::table::Table;
use crate::model::table::rules::Rules;
use crate::model::text::encoding::Encoding;
use crate::model::unicode::age::UnicodeVersion;
use crate::model::unicode::language::Tag;
use crate::project::config::details::Details;
use crate::project::config::{Config, TableEntry};

/// What the command line says, which wins over `lvt.toml`.
#[derive(Debug, Clone, Default)]
pub struct Overrides {
    pub encoding: Option<&'static Encoding>,
    pub idna: Option<Idna>,
    pub activate: Option<Activation>,
    pub transitive: Option<bool>,
    pub unicode: Option<UnicodeVersion>,
    pub conflicts: Option<Conflicts>,
    pub takes_ascii: bool,
    pub max_zone_labels: Option<NonZeroUsize>,
    pub columns: Option<Columns>,
    pub read_as: Option<ReadAs>,
    pub list_kind: Option<ListKind>,
    pub page_tables: Vec<usize>,
    /// The zone's name, under which full names are read.
    pub origin: Option<String>,
    /// Whether a version that no `lvt.toml` names had the rules of the one that it is compared with.
    pub has_same_rules: bool,
}

impl Overrides {
    pub fn for_lists(&self) -> ListOptions<'_> {
        ListOptions { encoding: self.encoding, kind: self.list_kind, origin: self.origin.as_deref() }
    }

    /// The policy that `stated` comes to.
    pub fn policy(&self, stated: Policy) -> Policy {
        Policy {
            idna: self.idna.unwrap_or(stated.idna),
            activate: self.activate.unwrap_or(stated.activate),
            transitive: self.transitive.unwrap_or(stated.transitive),
            unicode: self.unicode.or(stated.unicode),
            zone: ZonePolicy {
                conflicts: self.conflicts.unwrap_or(stated.zone.conflicts),
                takes_ascii: self.takes_ascii || stated.zone.takes_ascii,
                max_zone_labels: self.max_zone_labels.or(stated.zone.max_zone_labels),
            },
        }
    }

    /// With what `entry` says of how its file is read, where the command line says nothing.
    pub(super) fn reading_like(&self, entry: Option<&TableEntry>) -> Self {
        let Some(entry) = entry else { return self.clone() };
        Self {
            encoding: self.encoding.or(entry.encoding),
            columns: self.columns.or(entry.columns),
            read_as: self.read_as.or(entry.read_as),
            page_tables: if self.page_tables.is_empty() { &entry.page_tables } else { &self.page_tables }.clone(),
            ..self.clone()
        }
    }
}

#[derive(Debug, Clone)]
pub struct Opened {
    pub document: Arc<Document>,
    pub path: PathBuf,
    /// For a version from a commit, that of the commit.
    pub config: Arc<Config>,
    /// With what the command line says.
    pub policy: Policy,
    /// The policy of its time, before the command line has its say.
    pub(super) stated_policy: Policy,
    pub(super) rules_origin: RulesOrigin,
    /// Whether it is from a commit, so that the file at `path` is another version.
    pub is_committed: bool,
    /// Which file was read, where its name leaves a doubt.
    pub remark: Option<String>,
    /// How the command line wants a second column read.
    chosen_columns: Option<Columns>,
}

impl Opened {
    /// Reads a version of the file at `path`, which messages call `name`.
    pub(super) fn of_bytes(
        name: &Path,
        path: &Path,
        bytes: Vec<u8>,
        config: Arc<Config>,
        overrides: &Overrides,
    ) -> Result<Self> {
        let Overrides { encoding, read_as, page_tables, .. } = &overrides.reading_like(config.entry(path));
        let options = ReadOptions { encoding: *encoding, read_as: *read_as, page_tables };
        let document = Document::read(&name.display().to_string(), bytes, options)?;
        Ok(Self::governed(document, path, config, overrides))
    }

    pub fn governed(document: Document, path: &Path, config: Arc<Config>, overrides: &Overrides) -> Self {
        let mut opened = Self {
            document: Arc::new(document),
            path: path.into(),
            config: config.clone(),
            policy: config.policy,
            stated_policy: config.policy,
            rules_origin: RulesOrigin::Stated,
            is_committed: false,
            remark: None,
            chosen_columns: overrides.columns,
        };
        opened.govern(config, overrides);
        opened
    }

    pub(super) fn govern(&mut self, config: Arc<Config>, overrides: &Overrides) {
        let (entry, document) = (config.entry(&self.path), Arc::make_mut(&mut self.document));
        document.set_zone_rules(entry.map(|entry| entry.zone_rules.compiled.clone()).unwrap_or_default());
        document.set_columns(self.chosen_columns.or(entry.and_then(|entry| entry.columns)));
        (self.stated_policy, self.policy) = (config.policy, overrides.policy(config.policy));
        self.config = config;
    }

    pub fn table(&self) -> &Table {
        self.document.table()
    }

    pub fn name(&self) -> &str {
        self.document.name()
    }

    pub fn entry(&self) -> Option<&TableEntry> {
        self.config.entry(&self.path)
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { document: self.document.clone(), policy: self.policy, rules_origin: self.rules_origin }
    }

    /// The table with its rules and its policy. It fails if the table's meaning is open.
    pub fn version(&self) -> Result<Version> {
        self.snapshot().into_version()
    }

    /// `reference` as that of this table, with the deviations that `lvt.toml` declares.
    pub fn reference_table(&self, reference: Version) -> ReferenceTable {
        ReferenceTable { version: reference, deviations: self.config.deviations_of(&self.path).to_vec() }
    }

    /// Gives the table these rules, in place of those of any `lvt.toml`.
    pub fn state_rules(&mut self, rules: Arc<Rules>) {
        Arc::make_mut(&mut self.document).set_zone_rules(rules);
        self.rules_origin = RulesOrigin::Stated;
    }

    /// A copy that shares nothing which an edit would have to copy first.
    pub(super) fn detached(&self) -> Self {
        Self { document: Arc::new(Document::clone(&self.document)), ..self.clone() }
    }

    /// Takes this table, which no `lvt.toml` names, for another version of `other`.
    pub fn take_for_version_of(&mut self, other: &Self, overrides: &Overrides) {
        self.stated_policy = other.stated_policy;
        self.policy = overrides.policy(other.stated_policy);
        self.rules_origin = RulesOrigin::Unknown;
        if overrides.has_same_rules
            && let (Ok(own), Ok(other)) = (self.version(), other.version())
            && let Some(shared) = own.with_rules_of(&other)
        {
            (self.document, self.rules_origin) = (shared.document.clone(), RulesOrigin::Stated);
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
