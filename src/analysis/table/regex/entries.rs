//! The entries of a table, as they are taken from a label one after another.

use std::collections::{BTreeMap, BTreeSet};

use super::conditions::{Condition, Writer};
use super::spelling;
use crate::engine::register::Policy;
use crate::model::table::rules::Context;
use crate::model::table::{Mention, Row, Table};
use crate::model::unicode::display::describe;
use crate::model::unicode::single;

/// An entry's mapping to itself, with its type if it has one. `None` where it has no such mapping.
pub type Reflexive<'t> = Option<Option<&'t str>>;

pub struct Entries<'t> {
    table: &'t Table,
    rows: Vec<&'t Row>,
    /// The longest first.
    sequences: Vec<&'t Row>,
}

fn length(row: &Row) -> usize {
    row.entry().chars().count()
}

fn reflexive(row: &Row) -> impl Iterator<Item = &Mention> {
    row.links().filter(|link| link.text == row.valid.text)
}

impl<'t> Entries<'t> {
    pub fn of(table: &'t Table, policy: Policy) -> Self {
        let is_needed = |row: &&Row| {
            let is_spelled_singly = || row.entry().chars().all(|c| table.index_of_char(c).is_some());
            let is_idle = !table.prefers_longest_entry() && length(row) > 1 && is_spelled_singly();
            !row.entry().is_empty() && policy.has_characters_of(row.entry()) && !is_idle
        };
        let mut rows = Vec::from_iter(table.entries().filter(is_needed));
        rows.sort_by_key(|row| row.entry());
        let mut sequences = Vec::from_iter(rows.iter().copied().filter(|row| length(row) > 1));
        sequences.sort_by_key(|row| std::cmp::Reverse(length(row)));
        Self { table, rows, sequences }
    }

    pub fn characters(&self) -> Vec<char> {
        Vec::from_iter(BTreeSet::from_iter(self.rows.iter().flat_map(|row| row.entry().chars())))
    }

    fn context(&self, context: Option<&Context>, row: &Row, writer: &Writer) -> Condition {
        writer.of_entry(&self.table.rules, context, length(row))
    }

    /// A ruleset takes the longest entry that fits, and never gives it back (RFC 7940 section 8.1).
    fn nothing_longer(&self, row: &Row, writer: &Writer) -> Condition {
        let is_longer =
            |other: &&&Row| other.entry().len() > row.entry().len() && other.entry().starts_with(row.entry());
        let fits = |other: &&Row| {
            Condition::Ahead(
                true,
                self.context(other.valid.context(), other, writer).text() + &spelling::text(other.entry()),
            )
        };
        let longer = self.sequences.iter().filter(is_longer).filter(|_| self.table.prefers_longest_entry());
        longer.map(fits).fold(Condition::Never, Condition::or).not()
    }

    /// The rows, each where it is the one that is taken and where `further` holds. Those with one condition share a set.
    fn taken(
        &self,
        rows: &[&Row],
        further: impl Fn(&Row) -> Condition,
        set: impl Fn(&[char]) -> String,
        writer: &Writer,
    ) -> Vec<String> {
        let (mut options, mut singles) = (Vec::new(), BTreeMap::<Condition, Vec<char>>::new());
        let mut contexts: BTreeMap<(Option<&Context>, usize), Condition> = BTreeMap::new();
        for row in rows {
            let context = row.valid.context();
            let fits =
                contexts.entry((context, length(row))).or_insert_with(|| self.context(context, row, writer)).clone();
            match (further(row).and(fits).and(self.nothing_longer(row, writer)), single(row.entry())) {
                (Condition::Never, _) => {}
                (condition, Some(c)) => singles.entry(condition).or_default().push(c),
                (condition, None) => options.push(condition.text() + &spelling::text(row.entry())),
            }
        }
        options.extend(singles.into_iter().map(|(condition, members)| condition.text() + &set(&members)));
        options
    }

    /// One atom that takes the next entry.
    pub fn any(&self, writer: &Writer) -> String {
        match &self.taken(&self.rows, |_| Condition::Always, spelling::exact_set, writer)[..] {
            [only] if only.starts_with('[') => only.clone(),
            options => spelling::either(options.iter().cloned()),
        }
    }

    /// Where the row's mapping to itself `is_wanted`.
    fn maps(&self, row: &Row, is_wanted: &dyn Fn(Reflexive) -> bool, writer: &Writer) -> Condition {
        let links = Vec::from_iter(reflexive(row));
        let are_opposite = |one: &Context, other: &Context| one.rule == other.rule && one.negated != other.negated;
        let is_exclusive = matches!(links[..], [one, other] if one.context().zip(other.context()).is_some_and(|(one, other)| are_opposite(one, other)));
        if !is_exclusive && links.iter().any(|link| is_wanted(Some(link.kind())) != is_wanted(Some(links[0].kind()))) {
            writer.lose(format!(
                "the types of {}, which can map to itself in several ways at once",
                describe(row.entry())
            ));
        }
        let applies = |link: &&Mention| self.context(link.context(), row, writer);
        let wanted =
            links.iter().filter(|link| is_wanted(Some(link.kind()))).map(applies).fold(Condition::Never, Condition::or);
        let unmapped = is_wanted(None).then(|| links.iter().map(applies).fold(Condition::Never, Condition::or).not());
        wanted.or(unmapped.unwrap_or(Condition::Never))
    }

    /// At the start of the label: whether one of its entries has a mapping to itself that `is_wanted`.
    pub fn has(&self, is_wanted: &dyn Fn(Reflexive) -> bool, writer: &Writer) -> Condition {
        let maps = |row: &Row| self.maps(row, is_wanted, writer);
        let rows = Vec::from_iter(
            self.rows.iter().copied().filter(|row| self.table.holds_rules() && maps(row) != Condition::Never),
        );
        let wanted = self.taken(&rows, maps, |members| writer.set(|c| members.binary_search(&c).is_ok()), writer);
        if wanted.is_empty() {
            return Condition::Never;
        }
        // What looks like a wanted entry can also lie inside a sequence.
        let inner = BTreeSet::from_iter(self.sequences.iter().flat_map(|row| row.entry().chars().skip(1)));
        let mut skipped = String::from(".");
        if rows.iter().any(|row| row.entry().starts_with(|c| inner.contains(&c))) {
            let sequence =
                spelling::either(self.taken(&self.sequences, |_| Condition::Always, spelling::exact_set, writer));
            skipped = format!("(?:{sequence}|(?!{sequence}).)");
        }
        Condition::Ahead(true, format!("{skipped}*{}", spelling::either(wanted)))
    }
}
