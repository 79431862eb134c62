//! Merging rows: each of a row's context, tags, comment and variants on its own.

use std::collections::BTreeSet;

use super::TheirSide;
use super::{Merger, Referee};
use crate::error::Result;
use crate::format::Document;
use crate::model::table::{Change, Column, Entry, Mention, Row, Sources, Table};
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

    /// Those that only `theirs` has, whether or not they are added.
    pub fn new_entries(self) -> Vec<Entry> {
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
                && (self.adds_new_entries() || !self.is_new_character(row) && is_needed)
        };
        let added = Vec::from_iter(self.theirs.entries().filter(is_added));
        let entries = ours.entries().chain(added.iter().copied()).map(|row| Row::of(row.entry()));
        let repertoire = (!self.is_of_branches()).then(|| ours.holding_only(entries));
        let mut merge = RowMerge { merger: self, repertoire, referee, sources: Sources::of(ours) };
        let mut changes = Vec::new();
        if let TheirSide::Branch { ours: our_branch } = self.their_side {
            for base in self.base.entries().filter(|row| ours.index_of(row.entry()).is_none()) {
                let (entry, empty) = (base.entry(), Row::of(base.entry()));
                if let Some(row) = self.theirs.row(entry)
                    && merge.is_at_odds_with_removal(base, row, [self.theirs, our_branch])
                    && merge.referee.takes_theirs_in_conflict(Some(entry), removal_conflict(row))
                {
                    changes.push(Change::AddRow(merge.row([&empty, &empty, row])));
                } else if let Some(row) = our_branch.row(entry)
                    && self.theirs.row(entry).is_none()
                    && !merge.takes_removal(base, row)
                {
                    changes.push(Change::AddRow(row.clone()));
                }
            }
        }
        for row in added {
            let empty = Row::of(row.entry());
            changes.push(Change::AddRow(merge.row([&empty, &empty, row])));
        }
        let withheld = BTreeSet::from_iter(if self.adds_new_entries() { Vec::new() } else { self.new_entries() });
        for own in ours.entries().filter(|row| !withheld.contains(row.entry())) {
            let merged = match [self.base, self.theirs].map(|table| table.row(own.entry())) {
                [Some(base), Some(theirs)] if base.same_as(theirs) => continue,
                [None, None] => continue,
                [Some(base), None] if !merge.takes_removal(base, own) => continue,
                [Some(_), None] => None,
                [base, Some(theirs)] => Some(merge.row([base.unwrap_or(&Row::of(own.entry())), own, theirs])),
            };
            let mut keys = ours.indices_of(own.entry()).map(|index| ours.key_of(index));
            match merged {
                Some(row) if row.same_as(own) => continue,
                Some(row) => changes.extend(keys.next().map(|key| Change::ReplaceRow(key, row))),
                None => {}
            }
            changes.extend(keys.map(Change::RemoveRow));
        }
        document.change(&merge.sources.changes)?;
        Ok(changes)
    }
}

struct RowMerge<'m> {
    merger: Merger<'m>,
    /// Our entries and those that we gain, where the variants of others stay out.
    repertoire: Option<Table>,
    referee: &'m mut Referee,
    sources: Sources,
}

fn removal_conflict(row: &Row) -> String {
    format!("{} is removed on one side, and changed on the other", describe(row.entry()))
}

impl RowMerge<'_> {
    /// Whether the side that keeps a row has changed it, or has linked another to it.
    fn is_at_odds_with_removal(&self, base: &Row, kept: &Row, [keeping, removing]: [&Table; 2]) -> bool {
        let (old, entry) = (self.merger.base, kept.entry());
        let is_new_link = |row: &Row| !old.links(row.entry(), entry) && !removing.links(row.entry(), entry);
        let cited = |row: &Row| BTreeSet::from_iter(row.mentions().flat_map(Mention::cited).map(Entry::from));
        let has_new_remarks = base.comment() != kept.comment()
            || !cited(kept).is_subset(&cited(base)) && {
                let sources = |table: &'_ Table, row: &Row| {
                    row.mentions().flat_map(|mention| table.meta.sources_of(mention)).count()
                };
                sources(keeping, kept) > sources(old, base)
            };
        keeping.rows_naming(entry).any(is_new_link)
            || statements(base) != statements(kept)
            || self.merger.is_of_branches() && has_new_remarks
    }

    fn takes_removal(&mut self, base: &Row, own: &Row) -> bool {
        let ours = match self.merger.their_side {
            TheirSide::Branch { ours } => ours,
            TheirSide::Reference { .. } => self.merger.ours.table(),
        };
        !self.is_at_odds_with_removal(base, own, [ours, self.merger.theirs])
            || self.referee.takes_theirs_in_conflict(Some(own.entry()), removal_conflict(own))
    }

    /// Gives `mention` the sources that `theirs` has gained since `base`, and takes away those that it has lost.
    fn cite(&mut self, mention: &mut Mention, base: Option<&Mention>, theirs: &Mention) {
        let (our_meta, their_meta) = (&self.merger.ours.table().meta, &self.merger.theirs.meta);
        let before = base.map(|base| self.merger.base.meta.sources_of(base)).unwrap_or_default();
        let lost = &before - &their_meta.sources_of(theirs);
        mention.citations =
            Vec::from_iter(mention.cited().filter(|id| !lost.contains(our_meta.source_of(id)))).join(",").into();
        for id in theirs.cited().filter(|id| !before.contains(their_meta.source_of(id))) {
            mention.cite(&self.sources.id_for(their_meta, id));
        }
    }

    /// The columns whose preferred variants both sides have replaced, each in its own way.
    fn disputed_columns(&self, rows: [&Row; 3]) -> Vec<Column> {
        let is_disputed = |&column: &u8| {
            let [base, ours, theirs] = rows.map(|row| BTreeSet::from_iter(row.preferred(column)));
            ours != base && theirs != base && ours != theirs && !(base.is_subset(&ours) && base.is_subset(&theirs))
        };
        (0..self.merger.ours.table().preferred_columns()).filter(is_disputed).map(Column::Preferred).collect()
    }

    fn row(&mut self, rows: [&Row; 3]) -> Row {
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
        self.cite(&mut merged.valid, Some(&base.valid), &theirs.valid);
        let comments = rows.map(Row::comment);
        let may_take_comment = self.merger.is_of_branches() || comments[1] == comments[0];
        if may_take_comment
            && self.referee.takes_theirs(comments, Some(entry), || format!("the comment of {}", describe(entry)))
        {
            merged.set_comment(theirs.comment());
        }
        let disputed = self.disputed_columns(rows);
        for &column in &disputed {
            if self.referee.takes_theirs_in_conflict(
                Some(entry),
                format!("both sides changed the preferred variant of {}", describe(entry)),
            ) {
                merged.others.retain(|link| link.column != column);
                theirs.cell(column).for_each(|link| merged.others.push(self.carried(link, None, None)));
            }
        }
        // In their order, so that a row which only they have is written as they wrote it.
        let mut seen = BTreeSet::new();
        for variant in theirs.links().chain(base.links()).map(|link| (link.column, link.text.as_str())) {
            if seen.insert(variant) && !disputed.contains(&variant.0) {
                self.variant(&mut merged, rows, variant);
            }
        }
        merged.others.sort_by_key(|mention| mention.column);
        merged
    }

    /// Their mention in the place of our `own`, whose place in the text it keeps.
    fn carried(&mut self, link: &Mention, own: Option<&Mention>, base: Option<&Mention>) -> Mention {
        let mut copy = link.copied(link.column, &link.text).citing(own.map_or("", |own| &own.citations));
        copy.span = own.filter(|own| own.repeats(link)).map_or(copy.span, |own| own.span);
        self.cite(&mut copy, base.filter(|_| own.is_some()), link);
        copy
    }

    fn variant(&mut self, merged: &mut Row, rows: [&Row; 3], variant: (Column, &str)) {
        let (entry, (column, text)) = (rows[1].entry(), variant);
        let meanings =
            rows.map(|row| BTreeSet::from_iter(mentions_of(row, variant).map(|link| (link.context(), link.kind()))));
        // A ruleset drops a variant that it cannot spell, so one that goes with a character which we lack stays out.
        let lacks_it =
            |own: &Table| own.drops_unspelled_variants() && self.merger.theirs.spells(text) && !own.spells(text);
        if meanings[1].is_empty() && self.repertoire.as_ref().is_some_and(lacks_it) {
            return;
        }
        let [base, own, theirs] = rows.map(|row| mentions_of(row, variant).next());
        if self
            .referee
            .takes_theirs(meanings, Some(entry), || format!("the variant {} of {}", glyph(text), describe(entry)))
        {
            merged.others.retain(|link| link.column != column || link.text != text);
            mentions_of(rows[2], variant).for_each(|link| merged.others.push(self.carried(link, own, base)));
        } else if let Some(theirs) = theirs {
            for link in merged.others.iter_mut().filter(|link| link.column == column && link.text == text) {
                let twin = |row| mentions_of(row, variant).find(|other| other.repeats(link));
                let (base, theirs) = (twin(rows[0]).or(base), twin(rows[2]).unwrap_or(theirs));
                self.cite(link, base, theirs);
            }
        }
    }
}
