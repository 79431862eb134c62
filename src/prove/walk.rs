//! A breadth-first walk over the states of a search, with one set of followed rules.

use std::collections::VecDeque;
use std::collections::hash_map::Entry as Slot;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::alphabet::Letter;
use super::ending::{Assumption, Decisions, Ending};
use super::machine::{Run, Setting};
use super::node::Node;
use super::{Example, Judgement};
use crate::automata::{Choices, Terms};
use crate::limits;
use crate::progress::Progress;
use crate::table::Entry;

/// A label that is wanted if the guesses on the way to it were right.
pub struct Candidate {
    pub example: Example,
    pub assumptions: Vec<Assumption>,
}

/// What one step added to the label and to the variant.
struct Trail {
    previous: Option<usize>,
    c: Option<char>,
    gained: Entry,
    length: usize,
}

enum Task {
    /// Whether a wanted label ends at the node.
    End,
    /// Go on with every letter but these.
    AllBut(Vec<char>),
    Only(Vec<char>),
}

pub struct OutOfBudget;

/// A step with more ways than this counts as several.
const WAYS_IN_A_STEP: usize = 4;

pub struct Walk<'a, 't> {
    setting: Setting<'a, 't>,
    letters: Vec<Letter>,
    /// Whether any difference between the tables' own rulings on a variant is enough.
    is_any_difference_wanted: bool,
    /// For each node, the characters that it has not been given yet. A node that holds none back is reached from
    /// many that do, each of which rules out a few characters, and so it need not be expanded again for each.
    seen: FxHashMap<Rc<Node>, Vec<char>>,
    decisions: Vec<Decisions<'t>>,
    trails: Vec<Trail>,
    pending: VecDeque<(Rc<Node>, Option<usize>, Task)>,
    pub steps: usize,
}

impl<'a, 't> Walk<'a, 't> {
    pub fn new(setting: Setting<'a, 't>, letters: Vec<Letter>, is_any_difference_wanted: bool) -> Self {
        let start =
            Rc::new(Node::start(setting.grammars.len(), setting.followed, setting.question.is_about_second_holder));
        let pending = VecDeque::from([(start, None, Task::AllBut(Vec::new()))]);
        Self {
            setting,
            letters,
            is_any_difference_wanted,
            seen: FxHashMap::default(),
            decisions: Vec::new(),
            trails: Vec::new(),
            pending,
            steps: 0,
        }
    }

    /// The next candidate, shortest first, or `None` once every state has been seen.
    pub fn next(
        &mut self,
        terms: &mut Terms,
        budget: usize,
        progress: &Progress,
    ) -> Result<Option<Candidate>, OutOfBudget> {
        while let Some((node, trail, task)) = self.pending.pop_front() {
            if self.steps > budget || self.seen.len() > limits::SEARCH_STATES || progress.is_cancelled() {
                return Err(OutOfBudget);
            }
            let letters: Vec<Letter> = match task {
                Task::End => match self.wanted_ending(&node, terms, budget)? {
                    Some(assumptions) => return Ok(Some(Candidate { example: self.example(trail), assumptions })),
                    None => continue,
                },
                Task::AllBut(chars) => {
                    self.letters.iter().copied().filter(|letter| !chars.contains(&letter.c)).collect()
                }
                Task::Only(chars) => chars.into_iter().map(|c| Letter { c, target: None }).collect(),
            };
            for letter in letters {
                self.step(&node, trail, Some(letter), terms, budget)?;
            }
        }
        if terms.is_exhausted() { Err(OutOfBudget) } else { Ok(None) }
    }

    /// Takes a letter, or with `None` reads the characters that are held back.
    fn step(
        &mut self,
        node: &Node,
        previous: Option<usize>,
        letter: Option<Letter>,
        terms: &mut Terms,
        budget: usize,
    ) -> Result<(), OutOfBudget> {
        let mut choices = Choices::default();
        loop {
            self.steps += 1 + node.ways.len() / WAYS_IN_A_STEP;
            if self.steps > budget {
                return Err(OutOfBudget);
            }
            let mut run = Run::new(self.setting, terms, &mut choices, node.clone());
            let (outcome, barred) = match letter {
                Some(letter) => (run.take(letter), Vec::new()),
                None => (run.flush(), self.setting.lexicon.continuations(&node.label.tape.ahead)),
            };
            let Run { node: next, gained, .. } = run;
            let length = previous.map_or(0, |previous| self.trails[previous].length) + usize::from(letter.is_some());
            if outcome.is_some() && length <= limits::SEQUENCE_LENGTH {
                let trail = Trail { previous, c: letter.map(|letter| letter.c), gained, length };
                self.arrive(next, trail, barred, terms, budget)?;
            }
            if !choices.next_run() {
                return Ok(());
            }
        }
    }

    /// `barred` are the characters that cannot come next on this trail.
    fn arrive(
        &mut self,
        node: Node,
        trail: Trail,
        barred: Vec<char>,
        terms: &mut Terms,
        budget: usize,
    ) -> Result<(), OutOfBudget> {
        if self.seen.get(&node).is_some_and(|left| left.iter().all(|c| barred.contains(c))) {
            return Ok(());
        }
        let node = Rc::new(node);
        self.trails.push(trail);
        let trail = Some(self.trails.len() - 1);
        match self.seen.entry(node.clone()) {
            Slot::Occupied(mut slot) => {
                let (still_left, now_given) = slot.get().iter().partition(|c| barred.contains(c));
                slot.insert(still_left);
                self.pending.push_back((node, trail, Task::Only(now_given)));
            }
            Slot::Vacant(slot) if node.label.tape.ahead.is_empty() => {
                slot.insert(barred.clone());
                self.pending.push_back((node.clone(), trail, Task::End));
                self.pending.push_back((node, trail, Task::AllBut(barred)));
            }
            Slot::Vacant(slot) => {
                slot.insert(Vec::new());
                let continuations = self.setting.lexicon.continuations(&node.label.tape.ahead);
                self.pending.push_back((node.clone(), trail, Task::Only(continuations)));
                self.step(&node, trail, None, terms, budget)?;
            }
        }
        Ok(())
    }

    fn wanted_ending(
        &mut self,
        node: &Node,
        terms: &mut Terms,
        budget: usize,
    ) -> Result<Option<Vec<Assumption>>, OutOfBudget> {
        let mut choices = Choices::default();
        while self.steps <= budget {
            self.steps += 1;
            let mut run = Run::new(self.setting, terms, &mut choices, node.clone());
            let mut ending = Ending { run: &mut run, assumptions: Vec::new() };
            let is_wanted = match self.setting.is_lockstep {
                true => ending.may_differ(&mut self.decisions),
                false => {
                    ending.judgements().is_some_and(|judgements| self.may_be_wanted(&ending.run.node, &judgements))
                }
            };
            if is_wanted {
                return Ok(Some(ending.assumptions));
            }
            if !choices.next_run() {
                return Ok(None);
            }
        }
        Err(OutOfBudget)
    }

    fn may_be_wanted(&self, node: &Node, judgements: &[Judgement]) -> bool {
        let Setting { question, grammars, .. } = self.setting;
        if node.has_lost_way {
            // A lost way does the same in tables that have agreed on everything that it has met.
            let is_mirrored = question.is_about_difference
                && !node.has_differed
                && grammars.iter().all(|grammar| grammar.decides_like(&grammars[0]));
            return !is_mirrored;
        }
        question.is_met_by(judgements)
            || self.is_any_difference_wanted && judgements.iter().any(|other| other.ruling != judgements[0].ruling)
    }

    fn example(&self, mut trail: Option<usize>) -> Example {
        let mut example = Example { label: String::new(), variant: String::new() };
        while let Some(step) = trail.map(|index| &self.trails[index]) {
            if let Some(c) = step.c {
                example.label.insert(0, c);
            }
            example.variant.insert_str(0, &step.gained);
            trail = step.previous;
        }
        example
    }
}
