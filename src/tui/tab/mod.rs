//! Where the user is in one open table. The table itself is the workspace's, and is lent to each method.

pub mod grid;
pub mod problems;
pub mod typing;

use grid::{Filter, Grid, Item};
use problems::{Cursor, Problems};
use typing::Typing;

use super::action::Action;
use super::scroll::Scroll;
use crate::check::Diagnostic;
use crate::error::{Result, bail};
use crate::table::{Entry, Row};
use crate::text::Span;
use crate::workspace::{FileId, OpenFile};

/// Characters by which the source view scrolls sideways.
const SIDE_STEP: usize = 16;

/// Where the cursor can be sent.
#[derive(Debug, Clone)]
pub enum Place {
    Entry(Entry),
    Row(usize),
    /// A row, and a column of the grid.
    Cell(usize, usize),
    Offset(usize),
}

pub struct Tab {
    pub id: FileId,
    /// The revision of the file that the grid lists, and how many diagnostics it had then.
    shown: Option<(u64, usize)>,
    pub grid: Grid,
    /// The source view's cursor.
    pub lines: Scroll,
    /// Characters that the source view has scrolled out to the left.
    pub shift: usize,
    pub shows_source: bool,
    pub problems: Problems,
    pub typing: Option<Typing>,
    /// The labels in the preview: those that were given at the start, those in `lvt.toml`, and those typed in.
    pub samples: Vec<String>,
    pub given_samples: Vec<String>,
    pub typed_samples: Vec<String>,
    /// An example's samples that the user has removed.
    pub hidden_samples: Vec<String>,
    /// The reference that the user picked last.
    pub citation: Option<Entry>,
    /// The rows that jumps started from.
    pub trail: Vec<Entry>,
}

impl Tab {
    pub fn new(file: &OpenFile) -> Self {
        Self {
            id: file.id,
            shown: None,
            grid: Grid::default(),
            lines: Scroll::default(),
            shift: 0,
            shows_source: file.table().rows().is_empty(),
            problems: Problems::default(),
            typing: None,
            samples: Vec::new(),
            given_samples: Vec::new(),
            typed_samples: Vec::new(),
            hidden_samples: Vec::new(),
            citation: None,
            trail: Vec::new(),
        }
    }

    /// Follows whatever has changed in the file.
    pub fn follow_file(&mut self, file: &OpenFile) {
        let state = (file.revision(), file.diagnostics().len());
        if self.shown == Some(state) {
            return;
        } else if self.shown.is_none() || file.is_as_opened() {
            self.problems.count_as_old(file.diagnostics());
        }
        self.shown = Some(state);
        self.lines.place(self.lines.position, file.document().source().line_count());
        self.grid.list_rows(file, self.typing.is_some());
        self.problems.sort(file.diagnostics(), self.cursor(file));
        self.list_samples(file);
    }

    pub fn list_samples(&mut self, file: &OpenFile) {
        let configured = file.samples().iter().filter(|label| !self.hidden_samples.contains(label));
        let mut seen = rustc_hash::FxHashSet::default();
        let labels = self.given_samples.iter().chain(configured).chain(&self.typed_samples);
        self.samples = labels.filter(|label| seen.insert(label.as_str())).cloned().collect();
    }

    /// The row under the cursor, in either view.
    pub fn row_index(&self, file: &OpenFile) -> Option<usize> {
        if self.shows_source { file.document().row_at(self.span(file).start()) } else { self.grid.row_index() }
    }

    pub fn row<'f>(&self, file: &'f OpenFile) -> Option<&'f Row> {
        self.row_index(file).map(|index| &*file.table().rows()[index])
    }

    /// The character or sequence under the cursor.
    pub fn entry<'f>(&self, file: &'f OpenFile) -> Option<&'f str> {
        let mention = self.grid.mention(file.table()).filter(|_| !self.shows_source);
        Some(mention.map_or(self.row(file)?.entry(), |mention| &mention.text))
    }

    /// The stretch of text that the cursor's row or line takes up.
    pub fn span(&self, file: &OpenFile) -> Span {
        match self.grid.item().filter(|_| !self.shows_source) {
            Some(item) => item.span(file.document()),
            None => file.document().source().line_span(self.lines.position),
        }
    }

    pub fn cursor<'f>(&self, file: &'f OpenFile) -> Cursor<'f> {
        Cursor { span: self.span(file), entry: self.row(file).map(Row::entry) }
    }

    pub fn problem<'f>(&self, file: &'f OpenFile) -> Option<&'f Diagnostic> {
        self.problems.current(file.diagnostics())
    }

    /// Lets the list of problems follow the cursor.
    pub fn follow_cursor(&mut self, file: &OpenFile) {
        self.problems.follow(file.diagnostics(), self.cursor(file));
    }

    /// What the grid cannot show is shown in the source.
    pub fn go_to(&mut self, file: &OpenFile, place: &Place) {
        let (index, column) = match *place {
            Place::Entry(ref entry) => (file.table().index_of(entry), 0),
            Place::Row(index) => (Some(index), 0),
            Place::Cell(index, column) => (Some(index), column),
            Place::Offset(offset) => {
                self.lines.position = file.document().source().line_at(offset);
                self.shows_source |= !self.grid.reveal(file, offset);
                (None, 0)
            }
        };
        if let Some(index) = index {
            self.lines.position = file.document().line_of_row(index) - 1;
            self.grid.reveal_row(file, index);
            self.grid.column = column;
        }
        self.follow_cursor(file);
    }

    /// Remembers the present row for a jump back.
    pub fn leave_trail(&mut self, file: &OpenFile) {
        self.trail.extend(self.row(file).map(|row| row.valid.text.clone()));
    }

    pub fn go_to_problem(&mut self, file: &OpenFile, position: usize) {
        let offset = self.problems.listed(file.diagnostics()).nth(position).map(|diagnostic| diagnostic.span.start());
        if let Some(offset) = offset {
            self.go_to(file, &Place::Offset(offset));
            self.problems.list.position = position;
        }
    }

    pub fn set_filter(&mut self, file: &OpenFile, filter: Filter) {
        self.grid.set_filter(file, filter);
        self.follow_cursor(file);
    }

    pub fn step(&mut self, file: &OpenFile, action: Action) {
        let source = file.document().source();
        match action {
            _ if !self.shows_source => self.grid.step(file.table(), action),
            Action::Left => self.shift = self.shift.saturating_sub(SIDE_STEP),
            Action::Right if self.shift + SIDE_STEP < source.line(self.lines.position).len() => self.shift += SIDE_STEP,
            _ => _ = self.lines.step(action, source.line_count()),
        }
        self.follow_cursor(file);
    }

    /// Switches between the grid and the source, and stays at the same row or the next one.
    pub fn switch_view(&mut self, file: &OpenFile) {
        let (document, offset) = (file.document(), self.span(file).start());
        if !self.shows_source {
            self.lines.position = document.source().line_at(offset);
        } else if self.grid.item().is_none_or(|item| item.span(document).start() != offset)
            && !self.grid.reveal(file, offset)
        {
            self.grid.point_at(file.table(), self.grid.position_from(document, offset), 0, 0);
        }
        self.shows_source = !self.shows_source;
    }

    /// Starts typing into what is under the cursor.
    pub fn start_typing(&mut self, file: &OpenFile) -> Result<()> {
        self.typing = Some(match self.grid.item().filter(|_| !self.shows_source) {
            Some(Item::Row(index)) => Typing::in_cell(file, index, self.grid.part(file.table()), self.citation.clone()),
            None if !self.shows_source => bail!("there is no row to edit"),
            _ => Typing::in_line(file, file.document().source().line_at(self.span(file).start()))?,
        });
        Ok(())
    }

    pub fn start_new_line(&mut self, file: &OpenFile) {
        let (typing, line) = Typing::below_line(file, self.lines.position);
        (self.typing, self.lines.position) = (Some(typing), line);
    }
}
