//! The first `lvt.toml` of a folder of tables.

use std::path::{Path, PathBuf};

use crate::engine::register::Conflicts;
use crate::error::{Error, ErrorKind, Result, bail};
use crate::model::text::{file, one_line};
use crate::model::unicode::language::Tag;
use crate::project::config::{Config, FILE_NAME};
use crate::project::workspace::folder::Folder;
use crate::project::workspace::{Workspace, Writes};

const START: &str = r#"# The tables of one zone. `lvt status` says how they stand, and `lvt` opens them.

# The tables share one zone, so no two holders may get names that any table or reference calls variants.
harmonize = true
# Further tables whose variants count. ICANN's reference for a script leaves its variants in other scripts to the Common LGR.
references = []

[policy]
"#;

/// The choices that a verdict on the zone rests on. What nobody has stated stays a comment, with its default.
fn policy_text(conflicts: Option<Conflicts>, takes_ascii: Option<bool>) -> String {
    let line = |key: &str, value: Option<String>, default: &str| {
        value.map_or(format!("# {key} = {default}"), |value| format!("{key} = {value}"))
    };
    let lines = [
        "# If another holder has a variant of a new name: \"refuse\" the name, or \"leave-out\" that variant, as RFC 3743 does.".into(),
        line("conflicts", conflicts.map(|conflicts| quoted(conflicts.name())), "\"leave-out\""),
        "# Whether the zone also takes plain ASCII names, under no table and without variants.".into(),
        line("ascii", takes_ascii.map(|takes| takes.to_string()), "false"),
    ];
    lines.join("\n") + "\n"
}

pub struct FoundTable {
    pub path: PathBuf,
    pub tag: Option<Tag>,
    /// Or why none could be picked.
    pub reference: Result<Option<PathBuf>>,
}

pub struct Started {
    pub entries: Vec<FoundTable>,
    pub writes: Writes,
}

fn quoted(text: &str) -> String {
    toml_edit::Value::from(text).to_string()
}

impl FoundTable {
    fn text(&self, references: Option<&Path>) -> String {
        let path = quoted(&file::slashed(&self.path));
        let language = match &self.tag {
            Some(tag) => format!("language = {}  # from its header", quoted(&tag.designator())),
            None => "# Its header names no language or script. Give it one, as in: language = \"de\"".into(),
        };
        let reference = match (&self.reference, references) {
            (Ok(Some(file)), _) => {
                format!("reference = {}  # it may be no looser than this\n", quoted(&file::slashed(file)))
            }
            (Ok(None), Some(folder)) => {
                format!("# It has no reference: no table in {} suits it.\n", one_line(&folder.to_string_lossy()))
            }
            (Ok(None), None) => String::new(),
            (Err(error), _) => format!("# It has no reference: {}\n", one_line(&error.to_string())),
        };
        format!("\n[[table]]\npath = {path}\n{language}\n{reference}")
    }
}

/// An `lvt.toml` for the tables in `folder`. It never replaces one.
///
/// `ask` puts a question of yes or no to the user, if there is one.
pub fn run(
    workspace: &mut Workspace,
    folder: &Path,
    references: Option<&Path>,
    ask: &dyn Fn(&str) -> Option<bool>,
) -> Result<Started> {
    let home = folder.strip_prefix(".").unwrap_or(folder);
    let target = &home.join(FILE_NAME);
    let config = Config::blank(home);
    let from_home = |path: PathBuf| if home.as_os_str().is_empty() { path } else { config.name_of(&path).into() };

    if target.symlink_metadata().is_ok() {
        return Err(
            Error::at(FILE_NAME, "the file already exists, and is never replaced").of_kind(ErrorKind::WouldLoseWork)
        );
    } else if let Some(folder) = references.filter(|folder| !folder.is_dir()) {
        return Err(Error::at(folder.display(), "there is no such folder").of_kind(ErrorKind::NotFound));
    }
    let Folder { tables, others, .. } = Folder::read(workspace, folder)?;
    if tables.is_empty() {
        bail!("this folder holds no table; `lvt new` starts one");
    }
    let mut entries = Vec::new();
    for table in tables {
        let tag = table.tag();
        let reference = references
            .map_or(Ok(None), |folder| workspace.find_reference(folder, &table.path, tag.clone(), Some(table.table())));
        entries.push(FoundTable {
            path: from_home(table.path),
            tag,
            reference: reference.map(|file| file.map(from_home)),
        });
    }
    let conflicts = workspace.overrides.conflicts.or_else(|| {
        let refuses = ask("Does your registry refuse a name if another holder has one of its variants?")?;
        Some(if refuses { Conflicts::Refuse } else { Conflicts::LeaveOut })
    });
    let takes_ascii = workspace
        .overrides
        .takes_ascii
        .then_some(true)
        .or_else(|| ask("Does it also take plain ASCII names, under no table?"));
    let text = entries
        .iter()
        .fold(START.to_owned() + &policy_text(conflicts, takes_ascii), |text, entry| text + &entry.text(references));
    others.iter().for_each(|cause| workspace.note(format!("left out {cause}")));
    for cause in entries.iter().filter_map(|entry| entry.reference.as_ref().err()) {
        workspace.note(cause.to_string());
    }
    Ok(Started { entries, writes: Writes { new_files: vec![(target.into(), text.into_bytes())], ..Writes::default() } })
}
