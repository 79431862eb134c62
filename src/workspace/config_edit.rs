//! The changes that lvt makes to `lvt.toml`.

use std::path::Path;

use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, Value, value};

use super::config::Config;
use crate::error::{Error, Result, bail};
use crate::label::LabelSet;
use crate::register::Sets;
use crate::report::details::Details;
use crate::table::ZoneKeys;
use crate::unicode::display::{glyph, grouped};

/// Labels that a sample may list.
const LONGEST_LIST: usize = 1_000;

#[derive(Debug, Clone)]
pub enum ConfigChange {
    AddSamples(Vec<String>),
    /// Samples with the outcomes that they must keep: their packages, or with `None` a refusal.
    Expect(Vec<(String, Option<Sets>)>),
    ForgetSample(String),
    /// The details that are the same for all of a registry's submissions.
    Submission(Details),
    ZoneRules(ZoneRuleEdit),
}

/// A change to a table's `[[table.rule]]`s, which are known by their places.
#[derive(Debug, Clone)]
pub enum ZoneRuleEdit {
    Add(Vec<ZoneKeys>),
    Replace(usize, ZoneKeys),
    Rename(usize, String),
    Remove(usize),
    Swap(usize, usize),
}

/// Sets a key, and keeps the comments around it.
fn set(table: &mut dyn toml_edit::TableLike, key: &str, new: impl Into<Value>) {
    let mut new = new.into();
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) => {
            *new.decor_mut() = old.decor().clone();
            *old = new;
        }
        None => _ = table.insert(key, Item::Value(new)),
    }
}

/// Makes a list hold `wanted`. The items that stay keep their places and their comments.
fn set_list(table: &mut dyn toml_edit::TableLike, key: &str, wanted: &[String]) {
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
fn expect_labels(sample: &mut Table, key: &str, labels: &LabelSet) -> Result<()> {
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

fn expect(sample: &mut Table, package: Option<&Sets>) -> Result<()> {
    let Some(sets) = package else {
        sample.retain(|key, _| !["zone", "reserved"].contains(&key));
        set(sample, "status", "rejected");
        return Ok(());
    };
    if sample.contains_key("status") {
        set(sample, "status", "accepted");
    }
    expect_labels(sample, "zone", &sets.zone)?;
    expect_labels(sample, "reserved", &sets.reserved)
}

/// The `[[name]]` tables, into which an inline list of them is turned.
pub(super) fn tables_named<'d>(parent: &'d mut Table, name: &str) -> Result<&'d mut ArrayOfTables> {
    let item = parent.entry(name).or_insert(Item::ArrayOfTables(ArrayOfTables::new()));
    if !item.is_array_of_tables() {
        *item = Item::ArrayOfTables(std::mem::take(item).into_array_of_tables().unwrap_or_default());
    }
    item.as_array_of_tables_mut().ok_or_else(|| Error::new(format!("{name} is no list of tables")))
}

/// The samples of one table in a file that is being changed.
struct Samples<'a> {
    written: &'a mut ArrayOfTables,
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
        Ok(Self { written: tables_named(document, "sample")?, places, table_name: config.name_of(table) })
    }

    /// The table's sample with this label, which is added if there is none.
    fn get(&mut self, label: &str) -> Result<&mut Table> {
        let known = self.places.iter().find(|(known, _)| known == label).map(|(_, place)| *place);
        let place = known.unwrap_or(self.written.len());
        if known.is_none() {
            self.written.push(Table::from_iter([
                ("label", value(label)),
                ("tables", value(Array::from_iter([&self.table_name]))),
            ]));
            self.places.push((label.into(), place));
        }
        self.written.get_mut(place).ok_or_else(|| Error::new("lvt.toml has just been changed by another program"))
    }
}

fn set_keys(rule: &mut Table, keys: &ZoneKeys) {
    rule.retain(|key, _| keys.iter().any(|(wanted, _)| *wanted == key));
    for (key, text) in keys {
        set(rule, key, text);
    }
}

impl ZoneRuleEdit {
    fn apply(&self, config: &Config, table: &Path, document: &mut DocumentMut) -> Result<()> {
        let gone = || Error::new("lvt.toml has just been changed by another program");
        let entries = tables_named(document, "table")?;
        let known = config.tables.iter().position(|entry| config.same_file(&config.folder.join(&entry.path), table));
        let place = known.unwrap_or(entries.len());
        if known.is_none() {
            entries.push(Table::from_iter([("path", value(config.name_of(table)))]));
        }
        let rules = tables_named(entries.get_mut(place).ok_or_else(gone)?, "rule")?;
        match self {
            Self::Add(added) => {
                for keys in added {
                    rules.push(Table::from_iter(keys.iter().map(|(key, text)| (*key, value(text)))));
                }
            }
            Self::Replace(index, keys) => set_keys(rules.get_mut(*index).ok_or_else(gone)?, keys),
            Self::Rename(index, name) => set(rules.get_mut(*index).ok_or_else(gone)?, "name", name),
            Self::Remove(index) => {
                rules.get(*index).ok_or_else(gone)?;
                rules.remove(*index);
            }
            Self::Swap(one, other) => {
                let pair = [*one, *other].map(|index| rules.get(index).cloned());
                for (index, moved) in [*other, *one].into_iter().zip(pair) {
                    let (rule, mut moved) = rules.get_mut(index).zip(moved).ok_or_else(gone)?;
                    moved.set_position(rule.position());
                    *rule = moved;
                }
            }
        }
        Ok(())
    }
}

impl ConfigChange {
    /// `config` is what `document` says.
    pub(super) fn apply(&self, config: &Config, table: &Path, document: &mut DocumentMut) -> Result<()> {
        match self {
            Self::AddSamples(labels) => {
                let mut samples = Samples::of(config, table, document)?;
                for label in
                    labels.iter().filter(|label| config.samples_for(table).all(|sample| sample.label != **label))
                {
                    samples.get(label)?;
                }
            }
            Self::Expect(outcomes) => {
                let mut samples = Samples::of(config, table, document)?;
                for (label, package) in outcomes {
                    expect(samples.get(label)?, package.as_ref())?;
                }
            }
            Self::ForgetSample(label) => {
                let Samples { written, mut places, .. } = Samples::of(config, table, document)?;
                places.retain(|(known, place)| known == label && *place < written.len());
                if places.is_empty() && config.samples_for(table).any(|sample| sample.label == *label) {
                    bail!("other tables share the sample {}, so it is removed only by editing lvt.toml", glyph(label));
                }
                for (_, place) in places.into_iter().rev() {
                    written.remove(place);
                }
            }
            Self::ZoneRules(edit) => edit.apply(config, table, document)?,
            Self::Submission(details) => {
                let section = document.entry("submission").or_insert(toml_edit::table()).as_table_like_mut();
                let section = section.ok_or_else(|| Error::new("submission is no table"))?;
                let texts = [
                    ("registry", &details.registry),
                    ("contact", &details.contact),
                    ("email", &details.email),
                    ("url", &details.url),
                ];
                for (key, text) in texts.into_iter().filter(|(_, text)| !text.is_empty()) {
                    if section.get(key).and_then(Item::as_str) != Some(text) {
                        set(section, key, text);
                    }
                }
                set_list(section, "tlds", &details.tlds);
            }
        }
        Ok(())
    }
}
