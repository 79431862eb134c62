//! Building label sets: from listed labels, from overlapping choices, and from other sets.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Edge, LabelSet};
use crate::limits;

/// The automaton would need more than [`limits::PACKAGE_STATES`] states.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TooComplex;

/// Explores a deterministic automaton whose states are `K`, and merges states that behave alike.
struct Explorer<K, F> {
    set: LabelSet,
    seen: FxHashMap<K, Option<u32>>,
    shapes: FxHashMap<(bool, Vec<Edge>), u32>,
    /// Whether a state accepts, and its edges in character order.
    expand: F,
}

impl<K: Hash + Eq, F: FnMut(&K) -> (bool, Vec<(char, K)>)> Explorer<K, F> {
    fn run(start: K, expand: F) -> LabelSet {
        let mut explorer =
            Self { set: LabelSet::default(), seen: FxHashMap::default(), shapes: FxHashMap::default(), expand };
        explorer.visit(start);
        explorer.set
    }

    fn visit(&mut self, key: K) -> Option<u32> {
        if let Some(&state) = self.seen.get(&key) {
            return state;
        }
        let (accepts, successors) = (self.expand)(&key);
        let edges: Vec<Edge> = successors.into_iter().filter_map(|(c, next)| Some((c, self.visit(next)?))).collect();
        let state = (accepts || !edges.is_empty()).then(|| {
            *self.shapes.entry((accepts, edges)).or_insert_with_key(|(accepts, edges)| self.set.push(*accepts, edges))
        });
        self.seen.insert(key, state);
        state
    }
}

impl LabelSet {
    /// The labels of an automaton without cycles. `expand` says whether a state accepts, and gives its edges in order.
    pub fn explore<K: Hash + Eq>(start: K, expand: impl FnMut(&K) -> (bool, Vec<(char, K)>)) -> Self {
        Explorer::run(start, expand)
    }

    pub fn no_longer_than(self, length: usize) -> Self {
        let Some(start) = self.start().filter(|_| self.longest() > length) else { return self };
        Explorer::run((start, length), |&(state, room)| {
            let edges = self.edges(state).iter().filter(|_| room > 0);
            (self.accepts(state), edges.map(|&(c, next)| (c, (next, room - 1))).collect())
        })
    }

    pub fn of(mut labels: Vec<String>) -> Self {
        if let [only] = &labels[..] {
            return Self::single(only);
        }
        labels.sort_unstable();
        // A state is a run of labels and the length of the prefix that they share.
        Explorer::run((0, labels.len(), 0), |&(mut first, end, shared)| {
            let (mut accepts, mut edges) = (false, Vec::new());
            while first < end {
                let next = |label: &String| label[shared..].chars().next();
                let c = next(&labels[first]);
                let run_end = first + labels[first..end].partition_point(|label| next(label) == c);
                accepts |= c.is_none();
                edges.extend(c.map(|c| (c, (first, run_end, shared + c.len_utf8()))));
                first = run_end;
            }
            (accepts, edges)
        })
    }

    pub fn union(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left || right)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left && right)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left && !right)
    }

    fn combine(&self, other: &Self, keeps: fn(bool, bool) -> bool) -> Self {
        if other.is_empty() {
            return if keeps(true, false) { self.clone() } else { Self::default() };
        }
        let accepts = |set: &Self, state: Option<u32>| state.is_some_and(|state| set.accepts(state));
        Explorer::run((self.start(), other.start()), |&(left, right)| {
            let mut successors = Vec::new();
            for &(c, next) in left.map_or(&[][..], |state| self.edges(state)) {
                let beside = right.and_then(|state| other.follow(state, c));
                if beside.is_some() || keeps(true, false) {
                    successors.push((c, (Some(next), beside)));
                }
            }
            if let Some(right) = right.filter(|_| keeps(false, true)) {
                let alone = other
                    .edges(right)
                    .iter()
                    .filter(|edge| left.and_then(|state| self.follow(state, edge.0)).is_none());
                successors.extend(alone.map(|&(c, next)| (c, (None, Some(next)))));
                successors.sort_unstable();
            }
            (keeps(accepts(self, left), accepts(other, right)), successors)
        })
    }
}

/// Texts that lead from one numbered point to a later one. Each way from point 0 to an end spells a label.
#[derive(Default)]
pub struct Lattice<'a> {
    links: Vec<(u32, u32, &'a str)>,
}

impl<'a> Lattice<'a> {
    pub fn link(&mut self, from: usize, to: usize, text: &'a str) {
        self.links.push((from as u32, to as u32, text));
    }

    /// The subset construction. A state is the points reached, and the texts half read on the way to others.
    pub fn labels(mut self, is_end: impl Fn(usize) -> bool) -> Result<LabelSet, TooComplex> {
        self.links.sort_unstable();
        let leaving = |point: u32| {
            let first = self.links.partition_point(|link| link.0 < point);
            self.links[first..].iter().take_while(move |link| link.0 == point).map(|&(_, to, text)| (to, text))
        };
        let mut work = 0;
        let set = Explorer::run(vec![(0u32, "")], |threads: &Vec<(u32, &str)>| {
            let (mut pending, mut reached, mut moves) = (threads.clone(), Vec::new(), Vec::new());
            while let Some((point, text)) = pending.pop().filter(|_| work < limits::PACKAGE_STATES * 20) {
                work += 1;
                match text.chars().next() {
                    Some(c) => moves.push((c, (point, &text[c.len_utf8()..]))),
                    None if reached.contains(&point) => {}
                    None => {
                        reached.push(point);
                        pending.extend(leaving(point));
                    }
                }
            }
            moves.sort_unstable();
            moves.dedup();
            let by_character = moves.chunk_by(|one, other| one.0 == other.0);
            let successors = by_character.map(|run| (run[0].0, run.iter().map(|step| step.1).collect())).collect();
            (reached.iter().any(|&point| is_end(point as usize)), successors)
        });
        if work < limits::PACKAGE_STATES * 20 && set.states.len() <= limits::PACKAGE_STATES {
            Ok(set)
        } else {
            Err(TooComplex)
        }
    }
}
