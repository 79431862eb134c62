//! Finding, for each change, a short label that shows it.

use std::sync::OnceLock;

use icu_properties::props::{EnumeratedProperty, JoiningType};
use rustc_hash::FxHashSet;

use super::{Kind, RowChange};
use crate::label::class::{Class, class};
use crate::register::Procedure;
use crate::table::{Model, Row};
use crate::unicode::properties::{bidi_class, category, is_virama, script};

pub struct Witness {
    pub label: String,
    pub was_accepted: bool,
}

pub struct Search<'a> {
    sides: [Procedure<'a>; 2],
    changed: FxHashSet<&'a str>,
    neighbours: OnceLock<Vec<&'a str>>,
    /// The characters of the old version's entries.
    old_alphabet: OnceLock<FxHashSet<char>>,
}

/// Candidates that are judged one by one in a witness's package.
const BUDGET: usize = 2_000;
/// In a table with no more entries than this, every entry is tried as a neighbour.
const SMALL_TABLE: usize = 16;
const MOST_NEIGHBOURS: usize = 48;

impl<'a> Search<'a> {
    pub fn new(sides: [Procedure<'a>; 2], rows: &'a [RowChange]) -> Self {
        let changed = rows.iter().map(|row| row.entry.as_str()).collect();
        Self { sides, changed, neighbours: OnceLock::new(), old_alphabet: OnceLock::new() }
    }

    /// One entry of each kind that a rule or the procedure can tell apart, unchanged ones first.
    fn neighbours(&self) -> &[&'a str] {
        self.neighbours.get_or_init(|| {
            let mut rows: Vec<_> =
                self.sides.iter().flat_map(|side| side.tables[0].entries().map(|row| (side.tables[0], row))).collect();
            rows.sort_by_key(|(_, row)| {
                (
                    self.changed.contains(row.entry()),
                    row.valid.context().is_some(),
                    !row.entry().starts_with(char::is_alphabetic),
                )
            });
            let is_small = self.sides[0].tables[0].entry_count() <= SMALL_TABLE;
            let (mut kinds, mut taken) = (FxHashSet::default(), FxHashSet::default());
            let is_new_kind = |(table, row): &(&crate::table::Table, &'a Row)| {
                let Some(c) = row.entry().chars().next_back().filter(|&c| class(c).is_usable()) else { return false };
                let meaning = table.meaning(row);
                let shape = (
                    meaning.preferred.is_empty(),
                    meaning.preferred.iter().all(|column| column.contains(&row.entry())),
                    meaning.variants.is_empty(),
                );
                let is_special = c == 'l' || class(c) != Class::Valid && !c.is_numeric();
                let traits = (
                    script(c),
                    category(c),
                    bidi_class(c),
                    JoiningType::for_char(c),
                    is_virama(c),
                    is_special.then_some(c),
                );
                (kinds.insert((traits, shape, meaning.tags, meaning.context)) || is_small) && taken.insert(row.entry())
            };
            rows.into_iter().filter(is_new_kind).map(|(_, row)| row.entry()).take(MOST_NEIGHBOURS).collect()
        })
    }

    /// `entry` alone, then in ever more company, up to `company` neighbours.
    fn labels<'s>(&'s self, entry: &'s str, company: usize) -> impl Iterator<Item = String> + use<'s, 'a> {
        let near = move || self.neighbours().iter().copied();
        let pairs = move || near().flat_map(move |one| near().map(move |other| (one, other)));
        let with_one =
            move || near().flat_map(move |one| [[one, entry].concat(), [entry, one].concat()]).chain([entry.repeat(2)]);
        let with_two = move || {
            pairs().flat_map(move |(one, other)| {
                [[one, entry, other], [one, other, entry], [entry, one, other]].map(|parts| parts.concat())
            })
        };
        let with_three = move || {
            pairs().flat_map(move |(one, other)| {
                [[one, other, entry, one], [one, entry, other, one]].map(|parts| parts.concat())
            })
        };
        let round = move |size: usize| -> Box<dyn Iterator<Item = String>> {
            match size {
                0 => Box::new([entry.to_owned()].into_iter()),
                1 => Box::new(with_one()),
                2 => Box::new(with_two()),
                _ => Box::new(with_three()),
            }
        };
        (0..=company).flat_map(round)
    }

    fn witness(&self, label: String) -> Option<Witness> {
        let parsed = self.sides[0].policy.idna.parse(&label).ok().filter(|parsed| parsed.unicode == label)?;
        let was_accepted = match (self.sides[0].package_of(parsed.clone()), self.sides[1].package_of(parsed)) {
            (Ok(old), Ok(new)) => old.differs_from(&new, BUDGET).then_some(true)?,
            (Err(_), Err(_)) => return None,
            (old, _) => old.is_ok(),
        };
        Some(Witness { label, was_accepted })
    }

    /// A label that the old version accepts is preferred, since it settles compatibility too.
    pub fn for_row(&self, row: &RowChange) -> Option<Witness> {
        let is_mapped = self.sides[0].policy.idna != crate::label::Idna::V2008;
        if !is_mapped && !row.entry.chars().all(|c| class(c).is_usable()) {
            return None;
        }
        let [old, new] = [self.sides[0].tables[0], self.sides[1].tables[0]];
        let alphabet = || self.old_alphabet.get_or_init(|| old.entries().flat_map(|row| row.entry().chars()).collect());
        let could_break = row.kind != Kind::Added || row.entry.chars().all(|c| alphabet().contains(&c));
        let mut first = None;
        for witness in self.labels(&row.entry, 3).filter_map(|label| self.witness(label)) {
            let is_settled = witness.was_accepted || !could_break;
            if witness.was_accepted || first.is_none() {
                first = Some(witness);
            }
            if is_settled {
                break;
            }
        }
        // A ruleset drops variants outside its repertoire, and variants of variants count under `--transitive`.
        let is_felt_by_others =
            [old, new].iter().any(|table| table.model == Model::Actions) || self.sides[0].policy.transitive;
        if is_felt_by_others && !first.as_ref().is_some_and(|witness| witness.was_accepted) {
            let indirect = old.rows_naming(&row.entry).flat_map(|other| self.labels(other.entry(), 1));
            return indirect.filter_map(|label| self.witness(label)).find(|witness| witness.was_accepted).or(first);
        }
        first
    }

    pub fn for_rules(&self) -> Option<String> {
        let entries = self.sides[0].tables[0].entries().map(Row::entry).filter(|entry| !self.changed.contains(entry));
        let long = self.neighbours().iter().flat_map(|entry| (3..=63).map(|length| entry.repeat(length))).take(63);
        let common = self.neighbours().iter().flat_map(|entry| self.labels(entry, 2));
        let labels = entries.take(500).flat_map(|entry| self.labels(entry, 1)).chain(long).chain(common.take(50_000));
        let is_unchanged =
            |label: &String| !label.chars().any(|c| self.changed.contains(c.encode_utf8(&mut [0; 4]) as &str));
        labels
            .filter(is_unchanged)
            .filter_map(|label| self.witness(label))
            .find(|witness| witness.was_accepted)
            .map(|witness| witness.label)
    }
}
