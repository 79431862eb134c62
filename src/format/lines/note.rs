//! What one line can say.

use super::departure::Departures;
use crate::format::Problem;
use crate::table::{Reference, Row, Version};

#[derive(Debug, Clone)]
pub enum Note {
    Reference {
        reference: Reference,
        is_comment: bool,
    },
    Version(Version),
    Problem(Problem),
    /// Text that is nothing like a row: a title if it stands above the rows, else this problem.
    Prose(Problem),
    /// What copying from a web page or an RFC brings along.
    Furniture(&'static str),
}

#[derive(Default)]
pub struct Line {
    pub row: Option<Row>,
    pub departures: Departures,
    pub notes: Vec<Note>,
}
