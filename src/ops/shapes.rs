//! Ranking look-alikes by their shapes, and drawing labels.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;

use crate::engine::version::Version;
use crate::error::{Error, Result, bail};
use crate::format::typed;
use crate::glyph::{FontSource, Fonts, Neighbour, Pen, Shapes, column_of};
use crate::limits;
use crate::model::label::Idna;
use crate::model::table::{Entry, Row};
use crate::model::unicode::display::glyph;
use crate::progress::Progress;
use crate::project::workspace::Workspace;

const MOST_LABELS: usize = 200;

pub struct LookAlikeOptions<'a> {
    pub table: &'a Path,
    /// The table to look in, if it is another.
    pub other: Option<&'a Path>,
    /// Only for these entries, as they were typed.
    pub entries: Option<&'a str>,
    pub top: usize,
    pub fonts: &'a [String],
}

pub struct RankedEntries {
    /// Each entry with those that are drawn most like it, and whether a table links the two.
    pub entries: Vec<(Entry, Vec<(Neighbour, bool)>)>,
    pub undrawn: BTreeSet<String>,
    pub fonts: BTreeSet<String>,
}

pub struct DrawnLabels {
    pub png: Vec<u8>,
    /// Each label with the fonts that drew it.
    pub labels: Vec<(String, Vec<String>)>,
}

/// Without names, the system's fonts.
fn with_fonts<T>(workspace: &mut Workspace, names: &[String], work: impl FnOnce(&Fonts) -> Result<T>) -> Result<T> {
    names.iter().for_each(|name| workspace.protect(name.as_ref()));
    match names {
        [] if Fonts::of(FontSource::System).is_empty() => bail!("no fonts are installed; name one with --font"),
        [] => work(Fonts::of(FontSource::System)),
        named => work(&Fonts::named(named)?),
    }
}

fn entries_of(version: &Version) -> Vec<&str> {
    version.table().repertoire().map(Row::entry).collect()
}

pub fn look_alikes(
    workspace: &mut Workspace,
    options: &LookAlikeOptions,
    progress: &Progress,
) -> Result<RankedEntries> {
    let opened = workspace.read(options.table)?;
    let table = workspace.version_of(&opened)?;
    let other = options.other.map(|path| workspace.read_version(path)).transpose()?;
    let wanted = options.entries.map(|text| typed::parse(text).map_err(Error::new)).transpose()?;
    let language = opened.tag().map(|tag| tag.bcp47()).unwrap_or_default();
    with_fonts(workspace, options.fonts, |fonts| {
        let shapes = |entries: &[&str]| Shapes::of(entries, fonts, &language, progress);
        let own = match &wanted {
            Some(wanted) => shapes(&Vec::from_iter(wanted.iter().map(|one| one.text.as_str())))?,
            None => shapes(&entries_of(&table))?,
        };
        let among = other.as_ref().or(wanted.is_some().then_some(&table));
        let among = among.map(|among| shapes(&entries_of(among))).transpose()?;
        let are_linked = |one: &str, another: &str| {
            let mut tables = [&table].into_iter().chain(&other).map(|version| version.table());
            tables.any(|table| table.links(one, another) || table.links(another, one))
        };
        progress.reach(0, own.drawn.len());
        let ranked = |(index, entry): (usize, &Entry)| {
            progress.advance(1);
            let nearest = own.nearest(index, among.as_ref().unwrap_or(&own), options.top, true).into_iter();
            let marked = nearest.map(|near| {
                let is_linked = are_linked(entry, &near.entry);
                (near, is_linked)
            });
            (entry.clone(), marked.collect())
        };
        let both = || [&own].into_iter().chain(&among);
        Ok(RankedEntries {
            entries: own.drawn.par_iter().enumerate().map(ranked).collect(),
            undrawn: both().flat_map(|shapes| &shapes.undrawn).map(|(entry, _)| entry.to_string()).collect(),
            fonts: both().flat_map(|shapes| shapes.fonts.iter().cloned()).collect(),
        })
    })
}

/// `tag` decides the regional shapes.
pub fn draw(workspace: &mut Workspace, labels: &[String], tag: &str, fonts: &[String]) -> Result<DrawnLabels> {
    if labels.len() > MOST_LABELS || labels.iter().any(|label| label.chars().count() > limits::LABEL_INPUT) {
        bail!("a picture takes at most {MOST_LABELS} labels, of up to {} characters", limits::LABEL_INPUT);
    }
    let decoded = |label: &String| match Idna::V2008.parse(label) {
        Ok(parsed) if parsed.ascii == *label => parsed.unicode,
        _ => label.clone(),
    };
    let labels = Vec::from_iter(labels.iter().map(decoded));
    let outlines = with_fonts(workspace, fonts, |fonts| {
        let draw = |label: &String| {
            let mut pen = Pen::new(fonts, label, tag);
            pen.prefer(label, 0, 1);
            pen.draw(label).map_err(|cause| Error::new(format!("{} cannot be drawn: {cause}", glyph(label))))
        };
        labels.iter().map(draw).collect::<Result<Vec<_>>>()
    })?;
    let labels = labels.into_iter().zip(&outlines).map(|(label, outline)| (label, outline.fonts.clone())).collect();
    let mut png = std::io::Cursor::new(Vec::new());
    column_of(outlines).write_to(&mut png, image::ImageFormat::Png).map_err(Error::new)?;
    Ok(DrawnLabels { png: png.into_inner(), labels })
}
