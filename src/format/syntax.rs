//! What a document asks of its format.

use std::fmt::Debug;
use std::ops::Range;

use super::kind::Format;
use super::problem::Problem;
use crate::error::Result;
use crate::model::table::{Revision, Table};
use crate::model::text::{LineSplice, Source, Span, TextEdit};

/// What a stretch of source text is, for colouring it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Token {
    CodePoint,
    Citation,
    Keyword,
    Comment,
}

/// What a format knows of one text beyond its table.
pub trait Syntax: Debug + Send + Sync {
    fn format(&self) -> Format;

    fn cloned(&self) -> Box<dyn Syntax>;

    /// Follows an edit of the bytes `edited`. False if the whole text must be read again.
    fn update(&mut self, source: &Source, table: &mut Table, edited: Span, splice: &LineSplice) -> bool;

    /// All but the departures from the grammar.
    fn problems(&self, source: &Source, table: &Table) -> Vec<Problem>;

    /// The ways in which a text that can be read departs from its grammar.
    fn departures(&self, _source: &Source, _table: &Table) -> Vec<Problem> {
        Vec::new()
    }

    /// Roughly how many problems there are, found without listing them.
    fn problem_count(&self) -> usize;

    /// The text edits that carry `revision` out, in this file's own habits.
    fn edits(&self, source: &Source, table: &Table, revision: &Revision) -> Result<Vec<TextEdit>>;

    fn layout(&self, source: &Source, table: &Table) -> Result<Vec<TextEdit>>;

    /// The comments that stand on their own among the rows.
    fn loose_comments(&self, source: &Source, table: &Table) -> Vec<String>;

    /// Tells of an offset outside the rows whether it is in a comment or in prose.
    fn remarks<'a>(&'a self, source: &'a Source) -> IsRemark<'a>;

    /// The stretches of one line that deserve a colour.
    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Token)>;

    /// Whether each row is a line, and is read without regard to the others.
    fn is_line_based(&self) -> bool;

    /// What the second column is read as.
    fn columns(&self) -> Columns {
        Columns::Variants
    }

    /// What leaves the table's meaning open, so that no label can be judged by it.
    fn fault(&self, source: &Source, table: &Table) -> Option<Problem>;
}

/// What the second column of a text table holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Columns {
    /// Preferred variants, as in RFC 3743.
    Variants,
    Canonical,
    /// The preferred variants of two languages, told apart by the references that they cite.
    Cited,
}

pub type IsRemark<'a> = Box<dyn Fn(usize) -> bool + 'a>;

/// What a text means, and how it is written.
pub type Reading = (Table, Box<dyn Syntax>);

impl Clone for Box<dyn Syntax> {
    fn clone(&self) -> Self {
        self.cloned()
    }
}
