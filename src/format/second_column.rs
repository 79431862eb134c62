//! The meanings that registries give the second column of a text table, besides that of RFC 3743.

use std::ops::Range;

use super::syntax::Columns;
use super::syntax::{IsRemark, Reading, Syntax};
use super::{Format, Problem, Token, canonical, cited_columns};
use crate::error::Result;
use crate::model::table::{Model, Revision, Table};
use crate::model::text::{LineSplice, Source, Span, TextEdit};

impl Columns {
    pub const NAMES: [&str; 3] = ["variants", "canonical", "cited"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        match name {
            "variants" => Some(Self::Variants),
            "canonical" => Some(Self::Canonical),
            "cited" => Some(Self::Cited),
            _ => None,
        }
    }
}

/// What the second column holds in a table that was read as `written`.
pub fn meaning(written: &Table, chosen: Option<Columns>) -> Columns {
    match chosen {
        _ if written.model != Model::Columns(1) => Columns::Variants,
        Some(columns) => columns,
        None if canonical::is_evident(written) => Columns::Canonical,
        None => Columns::Variants,
    }
}

/// A report on a table that was read as RFC 3743 although it may mean something else.
pub fn doubt(table: &Table, chosen: Option<Columns>) -> Option<Problem> {
    if chosen.is_some() || table.model != Model::Columns(1) {
        return None;
    }
    canonical::doubt(table).or_else(|| cited_columns::doubt(table))
}

pub fn interpreted((written, inner): Reading, chosen: Option<Columns>) -> Reading {
    let columns = meaning(&written, chosen);
    let (table, fault) = match columns {
        Columns::Variants => return (written, inner),
        Columns::Canonical => canonical::table(&written),
        Columns::Cited => cited_columns::table(&written),
    };
    (table, Box::new(Interpreted { columns, written, inner, fault }))
}

#[derive(Debug, Clone)]
struct Interpreted {
    columns: Columns,
    /// With the second column as its preferred variants.
    written: Table,
    inner: Box<dyn Syntax>,
    fault: Option<Problem>,
}

impl Syntax for Interpreted {
    fn format(&self) -> Format {
        self.inner.format()
    }

    fn cloned(&self) -> Box<dyn Syntax> {
        Box::new(self.clone())
    }

    fn update(&mut self, _: &Source, _: &mut Table, _: Span, _: &LineSplice) -> bool {
        false
    }

    fn problems(&self, source: &Source, _: &Table) -> Vec<Problem> {
        let mut problems = self.inner.problems(source, &self.written);
        if self.columns == Columns::Canonical {
            problems.extend(canonical::problems(&self.written));
        }
        problems.extend(self.fault.clone());
        problems
    }

    fn problem_count(&self) -> usize {
        self.inner.problem_count()
    }

    fn fault(&self, source: &Source, _: &Table) -> Option<Problem> {
        self.fault.clone().or_else(|| self.inner.fault(source, &self.written))
    }

    fn edits(&self, source: &Source, table: &Table, revision: &Revision) -> Result<Vec<TextEdit>> {
        let changes = match self.columns {
            Columns::Canonical => canonical::translated(table, &self.written, revision)?,
            _ => cited_columns::translated(&self.written, revision)?,
        };
        self.inner.edits(source, &self.written, &Revision::of(&self.written, &changes)?)
    }

    fn layout(&self, source: &Source, _: &Table) -> Result<Vec<TextEdit>> {
        self.inner.layout(source, &self.written)
    }

    fn loose_comments(&self, source: &Source, _: &Table) -> Vec<String> {
        self.inner.loose_comments(source, &self.written)
    }

    fn remarks<'a>(&'a self, source: &'a Source) -> IsRemark<'a> {
        self.inner.remarks(source)
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Token)> {
        self.inner.highlight(line)
    }

    fn is_line_based(&self) -> bool {
        self.inner.is_line_based()
    }

    fn columns(&self) -> Columns {
        self.columns
    }
}
