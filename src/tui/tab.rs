//! One open table: its document, its history, its diagnostics, and where the user is in it.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::editing::Editing;
use super::panes::grid::Grid;
use super::panes::problems::Problems;
use super::panes::source::SourceView;
use super::storing::Stored;
use crate::check::{self, Background, Checker, Diagnostic, Options, Severity};
use crate::error::Result;
use crate::format::{Document, Undo};
use crate::table::{Change, Entry, Row, Table};
use crate::text::{Span, TextEdit, file};
use crate::workspace::config::Config;
use crate::workspace::{Opened, Overrides, git};

pub struct Tab {
    pub id: u64,
    /// Changes whenever anything that the views derive from the tab may have.
    pub revision: u64,
    pub opened: Opened,
    pub stored: Stored,
    pub as_opened: Arc<Document>,
    pub options: Options,
    checker: Checker,
    /// The checks that search, once they have been started for this revision.
    proofs: Option<Background>,
    pub diagnostics: Vec<Diagnostic>,
    undone: Vec<Undo>,
    done: Vec<Undo>,
    pub grid: Grid,
    pub source: SourceView,
    pub shows_source: bool,
    pub problems: Problems,
    pub editing: Option<Editing>,
    pub samples: Vec<String>,
    /// The reference that the user picked last.
    pub citation: Option<Entry>,
    /// The rows that jumps started from.
    pub trail: Vec<Entry>,
}

fn serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Tab {
    /// Opens a file, `-` or `REV:PATH`. Only a table's own file can be saved over.
    pub fn open(spec: &Path, overrides: &Overrides) -> Result<Self> {
        if file::is_stdin(spec) || git::split(spec).is_some() {
            return Self::new(Opened::open(spec, overrides)?, None, overrides);
        }
        let bytes = file::read(spec, crate::limits::FILE_BYTES)?;
        let opened = Opened::of_bytes(spec, spec, bytes.clone(), Config::find(file::folder_of(spec))?, overrides)?;
        let bytes = Some(bytes).filter(|_| !opened.document.is_imported);
        Self::new(opened, bytes, overrides)
    }

    /// `bytes` are what the table's file holds, if it has one.
    pub fn new(opened: Opened, bytes: Option<Vec<u8>>, overrides: &Overrides) -> Result<Self> {
        let as_opened = Arc::new(opened.document.clone());
        let options = Options { baseline: Some(as_opened.clone()), ..opened.check_options(overrides)? };
        let mut checker = Checker::default();
        let diagnostics = checker.run(&opened.document, &options);
        let mut tab = Self {
            id: serial(),
            revision: serial(),
            stored: Stored::new(bytes, opened.document.text()),
            shows_source: opened.document.table().rows().is_empty(),
            problems: Problems::starting_with(&diagnostics),
            opened,
            as_opened,
            options,
            checker,
            proofs: None,
            diagnostics,
            undone: Vec::new(),
            done: Vec::new(),
            grid: Grid::default(),
            source: SourceView::default(),
            editing: None,
            samples: Vec::new(),
            citation: None,
            trail: Vec::new(),
        };
        tab.add_samples(tab.opened.samples().map(|sample| sample.label.clone()).collect());
        tab.list_rows();
        tab.order_problems();
        Ok(tab)
    }

    pub fn document(&self) -> &Document {
        &self.opened.document
    }

    pub fn table(&self) -> &Table {
        self.opened.document.table()
    }

    pub fn baseline(&self) -> &Arc<Document> {
        self.options.baseline.as_ref().unwrap_or(&self.as_opened)
    }

    pub fn set_baseline(&mut self, baseline: Arc<Document>) {
        self.options.baseline = Some(baseline);
        self.refresh();
    }

    pub fn compare_with(&mut self, mut baseline: Opened) {
        baseline.share_zone_rules(&self.opened);
        self.set_baseline(Arc::new(baseline.document));
    }

    pub fn file_name(&self) -> &str {
        let name = self.document().name();
        Path::new(name).file_name().and_then(|own| own.to_str()).unwrap_or(name)
    }

    pub fn add_samples(&mut self, labels: Vec<String>) {
        self.samples.extend(labels);
        let mut seen = rustc_hash::FxHashSet::default();
        self.samples.retain(|label| seen.insert(label.clone()));
    }

    /// Takes in a change to `lvt.toml`.
    pub fn reload_options(&mut self, overrides: &Overrides) -> Result<()> {
        self.options = Options { baseline: self.options.baseline.clone(), ..self.opened.check_options(overrides)? };
        self.refresh();
        Ok(())
    }

    /// Brings everything that follows from the text up to date.
    pub fn refresh(&mut self) {
        self.revision = serial();
        self.proofs = None;
        self.diagnostics = self.checker.run(&self.opened.document, &self.options);
        self.source.lines.place(self.source.lines.position, self.opened.document.source().line_count());
        self.list_rows();
        self.order_problems();
    }

    /// Starts the checks that search, or takes in what they found. Says whether there is anything new.
    pub fn advance_proofs(&mut self) -> bool {
        let proofs =
            self.proofs.get_or_insert_with(|| Background::start(self.opened.document.clone(), self.options.clone()));
        let Some(proved) = proofs.poll().filter(|proved| !proved.is_empty()) else { return false };
        self.diagnostics = check::merged(std::mem::take(&mut self.diagnostics), proved);
        self.list_rows();
        self.order_problems();
        true
    }

    /// Makes an applied change one step of the history.
    pub fn record(&mut self, undo: Undo) -> bool {
        let is_change = !undo.is_empty();
        if is_change {
            self.done.push(undo);
            self.undone.clear();
        }
        self.refresh();
        is_change
    }

    /// Applies edits as one step, and says whether they changed anything.
    pub fn apply(&mut self, edits: Vec<TextEdit>) -> bool {
        let undo = self.opened.document.apply(edits);
        self.record(undo)
    }

    pub fn change(&mut self, changes: &[Change]) -> Result<bool> {
        Ok(self.apply(self.document().edits(changes)?))
    }

    pub fn replace_text(&mut self, text: &str) -> bool {
        self.apply(vec![TextEdit::between(self.document().text(), text)])
    }

    /// Undoes or redoes one step, if there is one, and goes to where it was.
    pub fn travel(&mut self, is_back: bool) -> bool {
        let (from, to) = if is_back { (&mut self.done, &mut self.undone) } else { (&mut self.undone, &mut self.done) };
        let Some(step) = from.pop() else { return false };
        let offset = step.offset().unwrap_or(0);
        to.push(self.opened.document.revert(step));
        self.refresh();
        let offset = offset.min(self.document().text().len());
        if self.shows_source || self.row_at(offset).is_some_and(|row| Some(row) != self.row_index()) {
            self.go_to(offset);
        }
        true
    }

    /// The row that is written at a byte offset.
    pub fn row_at(&self, offset: usize) -> Option<usize> {
        let (table, source) = (self.table(), self.document().source());
        let last = table.first_row_from(offset + 1).checked_sub(1);
        let around = last.filter(|&last| offset <= table.row_span(last).end());
        let next = Some(table.first_row_from(offset)).filter(|&next| next < table.rows().len());
        let on_line = next.filter(|&next| source.line_at(table.row_start(next)) == source.line_at(offset));
        // A ruleset's range is many rows at one place.
        around.map(|last| table.first_row_from(table.row_start(last))).or(on_line)
    }

    /// The row under the cursor, in either view.
    pub fn row_index(&self) -> Option<usize> {
        if self.shows_source { self.row_at(self.offset()) } else { self.grid.row_index() }
    }

    pub fn row(&self) -> Option<&Row> {
        self.row_index().map(|index| &*self.table().rows()[index])
    }

    /// The character or sequence under the cursor.
    pub fn entry(&self) -> Option<&str> {
        let row = self.row()?;
        Some(self.mention().filter(|_| !self.shows_source).map_or(row.entry(), |mention| &mention.text))
    }

    /// The stretch of text that the cursor's row or line takes up.
    pub fn span(&self) -> Span {
        match self.grid.item().filter(|_| !self.shows_source) {
            Some(item) => item.span(self.document()),
            None => self.document().source().line_span(self.source.lines.position),
        }
    }

    pub fn offset(&self) -> usize {
        self.span().start()
    }

    /// Puts the cursor at a byte offset. What the grid cannot show is shown in the source.
    pub fn go_to(&mut self, offset: usize) {
        self.source.lines.position = self.document().source().line_at(offset);
        self.shows_source |= !self.reveal(offset);
        self.follow_cursor();
    }

    pub fn go_to_entry(&mut self, entry: &str) -> bool {
        let Some(index) = self.table().index_of(entry) else { return false };
        self.source.lines.position = self.document().line_of_row(index) - 1;
        self.reveal_row(index);
        self.follow_cursor();
        true
    }

    /// Remembers the present row for a jump back.
    pub fn leave_trail(&mut self) {
        self.trail.extend(self.row().map(|row| row.valid.text.clone()));
    }

    /// The diagnostics that start within `span`.
    pub fn diagnostics_in(&self, span: Span) -> &[Diagnostic] {
        let from = |offset: usize| self.diagnostics.partition_point(|own| own.span.start() < offset);
        &self.diagnostics[from(span.start())..from(span.end() + 1)]
    }

    pub fn worst_in(&self, span: Span) -> Option<Severity> {
        self.diagnostics_in(span).iter().take(200).map(|diagnostic| diagnostic.severity).max()
    }

    /// Whether the row at `index` is new or changed since the baseline.
    pub fn difference(&self, index: usize) -> Option<crate::compare::Kind> {
        let (table, baseline) = (self.table(), self.baseline().table());
        let is_known = || baseline.index_of(table.rows()[index].entry()).is_some();
        let kind = || if is_known() { crate::compare::Kind::Changed } else { crate::compare::Kind::Added };
        (!table.agrees_at(index, baseline)).then(kind)
    }
}
