//! Trying a table on real words.

use std::path::{Path, PathBuf};

use crate::analysis::table::diff::with_shared_rules;
use crate::analysis::table::words::{Suggestion, Survey, WordChange, Words, suggestions};
use crate::engine::prove::Cause;
use crate::engine::version::Version;
use crate::error::{Result, bail};
use crate::progress::Progress;
use crate::project::workspace::{Opened, Workspace};

pub struct WordOptions<'a> {
    /// Without any, those of `lvt.toml`.
    pub files: &'a [PathBuf],
    pub baseline: Option<&'a Path>,
    pub suggests: bool,
}

pub struct TriedWords {
    pub words: Words,
    pub survey: Survey,
    pub change: Option<WordChange>,
    pub suggested: Option<Vec<Suggestion>>,
}

pub fn read(workspace: &mut Workspace, files: &[PathBuf], table: &Opened) -> Result<Words> {
    files.iter().for_each(|path| workspace.protect(path));
    let words = Words::read(files, &table.word_reading(&workspace.overrides))?;
    words.remarks.iter().for_each(|remark| workspace.note(remark.clone()));
    Ok(words)
}

/// The words that a new version gains and loses. It fails where that depends on rules which are unknown.
pub fn change(versions: &[Version; 2], words: &Words, progress: &Progress) -> Result<WordChange> {
    let change = WordChange::between(versions, words, progress)?;
    if let Some(shared) = with_shared_rules(&versions[0], &versions[1]) {
        let other = WordChange::between(&shared, words, progress)?;
        if (&other.gained, &other.lost) != (&change.gained, &change.lost) {
            bail!("it is undecided which words are gained and lost, because {}", Cause::UnknownRules.text());
        }
    }
    Ok(change)
}

pub fn run(workspace: &mut Workspace, table: &Path, options: &WordOptions, progress: &Progress) -> Result<TriedWords> {
    let project = super::preview::project(workspace, &[table.into()])?;
    let (opened, version) = (project.usable()[0], &project.zone.members()[0].version);
    let files = if options.files.is_empty() { &opened.config.words_of(&opened.path) } else { options.files };
    if files.is_empty() {
        bail!("name a file of words; lvt.toml has none for this table");
    }
    let words = read(workspace, files, opened)?;
    let survey = Survey::of(version.table(), version.policy, &words, progress)?;
    let mut since_baseline = None;
    if let Some(spec) = options.baseline {
        let earlier = workspace.read_earlier(spec, opened)?;
        since_baseline = Some(change(&[workspace.version_of(&earlier)?, version.clone()], &words, progress)?);
    }
    let suggested = options.suggests.then(|| suggestions(version.table(), &words));
    Ok(TriedWords { words, survey, change: since_baseline, suggested })
}
