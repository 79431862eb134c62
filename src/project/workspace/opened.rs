//! A table as it was read, with the `lvt.toml` that governs it.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[cfg(feature = "reports")]
use crate::analysis::table::words::WordReading;
use crate::analysis::zone::impact::ExportOptions;
use crate::engine::reference::ReferenceTable;
use crate::engine::register::sample::Sample;
use crate::engine::register::{Activation, Conflicts, Policy, ZonePolicy};
use crate::engine::version::{RulesOrigin, Snapshot, Version};
use crate::error::Result;
use crate::format::{Columns, Document, ReadAs, ReadOptions};
use crate::model::label::Idna;
use crate::model::label::list::{ListKind, ListOptions};
use crate::model::table::Table;
use crate::model::table::rules::Rules;
use crate::model::text::encoding::Encoding;
use crate::model::text::file;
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
    /// The headings of an export's names, tables and holders.
    pub name_column: Option<String>,
    pub table_column: Option<String>,
    pub holder_column: Option<String>,
    /// They win over those of `lvt.toml`.
    pub variant_tlds: Vec<String>,
    /// Whether a result may replace a file that is none.
    pub is_forced: bool,
    /// Whether the answer is a report that others will read, so that it must not tell where the files lie.
    pub is_for_others: bool,
}

impl Overrides {
    pub fn for_lists(&self) -> ListOptions<'_> {
        ListOptions {
            encoding: self.encoding,
            kind: self.list_kind,
            origin: self.origin.as_deref(),
            name_column: self.name_column.as_deref(),
        }
    }

    pub fn for_exports(&self) -> ExportOptions<'_> {
        ExportOptions {
            list: self.for_lists(),
            table_column: self.table_column.as_deref(),
            holder_column: self.holder_column.as_deref(),
            variant_tlds: &self.variant_tlds,
        }
    }

    /// What messages and reports call a file.
    pub fn name_of(&self, path: &Path) -> String {
        if self.is_for_others { file::name_for_others(path).display().to_string() } else { path.display().to_string() }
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
        let document = Document::read(&overrides.name_of(name), bytes, options)?;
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

    /// The table under a `config` that may have been read since. `None` if that could read it in another way.
    pub(super) fn under(&self, config: &Arc<Config>, overrides: &Overrides) -> Option<Self> {
        if Arc::ptr_eq(config, &self.config) {
            return Some(self.clone());
        }
        let is_unlisted = self.entry().is_none() && config.entry(&self.path).is_none();
        let (stated_policy, policy) = (config.policy, overrides.policy(config.policy));
        is_unlisted.then(|| Self { config: config.clone(), stated_policy, policy, ..self.clone() })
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
        let takes_optional = self.config.entry(&self.path).and_then(|entry| entry.optional_variants);
        let deviations = self.config.deviations_of(&self.path).to_vec();
        ReferenceTable { deviations, ..ReferenceTable::for_table(reference, self.table(), takes_optional) }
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

    /// What a list of registrations or of tests may call the table, the most exact first.
    pub fn names(&self) -> Vec<String> {
        let path = &self.path;
        let [file_name, stem] =
            [path.file_name(), path.file_stem()].map(|part| part.unwrap_or_default().to_string_lossy().into_owned());
        let tags =
            self.tag().into_iter().chain(self.table().meta.tags()).flat_map(|tag| [tag.designator(), tag.bcp47()]);
        let language = self.entry().and_then(|entry| entry.language.clone()).unwrap_or_default();
        [file::slashed(path), self.config.name_of(path), file_name, language]
            .into_iter()
            .chain(tags)
            .chain([stem])
            .collect()
    }

    /// What those may call the tables of its `lvt.toml` that are not `among` some.
    pub fn names_of_others(&self, among: &[&Self]) -> Vec<String> {
        let here = Vec::from_iter(among.iter().filter_map(|opened| Some(&opened.entry()?.path)));
        let mut names = Vec::new();
        for entry in self.config.tables.iter().filter(|entry| !here.contains(&&entry.path)) {
            let parts = [Some(entry.path.as_os_str()), entry.path.file_name(), entry.path.file_stem()];
            names.extend(parts.into_iter().flatten().map(|part| part.to_string_lossy().into_owned()));
            names.extend(entry.language.clone());
            names.extend(entry.tag().into_iter().flat_map(|tag| [tag.designator(), tag.bcp47()]));
        }
        names
    }

    #[cfg(feature = "reports")]
    pub fn word_reading(&self, overrides: &Overrides) -> WordReading {
        let left_out = self.entry().map_or(&[][..], |entry| &entry.refused_words);
        WordReading::for_table(self.table(), self.policy.idna, overrides.encoding, left_out)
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
