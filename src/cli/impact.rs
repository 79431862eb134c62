use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::inputs::{self};
use super::json::Lazy;
use super::output::Style;
use super::{Context, Found};
use crate::analysis::zone::impact::{Affected, Impact, SplitSet};
use crate::error::Result;
use crate::ops;
use crate::ops::impact::ImpactInputs;
use crate::project::workspace::project::ZoneTables;
use crate::report::impact as report;

/// Say which registrations lose a name or a zone label, and which variants are split between holders
#[derive(clap::Args)]
pub struct Arguments {
    /// A spreadsheet with headings such as Name, Table and Holder; - is standard input
    #[arg(long, value_name = "FILE")]
    registrations: PathBuf,
    /// The earlier versions of the tables, to see what changes
    #[arg(long, value_name = "REV|FOLDER")]
    baseline: Option<PathBuf>,
    /// One of the zone's tables, by its path or its language in lvt.toml [default: those in lvt.toml]
    #[arg(short, long = "table", value_name = "TABLE")]
    tables: Vec<PathBuf>,
    /// Items in each list of a report; 0 means all [default: 10 for text, else 1000]
    #[arg(long, value_name = "N", value_parser = inputs::limit)]
    limit: Option<usize>,
}

#[derive(Serialize)]
struct NameJson<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    tld: Option<&'a str>,
    table: Option<&'a str>,
    holder: &'a str,
    effect: &'static str,
    effects: Vec<&'static str>,
    new: bool,
    explanation: String,
    row: usize,
    columns: BTreeMap<&'a str, &'a str>,
}

#[derive(Serialize)]
struct GroupJson<'a> {
    names: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tlds: Option<Vec<Option<&'a str>>>,
    /// The holder of each name.
    holders: Vec<&'a str>,
    new: bool,
    rows: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'static str>,
}

#[derive(Serialize)]
struct ImpactJson<Names, Groups> {
    registrations: usize,
    columns: BTreeMap<&'static str, String>,
    names: Names,
    groups: Groups,
}

fn name_json<'a>(impact: &'a Impact, affected: &Affected) -> NameJson<'a> {
    let (registrations, index) = (impact.registrations, affected.index);
    NameJson {
        name: impact.label(index),
        tld: registrations.tld(index),
        table: Some(impact.table_of(affected)).filter(|table| !table.is_empty()),
        holder: registrations.holder(index),
        effect: affected.effect_name(),
        effects: affected.effects.iter().map(|(effect, _)| effect.name()).collect(),
        new: affected.is_new,
        explanation: report::explanation(impact, affected),
        row: registrations.row(index),
        columns: registrations.other_headings().zip(registrations.other_cells(index)).collect(),
    }
}

fn group_json<'a>(impact: &'a Impact, SplitSet { members, is_new }: &SplitSet) -> GroupJson<'a> {
    let tlds = members.iter().map(|&index| impact.registrations.tld(index));
    GroupJson {
        names: members.iter().map(|&index| impact.label(index)).collect(),
        tlds: tlds.clone().any(|tld| tld.is_some()).then(|| tlds.collect()),
        holders: members.iter().map(|&index| impact.registrations.holder(index)).collect(),
        new: *is_new,
        note: impact.registrations.remark_on_holders(members),
        rows: members.iter().map(|&index| impact.registrations.row(index)).collect(),
    }
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let (tables, baseline) = (ZoneTables::Named(arguments.tables), arguments.baseline.as_deref());
    let inputs = context
        .run("Reading", |workspace, _| ImpactInputs::read(workspace, &tables, &arguments.registrations, baseline))?;
    let zone = &inputs.project.zone;
    context.out.leave_unchecked(inputs.troubles());
    if zone.members().is_empty() {
        return Ok(true);
    }
    let impact = context.run("Judging the names", |_, progress| ops::impact::run(&inputs, progress))?;
    let out = &mut context.out;
    out.leave_unchecked(impact.unknown.clone());
    match out.style {
        Style::Json => out.json(&ImpactJson {
            registrations: inputs.registrations.count(),
            columns: inputs.registrations.columns().into_iter().map(|(role, heading)| (role, heading.into())).collect(),
            names: Lazy::new(impact.affected.iter().map(|affected| name_json(&impact, affected))),
            groups: Lazy::new(impact.groups.iter().map(|group| group_json(&impact, group))),
        }),
        Style::Csv => out.raw(report::sheet(&impact, zone.policy().idna)?),
        _ => out.page(&report::page(&impact, out.list_length(arguments.limit)), &[])?,
    }
    Ok(!impact.is_clear())
}
