//! One open table: its text, its history, its file on disk, and what follows from them.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::config_file::ConfigUndo;
use super::opened::Opened;
use super::recovery::Draft;
use super::samples::OwnSamples;
use crate::analysis::check;
use crate::analysis::check::{Checker, Diagnostic, Options, Severity};
use crate::analysis::table::diff::Kind;
use crate::engine::register::Policy;
use crate::error::Result;
use crate::format::{Document, Undo};
use crate::model::table::{Change, Table};
use crate::model::text::{Span, TextEdit, file};
use crate::task::Task;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileId(pub(super) u64);

/// Steps of several tables' histories that were made together have the same one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct StepId(u64);

impl StepId {
    pub fn new() -> Self {
        Self(serial())
    }
}

/// The ways to change a document.
#[derive(Debug, Clone)]
pub enum Edit {
    /// In the table's terms. Refused if other rows would be read differently afterwards.
    Changes(Vec<Change>),
    /// Raw text edits, not checked for a change of format.
    Source(Vec<TextEdit>),
    /// A whole new text, which was worked out from the present one.
    Text(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Undo,
    Redo,
}

/// What takes a change back.
pub(super) enum HistoryEntry {
    Text(Undo),
    /// With what the change was about.
    Configuration(ConfigUndo, Restored),
    Samples(OwnSamples),
}

/// Where a step was undone or redone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Restored {
    /// At this offset.
    Text(usize),
    ZoneRules,
    Samples,
}

/// What the table's file held when it was last read or written.
pub(super) struct Saved {
    /// An example, a spreadsheet or a new table has no file.
    pub bytes: Option<Vec<u8>>,
    /// The text as last saved.
    pub text: String,
    digest: OnceCell<Option<String>>,
}

impl Saved {
    pub fn new(bytes: Option<Vec<u8>>, text: &str) -> Self {
        Self { bytes, text: text.into(), digest: OnceCell::new() }
    }
}

pub struct OpenFile {
    pub id: FileId,
    pub(super) opened: Opened,
    pub(super) saved: Saved,
    /// Changes whenever the text, or anything that it is judged by, may have.
    pub(super) revision: u64,
    /// The revision that the recovery file is up to date with.
    pub(super) drafted: Option<u64>,
    /// The file's one name.
    pub(super) identity: PathBuf,
    /// With the rules and the policy of that time.
    pub(super) as_opened: Opened,
    /// The version that the user chose to compare with.
    pub(super) chosen_baseline: Option<Opened>,
    /// Whether it was made here and never saved, so that no earlier version of it exists.
    pub(super) is_new: bool,
    pub(super) own_samples: OwnSamples,
    done: Vec<(StepId, HistoryEntry)>,
    undone: Vec<(StepId, HistoryEntry)>,
    /// Takes back what is being typed.
    trial: Undo,
    pub(super) derived: Derived,
}

/// What follows from the text and from `lvt.toml`. The workspace brings it up to date.
#[derive(Default)]
pub(super) struct Derived {
    /// `None` once `lvt.toml`, the baseline or a companion table may have changed.
    pub options: Option<Options>,
    /// The open tables that its checks need.
    pub companions: Vec<FileId>,
    pub reference_file: Option<PathBuf>,
    /// Whether another table of its zone has changed since its proofs began.
    pub is_zone_changed: bool,
    pub samples: Vec<String>,
    checked: Option<u64>,
    checker: Checker,
    diagnostics: Vec<Diagnostic>,
    proofs: Proofs,
    /// A copy of the table for other threads. Sharing the table itself would make the next key copy it.
    shared: OnceCell<Opened>,
}

/// The checks that search.
#[derive(Default)]
enum Proofs {
    #[default]
    Due,
    Running(Task<Vec<Diagnostic>>),
    Done,
}

fn serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl OpenFile {
    pub(super) fn new(opened: Opened, saved: Saved) -> Self {
        let file = Self::of(opened.detached(), opened, saved);
        Self { identity: file::identity(file.path()), ..file }
    }

    /// The table as it is now, for a workspace that only reads.
    pub(super) fn for_reading(&self) -> Self {
        let copy = Self::of(self.shared().clone(), self.baseline().clone(), Saved::new(Some(Vec::new()), ""));
        copy.derived.shared.get_or_init(|| self.shared().clone());
        Self { id: self.id, identity: self.identity.clone(), ..copy }
    }

    fn of(opened: Opened, as_opened: Opened, saved: Saved) -> Self {
        Self {
            id: FileId(serial()),
            revision: serial(),
            drafted: None,
            identity: PathBuf::new(),
            as_opened,
            chosen_baseline: None,
            is_new: false,
            own_samples: OwnSamples::default(),
            opened,
            saved,
            done: Vec::new(),
            undone: Vec::new(),
            trial: Undo::default(),
            derived: Derived::default(),
        }
    }

    pub fn opened(&self) -> &Opened {
        &self.opened
    }

    /// The table as it is now, for work in the background.
    pub fn shared(&self) -> &Opened {
        self.derived.shared.get_or_init(|| self.opened.detached())
    }

    pub(super) fn document_mut(&mut self) -> &mut Document {
        Arc::make_mut(&mut self.opened.document)
    }

    pub fn document(&self) -> &Document {
        &self.opened.document
    }

    pub fn table(&self) -> &Table {
        self.opened.document.table()
    }

    pub fn path(&self) -> &Path {
        &self.opened.path
    }

    pub fn file_name(&self) -> &str {
        let name = self.document().name();
        Path::new(name).file_name().and_then(|name| name.to_str()).unwrap_or(name)
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn has_file(&self) -> bool {
        self.saved.bytes.is_some()
    }

    pub fn is_dirty(&self) -> bool {
        self.saved.text != self.document().text()
    }

    /// Whether nothing has been edited yet.
    pub fn is_as_opened(&self) -> bool {
        self.done.is_empty() && self.trial.is_empty()
    }

    /// What the file holds now, if another program has changed it.
    pub fn changed_on_disk(&self) -> Option<Vec<u8>> {
        let known = self.saved.bytes.as_ref()?;
        file::read(self.path(), crate::limits::FILE_BYTES).ok().filter(|bytes| bytes != known)
    }

    pub fn baseline(&self) -> &Opened {
        self.chosen_baseline.as_ref().unwrap_or(&self.as_opened)
    }

    pub fn has_chosen_baseline(&self) -> bool {
        self.chosen_baseline.is_some()
    }

    pub fn options(&self) -> Options {
        self.derived.options.clone().unwrap_or_default()
    }

    pub fn policy(&self) -> Policy {
        self.opened.policy
    }

    /// The samples that were typed in.
    pub fn typed_samples(&self) -> &[String] {
        &self.own_samples.typed
    }

    /// The labels of the preview: those given at the start, those in `lvt.toml`, and those typed in.
    pub fn samples(&self) -> &[String] {
        &self.derived.samples
    }

    /// In the order of the source.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.derived.diagnostics
    }

    pub fn is_bump_due(&self) -> bool {
        self.diagnostics().iter().any(Diagnostic::is_bump_due)
    }

    /// The diagnostics that start within `span`.
    pub fn diagnostics_in(&self, span: Span) -> &[Diagnostic] {
        let from = |offset: usize| self.diagnostics().partition_point(|diagnostic| diagnostic.span.start() < offset);
        &self.diagnostics()[from(span.start())..from(span.end() + 1)]
    }

    pub fn worst_in(&self, span: Span) -> Option<Severity> {
        self.diagnostics_in(span).iter().take(200).map(|diagnostic| diagnostic.severity).max()
    }

    /// Whether the row at `index` is new or changed since the baseline.
    pub fn difference(&self, index: usize) -> Option<Kind> {
        let (table, baseline) = (self.table(), self.baseline().table());
        if table.agrees_at(index, baseline) {
            return None;
        }
        let is_known = baseline.index_of(table.rows()[index].entry()).is_some();
        Some(if is_known { Kind::Changed } else { Kind::Added })
    }

    /// Marks all that was derived from the file as out of date.
    pub(super) fn touch(&mut self) {
        self.revision = serial();
        self.derived.proofs = Proofs::Due;
    }

    /// Applies `edit` as the trial, which is no step of the history yet.
    pub(super) fn try_out(&mut self, edit: Edit) -> Result<()> {
        let document = self.document_mut();
        self.trial = match edit {
            Edit::Changes(changes) => document.change(&changes)?,
            Edit::Source(edits) => document.apply(edits),
            Edit::Text(text) => document.apply(vec![TextEdit::between(document.text(), &text)]),
        };
        Ok(())
    }

    pub(super) fn cancel_trial(&mut self) {
        let trial = std::mem::take(&mut self.trial);
        if !trial.is_empty() {
            self.document_mut().revert(trial);
        }
    }

    /// Makes the trial one step of the history, and says whether it changed anything.
    pub(super) fn commit_trial(&mut self, step: StepId) -> bool {
        let is_change = !self.trial.is_empty();
        if is_change {
            self.done.push((step, HistoryEntry::Text(std::mem::take(&mut self.trial))));
            self.undone.clear();
        }
        is_change
    }

    /// Lets a step of other tables be undone from this one.
    pub(super) fn share(&mut self, step: StepId) {
        if self.next_step(Direction::Undo) != Some(step) {
            self.done.push((step, HistoryEntry::Text(Undo::default())));
            self.undone.clear();
        }
    }

    /// Makes a change outside the text a step of the history, or part of one.
    pub(super) fn record(&mut self, step: StepId, entry: HistoryEntry) {
        self.done.push((step, entry));
        self.undone.clear();
    }

    pub(super) fn next_step(&self, direction: Direction) -> Option<StepId> {
        let steps = if direction == Direction::Undo { &self.done } else { &self.undone };
        steps.last().map(|(step, _)| *step)
    }

    /// A step in `lvt.toml` that fails is forgotten, so that the ones beyond it can be reached.
    pub(super) fn undo_or_redo(&mut self, direction: Direction) -> Result<Option<Restored>> {
        let (from, to) = match direction {
            Direction::Undo => (&mut self.done, &mut self.undone),
            Direction::Redo => (&mut self.undone, &mut self.done),
        };
        match from.pop() {
            None => Ok(None),
            Some((step, HistoryEntry::Text(undo))) => {
                let offset = undo.offset().unwrap_or(0);
                to.push((step, HistoryEntry::Text(Arc::make_mut(&mut self.opened.document).revert(undo))));
                Ok(Some(Restored::Text(offset.min(self.document().text().len()))))
            }
            Some((step, HistoryEntry::Configuration(undo, restored))) => {
                to.push((step, HistoryEntry::Configuration(undo.take_back()?, restored)));
                Ok(Some(restored))
            }
            Some((step, HistoryEntry::Samples(former))) => {
                to.push((step, HistoryEntry::Samples(std::mem::replace(&mut self.own_samples, former))));
                Ok(Some(Restored::Samples))
            }
        }
    }

    pub(super) fn draft(&self) -> Option<Draft> {
        let digest = || self.saved.digest.get_or_init(|| self.saved.bytes.as_deref().map(file::digest)).clone();
        let path = self.has_file().then_some(self.path());
        self.is_dirty().then(|| Draft::new(self.file_name(), path, digest(), self.document().text()))
    }

    /// Runs the checks that need no search, unless they have seen this revision.
    pub(super) fn check(&mut self) {
        let derived = &mut self.derived;
        if let Some(options) = derived.options.as_ref().filter(|_| derived.checked != Some(self.revision)) {
            derived.diagnostics = derived.checker.run(&self.opened.document, options);
            derived.checked = Some(self.revision);
        }
    }

    /// Leaves only what the checks without a search find.
    pub(super) fn forget_proofs(&mut self) {
        (self.derived.checked, self.derived.proofs) = (None, Proofs::Due);
        self.check();
    }

    /// After a change to the table itself.
    pub(super) fn forget_copy(&mut self) {
        self.derived.shared = OnceCell::new();
    }

    pub(super) fn has_started_proofs(&self) -> bool {
        !matches!(self.derived.proofs, Proofs::Due)
    }

    pub(super) fn start_proofs(&mut self, proofs: Task<Vec<Diagnostic>>) {
        self.derived.proofs = Proofs::Running(proofs);
    }

    /// Takes in what the checks that search have found, and says how much that was. `None` while they run.
    pub(super) fn take_proofs(&mut self) -> Option<usize> {
        let Proofs::Running(task) = &self.derived.proofs else { return Some(0) };
        let proved = task.poll()?.unwrap_or_else(|error| vec![Diagnostic::of_unchecked_zone(&error)]);
        self.derived.proofs = Proofs::Done;
        let count = proved.len();
        self.derived.diagnostics = check::merged(std::mem::take(&mut self.derived.diagnostics), proved);
        Some(count)
    }
}
