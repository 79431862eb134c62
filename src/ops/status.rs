//! How each table of a project stands, and what to do next.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::submit::checklist::ChecklistItem;
use crate::analysis::check::{self, Options, Severity};
use crate::analysis::table::audit::Auditor;
use crate::analysis::table::diff::is_bump_due;
use crate::analysis::zone::harmony::Harmony;
use crate::engine::version::Version;
use crate::engine::zone::ZoneTable;
use crate::error::{Error, Result};
use crate::format::template;
use crate::progress::Progress;
use crate::project::workspace::Workspace;
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::project::{Member, Project, References, ZoneTables};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conformance {
    Conforms,
    Looser,
    Undecided,
    NoReference,
    /// The table or its reference cannot be used.
    NotAudited,
}

/// A table's own diagnostics, without those of audits and harmony.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ProblemCounts {
    pub errors: usize,
    pub warnings: usize,
}

/// What is not known, or not yet, is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TableStatus {
    pub path: PathBuf,
    pub version: Option<String>,
    pub reference: Option<String>,
    /// Why the table, or a file that it needs, cannot be read.
    pub trouble: Option<Error>,
    pub problems: Option<ProblemCounts>,
    pub conformance: Option<Conformance>,
    pub gaps: Option<usize>,
    pub is_bump_due: Option<bool>,
    /// Whether its description says that it was made for a zone without other tables.
    pub is_standalone: bool,
    /// What in the table itself stops its submission.
    pub obstacles: Vec<ChecklistItem>,
}

/// It fills in while it is worked out.
#[derive(Clone, Default)]
pub struct ProjectStatus {
    pub tables: Vec<TableStatus>,
    pub harmony: Option<Result<Arc<Harmony>>>,
    /// Why some earlier versions cannot be used.
    pub troubles: Vec<Error>,
}

/// Something that is left to do, for so many tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NextStep {
    MendErrors(usize),
    Audit(usize),
    CloseGaps,
    ProveHarmony,
    ReviseStandalone(usize),
    Bump(usize),
}

impl TableStatus {
    pub fn conforms(&self) -> Option<bool> {
        match self.conformance? {
            Conformance::Conforms => Some(true),
            Conformance::Looser => Some(false),
            Conformance::Undecided | Conformance::NoReference | Conformance::NotAudited => None,
        }
    }
}

impl ProjectStatus {
    pub fn is_in_harmony(&self) -> Option<bool> {
        self.harmony.as_ref()?.as_ref().ok()?.is_in_harmony()
    }

    pub fn is_complete(&self) -> bool {
        self.harmony.is_some() && self.tables.iter().all(|table| table.conformance.is_some())
    }

    /// In the order in which they are best done.
    pub fn next_steps(&self) -> Vec<NextStep> {
        let for_tables = |step: fn(usize) -> NextStep, test: fn(&TableStatus) -> bool| {
            Some(self.tables.iter().filter(|table| test(table)).count()).filter(|count| *count > 0).map(step)
        };
        let harmony = match self.is_in_harmony() {
            Some(false) => Some(NextStep::CloseGaps),
            None if self.harmony.is_some() => Some(NextStep::ProveHarmony),
            _ => None,
        };
        let steps = [
            for_tables(NextStep::MendErrors, |table| table.problems.is_some_and(|counts| counts.errors > 0)),
            for_tables(NextStep::Audit, |table| {
                matches!(table.conformance, Some(Conformance::Looser | Conformance::Undecided))
            }),
            harmony,
            for_tables(NextStep::ReviseStandalone, |table| table.is_standalone).filter(|_| self.tables.len() > 1),
            for_tables(NextStep::Bump, |table| table.is_bump_due == Some(true)),
        ];
        steps.into_iter().flatten().collect()
    }
}

pub fn locked(status: &Mutex<ProjectStatus>) -> MutexGuard<'_, ProjectStatus> {
    status.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One table, with what it is checked with and its earlier version.
struct InspectedTable<'p> {
    member: &'p Member,
    in_zone: Option<&'p ZoneTable>,
    options: Result<Options>,
    earlier: Option<Version>,
}

impl InspectedTable<'_> {
    fn blank(&self) -> TableStatus {
        TableStatus {
            path: self.member.path.clone(),
            version: self.member.opened.iter().find_map(|opened| opened.table().meta.version()).map(String::from),
            reference: self.in_zone.and_then(|table| Some(table.reference.as_ref()?.version.name().into())),
            trouble: self.options.as_ref().err().or(self.member.reference_trouble.as_ref()).cloned(),
            is_standalone: self
                .member
                .opened
                .iter()
                .any(|opened| opened.document.text().contains(template::STANDALONE)),
            ..TableStatus::default()
        }
    }

    fn problems(&self, progress: &Progress) -> (ProblemCounts, Vec<ChecklistItem>) {
        let (Ok(opened), Ok(options)) = (&self.member.opened, &self.options) else {
            return (ProblemCounts { errors: 1, warnings: 0 }, Vec::new());
        };
        let diagnostics = check::check_until_cancelled(&opened.document, options, progress);
        let count = |severity| check::count(&diagnostics, severity);
        let counts = ProblemCounts { errors: count(Severity::Error), warnings: count(Severity::Warning) };
        (counts, super::submit::obstacles(opened, options, &diagnostics, progress))
    }

    fn conformance(&self, progress: &Progress) -> Conformance {
        let (Some(table), None) = (self.in_zone, &self.member.reference_trouble) else {
            return Conformance::NotAudited;
        };
        let Some(reference) = &table.reference else { return Conformance::NoReference };
        match Auditor::new(&table.version, reference, progress).verdict() {
            Some(true) => Conformance::Conforms,
            Some(false) => Conformance::Looser,
            None => Conformance::Undecided,
        }
    }

    fn fill(&self, index: usize, status: &Mutex<ProjectStatus>, progress: &Progress) {
        if progress.is_cancelled() {
            return;
        }
        let (problems, obstacles) = self.problems(progress);
        locked(status).tables[index].obstacles = obstacles;
        locked(status).tables[index].problems = Some(problems);
        if let (Some(old), Some(table)) = (&self.earlier, self.in_zone) {
            match is_bump_due(old, &table.version, progress) {
                Ok(is_due) => locked(status).tables[index].is_bump_due = Some(is_due),
                Err(doubt) => locked(status).tables[index].trouble = Some(doubt),
            }
        }
        let conformance = self.conformance(progress);
        locked(status).tables[index].conformance = Some(conformance);
    }
}

fn fill_harmony(project: &Project, status: &Mutex<ProjectStatus>, progress: &Progress) {
    let harmony = super::harmonize::survey(&project.zone, progress);
    let mut status = locked(status);
    if let Ok(harmony) = &harmony {
        for (table, member) in status.tables.iter_mut().zip(&project.members) {
            table.gaps = member.index.as_ref().ok().map(|&index| harmony.gaps_of(Some(index)).count());
        }
    }
    status.harmony = Some(harmony.map(Arc::new));
}

/// Puts each answer into `status` as it comes. Without a `baseline`, [`Baseline::for_bump`] finds one.
pub fn run(
    workspace: &mut Workspace,
    tables: &ZoneTables,
    baseline: Option<&Path>,
    status: &Mutex<ProjectStatus>,
    progress: &Progress,
) -> Result<()> {
    let project = Project::read(workspace, tables, References::Configured)?;
    let baseline = Baseline::named_or_for_bump(workspace, baseline, &project.usable())?;
    let mut inspected = Vec::new();
    for member in &project.members {
        let index = member.index.as_ref().ok().copied();
        inspected.push(InspectedTable {
            member,
            in_zone: index.map(|index| &project.zone.members()[index]),
            options: member.opened.clone().and_then(|opened| workspace.options_for_table_alone(&opened)),
            earlier: index.and_then(|index| baseline.version(index)),
        });
    }
    let troubles = baseline.troubles;
    *locked(status) =
        ProjectStatus { tables: inspected.iter().map(InspectedTable::blank).collect(), harmony: None, troubles };
    let tables = inspected.par_iter().enumerate().with_max_len(1);
    rayon::join(
        || tables.for_each(|(index, table)| table.fill(index, status, progress)),
        || fill_harmony(&project, status, progress),
    );
    Ok(())
}
