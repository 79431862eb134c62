//! Tables on web pages. Rows that are lines of text are edited in place; rows in cells are imported.

mod cells;
mod events;
mod mask;
mod recognition;
mod tree;

use std::ops::Range;

pub use cells::import;
use mask::Mask;
pub use recognition::{declared_encoding, is_page, refuse_unreadable};

use super::accounting::holds_code_point;
use super::lines::Lines;
use super::syntax::{IsRemark, Reading, Syntax};
use super::{Format, Problem, ProblemKind, Token};
use crate::error::Result;
use crate::model::table::{Revision, Table};
use crate::model::text::{LineSplice, Source, Span, TextEdit, is_blank, lies_in};

pub fn read(name: &str, source: &Source) -> Reading {
    let mask = Mask::of(source.text());
    let (table, lines) = Lines::read_with_header(name, &mask.source);
    (table, Box::new(Page { mask, lines }))
}

#[derive(Debug, Clone)]
struct Page {
    mask: Mask,
    lines: Lines,
}

impl Page {
    fn carry_over(&self, page: &Source, table: &Table, edits: Vec<TextEdit>) -> Result<Vec<TextEdit>> {
        let first_row = if table.rows().is_empty() { 0 } else { table.row_span(0).start() };
        let changing = edits.iter().filter(|edit| self.mask.source.slice(edit.span) != edit.text);
        changing.map(|edit| self.mask.carry_over(page.text(), edit, first_row)).collect()
    }
}

impl Syntax for Page {
    fn format(&self) -> Format {
        self.lines.format()
    }

    fn cloned(&self) -> Box<dyn Syntax> {
        Box::new(self.clone())
    }

    fn update(&mut self, _: &Source, _: &mut Table, _: Span, _: &LineSplice) -> bool {
        false
    }

    /// A page is expected to have prose.
    fn problems(&self, source: &Source, table: &Table) -> Vec<Problem> {
        let mut problems = self.lines.problems(&self.mask.source, table);
        problems.retain(|problem| problem.kind != ProblemKind::StrayText);
        let is_in_row = |range: &Range<usize>| {
            let line = self.mask.source.line_span(self.mask.source.line_at(range.start));
            let is_before_comment = !self.mask.source.text()[line.start()..range.start].contains('#');
            is_before_comment && table.first_row_from(line.start()) < table.first_row_from(line.end() + 1)
        };
        for range in &self.mask.withdrawn {
            if is_in_row(range) || holds_code_point(&source.text()[range.clone()]) {
                let message = "this is struck out or hidden; delete it, or show it as plain text if it is meant";
                problems.push(Problem::new(ProblemKind::Doubt, range.clone(), message).unsettled());
            }
        }
        problems
    }

    fn departures(&self, _: &Source, table: &Table) -> Vec<Problem> {
        self.lines.departures(&self.mask.source, table)
    }

    fn problem_count(&self) -> usize {
        self.lines.problem_count()
    }

    fn fault(&self, _: &Source, table: &Table) -> Option<Problem> {
        self.lines.fault(&self.mask.source, table)
    }

    fn edits(&self, source: &Source, table: &Table, revision: &Revision) -> Result<Vec<TextEdit>> {
        self.carry_over(source, table, self.lines.edits(&self.mask.source, table, revision)?)
    }

    fn layout(&self, source: &Source, table: &Table) -> Result<Vec<TextEdit>> {
        let masked = &self.mask.source;
        let content = |number: usize| {
            let line = masked.line(number).trim_end_matches(is_blank);
            Span::new(line.len() - line.trim_start_matches(is_blank).len(), line.len()).after(masked.line_start(number))
        };
        let rows = self.lines.laid_out_rows(masked, table).into_iter().enumerate();
        self.carry_over(
            source,
            table,
            rows.filter_map(|(number, text)| Some(TextEdit::new(content(number), text?))).collect(),
        )
    }

    fn loose_comments(&self, _: &Source, table: &Table) -> Vec<String> {
        self.lines.loose_comments(&self.mask.source, table)
    }

    fn remarks<'a>(&'a self, source: &'a Source) -> IsRemark<'a> {
        let (unseen, in_text) = (events::unseen_remarks(source.text()), self.lines.remarks(&self.mask.source));
        Box::new(move |offset| {
            let is_text = source.text().as_bytes().get(offset) == self.mask.source.text().as_bytes().get(offset);
            if is_text { in_text(offset) } else { lies_in(&unseen, offset) }
        })
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Token)> {
        if line.contains('<') { super::lgr::highlight(line) } else { self.lines.highlight(line) }
    }

    fn is_line_based(&self) -> bool {
        false
    }
}

#[cfg(test)]
mod tests;
