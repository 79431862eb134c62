//! The changes that lvt makes to `lvt.toml`.

use std::path::{Path, PathBuf};

use toml_edit::{Array, DocumentMut, Item, TableLike, Value};

use super::opened::{Opened, Overrides};
use super::zone_rule_edit::ZoneRuleEdit;
use crate::engine::register::sample::Sample;
use crate::engine::register::{Activation, Policy, Sets};
use crate::error::{Error, Result, bail};
use crate::format::Columns;
use crate::model::label::{Idna, LabelSet};
use crate::model::text::encoding::Encoding;
use crate::model::text::transaction::Notes;
use crate::model::unicode::display::{counted, glyph, glyphs, grouped};
use crate::project::config::Config;
use crate::project::config::details::Details;
use crate::project::config::toml_list::{EntryList, WrittenEntry, set};

/// Labels that a sample may list.
const LONGEST_LIST: usize = 1_000;

/// Labels with the outcomes that they must keep: their packages, or with `None` a refusal.
type ExpectedOutcomes = Vec<(String, Option<Sets>)>;

#[derive(Debug, Clone)]
pub enum ConfigChange {
    AddSamples(Vec<String>),
    /// In place of what those samples expected before.
    Expect(ExpectedOutcomes),
    /// Only for the labels of which nothing is expected yet.
    ExpectIfNew(ExpectedOutcomes),
    ForgetSample(String),
    /// The details that are the same for all of a registry's submissions.
    Submission(Details),
    ZoneRules(ZoneRuleEdit),
    Reading(ReadingChoice),
    /// The table's files of words.
    Words(Vec<PathBuf>),
    /// The file that the table is audited against.
    Reference(PathBuf),
    /// Gives the table's place to this ruleset, which holds its rules.
    ReplaceByRuleset(PathBuf),
    /// Makes the table one of the project's, whose tables share a zone.
    Join,
    /// A further table whose variants count for the whole zone.
    ZoneReference(PathBuf),
    /// The whole project's.
    Policy(Policy),
    /// The keys of a deviation from the table's reference.
    Deviation(Vec<(&'static str, String)>),
    /// More words that the table is meant to refuse.
    RefusedWords(Vec<String>),
}

/// What the user says of how a file is read, where the file leaves that open.
#[derive(Debug, Clone)]
pub enum ReadingChoice {
    Encoding(&'static Encoding),
    Columns(Columns),
    PageTables(Vec<usize>),
}

impl ReadingChoice {
    pub(super) fn overrule(&self, overrides: &mut Overrides) {
        match self {
            Self::Encoding(encoding) => overrides.encoding = Some(encoding),
            Self::Columns(columns) => overrides.columns = Some(*columns),
            Self::PageTables(numbers) => overrides.page_tables.clone_from(numbers),
        }
    }

    fn write(&self, entry: &mut dyn TableLike) {
        match self {
            Self::Encoding(encoding) => set(entry, "encoding", encoding.name()),
            Self::Columns(columns) => set(entry, "columns", columns.name()),
            Self::PageTables(numbers) => {
                set(entry, "page-tables", Array::from_iter(numbers.iter().map(|&number| number as i64)))
            }
        }
    }
}

/// Makes a list hold `wanted`. The items that stay keep their places and their comments.
fn set_list(table: &mut dyn TableLike, key: &str, wanted: &[String]) {
    let Some(list) = table.get_mut(key).and_then(Item::as_array_mut) else {
        return set(table, key, Array::from_iter(wanted));
    };
    list.retain(|item| wanted.iter().any(|text| item.as_str() == Some(text)));
    for text in wanted {
        if !list.iter().any(|item| item.as_str() == Some(text)) {
            list.push(text);
        }
    }
}

/// A list of labels stays a list, which says more than a count.
fn expect_labels(sample: &mut dyn TableLike, key: &str, labels: &LabelSet) -> Result<()> {
    if !sample.get(key).is_some_and(Item::is_array) {
        let count =
            i64::try_from(labels.count()).map_err(|_| Error::new("this package is too large to state in lvt.toml"))?;
        set(sample, key, count);
    } else if labels.size() > LONGEST_LIST {
        bail!("lvt.toml lists this sample's {key} labels, and there are now over {}", grouped(LONGEST_LIST));
    } else {
        set_list(sample, key, &Vec::from_iter(labels.iter()));
    }
    Ok(())
}

fn expect(sample: &mut dyn TableLike, package: Option<&Sets>) -> Result<()> {
    let Some(sets) = package else {
        sample.remove("zone");
        sample.remove("reserved");
        set(sample, "status", "rejected");
        return Ok(());
    };
    if sample.contains_key("status") {
        set(sample, "status", "accepted");
    }
    expect_labels(sample, "zone", &sets.zone)?;
    expect_labels(sample, "reserved", &sets.reserved)
}

/// The samples of one table in a file that is being changed.
struct Samples<'a> {
    written: EntryList<'a>,
    /// Those that are for this table alone, by their labels, with their places.
    places: Vec<(String, usize)>,
    table_name: String,
}

impl<'a> Samples<'a> {
    fn of(config: &Config, table: &Path, document: &'a mut DocumentMut) -> Result<Self> {
        let mut places = Vec::new();
        for sample in config.samples_for(table).filter(|sample| sample.tables.len() == 1) {
            let place = config.samples.iter().position(|other| std::ptr::eq(other, sample));
            places.extend(place.map(|place| (sample.label.clone(), place)));
        }
        let written = EntryList::named(document.as_table_mut(), "sample", false)?;
        Ok(Self { written, places, table_name: config.name_of(table) })
    }

    /// The table's sample with this label, which is added if there is none.
    fn get(&mut self, label: &str) -> Result<&mut dyn TableLike> {
        let known = self.places.iter().find(|(known, _)| known == label).map(|(_, place)| *place);
        let place = known.unwrap_or_else(|| {
            let keys = [("label", label.into()), ("tables", Array::from_iter([&self.table_name]).into())];
            let place = self.written.push(WrittenEntry::of(keys));
            self.places.push((label.into(), place));
            place
        });
        self.written.get(place)
    }

    fn expect<'o>(&mut self, outcomes: impl IntoIterator<Item = &'o (String, Option<Sets>)>) -> Result<()> {
        outcomes.into_iter().try_for_each(|(label, package)| expect(self.get(label)?, package.as_ref()))
    }
}

/// Whether the sample states an outcome of a registration under one table.
fn expects_of_one_table(sample: &Sample) -> bool {
    sample.tables.len() <= 1 && (sample.status.is_some() || sample.zone.is_some() || sample.reserved.is_some())
}

fn set_details(details: &Details, has_own_tlds: bool, document: &mut DocumentMut) -> Result<()> {
    let section = document.entry("submission").or_insert(toml_edit::table()).as_table_like_mut();
    let section = section.ok_or_else(|| Error::new("submission is no table"))?;
    let texts = [
        ("registry", &details.registry),
        ("contact", &details.contact),
        ("email", &details.email),
        ("phone", &details.phone),
        ("url", &details.url),
    ];
    for (key, text) in texts.into_iter().filter(|(_, text)| !text.is_empty()) {
        if section.get(key).and_then(Item::as_str) != Some(text) {
            set(section, key, text);
        }
    }
    if !has_own_tlds {
        set_list(section, "tlds", &details.tlds);
    }
    Ok(())
}

/// Writes only the keys that change.
fn set_policy(old: Policy, new: Policy, document: &mut DocumentMut) -> Result<()> {
    let section = document.entry("policy").or_insert(toml_edit::table()).as_table_like_mut();
    let section = section.ok_or_else(|| Error::new("policy is no table"))?;
    let values = |policy: Policy| -> [(&str, Value); 5] {
        [
            ("idna", Value::from(if policy.idna == Idna::V2003 { 2003 } else { 2008 })),
            ("activate", Activation::NAMES[policy.activate as usize].into()),
            ("transitive", policy.transitive.into()),
            ("conflicts", policy.zone.conflicts.name().into()),
            ("ascii", policy.zone.takes_ascii.into()),
        ]
    };
    for ((key, old), (_, new)) in values(old).into_iter().zip(values(new)) {
        if old.to_string() != new.to_string() {
            set(section, key, new);
        }
    }
    Ok(())
}

fn add_deviation(config: &Config, table: &Path, keys: &[(&str, String)], document: &mut DocumentMut) -> Result<()> {
    let is_inline = EntryList::named(document.as_table_mut(), "table", false)?.is_inline();
    let mut result = Ok(0);
    change_entry(config, table, document, |entry| {
        let written = WrittenEntry::of(keys.iter().map(|(key, text)| (*key, Value::from(text))));
        result = EntryList::named(entry, "deviation", is_inline).map(|mut deviations| deviations.push(written));
    })?;
    result.map(drop)
}

/// Changes the table's `[[table]]`, which is added if there is none.
fn change_entry(
    config: &Config,
    table: &Path,
    document: &mut DocumentMut,
    change: impl FnOnce(&mut dyn TableLike),
) -> Result<()> {
    let mut tables = EntryList::named(document.as_table_mut(), "table", false)?;
    let known = config.tables.iter().position(|entry| config.same_file(&config.folder.join(&entry.path), table));
    let index = known.unwrap_or_else(|| tables.push(WrittenEntry::of([("path", config.name_of(table).into())])));
    change(tables.get(index)?);
    Ok(())
}

fn replace_by_ruleset(config: &Config, table: &Path, ruleset: &Path, document: &mut DocumentMut) -> Result<()> {
    let is_table = |name: &Path| config.same_file(&config.folder.join(name), table);
    let Some(place) = config.tables.iter().position(|entry| is_table(&entry.path)) else { return Ok(()) };
    let mut tables = EntryList::named(document.as_table_mut(), "table", false)?;
    let entry = tables.get(place)?;
    set(entry, "path", config.name_of(ruleset));
    ["rule", "columns", "encoding", "read-as", "page-tables"].into_iter().for_each(|key| _ = entry.remove(key));
    let is_its_path = |name: &str| config.path_of_language(name).is_none() && is_table(Path::new(name));
    for (place, sample) in config.samples.iter().enumerate() {
        if sample.tables.iter().any(|name| is_its_path(name)) {
            let renamed = |name: &String| if is_its_path(name) { config.name_of(ruleset) } else { name.clone() };
            let mut samples = EntryList::named(document.as_table_mut(), "sample", false)?;
            set_list(samples.get(place)?, "tables", &Vec::from_iter(sample.tables.iter().map(renamed)));
        }
    }
    Ok(())
}

impl ConfigChange {
    /// `config` is what `document` says. Returns the text of the entries that go with their comments.
    pub(super) fn apply(
        &self,
        config: &Config,
        table: &Opened,
        document: &mut DocumentMut,
        notes: &mut Notes,
    ) -> Result<String> {
        let known = Vec::from_iter(config.samples_for(&table.path));
        match self {
            Self::AddSamples(labels) => {
                let mut samples = Samples::of(config, &table.path, document)?;
                for label in labels.iter().filter(|label| known.iter().all(|sample| sample.label != **label)) {
                    samples.get(label)?;
                }
            }
            Self::Expect(outcomes) => Samples::of(config, &table.path, document)?.expect(outcomes)?,
            Self::ExpectIfNew(outcomes) => {
                let is_expected = |(label, _): &&(String, _)| {
                    known.iter().any(|sample| sample.label == *label && expects_of_one_table(sample))
                };
                let (old, new): (Vec<_>, Vec<_>) = outcomes.iter().partition(is_expected);
                Samples::of(config, &table.path, document)?.expect(new)?;
                if !old.is_empty() {
                    let (count, labels) = (counted(old.len(), "sample"), glyphs(old.iter().map(|(label, _)| label)));
                    notes.push(format!("lvt.toml already has expectations for {count}, and keeps them: {labels}"));
                }
            }
            Self::ForgetSample(label) => {
                let Samples { mut written, mut places, .. } = Samples::of(config, &table.path, document)?;
                places.retain(|(known, _)| known == label);
                if places.is_empty() && known.iter().any(|sample| sample.label == *label) {
                    bail!("other tables share the sample {}, so it stays", glyph(label));
                }
                // The comments above it may be about the samples that follow too, so they stay.
                places.into_iter().rev().for_each(|(_, place)| _ = written.take(place));
            }
            Self::ZoneRules(edit) => return edit.apply(table, config, document),
            Self::Reading(choice) => change_entry(config, &table.path, document, |entry| choice.write(entry))?,
            Self::Words(files) => {
                let names = Vec::from_iter(files.iter().map(|file| config.name_of(file)));
                change_entry(config, &table.path, document, |entry| set_list(entry, "words", &names))?;
            }
            Self::Reference(file) => {
                change_entry(config, &table.path, document, |entry| set(entry, "reference", config.name_of(file)))?
            }
            Self::Join => {
                change_entry(config, &table.path, document, |entry| {
                    let tag = table.tag().filter(|_| !entry.contains_key("language"));
                    tag.into_iter().for_each(|tag| set(entry, "language", tag.designator()));
                })?;
                if !document.contains_key("harmonize") {
                    set(document.as_table_mut(), "harmonize", true);
                }
            }
            Self::ZoneReference(file) => {
                let known = config.references.iter().map(|known| known.to_string_lossy().into_owned());
                set(document.as_table_mut(), "harmonize", true);
                set_list(document.as_table_mut(), "references", &Vec::from_iter(known.chain([config.name_of(file)])));
            }
            Self::Policy(policy) => set_policy(config.policy, *policy, document)?,
            Self::Deviation(keys) => add_deviation(config, &table.path, keys, document)?,
            Self::RefusedWords(words) => {
                let known = config.entry(&table.path).map(|entry| entry.refused_words.clone()).unwrap_or_default();
                change_entry(config, &table.path, document, |entry| {
                    set_list(entry, "refused-words", &[&known[..], words].concat())
                })?;
            }
            Self::ReplaceByRuleset(ruleset) => replace_by_ruleset(config, &table.path, ruleset, document)?,
            Self::Submission(details) => {
                set_details(details, config.entry(&table.path).is_some_and(|entry| !entry.tlds.is_empty()), document)?
            }
        }
        Ok(String::new())
    }
}
