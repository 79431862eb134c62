//! The dispositions that a ruleset gives to all the variants of one label at once, however many they are.
//!
//! A state of the automaton is what one prefix of the variants has in common: the ways in which the mappings make it,
//! and what the contexts and the rules have read of it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::ruleset::{Cuts, Permuter, cut_at};
use crate::automata::{Choices, Condition, Cover, Grammar, Mapping, State, Tape, Terms, Types};
use crate::label::{Idna, LabelSet, TooComplex};
use crate::limits;
use crate::table::Entry;
use crate::table::rules::INVALID;

/// A way to make the prefix.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Way {
    /// Characters of the label that are used up.
    used: usize,
    /// What is left of the last mapping's text.
    rest: Entry,
    cuts: Cuts,
    types: Types,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Prefix {
    ways: Vec<Way>,
    /// The state of each rule that is followed.
    rules: Vec<State>,
    /// The readings of the prefix as entries that may still turn out right. With none, it is not eligible.
    readings: Vec<(Tape, Cover)>,
}

struct Sorter<'a, 't> {
    permuter: Permuter<'a, 't>,
    grammar: Grammar<'t>,
    terms: Terms,
    /// For each step of the label, its mappings.
    mappings: Vec<Vec<Mapping>>,
    /// The rules of variants' contexts and of actions, and those of entries' contexts.
    rules: Vec<State>,
    entry_rules: Vec<State>,
    longest_entry: usize,
    /// The texts that a longer entry starts with.
    openings: Vec<Entry>,
}

/// The variants that the mappings make, by disposition. Those that are not eligible count as `invalid`.
/// The label itself is judged here like any variant, which the caller must correct (RFC 7940 section 8.1.1).
pub fn by_disposition<'t>(permuter: Permuter<'_, 't>) -> Result<Vec<(&'t str, LabelSet)>, TooComplex> {
    let mut sorter = Sorter::new(permuter)?;
    let start = sorter.start();
    let mut numbers = FxHashMap::from_iter([(start.clone(), 0)]);
    let mut prefixes = vec![start];
    let (mut dispositions, mut edges) = (Vec::new(), Vec::new());
    while let Some(prefix) = prefixes.get(edges.len()).cloned() {
        if prefixes.len() > limits::PACKAGE_STATES || sorter.terms.is_exhausted() {
            return Err(TooComplex);
        }
        dispositions.push(sorter.disposition(&prefix));
        let mut numbered = Vec::new();
        for (c, next) in sorter.successors(&prefix) {
            let number = *numbers.entry(next).or_insert_with_key(|next| {
                prefixes.push(next.clone());
                prefixes.len() - 1
            });
            numbered.push((c, number));
        }
        edges.push(numbered);
    }
    let mut words: Vec<&str> = dispositions.iter().flatten().copied().collect();
    words.sort_unstable();
    words.dedup();
    let labels =
        |word| LabelSet::explore(0, |&state: &usize| (dispositions[state] == Some(word), edges[state].clone()));
    if sorter.terms.is_exhausted() {
        Err(TooComplex)
    } else {
        Ok(words.into_iter().map(|word| (word, labels(word))).collect())
    }
}

fn distinct_rules(conditions: impl Iterator<Item = Condition>) -> Vec<State> {
    let mut rules: Vec<State> = conditions.map(|condition| condition.rule).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// The state that `rule` has reached, where `states` go with the sorted `rules`.
fn reached(rule: State, rules: &[State], states: &[State]) -> State {
    rules.binary_search(&rule).map_or(State::NEVER, |slot| states[slot])
}

impl<'a, 't> Sorter<'a, 't> {
    fn new(permuter: Permuter<'a, 't>) -> Result<Self, TooComplex> {
        let (table, mut terms) = (permuter.table, Terms::default());
        let grammar = Grammar::new(table, Idna::V2008, false, &mut terms)?;
        let mappings: Vec<Vec<Mapping>> =
            permuter.steps.iter().map(|step| grammar.mappings(step.row).into_vec()).collect();
        let targets = mappings.iter().flatten().flat_map(|mapping| mapping.text.chars());
        let rows = table.rows_spelled_by(&targets.chain(permuter.label.iter().copied()).collect());
        let of_variants = mappings.iter().flatten().filter_map(|mapping| mapping.condition);
        let openings =
            rows.iter().flat_map(|row| row.entry().char_indices().skip(1).map(|(at, _)| row.entry()[..at].into()));
        let mut openings: Vec<Entry> = openings.collect();
        openings.sort_unstable();
        Ok(Self {
            rules: distinct_rules(of_variants.chain(grammar.whole_label_conditions())),
            entry_rules: distinct_rules(rows.iter().filter_map(|row| grammar.context(&row.valid))),
            longest_entry: rows.iter().map(|row| row.entry().chars().count()).max().unwrap_or(1),
            permuter,
            grammar,
            terms,
            mappings,
            openings,
        })
    }

    fn start(&mut self) -> Prefix {
        let rules = self.rules.clone();
        let ways = self.continued(vec![Way { used: 0, rest: Entry::default(), cuts: 0, types: 0 }], &rules);
        Prefix { ways, rules, readings: vec![(Tape::new(&self.entry_rules), Cover::START)] }
    }

    /// A variant's context is judged after the variant so far, and before the rest of the label.
    fn applies(&mut self, mapping: &Mapping, used: usize, rules: &[State]) -> bool {
        let Some(condition) = mapping.condition else { return true };
        let mut state = self.terms.read_anchored(reached(condition.rule, &self.rules, rules), &mapping.text);
        for &c in &self.permuter.label[used..] {
            state = self.terms.step(state, c);
        }
        self.terms.matches(state) != condition.negated
    }

    /// `ways`, where each that has spelled out its mapping goes on to the next entry.
    fn continued(&mut self, mut pending: Vec<Way>, rules: &[State]) -> Vec<Way> {
        let mut ways = Vec::new();
        while let Some(way) = pending.pop() {
            if !way.rest.is_empty() || way.used == self.permuter.label.len() {
                ways.push(way);
                continue;
            }
            for (index, step) in self.permuter.steps.iter().enumerate().filter(|(_, step)| step.from == way.used) {
                let mut options = self.mappings[index].clone();
                options.retain(|mapping| self.applies(mapping, step.to, rules));
                if !options.iter().any(|mapping| mapping.text == step.row.valid.text) {
                    let unmapped = |types| Mapping { text: step.row.valid.text.clone(), types, condition: None };
                    options.extend(self.grammar.unmapped().map(unmapped));
                }
                for mapping in options {
                    let types = self.grammar.join(way.types, mapping.types).unwrap_or_default();
                    pending.push(Way { used: step.to, rest: mapping.text, cuts: way.cuts | cut_at(step.to), types });
                }
            }
            // Mappings to nothing lead on at once, and in many ways: the earliest go first, so that equal ones meet.
            keep_best(&mut pending);
            pending.reverse();
        }
        keep_best(&mut ways);
        forget_past_cuts(&mut ways);
        ways
    }

    fn successors(&mut self, prefix: &Prefix) -> Vec<(char, Prefix)> {
        let mut by_character: BTreeMap<char, Vec<Way>> = BTreeMap::new();
        for way in &prefix.ways {
            let mut rest = way.rest.chars();
            if let Some(c) = rest.next() {
                by_character.entry(c).or_default().push(Way { rest: rest.as_str().into(), ..*way });
            }
        }
        let mut successors = Vec::new();
        for (c, ways) in by_character {
            let rules: Vec<State> = prefix.rules.iter().map(|&rule| self.terms.step(rule, c)).collect();
            let ways = self.continued(ways, &rules);
            successors.push((c, Prefix { ways, rules, readings: self.read(&prefix.readings, Some(c)) }));
        }
        successors
    }

    /// The readings after one more character, or after the end.
    fn read(&mut self, readings: &[(Tape, Cover)], next: Option<char>) -> Vec<(Tape, Cover)> {
        let mut results = Vec::new();
        for (tape, cover) in readings {
            let mut choices = Choices::default();
            loop {
                let mut tape = tape.clone();
                tape.ahead.extend(next);
                results.extend(self.read_ahead(tape, *cover, next.is_none(), &mut choices));
                if !choices.next_run() {
                    break;
                }
            }
        }
        results.sort_unstable();
        results.dedup();
        results
    }

    fn read_ahead(
        &mut self,
        mut tape: Tape,
        mut cover: Cover,
        is_end: bool,
        choices: &mut Choices,
    ) -> Option<(Tape, Cover)> {
        while !tape.ahead.is_empty() && (is_end || self.openings.binary_search(&tape.ahead).is_err()) {
            let ahead: Entry = tape.ahead.chars().take(self.longest_entry).collect();
            cover = cover.advance(|| {
                self.grammar.longest_fit(&ahead, |condition, entry| {
                    let rest = self.terms.read_anchored(reached(condition.rule, &self.entry_rules, &tape.rules), entry);
                    tape.foretell(rest, entry.chars().count(), choices) != condition.negated
                })
            });
            tape.advance(&mut self.terms).filter(|()| cover != Cover::Broken)?;
        }
        Some((tape, cover))
    }

    /// The disposition of the prefix as a whole variant, if the mappings make it.
    fn disposition(&mut self, prefix: &Prefix) -> Option<&'t str> {
        let holds = |condition: Condition| {
            self.terms.matches(reached(condition.rule, &self.rules, &prefix.rules)) != condition.negated
        };
        let complete = prefix.ways.iter().filter(|way| way.rest.is_empty());
        let decisions = complete.filter_map(|way| Some((way.cuts, self.grammar.decide(way.types, holds)?)));
        let (_, decision) = decisions.min_by_key(|(cuts, decision)| (*cuts, decision.action))?;
        let is_eligible = self.read(&prefix.readings, None).iter().any(|(tape, _)| tape.may_end(&self.terms));
        if is_eligible { decision.disposition } else { Some(INVALID) }
    }
}

/// Of ways that have the same future, those with longer entries count.
fn keep_best(ways: &mut Vec<Way>) {
    ways.sort_unstable();
    ways.dedup();
    let mut best: Option<Way> = None;
    ways.retain(|way| match &best {
        Some(best) if (best.used, &best.rest) == (way.used, &way.rest) => way.cuts == best.cuts,
        _ => {
            best = Some(way.clone());
            true
        }
    });
}

/// The cuts that all ways have passed matter only for their order, so they give way to a rank.
fn forget_past_cuts(ways: &mut [Way]) {
    let Some(passed) = ways.iter().map(|way| way.used).min().filter(|&passed| passed > 0) else { return };
    let shift = 63 - passed;
    let mut histories: Vec<Cuts> = ways.iter().map(|way| way.cuts >> shift).collect();
    histories.sort_unstable();
    histories.dedup();
    for way in ways {
        let rank = histories.partition_point(|&history| history < way.cuts >> shift) as Cuts;
        way.cuts = rank << shift | way.cuts & ((1 << shift) - 1);
    }
}
