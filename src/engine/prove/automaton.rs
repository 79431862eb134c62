//! An automaton whose states get numbers, and whose transitions are worked out once, when they are first taken.

use std::hash::Hash;
use std::ops::{Index, Range};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::budget::cost;
use crate::engine::automata::Choices;
use crate::limits;

pub type StateId = u32;

/// The state that every [`LazyAutomaton`] starts in.
pub const START: StateId = 0;

/// With states `S`, inputs `I`, and an output `O` on each transition. It need not be deterministic.
pub struct LazyAutomaton<S, I, O> {
    states: Vec<Rc<S>>,
    ids: FxHashMap<Rc<S>, StateId>,
    transitions: FxHashMap<(StateId, I), Range<u32>>,
    targets: Vec<(StateId, O)>,
    /// The steps that working out transitions has cost.
    pub work: usize,
    has_overflowed: bool,
}

impl<S, I, O> Index<StateId> for LazyAutomaton<S, I, O> {
    type Output = S;

    fn index(&self, id: StateId) -> &S {
        &self.states[id as usize]
    }
}

impl<S: Clone + Eq + Hash, I: Eq + Hash, O: Copy + PartialEq> LazyAutomaton<S, I, O> {
    pub fn new(start: S) -> Self {
        let start = Rc::new(start);
        Self {
            states: vec![start.clone()],
            ids: FxHashMap::from_iter([(start, START)]),
            transitions: FxHashMap::default(),
            targets: Vec::new(),
            work: 0,
            has_overflowed: false,
        }
    }

    /// Whether it is past its limits, so that transitions may be missing.
    pub fn is_exhausted(&self) -> bool {
        self.has_overflowed
            || self.states.len() > limits::AUTOMATON_STATES
            || self.transitions.len() > limits::AUTOMATON_TRANSITIONS
    }

    /// The transitions from a state, as places for [`Self::target`].
    ///
    /// `step` turns a copy of the state into a successor, or gives `None`. It runs once for each combination of its
    /// choices. `size` says how many times the usual cost one run has.
    pub fn transitions(
        &mut self,
        from: StateId,
        input: I,
        size: impl FnOnce(&S) -> usize,
        mut step: impl FnMut(&mut S, &mut Choices) -> Option<O>,
    ) -> Range<u32> {
        let key = (from, input);
        if let Some(known) = self.transitions.get(&key) {
            return known.clone();
        }
        let first = self.targets.len();
        let cost = cost::NEW_TRANSITION * size(&self[from]);
        let mut choices = Choices::default();
        for run in 0.. {
            self.work += cost;
            let mut state = self[from].clone();
            if let Some(output) = step(&mut state, &mut choices) {
                let target = (self.id_of(state), output);
                if !self.targets[first..].contains(&target) {
                    self.targets.push(target);
                }
            }
            self.has_overflowed |= run > limits::CHOICES;
            if self.has_overflowed || !choices.next_run() {
                break;
            }
        }
        let places = first as u32..self.targets.len() as u32;
        self.transitions.insert(key, places.clone());
        places
    }

    pub fn target(&self, place: u32) -> (StateId, O) {
        self.targets[place as usize]
    }

    fn id_of(&mut self, state: S) -> StateId {
        if let Some(&id) = self.ids.get(&state) {
            return id;
        }
        let (state, id) = (Rc::new(state), self.states.len() as StateId);
        self.states.push(state.clone());
        self.ids.insert(state, id);
        id
    }
}
