use std::path::PathBuf;

use serde::Serialize;
use serde_json::value::to_raw_value;

use super::json::keyed;
use super::output::{BAD, BOLD, DIM, GOOD, Out, Style, complain};
use super::packages::{Judged, JudgedJson, Printer};
use super::{Context, Found, inputs};
use crate::analysis::table::test_labels::{RstFile, TestLabel};
use crate::engine::register::{Procedure, Standing};
use crate::error::{Error, Result, bail};
use crate::format::sheet;
use crate::model::label::unchecked_a_label;
use crate::model::unicode::display::{counted, glyph, grouped};
use crate::ops::test_labels::Exercised;
use crate::project::sandbox::Registration;
use crate::{limits, ops};

/// List labels that exercise a table, with their outcomes, to test a registry's system
#[derive(clap::Args)]
pub struct Arguments {
    /// [default: each table in lvt.toml]
    table: Option<PathBuf>,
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
    /// The A-label or, where IDNA refuses the label, the form that it would have.
    ace: String,
    tests: &'a [String],
}

#[derive(Serialize)]
struct ExerciseJson<'a, Labels> {
    path: &'a str,
    labels: Labels,
    untested: &'a [String],
}

/// Of the things in one table that no label tests.
const MOST_TOLD: usize = 10;

const HEADINGS: [&str; 9] =
    ["label", "a_label", "status", "disposition", "zone", "reserved", "complete", "reason", "tests"];

fn record(test: &TestLabel, procedure: &Procedure, limit: usize) -> Vec<String> {
    let ascii = unchecked_a_label(&test.label);
    let outcome = match ops::which::registered(procedure, &test.label) {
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

/// The labels of one table.
struct Shown(Exercised);

impl Shown {
    fn of(exercised: Exercised, keeps: bool, context: &mut Context) -> Result<Self> {
        if keeps {
            context.write(exercised.as_samples()?)?;
            complain("note", &format!("{} are kept in lvt.toml", counted(exercised.exercise.labels.len(), "sample")));
        }
        Ok(Self(exercised))
    }

    fn procedure(&self) -> Procedure<'_> {
        self.0.version.procedure()
    }

    fn with_json<T>(&self, limit: usize, take: impl FnOnce(&ExerciseJson<Vec<TestJson>>) -> T) -> T {
        let procedure = self.procedure();
        let printer = Printer::new(&procedure, limit);
        let labels = self.0.exercise.labels.iter().map(|test| {
            let outcome = ops::which::registered(&procedure, &test.label).map(Registration::outside_any_zone);
            TestJson {
                outcome: printer.json(Judged { input: test.label.clone(), outcome }),
                ace: unchecked_a_label(&test.label),
                tests: &test.tests,
            }
        });
        let (path, untested) = (self.0.table.document.name(), &self.0.exercise.untested);
        take(&ExerciseJson { path, labels: labels.collect(), untested })
    }

    fn rst(&self, limit: usize) -> Result<String> {
        let tag = self.0.table.tag().map(|tag| tag.bcp47()).unwrap_or_else(|| {
            complain("warning", "neither the table nor lvt.toml names its language, so the file's tag is und");
            "und".into()
        });
        let file = RstFile::of(&self.0.exercise, &self.procedure(), &tag, limit.min(limits::ENUMERATION));
        file.warning().iter().for_each(|warning| complain("warning", warning));
        serde_json::to_string_pretty(&file).map(|json| json + "\n").map_err(Error::new)
    }

    fn print(&self, out: &mut Out) {
        for TestLabel { label, tests } in &self.0.exercise.labels {
            let (paint, outcome) = match ops::which::registered(&self.procedure(), label) {
                Ok(package) => (GOOD, format!("  accepted, {}", counted(package.count(), "candidate"))),
                Err(_) => (BAD, "  refused".into()),
            };
            let ascii = if label.is_ascii() { String::new() } else { format!("  {}", unchecked_a_label(label)) };
            out.parts(&[
                (BOLD, &glyph(label)),
                (DIM, &ascii),
                (paint, &outcome),
                (DIM, &format!("  {}", tests.join("; "))),
            ]);
        }
        out.line(&format!("{} for {}", counted(self.0.exercise.labels.len(), "label"), self.0.table.document.name()));
    }
}

/// For a whole project, a last column names each label's table.
fn sheet(tables: &[Shown], names_tables: bool, limit: usize) -> Result<Vec<u8>> {
    let with_table = |mut record: Vec<String>, name: &str| {
        record.extend(names_tables.then(|| name.to_owned()));
        record
    };
    let records = tables.iter().flat_map(|one| {
        one.0
            .exercise
            .labels
            .iter()
            .map(move |test| with_table(record(test, &one.procedure(), limit), one.0.table.document.name()))
    });
    sheet::delimited([with_table(HEADINGS.map(String::from).into(), "table")].into_iter().chain(records), b',')
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let is_for_project = arguments.table.is_none();
    let (paths, mut tables) = (context.workspace.table_paths(arguments.table.as_slice())?, Vec::new());
    if context.out.style == Style::Rst && paths.len() > 1 {
        bail!("a file for Registry System Testing is about one table; name it");
    }
    for exercised in
        context.run("Choosing labels", |workspace, progress| ops::test_labels::run(workspace, &paths, progress))
    {
        let shown = exercised.and_then(|exercised| Shown::of(exercised, arguments.keep, context));
        context.out.leave_unchecked(shown.map(|one| tables.push(one)).err());
    }
    let out = &mut context.out;
    match out.style {
        _ if tables.is_empty() => {}
        Style::Json if is_for_project => {
            let each = tables.iter().map(|one| one.with_json(arguments.limit, |json| to_raw_value(json)));
            out.json(&keyed("tables", each.collect::<Result<Vec<_>, _>>().map_err(Error::new)?))
        }
        Style::Json => tables[0].with_json(arguments.limit, |json| out.json(json)),
        Style::Rst => out.raw(tables[0].rst(arguments.limit)?),
        Style::Csv => out.raw(sheet(&tables, is_for_project, arguments.limit)?),
        _ => tables.iter().for_each(|one| one.print(out)),
    }
    // The JSON lists them.
    let told = if out.is_json() { &[] } else { &tables[..] };
    for Shown(Exercised { table, exercise, .. }) in told {
        let (name, more) = (table.document.name(), exercise.untested.len().saturating_sub(MOST_TOLD));
        exercise.untested.iter().take(MOST_TOLD).for_each(|gap| complain("note", &format!("{name}: untested: {gap}")));
        if more > 0 {
            complain("note", &format!("{name}: untested: {} more, which --format json lists", grouped(more)));
        }
    }
    Ok(false)
}
