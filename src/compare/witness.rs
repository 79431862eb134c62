//! For each change, a label that shows that change, or the proof that none can.
//!
//! A label shows a change if its outcome differs between the versions, and differs again when that change alone is
//! taken back. The changes that no short label shows are taken back together, and one search either proves that this
//! makes no difference, or finds a label for one of them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::blend::{Blender, Unit};
use super::evidence::{Evidence, Pair, Reason, Witness, differ};
use super::neighbours::{Neighbours, overlaps, script_of};
use super::verdict::any_difference;
use super::{Kind, RowChange};
use crate::label::Idna;
use crate::label::class::class;
use crate::progress::Progress;
use crate::prove::{Answer, Budget, Example, Judgement, Question, Search};
use crate::table::rules::Action;
use crate::table::{Mention, Model, Row, Table};
use crate::unicode::single;

pub type Findings = BTreeMap<Unit, Evidence>;

pub struct Tracer<'a> {
    pair: Pair<'a>,
    rows: &'a [RowChange],
    blender: Option<Blender<'a>>,
    /// For all the searches among the rows of one script, and again for those among all rows.
    budget: Budget,
    progress: &'a Progress,
    neighbours: OnceLock<Neighbours<'a>>,
    /// The types that the variants of either version have.
    types: OnceLock<FxHashSet<&'a str>>,
}

/// A table with more rows than this is searched script by script first.
const LARGE_TABLE: usize = 2_000;
const FEW_CHANGES: usize = 16;
/// Labels in which sequences overlap that are tried for one row.
const MOST_OVERLAPS: usize = 24;

impl<'a> Tracer<'a> {
    pub fn new(
        pair: Pair<'a>,
        rows: &'a [RowChange],
        blender: Option<Blender<'a>>,
        budget: Budget,
        progress: &'a Progress,
    ) -> Self {
        Self { pair, rows, blender, budget, progress, neighbours: OnceLock::new(), types: OnceLock::new() }
    }

    fn neighbours(&self) -> &Neighbours<'a> {
        self.neighbours.get_or_init(|| Neighbours::new(self.pair.new, |entry| self.index_of(entry).is_some()))
    }

    fn index_of(&self, entry: &str) -> Option<usize> {
        self.rows.binary_search_by(|row| row.entry.as_str().cmp(entry)).ok()
    }

    /// The changed rows whose entries stand in `text`.
    fn rows_in(&self, text: &str) -> BTreeSet<usize> {
        let tables = [self.pair.old, self.pair.new];
        let rows = text
            .char_indices()
            .flat_map(|(at, _)| tables.into_iter().flat_map(move |table| table.prefixes(&text[at..])));
        rows.filter_map(|row| self.index_of(row.entry())).collect()
    }

    /// For each row, the witnesses of a short label that shows its change, if there is one.
    pub fn short_witnesses(&self) -> Vec<Vec<Witness>> {
        self.progress.reach(0, self.rows.len());
        let of_row = |index: usize| {
            let witnesses = if self.progress.is_cancelled() { Vec::new() } else { self.short_witnesses_of(index) };
            self.progress.advance(usize::from(!witnesses.is_empty()));
            witnesses
        };
        let mut witnesses: Vec<Vec<Witness>> = (0..self.rows.len()).into_par_iter().map(of_row).collect();
        self.try_overlaps(&mut witnesses);
        witnesses
    }

    /// A sequence can take a character away from the next one, and so along a chain of sequences.
    fn try_overlaps(&self, witnesses: &mut [Vec<Witness>]) {
        let is_sequence = |entry: &str| single(entry).is_none();
        let mut pending: Vec<usize> = (0..self.rows.len()).filter(|&index| witnesses[index].is_empty()).collect();
        pending.retain(|&index| is_sequence(&self.rows[index].entry));
        let rows = self.pair.old.entries().filter(|_| !pending.is_empty());
        let mut others: Vec<String> =
            rows.map(Row::entry).filter(|entry| is_sequence(entry)).map(String::from).collect();
        while !others.is_empty() && !self.progress.is_cancelled() {
            let of_row = |&index: &usize| {
                let entry = self.rows[index].entry.as_str();
                let labels = others.iter().flat_map(|other| overlaps(entry, other).chain(overlaps(other, entry)));
                Some((index, labels.take(MOST_OVERLAPS).find_map(|label| self.witnesses_in(&label, index))?))
            };
            let found: Vec<(usize, Vec<Witness>)> = pending.par_iter().filter_map(of_row).collect();
            others = found.iter().map(|(_, found)| found[0].example.label.clone()).collect();
            for (index, found) in found {
                witnesses[index] = found;
            }
            pending.retain(|&index| witnesses[index].is_empty());
        }
    }

    /// The witnesses in `label` that show the change of a row, if any does.
    fn witnesses_in(&self, label: &str, index: usize) -> Option<Vec<Witness>> {
        let mut witnesses = self.pair.witnesses(label);
        witnesses.retain(|witness| self.shows_row(witness, index));
        Some(witnesses).filter(|witnesses| !witnesses.is_empty())
    }

    fn short_witnesses_of(&self, index: usize) -> Vec<Witness> {
        let entry = self.rows[index].entry.as_str();
        if self.is_forbidden(entry) {
            return Vec::new();
        }
        if let Some(witnesses) = self.witnesses_in(entry, index) {
            return witnesses;
        }
        let mut labels = if self.is_outsider(entry) { Vec::new() } else { self.neighbours().labels(entry) };
        if self.rows[index].kind != Kind::Changed && self.pair.new.model == Model::Actions {
            // A ruleset keeps a variant only if its entries spell it.
            let naming = [self.pair.old, self.pair.new].into_iter().flat_map(|table| table.rows_naming(entry));
            labels.extend(naming.map(|row| row.entry().to_owned()));
        }
        labels.iter().find_map(|label| self.witnesses_in(label, index)).unwrap_or_default()
    }

    fn is_forbidden(&self, entry: &str) -> bool {
        self.pair.policy.idna == Idna::V2008 && !entry.chars().all(|c| class(c).is_usable())
    }

    fn is_outsider(&self, entry: &str) -> bool {
        [self.pair.old, self.pair.new].iter().all(|table| table.row(entry).is_none_or(|row| table.is_outsider(row)))
    }

    fn shows_row(&self, witness: &Witness, index: usize) -> bool {
        let (Example { label, variant }, row) = (&witness.example, &self.rows[index]);
        if *label == row.entry && single(label).is_some() && row.kind != Kind::Changed {
            return true;
        }
        let is_plain = self.pair.old.is_plain() && self.pair.new.is_plain() && !self.pair.policy.transitive;
        match &self.blender {
            Some(blender) if !is_plain || *label != row.entry || single(label).is_none() => {
                self.culprit(blender, &witness.example, &[Unit::Row(index)]).is_some()
            }
            Some(_) => true,
            None => {
                let mut involved = self.rows_in(label);
                involved
                    .extend(self.rows_in(variant).into_iter().filter(|&other| self.rows[other].kind != Kind::Changed));
                involved.contains(&index) && (involved.len() == 1 || *label == row.entry)
            }
        }
    }

    /// Takes `units` back one after another, and gives the first with which the outcome of `example` changes.
    fn culprit(&self, blender: &Blender, example: &Example, units: &[Unit]) -> Option<Unit> {
        let policy = self.pair.policy;
        let reach = blender.reach_of(&example.label, policy.transitive);
        let is_involved = |unit: &Unit| match *unit {
            Unit::Row(index) => self.rows[index].entry.chars().all(|c| reach.contains(&c)),
            Unit::Rule(_) => true,
        };
        let involved: Vec<Unit> = units.iter().copied().filter(is_involved).collect();
        let present = Judgement::of(self.pair.new, policy, example);
        let changes_outcome =
            |units: &[Unit]| differ(&Judgement::of(&blender.without(units, Some(&reach)), policy, example), &present);
        let alone = involved.iter().find(|&&unit| changes_outcome(&[unit]));
        let in_turn =
            || (1..involved.len()).find(|&last| changes_outcome(&involved[..=last])).map(|last| involved[last]);
        alone.copied().or_else(in_turn)
    }

    /// The evidence for the changes in `pending`.
    pub fn trace(&self, mut pending: Vec<Unit>) -> Findings {
        let mut findings = Findings::new();
        match &self.blender {
            Some(blender) => {
                let of_rule = |&unit: &Unit| Some((unit, self.short_evidence_of_rule(blender, unit)?));
                findings.extend(pending.par_iter().filter_map(of_rule).collect::<Vec<_>>());
                pending.retain(|unit| !findings.contains_key(unit));
                if self.pair.new.entry_count() > LARGE_TABLE {
                    self.trace_by_script(blender, &pending, &mut findings);
                    pending.retain(|unit| !findings.contains_key(unit));
                }
                let is_proved = self.take_back(blender, &mut pending, None, &mut findings);
                findings.extend(pending.iter().filter(|_| is_proved).map(|&unit| (unit, self.no_effect(unit))));
            }
            None => self.trace_across_formats(pending, &mut findings),
        }
        findings
    }

    /// Labels that may bear on a change to an action.
    fn labels_for_action(&self, blender: &Blender, change: usize) -> Vec<String> {
        let actions = blender.actions_of(change).into_iter();
        actions.flat_map(|(action, rules)| self.neighbours().triggering(action, rules)).collect()
    }

    fn short_evidence_of_rule(&self, blender: &Blender<'a>, unit: Unit) -> Option<Evidence> {
        let Unit::Rule(change) = unit else { return None };
        let types = self.types.get_or_init(|| {
            blender
                .tables
                .iter()
                .flat_map(|table| table.entries())
                .flat_map(Row::links)
                .filter_map(Mention::kind)
                .collect()
        });
        let is_idle = |(action, _): &(&Action, _)| {
            action.trigger.as_ref().is_some_and(|(_, listed)| listed.iter().all(|kind| !types.contains(kind.as_str())))
        };
        let actions = blender.actions_of(change);
        if !actions.is_empty() && actions.iter().all(is_idle) {
            return Some(Evidence::NoEffect(Reason::UnusedTypes));
        }
        let mut masked = None;
        for label in self.labels_for_action(blender, change) {
            let blend = blender.without(&[unit], Some(&blender.reach_of(&label, self.pair.policy.transitive)));
            let Some(felt) = Pair { old: &blend, ..self.pair }.witnesses(&label).into_iter().next() else { continue };
            match self.evidence_in(felt.example) {
                evidence @ Evidence::Masked(_) => {
                    masked = masked.or(Some(evidence).filter(|_| !self.pair.old.spells(&label)))
                }
                evidence => return Some(evidence),
            }
        }
        masked
    }

    /// The evidence in an example on which a change decides.
    fn evidence_in(&self, example: Example) -> Evidence {
        let witness = self.pair.confirm(&example).or_else(|| self.pair.witnesses(&example.label).into_iter().next());
        witness.map_or(Evidence::Masked(example.label), Evidence::Shown)
    }

    /// Most rules concern one script, and a search among its rows alone costs far less.
    fn trace_by_script(&self, blender: &Blender, pending: &[Unit], findings: &mut Findings) {
        let mut by_script: BTreeMap<_, Vec<Unit>> = BTreeMap::new();
        for &unit in pending {
            let script = match unit {
                Unit::Row(index) => Some(script_of(&self.rows[index].entry)),
                Unit::Rule(index) => {
                    let labels = self.labels_for_action(blender, index);
                    blender.first_user_of(index).or(labels.first().map(String::as_str)).map(script_of)
                }
            };
            if let Some(script) = script {
                by_script.entry(script).or_default().push(unit);
            }
        }
        let mut letters: BTreeMap<_, String> = BTreeMap::new();
        for row in blender.tables.iter().flat_map(|table| table.entries()) {
            letters.entry(script_of(row.entry())).or_default().push_str(row.entry());
        }
        let of_script = |(script, mut units): (_, Vec<Unit>)| {
            let mut found = Findings::new();
            if let Some(letters) = letters.get(&script).filter(|letters| letters.chars().count() <= LARGE_TABLE) {
                let within = blender.reach_of(letters, self.pair.policy.transitive);
                // What is too hard among few rows is too hard among all.
                if !self.take_back(blender, &mut units, Some(&within), &mut found) {
                    found.extend(units.into_iter().map(|unit| (unit, Evidence::Undecided)));
                }
            }
            found
        };
        let found: Vec<Findings> = by_script.into_par_iter().map(of_script).collect();
        findings.extend(found.into_iter().flatten());
    }

    /// Moves to `findings` each of `pending` that a label shows. Says whether the rest are proved to have no effect.
    fn take_back(
        &self,
        blender: &Blender,
        pending: &mut Vec<Unit>,
        within: Option<&BTreeSet<char>>,
        findings: &mut Findings,
    ) -> bool {
        let excerpt = within.map(|chars| blender.without(&[], Some(chars)));
        let present: &Table = excerpt.as_ref().unwrap_or(self.pair.new);
        // A reviewer reads each of a few changes, so they are worth a longer search.
        let mut budget = self.budget.times(if within.is_none() && pending.len() <= FEW_CHANGES { 5 } else { 1 });
        while !budget.is_spent() && !self.progress.is_cancelled() {
            if pending.is_empty() {
                return true;
            }
            let blend = blender.without(pending, within);
            let mut search = Search::new(&[&blend, present], self.pair.policy, self.progress);
            let mut example = match search.find_anywhere(any_difference(budget)) {
                Answer::Found(example) => example,
                answer => return answer == Answer::None,
            };
            budget = search.left_of(budget);
            let Some(unit) = self.culprit(blender, &example, pending) else { return false };
            if self.pair.old.spells(&example.label) && self.pair.witnesses(&example.label).is_empty() {
                example = self.uncancelled(blender, unit, within).unwrap_or(example);
            }
            findings.insert(unit, self.evidence_in(example));
            pending.retain(|other| *other != unit);
            self.progress.advance(1);
        }
        pending.is_empty()
    }

    /// A label that shows `unit`, and on which no other change cancels it.
    fn uncancelled(&self, blender: &Blender, unit: Unit, within: Option<&BTreeSet<char>>) -> Option<Example> {
        if within.is_some() {
            return None;
        }
        let blend = blender.without(&[unit], None);
        let wants = |judgements: &[Judgement]| judgements[1..].iter().all(|other| differ(other, &judgements[0]));
        let mut search = Search::new(&[self.pair.new, self.pair.old, &blend], self.pair.policy, self.progress);
        search.find_anywhere(Question { wants: &wants, ..any_difference(Budget::GLANCE) }).found()
    }

    /// Rows of one format cannot be put into another, so a label that holds the entry, and no other that changed, must do.
    fn trace_across_formats(&self, pending: Vec<Unit>, findings: &mut Findings) {
        let mut search = Search::new(&[self.pair.old, self.pair.new], self.pair.policy, self.progress);
        let mut rows = BTreeSet::new();
        let mut rules = Vec::new();
        for unit in pending {
            match unit {
                Unit::Row(index) => _ = rows.insert(index),
                Unit::Rule(_) => rules.push(unit),
            }
        }
        if let ([rule], true) = (rules.as_slice(), self.rows.is_empty()) {
            let example = search.find_anywhere(any_difference(self.budget)).found();
            findings.extend(
                example
                    .and_then(|example| self.pair.confirm(&example))
                    .map(|witness| (*rule, Evidence::Shown(witness))),
            );
        }
        let mut budget = self.budget;
        while !budget.is_spent() {
            let holding: Vec<&str> = rows.iter().map(|&index| self.rows[index].entry.as_str()).collect();
            if holding.is_empty() {
                return;
            }
            let example = match search.find_anywhere(Question { holding: &holding, ..any_difference(budget) }) {
                Answer::Found(example) => example,
                Answer::Undecided(_) => return,
                Answer::None => {
                    let evidence = Evidence::NoEffect(Reason::SameWhereItStands);
                    return findings.extend(rows.into_iter().map(|index| (Unit::Row(index), evidence.clone())));
                }
            };
            budget = search.left_of(self.budget);
            for index in self.rows_in(&example.label).into_iter().filter(|index| rows.remove(index)) {
                let witness = self.pair.confirm(&example).filter(|witness| self.shows_row(witness, index));
                findings.extend(witness.map(|witness| (Unit::Row(index), Evidence::Shown(witness))));
            }
        }
    }

    /// The evidence for a change that is proved to have no effect.
    pub fn no_effect(&self, unit: Unit) -> Evidence {
        let Unit::Row(index) = unit else { return Evidence::NoEffect(Reason::SameWithoutIt) };
        let RowChange { entry, kind, .. } = &self.rows[index];
        let lacking = if *kind == Kind::Added { self.pair.old } else { self.pair.new };
        let is_in_sequence = || {
            let mut rows = self.pair.old.entries().chain(self.pair.new.entries());
            rows.any(|row| row.entry() != entry && row.entry().contains(entry.as_str()))
        };
        Evidence::NoEffect(match kind {
            _ if self.is_forbidden(entry) => Reason::ForbiddenByIdna,
            _ if self.is_outsider(entry) => Reason::OnlyAVariant,
            Kind::Changed => Reason::SameWithoutIt,
            _ if lacking.spells(entry) => Reason::SpelledByOthers,
            _ if single(entry).is_some() && !is_in_sequence() => Reason::NoLabelHoldsIt,
            Kind::Added | Kind::Removed => Reason::SameWithoutIt,
        })
    }
}
