//! Text to table and back: the file formats, and the editable document.

pub mod convert;
mod document;
mod lgr;
mod lines;
pub mod sheet;
pub mod starter;
pub mod typed;

pub use document::{Document, Undo};
pub use lines::{ReferenceStyle, highlight, replace_header};

use crate::table::MetaChange;
use crate::text::Span;

/// A way of writing a table down.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `valid;preferred;variants`, with references.
    Rfc3743,
    /// `valid|variant:variant`, or a plain list of code points.
    Rfc4290,
    /// An RFC 7940 Label Generation Ruleset, in XML.
    Lgr,
}

impl Format {
    pub(crate) const ALL: [Self; 3] = [Self::Rfc3743, Self::Rfc4290, Self::Lgr];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name() == name)
    }

    /// `rfc3743`, `rfc4290` or `lgr`.
    pub fn name(self) -> &'static str {
        ["rfc3743", "rfc4290", "lgr"][self as usize]
    }

    pub(crate) fn title(self) -> &'static str {
        ["RFC 3743", "RFC 4290", "RFC 7940"][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ProblemKind {
    Syntax,
    Departure,
    StrayText,
    InvalidCodePoint,
    Schema,
    UndefinedRule,
    UndefinedClass,
    UndefinedTag,
    UnusedRule,
    UnusedClass,
    UnusedTag,
}

/// Something wrong with how a table is written, which only its reader can see.
#[derive(Debug, Clone)]
pub struct Problem {
    pub kind: ProblemKind,
    pub span: Span,
    pub message: String,
    /// What the repair does, and the repair.
    pub repair: Option<(String, MetaChange)>,
    /// Whether part of the table went unread because of it.
    pub skips: bool,
}

impl Problem {
    fn new(kind: ProblemKind, span: impl Into<Span>, message: impl Into<String>) -> Self {
        Self { kind, span: span.into(), message: message.into(), repair: None, skips: false }
    }

    fn skipping(mut self) -> Self {
        self.skips = true;
        self
    }

    fn repaired(mut self, title: impl Into<String>, change: MetaChange) -> Self {
        self.repair = Some((title.into(), change));
        self
    }

    /// This problem in a text that has `offset` more bytes before it.
    fn after(&self, offset: usize) -> Self {
        let mut moved = Self { span: self.span.after(offset), ..self.clone() };
        if let Some((_, MetaChange::Text(edit))) = &mut moved.repair {
            edit.span = edit.span.after(offset);
        }
        moved
    }
}

/// What a stretch of source text is, for colouring it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Token {
    CodePoint,
    Citation,
    Keyword,
    Comment,
}
