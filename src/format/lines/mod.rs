//! RFC 3743 and RFC 4290 tables, which hold one row a line and are read a line at a time.

mod conform;
mod departure;
mod dialect;
mod edit;
mod habits;
mod header;
mod header_edit;
mod layout;
mod line;
mod meta;
mod note;
mod parts;
mod problems;
mod prose;
mod row;
mod scan;
pub mod write;

use std::ops::Range;

pub use conform::with_version_line;
use departure::Departure;
pub use header::field_in;
pub use header_edit::{ReferenceStyle, replace_header};
use note::Note;
pub(super) use parts::FILLER;
pub(super) use prose::resembles_row;
pub(super) use scan::Lines;
use scan::header_end;

use super::syntax::{IsRemark, Reading, Syntax};
use super::{Format, Problem, Token};
use crate::error::Result;
use crate::model::table::{Revision, Table};
use crate::model::text::{LineSplice, Source, Span, TextEdit};

pub fn read(name: &str, source: &Source) -> Reading {
    let (table, lines) = Lines::read_with_header(name, source);
    (table, Box::new(lines))
}

impl Lines {
    pub fn read_with_header(name: &str, source: &Source) -> (Table, Self) {
        let (mut table, lines) = Self::read(name, source);
        table.meta = lines.meta(source, &table);
        (table, lines)
    }
}

impl Syntax for Lines {
    fn format(&self) -> Format {
        self.dialect.format()
    }

    fn cloned(&self) -> Box<dyn Syntax> {
        Box::new(self.clone())
    }

    fn update(&mut self, source: &Source, table: &mut Table, _: Span, splice: &LineSplice) -> bool {
        let is_followed = self.read_again(source, table, splice);
        if is_followed {
            table.meta = self.meta(source, table);
        }
        is_followed
    }

    fn problems(&self, source: &Source, table: &Table) -> Vec<Problem> {
        self.line_problems(source, table)
    }

    fn fault(&self, source: &Source, _: &Table) -> Option<Problem> {
        self.positional_variants(source)
    }

    fn departures(&self, source: &Source, table: &Table) -> Vec<Problem> {
        self.departure_problems(source, table)
    }

    fn problem_count(&self) -> usize {
        self.notes.len()
    }

    fn edits(&self, source: &Source, table: &Table, revision: &Revision) -> Result<Vec<TextEdit>> {
        self.edits_for(source, table, revision)
    }

    fn layout(&self, source: &Source, table: &Table) -> Result<Vec<TextEdit>> {
        Ok(self.laid_out(source, table))
    }

    fn remarks<'a>(&'a self, source: &'a Source) -> IsRemark<'a> {
        Box::new(|offset| {
            let number = source.line_at(offset);
            let is_words = |note: &Note| matches!(note, Note::Prose(_) | Note::Reference { .. } | Note::Version(_));
            offset - source.line_start(number) >= parts::body_of(source.line(number)).end
                || self.notes_on(number).any(is_words)
        })
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Token)> {
        parts::highlight(line)
    }

    fn is_line_based(&self) -> bool {
        true
    }

    fn loose_comments(&self, source: &Source, table: &Table) -> Vec<String> {
        let words = |number: usize| {
            let line = source.line(number);
            if self.departures[number].has(Departure::Range) {
                Some(row::scan(line, self.dialect).ok()?.row.comment().to_owned())
            } else {
                Some(parts::unpadded(&line[self.words_on(source, number)?]).into_owned())
            }
        };
        let texts = (header_end(source, table)..source.line_count()).filter_map(words);
        texts.filter(|text| !text.is_empty() && header::reference_in(text).is_none()).collect()
    }
}

#[cfg(test)]
mod tests;
