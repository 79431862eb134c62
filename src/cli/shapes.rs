use std::path::PathBuf;

use serde_json::json;

use super::output::{BOLD, DIM, PLAIN, complain};
use super::{Context, Found, inputs};
use crate::error::Result;
use crate::glyph::{ADVICE, Neighbour};
use crate::model::table::Entry;
use crate::model::unicode::display::{counted, describe, glyph, glyphs};
use crate::ops;
use crate::ops::shapes::{DrawnLabels, LookAlikeOptions, RankedEntries};

#[derive(clap::Args)]
pub struct FontFlags {
    /// A font's file or the name of its family; repeat it for several [default: the system's fonts]
    #[arg(long = "font", value_name = "FONT")]
    fonts: Vec<String>,
}

/// Rank the entries that are drawn alike, within a table or between two
#[derive(clap::Args)]
pub struct LookAlikes {
    table: PathBuf,
    /// The table to look in [default: the same]
    other: Option<PathBuf>,
    /// Look-alikes listed for each entry
    #[arg(long, value_name = "N", default_value = "5", value_parser = inputs::limit)]
    top: usize,
    /// Only for these entries, as characters or hex
    #[arg(long, value_name = "ENTRIES")]
    entry: Option<String>,
    #[command(flatten)]
    fonts: FontFlags,
}

/// Draw labels as their readers see them, one under the other
#[derive(clap::Args)]
pub struct Draw {
    /// U-labels, A-labels or any text
    #[arg(value_name = "LABEL", required = true)]
    labels: Vec<String>,
    #[arg(short, long, value_name = "FILE.png")]
    output: PathBuf,
    /// The language, which decides the regional shapes of ideographs and some letters
    #[arg(long, value_name = "TAG", default_value = "")]
    tag: String,
    #[command(flatten)]
    fonts: FontFlags,
}

pub fn look_alikes(arguments: LookAlikes, context: &mut Context) -> Result<Found> {
    let options = LookAlikeOptions {
        table: &arguments.table,
        other: arguments.other.as_deref(),
        entries: arguments.entry.as_deref(),
        top: arguments.top,
        fonts: &arguments.fonts.fonts,
    };
    let RankedEntries { entries, undrawn, fonts } = context
        .run("Comparing shapes", |workspace, progress| ops::shapes::look_alikes(workspace, &options, progress))?;
    let out = &mut context.out;
    if out.is_json() {
        let of_entry = |(entry, nearest): &(Entry, Vec<(Neighbour, bool)>)| {
            let item = |(near, is_linked): &(Neighbour, bool)| {
                let score = (f64::from(near.score) * 1000.0).round() / 1000.0;
                json!({ "entry": near.entry.as_str(), "score": score, "linked": is_linked })
            };
            json!({ "entry": entry.as_str(), "nearest": Vec::from_iter(nearest.iter().map(item)) })
        };
        let entries = Vec::from_iter(entries.iter().map(of_entry));
        out.json(&json!({ "entries": entries, "undrawn": undrawn, "fonts": fonts }));
        return Ok(false);
    }
    for (entry, nearest) in &entries {
        let item = |(near, is_linked): &(Neighbour, bool)| {
            format!("  {} {:.2}{}", describe(&near.entry), near.score, if *is_linked { " (linked)" } else { "" })
        };
        out.parts(&[(BOLD, &describe(entry)), (PLAIN, &String::from_iter(nearest.iter().map(item)))]);
    }
    if !undrawn.is_empty() {
        out.line(&format!("No font draws {}, which have no score: {}", counted(undrawn.len(), "row"), glyphs(undrawn)));
    }
    out.parts(&[(DIM, &format!("Drawn in {}. {ADVICE}", Vec::from_iter(fonts).join(", ")))]);
    Ok(false)
}

pub fn draw(arguments: Draw, context: &mut Context) -> Result<Found> {
    let DrawnLabels { png, labels: drawn } =
        ops::shapes::draw(&mut context.workspace, &arguments.labels, &arguments.tag, &arguments.fonts.fonts)?;
    if crate::model::text::file::is_stdin(&arguments.output) {
        context.out.raw(png);
        drawn.iter().for_each(|(label, fonts)| complain("note", &format!("{}: {}", glyph(label), fonts.join(", "))));
        return Ok(false);
    }
    context.write_output(&arguments.output, png)?;
    if context.out.is_json() {
        let labels = Vec::from_iter(drawn.iter().map(|(label, fonts)| json!({ "label": label, "fonts": fonts })));
        context.out.json(&json!({ "path": arguments.output.display().to_string(), "labels": labels }));
    } else {
        drawn.iter().for_each(|(label, fonts)| {
            context.out.parts(&[(BOLD, &glyph(label)), (DIM, &format!("  {}", fonts.join(", ")))])
        });
    }
    Ok(false)
}
