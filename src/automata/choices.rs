//! Running a step once for every combination of the choices that it asks for.

use smallvec::SmallVec;

#[derive(Debug, Clone, Copy)]
struct Choice {
    taken: u32,
    options: u32,
}

/// The answers for one run of a step. [`Self::next_run`] counts through them like an odometer.
#[derive(Debug, Clone, Default)]
pub struct Choices {
    choices: SmallVec<[Choice; 2]>,
    asked: usize,
}

impl Choices {
    /// A number below `options`.
    pub fn pick(&mut self, options: usize) -> usize {
        if options < 2 {
            return 0;
        }
        if self.asked == self.choices.len() {
            self.choices.push(Choice { taken: 0, options: options as u32 });
        }
        self.asked += 1;
        self.choices[self.asked - 1].taken as usize
    }

    pub fn flip(&mut self) -> bool {
        self.pick(2) == 1
    }

    /// Moves on to the next combination, and says whether there is one.
    pub fn next_run(&mut self) -> bool {
        self.asked = 0;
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
