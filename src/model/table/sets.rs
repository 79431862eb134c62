//! Variant sets, and the changes that keep them symmetric and transitive.

use std::collections::{BTreeMap, BTreeSet};

use icu_properties::props::GeneralCategory;
use rustc_hash::FxHashMap;

use super::{Change, Column, Entry, Extras, Mention, Model, Row, Table, fingerprint};
use crate::error::{Result, bail};
use crate::limits;
use crate::model::unicode::display::describe;
use crate::model::unicode::properties::category;
use crate::model::unicode::single;

impl Table {
    /// The rows that name `entry` as a preferred or character variant.
    pub fn rows_naming<'t>(&'t self, entry: &str) -> impl Iterator<Item = &'t Row> {
        let bits = fingerprint(entry);
        let likely = self.slots.iter().zip(&self.rows).filter(move |(slot, _)| slot.may_mention(bits));
        likely.map(|(_, row)| &**row).filter(move |row| row.entry() != entry && row.links_to(entry))
    }

    /// Everything joined to `entry` by links in either direction. The search ends once past [`limits::SET`].
    pub fn variant_set(&self, entry: &str) -> BTreeSet<Entry> {
        let mut members = BTreeSet::from([Entry::from(entry)]);
        let mut fresh = members.clone();
        while !fresh.is_empty() && members.len() <= limits::SET {
            let bits: Vec<u64> = fresh.iter().map(|member| fingerprint(member)).collect();
            let likely =
                self.slots.iter().zip(&self.rows).filter(|(slot, _)| bits.iter().any(|&bits| slot.may_mention(bits)));
            let joined =
                likely.map(|(_, row)| row).filter(|row| row.mentions().any(|mention| fresh.contains(&mention.text)));
            fresh = joined
                .flat_map(|row| row.mentions())
                .filter(|mention| !members.contains(&mention.text))
                .map(|mention| mention.text.clone())
                .collect();
            members.extend(fresh.iter().cloned());
        }
        members
    }

    /// Every set of two or more, in the order of the rows.
    pub fn variant_sets(&self) -> Vec<Vec<&str>> {
        let (mut texts, mut partition) = (Vec::new(), Partition::default());
        let (mut numbers_of_rows, mut other_numbers) = (vec![None; self.rows.len()], FxHashMap::default());
        for row in self.entries() {
            for link in row.links().filter(|link| link.text != row.valid.text) {
                let [one, other] = [row.entry(), link.text.as_str()].map(|text| {
                    let number = match self.index_of(text) {
                        Some(index) => &mut numbers_of_rows[index],
                        None => other_numbers.entry(text).or_default(),
                    };
                    *number.get_or_insert_with(|| {
                        texts.push(text);
                        texts.len() as u32 - 1
                    })
                });
                partition.join(one, other);
            }
        }
        let mut sets: Vec<Vec<&str>> = vec![Vec::new(); texts.len()];
        for (number, text) in (0..).zip(texts) {
            sets[partition.root(number) as usize].push(text);
        }
        sets.retain(|set| !set.is_empty());
        sets.iter_mut().for_each(|set| set.sort_unstable());
        sets
    }

    /// Whether a variant is one that the table names for the zone: a preferred one, or one whose type alone would put it there.
    pub fn is_preferring(&self, link: &Mention) -> bool {
        let Some(kind) = link.kind() else { return matches!(link.column, Column::Preferred(_)) };
        let mut derivation = super::rules::Derivation::default();
        derivation.record(Some(kind));
        super::rules::Standing::of(self.rules.dispose(None, &derivation).0) == super::rules::Standing::Zone
    }

    /// The members of a set that some member prefers.
    pub fn preferred_forms(&self, members: &[&str]) -> BTreeSet<&str> {
        let links = members.iter().filter_map(|member| self.row(member)).flat_map(Row::links);
        links.filter(|link| self.is_preferring(link)).map(|link| link.text.as_str()).collect()
    }

    /// Gives every mapping from `from` to `to` the type `kind`, and adds one if there is none.
    pub fn typing(&self, from: &str, to: &str, kind: Option<&str>) -> Change {
        let mut cell: Vec<Mention> = self
            .index_of(from)
            .into_iter()
            .flat_map(|index| self.rows()[index].cell(Column::Variants))
            .cloned()
            .collect();
        if cell.iter().all(|link| link.text != to) {
            cell.push(Mention::new(Column::Variants, to));
        }
        let typed = |link: Mention| if link.text == to { link.with_kind(kind.map(Entry::from)) } else { link };
        Change::SetCell(from.into(), Column::Variants, cell.into_iter().map(typed).collect())
    }

    /// The set of `entry`, if it is small enough to be changed as a whole.
    pub fn whole_set(&self, entry: &str) -> Result<BTreeSet<Entry>> {
        let members = self.variant_set(entry);
        refuse_large_set(entry, members.len())?;
        Ok(members)
    }

    /// The groups of entries that are easily confused (UTS 39) and are not all variants of each other.
    pub fn unlinked_look_alikes(&self) -> Vec<Vec<&str>> {
        let are_linked = |one: &str, other: &str| one == other || self.links(one, other);
        let mut groups = crate::model::unicode::lookalike::groups(
            self.entries().filter(|row| !self.is_outsider(row)).map(Row::entry),
        );
        groups.retain(|group| !group.iter().all(|one| group.iter().all(|other| are_linked(one, other))));
        groups
    }

    /// Whether the row of `from` has `to` as a preferred or character variant.
    pub fn links(&self, from: &str, to: &str) -> bool {
        self.row(from).is_some_and(|row| row.links_to(to))
    }

    /// Whether `row` has `text` among its character variants.
    pub fn lists(&self, row: &Row, text: &str) -> bool {
        self.variants(row).any(|mention| mention.text == text)
    }

    /// A new variant. In a ruleset it blocks, which is what a character variant does in a text table.
    pub fn new_variant(&self, text: &str, citations: &str) -> Mention {
        let kind = (self.model == Model::Actions).then(|| "blocked".into());
        Mention::new(Column::Variants, text).citing(citations).with_extras(Extras { kind, ..Extras::default() })
    }

    /// A row for `entry` in the manner of the row that will come before it.
    pub fn new_row(&self, entry: &str, citations: &str) -> Row {
        let mut row = Row::new(Mention::new(Column::Valid, entry).citing(citations));
        let Some(neighbour) = self.rows.get(self.place_for(entry).saturating_sub(1)) else { return row };
        for column in (0..self.preferred_columns()).map(Column::Preferred) {
            row.others.extend(neighbour.cell(column).next().map(|_| row.valid.copied(column, entry)));
        }
        let is_named = |other: &Row| other.comment().contains(&crate::model::unicode::names::names(other.entry()));
        if is_named(neighbour) {
            row.set_comment(&crate::model::unicode::names::names(entry));
        }
        row
    }

    /// Makes the target of `link` list `entry` in turn, unless it is a sequence that can have no row.
    pub fn way_back(&self, entry: &str, link: &Mention) -> Vec<Change> {
        // The type says what becomes of labels made in one direction, so the way back only blocks.
        let back = self.new_variant(entry, &link.citations);
        let extras = Extras { kind: back.kind().map(Entry::from), context: link.context().cloned(), tags: Vec::new() };
        let listing = Change::Add(link.text.as_str().into(), back.with_extras(extras));
        match self.row(&link.text) {
            Some(_) => vec![listing],
            None if self.preferred_columns() == 0 => {
                vec![Change::AddRow(self.new_row(&link.text, &link.citations)), listing]
            }
            None => Vec::new(),
        }
    }

    /// Makes one complete set of `entries` and the sets that they are in.
    pub fn link(&self, entries: &[Entry], citations: &str) -> Vec<Change> {
        let members: BTreeSet<Entry> = entries.iter().flat_map(|entry| self.variant_set(entry)).collect();
        // RFC 3743 has no rows for sequences; and a variant that had no row was kept out on purpose.
        let may_have_row =
            |entry: &&Entry| self.preferred_columns() == 0 || crate::model::unicode::single(entry).is_some();
        let mut changes: Vec<Change> =
            entries.iter().filter(may_have_row).map(|entry| Change::AddRow(self.new_row(entry, citations))).collect();
        for member in &members {
            let listed: BTreeSet<&Entry> =
                self.row(member).into_iter().flat_map(|row| self.variants(row)).map(|mention| &mention.text).collect();
            let missing = members.iter().filter(|other| *other != member && !listed.contains(other));
            changes
                .extend(missing.map(|other| Change::Add(member.as_str().into(), self.new_variant(other, citations))));
        }
        changes
    }

    /// Takes `entry` out of its set. It keeps its row, and whatever preferred it prefers itself.
    pub fn unlink(&self, entry: &str) -> Vec<Change> {
        let own = self.row(entry).into_iter().flat_map(|row| row.links().map(move |link| (row, link.text.as_str())));
        let links =
            own.chain(self.rows_naming(entry).map(|row| (row, entry))).filter(|(row, text)| row.entry() != *text);
        links.map(|(row, text)| Change::Remove(row.entry().into(), text.into())).collect()
    }

    /// Makes `preferred` the preferred variant of every row in its set.
    pub fn prefer(&self, preferred: &str, column: u8, citations: &str) -> Vec<Change> {
        self.prefer_in(&self.variant_set(preferred), preferred, column, citations)
    }

    /// The digits of each value that are not all variants of each other.
    pub fn unlinked_digits(&self) -> Vec<Vec<&str>> {
        let is_digit = |c: &char| c.is_numeric() && category(*c) == GeneralCategory::DecimalNumber;
        // Unicode encodes each set of digits in a row, from zero.
        let value = |c: char| (0..c as u32).rev().map_while(|code| char::from_u32(code).filter(is_digit)).count() % 10;
        let mut by_value: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
        for row in self.entries() {
            // No block of ideographs has a decimal digit, and a table can have 20,000 of them.
            let digit = single(row.entry()).filter(|c| !('\u{2000}'..'\u{A000}').contains(c) && is_digit(c));
            if let Some(c) = digit.filter(|_| !self.is_outsider(row)) {
                by_value.entry(value(c)).or_default().push(row.entry());
            }
        }
        let is_unlinked = |digits: &Vec<&str>| {
            digits.iter().any(|one| digits.iter().any(|other| one != other && !self.links(one, other)))
        };
        by_value.into_values().filter(is_unlinked).collect()
    }

    /// The same as [`Self::prefer`], for the rows of `members` alone.
    pub fn prefer_in(&self, members: &BTreeSet<Entry>, preferred: &str, column: u8, citations: &str) -> Vec<Change> {
        let column = Column::Preferred(column);
        let change = |row: &Row| {
            let kept = row.cell(column).find(|mention| mention.text == preferred).cloned();
            let mention = kept.unwrap_or_else(|| Mention::new(column, preferred).citing(citations));
            Change::SetCell(row.entry().into(), column, vec![mention])
        };
        members.iter().filter_map(|member| self.row(member)).map(change).collect()
    }
}

/// Fails if the set of `entry` is too large to be changed as a whole.
pub fn refuse_large_set(entry: &str, size: usize) -> Result<()> {
    if size > limits::SET {
        bail!("the variant set of {} has more than the limit of {} members", describe(entry), limits::SET);
    }
    Ok(())
}

/// Disjoint sets of numbers. Each is known by its lowest member.
#[derive(Debug, Clone, Default)]
pub struct Partition {
    parents: FxHashMap<u32, u32>,
}

impl Partition {
    pub fn root(&self, mut member: u32) -> u32 {
        while let Some(&parent) = self.parents.get(&member) {
            member = parent;
        }
        member
    }

    /// Joins two sets, and says whether they were apart.
    pub fn join(&mut self, one: u32, other: u32) -> bool {
        let roots = [self.root(one), self.root(other)];
        let lowest = roots[0].min(roots[1]);
        for mut member in [one, other] {
            while member != lowest {
                member = self.parents.insert(member, lowest).unwrap_or(lowest);
            }
        }
        roots[0] != roots[1]
    }

    /// Each member that is not the lowest of its set, with that lowest one.
    pub fn members(&self) -> impl Iterator<Item = (u32, u32)> {
        self.parents.keys().map(|&member| (member, self.root(member)))
    }
}
