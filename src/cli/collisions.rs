use std::path::PathBuf;

use serde::Serialize;

use super::inputs::{self, Labels};
use super::{Context, Found};
use crate::engine::variants::Variants;
use crate::error::Result;
use crate::model::label::list;
use crate::model::unicode::display::{counted, glyphs, grouped};
use crate::ops;
use crate::ops::collisions::{CollisionOptions, Collisions};

/// Find the pairs of names that are variants of each other
#[derive(clap::Args)]
pub struct Arguments {
    /// A table of the registration, by its path or its language in lvt.toml; repeat it for several languages
    #[arg(short, long = "table", value_name = "TABLE", required_unless_present = "any_table")]
    tables: Vec<PathBuf>,
    /// Count a name if any of the tables accepts it [default tables: those in lvt.toml]
    #[arg(long)]
    any_table: bool,
    /// Go only by what the tables enforce, without the references and the chains of variants
    #[arg(long)]
    tables_only: bool,
    /// Hold the names against the reserved ones of this file, and not against each other
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    #[command(flatten)]
    labels: Labels,
    /// Pairs listed as text; 0 means all
    #[arg(long, value_name = "N", default_value = "1000", value_parser = inputs::limit)]
    limit: usize,
}

#[derive(Serialize)]
pub struct PairJson<'a> {
    labels: [&'a str; 2],
}

#[derive(Serialize)]
struct CollisionsJson<'a> {
    names: usize,
    refused: usize,
    collisions: Vec<PairJson<'a>>,
}

pub fn pairs_json<T: AsRef<str>>(pairs: &[[T; 2]]) -> Vec<PairJson<'_>> {
    pairs.iter().map(|pair| PairJson { labels: pair.each_ref().map(AsRef::as_ref) }).collect()
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let variants = if arguments.tables_only { Variants::Enforced } else { Variants::Intended };
    let zone = context.run("Reading", |workspace, _| ops::collisions::zone(workspace, &arguments.tables, variants))?;
    let list = arguments.against.as_deref().map(|path| context.workspace.read_labels(path)).transpose()?;
    let reserved = list.as_ref().map(|list| context.labels_of(list)).transpose()?;
    let options = CollisionOptions { reserved: reserved.as_deref(), needs_any_table: arguments.any_table, variants };
    let variant_tlds = context.workspace.variant_tlds(zone.members().first().map(|table| &table.path));
    context.workspace.overrides.variant_tlds.clone_from(&variant_tlds);
    arguments.labels.with_names(context, |names, context| {
        let labels = context.workspace.take_labels(list::pick(names.into(), None)?);
        let Collisions { total, refused, mut pairs, unchecked } =
            context.run("Checking", |_, progress| ops::collisions::run(&zone, &labels, options, progress))?;
        if reserved.is_none() {
            pairs.extend(ops::collisions::across_tlds(names, &variant_tlds, zone.policy().idna));
        }
        unchecked.into_iter().for_each(|text| context.out.warn_of_unchecked(text));
        let out = &mut context.out;
        if out.is_json() {
            out.json(&CollisionsJson { names: total, refused, collisions: pairs_json(&pairs) });
        } else {
            pairs.iter().take(arguments.limit).for_each(|pair| out.line(&glyphs(pair)));
            out.line(&format!(
                "{} among {}; {} refused and left out",
                counted(pairs.len(), "collision"),
                counted(total, "name"),
                grouped(refused)
            ));
        }
        Ok(!pairs.is_empty())
    })
}
