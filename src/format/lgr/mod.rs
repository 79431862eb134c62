//! RFC 7940 Label Generation Rulesets.

mod edit;
mod markup;
mod read;
mod rules;
mod schema;
mod update;
pub mod write;

use std::ops::Range;

pub use markup::is_lgr;

use super::syntax::{Reader, Syntax};
use super::{Format, Problem, Token};
use crate::error::Result;
use crate::table::{Revision, Table};
use crate::text::{LineSplice, Source, Span, TextEdit};

pub const READER: Reader = Reader {
    recognises: is_lgr,
    read: |name, source| {
        let (table, problems) = read::read(name, source);
        (table, Box::new(Ruleset { problems }))
    },
};

#[derive(Debug, Clone)]
struct Ruleset {
    problems: Vec<Problem>,
}

impl Syntax for Ruleset {
    fn format(&self) -> Format {
        Format::Lgr
    }

    fn cloned(&self) -> Box<dyn Syntax> {
        Box::new(self.clone())
    }

    fn update(&mut self, source: &Source, table: &mut Table, edited: Span, splice: &LineSplice) -> bool {
        update::update(source, table, &mut self.problems, edited, splice.growth)
    }

    fn problems(&self, _: &Source, _: &Table) -> Vec<Problem> {
        self.problems.clone()
    }

    fn problem_count(&self) -> usize {
        self.problems.len()
    }

    fn edits(&self, source: &Source, table: &Table, revision: &Revision) -> Result<Vec<TextEdit>> {
        edit::edits(source, table, revision)
    }

    fn layout(&self, source: &Source, _: &Table) -> Result<Vec<TextEdit>> {
        edit::layout(source)
    }

    fn loose_comments(&self, source: &Source, _: &Table) -> Vec<String> {
        edit::comments(source)
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Token)> {
        markup::highlight(line)
    }

    fn is_line_based(&self) -> bool {
        false
    }
}

#[cfg(test)]
mod tests;
