use std::collections::BTreeMap;
use std::path::PathBuf;

use rayon::prelude::*;
use serde::Serialize;
use serde_json::value::to_raw_value;
use serde_json::{Value, json};

use super::collisions::{PairJson, pairs_json};
use super::json::Lazy;
use super::output::{self, Out, Style};
use super::{Context, Found, diff_folders, inputs};
use crate::analysis::table::diff::outcome::Delta;
use crate::analysis::table::diff::{ChangedNames, Fate, Kind, RuleChange, SetChange};
use crate::engine::prove::{Cause, Effort};
use crate::error::{Result, bail};
use crate::model::unicode::display::counted;
use crate::ops;
use crate::project::sandbox::Sandbox;
use crate::report::changes::Report;
use crate::report::changes_html;
use crate::report::notes::ChangeNotes;

/// Show what a new version of a table changes, and whom it affects
#[derive(clap::Args)]
pub struct Arguments {
    /// A file, REV:PATH in git, a folder of tables, or the folder of a submission
    old: PathBuf,
    /// A file, REV:PATH in git, or a folder of tables
    new: PathBuf,
    /// Registered or sample names, one a line; - is standard input
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    /// A sandbox zone whose names to use
    #[arg(long, value_name = "DB")]
    zone: Option<PathBuf>,
    /// Items in each list, or in JSON labels in each list of an outcome; 0 means all [default: 50 for text, else 1000]
    #[arg(long, value_name = "N", value_parser = inputs::limit)]
    limit: Option<usize>,
    /// Write change notes for registrars and the public
    #[arg(long)]
    notes: bool,
    /// Search much longer before giving up on the verdict, or on the witness of a change
    #[arg(long)]
    thorough: bool,
}

/// Even with `--limit 0`, a difference of 10^20 labels cannot be listed.
const LONGEST_LIST: usize = 1_000_000;

fn outcome_json(name: &str, report: &Report, impact: &ChangedNames) -> Value {
    let outcome = impact.outcome(name);
    let limit = report.limit.min(LONGEST_LIST);
    let delta = |Delta { added, removed }: &Delta| {
        let [more, fewer] = [added, removed].map(|set| set.iter().take(limit).collect::<Vec<_>>());
        json!({ "added": more, "removed": fewer, "added_count": added.count().to_string(), "removed_count": removed.count().to_string() })
    };
    let is_whole =
        [&outcome.zone, &outcome.reserved].iter().all(|delta| delta.added.size().max(delta.removed.size()) <= limit);
    let [old, new] = outcome.refusals.each_ref().map(|refusal| if refusal.is_some() { "rejected" } else { "accepted" });
    let causes: Vec<&str> =
        outcome.causes(name, &report.comparison.rows).iter().map(|row| row.entry.as_str()).collect();
    let reason = outcome.refusals.iter().flatten().next().map(ToString::to_string);
    json!({
        "label": name, "old": old, "new": new, "reason": reason, "complete": is_whole && outcome.is_exact, "exact": outcome.is_exact,
        "zone": delta(&outcome.zone), "reserved": delta(&outcome.reserved), "rows": causes,
        "dispositions": outcome.reworded.iter().map(|part| json!({ "change": part.name, "labels": part.labels.iter().take(limit).collect::<Vec<_>>(), "count": part.labels.count().to_string() })).collect::<Vec<_>>(),
    })
}

#[derive(Serialize)]
struct RowJson<'a> {
    valid: &'a str,
    detail: &'a str,
    old_line: Option<usize>,
    new_line: Option<usize>,
}

#[derive(Serialize)]
struct WitnessJson<'a> {
    valid: &'a str,
    label: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    no_effect: Option<&'static str>,
}

#[derive(Serialize)]
struct SetJson<'a> {
    kind: &'a str,
    old: Vec<Vec<&'a str>>,
    new: Vec<Vec<&'a str>>,
}

#[derive(Serialize)]
struct CounterexampleJson<'a> {
    label: &'a str,
    effect: &'static str,
    variant: &'a str,
}

#[derive(Serialize)]
struct RuleJson<'a> {
    name: &'a str,
    old: Option<&'a str>,
    new: Option<&'a str>,
    details: &'a [String],
    witness: Option<&'a str>,
    no_effect: Option<&'static str>,
}

#[derive(Serialize)]
struct DiffJson<'a, Outcomes> {
    compatible: bool,
    verdict: &'static str,
    undecided_because: Option<&'static str>,
    counterexamples: Vec<CounterexampleJson<'a>>,
    reasons: Vec<String>,
    notes: Vec<String>,
    policy: Value,
    version: Value,
    rules: Vec<RuleJson<'a>>,
    cosmetic: &'a [String],
    sets: Vec<SetJson<'a>>,
    rows: BTreeMap<&'static str, Vec<RowJson<'a>>>,
    witnesses: Vec<WitnessJson<'a>>,
    totals: Option<BTreeMap<&'static str, usize>>,
    collisions: Vec<PairJson<'a>>,
    outcomes: Outcomes,
}

fn total_key(fate: Fate) -> &'static str {
    match fate {
        Fate::Unchanged => "unchanged",
        Fate::PackageChanged => "package_changed",
        Fate::NewlyRefused => "newly_refused",
        Fate::NewlyAccepted => "newly_accepted",
        Fate::AlwaysRefused => "refused_by_both",
        Fate::Undecided => "undecided",
    }
}

fn set_json(set: &SetChange) -> SetJson<'_> {
    let [old, new] = [&set.before, &set.after]
        .map(|sets| sets.iter().map(|set| set.iter().map(|entry| entry.as_str()).collect()).collect());
    SetJson { kind: set.kind.name(), old, new }
}

fn rule_json(rule: &RuleChange) -> RuleJson<'_> {
    let (witness, no_effect) = (rule.evidence.label(), rule.evidence.reason());
    RuleJson {
        name: &rule.name,
        old: rule.old.as_deref(),
        new: rule.new.as_deref(),
        details: &rule.details,
        witness,
        no_effect,
    }
}

fn print_json(report: &Report, out: &mut Out) {
    let (comparison, [old, new]) = (report.comparison, report.comparison.documents());
    let rows = Kind::ALL.map(|kind| {
        let of_kind = comparison.rows.iter().filter(|row| row.kind == kind);
        let listed = of_kind.map(|row| RowJson {
            valid: &row.entry,
            detail: &row.detail,
            old_line: old.line_of(&row.entry),
            new_line: new.line_of(&row.entry),
        });
        (kind.name(), listed.collect())
    });
    let witnesses = comparison.rows.iter().map(|row| WitnessJson {
        valid: &row.entry,
        label: row.evidence.label(),
        no_effect: row.evidence.reason(),
    });
    let counterexamples = comparison.verdict.counterexamples().map(|(effect, example)| CounterexampleJson {
        label: &example.label,
        effect: effect.name(),
        variant: &example.variant,
    });
    let affected = report.impact.map(ChangedNames::affected).unwrap_or_default();
    let outcomes = affected.chunks(1024).flat_map(|batch| {
        let of_name = |name: &&str| to_raw_value(&outcome_json(name, report, report.impact?)).ok();
        batch.par_iter().filter_map(of_name).collect::<Vec<_>>()
    });
    out.json(&DiffJson {
        compatible: comparison.is_compatible(),
        verdict: comparison.verdict.name(),
 undecided_because: comparison.verdict.undecided_because().map(Cause::name),
        counterexamples: counterexamples.collect(),
        reasons: comparison.verdict.reasons(),
        notes: comparison.remarks(), policy: super::json::policy_json(comparison.versions[1].policy),
        version: json!({ "old": comparison.numbers()[0], "new": comparison.numbers()[1], "bumped": comparison.is_bumped() }),
        rules: comparison.rules.iter().map(rule_json).collect(),
        cosmetic: &Vec::from_iter(comparison.lines_without_meaning()),
        sets: comparison.sets.iter().map(set_json).collect(),
        rows: rows.into(),
        witnesses: witnesses.collect(),
        totals: report.impact.map(|impact| Fate::ALL.map(|fate| (total_key(fate), impact.count(fate))).into()),
        collisions: pairs_json(report.impact.map_or(&[], |impact| &impact.collisions)),
        outcomes: Lazy::new(outcomes),
    });
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    if arguments.new.is_dir() {
        if !arguments.old.is_dir() {
            bail!("compare two tables, or two folders");
        } else if arguments.notes {
            bail!("change notes are of one table; name its two versions");
        } else if arguments.labels.is_some() || arguments.zone.is_some() {
            bail!("the names of a whole zone are for `lvt impact --baseline FOLDER`");
        }
        return diff_folders::run(
            [&arguments.old, &arguments.new],
            arguments.limit,
            Effort::new(arguments.thorough),
            context,
        );
    }
    let versions =
        context.run("Reading", |workspace, _| ops::compare::versions(workspace, &arguments.old, &arguments.new))?;
    let list = arguments.labels.as_deref().map(|path| context.workspace.read_labels(path)).transpose()?;
    let tables = versions.each_ref().map(|version| version.table());
    let in_zone = arguments.zone.as_deref().map(|path| Sandbox::open(path, false)?.names_under(tables)).transpose()?;
    if let Some((_, others @ 1..)) = in_zone {
        output::complain("note", &format!("left out {} of the zone's other tables", counted(others, "name")));
    }
    let registered = in_zone.map(|(names, _)| names);
    let effort = Effort::new(arguments.thorough);
    let mut comparison = context.run("Comparing", |_, progress| ops::compare::run(&versions, effort, progress));
    // The end of the process frees the tables faster than dropping each row would.
    let compared = &*Box::leak(Box::new(comparison.versions.clone()));
    let listed = list.as_ref().map(|list| context.labels_of(list)).transpose()?;
    let impact = (list.is_some() || registered.is_some()).then(|| {
        let listed = listed.into_iter().flatten();
        let names = Vec::from_iter(listed.chain(registered.iter().flatten().map(String::as_str)));
        context.run("Comparing", |_, progress| ops::compare::with_names(&mut comparison, compared, &names, progress))
    });
    let out = &mut context.out;
    let limit = arguments.limit.unwrap_or(if out.style == Style::Text { 50 } else { 1000 });
    let report = Report { comparison: &comparison, impact: impact.as_ref(), limit };
    let notes = arguments.notes.then(|| ChangeNotes::of(&comparison, impact.as_ref()));
    match (out.style, notes) {
        (Style::Json, Some(notes)) => out.json(&notes),
        (_, Some(notes)) => out.page(&notes.page(), &[versions[1].table()])?,
        (Style::Json, None) => print_json(&report, out),

        (Style::Html, None) => out.raw(changes_html(&report)?),
        (_, None) => out.page(&report.page(), &[])?,
    }
    output::suggest_thorough(comparison.verdict.undecided_because(), effort);
    Ok(comparison.has_changes())
}
