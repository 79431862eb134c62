use std::io::Cursor;
use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::json;

use super::output::{BOLD, DIM, PLAIN, complain, tell, watched};
use super::{Context, Found, inputs};
use crate::error::{Error, Result, bail};
use crate::format::typed;
use crate::glyph::{ADVICE, FontSource, Fonts, Neighbour, Pen, Shapes, column_of};
use crate::model::label::Idna;
use crate::model::table::Row;
use crate::model::unicode::display::{counted, describe, glyph, glyphs};
use crate::project::workspace::Opened;

const MOST_LABELS: usize = 200;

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

impl FontFlags {
    fn with<T>(&self, context: &mut Context, work: impl FnOnce(&Fonts) -> Result<T>) -> Result<T> {
        self.fonts.iter().for_each(|name| context.workspace.protect(name.as_ref()));
        match &self.fonts[..] {
            [] if Fonts::of(FontSource::System).is_empty() => bail!("no fonts are installed; name one with --font"),
            [] => work(Fonts::of(FontSource::System)),
            named => work(&Fonts::named(named)?),
        }
    }
}

fn entries(table: &Opened) -> Vec<&str> {
    table.document.table().repertoire().map(Row::entry).collect()
}

pub fn look_alikes(arguments: LookAlikes, context: &mut Context) -> Result<Found> {
    let table = context.open_usable(&arguments.table)?;
    let other = arguments.other.map(|path| context.open_usable(&path)).transpose()?;
    let wanted = arguments.entry.map(|text| typed::parse(&text).map_err(Error::new)).transpose()?;
    let language = table.tag().map(|tag| tag.bcp47()).unwrap_or_default();
    let (own, among, nearest) = arguments.fonts.with(context, |fonts| {
        watched("Comparing shapes", |progress| {
            let shapes = |entries: &[&str]| Shapes::of(entries, fonts, &language, progress);
            let own = shapes(
                &wanted.as_ref().map_or(entries(&table), |wanted| wanted.iter().map(|one| one.text.as_str()).collect()),
            )?;
            let among =
                other.as_ref().or(wanted.as_ref().map(|_| &table)).map(|among| shapes(&entries(among))).transpose()?;
            progress.reach(0, own.drawn.len());
            let nearest_to = |place| {
                progress.advance(1);
                own.nearest(place, among.as_ref().unwrap_or(&own), arguments.top, true)
            };
            let nearest: Vec<Vec<Neighbour>> = (0..own.drawn.len()).into_par_iter().map(nearest_to).collect();
            Ok((own, among, nearest))
        })
    })?;
    let are_linked = |one: &str, another: &str| {
        [&table]
            .into_iter()
            .chain(&other)
            .map(|opened| opened.document.table())
            .any(|table| table.links(one, another) || table.links(another, one))
    };
    let both = || [&own].into_iter().chain(&among);
    let undrawn = std::collections::BTreeSet::from_iter(
        both().flat_map(|shapes| &shapes.undrawn).map(|(entry, _)| entry.as_str()),
    );
    let fonts = std::collections::BTreeSet::from_iter(both().flat_map(|shapes| &shapes.fonts).map(String::as_str));
    let out = &mut context.out;
    if out.is_json() {
        let of_entry = |(entry, nearest): (&crate::model::table::Entry, &Vec<Neighbour>)| {
            let item = |near: &Neighbour| {
                let score = (f64::from(near.score) * 1000.0).round() / 1000.0;
                json!({ "entry": near.entry.as_str(), "score": score, "linked": are_linked(entry, &near.entry) })
            };
            json!({ "entry": entry.as_str(), "nearest": Vec::from_iter(nearest.iter().map(item)) })
        };
        let entries = Vec::from_iter(own.drawn.iter().zip(&nearest).map(of_entry));
        out.json(&json!({ "entries": entries, "undrawn": undrawn, "fonts": fonts }));
        return Ok(false);
    }
    for (entry, nearest) in own.drawn.iter().zip(&nearest) {
        let item = |near: &Neighbour| {
            format!(
                "  {} {:.2}{}",
                describe(&near.entry),
                near.score,
                if are_linked(entry, &near.entry) { " (linked)" } else { "" }
            )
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
    if arguments.labels.len() > MOST_LABELS
        || arguments.labels.iter().any(|label| label.chars().count() > crate::limits::LABEL_INPUT)
    {
        bail!("a picture takes at most {MOST_LABELS} labels, of up to {} characters", crate::limits::LABEL_INPUT);
    }
    let decoded = |label: &String| {
        Idna::V2008
            .parse(label)
            .ok()
            .filter(|parsed| parsed.ascii == *label)
            .map_or(label.clone(), |parsed| parsed.unicode)
    };
    let labels = Vec::from_iter(arguments.labels.iter().map(decoded));
    let outlines = arguments.fonts.with(context, |fonts| {
        let draw = |label: &String| {
            let mut pen = Pen::new(fonts, label, &arguments.tag);
            pen.prefer(label, 0, 1);
            pen.draw(label).map_err(|cause| Error::new(format!("{} cannot be drawn: {cause}", glyph(label))))
        };
        labels.iter().map(draw).collect::<Result<Vec<_>>>()
    })?;
    let drawn = Vec::from_iter(labels.iter().zip(&outlines).map(|(label, outline)| (label, outline.fonts.clone())));
    let mut png = Cursor::new(Vec::new());
    column_of(outlines).write_to(&mut png, image::ImageFormat::Png).map_err(Error::new)?;
    if crate::model::text::file::is_stdin(&arguments.output) {
        context.out.raw(png.into_inner());
        drawn.iter().for_each(|(label, fonts)| complain("note", &format!("{}: {}", glyph(label), fonts.join(", "))));
        return Ok(false);
    }
    tell(context.workspace.write(&arguments.output, png.get_ref())?);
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
