//! A breadth-first walk over the nodes of a search, with one set of followed rules.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::answer::{Cause, Example};
use super::automaton::StateId;
use super::drift;
use super::ending::{Assumptions, Ending, PerTable, WayOutcome, for_all_answers, is_guarded};
use super::frontier::Frontier;
use super::judgement::Subject;
use super::product::{Letter, MoveId, Node, Pass, Product, Setting};
use crate::engine::automata::{Arrivals, Terms};
use crate::limits;
use crate::progress::Progress;

/// A label that is wanted if the guesses on the way to it were right.
#[derive(Clone)]
pub struct Candidate {
    pub example: Example,
    /// Each set of answers on the label under which it is wanted, and likewise on the variant.
    pub of_label: Rc<[Assumptions]>,
    pub of_variant: Rc<[Assumptions]>,
    /// Whether the walk gave up a way that could count.
    pub has_lost_way: bool,
}

/// What a walk stops at.
pub enum Stop<'t> {
    Candidate(Candidate),
    /// In a pass over single ways: outcomes of the guide.
    Outcomes(Candidate, Vec<WayOutcome<'t>>),
    /// Every node has been seen.
    End,
}

/// The last character of a label, what the guide made of it, and the label's length.
#[derive(Clone, Copy, Default)]
struct Step {
    c: char,
    guide_move: Option<MoveId>,
    length: u8,
}

pub struct Walk<'a, 't> {
    product: Product<'a, 't>,
    letters: Vec<Letter>,
    known_ways: Option<&'a [WayOutcome<'t>]>,
    frontier: Frontier<Node, Step>,
    /// How many visits have had their successors added, and how many have been looked at as ends.
    expanded: usize,
    examined: usize,
    label_endings: FxHashMap<[StateId; 2], Rc<[Assumptions]>>,
    /// The ends of variants that need no second look.
    finished_variants: FxHashSet<[StateId; 3]>,
    steps: usize,
}

impl<'a, 't> Walk<'a, 't> {
    pub fn new(setting: Setting<'a, 't>, letters: Vec<Letter>, known_ways: Option<&'a [WayOutcome<'t>]>) -> Self {
        Self {
            product: Product::new(setting),
            steps: letters.len(),
            letters,
            known_ways,
            frontier: Frontier::new(Node::START),
            expanded: 0,
            examined: 1,
            label_endings: FxHashMap::default(),
            finished_variants: FxHashSet::default(),
        }
    }

    pub fn steps(&self) -> usize {
        self.steps + self.product.work()
    }

    pub fn charge(&mut self, steps: usize) {
        self.steps += steps;
    }

    /// Walks on to the next stop, shortest labels first, within `limit` steps in all.
    pub fn next(&mut self, limit: usize, terms: &mut Terms, progress: &Progress) -> Result<Stop<'t>, Cause> {
        let mut successors = Vec::new();
        loop {
            self.frontier.may_go_on(self.product.is_exhausted() || terms.is_exhausted(), progress)?;
            if self.expanded == self.frontier.count() && self.examined == self.frontier.count() {
                return Ok(Stop::End);
            } else if self.steps() > limit {
                return Err(Cause::Budget);
            }
            if self.examined < self.frontier.count() {
                self.examined += 1;
                if let Some(stop) = self.examine(self.examined - 1, terms)? {
                    return Ok(stop);
                }
            } else {
                self.expand(terms, &mut successors);
            }
        }
    }

    fn expand(&mut self, terms: &mut Terms, successors: &mut Vec<(Node, Option<MoveId>)>) {
        let previous = self.expanded;
        self.expanded += 1;
        let (node, Step { length, .. }) = self.frontier.get(previous);
        if usize::from(length) == limits::SEQUENCE_LENGTH {
            return;
        }
        let expected = self.product.label[node.label].split.expected();
        for &letter in self.letters.iter().filter(|letter| expected.is_none_or(|c| c == letter.c)) {
            self.product.successors(node, letter, terms, successors);
            self.steps += 1 + successors.len();
            for (node, guide_move) in successors.drain(..) {
                self.frontier.reach(node, previous, Step { c: letter.c, guide_move, length: length + 1 });
            }
        }
    }

    fn examine(&mut self, visit: usize, terms: &Terms) -> Result<Option<Stop<'t>>, Cause> {
        let (node, setting) = (self.frontier.get(visit).0, self.product.setting);
        if setting.held.is_some() && !node.holds_entry {
            return Ok(None);
        }
        let of_label = self.label_ending(node, terms)?;
        if of_label.is_empty() {
            return Ok(None);
        }
        let candidate = |walk: &Self, of_variant: Vec<Assumptions>, has_lost_way| Candidate {
            example: walk.example(visit),
            of_label: of_label.clone(),
            of_variant: of_variant.into(),
            has_lost_way,
        };
        if setting.problem.scope.subject == Subject::Label {
            return Ok(Some(Stop::Candidate(candidate(self, Vec::new(), false))));
        }
        let key = [node.ways, node.variant, node.variant_rules];
        if !self.finished_variants.insert(key) || !self.may_variant_end(node, terms) {
            return Ok(None);
        }
        let (ways, reading) = (&self.product.ways[node.ways].ways, &self.product.variant[node.variant]);
        let tables = 0..setting.problem.tables.len();
        let arrivals: PerTable<Arrivals> = tables.clone().map(|table| ways.arrivals(table)).collect();
        let is_eligible: PerTable<bool> = tables.map(|table| reading.split.is_covered(table)).collect();
        let is_registrable = |ending: &mut Ending| {
            !setting.problem.scope.needs_registrable_variant
                || matches!(setting.pass, Pass::Unnormalized { .. })
                || ending.judge_as_label(0, reading).accepts
        };
        let (text, states) = (&setting.followed.variant, &self.product.variant_rules[node.variant_rules]);
        if setting.pass == Pass::SingleWay {
            let outcome = |ending: &mut Ending<'_, 't>| {
                is_registrable(ending).then(|| ending.outcome_of_guide(&arrivals, &is_eligible))
            };
            let outcomes = for_all_answers(setting.problem, text, states, terms, &mut self.steps, outcome)?;
            return Ok(Some(Stop::Outcomes(candidate(self, Vec::new(), false), outcomes)));
        }
        let variant =
            drift::Variant { setting, arrivals: &arrivals, is_eligible: &is_eligible, known_ways: self.known_ways };
        let wanted = |ending: &mut Ending<'_, 't>| {
            (is_registrable(ending) && variant.may_be_wanted(ending)).then(|| ending.assumptions.clone())
        };
        let of_variant = for_all_answers(setting.problem, text, states, terms, &mut self.steps, wanted)?;
        if of_variant.is_empty() {
            return Ok(None);
        }
        // Another label with the same variant may be confirmed where this one is not.
        self.finished_variants.remove(&key);
        Ok(Some(Stop::Candidate(candidate(self, of_variant, variant.has_lost_way()))))
    }

    /// The answers under which the label is wanted, or for a question of variants, accepted by all.
    fn label_ending(&mut self, node: Node, terms: &Terms) -> Result<Rc<[Assumptions]>, Cause> {
        let key = [node.label, node.label_rules];
        if let Some(known) = self.label_endings.get(&key) {
            return Ok(known.clone());
        }
        let setting = self.product.setting;
        let (reading, states) = (&self.product.label[node.label], &self.product.label_rules[node.label_rules]);
        let mut found = Vec::new();
        if reading.may_end(terms) && !is_guarded(&setting.followed.label, states, terms) {
            let wanted = |ending: &mut Ending<'_, 't>| {
                let mut judgements =
                    (0..setting.problem.tables.len()).map(|table| ending.judge_as_label(table, reading));
                let is_wanted = match setting.problem.scope.subject {
                    Subject::Label => setting.question.is_met_by(Subject::Label, &PerTable::from_iter(judgements)),
                    Subject::Variant => judgements.all(|judgement| judgement.accepts),
                };
                is_wanted.then(|| ending.assumptions.clone())
            };
            found = for_all_answers(setting.problem, &setting.followed.label, states, terms, &mut self.steps, wanted)?;
        }
        Ok(self.label_endings.entry(key).or_insert(found.into()).clone())
    }

    fn may_variant_end(&self, node: Node, terms: &Terms) -> bool {
        let Setting { followed, pass, .. } = self.product.setting;
        let (mapped, states) = (&self.product.ways[node.ways], &self.product.variant_rules[node.variant_rules]);
        let is_of_pass = match pass {
            // That rule is the only one followed on the variant.
            Pass::Unnormalized { .. } => states.iter().any(|&state| terms.matches(state)),
            Pass::SingleWay | Pass::AllWays { .. } => !is_guarded(&followed.variant, states, terms),
        };
        is_of_pass
            && mapped.ways.is_guide_between_entries()
            && mapped.ways.may_end(terms)
            && !mapped.is_label_itself()
            && self.product.variant[node.variant].may_end(terms)
    }

    fn example(&self, visit: usize) -> Example {
        let mut example = Example { label: String::new(), variant: String::new() };
        for Step { c, guide_move, .. } in self.frontier.path(visit) {
            example.label.push(c);
            example.variant.push_str(guide_move.map_or("", |id| self.product.text_of(id)));
        }
        match self.product.setting.problem.scope.subject {
            Subject::Label => Example::of_label(&example.label),
            Subject::Variant => example,
        }
    }
}
