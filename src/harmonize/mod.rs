//! Tables that share one zone must agree on their variants. This finds where they do not, and closes the gaps.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result, bail};
use crate::format::Document;
use crate::limits;
use crate::progress::Progress;
use crate::prove::examples::Hosts;
use crate::prove::{Answer, Budget, Prover, Question};
use crate::register::{Activation, Policy, Procedure, Standing};
use crate::table::sets::Partition;
use crate::table::{Change, Entry, Row, Table};
use crate::unicode::display::{describe, glyph, glyphs, grouped};

/// An entry whose package lacks members of its set.
#[derive(Debug, Clone)]
pub struct Gap {
    /// The place of the entry's table.
    pub table: usize,
    pub entry: Entry,
    pub missing: Vec<Entry>,
    /// The places of the tables whose variants make the set.
    pub because: Vec<usize>,
    pub names: Option<Rivals>,
}

/// Two names that two holders could get.
#[derive(Debug, Clone)]
pub struct Rivals {
    /// In the table that has the gap.
    pub first: String,
    pub second: String,
    /// The place of a table that accepts the second.
    pub second_table: usize,
}

impl Gap {
    pub fn message(&self) -> String {
        format!("{} does not reserve {}", describe(&self.entry), glyphs(&self.missing))
    }

    /// The two names with their tables, or why there are none.
    pub fn consequence(&self, tables: &[&Table]) -> String {
        match &self.names {
            Some(Rivals { first, second, second_table }) => format!(
                "one holder could get {} in {}, and another {} in {}",
                glyph(first),
                tables[self.table].name,
                glyph(second),
                tables[*second_table].name
            ),
            None => "no short pair of names was found that shows it".into(),
        }
    }

    pub fn changes(&self) -> impl Iterator<Item = Change> {
        self.missing.iter().map(|member| Change::Reserve(self.entry.clone(), member.clone()))
    }
}

/// What all the tables' variants join, in both directions and transitively.
#[derive(Default)]
struct Set<'t> {
    /// The members that are entries of some table.
    entries: Vec<&'t str>,
    /// The places of the tables that have variants in it.
    linking: Vec<usize>,
}

struct Sets<'t> {
    numbers: FxHashMap<&'t str, u32>,
    partition: Partition,
    by_root: FxHashMap<u32, Set<'t>>,
}

impl<'t> Sets<'t> {
    fn of(tables: &[&'t Table]) -> Result<Self> {
        let (mut numbers, mut partition) = (FxHashMap::default(), Partition::default());
        let mut linked = Vec::new();
        for (place, table) in tables.iter().enumerate() {
            for row in table.entries().filter(|row| !row.entry().is_empty()) {
                for link in row.links().filter(|link| link.text != row.valid.text && !link.text.is_empty()) {
                    let [one, other] = [row.entry(), link.text.as_str()].map(|text| {
                        let next = numbers.len() as u32;
                        *numbers.entry(text).or_insert(next)
                    });
                    partition.join(one, other);
                    linked.push((place, one));
                }
            }
        }
        let mut by_root: FxHashMap<u32, Set> = FxHashMap::default();
        for (place, number) in linked {
            let linking = &mut by_root.entry(partition.root(number)).or_default().linking;
            linking.extend((linking.last() != Some(&place)).then_some(place));
        }
        let is_entry =
            |text: &str| tables.iter().any(|table| table.row(text).is_some_and(|row| !table.is_outsider(row)));
        for (&text, &number) in numbers.iter().filter(|(text, _)| is_entry(text)) {
            by_root.entry(partition.root(number)).or_default().entries.push(text);
        }
        for set in by_root.values_mut() {
            set.entries.sort_unstable();
        }
        if let Some(first) =
            by_root.values().filter(|set| set.entries.len() > limits::SET).map(|set| set.entries[0]).min()
        {
            return Err(Error::past_limit(format!(
                "together, the tables give {} a variant set past the limit of {} members",
                describe(first),
                grouped(limits::SET)
            )));
        }
        Ok(Self { numbers, partition, by_root })
    }

    fn holding(&self, entry: &str) -> Option<&Set<'t>> {
        self.by_root.get(&self.partition.root(*self.numbers.get(entry)?))
    }
}

struct Zone<'t> {
    procedures: Vec<Procedure<'t>>,
    hosts: Vec<Hosts<'t>>,
    policy: Policy,
}

impl Zone<'_> {
    /// The shortest names that differ in `entry` and `member`, and that the tables accept.
    fn rivals(&self, place: usize, entry: &str, member: &str) -> Option<Rivals> {
        self.hosts[place].find(entry, |label| {
            let second = label.replace(entry, member);
            let second_table = self.procedures.iter().position(|procedure| procedure.admits(&second))?;
            self.procedures[place].admits(label).then(|| Rivals { first: label.into(), second, second_table })
        })
    }

    /// Where no short label holds the entry, its row answers.
    fn reserves(&self, place: usize, entry: &str, member: &str) -> bool {
        let (procedure, table) = (&self.procedures[place], self.procedures[place].tables[0]);
        let is_listed = table.links(entry, member);
        if table.is_plain() && (is_listed || !table.has_sequences() && !self.policy.transitive) {
            return is_listed;
        }
        let in_package =
            |label: &str, variant: &str| Some(procedure.accepted(label)?.standing(variant) != Standing::Dropped);
        let of_rivals = self.rivals(place, entry, member).and_then(|names| in_package(&names.first, &names.second));
        let is_spelled = || !table.drops_unspelled_variants() || table.spells(member);
        of_rivals.unwrap_or_else(|| is_listed && is_spelled() || in_package(entry, member) == Some(true))
    }

    fn gap(&self, place: usize, entry: &str, set: &Set) -> Option<Gap> {
        let others = set.entries.iter().filter(|member| **member != entry);
        let missing: Vec<Entry> =
            others.filter(|member| !self.reserves(place, entry, member)).map(|member| Entry::from(*member)).collect();
        if missing.is_empty() {
            return None;
        }
        let mut because = set.linking.clone();
        if because.len() > 1 {
            because.retain(|&other| other != place);
        }
        let names = missing.iter().find_map(|member| self.rivals(place, entry, member));
        Some(Gap { table: place, entry: entry.into(), missing, because, names })
    }
}

/// The gaps of the first `count` tables, in the order of the tables and of their rows.
pub fn gaps(tables: &[&Table], count: usize, policy: Policy) -> Result<Vec<Gap>> {
    let sets = Sets::of(tables)?;
    let procedures = tables.iter().map(|table| Procedure::new([*table], policy)).collect();
    let zone = Zone { procedures, hosts: tables.iter().map(|table| Hosts::new(table)).collect(), policy };
    let rows = tables
        .iter()
        .take(count)
        .enumerate()
        .flat_map(|(place, table)| table.repertoire().map(move |row| (place, row)));
    let rows: Vec<(usize, &Row)> = rows.collect();
    Ok(rows.par_iter().filter_map(|(place, row)| zone.gap(*place, row.entry(), sets.holding(row.entry())?)).collect())
}

/// `document` with its `gaps` closed. Fails unless it accepts the same labels, and puts the same ones in the zone.
pub fn closed<'g>(
    document: &Document,
    gaps: impl Iterator<Item = &'g Gap>,
    policy: Policy,
    progress: &Progress,
) -> Result<Document> {
    let mut closed = document.clone();
    closed.change(&Vec::from_iter(gaps.flat_map(Gap::changes)))?;
    closed.refuse_unusable()?;
    let policy = Policy { activate: Activation::Preferred, ..policy };
    match Prover::new(&[document.table(), closed.table()], policy, progress)
        .ask(Question::ZoneDifference, Budget::VERDICT)
    {
        Answer::None => Ok(closed),
        Answer::Found(example) => bail!(
            "closing its gaps would change what becomes of {} with the label {}, so they are left to you",
            glyph(&example.variant),
            glyph(&example.label)
        ),
        Answer::Undecided(undecided) => {
            bail!(
                "it could not be proved that closing its gaps keeps its zone labels, so they are left to you: {}",
                undecided.text()
            )
        }
    }
}

/// Each table that has gaps, by its place, with them closed. Fails unless that leaves the zone without any.
pub fn all_closed(
    documents: &[&Document],
    gaps: &[Gap],
    policy: Policy,
    progress: &Progress,
) -> Result<Vec<(usize, Document)>> {
    let close = |group: &[Gap]| {
        let (place, document) = (group[0].table, documents[group[0].table]);
        Ok((place, closed(document, group.iter(), policy, progress).map_err(|error| error.within(document.name()))?))
    };
    let results: Vec<(usize, Document)> = gaps
        .par_chunk_by(|one, next| one.table == next.table)
        .map(close)
        .collect::<Vec<Result<_>>>()
        .into_iter()
        .collect::<Result<_>>()?;
    let mut tables: Vec<&Table> = documents.iter().map(|document| document.table()).collect();
    for (place, document) in &results {
        tables[*place] = document.table();
    }
    match self::gaps(&tables, tables.len(), policy)?.first() {
        None => Ok(results),
        Some(gap) => Err(Error::at(
            &tables[gap.table].name,
            format!(
                "even with the variants added, {}: the table's rules drop them, so the gaps are left to you",
                gap.message()
            ),
        )),
    }
}

/// `entries`, with all that any of the tables joins to them. The search ends once past [`limits::SET`].
pub fn joint_set(tables: &[&Table], entries: &BTreeSet<Entry>) -> BTreeSet<Entry> {
    let (mut members, mut pending) = (entries.clone(), Vec::from_iter(entries.iter().cloned()));
    while let Some(entry) = pending.pop().filter(|_| members.len() <= limits::SET) {
        for table in tables {
            let listed = table.row(&entry).into_iter().flat_map(Row::links).map(|link| &link.text);
            let joined =
                listed.chain(table.rows_naming(&entry).map(|row| &row.valid.text)).filter(|text| !text.is_empty());
            pending.extend(joined.filter(|text| members.insert((*text).clone())).cloned());
        }
    }
    members
}

/// Makes each of `members` that is an entry of `table` reserve the others. The table accepts no other label for it.
pub fn reserving_set(table: &Table, members: &BTreeSet<Entry>) -> Vec<Change> {
    let mut changes = Vec::new();
    for row in members.iter().filter_map(|member| table.row(member)).filter(|row| !table.is_outsider(row)) {
        let missing = members.iter().filter(|other| **other != row.valid.text && !row.links_to(other));
        changes.extend(missing.map(|other| Change::Reserve(row.valid.text.clone(), other.clone())));
    }
    changes
}

#[cfg(test)]
mod tests;
