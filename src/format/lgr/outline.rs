//! A ruleset's text without its rows, which is all that the header and the rules need to have parsed.

use std::ops::Range;

use crate::model::table::Table;
use crate::model::text::{Source, Span};

pub struct Outline {
    pub source: Source,
    /// The bytes of the whole text that are left out.
    rows: Range<usize>,
}

/// From the start of the first row to the end of the last.
fn extent_of_rows(table: &Table) -> Range<usize> {
    table.rows().len().checked_sub(1).map_or(0..0, |last| table.row_start(0)..table.row_span(last).end())
}

impl Outline {
    pub fn of(source: &Source, table: &Table) -> Self {
        let (text, rows) = (source.text(), extent_of_rows(table));
        Self { source: Source::new([&text[..rows.start], &text[rows.end..]].concat()), rows }
    }

    /// Where a span of the outline is in the whole text.
    pub fn in_whole(&self, span: Span) -> Span {
        if span.start() < self.rows.start { span } else { span.after(self.rows.len()) }
    }
}
