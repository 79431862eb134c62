//! A set of labels as an acyclic automaton: counted, combined and paged without being listed.

mod build;
mod bytes;

use num_bigint::BigUint;

pub use build::{Lattice, TooComplex};

type Edge = (char, u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct State {
    /// Where this state's edges end in the shared list; they start where the previous state's end.
    edges_end: u32,
    accepts: bool,
}

/// Deterministic, with no dead states. Edges are sorted and lead to earlier states; the last state is the start.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct LabelSet {
    states: Vec<State>,
    edges: Vec<Edge>,
}

impl LabelSet {
    pub fn single(label: &str) -> Self {
        Self::product(label.chars().map(|c| [c]))
    }

    /// Every label that takes one character from each position's choices, none of which may be empty.
    pub fn product(positions: impl DoubleEndedIterator<Item = impl IntoIterator<Item = char>>) -> Self {
        let mut set = Self { states: Vec::with_capacity(12), edges: Vec::with_capacity(24) };
        let mut next = set.push(true, &[]);
        let mut edges = Vec::with_capacity(8);
        for choices in positions.rev() {
            edges.clear();
            edges.extend(choices.into_iter().map(|c| (c, next)));
            edges.sort_unstable();
            edges.dedup();
            next = set.push(false, &edges);
        }
        set
    }

    fn push(&mut self, accepts: bool, edges: &[Edge]) -> u32 {
        self.edges.extend(edges);
        self.states.push(State { edges_end: self.edges.len() as u32, accepts });
        self.states.len() as u32 - 1
    }

    pub fn start(&self) -> Option<u32> {
        (self.states.len() as u32).checked_sub(1)
    }

    pub fn edges(&self, state: u32) -> &[Edge] {
        let start = state.checked_sub(1).map_or(0, |previous| self.states[previous as usize].edges_end);
        &self.edges[start as usize..self.states[state as usize].edges_end as usize]
    }

    pub fn accepts(&self, state: u32) -> bool {
        self.states[state as usize].accepts
    }

    fn follow(&self, state: u32, c: char) -> Option<u32> {
        let edges = self.edges(state);
        edges.binary_search_by_key(&c, |edge| edge.0).ok().map(|index| edges[index].1)
    }

    pub fn is_empty(&self) -> bool {
        self.states.is_empty()
    }

    pub fn contains(&self, label: &str) -> bool {
        let end = self.start().and_then(|start| label.chars().try_fold(start, |state, c| self.follow(state, c)));
        end.is_some_and(|state| self.accepts(state))
    }

    /// Every character that occurs in a label, some more than once.
    pub fn alphabet(&self) -> impl Iterator<Item = char> + Clone {
        self.edges.iter().map(|edge| edge.0)
    }

    /// Folds each state's successors into a value for it, from the last characters to the start.
    fn measure<T>(&self, of_state: impl Fn(bool, &mut dyn Iterator<Item = &T>) -> T) -> Vec<T> {
        let mut values: Vec<T> = Vec::with_capacity(self.states.len());
        for state in 0..self.states.len() as u32 {
            let value =
                of_state(self.accepts(state), &mut self.edges(state).iter().map(|edge| &values[edge.1 as usize]));
            values.push(value);
        }
        values
    }

    fn counts(&self) -> Vec<BigUint> {
        self.measure(|accepts, next| next.fold(BigUint::from(u8::from(accepts)), |sum, count| sum + count))
    }

    pub fn count(&self) -> BigUint {
        self.counts().pop().unwrap_or_default()
    }

    /// The count, or `usize::MAX` if it is higher.
    pub fn size(&self) -> usize {
        self.measure(|accepts, next| next.fold(usize::from(accepts), |sum, size| sum.saturating_add(*size)))
            .pop()
            .unwrap_or(0)
    }

    /// The number of characters in the longest label.
    pub fn longest(&self) -> usize {
        self.measure(|_, next| next.max().map_or(0, |length: &usize| length + 1)).pop().unwrap_or(0)
    }

    /// The most characters of a kind that one label holds.
    pub fn most_of(&self, is_counted: impl Fn(char) -> bool) -> usize {
        let mut most: Vec<usize> = Vec::with_capacity(self.states.len());
        for state in 0..self.states.len() as u32 {
            let counts = self.edges(state).iter().map(|&(c, next)| most[next as usize] + usize::from(is_counted(c)));
            most.push(counts.max().unwrap_or(0));
        }
        most.pop().unwrap_or(0)
    }

    /// The labels in code point order.
    pub fn iter(&self) -> Labels {
        Labels {
            set: self.clone(),
            path: self.start().map(|start| (start, 0)).into_iter().collect(),
            label: String::new(),
        }
    }

    /// The labels in code point order, after the first `skipped`. The cost does not grow with `skipped`.
    pub fn iter_from(&self, skipped: &BigUint) -> Labels {
        let counts = self.counts();
        let mut labels = self.iter();
        let mut left = skipped.clone();
        while let Some((state, visited)) = labels.path.last_mut().filter(|_| left != BigUint::ZERO) {
            left -= u8::from(self.accepts(*state));
            *visited = 1;
            let mut entered = None;
            for &(c, next) in self.edges(*state) {
                *visited += 1;
                if left < counts[next as usize] {
                    entered = Some((c, next));
                    break;
                }
                left -= &counts[next as usize];
            }
            let Some((c, next)) = entered else { break };
            labels.label.push(c);
            labels.path.push((next, 0));
        }
        labels
    }
}

/// A lazy listing of a [`LabelSet`].
pub struct Labels {
    set: LabelSet,
    /// Each state on the way to the current label, and how many of its options (stopping, then edges) were tried.
    path: Vec<(u32, usize)>,
    label: String,
}

impl Iterator for Labels {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        loop {
            let (state, tried) = self.path.last_mut()?;
            *tried += 1;
            if *tried == 1 {
                if self.set.accepts(*state) {
                    return Some(self.label.clone());
                }
            } else if let Some(&(c, next)) = self.set.edges(*state).get(*tried - 2) {
                self.label.push(c);
                self.path.push((next, 0));
            } else {
                self.label.pop();
                self.path.pop();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_huge_set_is_counted_and_paged() {
        let set = LabelSet::product((0..30).map(|_| "abcde".chars()));
        assert_eq!(set.count(), BigUint::from(5u8).pow(30));
        assert_eq!(set.iter_from(&(set.count() - 1u8)).collect::<Vec<_>>(), ["e".repeat(30)]);
    }

    proptest! {
        #![proptest_config(crate::engine::testing::seeded(256))]

        #[test]
        fn sets_behave_as_listed_sets(
            left in prop::collection::btree_set("[ab團]{0,4}", 0..12),
            right in prop::collection::btree_set("[ab團]{0,4}", 0..12),
            skipped in 0..14usize,
        ) {
            let [one, other] = [&left, &right].map(|labels| LabelSet::of(labels.iter().cloned().collect()));
            let listed = |set: LabelSet| set.iter().collect::<BTreeSet<_>>();
            prop_assert_eq!(listed(one.union(&other)), &left | &right);
            prop_assert_eq!(listed(one.minus(&other)), &left - &right);
            prop_assert_eq!(listed(one.intersection(&other)), &left & &right);
            prop_assert_eq!(one.count(), left.len().into());
            prop_assert!(one.iter_from(&skipped.into()).eq(left.iter().skip(skipped).cloned()));
            prop_assert!(right.iter().all(|label| one.contains(label) == left.contains(label)));
            prop_assert_eq!(listed(LabelSet::from_bytes(&one.to_bytes()).unwrap()), left);
        }
    }
}
