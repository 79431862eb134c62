//! The tables of a folder, and which of them are versions of those in another.

use std::path::{Path, PathBuf};

use super::opened::Opened;
use super::owner::Workspace;
use super::reference::files_in;
use crate::error::{Error, Result};
use crate::project::config::FILE_NAME;

const EXTENSIONS: [&str; 11] = ["txt", "xml", "lgr", "html", "htm", "csv", "tsv", "tab", "xlsx", "xls", "ods"];

#[derive(Default)]
pub struct Folder {
    pub tables: Vec<Opened>,
    /// Why the files that its `lvt.toml` names cannot be read.
    pub troubles: Vec<Error>,
    /// Without an `lvt.toml`: the files that are named like tables and are none, each with the cause.
    pub others: Vec<Error>,
}

/// A list of words can hold a few, such as "face", that pass for code points.
fn as_table(opened: Opened) -> Result<Opened> {
    if opened.document.table().rows().len() > opened.document.skipped_lines().len() {
        Ok(opened)
    } else {
        Err(Error::at(opened.path.display(), "it has no rows, or more lines that cannot be read than rows"))
    }
}

impl Folder {
    /// The tables that the folder's own `lvt.toml` names, or else all that it holds.
    pub fn read(workspace: &mut Workspace, folder: &Path) -> Result<Self> {
        Self::read_beside(workspace, folder, &[])
    }

    /// The same, where a file that no `lvt.toml` names is read like the one of its name among `later` versions.
    pub fn read_beside(workspace: &mut Workspace, folder: &Path, later: &[&Opened]) -> Result<Self> {
        let listed =
            if folder.join(FILE_NAME).is_file() { workspace.config(folder)?.tables.clone() } else { Vec::new() };
        let folder_name = folder.strip_prefix(".").unwrap_or(folder);
        let mut paths = Vec::from_iter(listed.iter().map(|entry| folder_name.join(&entry.path)));
        if listed.is_empty() {
            let is_named_as_table = |path: &PathBuf| {
                path.extension().is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)))
            };
            let files = files_in(folder)?.into_iter().filter(is_named_as_table);
            paths = files.map(|path| folder_name.join(path.file_name().unwrap_or_default())).collect();
        }
        let mut found = Self::default();
        for (mut opened, path) in workspace.read_files(&paths).into_iter().zip(&paths) {
            let namesake = later.iter().find(|table| table.path.file_name() == path.file_name());
            if let (Err(_), Some(namesake)) = (&opened, namesake) {
                opened = workspace.read_earlier(path, namesake);
            }
            let is_expected = !listed.is_empty() || namesake.is_some();
            match if is_expected { opened } else { opened.and_then(as_table) } {
                Ok(opened) => found.tables.push(opened),
                Err(error) if !is_expected => found.others.push(error),
                Err(error) => found.troubles.push(error),
            }
        }
        Ok(found)
    }
}

/// For each of the `new` tables, the place of its old version: the only one with its file's name, or else with its tag.
pub fn pair(old: &[&Opened], new: &[&Opened]) -> Vec<Option<usize>> {
    let keys: [fn(&Opened) -> Option<String>; 3] = [
        |table| Some(table.path.file_name()?.to_string_lossy().into_owned()),
        |table| Some(table.path.file_stem()?.to_string_lossy().into_owned()),
        |table| Some(table.tag()?.bcp47()),
    ];
    let mut partners = vec![None; new.len()];
    for key_of in keys {
        let free_old = Vec::from_iter(
            (0..old.len()).filter(|place| !partners.contains(&Some(*place))).map(|place| (place, key_of(old[place]))),
        );
        let free_new = Vec::from_iter(
            (0..new.len()).filter(|&place| partners[place].is_none()).map(|place| (place, key_of(new[place]))),
        );
        for (place, key) in free_new.iter().filter(|(_, key)| key.is_some()) {
            let having = |tables: &[(usize, Option<String>)]| {
                Vec::from_iter(tables.iter().filter(|(_, own)| own == key).map(|(place, _)| *place))
            };
            if let ([partner], [_]) = (&having(&free_old)[..], &having(&free_new)[..]) {
                partners[*place] = Some(*partner);
            }
        }
    }
    partners
}
