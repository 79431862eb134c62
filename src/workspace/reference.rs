//! Picking a table's reference from a folder, by its tag.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::format::Document;
use crate::limits;
use crate::text::file;
use crate::unicode::language::Tag;

/// How well the file suits the tag, and whether it does by its main tag. `None` if it does not, or is no table.
fn score(path: &Path, wanted: &Tag) -> Option<(u8, bool)> {
    let document =
        Document::from_bytes(&path.display().to_string(), file::read(path, limits::FILE_BYTES).ok()?, None).ok()?;
    let tags = document.table().meta.tags();
    let scores = tags.iter().enumerate().map(|(place, tag)| (tag.suitability_for(wanted), place == 0));
    scores.max().filter(|(suitability, _)| *suitability > 0)
}

/// The one file in `folder`, other than `table`, that suits the tag best.
pub fn pick(folder: &Path, table: &Path, wanted: Option<&Tag>) -> Result<PathBuf> {
    let failed = |cause: String| Error::at(folder.display(), cause);
    let wanted = wanted.ok_or_else(|| {
        failed(format!(
            "{} declares no language or script to pick a reference by; name the reference's file",
            table.display()
        ))
    })?;
    let listed = std::fs::read_dir(folder).map_err(|error| Error::io(folder, "read", &error))?;
    let mut paths: Vec<PathBuf> = listed
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.is_file() && !file::is_same(path, table))
        .collect();
    paths.sort();
    let mut scored: Vec<_> = paths.into_par_iter().filter_map(|path| Some((score(&path, wanted)?, path))).collect();
    let best = scored.iter().map(|(score, _)| *score).max();
    scored.retain(|(score, _)| Some(*score) == best);
    match scored.as_slice() {
        [] => Err(failed(format!("no table here is for {}", wanted.designator()))),
        [(_, only)] => Ok(only.clone()),
        several => {
            let names: Vec<_> =
                several.iter().map(|(_, path)| path.file_name().unwrap_or_default().to_string_lossy()).collect();
            Err(failed(format!(
                "several tables here suit {} equally; name one of {}",
                wanted.designator(),
                names.join(", ")
            )))
        }
    }
}
