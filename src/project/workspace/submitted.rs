//! The folder of a submission.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::model::text::file;

/// File names with their contents.
pub type Files = BTreeMap<String, Vec<u8>>;

pub const SUMS: &str = "SHA256SUMS";
pub const COVER_NOTE: &str = "cover-note.txt";
/// In the header of a text table beside which only the ruleset is complete.
pub const PARTIAL_NOTICE: &str = "this text is only part of the table";

pub fn is_submission(folder: &Path) -> bool {
    [SUMS, COVER_NOTE].iter().all(|name| folder.join(name).is_file())
}

/// The file that holds the whole table. Where both formats do, the one that is asked for.
pub(super) fn complete_file(folder: &Path, prefers_ruleset: bool) -> Result<PathBuf> {
    let missing = || Error::at(folder.display(), "the folder holds no submission that lvt wrote; name a table's file");
    if !is_submission(folder) {
        return Err(missing());
    }
    let sums = fs::read_to_string(folder.join(SUMS)).unwrap_or_default();
    let names = sums.lines().filter_map(|line| Some(line.split_once("  ")?.1)).filter(|name| *name != COVER_NOTE);
    let first = |ending: &str| names.clone().find(|name| name.ends_with(ending)).map(|name| folder.join(name));
    let is_complete = |path: &PathBuf| fs::read_to_string(path).is_ok_and(|text| !text.contains(PARTIAL_NOTICE));
    let (ruleset, text) = (first(".xml"), first(".txt").filter(is_complete));
    if prefers_ruleset { ruleset.or(text) } else { text.or(ruleset) }.ok_or_else(missing)
}

/// Fails unless the folder holds only files that are being written again, each as an earlier run left it.
pub(super) fn refuse_foreign(folder: &Path, files: &Files) -> Result<()> {
    let sums = fs::read_to_string(folder.join(SUMS)).unwrap_or_default();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_untouched = |new: &Vec<u8>| {
            let present = file::read(&entry.path(), limits::LABEL_FILE_BYTES).unwrap_or_default();
            name == SUMS
                || present == *new
                || sums.lines().any(|line| line == format!("{}  {name}", file::digest(&present)))
        };
        let cause = match files.get(&name) {
            Some(new) if is_untouched(new) => continue,
            Some(_) => {
                format!("{name} is not as lvt wrote it, and is not replaced; move it away, or choose another folder")
            }
            None => format!("the folder already holds {name}; choose a new or empty one"),
        };
        return Err(Error::at(folder.display(), cause).of_kind(ErrorKind::WouldLoseWork));
    }
    Ok(())
}
