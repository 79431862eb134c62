//! Tables whose second column gives a canonical form. Names with one canonical string reserve each other.
//!
//! The table that the rest of the program sees has those variants written out.

mod derive;
mod edit;

use std::ops::Range;

use super::syntax::{Reading, Syntax};
use super::{Format, Problem, ProblemKind, Token};
use crate::error::Result;
use crate::table::{Column, Model, Revision, Table};
use crate::text::{LineSplice, Source, Span, TextEdit};

/// What the second column of a text table holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Columns {
    /// Preferred variants, as in RFC 3743.
    Variants,
    Canonical,
}

impl Columns {
    pub const NAMES: [&str; 2] = ["variants", "canonical"];

    pub fn named(name: &str) -> Option<Self> {
        match name {
            "variants" => Some(Self::Variants),
            "canonical" => Some(Self::Canonical),
            _ => None,
        }
    }
}

/// Whether the header uses the word other than for Unicode's normalization.
fn speaks_of_canonical_forms(table: &Table) -> bool {
    let is_about_unicode = |rest: &str| {
        ["equiv", "decomp", "compos", "combin", "order"]
            .iter()
            .any(|word| rest.trim_start_matches("ly").trim_start().starts_with(word))
    };
    let says_so = |line: &String| line.to_lowercase().split("canonical").skip(1).any(|rest| !is_about_unicode(rest));
    table.model == Model::Columns(1) && table.meta.prose.iter().any(says_so)
}

fn forms(table: &Table) -> impl Iterator<Item = usize> {
    table.rows().iter().map(|row| row.cell(Column::Preferred(0)).count())
}

/// Whether a table that was read as `written` has a canonical column.
pub fn applies(written: &Table, chosen: Option<Columns>) -> bool {
    match chosen {
        Some(columns) => columns == Columns::Canonical && written.model == Model::Columns(1),
        None => {
            speaks_of_canonical_forms(written)
                && !written.meta.prose.iter().any(|line| line.to_lowercase().contains("preferred"))
                && forms(written).all(|count| count <= 1)
                && forms(written).any(|count| count == 1)
        }
    }
}

/// A warning for a table that speaks of canonical forms, and was read as RFC 3743 all the same.
pub fn doubt(table: &Table, chosen: Option<Columns>) -> Option<Problem> {
    (chosen.is_none() && speaks_of_canonical_forms(table) && forms(table).any(|count| count > 0)).then(|| {
        let message = "the header speaks of canonical forms, but the second column is read as preferred variants; \
                       --columns or `columns` in lvt.toml settles it";
        Problem::new(ProblemKind::Doubt, table.row_span(0), message)
    })
}

pub fn wrap((written, inner): Reading) -> Reading {
    let (table, fault) = derive::table(&written);
    (table, Box::new(Canonical { written, inner, fault }))
}

#[derive(Debug, Clone)]
struct Canonical {
    /// With the canonical forms as its preferred variants.
    written: Table,
    inner: Box<dyn Syntax>,
    fault: Option<Problem>,
}

impl Syntax for Canonical {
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
        if !self.written.rows().is_empty() {
            let message = "the second column is read as canonical forms: names with one canonical string reserve each \
                           other, and only the label goes into the zone; --columns variants reads it as RFC 3743";
            problems.push(Problem::new(ProblemKind::Shape, self.written.row_span(0), message));
        }
        problems.extend(derive::overlap(&self.written));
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
        let changes = edit::translated(table, &self.written, revision)?;
        self.inner.edits(source, &self.written, &Revision::of(&self.written, &changes)?)
    }

    fn layout(&self, source: &Source, _: &Table) -> Result<Vec<TextEdit>> {
        self.inner.layout(source, &self.written)
    }

    fn loose_comments(&self, source: &Source, _: &Table) -> Vec<String> {
        self.inner.loose_comments(source, &self.written)
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Token)> {
        self.inner.highlight(line)
    }

    fn is_line_based(&self) -> bool {
        self.inner.is_line_based()
    }

    fn derives_variants(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests;
