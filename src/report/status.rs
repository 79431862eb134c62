//! What the overview of a project says, on the command line and in the workbench.

use std::path::PathBuf;

use crate::analysis::zone::harmony::Harmony;
use crate::error::{Error, Result};
use crate::model::unicode::display::{counted, excerpt, grouped};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Conformance {
    Conforms,
    Looser,
    Undecided,
    NoReference,
    /// The table or its reference cannot be used.
    NotAudited,
}

/// What is not known, or not yet, is `None`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TableStatus {
    pub path: PathBuf,
    pub version: Option<String>,
    pub reference: Option<String>,
    /// Why the table, or a file that it needs, cannot be read.
    pub trouble: Option<Error>,
    /// Its own errors and warnings, without those of audits and harmony.
    pub problems: Option<[usize; 2]>,
    pub conformance: Option<Conformance>,
    pub gaps: Option<usize>,
    pub is_bump_due: Option<bool>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ZoneStatus {
    pub is_in_harmony: Option<bool>,
    pub headline: String,
    pub advice: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Status {
    pub tables: Vec<TableStatus>,
    pub zone: Option<Result<ZoneStatus>>,
}

/// How a cell is to be shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Faint,
    Good,
    Wary,
    Bad,
}

pub const HEADINGS: [&str; 7] = ["Table", "Version", "Errors", "Warnings", "Audit", "Gaps", "Bump"];

impl ZoneStatus {
    /// Without `has_all_tables`, no proof counts.
    pub fn of(harmony: &Harmony, has_all_tables: bool) -> Self {
        let (is_in_harmony, headline) = match harmony.is_in_harmony() {
            Some(true) if !has_all_tables => (None, "Undecided: the tables that can be read have no gap".into()),
            is_in_harmony => (is_in_harmony, super::harmony::headline(harmony)),
        };
        Self { is_in_harmony, headline, advice: super::harmony::advice(harmony) }
    }
}

impl TableStatus {
    pub fn of(path: PathBuf) -> Self {
        let (version, reference, trouble, problems, conformance, gaps, is_bump_due) = Default::default();
        Self { path, version, reference, trouble, problems, conformance, gaps, is_bump_due }
    }

    pub fn errors(&self) -> usize {
        self.problems.map_or(0, |[errors, _]| errors)
    }

    pub fn conforms(&self) -> Option<bool> {
        match self.conformance? {
            Conformance::Conforms => Some(true),
            Conformance::Looser => Some(false),
            Conformance::Undecided | Conformance::NoReference | Conformance::NotAudited => None,
        }
    }

    fn needs_audit(&self) -> bool {
        matches!(self.conformance, Some(Conformance::Looser | Conformance::Undecided))
    }

    /// One for each of the [`HEADINGS`]. `is_zone_done` says whether its gaps can still come.
    pub fn cells(&self, is_zone_done: bool) -> [(Tone, String); 7] {
        let word = |tone, text: &str| (tone, text.to_owned());
        let unknown = |is_done: bool| word(Tone::Faint, if is_done { "–" } else { "…" });
        let number = |count: usize, tone| (if count > 0 { tone } else { Tone::Faint }, grouped(count));
        let problems = |place: usize, tone| self.problems.map_or(unknown(false), |counts| number(counts[place], tone));
        [
            (Tone::Plain, self.path.display().to_string()),
            self.version.as_ref().map_or(unknown(true), |version| (Tone::Plain, excerpt(version, 10))),
            problems(0, Tone::Bad),
            problems(1, Tone::Wary),
            match self.conformance {
                Some(Conformance::Conforms) => word(Tone::Good, "conforms"),
                Some(Conformance::Looser) => word(Tone::Bad, "looser"),
                Some(Conformance::Undecided) => word(Tone::Wary, "undecided"),
                Some(Conformance::NoReference) => word(Tone::Faint, "no reference"),
                other => unknown(other.is_some()),
            },
            self.gaps.map_or(unknown(is_zone_done), |count| number(count, Tone::Bad)),
            match self.is_bump_due {
                Some(true) => word(Tone::Wary, "due"),
                Some(false) => word(Tone::Faint, "no"),
                None => unknown(self.conformance.is_some()),
            },
        ]
    }
}

impl Status {
    pub fn is_in_harmony(&self) -> Option<bool> {
        self.zone.as_ref()?.as_ref().ok()?.is_in_harmony
    }

    pub fn advice(&self) -> Option<&str> {
        self.zone.as_ref()?.as_ref().ok()?.advice.as_deref()
    }

    pub fn is_complete(&self) -> bool {
        self.zone.is_some() && self.tables.iter().all(|table| table.conformance.is_some())
    }

    pub fn headline(&self) -> (Tone, String) {
        match &self.zone {
            None => (Tone::Faint, "Looking for gaps…".into()),
            Some(Err(error)) => (Tone::Bad, error.to_string()),
            Some(Ok(zone)) => {
                (if zone.is_in_harmony == Some(true) { Tone::Good } else { Tone::Bad }, zone.headline.clone())
            }
        }
    }

    /// What is left to do, in the order in which it is best done. Each with its command.
    pub fn next_steps(&self) -> Vec<(String, &'static str)> {
        let step = |test: fn(&TableStatus) -> bool, what: &str, command| {
            let count = self.tables.iter().filter(|table| test(table)).count();
            (count > 0).then(|| (what.replace("{}", &counted(count, "table")), command))
        };
        let harmony = match self.is_in_harmony() {
            Some(false) => Some(("Close the gaps between the tables".into(), "lvt harmonize --partial")),
            None if self.zone.is_some() => Some(("See why harmony is not proved".into(), "lvt harmonize --check")),
            _ => None,
        };
        let steps = [
            step(|table| table.errors() > 0, "Mend the errors in {}", "lvt check"),
            step(TableStatus::needs_audit, "Bring {} in line with the references", "lvt audit"),
            harmony,
            step(|table| table.is_bump_due == Some(true), "Raise the version of {}", "lvt bump --due"),
        ];
        steps.into_iter().flatten().collect()
    }
}
