//! From a text to its outline: choosing fonts, shaping, and ordering the runs.

use std::fmt;
use std::ops::Range;

use harfrust::{Buffer, BufferFlags, Direction, ShapeOptions, ShaperFont};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use unicode_bidi::{BidiInfo, Level, ParagraphBidiInfo};
use zeno::{Command, Point};

use super::fonts::{Face, Fonts};
use super::outline::Outline;
use crate::model::unicode::display::{describe_char, is_invisible};
use crate::model::unicode::properties::{is_mark, is_right_to_left, script_of};

/// No real glyph reaches this many ems. A damaged one that does would take very long to fill.
const FARTHEST: f32 = 1_000.0;

/// Why a text has no picture. A box never stands in for a character.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Undrawn {
    NoFont(char),
    Damaged(String),
    NoInk,
}

impl fmt::Display for Undrawn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoFont(c) => write!(f, "no font has {}", describe_char(*c)),
            Self::Damaged(family) => write!(f, "the font {family} cannot draw it, and may be damaged"),
            Self::NoInk => f.write_str("it has no shape"),
        }
    }
}

/// Draws texts of one script and language.
pub struct Pen<'f> {
    fonts: &'f Fonts,
    /// The best first.
    faces: Vec<&'f Face>,
    language: &'f str,
}

/// Adds one glyph to a path, in ems.
struct Placing<'p> {
    path: &'p mut Vec<Command>,
    origin: Point,
    scale: f32,
}

impl Placing<'_> {
    fn at(&self, x: f32, y: f32) -> Point {
        let near = |value: f32| value.clamp(-FARTHEST, FARTHEST);
        Point::new(near(self.origin.x + x * self.scale), near(self.origin.y - y * self.scale))
    }
}

impl OutlinePen for Placing<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.push(Command::MoveTo(self.at(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.push(Command::LineTo(self.at(x, y)));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.path.push(Command::QuadTo(self.at(cx, cy), self.at(x, y)));
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.path.push(Command::CurveTo(self.at(cx0, cy0), self.at(cx1, cy1), self.at(x, y)));
    }

    fn close(&mut self) {
        self.path.push(Command::Close);
    }
}

#[derive(Clone)]
struct Run<'f> {
    bytes: Range<usize>,
    face: &'f Face,
    level: Level,
}

/// The bytes of each character with the marks and joiners that follow it.
fn clusters(text: &str) -> Vec<Range<usize>> {
    let chars = Vec::from_iter(text.char_indices());
    let groups = chars.chunk_by(|_, (_, next)| is_mark(*next) || is_invisible(*next));
    groups.map(|group| group[0].0..group[0].0 + group.iter().map(|(_, c)| c.len_utf8()).sum::<usize>()).collect()
}

impl<'f> Pen<'f> {
    /// For texts like `sample`.
    pub fn new(fonts: &'f Fonts, sample: &str, language: &'f str) -> Self {
        Self { fonts, faces: fonts.ranked(sample, language), language }
    }

    /// Takes up the font at `place` among those that have all of `text`, counting round. Says how many have, up to `most`.
    pub fn prefer(&mut self, text: &str, place: usize, most: usize) -> usize {
        let fitting =
            Vec::from_iter((0..self.faces.len()).filter(|&at| self.fonts.covers(self.faces[at], text)).take(most));
        if let Some(place) = place.checked_rem(fitting.len()) {
            self.faces[..=fitting[place]].rotate_right(1);
        }
        fitting.len()
    }

    fn face_for(&self, text: &str) -> Option<&'f Face> {
        self.faces.iter().copied().find(|face| self.fonts.covers(face, text))
    }

    /// From left to right. The order is that of UAX 9.
    fn runs(&self, text: &str, is_reversed: bool) -> Result<Vec<Run<'f>>, Undrawn> {
        let mut runs: Vec<Run> = Vec::new();
        let mut last_script = None;
        let direction = if is_reversed { Level::rtl() } else { Level::ltr() };
        let levels = ParagraphBidiInfo::new(text, Some(direction)).levels;
        for bytes in clusters(text) {
            let cluster = &text[bytes.clone()];
            let missing =
                || cluster.chars().find(|c| self.face_for(&c.to_string()).is_none()).or(cluster.chars().last());
            let face = self.face_for(cluster).ok_or_else(|| Undrawn::NoFont(missing().unwrap_or_default()))?;
            let level = levels[bytes.start];
            let script = Some(script_of(cluster)).filter(|script| *script != icu_properties::props::Script::Common);
            let is_same_script = script.is_none() || last_script.is_none() || script == last_script;
            last_script = script.or(last_script);
            match runs.last_mut() {
                Some(run) if std::ptr::eq(run.face, face) && run.level == level && is_same_script => {
                    run.bytes.end = bytes.end
                }
                _ => runs.push(Run { bytes, face, level }),
            }
        }
        let order = BidiInfo::reorder_visual(&Vec::from_iter(runs.iter().map(|run| run.level)));
        Ok(order.into_iter().map(|index| runs[index].clone()).collect())
    }

    fn add_run(&self, text: &str, run: &Run, outline: &mut Outline) -> Option<()> {
        let loaded = run.face.loaded()?;
        let mut buffer = Buffer::new();
        buffer.push_str(&text[run.bytes.clone()]);
        buffer.set_pre_context(&text[..run.bytes.start]);
        buffer.set_post_context(&text[run.bytes.end..]);
        buffer.set_direction(if run.level.is_rtl() { Direction::RightToLeft } else { Direction::LeftToRight });
        buffer.set_language(self.language.parse().ok());
        buffer.set_flags(BufferFlags::REMOVE_DEFAULT_IGNORABLES | BufferFlags::DO_NOT_INSERT_DOTTED_CIRCLE);
        buffer.guess_segment_properties();
        harfrust::shape(&ShaperFont::new(&loaded.shaper), &mut buffer, ShapeOptions::new()).ok()?;
        let glyphs = FontRef::from_index((*loaded.bytes).as_ref(), run.face.info.index).ok()?.outline_glyphs();
        let scale = 1.0 / f32::from(loaded.shaper.units_per_em().max(16));
        for (glyph, place) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let origin = Point::new(outline.advance + place.x_offset as f32 * scale, -place.y_offset as f32 * scale);
            let drawn = glyphs.get(GlyphId::new(glyph.glyph_id)).filter(|_| glyph.glyph_id != 0)?;
            let settings = DrawSettings::unhinted(Size::unscaled(), LocationRef::default());
            drawn.draw(settings, &mut Placing { path: &mut outline.path, origin, scale }).ok()?;
            outline.advance += place.x_advance as f32 * scale;
            outline.glyphs.push((glyph.glyph_id, run.bytes.start + glyph.cluster as usize));
        }
        Some(())
    }

    /// Exactly `text`, so a mark at its start stands alone.
    pub fn bare(&self, text: &str) -> Result<Outline, Undrawn> {
        let mut outline = Outline { is_right_to_left: text.chars().any(is_right_to_left), ..Outline::default() };
        for run in self.runs(text, outline.is_right_to_left)? {
            let family = &run.face.family;
            self.add_run(text, &run, &mut outline).ok_or_else(|| Undrawn::Damaged(family.clone()))?;
            if !outline.fonts.contains(family) {
                outline.fonts.push(family.clone());
            }
        }
        outline.bounds().map(|_| outline).ok_or(Undrawn::NoInk)
    }

    /// For a reader: a mark at the start sits on a dotted circle, if a font has both.
    pub fn draw(&self, text: &str) -> Result<Outline, Undrawn> {
        let on_circle = text.starts_with(is_mark).then(|| self.bare(&format!("◌{text}")).ok());
        on_circle.flatten().map_or_else(|| self.bare(text), Ok)
    }
}
