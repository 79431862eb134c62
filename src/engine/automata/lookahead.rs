//! Contexts that look ahead, in a text that is read once from left to right.
//!
//! Where a context depends on what follows, its answer is assumed and kept pending. A run ends when the text
//! contradicts an assumption, so exactly the runs with the right answers reach the end.

use smallvec::SmallVec;

use super::{Choices, State, Terms};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct PendingLookahead {
    /// Characters to pass over first: those of the entry whose context it is.
    waits: u8,
    rest: State,
    matches: bool,
}

/// In order, so that equal sets are equal values.
#[derive(Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lookaheads(SmallVec<[PendingLookahead; 2]>);

/// Quicker than the derived one, which clones each item by itself.
impl Clone for Lookaheads {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Lookaheads {
    /// Whether what follows the next `waits` characters matches `rest`.
    pub fn assume(&mut self, rest: State, waits: usize, choices: &mut Choices) -> bool {
        if let Some(matches) = rest.settled() {
            return matches;
        }
        let waits = waits as u8;
        match self.0.binary_search_by_key(&(waits, rest), |pending| (pending.waits, pending.rest)) {
            Ok(place) => self.0[place].matches,
            Err(place) => {
                let matches = choices.flip();
                self.0.insert(place, PendingLookahead { waits, rest, matches });
                matches
            }
        }
    }

    /// Reads one character. Gives `None` if that contradicts an assumption.
    pub fn advance(&mut self, c: char, terms: &mut Terms) -> Option<()> {
        if self.0.is_empty() {
            return Some(());
        }
        for pending in &mut self.0 {
            match pending.waits {
                0 => pending.rest = terms.step(pending.rest, c),
                _ => pending.waits -= 1,
            }
            if pending.rest.settled() == Some(!pending.matches) {
                return None;
            }
        }
        self.0.retain(|pending| pending.rest.settled().is_none());
        self.0.sort_unstable();
        self.0.dedup();
        let contradict = |pair: &[PendingLookahead]| (pair[0].waits, pair[0].rest) == (pair[1].waits, pair[1].rest);
        (!self.0.windows(2).any(contradict)).then_some(())
    }

    /// Whether every assumption is right if the text ends here.
    pub fn hold_at_end(&self, terms: &Terms) -> bool {
        self.0.iter().all(|pending| terms.matches(pending.rest) == pending.matches)
    }
}
