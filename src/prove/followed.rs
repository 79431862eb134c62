//! The rules that a search follows. It guesses the answers of all others.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::lexicon::Lexicon;
use crate::automata::{Letters, State, Terms, idna};
use crate::label::Idna;
use crate::table::pattern::Pattern;

/// What is followed in one of the two texts: the label or its variant.
#[derive(Clone, Default)]
pub struct Track {
    pub rules: Vec<State>,
    /// The places in `rules` of IDNA's tests. A text that matches one is no label.
    pub guards: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct Followed {
    pub label: Track,
    pub variant: Track,
    /// The characters in which a variant's eligibility is worked out. Elsewhere the tables agree, and it is assumed.
    pub focus: FxHashSet<char>,
}

impl Track {
    pub fn place_of(&self, rule: State) -> Option<usize> {
        self.rules.iter().position(|&followed| followed == rule)
    }

    /// Says whether any of `rules` is new.
    pub fn follow(&mut self, rules: impl IntoIterator<Item = State>) -> bool {
        let before = self.rules.len();
        for rule in rules {
            if rule.settled().is_none() && !self.rules.contains(&rule) {
                self.rules.push(rule);
            }
        }
        self.rules.len() > before
    }

    /// Follows the first of `tests` that `text` fails, and says whether that is new.
    pub fn guard_against(&mut self, text: &str, tests: &[State], terms: &mut Terms) -> bool {
        for &test in tests {
            let state = terms.read(test, text);
            if !terms.matches(state) {
                continue;
            }
            self.follow([test]);
            if let Some(place) = self.place_of(test).filter(|place| !self.guards.contains(place)) {
                self.guards.push(place);
                return true;
            }
        }
        false
    }
}

impl Followed {
    pub fn all_rules(&self) -> Vec<State> {
        [self.label.rules.as_slice(), &self.variant.rules].concat()
    }

    /// Says whether any of `chars` is new.
    pub fn focus_on(&mut self, chars: impl IntoIterator<Item = char>, lexicon: &Lexicon) -> bool {
        let before = self.focus.len();
        self.focus.extend(chars);
        if self.focus.len() == before {
            return false;
        }
        lexicon.close_over_sequences(&mut self.focus);
        true
    }
}

/// IDNA's tests on the texts of `letters`.
pub fn idna_tests(idna: Idna, letters: &Letters, terms: &mut Terms) -> Vec<State> {
    let mut patterns = vec![Pattern::Sequence(vec![Pattern::Start, Pattern::End])];
    patterns.extend(idna::breaches(idna, letters));
    patterns.into_iter().map(|pattern| terms.rule(&Arc::new(pattern))).collect()
}
