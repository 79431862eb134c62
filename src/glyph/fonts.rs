//! The fonts of the system and those that the user names. A font is read only once a text needs it.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use fontdb::{Database, FaceInfo, Source, Stretch, Style, Weight};
use skrifa::{FontRef, MetadataProvider};

use crate::error::{Error, Result, bail};
use crate::model::text::file;
use crate::model::unicode::display::{is_invisible, visible};
use crate::model::unicode::properties::{script_name, script_of};

const LARGEST_FONT: usize = 256 << 20;

/// Whether pictures may use the system's fonts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum FontSource {
    #[default]
    None,
    System,
}

pub struct LoadedFont {
    pub bytes: Arc<dyn AsRef<[u8]> + Send + Sync>,
    pub shaper: harfrust::Font,
}

pub struct Face {
    pub family: String,
    pub info: FaceInfo,
    /// The code points that it maps, in order. Empty for a font without outlines.
    coverage: OnceLock<Vec<u32>>,
    loaded: OnceLock<Option<LoadedFont>>,
}

#[derive(Default)]
pub struct Fonts {
    database: Database,
    faces: Vec<Face>,
    /// Set if the user has named the fonts, whose order then stands.
    are_chosen: bool,
}

fn coverage(bytes: &[u8], index: u32) -> Option<Vec<u32>> {
    let font = FontRef::from_index(bytes, index).ok()?;
    font.outline_glyphs().format()?;
    let mut code_points = Vec::from_iter(font.charmap().mappings().filter(|(_, id)| id.to_u32() != 0).map(|(c, _)| c));
    code_points.sort_unstable();
    Some(code_points)
}

/// How far a face is from its family's regular one.
fn unusualness(info: &FaceInfo) -> (bool, bool, u16) {
    (info.style != Style::Normal, info.stretch != Stretch::Normal, info.weight.0.abs_diff(Weight::NORMAL.0))
}

impl Face {
    fn new(info: &FaceInfo) -> Self {
        let family = info.families.first().map_or(&info.post_script_name, |(name, _)| name);
        Self { family: visible(family).into(), info: info.clone(), coverage: OnceLock::new(), loaded: OnceLock::new() }
    }

    /// `None` if its file cannot be read any more.
    pub fn loaded(&self) -> Option<&LoadedFont> {
        let load = || {
            let bytes: Arc<dyn AsRef<[u8]> + Send + Sync> = match &self.info.source {
                Source::Binary(bytes) | Source::SharedFile(_, bytes) => bytes.clone(),
                Source::File(path) => Arc::new(file::read(path, LARGEST_FONT).ok()?),
            };
            Some(LoadedFont { shaper: harfrust::Font::new(bytes.clone(), self.info.index)?, bytes })
        };
        self.loaded.get_or_init(load).as_ref()
    }
}

impl Fonts {
    /// The regular face of each family. They are listed at the first call.
    pub fn of(source: FontSource) -> &'static Self {
        static ALL: [OnceLock<Fonts>; 2] = [OnceLock::new(), OnceLock::new()];
        ALL[source as usize].get_or_init(|| {
            let mut database = Database::new();
            if source == FontSource::System {
                database.load_system_fonts();
            }
            let mut faces = Vec::from_iter(database.faces().map(Face::new));
            // These have a box or a symbol for every character.
            faces.retain(|face| {
                !["lastresort", "adobenotdef", "adobeblank"]
                    .iter()
                    .any(|name| face.family.to_lowercase().replace(' ', "").contains(name))
            });
            faces.sort_by(|one, other| {
                (&one.family, unusualness(&one.info)).cmp(&(&other.family, unusualness(&other.info)))
            });
            faces.dedup_by(|face, earlier| face.family == earlier.family);
            Self { database, faces, are_chosen: false }
        })
    }

    /// Only these, each a file or the name of one of the system's families.
    pub fn named(names: &[String]) -> Result<Self> {
        let mut fonts = Self { are_chosen: true, ..Self::default() };
        for name in names {
            let id = if Path::new(name).is_file() {
                let bytes = Arc::new(file::read(name.as_ref(), LARGEST_FONT)?);
                let id = fonts.database.load_font_source(Source::Binary(bytes)).first().copied();
                id.ok_or_else(|| Error::at(name, "this is no TrueType or OpenType font, or it is damaged"))?
            } else {
                let mut installed = Self::of(FontSource::System).faces.iter();
                let Some(face) = installed.find(|face| face.family.eq_ignore_ascii_case(name)) else {
                    bail!("\"{}\" is neither a file nor a font that is installed", visible(name));
                };
                fonts.database.push_face_info(face.info.clone())
            };
            fonts.faces.extend(fonts.database.face(id).map(Face::new));
            if fonts.faces.last().is_none_or(|face| fonts.coverage(face).is_empty()) {
                return Err(Error::at(name, "the font has no outlines that can be read; it may be damaged"));
            }
        }
        Ok(fonts)
    }

    pub fn is_empty(&self) -> bool {
        self.faces.is_empty()
    }

    fn coverage<'f>(&self, face: &'f Face) -> &'f [u32] {
        face.coverage.get_or_init(|| self.database.with_face_data(face.info.id, coverage).flatten().unwrap_or_default())
    }

    /// A shaper hides the characters that have no shape, so no font needs those.
    pub(super) fn covers(&self, face: &Face, text: &str) -> bool {
        text.chars().all(|c| is_invisible(c) || self.coverage(face).binary_search(&c.into()).is_ok())
    }

    /// The faces, those first that are likeliest to draw `text` as readers of `language` see it.
    pub(super) fn ranked(&self, text: &str, language: &str) -> Vec<&Face> {
        let script = match script_name(script_of(text)).as_str() {
            "Han" if language.starts_with("ja") || language.ends_with("Jpan") => "CJK JP".into(),
            "Han" if language.starts_with("ko") || language.ends_with("Kore") => "CJK KR".into(),
            "Han" if language.contains("Hant") || language.ends_with("TW") => "CJK TC".into(),
            "Han" | "Bopomofo" => "CJK SC".into(),
            "Hiragana" | "Katakana" => "CJK JP".into(),
            "Hangul" => "CJK KR".into(),
            other => other.to_owned(),
        };
        // One design for all scripts makes shapes comparable, and Noto is the one that has them all.
        let usual = format!("Noto Sans {script}");
        let rank = |face: &&Face| {
            let family = &face.family;
            [*family == usual, family == "Noto Sans", family.contains(&script), !family.starts_with("Noto"), true]
                .iter()
                .position(|is_met| *is_met)
        };
        let mut faces = Vec::from_iter(&self.faces);
        if !self.are_chosen {
            faces.sort_by_cached_key(rank);
        }
        faces
    }
}
