//! The sets that variants which hold everywhere make, through all tables, in both directions and transitively.
//!
//! A set with a sequence also has what the variants of its letters make of it, as far as one table spells that.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::automata::constant_contexts;
use crate::engine::prove::two_holders::has_joining_variants;
use crate::engine::register::Policy;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::label::{Idna, idna2003};
use crate::model::table::rules::Context;
use crate::model::table::sets::Partition;
use crate::model::table::{Entry, Mention, Row, Table};
use crate::model::unicode::display::{describe, grouped};
use crate::model::unicode::single;

pub struct VariantSet {
    /// In order.
    pub members: Vec<Entry>,
    /// The places of the tables and references that have variants in it.
    pub linking: Arc<[usize]>,
}

pub struct Chains {
    pub sets: Vec<VariantSet>,
    set_numbers: FxHashMap<Entry, usize>,
}

/// Past this many spellings of one sequence, only one of its letters is replaced at a time.
const MOST_SPELLINGS: usize = 64;

/// Tells which of a table's variants hold wherever their entries stand.
pub struct Unconditional<'t> {
    always_holding: Vec<&'t Context>,
}

/// A chain through a sequence would also hold where its context fails, and its letters stand without its variants.
fn context_of_sequence(row: &Row) -> Option<&Context> {
    row.valid.context().filter(|_| single(row.entry()).is_none())
}

impl<'t> Unconditional<'t> {
    pub fn of(table: &'t Table) -> Self {
        let has_context = |row: &Row| row.links().any(|link| link.context().or(context_of_sequence(row)).is_some());
        let has_contexts = table.holds_rules() && table.entries().any(has_context);
        let constants = if has_contexts { constant_contexts(table) } else { Vec::new() };
        let holding = constants.into_iter().filter(|constant| constant.holds);
        Self { always_holding: holding.map(|constant| constant.context).collect() }
    }

    /// The context that one of the row's variants depends on, unless that always holds.
    pub fn context_of<'l>(&self, row: &'l Row, link: &'l Mention) -> Option<&'l Context> {
        let mut contexts = link.context().into_iter().chain(context_of_sequence(row));
        contexts.find(|context| !self.always_holds(context))
    }

    pub fn always_holds(&self, context: &Context) -> bool {
        self.always_holding.contains(&context)
    }
}

/// The texts of the chains, each with its number, and the sets of those numbers.
#[derive(Default)]
struct Links {
    numbers: FxHashMap<Entry, u32>,
    partition: Partition,
}

impl Links {
    /// Returns the number of the first.
    fn join(&mut self, texts: [Entry; 2]) -> u32 {
        let [one, other] = texts.map(|text| {
            let next = self.numbers.len() as u32;
            *self.numbers.entry(text).or_insert(next)
        });
        self.partition.join(one, other);
        one
    }

    fn root_of(&self, text: &str) -> Option<u32> {
        self.numbers.get(text).map(|&number| self.partition.root(number))
    }

    /// Each sequence with what it becomes when its letters are replaced by others of their sets.
    fn respellings(&self) -> Vec<[Entry; 2]> {
        let sequences = Vec::from_iter(self.numbers.keys().filter(|text| single(text).is_none()));
        if sequences.is_empty() {
            return Vec::new();
        }
        let mut letters: FxHashMap<u32, Vec<char>> = FxHashMap::default();
        for (c, number) in self.numbers.iter().filter_map(|(text, number)| Some((single(text)?, *number))) {
            letters.entry(self.partition.root(number)).or_default().push(c);
        }
        let choices_for = |c: char| {
            self.root_of(c.encode_utf8(&mut [0; 4])).and_then(|root| letters.get(&root)).cloned().unwrap_or(vec![c])
        };
        let mut pairs = Vec::new();
        for sequence in sequences {
            let choices = Vec::from_iter(sequence.chars().map(choices_for));
            let is_small = choices.iter().map(Vec::len).fold(1, usize::saturating_mul) <= MOST_SPELLINGS;
            let mut spellings = vec![(Entry::default(), 0)];
            for (own, choice) in sequence.chars().zip(choices) {
                let longer = |(start, changes): &(Entry, usize), c: char| {
                    (Entry::from_iter(start.chars().chain([c])), changes + usize::from(c != own))
                };
                spellings = spellings.iter().flat_map(|start| choice.iter().map(move |&c| longer(start, c))).collect();
                spellings.retain(|(_, changes)| is_small || *changes <= 1);
            }
            pairs.extend(spellings.into_iter().map(|(text, _)| [sequence.clone(), text]));
        }
        pairs
    }
}

/// What a variant puts into a label.
pub fn text_of(table: &Table, link: &Mention, policy: Policy) -> Entry {
    if policy.idna == Idna::V2003 && table.lets_policy_map_variants() {
        idna2003::nameprep(&link.text).into()
    } else {
        link.text.clone()
    }
}

impl Chains {
    pub fn of(tables: &[&Table], policy: Policy) -> Result<Self> {
        let (mut links, mut linked) = (Links::default(), Vec::new());
        for (index, table) in tables.iter().enumerate() {
            let unconditional = Unconditional::of(table);
            for row in table.entries().filter(|row| !row.entry().is_empty()) {
                let texts = row
                    .links()
                    .filter(|link| unconditional.context_of(row, link).is_none())
                    .map(|link| text_of(table, link, policy));
                for text in texts.filter(|text| *text != row.valid.text && !text.is_empty()) {
                    linked.push((index, links.join([row.valid.text.clone(), text])));
                }
            }
        }
        let is_spelled = |text: &str| {
            tables.iter().any(|table| {
                text.chars()
                    .all(|c| table.index_of_char(c).is_some_and(|index| !table.is_outsider(&table.rows()[index])))
            })
        };
        for [sequence, text] in links.respellings().into_iter().filter(|[_, text]| is_spelled(text)) {
            links.join([sequence, text]);
        }
        let Links { numbers, partition } = links;
        let mut by_root: FxHashMap<u32, (Vec<Entry>, Vec<usize>)> = FxHashMap::default();
        for (place, number) in linked {
            let (_, linking) = by_root.entry(partition.root(number)).or_default();
            linking.extend((linking.last() != Some(&place)).then_some(place));
        }
        for (text, number) in numbers {
            by_root.entry(partition.root(number)).or_default().0.push(text);
        }
        let mut sets = Vec::from_iter(
            by_root.into_values().map(|(members, linking)| VariantSet { members, linking: linking.into() }),
        );
        sets.iter_mut().for_each(|set| set.members.sort_unstable());
        sets.sort_unstable_by(|one, other| one.members.cmp(&other.members));
        if let Some(set) = sets.iter().find(|set| set.members.len() > limits::SET) {
            return Err(Error::past_limit(format!(
                "together, the tables give {} a variant set past the limit of {} members",
                describe(&set.members[0]),
                grouped(limits::SET)
            )));
        }
        let numbered = sets
            .iter()
            .enumerate()
            .flat_map(|(number, set)| set.members.iter().map(move |text| (text.clone(), number)));
        Ok(Self { set_numbers: numbered.collect(), sets })
    }

    pub fn set_of(&self, member: &str) -> Option<&VariantSet> {
        self.set_numbers.get(member).map(|&number| &self.sets[number])
    }
}

/// Whether the table has variants that no chain holds: those with a context, the empty ones, and those that Nameprep joins.
pub fn has_unchained_variants(table: &Table, policy: Policy) -> bool {
    let unconditional = Unconditional::of(table);
    let is_unchained = |row: &Row, link: &Mention| {
        unconditional.context_of(row, link).is_some() || text_of(table, link, policy).is_empty()
    };
    has_joining_variants(table, policy) || table.entries().any(|row| row.links().any(|link| is_unchained(row, link)))
}
