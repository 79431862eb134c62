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
mod row;
mod scan;
pub mod write;

use std::ops::Range;

pub(super) use header::field_in;
pub use header_edit::{ReferenceStyle, replace_header};
use note::Note;
use scan::{Lines, header_end};

use super::syntax::{Reader, Syntax};
use super::{Format, Problem, ProblemKind, Token};
use crate::error::Result;
use crate::table::{MetaChange, Revision, Table};
use crate::text::{LineSplice, Source, Span, TextEdit};

pub const READER: Reader = Reader {
    recognises: |_| true,
    read: |name, source| {
        let (mut table, lines) = Lines::read(name, source);
        table.meta = lines.meta(source, &table);
        (table, Box::new(lines))
    },
};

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
        let header_end = header_end(source, table);
        let mut problems = Vec::new();
        for (number, note) in &self.notes {
            let stray = |what: &str| {
                let span = source.line_span(*number);
                Problem::new(ProblemKind::StrayText, span, format!("{what} is no part of a table, and is skipped"))
                    .repaired("make it a comment", MetaChange::Text(TextEdit::insert(span.start(), "# ")))
            };
            match note {
                Note::Prose(_) if *number < header_end && !table.rows().is_empty() => {
                    problems.push(stray("this title or heading"))
                }
                Note::Furniture(what) => problems.push(stray(what)),
                Note::Prose(problem) | Note::Problem(problem) => {
                    problems.push(problem.after(source.line_start(*number)))
                }
                Note::Reference { .. } | Note::Version(_) => {}
            }
        }
        problems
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

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Token)> {
        parts::highlight(line)
    }

    fn is_line_based(&self) -> bool {
        true
    }

    fn loose_comments(&self, source: &Source, table: &Table) -> Vec<String> {
        let texts = (header_end(source, table)..source.line_count())
            .filter_map(|number| parts::comment_of(source.line(number)));
        texts.filter(|text| !text.is_empty() && header::reference_in(text).is_none()).map(String::from).collect()
    }
}

#[cfg(test)]
mod tests;
