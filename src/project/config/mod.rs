//! `lvt.toml`: a registry's tables, languages, samples, policy, rule levels and submission details.

pub mod details;
pub mod policy;
pub mod toml_file;
pub mod toml_list;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use crate::analysis::check::{Level, Rule};
use crate::engine::deviation::Deviation;
use crate::engine::register::Policy;
use crate::engine::register::sample::Sample;
use crate::error::{Error, Result};
use crate::format::{Columns, ReadAs};
use crate::model::table::rules::Rules;
use crate::model::table::zone_rules::ZoneRule;
use crate::model::text::encoding::{self, Encoding};
use crate::model::text::file;
use crate::model::unicode::language::Tag;
use crate::project::config::details::Details;

pub const FILE_NAME: &str = "lvt.toml";

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    #[serde(deserialize_with = "policy::deserialize")]
    pub policy: Policy,
    #[serde(rename = "rules", deserialize_with = "levels")]
    pub levels: BTreeMap<&'static str, Level>,
    #[serde(rename = "table")]
    pub tables: Vec<TableEntry>,
    #[serde(rename = "sample")]
    pub samples: Vec<Sample>,
    pub submission: Details,
    /// It stands under `[policy]`, but no registration depends on it.
    #[serde(skip)]
    pub variant_tlds: Vec<String>,
    /// Whether the tables share one zone, and so must agree on their variants.
    pub harmonize: bool,
    /// Tables whose variants count for the whole zone, and that no table is audited against.
    pub references: Vec<PathBuf>,
    /// Where the file is, or would be made.
    #[serde(skip)]
    pub folder: PathBuf,
    /// Whether there is such a file.
    #[serde(skip)]
    pub exists: bool,
    /// The examples' own, which is in the binary and names no real files.
    #[serde(skip)]
    pub is_bundled: bool,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TableEntry {
    pub path: PathBuf,
    pub language: Option<String>,
    pub columns: Option<Columns>,
    #[serde(rename = "read-as")]
    pub read_as: Option<ReadAs>,
    #[serde(default, rename = "page-tables")]
    pub page_tables: Vec<usize>,
    /// A table to audit this one against, or a folder of them.
    pub reference: Option<PathBuf>,
    #[serde(default, rename = "deviation")]
    pub deviations: Vec<Deviation>,
    /// Whether the variants that the reference marks as optional count.
    #[serde(rename = "optional-variants")]
    pub optional_variants: Option<bool>,
    /// The files of real words that the workbench tries the table on.
    #[serde(default)]
    pub words: Vec<PathBuf>,
    /// Words that the table is meant to refuse, and that are therefore not tried.
    #[serde(default, rename = "refused-words")]
    pub refused_words: Vec<String>,
    /// In place of those under `[submission]`.
    #[serde(default)]
    pub tlds: Vec<String>,
    #[serde(default, deserialize_with = "named_encoding")]
    pub encoding: Option<&'static Encoding>,
    #[serde(default, rename = "rule", deserialize_with = "zone_rules")]
    pub zone_rules: ZoneRules,
    /// The file's one name, which is costly to find.
    #[serde(skip)]
    identity: PathBuf,
}

impl TableEntry {
    pub fn tag(&self) -> Option<Tag> {
        Tag::guess(self.language.as_ref()?)
    }
}

#[derive(Debug, Clone, Default)]
pub struct ZoneRules {
    pub written: Vec<ZoneRule>,
    pub compiled: Arc<Rules>,
}

impl ZoneRules {
    /// Reads `[[rule]]` entries that stand on their own.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Written {
            #[serde(default, deserialize_with = "zone_rules")]
            rule: ZoneRules,
        }
        toml_file::parse::<Written>(name, text).map(|written| written.rule)
    }
}

fn levels<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeMap<&'static str, Level>, D::Error> {
    let written = BTreeMap::<String, Level>::deserialize(input)?;
    written.into_iter().map(|(name, level)| Ok((Rule::named(&name).map_err(D::Error::custom)?.name, level))).collect()
}

fn named_encoding<'de, D: Deserializer<'de>>(input: D) -> Result<Option<&'static Encoding>, D::Error> {
    encoding::named(&String::deserialize(input)?).map(Some).map_err(D::Error::custom)
}

fn zone_rules<'de, D: Deserializer<'de>>(input: D) -> Result<ZoneRules, D::Error> {
    let (written, mut rules) = (Vec::<ZoneRule>::deserialize(input)?, Rules::default());
    for (number, rule) in (1..).zip(&written) {
        rule.compile(&mut rules).map_err(|cause| D::Error::custom(format!("rule {number} of this table: {cause}")))?;
    }
    Ok(ZoneRules { written, compiled: Arc::new(rules) })
}

impl Config {
    /// The defaults, for a folder that has no `lvt.toml` yet.
    pub fn blank(folder: &Path) -> Self {
        Self { folder: folder.into(), ..Self::default() }
    }

    /// The folder of the nearest `lvt.toml` in `folder` or above it; without one, `folder` itself.
    pub fn home_of(folder: &Path) -> PathBuf {
        let real = file::identity(folder);
        match real.ancestors().find(|ancestor| ancestor.join(FILE_NAME).is_file()) {
            Some(found) if found != real && folder.is_absolute() => found.into(),
            Some(found) if found != real => file::from_here(found),
            _ => folder.strip_prefix(".").unwrap_or(folder).into(),
        }
    }

    /// The `lvt.toml` in `folder`; without one, the defaults.
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE_NAME);
        if !path.is_file() {
            return Ok(Self::blank(folder));
        }
        Self::parse(&path.display().to_string(), &toml_file::read(&path)?, folder)
    }

    /// The text of an `lvt.toml` in `folder`, which messages call `name`.
    pub fn parse(name: &str, text: &str, folder: &Path) -> Result<Self> {
        let mut config: Self = toml_file::parse(name, text)?;
        if !config.harmonize && !config.references.is_empty() {
            return Err(Error::at(name, "`references` are for a whole zone, and need harmonize = true"));
        }
        if text.contains("variant-tlds") {
            config.variant_tlds = toml_file::parse::<policy::WithVariantTlds>(name, text)?.policy.variant_tlds;
        }
        for entry in &mut config.tables {
            entry.identity = file::identity(&folder.join(&entry.path));
        }
        Ok(Self { folder: folder.into(), exists: true, ..config })
    }

    pub fn same_file(&self, one: &Path, other: &Path) -> bool {
        one == other || !self.is_bundled && file::identity(one) == file::identity(other)
    }

    pub fn entry(&self, path: &Path) -> Option<&TableEntry> {
        let name = path.file_name();
        let as_written =
            self.tables.iter().find(|entry| entry.path.file_name() == name && self.folder.join(&entry.path) == path);
        if as_written.is_some() || self.is_bundled || self.tables.is_empty() {
            return as_written;
        }
        let identity = file::identity(path);
        self.tables.iter().find(|entry| entry.identity == identity)
    }

    /// The file or the folder that the table at `path` is audited against.
    pub fn reference_of(&self, path: &Path) -> Option<PathBuf> {
        Some(self.folder.join(self.entry(path)?.reference.as_ref()?))
    }

    pub fn zone_references(&self) -> impl Iterator<Item = PathBuf> {
        self.references.iter().map(|file| self.folder.join(file))
    }

    pub fn words_of(&self, path: &Path) -> Vec<PathBuf> {
        self.entry(path).into_iter().flat_map(|entry| &entry.words).map(|file| self.folder.join(file)).collect()
    }

    pub fn deviations_of(&self, path: &Path) -> &[Deviation] {
        self.entry(path).map_or(&[], |entry| &entry.deviations)
    }

    /// Whether the file is one of the tables or references, or lies in a folder of references.
    pub fn names_file(&self, path: &Path) -> bool {
        let own = self.tables.iter().filter_map(|entry| Some(self.folder.join(entry.reference.as_ref()?)));
        let is_it = |named: PathBuf| {
            file::is_same(&named, path)
                || named.is_dir() && file::is_same(&named, file::folder_of(&file::identity(path)))
        };
        self.table_paths().into_iter().chain(own).chain(self.zone_references()).any(is_it)
    }

    pub fn table_paths(&self) -> Vec<PathBuf> {
        self.tables.iter().map(|entry| self.folder.join(&entry.path)).collect()
    }

    /// The path of the table with this language, if there is one.
    pub fn path_of_language(&self, name: &str) -> Option<PathBuf> {
        let entry =
            self.tables.iter().find(|entry| entry.language.as_ref().is_some_and(|tag| tag.eq_ignore_ascii_case(name)));
        entry.map(|entry| self.folder.join(&entry.path))
    }

    /// The path of a table that the file names by its language or its path.
    pub fn resolve(&self, name: &str) -> PathBuf {
        self.path_of_language(name).unwrap_or_else(|| self.folder.join(name))
    }

    pub fn samples_for(&self, path: &Path) -> impl Iterator<Item = &Sample> {
        let is_governed = self.tables.is_empty() || self.entry(path).is_some();
        let mut is_own = BTreeMap::new();
        self.samples.iter().filter(move |sample| {
            let names_it = sample
                .tables
                .iter()
                .any(|name| *is_own.entry(name).or_insert_with(|| self.same_file(&self.resolve(name), path)));
            names_it || sample.tables.is_empty() && is_governed
        })
    }

    /// What the file should call the table at `path`.
    pub fn name_of(&self, path: &Path) -> String {
        let (real, folder) = (file::identity(path), file::identity(file::folder_of(&self.folder.join(FILE_NAME))));
        file::slashed(real.strip_prefix(folder).unwrap_or(&real))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mistakes_are_named_with_their_place() {
        let error = |text: &str| toml_file::parse::<Config>("lvt.toml", text).unwrap_err().to_string();
        assert!(error("[policy]\nidna = 2008\nactivte = 'all'").starts_with("lvt.toml:3:1: unknown field `activte`"));
        assert!(error("[rules]\none-way-varient = 'error'").contains("did you mean one-way-variant?"));
        assert!(error("[[table]]\npath = 'a'\n[[table.rule]]\nonly-after = 'a'").contains("needs `characters`"));
    }
}
