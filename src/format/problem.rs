//! What a reader finds wrong with how a table is written.

use crate::model::table::MetaChange;
use crate::model::text::Span;

#[derive(Debug, Clone)]
pub struct Repair {
    pub title: String,
    pub change: MetaChange,
    /// Whether the author may have meant something else.
    pub is_guess: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ProblemKind {
    Syntax,
    Departure,
    StrayText,
    InvalidCodePoint,
    Schema,
    /// The text can be read in two ways, and was read in one.
    Doubt,
    /// The table has a shape of its own, which was recognised.
    Shape,
}

/// Something wrong with how a table is written, which only its reader can see.
#[derive(Debug, Clone)]
pub struct Problem {
    pub kind: ProblemKind,
    pub span: Span,
    pub message: String,
    pub repair: Option<Repair>,
    /// Whether part of the table went unread because of it.
    pub skips: bool,
    /// Whether the text has two readings, between which only its author can choose.
    pub is_unsettled: bool,
    /// Whether it may have changed which labels the table admits or reserves, in either direction.
    pub leaves_meaning_open: bool,
    /// The other places that have the same cause.
    pub also_at: Vec<Span>,
}

impl Problem {
    pub(super) fn new(kind: ProblemKind, span: impl Into<Span>, message: impl Into<String>) -> Self {
        Self {
            kind,
            span: span.into(),
            message: message.into(),
            repair: None,
            skips: false,
            is_unsettled: false,
            leaves_meaning_open: false,
            also_at: Vec::new(),
        }
    }

    pub(super) fn skipping(mut self) -> Self {
        self.skips = true;
        self
    }

    pub(super) fn unsettled(mut self) -> Self {
        self.is_unsettled = true;
        self
    }

    pub(super) fn repaired(mut self, title: impl Into<String>, change: MetaChange) -> Self {
        self.repair = Some(Repair { title: title.into(), change, is_guess: false });
        self
    }

    pub(super) fn guessed_if(mut self, is_guess: bool) -> Self {
        if let Some(repair) = &mut self.repair {
            repair.is_guess = is_guess;
        }
        // What the row means depends on the guess.
        self.is_unsettled |= is_guess;
        self
    }

    /// This problem in a text that has `offset` more bytes before it.
    pub(super) fn after(&self, offset: usize) -> Self {
        let mut moved = Self { span: self.span.after(offset), ..self.clone() };
        if let Some(Repair { change: MetaChange::Text(edit), .. }) = &mut moved.repair {
            edit.span = edit.span.after(offset);
        }
        moved
    }
}
