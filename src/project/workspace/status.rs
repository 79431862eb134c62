//! How each table of a project stands, and what to do next.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::baseline::Baseline;
use super::owner::Workspace;
use super::project::{Member, Project};
use crate::analysis::check::{self, Options, Severity};
use crate::analysis::table::audit::Auditor;
use crate::analysis::table::diff::is_bump_due;
use crate::analysis::zone::harmony::Harmonizer;
use crate::error::{Error, Result};
use crate::format::Document;
use crate::progress::Progress;
use crate::report::status::{Conformance, Status, TableStatus, ZoneStatus};

/// What is needed to work out a status away from the workspace.
pub struct Inspection {
    project: Project,
    /// For each table, what it is checked with, and its earlier version.
    settings: Vec<(Result<Options>, Option<Document>)>,
}

/// A status that fills in while it is worked out.
pub fn locked(status: &Mutex<Status>) -> MutexGuard<'_, Status> {
    status.lock().unwrap_or_else(PoisonError::into_inner)
}

fn conformance(member: &Member, project: &Project, progress: &Progress) -> Conformance {
    let (Ok(opened), Ok(reference)) = (member.usable(), &member.reference) else { return Conformance::NotAudited };
    let Some(reference) = reference else { return Conformance::NoReference };
    let deviations = opened.config.deviations_of(&opened.path);
    match Auditor::new(reference, project.policy, progress).standing_by(deviations).verdict(opened.document.table()) {
        Some(true) => Conformance::Conforms,
        Some(false) => Conformance::Looser,
        None => Conformance::Undecided,
    }
}

impl Inspection {
    /// `baseline` has a place for each of the project's usable tables.
    pub fn new(workspace: &mut Workspace, project: Project, baseline: Option<Baseline>) -> Self {
        let mut earlier = vec![None; project.members.len()];
        for ((place, _), version) in project.usable().zip(baseline.into_iter().flat_map(|baseline| baseline.versions)) {
            earlier[place] = version.map(|version| version.document);
        }
        let options =
            |member: &Member| workspace.options_for_table_alone(member.opened.as_ref().map_err(Error::clone)?);
        Self { settings: project.members.iter().map(options).zip(earlier).collect(), project }
    }

    /// The status with nothing worked out.
    pub fn blank(&self) -> Status {
        let of_member = |(member, (options, _)): (&Member, &(Result<Options>, _))| TableStatus {
            version: member.opened.iter().find_map(|opened| opened.document.table().meta.version()).map(String::from),
            reference: member.reference.iter().flatten().map(|reference| reference.name.clone()).next(),
            trouble: options.as_ref().err().or(member.reference.as_ref().err()).cloned(),
            ..TableStatus::of(member.path.clone())
        };
        Status { tables: self.project.members.iter().zip(&self.settings).map(of_member).collect(), zone: None }
    }

    fn inspect_table(&self, place: usize, status: &Mutex<Status>, progress: &Progress) {
        let (member, (options, earlier)) = (&self.project.members[place], &self.settings[place]);
        let diagnostics = member
            .opened
            .as_ref()
            .ok()
            .zip(options.as_ref().ok())
            .map(|(opened, options)| check::check(&opened.document, options));
        let counts = |diagnostics: Vec<_>| {
            [Severity::Error, Severity::Warning].map(|severity| check::count(&diagnostics, severity))
        };
        locked(status).tables[place].problems = Some(diagnostics.map_or([1, 0], counts));
        let versions = earlier.as_ref().zip(member.usable().ok());
        let is_due = versions.map(|(old, new)| is_bump_due(old, &new.document, self.project.policy, progress));
        locked(status).tables[place].is_bump_due = is_due;
        let conformance = conformance(member, &self.project, progress);
        locked(status).tables[place].conformance = Some(conformance);
    }

    fn inspect_zone(&self, status: &Mutex<Status>, progress: &Progress) {
        let project = &self.project;
        let (references, tables) =
            (project.references(), Vec::from_iter(project.documents().into_iter().map(Document::table)));
        let harmony = Harmonizer::new(&references, project.policy, progress).survey(&tables);
        let mut status = locked(status);
        status.zone = Some(harmony.map(|harmony| {
            for (own, (place, _)) in project.usable().enumerate() {
                status.tables[place].gaps = Some(harmony.gaps_of(Some(own)).count());
            }
            ZoneStatus::of(&harmony, project.troubles().is_empty())
        }));
    }

    /// Works everything out, and puts each answer into `status` as it comes.
    pub fn fill(&self, status: &Mutex<Status>, progress: &Progress) {
        let places = (0..self.settings.len()).into_par_iter().with_max_len(1).filter(|_| !progress.is_cancelled());
        rayon::join(
            || places.for_each(|place| self.inspect_table(place, status, progress)),
            || self.inspect_zone(status, progress),
        );
    }
}
