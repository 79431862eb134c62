use std::path::PathBuf;

use rayon::prelude::*;
use serde::Serialize;

use super::inputs::Labels;
use super::json::Lazy;
use super::output::{BAD, BOLD, DIM, Out, PLAIN, Style, complain};
use super::{Context, Found};
use crate::analysis::index::Index;
use crate::error::{Result, bail};
use crate::format::sheet;
use crate::model::label::Idna;
use crate::model::unicode::display::{describe, glyph, hex};
use crate::ops;
use crate::ops::index::ZoneIndex;

/// Give each name the index label that it shares with its variants, for one unique column in a database
#[derive(clap::Args)]
pub struct Arguments {
    /// One of the zone's tables, by its path or its language in lvt.toml [default: those in lvt.toml]
    #[arg(short, long = "table", value_name = "TABLE")]
    tables: Vec<PathBuf>,
    #[command(flatten)]
    labels: Labels,
    /// Print the replacements that give the index labels, for another program to apply
    #[arg(long, conflicts_with_all = ["given", "file"])]
    map: bool,
}

#[derive(Serialize)]
pub struct Indexed<'a> {
    input: &'a str,
    /// `None` if IDNA refuses the label.
    index: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

#[derive(Serialize)]
struct Replacement<'a> {
    from: char,
    to: &'a str,
}

#[derive(Serialize)]
struct IndexJson<'a, Labels> {
    #[serde(skip_serializing_if = "Option::is_none")]
    labels: Option<Labels>,
    #[serde(skip_serializing_if = "Option::is_none")]
    map: Option<Vec<Replacement<'a>>>,
    exact: bool,
    /// Whether variants are sure to share an index label.
    proved: bool,
}

impl<'a, Labels> IndexJson<'a, Labels> {
    fn of(index: &Index, labels: Option<Labels>, map: Option<Vec<Replacement<'a>>>) -> Self {
        Self { labels, map, exact: index.is_exact, proved: index.doubt.is_none() }
    }
}

impl<'a> Indexed<'a> {
    pub fn of(input: &'a str, index: &Index, idna: Idna) -> Self {
        match idna.u_label_of(input) {
            Ok(label) => Self { input, index: Some(index.label_of(&label)), reason: None },
            Err(refusal) => Self { input, index: None, reason: Some(refusal.to_string()) },
        }
    }
}

fn print_map(index: &Index, out: &mut Out) -> Result<()> {
    let map = index.map();
    match out.style {
        Style::Json => {
            let map = map.into_iter().map(|(from, to)| Replacement { from, to }).collect();
            out.json(&IndexJson::<()>::of(index, None, Some(map)));
        }
        Style::Csv => {
            let record = |(from, to): (char, &str)| {
                vec![from.to_string(), to.into(), hex(&from.to_string(), "U+", " "), hex(to, "U+", " ")]
            };
            let headings = ["from", "to", "from_code_points", "to_code_points"].map(String::from).into();
            out.raw(sheet::delimited([headings].into_iter().chain(map.into_iter().map(record)), b',')?);
        }
        _ => {
            for (from, to) in map {
                let to = if to.is_empty() { "nothing".into() } else { describe(to) };
                out.parts(&[(PLAIN, &describe(&from.to_string())), (DIM, " becomes "), (PLAIN, &to)]);
            }
        }
    }
    Ok(())
}

fn print_labels(labels: &[&str], index: &Index, idna: Idna, out: &mut Out) -> Result<Found> {
    let all: Vec<Indexed> = labels.par_iter().map(|input| Indexed::of(input, index, idna)).collect();
    let has_refusals = all.iter().any(|one| one.index.is_none());
    match out.style {
        Style::Json => out.json(&IndexJson::of(index, Some(Lazy::new(all.iter())), None)),
        Style::Csv => {
            let record =
                |one: Indexed| vec![one.input.into(), one.index.unwrap_or_default(), one.reason.unwrap_or_default()];
            let headings = ["input", "index", "reason"].map(String::from).into();
            out.raw(sheet::delimited([headings].into_iter().chain(all.into_iter().map(record)), b',')?);
        }
        _ => {
            for Indexed { input, index, reason } in &all {
                match index {
                    Some(index) => out.parts(&[(BOLD, &glyph(input)), (PLAIN, "  "), (PLAIN, &glyph(index))]),
                    None => out.parts(&[
                        (BOLD, &glyph(input)),
                        (BAD, "  refused: "),
                        (PLAIN, reason.as_deref().unwrap_or_default()),
                    ]),
                }
            }
        }
    }
    Ok(has_refusals)
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    if !arguments.map && arguments.labels.is_empty() {
        bail!("give at least one label, --labels FILE or --map");
    }
    let ZoneIndex { index, idna, unenforced } =
        context.run("Reading", |workspace, _| ops::index::run(workspace, &arguments.tables))?;
    let has_refusals = if arguments.map {
        print_map(&index, &mut context.out).map(|()| false)?
    } else {
        arguments.labels.with(context, |labels, context| print_labels(labels, &index, idna, &mut context.out))?
    };
    match &index.doubt {
        Some(doubt) => complain("warning", doubt),
        None if !index.is_exact && !context.out.is_json() => {
            complain("note", "variants always share an index label, but other names may too, so confirm a match")
        }
        None => {}
    }
    if let Some([one, other]) = &unenforced {
        let (one, other) = (describe(one), describe(other));
        complain(
            "note",
            &format!(
                "a reference makes {one} and {other} variants, but no table does, so they keep two index labels; \
                 `lvt harmonize` adds such variants to the tables"
            ),
        );
    }
    Ok(has_refusals || index.doubt.is_some())
}
