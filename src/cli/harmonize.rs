use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::inputs::fail_with;
use super::output::{Style, complain, suggest_thorough, tell, watched};
use super::{Context, Found, inputs};
use crate::analysis::zone::harmony::{Gap, Harmonized, Harmonizer, Harmony, RoutedLetter};
use crate::engine::prove::{Cause, Effort};
use crate::error::{Error, Result};
use crate::format::Document;
use crate::model::unicode::display::counted;
use crate::project::workspace::project::Project;
use crate::project::workspace::{Edit, Writes};
use crate::report::harmony as report;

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
struct RefusingJson {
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
    if_refused: Option<RefusingJson>,
    look_alikes: Vec<[NameJson<'a>; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diff: Option<BTreeMap<&'a str, Vec<String>>>,
}

fn gap_json<'a>(gap: &'a Gap, harmony: &'a Harmony, documents: &[&Document]) -> GapJson<'a> {
    let (example, name_of) = (gap.example(), |place: usize| harmony.sources[place].as_str());
    let name = |label: &str, table: Option<usize>| NameJson { label: label.into(), table: table.map(name_of) };
    GapJson {
        table: gap.table.map(name_of),
        entry: &gap.entry,
        missing: gap.variants().collect(),
        because: gap.because().into_iter().map(name_of).collect(),
        line: report::line_of(gap, documents),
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

/// No table is written unless all can be.
fn write(
    paths: &[PathBuf],
    before: &[&Document],
    closed: &BTreeMap<usize, Document>,
    context: &mut Context,
) -> Result<()> {
    let mut edits = Vec::new();
    for (&place, document) in closed {
        let id = context.workspace.open(&paths[place])?;
        if context.workspace[id].document().text() != before[place].text() {
            return Err(Error::at(document.name(), "another program has changed the file since it was read"));
        }
        edits.push((id, Edit::Text(document.text().into())));
    }
    let tables = Vec::from_iter(edits.iter().map(|(id, _)| *id));
    context.workspace.edit_all(edits, None)?;
    tell(context.workspace.write_together(Writes { tables: &tables, ..Writes::default() })?);
    Ok(())
}

/// Why nothing is written without `--partial`.
fn refusal(left: &Harmony) -> Option<Error> {
    let (gap, obstacle) = left.gaps.iter().find_map(|gap| Some((gap, gap.obstacle()?)))?;
    let cause = format!(
        "{}, and variants cannot close that, because {}. Nothing was written; --partial closes the gaps that can be closed",
        gap.message(),
        obstacle.text()
    );
    Some(Error::at(report::table_name(left, gap), cause))
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let paths = context.files_or_configured(arguments.files)?;
    let project = Project::read(&mut context.workspace, &paths, &arguments.references)?;
    let mut errors = context.introduce(&project);
    let paths = Vec::from_iter(project.usable().map(|(_, opened)| opened.path.clone()));
    let (before, references) = (project.documents(), project.references());
    let needs_every_table = !(arguments.check || arguments.diff || arguments.partial);
    if before.is_empty() || needs_every_table && !errors.is_empty() {
        return fail_with(errors).map(|()| true);
    }
    let effort = Effort::new(arguments.thorough);
    let is_only_checked = arguments.check && !arguments.diff;
    let (Harmonized { closed, documents: changed, left: mut harmony }, if_refused) =
        watched("Looking for gaps", |progress| {
            let harmonizer = Harmonizer { references: &references, policy: project.policy, effort, progress };
            let result = match is_only_checked {
                true => Harmonized {
                    closed: Vec::new(),
                    documents: BTreeMap::new(),
                    left: harmonizer.try_closing(&before)?.0,
                },
                false => harmonizer.close_all(&before)?,
            };
            let tables = Vec::from_iter(result.applied_to(&before).into_iter().map(Document::table));
            let if_refused = harmonizer.survey_if_refused(&tables, &result.left)?;
            Ok::<_, Error>((result, if_refused))
        })?;
    if !errors.is_empty() {
        harmony.undecided.get_or_insert(Cause::Faulty.into());
    }
    let refusal = refusal(&harmony).filter(|_| !is_only_checked && !arguments.partial);
    let is_written = !arguments.check && !arguments.diff && refusal.is_none();
    if is_written {
        write(&paths, &before, &changed, context)?;
    }
    let after = Vec::from_iter(
        (0..before.len()).map(|place| changed.get(&place).filter(|_| is_written).unwrap_or(before[place])),
    );
    let in_harmony = if is_written || closed.is_empty() { harmony.is_in_harmony() } else { Some(false) };
    let out = &mut context.out;
    if out.is_json() {
        let of_closed =
            closed.iter().filter(|_| !(is_written && arguments.partial)).map(|gap| gap_json(gap, &harmony, &before));
        let diff = |(&place, new): (&usize, &'_ Document)| {
            (before[place].name(), crate::model::text::diff::unified(before[place].text(), new.text()))
        };
        out.json(&HarmonyJson {
            in_harmony,
            undecided_because: harmony
                .undecided
                .as_ref()
                .filter(|_| in_harmony.is_none())
                .map(|undecided| undecided.cause.name()),
            complete: harmony.undecided.is_none(),
            gaps: of_closed.chain(harmony.gaps.iter().map(|gap| gap_json(gap, &harmony, &after))).collect(),
            closed: if is_written { closed.len() } else { 0 },
            written: changed.values().filter(|_| is_written).map(Document::name).collect(),
            if_refused: if_refused
                .map(|refusing| RefusingJson { in_harmony: refusing.is_in_harmony(), gaps: refusing.gaps.len() }),
            look_alikes: look_alikes_json(&harmony),
            diff: arguments.diff.then(|| changed.iter().map(diff).collect()),
        });
    } else if arguments.diff && out.style == Style::Text && !closed.is_empty() && refusal.is_none() {
        changed.iter().for_each(|(&place, new)| out.diff(new.name(), before[place].text(), new.text()));
        report::summary(&harmony).iter().for_each(|line| complain("note", line));
    } else {
        let mut page = report::page(&harmony, &after, out.list_length(arguments.limit));
        if !closed.is_empty() {
            let (gaps, tables) = (counted(closed.len(), "gap"), counted(changed.len(), "table"));
            match is_written {
                true => page.summary.insert(0, format!("Closed {gaps} with reserved variants, in {tables}")),
                false => {
                    (page.verdict, page.is_good) =
                        (format!("Closing {gaps} in {tables} would give: {}", page.verdict), false)
                }
            }
        }
        page.summary.extend(if_refused.as_ref().map(report::if_refused));
        out.page(&page, &Vec::from_iter(after.iter().map(|document| document.table())))?;
    }
    if harmony.is_in_harmony().is_none() {
        suggest_thorough(harmony.undecided.as_ref().map(|undecided| undecided.cause), effort);
    }
    if is_written && !closed.is_empty() {
        complain(
            "note",
            "the changed tables need new versions: `lvt status` shows which, and `lvt bump --due` raises them",
        );
    }
    errors.extend(refusal);
    fail_with(errors).map(|()| in_harmony != Some(true))
}
