//! Running a step once for every combination of the choices that it asks for.

use smallvec::SmallVec;

use super::State;
use crate::model::table::Entry;

#[derive(Debug, Clone, Copy)]
struct Branch {
    taken: u32,
    options: u32,
}

/// A rule that is not followed, and the place where it is tested.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Guess {
    pub rule: State,
    /// The text that the rule's anchor stands for.
    pub anchor: Entry,
    /// Tells the places of one step apart.
    pub place: [u16; 3],
}

/// The answers for one run of a step. [`Self::next_run`] counts through them like an odometer.
#[derive(Debug, Clone, Default)]
pub struct Choices {
    choices: SmallVec<[Branch; 2]>,
    asked: usize,
    guesses: Vec<(Guess, bool)>,
}

impl Choices {
    /// A number below `options`.
    pub fn pick(&mut self, options: usize) -> usize {
        if options < 2 {
            return 0;
        }
        if self.asked == self.choices.len() {
            self.choices.push(Branch { taken: 0, options: options as u32 });
        }
        self.asked += 1;
        self.choices[self.asked - 1].taken as usize
    }

    pub fn flip(&mut self) -> bool {
        self.pick(2) == 1
    }

    /// Whether a rule matches. Within one run, the same guess gets the same answer.
    pub fn guess(&mut self, guess: Guess) -> bool {
        if let Some(matches) = guess.rule.settled() {
            return matches;
        }
        if let Some((_, matches)) = self.guesses.iter().find(|(known, _)| *known == guess) {
            return *matches;
        }
        let matches = self.flip();
        self.guesses.push((guess, matches));
        matches
    }

    /// Calls `run` once for each combination of the choices that it asks for.
    pub fn for_each(mut run: impl FnMut(&mut Self)) {
        let mut choices = Self::default();
        loop {
            run(&mut choices);
            if !choices.next_run() {
                return;
            }
        }
    }

    /// Moves on to the next combination, and says whether there is one.
    pub fn next_run(&mut self) -> bool {
        self.asked = 0;
        self.guesses.clear();
        while let Some(last) = self.choices.last_mut() {
            last.taken += 1;
            if last.taken < last.options {
                return true;
            }
            self.choices.pop();
        }
        false
    }
}
