//! What one line can say.

use super::departure::Departures;
use crate::format::Problem;
use crate::model::table::{Reference, Row, StatedVersion};

#[derive(Debug, Clone)]
pub enum Note {
    Reference {
        reference: Reference,
        is_comment: bool,
    },
    Version(StatedVersion),
    Problem(Problem),
    /// Words that are no row and no comment, with the code point that they start or end with.
    Prose(Option<char>),
    /// The row's variants depend on their place in the word, and are not read.
    Positional,
}

#[derive(Default)]
pub struct Line {
    pub row: Option<Row>,
    /// The last code point, if the row is the first of a range.
    pub last: Option<char>,
    pub departures: Departures,
    pub notes: Vec<Note>,
}
