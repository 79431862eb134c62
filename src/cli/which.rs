use std::path::PathBuf;

use serde::Serialize;

use super::inputs::Labels;
use super::json::{Lazy, keyed};
use super::output::{BAD, BOLD, DIM, GOOD, Out, PLAIN};
use super::{Context, Found};
use crate::engine::zone::Zone;
use crate::error::Result;
use crate::model::unicode::display::glyph;
use crate::ops;
use crate::ops::which::Acceptance;

/// Say which of a zone's tables accept each name, and why the others do not
#[derive(clap::Args)]
pub struct Arguments {
    /// One of the zone's tables, by its path or its language in lvt.toml [default: those in lvt.toml]
    #[arg(short, long = "table", value_name = "TABLE")]
    tables: Vec<PathBuf>,
    #[command(flatten)]
    labels: Labels,
}

#[derive(Serialize)]
struct RefusalJson<'a> {
    table: &'a str,
    reason: String,
}

#[derive(Serialize)]
pub struct NameJson<'a> {
    input: &'a str,
    accepted_by: Vec<&'a str>,
    refused_by: Vec<RefusalJson<'a>>,
    /// Whether the zone takes it as a plain ASCII name.
    ascii: bool,
}

pub fn judge<'a>(input: &'a str, zone: &'a Zone) -> NameJson<'a> {
    let Acceptance { accepted_by, refused_by, is_plain_ascii } = ops::which::run(zone, input);
    let refused_by = refused_by.into_iter().map(|(table, refusal)| RefusalJson { table, reason: refusal.to_string() });
    NameJson { input, accepted_by, refused_by: refused_by.collect(), ascii: is_plain_ascii }
}

fn print(name: &NameJson, out: &mut Out) {
    let takers = Vec::from_iter(name.accepted_by.iter().copied().chain(name.ascii.then_some("as plain ASCII")));
    if takers.is_empty() {
        out.parts(&[(BOLD, &glyph(name.input)), (BAD, "  no table accepts it")])
    } else {
        out.parts(&[(BOLD, &glyph(name.input)), (GOOD, &format!("  {}", takers.join(", ")))])
    }
    for RefusalJson { table, reason } in &name.refused_by {
        out.parts(&[(PLAIN, &format!("  {table}")), (DIM, &format!(": {reason}"))]);
    }
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let zone = context.run("Reading", |workspace, _| ops::which::zone(workspace, &arguments.tables))?;
    context.out.leave_unchecked(zone.troubles());
    if zone.members().is_empty() {
        return Ok(false);
    }
    arguments.labels.with(context, |labels, context| {
        let mut has_refusals = false;
        let judged = labels.iter().map(|input| judge(input, &zone));
        let mut names = judged.inspect(|name| has_refusals |= name.accepted_by.is_empty() && !name.ascii);
        if context.out.is_json() {
            context.out.json(&keyed("labels", Lazy::new(names.by_ref())));
        }
        names.for_each(|name| print(&name, &mut context.out));
        Ok(has_refusals)
    })
}
