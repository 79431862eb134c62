//! Merging rows: each of a row's context, tags, comment and variants on its own.

use std::collections::{BTreeMap, BTreeSet};

use super::{Merger, Referee};
use crate::error::Result;
use crate::format::Document;
use crate::model::table::{Change, Column, Entry, Mention, MetaChange, Row, Table};
use crate::model::unicode::display::{describe, glyph};
use crate::model::unicode::single;

/// A row's mentions of one variant in one column.
fn mentions_of<'r>(row: &'r Row, (column, text): (Column, &'r str)) -> impl Iterator<Item = &'r Mention> {
    row.cell(column).filter(move |link| link.text == text)
}

/// All that a row says, but for its citations and its comment.
fn statements(row: &Row) -> BTreeSet<impl Ord> {
    row.mentions()
        .map(|mention| (mention.column, &*mention.text, mention.kind(), mention.context(), mention.tags()))
        .collect()
}

impl Merger<'_> {
    /// Rows that make no character usable come with the variants that need them.
    fn is_new_character(self, row: &Row) -> bool {
        let is_spelled = single(row.entry()).is_none() && self.ours.table().spells(row.entry());
        !row.entry().is_empty() && !self.theirs.is_outsider(row) && !is_spelled
    }

    pub(super) fn new_entries(self) -> Vec<Entry> {
        let is_usable = |table: &Table, entry: &str| table.row(entry).is_some_and(|row| !table.is_outsider(row));
        let is_new = |row: &&Row| !is_usable(self.base, row.entry()) && !is_usable(self.ours.table(), row.entry());
        let rows = self.theirs.entries().filter(is_new).filter(|row| self.is_new_character(row));
        rows.map(|row| row.valid.text.clone()).collect()
    }

    /// The changes to our rows. The references that they cite are added to `document` at once.
    pub(super) fn row_changes(self, document: &mut Document, referee: &mut Referee) -> Result<Vec<Change>> {
        let ours = self.ours.table();
        let kept = self.theirs.entries().filter(|row| ours.row(row.entry()).is_some());
        let in_variants = BTreeSet::from_iter(kept.flat_map(Row::links).flat_map(|link| link.text.chars()));
        let is_added = |row: &&Row| {
            let is_needed = !self.theirs.is_outsider(row) || row.entry().chars().all(|c| in_variants.contains(&c));
            self.base.row(row.entry()).is_none()
                && ours.row(row.entry()).is_none()
                && (self.adds_new_entries || !self.is_new_character(row) && is_needed)
        };
        let added = Vec::from_iter(self.theirs.entries().filter(is_added));
        let entries = ours.entries().chain(added.iter().copied()).map(|row| Row::of(row.entry()));
        let mut merge =
            RowMerge { merger: self, repertoire: ours.holding_only(entries), referee, ids: BTreeMap::new(), document };
        let mut changes = Vec::new();
        for row in added {
            let empty = Row::of(row.entry());
            changes.push(Change::AddRow(merge.row([&empty, &empty, row])?));
        }
        let withheld = BTreeSet::from_iter(self.new_entries().into_iter().filter(|_| !self.adds_new_entries));
        for own in ours.entries().filter(|row| !withheld.contains(row.entry())) {
            let merged = match [self.base, self.theirs].map(|table| table.row(own.entry())) {
                [Some(base), Some(theirs)] if base.same_as(theirs) => continue,
                [None, None] => continue,
                [Some(base), None] if !merge.takes_removal(base, own) => continue,
                [Some(_), None] => None,
                [base, Some(theirs)] => Some(merge.row([base.unwrap_or(&Row::of(own.entry())), own, theirs])?),
            };
            let mut keys = ours.indices_of(own.entry()).map(|index| ours.key_of(index));
            match merged {
                Some(row) if row.same_as(own) => continue,
                Some(row) => changes.extend(keys.next().map(|key| Change::ReplaceRow(key, row))),
                None => {}
            }
            changes.extend(keys.map(Change::RemoveRow));
        }
        Ok(changes)
    }
}

struct RowMerge<'m> {
    merger: Merger<'m>,
    /// Our entries and those that we gain.
    repertoire: Table,
    referee: &'m mut Referee,
    /// Our number for each of their references that has been cited.
    ids: BTreeMap<Entry, Entry>,
    document: &'m mut Document,
}

impl RowMerge<'_> {
    fn takes_removal(&mut self, base: &Row, own: &Row) -> bool {
        let (Merger { base: old, ours, .. }, entry) = (self.merger, own.entry());
        let is_newly_linked =
            ours.table().rows_naming(entry).any(|row| row.entry() != entry && !old.links(row.entry(), entry));
        let is_changed = is_newly_linked || statements(base) != statements(own);
        let message = || format!("{} is removed on one side, and changed on the other", describe(entry));
        !is_changed || self.referee.takes_theirs_in_conflict(Some(entry), message())
    }

    /// References are told by their descriptions, since each side numbers its own.
    fn our_id(&mut self, their_id: &str) -> Result<Entry> {
        let Some(reference) = self.merger.theirs.meta.reference(their_id) else { return Ok(their_id.into()) };
        if !self.ids.contains_key(their_id) {
            let meta = &self.document.table().meta;
            let known = meta.references.iter().find(|own| own.description == reference.description);
            let id = match known {
                Some(own) => own.id.clone(),
                None => {
                    let id =
                        if meta.reference(their_id).is_some() { meta.next_reference_id() } else { their_id.into() };
                    let description = reference.description.clone();
                    self.document.change(&[Change::Meta(MetaChange::SetReference {
                        old: None,
                        id: id.clone(),
                        description,
                    })])?;
                    id
                }
            };
            self.ids.insert(their_id.into(), id);
        }
        Ok(self.ids[their_id].clone())
    }

    /// Gives `mention` the citations that `theirs` has and `base` lacks.
    fn cite(&mut self, mention: &mut Mention, base: Option<&Mention>, theirs: &Mention) -> Result<()> {
        for id in theirs.cited().filter(|id| base.is_none_or(|base| base.cited().all(|old| old != *id))) {
            mention.cite(&self.our_id(id)?);
        }
        Ok(())
    }

    fn row(&mut self, rows: [&Row; 3]) -> Result<Row> {
        let ([base, ours, theirs], entry) = (rows, rows[1].entry());
        let mut merged = ours.clone();
        let contexts = rows.map(|row| row.valid.context());
        if self.referee.takes_theirs(contexts, Some(entry), || format!("the context of {}", describe(entry))) {
            merged.valid = merged.valid.with_context(theirs.valid.context().cloned());
        }
        let has = |row: &Row, tag: &Entry| row.valid.tags().contains(tag);
        let kept = ours.valid.tags().iter().filter(|tag| has(theirs, tag) || !has(base, tag));
        let gained = theirs.valid.tags().iter().filter(|tag| !has(base, tag) && !has(ours, tag));
        merged.valid = merged.valid.with_tags(kept.chain(gained).cloned().collect());
        self.cite(&mut merged.valid, Some(&base.valid), &theirs.valid)?;
        if ours.comment() == base.comment() && theirs.comment() != base.comment() {
            merged.set_comment(theirs.comment());
        }
        let variants = base.links().chain(theirs.links()).map(|link| (link.column, link.text.as_str()));
        for variant in BTreeSet::from_iter(variants) {
            self.variant(&mut merged, rows, variant)?;
        }
        merged.others.sort_by_key(|mention| mention.column);
        Ok(merged)
    }

    fn variant(&mut self, merged: &mut Row, rows: [&Row; 3], variant: (Column, &str)) -> Result<()> {
        let (entry, (column, text)) = (rows[1].entry(), variant);
        let meanings =
            rows.map(|row| BTreeSet::from_iter(mentions_of(row, variant).map(|link| (link.context(), link.kind()))));
        // A ruleset drops a variant that it cannot spell, so one that goes with a character which we lack stays out.
        let is_left_out = self.repertoire.drops_unspelled_variants()
            && self.merger.theirs.spells(text)
            && !self.repertoire.spells(text);
        let what = || format!("the variant {} of {}", glyph(text), describe(entry));
        if is_left_out && meanings[1].is_empty() || !self.referee.takes_theirs(meanings, Some(entry), what) {
            return Ok(());
        }
        let own = mentions_of(rows[1], variant).next();
        merged.others.retain(|link| link.column != column || link.text != text);
        for link in mentions_of(rows[2], variant) {
            let mut copy = link.copied(column, text).citing(own.map_or("", |own| &own.citations));
            self.cite(&mut copy, mentions_of(rows[0], variant).next().filter(|_| own.is_some()), link)?;
            merged.others.push(copy);
        }
        Ok(())
    }
}
