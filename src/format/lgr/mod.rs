//! RFC 7940 Label Generation Rulesets.

mod description;
mod details;
mod draft;
mod edit;
mod editor;
mod markup;
mod outline;
mod pieces;
mod read;
mod repeats;
mod rows;
mod rule_edits;
mod rules;
mod schema;
mod update;
pub mod write;

use std::ops::Range;

pub use details::with_details;
pub use draft::{import_draft, is_draft};
pub use markup::{
    comment_ranges, declared_encoding, escape, highlight, is_lgr, parse_or_fail as parse_xml, to_standard_namespace,
};

use super::syntax::{IsRemark, Reading, Syntax};
use super::{Format, Problem, ProblemKind, Token};
use crate::error::Result;
use crate::model::table::rules::NameKind;
use crate::model::table::{Mention, Revision, Table};
use crate::model::text::{LineSplice, Source, Span, TextEdit, lies_in};
use crate::model::unicode::display::{describe, excerpt};

pub fn read(name: &str, source: &Source) -> Reading {
    let (table, state) = update::State::read(name, source.text());
    (table, Box::new(Ruleset { state }))
}

#[derive(Debug, Clone)]
struct Ruleset {
    state: update::State,
}

impl Syntax for Ruleset {
    fn format(&self) -> Format {
        Format::Lgr
    }

    fn cloned(&self) -> Box<dyn Syntax> {
        Box::new(self.clone())
    }

    fn update(&mut self, source: &Source, table: &mut Table, edited: Span, splice: &LineSplice) -> bool {
        self.state.update(source.text(), table, update::Difference { replaced: edited.range(), growth: splice.growth })
    }

    fn problems(&self, _: &Source, _: &Table) -> Vec<Problem> {
        self.state.problems.clone()
    }

    fn fault(&self, _: &Source, table: &Table) -> Option<Problem> {
        let undefined = |kind: &str, name: &str, span| {
            Problem::new(ProblemKind::Schema, span, format!("the {kind} {} is not defined", excerpt(name, 60)))
        };
        if let Some(problem) = self.state.problems.iter().find(|problem| problem.leaves_meaning_open) {
            return Some(problem.clone());
        }
        for (kind, word) in [(NameKind::Rule, "rule"), (NameKind::Class, "class")] {
            if let Some(name_use) = table.rules.uses_of(kind).find(|name_use| !name_use.is_defined) {
                return Some(undefined(word, &name_use.name, name_use.span));
            }
        }
        // Software may take either row, with its context and its types (RFC 7940 sections 4 and 5).
        if table.entry_count() < table.rows().len()
            && let Some(index) = (0..table.rows().len()).find(|&index| table.is_duplicate(index))
        {
            let message = format!("{} is defined twice", describe(table.rows()[index].entry()));
            return Some(Problem::new(ProblemKind::Schema, table.row_span(index), message));
        }
        table.rows().iter().enumerate().find_map(|(index, row)| {
            let context = row
                .mentions()
                .filter_map(Mention::context)
                .find(|context| !table.rules.patterns.contains_key(&context.rule))?;
            Some(undefined("rule", &context.rule, table.row_span(index)))
        })
    }

    fn problem_count(&self) -> usize {
        self.state.problems.len()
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

    /// Code points in the header and in the rules belong to those.
    fn remarks<'a>(&'a self, source: &'a Source) -> IsRemark<'a> {
        let stretches = markup::stretches_without_rows(source.text(), self.state.place_of_rows());
        Box::new(move |offset| lies_in(&stretches, offset))
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Token)> {
        markup::highlight(line)
    }

    fn is_line_based(&self) -> bool {
        false
    }
}

#[cfg(test)]
mod conformance_tests;
#[cfg(test)]
mod tests;
