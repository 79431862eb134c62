//! What every search shares: the nodes in the order in which they were reached, the way back, and when to give up.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::answer::Cause;
use crate::limits;
use crate::progress::Progress;

/// How a node was first reached.
struct Visit<Node, Step> {
    node: Node,
    previous: u32,
    step: Step,
}

/// A breadth-first order of nodes. Each is known by its index, and the start has the index 0.
pub struct Frontier<Node, Step> {
    seen: FxHashSet<Node>,
    visits: Vec<Visit<Node, Step>>,
}

impl<Node: Copy + Eq + Hash, Step: Copy + Default> Frontier<Node, Step> {
    /// The start is the empty text, which is no label. So a longer text that leads to the same node counts as new.
    pub fn new(start: Node) -> Self {
        Self { seen: FxHashSet::default(), visits: vec![Visit { node: start, previous: 0, step: Step::default() }] }
    }

    pub fn count(&self) -> usize {
        self.visits.len()
    }

    /// The node at `index`, and the step that led to it.
    pub fn get(&self, index: usize) -> (Node, Step) {
        (self.visits[index].node, self.visits[index].step)
    }

    /// Says whether the node is new.
    pub fn reach(&mut self, node: Node, previous: usize, step: Step) -> bool {
        let is_new = self.seen.insert(node);
        if is_new {
            self.visits.push(Visit { node, previous: previous as u32, step });
        }
        is_new
    }

    /// The steps from the start to the node at `index`.
    pub fn path(&self, mut index: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        while index != 0 {
            steps.push(self.visits[index].step);
            index = self.visits[index].previous as usize;
        }
        steps.reverse();
        steps
    }

    /// Fails once the search cannot go on, whatever is left of its budget.
    pub fn may_go_on(&self, are_automata_full: bool, progress: &Progress) -> Result<(), Cause> {
        if progress.is_cancelled() {
            Err(Cause::Cancelled)
        } else if are_automata_full || self.visits.len() > limits::SEARCH_STATES {
            Err(Cause::TooComplex)
        } else {
            Ok(())
        }
    }
}
