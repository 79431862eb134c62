//! What the overview of a project says, on the command line and in the workbench.

use crate::model::unicode::display::{counted, excerpt, grouped};
use crate::ops::status::{Conformance, NextStep, ProjectStatus, TableStatus};

/// How a cell is to be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Faint,
    Good,
    Wary,
    Bad,
}

pub const HEADINGS: [&str; 7] = ["Table", "Version", "Errors", "Warnings", "Audit", "Gaps", "Bump"];

/// One for each of the [`HEADINGS`]. `is_zone_done` says whether the table's gaps can still come.
pub fn cells(table: &TableStatus, is_zone_done: bool) -> [(Tone, String); 7] {
    let word = |tone, text: &str| (tone, text.to_owned());
    let unknown = |is_done: bool| word(Tone::Faint, if is_done { "–" } else { "…" });
    let number = |count: usize, tone| (if count > 0 { tone } else { Tone::Faint }, grouped(count));
    [
        (Tone::Plain, table.path.display().to_string()),
        table.version.as_ref().map_or(unknown(true), |version| (Tone::Plain, excerpt(version, 10))),
        table.problems.map_or(unknown(false), |counts| number(counts.errors, Tone::Bad)),
        table.problems.map_or(unknown(false), |counts| number(counts.warnings, Tone::Wary)),
        match table.conformance {
            Some(Conformance::Conforms) => word(Tone::Good, "conforms"),
            Some(Conformance::Looser) => word(Tone::Bad, "looser"),
            Some(Conformance::Undecided) => word(Tone::Wary, "undecided"),
            Some(Conformance::NoReference) => word(Tone::Faint, "no reference"),
            other => unknown(other.is_some()),
        },
        table.gaps.map_or(unknown(is_zone_done), |count| number(count, Tone::Bad)),
        match table.is_bump_due {
            Some(true) => word(Tone::Wary, "due"),
            Some(false) => word(Tone::Faint, "no"),
            None => unknown(table.conformance.is_some()),
        },
    ]
}

pub fn headline(status: &ProjectStatus) -> (Tone, String) {
    match &status.harmony {
        None => (Tone::Faint, "Looking for gaps…".into()),
        Some(Err(error)) => (Tone::Bad, error.to_string()),
        Some(Ok(harmony)) => {
            (if harmony.is_in_harmony() == Some(true) { Tone::Good } else { Tone::Bad }, harmony.headline())
        }
    }
}

pub fn advice(status: &ProjectStatus) -> Option<String> {
    super::harmony::advice(status.harmony.as_ref()?.as_ref().ok()?)
}

/// What is to be done, and the command that does it.
pub fn step(step: NextStep) -> (String, &'static str) {
    match step {
        NextStep::MendErrors(count) => (format!("Mend the errors in {}", counted(count, "table")), "lvt check"),
        NextStep::Audit(count) => {
            (format!("Bring {} in line with the references", counted(count, "table")), "lvt audit")
        }
        NextStep::CloseGaps => ("Close the gaps between the tables".into(), "lvt harmonize --partial"),
        NextStep::ProveHarmony => ("See why harmony is not proved".into(), "lvt harmonize --check"),
        NextStep::ReviseStandalone(count) => (
            format!("Delete \"Standalone LGR\" from {} made for use alone, once in harmony", counted(count, "table")),
            "lvt",
        ),
        NextStep::Bump(count) => (format!("Raise the version of {}", counted(count, "table")), "lvt bump --due"),
    }
}
