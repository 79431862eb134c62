use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::inputs;
use super::output::{self, BAD, BOLD, DIM, GOOD, Out, Style};
use super::{Context, Found};
use crate::compare::impact::{Fate, Impact};
use crate::compare::outcome::Delta;
use crate::compare::{Comparison, Effort, Kind};
use crate::error::Result;
use crate::label::list::LabelList;
use crate::register::Procedure;
use crate::report::changes::Report;
use crate::report::{changes_html, changes_markdown};
use crate::workspace::Opened;
use crate::zone::Zone;

/// Show what a new version of a table changes, and whom it affects
#[derive(clap::Args)]
pub struct Arguments {
    /// A file, or REV:PATH in git
    old: PathBuf,
    /// A file, or REV:PATH in git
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
    /// Search much longer for the witnesses of single changes
    #[arg(long)]
    thorough: bool,
}

/// Even with `--limit 0`, a difference of 10^20 labels cannot be listed.
const LONGEST_LIST: usize = 1_000_000;

fn outcome_json(name: &str, report: &Report, impact: &Impact) -> String {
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
    let fields = json!({
        "label": name, "old": old, "new": new, "reason": reason, "complete": is_whole && outcome.is_exact, "exact": outcome.is_exact,
        "zone": delta(&outcome.zone), "reserved": delta(&outcome.reserved), "rows": causes,
        "dispositions": outcome.reworded.iter().map(|part| json!({ "change": part.name, "labels": part.labels.iter().take(limit).collect::<Vec<_>>(), "count": part.labels.count().to_string() })).collect::<Vec<_>>(),
    });
    fields.to_string()
}

#[derive(serde::Serialize)]
struct RowJson<'a> {
    valid: &'a str,
    detail: &'a str,
    old_line: Option<usize>,
    new_line: Option<usize>,
}

#[derive(serde::Serialize)]
struct WitnessJson<'a> {
    valid: &'a str,
    label: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    no_effect: Option<&'static str>,
}

#[derive(serde::Serialize)]
struct SetJson<'a> {
    kind: &'a str,
    old: Vec<Vec<&'a str>>,
    new: Vec<Vec<&'a str>>,
}

fn print_json(report: &Report, out: &mut Out) {
    let (comparison, [old, new]) = (report.comparison, report.documents);
    let totals = report
        .impact
        .map(|impact| Value::from_iter(Fate::ALL.map(|fate| (fate.name().replace(' ', "_"), impact.count(fate)))));
    let fields = json!({
        "compatible": comparison.is_compatible(), "reasons": comparison.verdict.reasons(), "cosmetic": comparison.cosmetic, "totals": totals,
        "verdict": comparison.verdict.name(),
        "counterexamples": comparison.verdict.counterexamples().map(|(effect, example)| json!({ "label": example.label, "effect": effect.name(), "variant": example.variant })).collect::<Vec<_>>(),
        "version": { "old": comparison.versions[0], "new": comparison.versions[1], "bumped": comparison.is_bumped() },
        "rules": comparison.rules.iter().map(|rule| json!({ "name": rule.name, "old": rule.old, "new": rule.new, "details": rule.details, "witness": rule.evidence.label(), "no_effect": rule.evidence.reason() })).collect::<Vec<_>>(),
    });
    out.open_list(&fields, "sets");
    for (index, set) in comparison.sets.iter().enumerate() {
        let [old, new] = [&set.before, &set.after]
            .map(|sets| sets.iter().map(|set| set.iter().map(|entry| entry.as_str()).collect()).collect());
        out.separate(index);
        out.value(&SetJson { kind: set.kind, old, new });
    }
    let rows = Kind::ALL.map(|kind| {
        let own = comparison.rows.iter().filter(|row| row.kind == kind);
        let listed = own.map(|row| RowJson {
            valid: &row.entry,
            detail: &row.detail,
            old_line: old.line_of(&row.entry),
            new_line: new.line_of(&row.entry),
        });
        (kind.name(), listed.collect::<Vec<_>>())
    });
    out.raw("],\"rows\":");
    out.value(&std::collections::BTreeMap::from(rows));
    out.raw(",\"witnesses\":");
    out.value(
        &comparison
            .rows
            .iter()
            .map(|row| WitnessJson { valid: &row.entry, label: row.evidence.label(), no_effect: row.evidence.reason() })
            .collect::<Vec<_>>(),
    );
    out.raw(",\"collisions\":");
    super::collisions::print_pairs(report.impact.map_or(&[], |impact| &impact.collisions), out);
    out.raw(",\"outcomes\":[");
    if let Some(impact) = report.impact {
        for (number, batch) in impact.affected().chunks(1024).enumerate() {
            if out.is_closed() {
                break;
            }
            out.separate(number);
            out.raw(batch.par_iter().map(|name| outcome_json(name, report, impact)).collect::<Vec<_>>().join(","));
        }
    }
    out.raw("]}\n");
}

fn print_text(report: &Report, out: &mut Out) {
    out.parts(&[(BOLD, &report.title())]);
    out.parts(&[(if report.comparison.is_compatible() { GOOD } else { BAD }, report.comparison.verdict.headline())]);
    report.summary().iter().for_each(|line| out.line(&format!("  {line}")));
    for section in report.sections() {
        out.line("");
        out.parts(&[(BOLD, &section.title)]);
        for (line, details) in &section.items {
            out.line(&format!("  {line}"));
            details.iter().for_each(|detail| out.line(&format!("      {detail}")));
        }
        if !section.omitted.is_empty() {
            out.parts(&[(DIM, &format!("  {}", section.omitted))]);
        }
    }
}

/// Opens two versions of a table, under the same rules of the zone.
pub fn open_versions(old: &std::path::Path, new: &std::path::Path, context: &Context) -> Result<(Opened, Opened)> {
    let mut old = context.open_usable(old)?;
    let mut new = context.open_usable(new)?;
    old.share_zone_rules(&new);
    new.share_zone_rules(&old);
    Ok((old, new))
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let (old, new) = open_versions(&arguments.old, &arguments.new, context)?;
    let list = arguments.labels.as_deref().map(|path| context.read_labels(path)).transpose()?;
    let registered = arguments.zone.as_deref().map(|path| Zone::open(path, false)?.names()).transpose()?;
    let policy = context.overrides.policy(&new.config);
    let documents = [&old.document, &new.document];
    let effort = if arguments.thorough { Effort::THOROUGH } else { Effort::USUAL };
    let mut comparison = output::watched("Comparing", |progress| {
        Comparison::within(effort, documents[0], documents[1], policy, progress)
    });
    let impact = (list.is_some() || registered.is_some()).then(|| {
        let names: Vec<&str> =
            list.iter().flat_map(LabelList::labels).chain(registered.iter().flatten().map(String::as_str)).collect();
        let bar = output::progress(names.len(), "Comparing");
        Impact::of(documents.map(|side| Procedure::new([side.table()], policy)), &comparison, &names, &|done| {
            bar.inc(done as u64)
        })
    });
    if let Some(impact) = &impact {
        impact.add_counterexamples(&mut comparison.verdict);
    }
    let out = &mut context.out;
    let limit = arguments.limit.unwrap_or(if out.style == Style::Text { 50 } else { 1000 });
    let report = Report { documents, comparison: &comparison, impact: impact.as_ref(), limit };
    match out.style {
        Style::Json => print_json(&report, out),
        Style::Markdown => out.raw(changes_markdown(&report)),
        Style::Html => out.raw(changes_html(&report)?),
        Style::Text | Style::Github => print_text(&report, out),
    }
    Ok(comparison.has_changes())
}
