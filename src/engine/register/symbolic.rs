//! The dispositions that a ruleset gives to all the variants of one label at once, however many they are.
//!
//! A state of the automaton is what one prefix of the variants has in common: the ways in which the mappings make it,
//! and what the contexts and the rules have read of it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::ruleset::Permuter;
use crate::engine::automata::{
    Choices, CompiledRow, CompiledTable, Condition, JointRow, Lexicon, MOST_TABLES, Selection, Site, Split, Splitter,
    State, Terms, WayMachine, Ways,
};
use crate::limits;
use crate::model::label::{Idna, LabelSet, TooComplex};
use crate::model::table::rules::INVALID;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Prefix {
    ways: Ways,
    /// The state of each rule on whole labels.
    rules: Vec<State>,
    /// The splits of the prefix into entries that may still turn out right. With none, it is not eligible.
    splits: Vec<Split>,
}

struct Sorter<'a, 't> {
    machine: WayMachine<'a, 't>,
    splitter: Splitter<'a, 't>,
    /// The rules on whole labels, in order.
    rules: Vec<State>,
    terms: Terms,
}

/// The rows that can stand in a variant. Only those that stand in the label have their mappings.
fn lexicon(permuter: Permuter, table: &CompiledTable) -> Lexicon {
    let in_label: BTreeSet<&str> = permuter.segments.iter().map(|segment| segment.row.entry()).collect();
    let links = permuter.segments.iter().flat_map(|segment| segment.row.links());
    let chars = links.flat_map(|link| link.text.chars()).chain(permuter.label.iter().copied()).collect();
    let mut rows = Vec::new();
    for row in permuter.table.rows_spelled_by(&chars).into_iter().filter(|row| !row.entry().is_empty()) {
        let compiled = if in_label.contains(row.entry()) {
            CompiledRow::new(table, row)
        } else {
            CompiledRow { context: table.context(&row.valid), mappings: Default::default() }
        };
        rows.push(JointRow::new(row.valid.text.clone(), [Some(compiled)].into_iter().collect()));
    }
    rows.sort_unstable_by(|one, other| one.entry.cmp(&other.entry));
    Lexicon::new(rows)
}

/// The label's characters, each with the longest entry that the split takes there.
fn sites(permuter: Permuter, lexicon: &Lexicon) -> Vec<Site> {
    let mut sites = Vec::from_iter(permuter.label.iter().map(|&c| Site { c, longest: None, limits: [0; MOST_TABLES] }));
    for segment in permuter.segments {
        let site = &mut sites[segment.from];
        (site.longest, site.limits[0]) = (lexicon.find(segment.row.entry()), (segment.to - segment.from) as u8);
    }
    sites
}

fn distinct_rules(conditions: impl Iterator<Item = Condition>) -> Vec<State> {
    Vec::from_iter(conditions.map(|condition| condition.rule).collect::<BTreeSet<State>>())
}

/// The variants that the mappings make, by disposition. Those that are not eligible count as `invalid`.
/// The label itself is judged here like any variant, which the caller must correct (RFC 7940 section 8.1.1).
pub fn by_disposition<'t>(permuter: Permuter<'_, 't>) -> Result<Vec<(&'t str, LabelSet)>, TooComplex> {
    let mut terms = Terms::default();
    let tables = &[CompiledTable::new(permuter.table, Idna::V2008, false, &mut terms)?];
    let lexicon = &lexicon(permuter, &tables[0]);
    let mappings = lexicon.rows().iter().flat_map(JointRow::mappings);
    let of_mappings = distinct_rules(mappings.filter_map(|mapping| mapping.condition));
    let of_entries = distinct_rules(lexicon.rows().iter().flat_map(JointRow::contexts));
    let mut sorter = Sorter {
        machine: WayMachine { tables, lexicon, contexts: &of_mappings, selection: Selection::Counting },
        splitter: Splitter { tables, lexicon, contexts: &of_entries, checked_starts: None, needs_sites: false },
        rules: distinct_rules(tables[0].whole_label_conditions()),
        terms,
    };
    let start = sorter.start(sites(permuter, lexicon));
    sorter.sort(start)
}

impl<'t> Sorter<'_, 't> {
    fn start(&mut self, sites: Vec<Site>) -> Prefix {
        let mut ways = self.machine.start(false);
        for site in sites {
            ways.push_label(site, &mut self.terms);
        }
        ways.complete_label();
        self.advance(&mut ways);
        Prefix { ways, rules: self.rules.clone(), splits: vec![self.splitter.start()] }
    }

    /// The label is complete and every context is followed, so there is nothing to choose.
    fn advance(&mut self, ways: &mut Ways) {
        self.machine.advance(ways, None, &mut self.terms, &mut Choices::default());
    }

    fn sort(&mut self, start: Prefix) -> Result<Vec<(&'t str, LabelSet)>, TooComplex> {
        let mut numbers = FxHashMap::from_iter([(start.clone(), 0)]);
        let mut prefixes = vec![start];
        let (mut dispositions, mut edges) = (Vec::new(), Vec::new());
        while let Some(prefix) = prefixes.get(edges.len()).cloned() {
            if prefixes.len() > limits::PACKAGE_STATES || self.terms.is_exhausted() {
                return Err(TooComplex);
            }
            dispositions.push(self.disposition(&prefix));
            let mut numbered = Vec::new();
            for c in self.machine.next_characters(&prefix.ways) {
                let Some(next) = self.successor(&prefix, c) else { continue };
                let number = *numbers.entry(next).or_insert_with_key(|next| {
                    prefixes.push(next.clone());
                    prefixes.len() - 1
                });
                numbered.push((c, number));
            }
            edges.push(numbered);
        }
        if self.terms.is_exhausted() {
            return Err(TooComplex);
        }
        let words: BTreeSet<&str> = dispositions.iter().flatten().copied().collect();
        let labels =
            |word| LabelSet::explore(0, |&state: &usize| (dispositions[state] == Some(word), edges[state].clone()));
        Ok(words.into_iter().map(|word| (word, labels(word))).collect())
    }

    fn successor(&mut self, prefix: &Prefix, c: char) -> Option<Prefix> {
        let mut ways = prefix.ways.clone();
        ways.push_variant(c.encode_utf8(&mut [0; 4]));
        self.advance(&mut ways);
        if !ways.has_way_in(0) {
            return None;
        }
        let mut splits = Vec::new();
        for split in &prefix.splits {
            Choices::for_each(|choices| {
                let mut split = split.clone();
                if self.splitter.read(&mut split, c, &mut self.terms, choices).is_some() && split.is_covered(0) {
                    splits.push(split);
                }
            });
        }
        splits.sort_unstable();
        splits.dedup();
        Some(Prefix { ways, rules: prefix.rules.iter().map(|&rule| self.terms.step(rule, c)).collect(), splits })
    }

    /// The disposition of the prefix as a whole variant, if the mappings make it.
    fn disposition(&self, prefix: &Prefix) -> Option<&'t str> {
        let holds = |condition: Condition| {
            let state = self.rules.binary_search(&condition.rule).map_or(State::NEVER, |place| prefix.rules[place]);
            self.terms.matches(state) != condition.negated
        };
        let best = prefix.ways.arrivals(0).best.into_iter();
        let decisions = best.filter_map(|types| self.machine.tables[0].decide(types, holds));
        let decision = decisions.min_by_key(|decision| decision.action)?;
        let is_eligible = prefix.splits.iter().any(|split| split.may_end(&self.terms));
        if is_eligible { decision.disposition } else { Some(INVALID) }
    }
}
