//! Changes stated in the table's terms. A format turns their sum, a [`Revision`], into text edits.

use std::collections::{BTreeMap, BTreeSet};

use super::rule_edit::{Body, RuleEdit};
use super::rules::Context;
use super::{Column, Entry, Extras, Mention, Model, Row, Table};
use crate::error::{Result, bail};
use crate::limits;
use crate::model::text::TextEdit;
use crate::model::text::date::Date;
use crate::model::unicode::display::describe;

/// Names a row in a way that outlives edits to other rows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RowKey {
    pub entry: Entry,
    /// Which of the entry's rows, where there are duplicates.
    occurrence: usize,
}

impl From<&str> for RowKey {
    fn from(entry: &str) -> Self {
        Self { entry: entry.into(), occurrence: 0 }
    }
}

impl From<RuleEdit> for Change {
    fn from(edit: RuleEdit) -> Self {
        Self::Meta(MetaChange::Rule(Box::new(edit)))
    }
}

#[derive(Debug, Clone)]
pub enum Change {
    /// Does nothing if the entry has a row.
    AddRow(Row),
    RemoveRow(RowKey),
    ReplaceRow(RowKey, Row),
    Add(RowKey, Mention),
    /// Removes a variant from every column.
    Remove(RowKey, Entry),
    /// Puts the second text wherever the row has the first.
    Substitute(RowKey, Entry, Entry),
    SetCell(RowKey, Column, Vec<Mention>),
    SetComment(RowKey, String),
    SetContext(RowKey, Option<Context>),
    SetTags(RowKey, Vec<Entry>),
    /// Makes the text a reserved variant of the entry, with the rows and actions that a ruleset needs for that.
    Reserve(Entry, Entry),
    /// The same in a ruleset, only where the context holds.
    ReserveIn(Entry, Entry, Context),
    /// Adds the actions that a ruleset needs to keep new blocked variants out of the zone.
    ActionsForReserving,
    RemoveRepeats(RowKey),
    MergeDuplicates(Entry),
    /// Completes the entry's variant set, with these citations on the new links.
    CloseSet(Entry, Entry),
    /// Makes each valid variant of the entry list it in turn.
    ListBack(Entry),
    /// Cites a reference wherever nothing is cited: in one row, or in all.
    CiteWhereMissing(Option<RowKey>, Entry),
    /// Gives a reference another number in every citation, or with `None` drops it from them.
    Recite(Entry, Option<Entry>),
    Meta(MetaChange),
}

/// A change that is not to what a row says, which only the format can carry out.
#[derive(Debug, Clone)]
pub enum MetaChange {
    /// Rewrites the reference `old`, or adds one.
    SetReference {
        old: Option<Entry>,
        id: Entry,
        description: String,
    },
    RemoveReference(Entry),
    /// Sets the field at `index` of the header, or adds one. An empty value removes it.
    SetField {
        index: Option<usize>,
        key: String,
        value: String,
    },
    SetVersion {
        number: String,
        date: Date,
    },
    /// Gives the rows buried in a row's comment their own lines.
    Unbury(RowKey),
    SortRows,
    /// What a ruleset says of itself in prose, as its lines.
    Description(Vec<String>),
    Rule(Box<RuleEdit>),
    /// Rewrites a text table to its grammar.
    Conform,
    /// Makes comments of the lines that are no part of a text table.
    CommentOutProse,
    /// A reader's repair of its own syntax.
    Text(TextEdit),
}

impl MetaChange {
    pub fn is_to_header(&self) -> bool {
        matches!(
            self,
            Self::SetReference { .. } | Self::RemoveReference(_) | Self::SetField { .. } | Self::SetVersion { .. }
        )
    }

    /// The name of the rule that this adds, if it adds one.
    fn added_rule(&self) -> Option<&Entry> {
        match self {
            Self::Rule(edit) => match &**edit {
                RuleEdit::Set { old: None, body: Body::Rule(name, _), .. } => Some(name),
                _ => None,
            },
            _ => None,
        }
    }

    /// Several fixes can each ask for these, and one revision makes them once.
    fn repeats(&self, earlier: &Self) -> bool {
        matches!((self, earlier), (Self::Conform, Self::Conform))
            || self.added_rule().is_some() && self.added_rule() == earlier.added_rule()
    }
}

#[derive(Debug, Default)]
pub struct Revision {
    /// By index; `None` removes the row.
    pub rows: BTreeMap<usize, Option<Row>>,
    pub added: BTreeMap<Entry, Row>,
    pub meta: Vec<MetaChange>,
    closed: BTreeSet<Entry>,
    has_reserved: bool,
    /// The characters that were given rows only so that variants can hold them.
    outsiders: BTreeSet<char>,
}

impl Table {
    pub fn key_of(&self, index: usize) -> RowKey {
        let entry = self.rows[index].valid.text.clone();
        let occurrence = self.repeats_of(&entry).partition_point(|&other| other <= index);
        RowKey { entry, occurrence }
    }

    pub fn find(&self, key: &RowKey) -> Option<usize> {
        match key.occurrence.checked_sub(1) {
            None => self.index_of(&key.entry),
            Some(repeat) => self.repeats_of(&key.entry).get(repeat).copied(),
        }
    }

    /// The indices of all the entry's rows.
    pub fn indices_of(&self, entry: &str) -> impl Iterator<Item = usize> {
        self.index_of(entry).into_iter().chain(self.repeats_of(entry).iter().copied())
    }

    /// The indices of the entry's rows after the first.
    pub fn repeats_of(&self, entry: &str) -> &[usize] {
        self.index_of(entry).and_then(|first| self.merged.get(&(first as u32))).map_or(&[], |(_, repeats)| repeats)
    }
}

impl Revision {
    /// Fails if the result would be past the limits, and so could not be read again.
    pub fn of(table: &Table, changes: &[Change]) -> Result<Self> {
        let mut revision = Self::default();
        changes.iter().try_for_each(|change| revision.apply(table, change))?;
        revision.finish_reserving(table);
        revision.rows.retain(|&index, row| !row.as_ref().is_some_and(|row| row.same_as(&table.rows[index])));
        if let Some(row) = revision
            .rows
            .values()
            .flatten()
            .chain(revision.added.values())
            .find(|row| row.others.len() > limits::VARIANTS_IN_ROW)
        {
            bail!("{} would have more than the limit of {} variants", describe(row.entry()), limits::VARIANTS_IN_ROW);
        }
        Ok(revision)
    }

    fn draft(&mut self, table: &Table, index: usize) -> Option<&mut Row> {
        self.rows.entry(index).or_insert_with(|| Some(Row::clone(&table.rows[index]))).as_mut()
    }

    fn edit(&mut self, table: &Table, key: &RowKey, change: impl FnOnce(&mut Row)) {
        let row = match table.find(key) {
            Some(index) => self.draft(table, index),
            None => self.added.get_mut(&key.entry),
        };
        row.map(change);
    }

    fn edit_mentions(&mut self, table: &Table, applies: impl Fn(&Mention) -> bool, change: impl Fn(&mut Mention)) {
        for index in (0..table.rows.len()).filter(|&index| table.rows[index].mentions().any(&applies)) {
            let mentions = self.draft(table, index).into_iter().flat_map(Row::mentions_mut);
            mentions.filter(|mention| applies(mention)).for_each(&change);
        }
    }

    fn apply(&mut self, table: &Table, change: &Change) -> Result<()> {
        match change {
            Change::AddRow(row) if table.index_of(row.entry()).is_some() => {}
            Change::AddRow(row) => {
                self.added
                    .entry(row.valid.text.clone())
                    .and_modify(|earlier| earlier.absorb(row))
                    .or_insert_with(|| row.clone());
            }
            Change::RemoveRow(key) => self.rows.extend(table.find(key).map(|index| (index, None))),
            Change::ReplaceRow(key, new) => self.edit(table, key, |row| *row = new.clone()),
            Change::Add(key, mention) => self.edit(table, key, |row| row.add(mention.clone())),
            Change::Remove(key, text) => self.edit(table, key, |row| row.others.retain(|mention| mention.text != text)),
            Change::Substitute(key, old, new) => self.edit(table, key, |row| {
                row.mentions_mut().filter(|mention| mention.text == old).for_each(|mention| mention.text = new.clone());
            }),
            Change::SetCell(key, Column::Valid, mentions) => {
                self.edit(table, key, |row| row.valid = mentions.first().unwrap_or(&row.valid).clone());
            }
            Change::SetCell(key, column, mentions) => self.edit(table, key, |row| {
                row.others.retain(|mention| mention.column != *column);
                row.others.extend(mentions.iter().cloned());
                row.others.sort_by_key(|mention| mention.column);
            }),
            Change::SetComment(key, text) => self.edit(table, key, |row| row.set_comment(text)),
            Change::SetContext(key, context) => {
                self.edit(table, key, |row| row.valid = row.valid.clone().with_context(context.clone()))
            }
            Change::SetTags(key, tags) => {
                self.edit(table, key, |row| row.valid = row.valid.clone().with_tags(tags.clone()))
            }
            Change::Reserve(entry, text) => self.reserve(table, entry, text, None),
            Change::ReserveIn(entry, text, context) => self.reserve(table, entry, text, Some(context)),
            Change::ActionsForReserving => self.has_reserved = true,
            Change::RemoveRepeats(key) => self.edit(table, key, |row| {
                let mentions = std::mem::take(&mut row.others);
                row.add_all(mentions);
            }),
            Change::MergeDuplicates(entry) => self.merge(table, entry),
            Change::CiteWhereMissing(Some(key), id) => self.edit(table, key, |row| {
                row.mentions_mut().filter(|mention| mention.citations.is_empty()).for_each(|mention| mention.cite(id));
            }),
            Change::CiteWhereMissing(None, id) => {
                self.edit_mentions(table, |mention| mention.citations.is_empty(), |mention| mention.cite(id));
            }
            Change::Recite(old, new) => self.edit_mentions(
                table,
                |mention| mention.cited().any(|id| id == old),
                |mention| {
                    let cited = std::mem::take(&mut mention.citations);
                    cited
                        .split(',')
                        .filter_map(|id| if id == old { new.as_deref() } else { Some(id) })
                        .for_each(|id| mention.cite(id));
                },
            ),
            Change::ListBack(entry) => {
                let links = table.row(entry).into_iter().flat_map(|row| table.other_variants(row));
                for link in links
                    .filter(|link| !link.text.is_empty() && table.spells(&link.text) && !table.links(&link.text, entry))
                {
                    table.way_back(entry, link).iter().try_for_each(|change| self.apply(table, change))?;
                }
            }
            Change::CloseSet(entry, _) if self.closed.contains(entry) => {}
            Change::CloseSet(entry, citations) => {
                self.closed.extend(table.whole_set(entry)?);
                table
                    .link(std::slice::from_ref(entry), citations)
                    .iter()
                    .try_for_each(|change| self.apply(table, change))?;
            }
            Change::Meta(change) if self.meta.iter().any(|earlier| change.repeats(earlier)) => {}
            Change::Meta(change) => self.meta.push(change.clone()),
        }
        Ok(())
    }

    fn reserve(&mut self, table: &Table, entry: &Entry, text: &Entry, context: Option<&Context>) {
        self.has_reserved = true;
        if table.index_of(entry).is_none() {
            self.added.entry(entry.clone()).or_insert_with(|| table.row_for_sequence(entry));
        }
        self.edit(table, &entry.as_str().into(), |row| match context {
            Some(context) => row.add(table.new_variant(text, "").with_context(Some(context.clone()))),
            None => table.reserve_in(row, text),
        });
        if table.model != Model::Actions || table.spells(text) {
            return;
        }
        for c in text.chars().filter(|&c| table.index_of_char(c).is_none()) {
            self.outsiders.insert(c);
            let row = self.added.entry(c.to_string().into()).or_insert_with(|| Table::outsider_row(c));
            if row.entry() == text {
                row.add(table.new_variant(entry, "").with_context(context.cloned()));
            }
        }
    }

    fn finish_reserving(&mut self, table: &Table) {
        if !self.has_reserved {
            return;
        }
        self.meta.extend(
            table.actions_for_reserving(!self.outsiders.is_empty()).map(|edit| MetaChange::Rule(Box::new(edit))),
        );
        // Variants that were dropped for want of a row must not enter the zone now.
        let outsiders = std::mem::take(&mut self.outsiders);
        let is_revived = |mention: &Mention| {
            mention.column == Column::Variants && mention.text.chars().any(|c| outsiders.contains(&c))
        };
        if !outsiders.is_empty() {
            self.edit_mentions(table, is_revived, |mention| {
                let extras =
                    Extras { kind: Some(super::BLOCKED.into()), context: mention.context().cloned(), tags: Vec::new() };
                *mention = mention.clone().with_extras(extras);
            });
        }
    }

    fn merge(&mut self, table: &Table, entry: &str) {
        for &index in table.repeats_of(entry) {
            // Each duplicate asks for the merge, and the first has done it.
            let Some(duplicate) = self.draft(table, index).cloned() else { break };
            self.rows.insert(index, None);
            self.edit(table, &entry.into(), |row| {
                row.absorb(&duplicate);
                if !row.comment().contains(duplicate.comment()) {
                    row.set_comment(format!("{}; {}", row.comment(), duplicate.comment()).trim_start_matches("; "));
                }
            });
        }
    }
}
