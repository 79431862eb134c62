use std::path::PathBuf;

use serde::Serialize;

use super::inputs::{self, Labels};
use super::output;
use super::{Context, Found};
use crate::analysis::table::diff::impact::judge_names;
use crate::engine::register::collisions::collisions;
use crate::error::Result;
use crate::model::unicode::display::{counted, glyphs, grouped};

/// Find the pairs of names of which one is in the other's package
#[derive(clap::Args)]
pub struct Arguments {
    /// A table of the registration, by its path or its language in lvt.toml; repeat it for several languages
    #[arg(short, long = "table", value_name = "TABLE", required_unless_present = "any_table")]
    tables: Vec<PathBuf>,
    /// Count a name if any of the tables accepts it [default tables: those in lvt.toml]
    #[arg(long)]
    any_table: bool,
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
    let files = context.files_or_configured(arguments.tables)?;
    let tables = context.open_tables(&files)?;
    let procedure = context.procedure(tables);
    let procedures = match arguments.any_table {
        true => procedure.alternatives(),
        false => [procedure.clone()].into_iter().chain(procedure.for_plain_ascii()).collect(),
    };
    arguments.labels.with(context, |names, context| {
        let bar = output::progress(names.len(), "Checking");
        let judged = judge_names(names, &procedure, &|done| bar.inc(done as u64), |label| {
            label.is_some_and(|label| procedures.iter().any(|procedure| procedure.accepts(&label)))
        });
        let accepted: Vec<&str> =
            judged.iter().filter(|(_, is_accepted)| *is_accepted).map(|(name, _)| &**name).collect();
        let (total, refused) = (judged.len(), judged.len() - accepted.len());
        let pairs = collisions(&procedures, accepted);
        drop(bar);
        if refused > 0 && tables.len() > 1 && !arguments.any_table {
            output::complain("note", "a name counts only if all the tables accept it; with --any-table, one is enough");
        }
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
