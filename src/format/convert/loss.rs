//! What a conversion could not carry over.

use crate::model::table::Row;
use crate::model::unicode::display::{counted, glyphs};

/// Something that the source has and the result has not.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Loss {
    pub what: String,
    /// Whether some label can fare differently for it.
    pub changes_meaning: bool,
}

impl Loss {
    pub(super) fn of_meaning(what: String) -> Self {
        Self { what, changes_meaning: true }
    }

    pub(super) fn of_detail(what: impl Into<String>) -> Self {
        Self { what: what.into(), changes_meaning: false }
    }

    /// The loss of `what` in each of `rows`, if there are any.
    pub(super) fn in_rows<'a>(what: &str, rows: impl Iterator<Item = &'a Row>) -> Option<Self> {
        let entries: Vec<&str> = rows.map(Row::entry).collect();
        (!entries.is_empty())
            .then(|| Self::of_meaning(format!("{what} ({}: {})", counted(entries.len(), "row"), glyphs(&entries))))
    }
}
