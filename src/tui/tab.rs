//! The panes of one open table. The table itself is the workspace's, and is lent to each method.

use super::focus::PaneId;
use super::panes::package::PackagePane;
use super::panes::problems::ProblemsPane;
use super::panes::samples::SamplesPane;
use super::panes::table::TablePane;
use super::panes::{Pane, Place};
use super::words::TableWords;
use crate::project::workspace::{FileId, OpenFile};

pub struct Tab {
    pub id: FileId,
    /// The revision of the file that the panes show, and how many diagnostics it had then.
    shown: Option<(u64, usize)>,
    pub table: TablePane,
    pub problems: ProblemsPane,
    pub samples: SamplesPane,
    pub package: PackagePane,
    pub words: TableWords,
}

impl Tab {
    pub fn new(file: &OpenFile) -> Self {
        let (problems, samples, package, words) = Default::default();
        Self { id: file.id, shown: None, table: TablePane::new(file), problems, samples, package, words }
    }

    pub fn pane(&self, id: PaneId) -> &dyn Pane {
        match id {
            PaneId::Table => &self.table,
            PaneId::Problems => &self.problems,
            PaneId::Samples => &self.samples,
            PaneId::Package => &self.package,
        }
    }

    pub fn pane_mut(&mut self, id: PaneId) -> &mut dyn Pane {
        match id {
            PaneId::Table => &mut self.table,
            PaneId::Problems => &mut self.problems,
            PaneId::Samples => &mut self.samples,
            PaneId::Package => &mut self.package,
        }
    }

    /// Lets the panes follow the file, and the list of problems the cursor.
    pub fn follow(&mut self, file: &OpenFile) {
        let (revision, count) = (file.revision(), file.diagnostics().len());
        if self.shown.replace((revision, count)) != Some((revision, count)) {
            self.table.follow_file(file);
            self.problems.follow_file(file, self.table.cursor(file));
        }
        self.problems.follow_cursor(file, self.table.cursor(file));
    }

    pub fn show_problem(&mut self, file: &OpenFile, position: usize, offset: usize) {
        self.table.go_to(file, &Place::Offset(offset));
        self.problems.mark(position, self.table.cursor(file));
    }

    /// The current sample. Where there is none, the row under the cursor stands in.
    pub fn sample<'f>(&self, file: &'f OpenFile) -> Option<&'f str> {
        self.samples.current(file).or_else(|| self.table.row(file).map(|row| row.entry()))
    }
}
