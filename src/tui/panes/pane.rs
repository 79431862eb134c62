//! What a pane is given, and what it can ask for.

use ratatui::layout::Rect;

use crate::error::Result;
use crate::model::table::{Entry, Mention, Row};
use crate::model::text::Span;
use crate::project::workspace::{Edit, OpenFile};
use crate::tui::action::Action;
use crate::tui::canvas::{Canvas, Hit};
use crate::tui::keymap::Keymap;

const MOST_SHAPES: usize = 50;

/// Where the table's cursor is.
#[derive(Clone, Copy)]
pub struct Cursor<'f> {
    /// The text of its row or line.
    pub span: Span,
    pub row: Option<&'f Row>,
    /// The entry or the variant that it is on.
    pub mention: Option<&'f Mention>,
}

/// Where the table's cursor can be sent.
#[derive(Debug, Clone)]
pub enum Place {
    Entry(Entry),
    Row(usize),
    /// A row, and a column of the grid.
    Cell(usize, usize),
    Offset(usize),
}

/// What a pane borrows.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub file: &'a OpenFile,
    pub keymap: &'a Keymap,
    pub cursor: Cursor<'a>,
    pub has_focus: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pointer {
    Click,
    /// A click that only brings the focus, or ends the typing.
    FirstClick,
    ShiftClick,
    Drag,
}

pub enum PaneRequest {
    Nothing,
    All(Vec<PaneRequest>),
    TakeFocus,
    Say(String),
    Perform(Action),
    /// With the words that report it.
    Edit(Edit, String),
    Copy(String),
    CopyRows(Vec<Entry>),
    /// Goes there, and remembers the way back.
    Jump(Place),
    /// Shows the problem at this position of the list, which starts at this offset.
    ShowProblem(usize, usize),
    AddRows(String),
    Find(String),
    TryLabel(String),
    RemoveSample(String),
    Inspect(String),
    /// Shows the rules, at the one that refuses the current sample.
    ShowRules,
    ExplainRefusal,
    ExplainVariant,
}

pub trait Pane {
    /// The pane in focus is asked first, and then the others. `None` leaves the action to them, or to the workbench.
    fn take(&mut self, action: Action, context: Context) -> Result<Option<PaneRequest>>;

    /// A character that is no command. An input method or a non-Latin keyboard sends such.
    fn take_character(&self, c: char) -> PaneRequest {
        if c.is_ascii() { PaneRequest::Nothing } else { PaneRequest::Find(c.into()) }
    }

    fn take_paste(&self, text: &str, _: Context) -> PaneRequest {
        PaneRequest::AddRows(text.into())
    }

    fn point(&mut self, hit: Hit, pointer: Pointer, context: Context) -> PaneRequest;

    /// What the loupe shows while this pane has the focus, the two that matter most first.
    fn shapes(&self, context: Context) -> Vec<Entry> {
        let Some((row, mention)) = context.cursor.row.zip(context.cursor.mention) else { return Vec::new() };
        let mut texts: Vec<Entry> = Vec::new();
        for text in [&row.valid, mention].into_iter().chain(row.links().take(MOST_SHAPES)).map(|mention| &mention.text)
        {
            texts.extend((!texts.contains(text)).then(|| text.clone()));
        }
        texts
    }

    /// The actions that the footer offers, the most useful first.
    fn hints(&self, context: Context) -> &'static [Action];

    fn draw(&self, canvas: &mut Canvas, area: Rect, context: Context);
}
