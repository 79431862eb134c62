//! A label that is read once, from left to right, although contexts look ahead.
//!
//! Where a context depends on what follows, its answer is chosen and kept as a promise. A reading ends when the label
//! breaks one, so exactly the readings with the right answers reach the end.

use smallvec::SmallVec;

use super::{Choices, State, Terms};
use crate::table::Entry;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Promise {
    /// Characters to pass over first: those of the entry whose context it is.
    waits: u8,
    rest: State,
    matches: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tape {
    /// Characters that are known but not read, because an entry that starts with them may go on.
    pub ahead: Entry,
    /// The state of each rule that is followed.
    pub rules: SmallVec<[State; 4]>,
    promises: SmallVec<[Promise; 2]>,
}

impl Tape {
    pub fn new(rules: &[State]) -> Self {
        Self { ahead: Entry::default(), rules: rules.into(), promises: SmallVec::new() }
    }

    /// Whether what follows the next `waits` characters matches `rest`.
    pub fn foretell(&mut self, rest: State, waits: usize, choices: &mut Choices) -> bool {
        if let Some(matches) = rest.settled() {
            return matches;
        }
        let waits = waits as u8;
        if let Some(promise) = self.promises.iter().find(|promise| (promise.waits, promise.rest) == (waits, rest)) {
            return promise.matches;
        }
        let matches = choices.flip();
        self.promises.push(Promise { waits, rest, matches });
        matches
    }

    /// Reads the first character ahead. Gives `None` if that breaks a promise.
    pub fn advance(&mut self, terms: &mut Terms) -> Option<()> {
        let c = self.ahead.remove(0);
        for rule in &mut self.rules {
            *rule = terms.step(*rule, c);
        }
        if self.promises.is_empty() {
            return Some(());
        }
        for promise in &mut self.promises {
            match promise.waits {
                0 => promise.rest = terms.step(promise.rest, c),
                _ => promise.waits -= 1,
            }
            if promise.rest.settled() == Some(!promise.matches) {
                return None;
            }
        }
        self.promises.retain(|promise| promise.rest.settled().is_none());
        self.promises.sort_unstable();
        self.promises.dedup();
        let contradict = |pair: &[Promise]| (pair[0].waits, pair[0].rest) == (pair[1].waits, pair[1].rest);
        (!self.promises.windows(2).any(contradict)).then_some(())
    }

    /// Whether the label keeps all its promises by ending here.
    pub fn may_end(&self, terms: &Terms) -> bool {
        self.promises.iter().all(|promise| terms.matches(promise.rest) == promise.matches)
    }
}

/// How far a ruleset's entries cover a label, each the longest that fits (RFC 7940 section 8.1).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cover {
    /// This many characters beyond those read.
    Ahead(u8),
    Broken,
}

impl Cover {
    pub const START: Self = Self::Ahead(0);

    /// The cover after one more character. `longest_fit` is asked only where an entry must start.
    pub fn advance(self, longest_fit: impl FnOnce() -> Option<usize>) -> Self {
        match self {
            Self::Ahead(0) => longest_fit().map_or(Self::Broken, |length| Self::Ahead(length as u8 - 1)),
            Self::Ahead(covered) => Self::Ahead(covered - 1),
            Self::Broken => Self::Broken,
        }
    }
}
