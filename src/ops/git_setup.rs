//! Making git merge and compare a repository's tables with lvt.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::text::{file, transaction};
use crate::project::git::Repository;

/// Git hands these commands to a shell, and reads a percent sign in the one for merges.
fn settings(program: &Path) -> [(&'static str, String); 3] {
    let quoted = format!("'{}'", file::slashed(program).replace('\'', r"'\''"));
    [
        ("merge.lvt.name", "lvt's merge of IDN tables".into()),
        ("merge.lvt.driver", format!("{} merge --path=%P -- %O %A %B", quoted.replace('%', "%%"))),
        ("diff.lvt.textconv", format!("{quoted} git-setup --spell-out")),
    ]
}

/// A pattern that matches this file alone.
fn attribute_line(name: &str) -> String {
    let mut pattern = String::from("/");
    for c in name.chars() {
        match c {
            '*' | '?' | '[' => pattern += &format!(r"\\{c}"),
            '\\' => pattern += r"\\\\",
            '"' => pattern += "\\\"",
            '\n' => pattern += r"\n",
            _ => pattern.push(c),
        }
    }
    format!("\"{pattern}\" merge=lvt diff=lvt")
}

/// Returns what git calls each table. Nothing is written that would be committed.
pub fn run(tables: &[PathBuf], program: &Path) -> Result<Vec<String>> {
    let Some(repository) = Repository::holding(&tables[0])? else {
        bail!("{} is in no git repository", tables[0].display())
    };
    let name_of = |path: &PathBuf| {
        repository.name_of(path).ok_or_else(|| Error::at(path.display(), "this table is outside the repository"))
    };
    let names = tables.iter().map(name_of).collect::<Result<Vec<_>>>()?;
    let path = repository.own_attributes()?;
    let mut transaction = transaction::Transaction::default();
    transaction.make_folder(file::folder_of(&path))?;
    let mut bytes = if path.exists() { file::read(&path, limits::FILE_BYTES)? } else { Vec::new() };
    for line in names.iter().map(|name| attribute_line(name)) {
        if !String::from_utf8_lossy(&bytes).lines().any(|known| known == line) {
            bytes.extend(bytes.last().filter(|byte| **byte != b'\n').map(|_| b'\n'));
            bytes.extend(format!("{line}\n").bytes());
        }
    }
    transaction.stage(&path, &bytes)?;
    // The settings do nothing until the attributes name them.
    settings(program).iter().try_for_each(|(key, value)| repository.set(key, value))?;
    transaction.commit()?;
    Ok(names)
}
