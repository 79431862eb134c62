use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::json::policy_json;
use super::output::{Out, Style, complain, suggest_thorough};
use super::{Context, Found, inputs};
use crate::analysis::zone::harmony::{Gap, Harmony, RoutedLetter};
use crate::engine::prove::Effort;
use crate::engine::zone::Zone;
use crate::error::Result;
use crate::model::text::diff::unified;
use crate::model::unicode::display::counted;
use crate::ops;
use crate::ops::harmonize::{Mode, ZoneHarmony};
use crate::project::workspace::project::ZoneTables;
use crate::project::workspace::{TableEdit, Writes};
use crate::report::harmony as report;
use crate::report::section::Page;

/// Prove that no two holders can get variants in one zone, or find the gaps and close them
#[derive(clap::Args)]
pub struct Arguments {
    /// The zone's tables [default: those in lvt.toml]
    #[arg(value_name = "TABLE")]
    files: Vec<PathBuf>,
    /// A table whose variants count too, or a folder from which each table's tag picks one [default: the references in lvt.toml]
    #[arg(long = "with", value_name = "REFERENCE")]
    references: Vec<PathBuf>,
    /// Change nothing, and exit with 1 unless the zone is in harmony
    #[arg(long)]
    check: bool,
    /// Show the edits instead of making them
    #[arg(long)]
    diff: bool,
    /// Close the gaps that can be closed, and list the others
    #[arg(long)]
    partial: bool,
    /// Gaps listed of each table in a report; 0 means all [default: 10 for text, else 1000]
    #[arg(long, value_name = "N", value_parser = inputs::limit)]
    limit: Option<usize>,
    /// Search much longer before giving up
    #[arg(long)]
    thorough: bool,
}

#[derive(Serialize)]
struct NameJson<'a> {
    label: String,
    table: Option<&'a str>,
}

#[derive(Serialize)]
struct GapJson<'a> {
    table: Option<&'a str>,
    entry: &'a str,
    missing: Vec<&'a str>,
    because: Vec<&'a str>,
    line: Option<usize>,
    names: [NameJson<'a>; 2],
    closable: bool,
    obstacle: Option<&'static str>,
    reason: Option<String>,
}

#[derive(Serialize)]
struct OtherPolicyJson {
    in_harmony: Option<bool>,
    gaps: usize,
}

#[derive(Serialize)]
struct HarmonyJson<'a> {
    in_harmony: Option<bool>,
    undecided_because: Option<&'static str>,
    /// Whether it is proved that there is no gap but those listed.
    complete: bool,
    gaps: Vec<GapJson<'a>>,
    closed: usize,
    /// The tables that were changed.
    written: Vec<&'a str>,
    if_refused: Option<OtherPolicyJson>,
    if_ascii: Option<OtherPolicyJson>,
    policy: serde_json::Value,
    notes: &'a [&'static str],
    look_alikes: Vec<[NameJson<'a>; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diff: Option<BTreeMap<&'a str, Vec<String>>>,
}

fn gap_json<'a>(gap: &'a Gap, harmony: &'a Harmony, zone: &Zone) -> GapJson<'a> {
    let (example, name_of) = (gap.example(), |place: usize| harmony.sources[place].as_str());
    let name = |label: &str, table: Option<usize>| NameJson { label: label.into(), table: table.map(name_of) };
    GapJson {
        table: gap.table.map(name_of),
        entry: &gap.entry,
        missing: gap.variants().collect(),
        because: gap.because().into_iter().map(name_of).collect(),
        line: report::line_of(gap, zone),
        names: [name(&example.names[0], gap.table), name(&example.names[1], example.second_table)],
        closable: gap.obstacle().is_none(),
        obstacle: gap.obstacle().map(|obstacle| obstacle.name()),
        reason: gap.obstacle().map(|obstacle| obstacle.text()),
    }
}

fn look_alikes_json(harmony: &Harmony) -> Vec<[NameJson<'_>; 2]> {
    let name = |(letter, table): RoutedLetter| NameJson {
        label: letter.into(),
        table: table.map(|place| harmony.sources[place].as_str()),
    };
    harmony.look_alikes.iter().flat_map(|look_alikes| &look_alikes.pairs).map(|pair| pair.map(name)).collect()
}

/// What became of a zone.
struct Shown<'a> {
    before: &'a Zone,
    result: &'a ZoneHarmony,
    is_written: bool,
}

impl Shown<'_> {
    /// The zone as its files are now.
    fn present(&self) -> &Zone {
        if self.is_written { &self.result.zone } else { self.before }
    }

    fn is_in_harmony(&self) -> Option<bool> {
        if self.is_written || self.result.closed.is_empty() { self.result.harmony.is_in_harmony() } else { Some(false) }
    }

    fn print_json(&self, arguments: &Arguments, out: &mut Out) {
        let ZoneHarmony { closed, harmony, if_refused, edits, .. } = self.result;
        let listed = if self.is_written && arguments.partial { &[] } else { &closed[..] };
        let mut gaps = Vec::from_iter(listed.iter().map(|gap| gap_json(gap, harmony, self.before)));
        gaps.extend(harmony.gaps.iter().map(|gap| gap_json(gap, harmony, self.present())));
        let under_other_policy =
            |other: &Harmony| OtherPolicyJson { in_harmony: other.is_in_harmony(), gaps: other.gaps.len() };
        let written = if self.is_written { &edits[..] } else { &[] };
        let diffs =
            edits.iter().map(|edit| (edit.table.name(), unified(edit.table.document.text(), edit.edited.text())));
        out.json(&HarmonyJson {
            in_harmony: self.is_in_harmony(),
            undecided_because: match (self.is_in_harmony(), &harmony.undecided) {
                (None, Some(undecided)) => Some(undecided.cause.name()),
                _ => None,
            },
            complete: harmony.undecided.is_none(),
            gaps,
            closed: if self.is_written { closed.len() } else { 0 },
            written: written.iter().map(|edit| edit.table.name()).collect(),
            if_refused: if_refused.as_ref().map(under_other_policy),
            if_ascii: self.result.if_ascii.as_ref().map(under_other_policy),
            policy: policy_json(self.before.policy()),
            notes: &harmony.reservations,
            look_alikes: look_alikes_json(harmony),
            diff: arguments.diff.then(|| diffs.collect()),
        });
    }

    fn print_edits(&self, out: &mut Out) {
        for TableEdit { table, edited } in &self.result.edits {
            out.diff(table.name(), table.document.text(), edited.text());
        }
        report::summary(&self.result.harmony).iter().for_each(|line| complain("note", line));
    }

    fn page(&self, limit: usize) -> Page {
        let ZoneHarmony { closed, harmony, if_refused, edits, .. } = self.result;
        let mut page = report::page(harmony, self.present(), limit);
        let (gaps, tables) = (counted(closed.len(), "gap"), counted(edits.len(), "table"));
        if !closed.is_empty() && self.is_written {
            page.summary.insert(0, format!("Closed {gaps} with reserved variants, in {tables}"));
        } else if !closed.is_empty() {
            (page.verdict, page.is_good) = (format!("Closing {gaps} in {tables} would give: {}", page.verdict), false);
        }
        page.summary.extend(if_refused.as_ref().map(report::if_refused));
        page.summary.extend(self.result.if_ascii.as_ref().map(report::if_ascii));
        page
    }
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let tables = ZoneTables::Named(arguments.files.clone());
    let project =
        context.run("Reading", |workspace, _| ops::harmonize::project(workspace, &tables, &arguments.references))?;
    let errors = project.zone.troubles();
    context.out.leave_unchecked(errors.clone());
    let is_dry_run = arguments.check || arguments.diff;
    if project.zone.members().is_empty() || !errors.is_empty() && !is_dry_run && !arguments.partial {
        return Ok(true);
    }
    let mode = match arguments {
        Arguments { check: true, diff: false, .. } => Mode::Check,
        Arguments { partial: true, .. } => Mode::CloseSome,
        _ => Mode::CloseAll,
    };
    let effort = Effort::new(arguments.thorough);
    let result =
        context.run("Looking for gaps", |_, progress| ops::harmonize::run(&project, mode, effort, progress))?;
    let shown = Shown { before: &project.zone, result: &result, is_written: !is_dry_run && result.refusal.is_none() };
    if shown.is_written {
        context.write(Writes::of_edits(result.edits.clone()))?;
    }

    let out = &mut context.out;
    if out.is_json() {
        shown.print_json(&arguments, out);
    } else if arguments.diff && out.style == Style::Text && !result.closed.is_empty() && result.refusal.is_none() {
        shown.print_edits(out);
    } else {
        out.page(&shown.page(out.list_length(arguments.limit)), &shown.present().tables())?;
    }
    if result.harmony.is_in_harmony().is_none() {
        suggest_thorough(result.harmony.undecided.as_ref().map(|undecided| undecided.cause), effort);
    }
    if shown.is_written && !result.closed.is_empty() {
        complain(
            "note",
            "the changed tables need new versions: `lvt status` shows which, and `lvt bump --due` raises them",
        );
    }
    result.refusal.clone().map_or(Ok(shown.is_in_harmony() != Some(true)), Err)
}
