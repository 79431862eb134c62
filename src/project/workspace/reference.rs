//! Picking a table's reference from a folder, by its tag and its letters.

use std::path::{Path, PathBuf};

use icu_properties::props::Script;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::format::Document;
use crate::limits;
use crate::model::text::file;
use crate::model::unicode::language::Tag;
use crate::model::unicode::properties::script_name;

struct ListedReference {
    path: PathBuf,
    tags: Vec<Tag>,
    scripts: Vec<Script>,
    is_for_root: bool,
}

/// The tables of a folder. Making it reads them all.
pub struct Catalogue {
    folder: PathBuf,
    tables: Vec<ListedReference>,
}

/// The files of a folder that are not hidden, in order.
pub fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed = std::fs::read_dir(folder).map_err(|error| Error::io(folder, "read", &error))?;
    let shown = listed.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut paths = Vec::from_iter(shown.map(|entry| entry.path()).filter(|path| path.is_file()));
    paths.sort();
    Ok(paths)
}

impl ListedReference {
    fn read(path: PathBuf) -> Option<Self> {
        let bytes = file::read(&path, limits::FILE_BYTES).ok()?;
        let document = Document::from_bytes(&path.display().to_string(), bytes, None).ok()?;
        let table = document.table();
        let scripts = table.letters_by_script().into_iter().map(|(script, _)| script).collect();
        Some(Self { path, tags: table.meta.tags(), scripts, is_for_root: table.is_for_root_zone() })
    }

    /// Higher is better. A registry's names are on the second level, so a ruleset for the root zone comes after others.
    fn score(&self, wanted: &Tag) -> Option<(u8, bool, bool)> {
        let scores = self.tags.iter().enumerate().map(|(place, tag)| (tag.suitability_for(wanted), place == 0));
        let (suitability, is_by_main_tag) = scores.max().filter(|(suitability, _)| *suitability > 0)?;
        Some((suitability, is_by_main_tag, !self.is_for_root))
    }
}

impl Catalogue {
    pub fn of(folder: &Path) -> Result<Self> {
        Ok(Self {
            folder: folder.into(),
            tables: files_in(folder)?.into_par_iter().filter_map(ListedReference::read).collect(),
        })
    }

    /// The one file, other than `table`, that suits the tag best and has letters of the table's `script`. `None` if
    /// none suits the tag.
    pub fn pick(&self, table: &Path, wanted: Option<&Tag>, script: Option<Script>) -> Result<Option<PathBuf>> {
        let failed = |cause: String| Error::at(self.folder.display(), cause);
        let Some(wanted) = wanted else {
            let table = table.display();
            return Err(failed(format!(
                "{table} declares no language or script to pick a reference by; name the reference's file"
            )));
        };
        let wanted = &script.map_or(wanted.clone(), |script| wanted.written_in(script));
        let mut scored = Vec::from_iter(self.tables.iter().filter_map(|listed| Some((listed.score(wanted)?, listed))));
        scored.retain(|(_, listed)| !file::is_same(&listed.path, table));
        if let Some(script) = script.filter(|_| !scored.is_empty()) {
            scored.retain(|(_, listed)| listed.scripts.contains(&script));
            if scored.is_empty() {
                let (table, script, tag) = (table.display(), script_name(script), wanted.designator());
                return Err(failed(format!(
                    "the letters of {table} are {script}, and no table here for {tag} has any; the tag or the reference must be wrong"
                )));
            }
        }
        let mut scored = Vec::from_iter(scored.into_iter().map(|(score, listed)| (score, &listed.path)));
        let best = scored.iter().map(|(score, _)| *score).max();
        scored.retain(|(score, _)| Some(*score) == best);
        if scored.len() > 1 {
            let names =
                Vec::from_iter(scored.iter().map(|(_, path)| path.file_name().unwrap_or_default().to_string_lossy()));
            let (tag, names) = (wanted.designator(), names.join(", "));
            return Err(failed(format!("several tables here suit {tag} equally; name one of {names}")));
        }
        Ok(scored.pop().map(|(_, path)| path.clone()))
    }
}
