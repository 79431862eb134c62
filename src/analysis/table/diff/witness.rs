//! For each change, a label that shows that change, or the proof that none can.
//!
//! A label shows a change if its outcome differs between the versions, and differs again when that change alone is
//! taken back. The changes that no short label shows are taken back together, and one search either proves that this
//! makes no difference, or finds a label for one of them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::evidence::{Evidence, Reason, Witness};
use super::pair::Pair;
use super::partial_revert::{PartialRevert, Unit};
use super::{Kind, RowChange};
use crate::engine::prove::examples::{ShortLabels, overlaps};
use crate::engine::prove::{Among, Answer, Budget, Cause, Effort, Example, Judgement, Prover, Question};
use crate::model::label::Idna;
use crate::model::label::class::class;
use crate::model::table::rules::Action;
use crate::model::table::{Mention, Row, Table};
use crate::model::unicode::properties::script_of;
use crate::model::unicode::single;
use crate::progress::Progress;

pub type EvidenceByChange = BTreeMap<Unit, Evidence>;

pub struct Tracer<'a> {
    pair: Pair<'a>,
    rows: &'a [RowChange],
    revert: Option<PartialRevert<'a>>,
    effort: Effort,
    progress: &'a Progress,
    short_labels: ShortLabels<'a>,
    /// The types that the variants of either version have.
    types: OnceLock<FxHashSet<&'a str>>,
}

/// A table with more rows than this is searched script by script first.
const LARGE_TABLE: usize = 2_000;
const FEW_CHANGES: usize = 16;
/// With more changed rows than this, nobody reads each change, however few are still without a witness.
const READABLE_CHANGES: usize = 2_000;
/// With more changes than this still without a witness, one search for them all costs less than trying each row.
const MOST_TRIED_ALONE: usize = 100;
/// Labels in which sequences overlap that are tried for one row.
const MOST_OVERLAPS: usize = 24;

impl<'a> Tracer<'a> {
    pub fn new(
        pair: Pair<'a>,
        rows: &'a [RowChange],
        revert: Option<PartialRevert<'a>>,
        effort: Effort,
        progress: &'a Progress,
    ) -> Self {
        let changed = FxHashSet::from_iter(rows.iter().map(|row| row.entry.as_str()));
        let short_labels = ShortLabels::avoiding(pair.new.table(), move |entry| changed.contains(entry));
        Self { pair, rows, revert, effort, progress, short_labels, types: OnceLock::new() }
    }

    fn prover<'t>(&self, tables: &[&'t Table]) -> Prover<'t>
    where
        'a: 't,
    {
        let versions = Vec::from_iter(tables.iter().map(|table| self.pair.new.derived(table)));
        Prover::new(&versions, self.progress).with(self.effort)
    }

    fn index_of(&self, entry: &str) -> Option<usize> {
        self.rows.binary_search_by(|row| row.entry.as_str().cmp(entry)).ok()
    }

    /// The changed rows whose entries stand in `text`.
    fn rows_in(&self, text: &str) -> BTreeSet<usize> {
        let tables = [self.pair.old.table(), self.pair.new.table()];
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
        // A variant that is also preferred shows only in a label that mixes it with the entry.
        if let Some(witnesses) = self.pair.new.is_plain().then(|| self.witnesses_in(&entry.repeat(2), index)).flatten()
        {
            return witnesses;
        }
        let mut labels = if self.is_outsider(entry) { Vec::new() } else { self.short_labels.labels(entry) };
        if self.rows[index].kind != Kind::Changed && self.pair.new.drops_unspelled_variants() {
            // A ruleset keeps a variant only if its entries spell it.
            let naming =
                [self.pair.old.table(), self.pair.new.table()].into_iter().flat_map(|table| table.rows_naming(entry));
            labels.extend(naming.map(|row| row.entry().to_owned()));
        }
        labels.iter().find_map(|label| self.witnesses_in(label, index)).unwrap_or_default()
    }

    fn is_forbidden(&self, entry: &str) -> bool {
        self.pair.new.policy().idna == Idna::V2008 && !entry.chars().all(|c| class(c).is_usable())
    }

    fn is_outsider(&self, entry: &str) -> bool {
        [self.pair.old.table(), self.pair.new.table()]
            .iter()
            .all(|table| table.row(entry).is_none_or(|row| table.is_outsider(row)))
    }

    fn shows_row(&self, witness: &Witness, index: usize) -> bool {
        let (Example { label, variant }, row) = (&witness.example, &self.rows[index]);
        if *label == row.entry && single(label).is_some() && row.kind != Kind::Changed {
            return true;
        }
        let is_plain = self.pair.old.is_plain() && self.pair.new.is_plain() && !self.pair.new.policy().transitive;
        match &self.revert {
            Some(revert) if !is_plain || *label != row.entry || single(label).is_none() => {
                self.culprit(revert, &witness.example, &[Unit::Row(index)]).is_some()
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
    fn culprit(&self, revert: &PartialRevert, example: &Example, units: &[Unit]) -> Option<Unit> {
        let policy = self.pair.new.policy();
        let reach = revert.reach_of(&example.label, policy.transitive);
        let is_involved = |unit: &Unit| match *unit {
            Unit::Row(index) => self.rows[index].entry.chars().all(|c| reach.contains(&c)),
            Unit::Rule(_) => true,
        };
        let involved: Vec<Unit> = units.iter().copied().filter(is_involved).collect();
        let present = Judgement::of(self.pair.new.table(), policy, example);
        let changes_outcome = |units: &[Unit]| {
            Judgement::of(&revert.without(units, Some(&reach)), policy, example).differs_from(&present)
        };
        let alone = involved.iter().find(|&&unit| changes_outcome(&[unit]));
        let in_turn =
            || (1..involved.len()).find(|&last| changes_outcome(&involved[..=last])).map(|last| involved[last]);
        alone.copied().or_else(in_turn)
    }

    /// The evidence for the changes in `pending`.
    pub fn trace(&self, mut pending: Vec<Unit>) -> EvidenceByChange {
        let mut findings = EvidenceByChange::new();
        match &self.revert {
            Some(revert) => {
                let short_evidence = |&unit: &Unit| match unit {
                    Unit::Rule(change) => Some((unit, self.short_evidence_of_rule(revert, change)?)),
                    Unit::Row(_) if pending.len() > MOST_TRIED_ALONE => None,
                    Unit::Row(index) => Some((unit, self.short_evidence_of_row(revert, index)?)),
                };
                findings.extend(pending.par_iter().filter_map(short_evidence).collect::<Vec<_>>());
                pending.retain(|unit| !findings.contains_key(unit));
                if self.pair.new.entry_count() > LARGE_TABLE {
                    self.trace_by_script(revert, &pending, &mut findings);
                    pending.retain(|unit| !findings.contains_key(unit));
                }
                let result = self.take_back(revert, &mut pending, None, &mut findings);
                let evidence = |unit| result.map_or_else(Evidence::Undecided, |()| self.no_effect(unit));
                findings.extend(pending.iter().map(|&unit| (unit, evidence(unit))));
            }
            None => self.trace_across_formats(pending, &mut findings),
        }
        findings
    }

    /// Labels that may bear on a change to an action.
    fn labels_for_action(&self, revert: &PartialRevert, change: usize) -> Vec<String> {
        let actions = revert.actions_of(change).into_iter();
        actions.flat_map(|(action, rules)| self.short_labels.triggering(action, rules)).collect()
    }

    /// The evidence in `label`, if its outcome changes when `unit` alone is taken back.
    fn evidence_in(&self, label: &str, revert: &PartialRevert, unit: Unit) -> Option<Evidence> {
        let reverted_table = revert.without(&[unit], Some(&revert.reach_of(label, self.pair.new.policy().transitive)));
        let felt =
            Pair { old: self.pair.new.derived(&reverted_table), ..self.pair }.witnesses(label).into_iter().next()?;
        Some(self.pair.evidence_in(felt.example))
    }

    /// A label that is newly accepted for other reasons too can still owe its variants to this row.
    fn short_evidence_of_row(&self, revert: &PartialRevert, index: usize) -> Option<Evidence> {
        let shown = |label: &str| {
            self.evidence_in(label, revert, Unit::Row(index)).filter(|evidence| evidence.witness().is_some())
        };
        self.short_labels.find(&self.rows[index].entry, shown)
    }

    fn short_evidence_of_rule(&self, revert: &PartialRevert<'a>, change: usize) -> Option<Evidence> {
        let types = self.types.get_or_init(|| {
            revert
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
        let actions = revert.actions_of(change);
        if !actions.is_empty() && actions.iter().all(is_idle) {
            return Some(Evidence::NoEffect(Reason::UnusedTypes));
        }
        let mut masked = None;
        for label in self.labels_for_action(revert, change) {
            let Some(evidence) = self.evidence_in(&label, revert, Unit::Rule(change)) else { continue };
            match evidence {
                evidence @ Evidence::Masked(_) => {
                    masked = masked.or(Some(evidence).filter(|_| !self.pair.old.spells(&label)))
                }
                evidence => return Some(evidence),
            }
        }
        masked
    }

    /// Most rules concern one script, and a search among its rows alone costs far less.
    fn trace_by_script(&self, revert: &PartialRevert, pending: &[Unit], findings: &mut EvidenceByChange) {
        let mut by_script: BTreeMap<_, Vec<Unit>> = BTreeMap::new();
        for &unit in pending {
            let script = match unit {
                Unit::Row(index) => Some(script_of(&self.rows[index].entry)),
                Unit::Rule(index) => {
                    let labels = self.labels_for_action(revert, index);
                    revert.first_user_of(index).or(labels.first().map(String::as_str)).map(script_of)
                }
            };
            if let Some(script) = script {
                by_script.entry(script).or_default().push(unit);
            }
        }
        let mut letters: BTreeMap<_, String> = BTreeMap::new();
        for row in revert.tables.iter().flat_map(|table| table.entries()) {
            letters.entry(script_of(row.entry())).or_default().push_str(row.entry());
        }
        let of_script = |(script, mut units): (_, Vec<Unit>)| {
            let mut found = EvidenceByChange::new();
            if let Some(letters) = letters.get(&script).filter(|letters| letters.chars().count() <= LARGE_TABLE) {
                let within = revert.reach_of(letters, self.pair.new.policy().transitive);
                // What is too hard among few rows is too hard among all.
                if let Err(cause) = self.take_back(revert, &mut units, Some(&within), &mut found) {
                    found.extend(units.into_iter().map(|unit| (unit, Evidence::Undecided(cause))));
                }
            }
            found
        };
        let found: Vec<EvidenceByChange> =
            Vec::from_iter(by_script).into_par_iter().with_max_len(1).map(of_script).collect();
        findings.extend(found.into_iter().flatten());
    }

    /// Moves to `findings` each of `pending` that a label shows. The rest are proved to have no effect,
    /// unless there is a cause why not.
    fn take_back(
        &self,
        revert: &PartialRevert,
        pending: &mut Vec<Unit>,
        within: Option<&BTreeSet<char>>,
        findings: &mut EvidenceByChange,
    ) -> Result<(), Cause> {
        let excerpt = within.map(|chars| revert.without(&[], Some(chars)));
        let present: &Table = excerpt.as_ref().unwrap_or(self.pair.new.table());
        let are_few = within.is_none() && pending.len() <= FEW_CHANGES && self.rows.len() <= READABLE_CHANGES;
        let mut budget = if are_few { Budget::WITNESSES_OF_FEW_CHANGES } else { Budget::WITNESSES_OF_MANY_CHANGES };
        while !pending.is_empty() {
            if budget.is_spent() {
                return Err(Cause::Budget);
            }
            let reverted_table = revert.without(pending, within);
            let mut prover = self.prover(&[&reverted_table, present]);
            let mut example = match prover.ask(Question::Difference, budget) {
                Answer::Found(example) => example,
                Answer::None => break,
                Answer::Undecided(undecided) => return Err(undecided.cause),
            };
            budget = prover.left_of(budget);
            let unit = self.culprit(revert, &example, pending).ok_or(Cause::TooComplex)?;
            if self.pair.old.spells(&example.label) && self.pair.witnesses(&example.label).is_empty() {
                example = self.uncancelled(revert, unit, within).unwrap_or(example);
            }
            findings.insert(unit, self.pair.evidence_in(example));
            pending.retain(|other| *other != unit);
            self.progress.advance(1);
        }
        Ok(())
    }

    /// A label that shows `unit`, and on which no other change cancels it.
    fn uncancelled(&self, revert: &PartialRevert, unit: Unit, within: Option<&BTreeSet<char>>) -> Option<Example> {
        if within.is_some() {
            return None;
        }
        let reverted_table = revert.without(&[unit], None);
        let mut prover = self.prover(&[self.pair.new.table(), self.pair.old.table(), &reverted_table]);
        prover.ask(Question::DifferenceFromBoth, Budget::OPTIONAL_EXAMPLE).found()
    }

    /// Rows of one format cannot be put into another, so a label that holds the entry, and no other that changed, must do.
    fn trace_across_formats(&self, pending: Vec<Unit>, findings: &mut EvidenceByChange) {
        let mut prover = self.prover(&[self.pair.old.table(), self.pair.new.table()]);
        let whole_budget = if pending.len() <= FEW_CHANGES {
            Budget::WITNESSES_OF_FEW_CHANGES
        } else {
            Budget::WITNESSES_OF_MANY_CHANGES
        };
        let mut rows = BTreeSet::new();
        let mut rules = Vec::new();
        for unit in pending {
            match unit {
                Unit::Row(index) => _ = rows.insert(index),
                Unit::Rule(_) => rules.push(unit),
            }
        }
        findings.extend(rules.iter().map(|&rule| (rule, Evidence::Entangled)));
        if let ([rule], true) = (rules.as_slice(), self.rows.is_empty()) {
            let evidence = match prover.ask(Question::Difference, whole_budget) {
                Answer::Found(example) => self.pair.confirm(&example).map_or(Evidence::Entangled, Evidence::Shown),
                Answer::None => self.no_effect(*rule),
                Answer::Undecided(undecided) => Evidence::Undecided(undecided.cause),
            };
            findings.insert(*rule, evidence);
        }
        let of_the_rest = loop {
            let holding: Vec<&str> = rows.iter().map(|&index| self.rows[index].entry.as_str()).collect();
            let budget = prover.left_of(whole_budget);
            if holding.is_empty() || budget.is_spent() {
                break Evidence::Undecided(Cause::Budget);
            }
            let example = match prover.ask_among(Question::Difference, Among::Holding(&holding), budget) {
                Answer::Found(example) => example,
                Answer::Undecided(undecided) => break Evidence::Undecided(undecided.cause),
                Answer::None => break Evidence::NoEffect(Reason::SameWhereItStands),
            };
            for index in self.rows_in(&example.label).into_iter().filter(|index| rows.remove(index)) {
                let witness = self.pair.confirm(&example).filter(|witness| self.shows_row(witness, index));
                findings.insert(
                    Unit::Row(index),
                    match witness {
                        Some(witness) => Evidence::Shown(witness),
                        None if prover.left_of(whole_budget).is_spent() => Evidence::Entangled,
                        None => self.evidence_by_leaving_out(index),
                    },
                );
            }
        };
        findings.extend(rows.into_iter().map(|index| (Unit::Row(index), of_the_rest.clone())));
    }

    /// A row that only one version has can be left out of that version, whatever the other's format is.
    fn evidence_by_leaving_out(&self, index: usize) -> Evidence {
        let RowChange { entry, kind, .. } = &self.rows[index];
        let table = match kind {
            Kind::Added => self.pair.new.table(),
            Kind::Removed => self.pair.old.table(),
            Kind::Changed => return Evidence::Entangled,
        };
        let without = table.with_rows(|row| (row.entry() != entry).then_some(row));
        match self.prover(&[&without, table]).ask(Question::Difference, Budget::OPTIONAL_EXAMPLE) {
            Answer::Found(example) => self.pair.evidence_in(example),
            Answer::None => Evidence::NoEffect(Reason::SameWithoutIt),
            Answer::Undecided(undecided) => Evidence::Undecided(undecided.cause),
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
