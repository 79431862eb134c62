use std::path::PathBuf;

use serde::Serialize;

use super::json::Lazy;
use super::output::{BAD, BOLD, DIM, GOOD, Style, complain, tell, watched};
use super::packages::{Judged, JudgedJson, Printer};
use super::{Context, Found, inputs};
use crate::error::{Error, Result, bail};
use crate::format::sheet;
use crate::limits;
use crate::register::{Procedure, Standing};
use crate::test_labels::{TestLabel, TestLabels};
use crate::text::file;
use crate::unicode::display::{counted, glyph};
use crate::workspace::Opened;
use crate::workspace::config_edit::ConfigChange;
use crate::zone::Registration;

/// List labels that exercise a table, with their outcomes, to test a registry's system
#[derive(clap::Args)]
pub struct Arguments {
    table: PathBuf,
    /// Labels listed of each package; 0 means all
    #[arg(long, value_name = "N", default_value = "1000", value_parser = inputs::limit)]
    limit: usize,
    /// Keep them in lvt.toml, as samples that `lvt check` holds the table to
    #[arg(long)]
    keep: bool,
}

#[derive(Serialize)]
struct TestJson<'a> {
    #[serde(flatten)]
    outcome: JudgedJson<'a>,
    tests: &'a [String],
}

#[derive(Serialize)]
struct ExerciseJson<'a, Labels> {
    labels: Labels,
    untested: &'a [String],
}

const HEADINGS: [&str; 9] =
    ["label", "a_label", "status", "disposition", "zone", "reserved", "complete", "reason", "tests"];

fn record(test: &TestLabel, procedure: &Procedure, limit: usize) -> Vec<String> {
    let ascii = procedure.policy.idna.to_ascii(&test.label).unwrap_or_default();
    let outcome = match procedure.run(&test.label) {
        Ok(package) => {
            let (variants, is_complete) = package.list(limit.min(limits::ENUMERATION));
            let having = |standing| {
                Vec::from_iter(
                    variants
                        .iter()
                        .filter(|variant| variant.standing == standing)
                        .map(|variant| variant.label.as_str()),
                )
                .join(" ")
            };
            [
                "accepted".into(),
                package.disposition().unwrap_or_default().into(),
                having(Standing::Zone),
                having(Standing::Reserved),
                is_complete.to_string(),
                String::new(),
            ]
        }
        Err(refusal) => ["rejected", "", "", "", "true", &refusal.to_string()].map(String::from),
    };
    [test.label.clone(), ascii].into_iter().chain(outcome).chain([test.tests.join("; ")]).collect()
}

fn keep(exercise: &TestLabels, table: &Opened, procedure: &Procedure, context: &mut Context) -> Result<()> {
    if procedure.policy != table.config.policy {
        bail!("the flags set another policy than lvt.toml, under which the samples would be run");
    } else if !table.path.is_file() || file::is_stdin(&table.path) {
        bail!("samples are kept only for a table that has a file");
    }
    let mut outcomes = Vec::new();
    for TestLabel { label, .. } in &exercise.labels {
        let uncounted = || Error::new(format!("the package of {} cannot be counted exactly", glyph(label)));
        let sets = procedure
            .run(label)
            .ok()
            .map(|package| package.sets(limits::ENUMERATION).ok().filter(|sets| sets.is_exact).ok_or_else(uncounted));
        outcomes.push((label.clone(), sets.transpose()?));
    }
    tell(context.workspace.configure(table, &ConfigChange::ExpectIfNew(outcomes))?);
    complain("note", &format!("{} are kept in lvt.toml", counted(exercise.labels.len(), "sample")));
    Ok(())
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let table = context.open_usable(&arguments.table)?;
    let procedure = context.procedure(std::slice::from_ref(&table));
    let exercise =
        watched("Choosing labels", |progress| TestLabels::of(table.document.table(), procedure.policy, progress));
    if arguments.keep {
        keep(&exercise, &table, &procedure, context)?;
    }
    let out = &mut context.out;
    if out.is_json() {
        let printer = Printer::new(&procedure, arguments.limit);
        let labels = exercise.labels.iter().map(|test| {
            let outcome = procedure.run(&test.label).map(Registration::outside_any_zone);
            TestJson { outcome: printer.json(Judged { input: test.label.clone(), outcome }), tests: &test.tests }
        });
        out.json(&ExerciseJson { labels: Lazy::new(labels), untested: &exercise.untested });
        return Ok(false);
    }
    if out.style == Style::Csv {
        let records = exercise.labels.iter().map(|test| record(test, &procedure, arguments.limit));
        out.raw(sheet::delimited([HEADINGS.map(String::from).into()].into_iter().chain(records), b',', "")?);
    } else {
        for TestLabel { label, tests } in &exercise.labels {
            let (paint, outcome) = match procedure.run(label) {
                Ok(package) => (GOOD, format!("  accepted, {}", counted(package.count(), "candidate"))),
                Err(_) => (BAD, "  refused".into()),
            };
            out.parts(&[(BOLD, &glyph(label)), (paint, &outcome), (DIM, &format!("  {}", tests.join("; ")))]);
        }
        out.line(&counted(exercise.labels.len(), "label"));
    }
    exercise.untested.iter().for_each(|gap| complain("note", &format!("no label tests {gap}")));
    Ok(false)
}
