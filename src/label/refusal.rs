//! Why a label may not be registered.

use std::fmt;

use crate::unicode::display::describe_char;

/// The step of the registration procedure that refused a label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Decoding,
    Normalization,
    Characters,
    Hyphens,
    LeadingMark,
    Context,
    Direction,
    Length,
    Table,
    Zone,
}

/// Why a label is refused or a variant is dropped. It displays as a sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Refusal {
    pub(crate) stage: Stage,
    index: Option<usize>,
    reason: String,
}

impl Refusal {
    pub(crate) fn new(stage: Stage, reason: impl Into<String>) -> Self {
        Self { stage, index: None, reason: reason.into() }
    }

    /// Blames the character `c`, which has `index` characters before it.
    pub(crate) fn at(stage: Stage, index: usize, c: char, complaint: &str) -> Self {
        Self {
            stage,
            index: Some(index),
            reason: format!("{} at position {} {complaint}", describe_char(c), index + 1),
        }
    }

    pub(crate) fn adding(mut self, text: &str) -> Self {
        self.reason += text;
        self
    }

    /// The position of the offending character in the U-label, from 1, if one is to blame.
    pub fn position(&self) -> Option<usize> {
        self.index.map(|index| index + 1)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

impl std::error::Error for Refusal {}
