//! `lvt.toml`: a registry's tables, languages, samples, policy, rule levels and submission details.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, value};

use super::toml_file;
use crate::check::{Level, Rule};
use crate::error::{Error, Result};
use crate::label::Idna;
use crate::register::sample::Sample;
use crate::register::{Activation, Policy};
use crate::report::submission::Details;
use crate::table::rules::Rules;
use crate::table::zone_rules::ZoneRule;
use crate::text::encoding::{self, Encoding};
use crate::text::file;

pub const FILE_NAME: &str = "lvt.toml";

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    #[serde(deserialize_with = "policy")]
    pub policy: Policy,
    #[serde(rename = "rules", deserialize_with = "levels")]
    pub levels: BTreeMap<&'static str, Level>,
    #[serde(rename = "table")]
    pub tables: Vec<TableEntry>,
    #[serde(rename = "sample")]
    pub(super) samples: Vec<Sample>,
    pub submission: Details,
    /// Where the file is, or would be made.
    #[serde(skip)]
    pub folder: PathBuf,
    /// The examples' own, which is in the binary and names no real files.
    #[serde(skip)]
    pub is_bundled: bool,
    /// Set if the file's encoding had to be guessed, which can change its characters and labels.
    #[serde(skip)]
    pub doubt: Option<String>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TableEntry {
    pub path: PathBuf,
    pub language: Option<String>,
    #[serde(default, deserialize_with = "named_encoding")]
    pub encoding: Option<&'static Encoding>,
    #[serde(default, rename = "rule", deserialize_with = "zone_rules")]
    pub zone_rules: Arc<Rules>,
}

fn idna<'de, D: Deserializer<'de>>(input: D) -> Result<Idna, D::Error> {
    let year = toml::Value::deserialize(input)?.to_string();
    Idna::of_year(year.trim_matches('"')).ok_or(D::Error::custom(format!("idna is 2008 or 2003, not {year}")))
}

fn activation<'de, D: Deserializer<'de>>(input: D) -> Result<Activation, D::Error> {
    let name = String::deserialize(input)?;
    Activation::named(&name).ok_or(D::Error::custom(format!("activate is preferred, all or base, not \"{name}\"")))
}

fn policy<'de, D: Deserializer<'de>>(input: D) -> Result<Policy, D::Error> {
    #[derive(Default, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    struct Written {
        #[serde(deserialize_with = "idna")]
        idna: Idna,
        #[serde(deserialize_with = "activation")]
        activate: Activation,
        transitive: bool,
    }
    Written::deserialize(input).map(|Written { idna, activate, transitive }| Policy { idna, activate, transitive })
}

fn levels<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeMap<&'static str, Level>, D::Error> {
    let written = BTreeMap::<String, Level>::deserialize(input)?;
    written.into_iter().map(|(name, level)| Ok((Rule::named(&name).map_err(D::Error::custom)?.name, level))).collect()
}

fn named_encoding<'de, D: Deserializer<'de>>(input: D) -> Result<Option<&'static Encoding>, D::Error> {
    encoding::named(&String::deserialize(input)?).map(Some).map_err(D::Error::custom)
}

fn zone_rules<'de, D: Deserializer<'de>>(input: D) -> Result<Arc<Rules>, D::Error> {
    let mut rules = Rules::default();
    for (number, rule) in (1..).zip(Vec::<ZoneRule>::deserialize(input)?) {
        rule.compile(&mut rules).map_err(|cause| D::Error::custom(format!("rule {number} of this table: {cause}")))?;
    }
    Ok(Arc::new(rules))
}

impl Config {
    /// The defaults, for a folder that has no `lvt.toml` yet.
    pub fn blank(folder: &Path) -> Self {
        Self { folder: folder.into(), ..Self::default() }
    }

    /// The nearest `lvt.toml` in `folder` or above it; without one, the defaults.
    pub fn find(folder: &Path) -> Result<Self> {
        let real = file::identity(folder);
        let Some(found) = real.ancestors().find(|ancestor| ancestor.join(FILE_NAME).is_file()) else {
            return Ok(Self::blank(folder));
        };
        let folder = if found == real { folder.strip_prefix(".").unwrap_or(folder) } else { found };
        let path = folder.join(FILE_NAME);
        let (text, storage) = toml_file::read(&path)?;
        let doubt =
            storage.doubt(&path.display().to_string()).map(|doubt| doubt + "; if that is wrong, save it as UTF-8");
        Ok(Self { folder: folder.into(), doubt, ..toml_file::parse(&path.display().to_string(), &text)? })
    }

    pub fn same_file(&self, one: &Path, other: &Path) -> bool {
        one == other || !self.is_bundled && file::identity(one) == file::identity(other)
    }

    pub fn entry(&self, path: &Path) -> Option<&TableEntry> {
        self.tables.iter().find(|entry| self.same_file(&self.folder.join(&entry.path), path))
    }

    pub fn table_paths(&self) -> Vec<PathBuf> {
        self.tables.iter().map(|entry| self.folder.join(&entry.path)).collect()
    }

    /// The path of the table with this language, if there is one.
    pub fn path_of_language(&self, name: &str) -> Option<PathBuf> {
        let entry =
            self.tables.iter().find(|entry| entry.language.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(name)));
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

    fn name_of(&self, path: &Path) -> String {
        let (real, folder) = (file::identity(path), file::identity(file::folder_of(&self.folder.join(FILE_NAME))));
        real.strip_prefix(folder).unwrap_or(&real).display().to_string()
    }

    fn update(&mut self, change: impl FnOnce(&mut DocumentMut)) -> Result<()> {
        if self.is_bundled {
            return Err(Error::new("an example has no lvt.toml to keep this in; save it to a folder first"));
        }
        let path = self.folder.join(FILE_NAME);
        toml_file::update(&path, change)?;
        *self = Self::find(file::folder_of(&path))?;
        Ok(())
    }

    /// Adds a sample for `table`, or gives the one that is there the counts of zone and reserved labels to keep.
    /// `Some(None)` expects a refusal.
    pub fn keep_sample(&mut self, table: &Path, label: &str, outcome: Option<Option<[i64; 2]>>) -> Result<()> {
        let name = self.name_of(table);
        let known = self.position_of(table, label);
        self.update(|document| {
            let item = document.entry("sample").or_insert(Item::ArrayOfTables(ArrayOfTables::new()));
            let mut samples = std::mem::take(item).into_array_of_tables().unwrap_or_default();
            if known.is_none() {
                samples.push(toml_edit::Table::from_iter([
                    ("label", value(label)),
                    ("tables", value(Array::from_iter([name]))),
                ]));
            }
            if let Some((sample, outcome)) = samples.get_mut(known.unwrap_or(samples.len() - 1)).zip(outcome) {
                sample.retain(|key, _| ["label", "tables"].contains(&key));
                match outcome {
                    Some([zone, reserved]) => sample.extend([("zone", value(zone)), ("reserved", value(reserved))]),
                    None => sample["status"] = value("rejected"),
                }
            }
            *item = Item::ArrayOfTables(samples);
        })
    }

    /// Removes a sample that is for `table` alone.
    pub fn forget_sample(&mut self, table: &Path, label: &str) -> Result<()> {
        let Some(index) = self.position_of(table, label) else { return Ok(()) };
        self.update(|document| {
            if let Some(samples) = document
                .get_mut("sample")
                .and_then(Item::as_array_of_tables_mut)
                .filter(|samples| index < samples.len())
            {
                samples.remove(index);
            }
        })
    }

    fn position_of(&self, table: &Path, label: &str) -> Option<usize> {
        let own = self.samples_for(table).find(|sample| sample.label == label && sample.tables.len() == 1)?;
        self.samples.iter().position(|sample| std::ptr::eq(sample, own))
    }

    /// Keeps the details that are the same for all of a registry's submissions.
    pub fn keep_submission(&mut self, details: &Details) -> Result<()> {
        self.update(|document| {
            let section = document.entry("submission").or_insert(toml_edit::table());
            let texts = [
                ("registry", &details.registry),
                ("contact", &details.contact),
                ("email", &details.email),
                ("url", &details.url),
            ];
            for (key, text) in texts.into_iter().filter(|(_, text)| !text.is_empty()) {
                if section.get(key).and_then(Item::as_str) != Some(text) {
                    section[key] = value(text);
                }
            }
            section["tlds"] = value(Array::from_iter(&details.tlds));
        })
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

    #[test]
    fn samples_are_kept_and_forgotten_from_a_folder_below() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(FILE_NAME), "# ours\n[policy]\nidna = \"2003\"\n").unwrap();
        let below = folder.path().join("tables");
        std::fs::create_dir(&below).unwrap();
        let (table, mut config) = (below.join("de.txt"), Config::find(&below).unwrap());
        assert_eq!(config.policy.idna, Idna::V2003);
        config.keep_sample(&table, "a\"b", None).unwrap();
        config.keep_sample(&table, "a\"b", Some(Some([1, 0]))).unwrap();
        let kept: Vec<_> =
            config.samples_for(&table).map(|sample| (sample.label.as_str(), sample.expects_something())).collect();
        assert_eq!(kept, [("a\"b", true)]);
        assert_eq!(config.samples_for(&below.join("other.txt")).count(), 0);
        config.forget_sample(&table, "a\"b").unwrap();
        assert_eq!(
            std::fs::read_to_string(folder.path().join(FILE_NAME)).unwrap(),
            "# ours\n[policy]\nidna = \"2003\"\n"
        );
    }
}
