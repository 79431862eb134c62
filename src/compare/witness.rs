//! For each change, a label that shows that change, or the proof that none can.
//!
//! A label shows a change if its outcome differs between the versions, and differs again when that change alone is
//! taken back. The changes that no short label shows are taken back together, and one search either proves that this
//! makes no difference, or finds a label for one of them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use rayon::prelude::*;

use super::blend::{Blender, Unit};
use super::evidence::{Evidence, Pair, Reason, Witness, differ};
use super::neighbours::{Neighbours, script_of};
use super::verdict::any_difference;
use super::{Kind, RowChange};
use crate::label::Idna;
use crate::label::class::class;
use crate::progress::Progress;
use crate::prove::{Answer, Budget, Example, Judgement, Question, Search};
use crate::table::{Model, Table};
use crate::unicode::single;

pub type Findings = BTreeMap<Unit, Evidence>;

pub struct Tracer<'a> {
    pair: Pair<'a>,
    rows: &'a [RowChange],
    blender: Option<Blender<'a>>,
    progress: &'a Progress,
    neighbours: OnceLock<Neighbours<'a>>,
}

/// A table with more rows than this is searched script by script first.
const LARGE_TABLE: usize = 2_000;
/// Searches for single changes in one comparison. Past it, the changes that are left are undecided.
const MOST_SEARCHES: usize = 400;

impl<'a> Tracer<'a> {
    pub fn new(pair: Pair<'a>, rows: &'a [RowChange], blender: Option<Blender<'a>>, progress: &'a Progress) -> Self {
        Self { pair, rows, blender, progress, neighbours: OnceLock::new() }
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
        (0..self.rows.len()).into_par_iter().map(of_row).collect()
    }

    fn short_witnesses_of(&self, index: usize) -> Vec<Witness> {
        let entry = self.rows[index].entry.as_str();
        let try_label = |label: &str| {
            let mut witnesses = self.pair.witnesses(label);
            witnesses.retain(|witness| self.shows_row(witness, index));
            Some(witnesses).filter(|witnesses| !witnesses.is_empty())
        };
        if self.is_forbidden(entry) {
            return Vec::new();
        }
        if let Some(witnesses) = try_label(entry) {
            return witnesses;
        }
        let neighbours =
            self.neighbours.get_or_init(|| Neighbours::new(self.pair.new, |entry| self.index_of(entry).is_some()));
        let mut labels = if self.is_outsider(entry) { Vec::new() } else { neighbours.labels(entry) };
        if self.rows[index].kind != Kind::Changed && self.pair.new.model == Model::Actions {
            // A ruleset keeps a variant only if its entries spell it.
            let naming = [self.pair.old, self.pair.new].into_iter().flat_map(|table| table.rows_naming(entry));
            labels.extend(naming.map(|row| row.entry().to_owned()));
        }
        labels.iter().find_map(|label| try_label(label)).unwrap_or_default()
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

    /// The evidence for the changes in `pending`. `search` is over the two versions.
    pub fn trace(&self, mut pending: Vec<Unit>, search: &mut Search) -> Findings {
        let mut findings = Findings::new();
        match &self.blender {
            Some(blender) => {
                if self.pair.new.entry_count() > LARGE_TABLE {
                    self.trace_by_script(blender, &pending, &mut findings);
                    pending.retain(|unit| !findings.contains_key(unit));
                }
                let is_proved = self.take_back(blender, &mut pending, None, &mut findings);
                findings.extend(pending.iter().filter(|_| is_proved).map(|&unit| (unit, self.no_effect(unit))));
            }
            None => self.trace_across_formats(pending, search, &mut findings),
        }
        findings
    }

    /// Most rules concern one script, and a search among its rows alone costs far less.
    fn trace_by_script(&self, blender: &Blender, pending: &[Unit], findings: &mut Findings) {
        let mut by_script: BTreeMap<_, Vec<Unit>> = BTreeMap::new();
        for &unit in pending {
            let entry = match unit {
                Unit::Row(index) => Some(self.rows[index].entry.as_str()),
                Unit::Rule(index) => blender.first_user_of(index),
            };
            if let Some(entry) = entry {
                by_script.entry(script_of(entry)).or_default().push(unit);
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
                self.take_back(blender, &mut units, Some(&within), &mut found);
            }
            found
        };
        let found: Vec<Findings> = by_script.into_par_iter().map(of_script).collect();
        findings.extend(found.into_iter().flatten().filter(|(_, evidence)| evidence.witness().is_some()));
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
        let budget = if within.is_some() { Budget::BRIEF } else { Budget::FULL };
        for _ in 0..MOST_SEARCHES {
            if pending.is_empty() {
                return true;
            }
            let blend = blender.without(pending, within);
            let mut search = Search::new(&[&blend, present], self.pair.policy, self.progress);
            let mut example = match search.find_anywhere(any_difference(budget)) {
                Answer::Found(example) => example,
                answer => return answer == Answer::None,
            };
            let Some(unit) = self.culprit(blender, &example, pending) else { return false };
            if self.pair.witnesses(&example.label).is_empty() {
                example = self.uncancelled(blender, unit, within).unwrap_or(example);
            }
            let witness =
                self.pair.confirm(&example).or_else(|| self.pair.witnesses(&example.label).into_iter().next());
            findings.insert(unit, witness.map_or(Evidence::Undecided, Evidence::Shown));
            pending.retain(|other| *other != unit);
            self.progress.advance(1);
        }
        false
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
    fn trace_across_formats(&self, pending: Vec<Unit>, search: &mut Search, findings: &mut Findings) {
        let mut rows = BTreeSet::new();
        let mut rules = Vec::new();
        for unit in pending {
            match unit {
                Unit::Row(index) => _ = rows.insert(index),
                Unit::Rule(_) => rules.push(unit),
            }
        }
        if let ([rule], true) = (rules.as_slice(), self.rows.is_empty()) {
            let example = search.find_anywhere(any_difference(Budget::FULL)).found();
            findings.extend(
                example
                    .and_then(|example| self.pair.confirm(&example))
                    .map(|witness| (*rule, Evidence::Shown(witness))),
            );
        }
        for _ in 0..MOST_SEARCHES {
            let holding: Vec<&str> = rows.iter().map(|&index| self.rows[index].entry.as_str()).collect();
            if holding.is_empty() {
                return;
            }
            let example = match search.find_anywhere(Question { holding: &holding, ..any_difference(Budget::BRIEF) }) {
                Answer::Found(example) => example,
                Answer::Undecided(_) => return,
                Answer::None => {
                    let evidence = Evidence::NoEffect(Reason::SameWhereItStands);
                    return findings.extend(rows.into_iter().map(|index| (Unit::Row(index), evidence.clone())));
                }
            };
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
