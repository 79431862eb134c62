//! Checking tables for mistakes.

use std::path::{Path, PathBuf};

use crate::analysis::check::{self, Diagnostic, Level, Options, Severity};
use crate::engine::register::Policy;
use crate::error::Result;
use crate::format::Document;
use crate::progress::Progress;
use crate::project::workspace::{Opened, Workspace};

#[derive(Default)]
pub struct CheckOptions<'a> {
    pub is_strict: bool,
    pub denies_warnings: bool,
    /// In place of those of `lvt.toml`.
    pub levels: Vec<(&'static str, Level)>,
    /// The previous version, to see whether a bump is due.
    pub baseline: Option<&'a Path>,
}

/// Works out the harmony of the zone once, ahead of checks of all its tables.
pub fn survey_zone(workspace: &mut Workspace, paths: &[PathBuf], progress: &Progress) {
    // A table that cannot be read says so when its turn comes.
    if let [first, _, ..] = paths
        && let Ok(table) = workspace.read_files(std::slice::from_ref(first)).swap_remove(0)
        && let Ok(Some(membership)) = workspace.membership(&table)
        && membership.surveyed.zone.members().len() <= paths.len()
    {
        membership.surveyed.survey(progress);
    }
}

pub fn run(
    workspace: &mut Workspace,
    table: &Opened,
    chosen: &CheckOptions,
    progress: &Progress,
) -> Result<Vec<Diagnostic>> {
    let mut options = workspace.check_options(table)?;
    options.levels.extend(chosen.levels.iter().copied());
    (options.strict, options.deny_warnings) = (chosen.is_strict, chosen.denies_warnings);
    if let Some(earlier) =
        chosen.baseline.map(|spec| workspace.read_earlier_or_revision(spec, table)).transpose()?.flatten()
    {
        earlier.document.refuse_unusable()?;
        if let Err(cause) = workspace.version_of(&earlier) {
            workspace.leave_unchecked(format!("it is not sure whether a bump is due: {cause}"));
        }
        options.baseline = Some(earlier.snapshot());
    }
    Ok(check::check_until_cancelled(&table.document, &options, progress))
}

/// What makes a problem the same one in another version, where its line and its counts may differ.
fn identity(diagnostic: &Diagnostic) -> (&'static str, String) {
    let is_number = |word: &&str| word.chars().all(|c| c.is_ascii_digit() || c.is_ascii_punctuation());
    (diagnostic.rule.name, diagnostic.violation.message.split(' ').filter(|word| !is_number(word)).collect())
}

/// The errors and warnings of `document` that none of the `earlier` versions has.
pub fn new_problems(
    document: &Document,
    earlier: &[&Document],
    options: &Options,
    progress: &Progress,
) -> Vec<Diagnostic> {
    let serious = |document: &Document| {
        let mut found = check::check_until_cancelled(document, options, progress);
        found.retain(|diagnostic| diagnostic.severity != Severity::Info);
        found
    };
    let mut found = serious(document);
    for version in earlier {
        if !found.is_empty() {
            let known = std::collections::BTreeSet::from_iter(serious(version).iter().map(identity));
            found.retain(|diagnostic| !known.contains(&identity(diagnostic)));
        }
    }
    found
}

/// What the rules find at their default levels, without any other file.
pub fn alone(document: &Document, policy: Policy) -> Vec<Diagnostic> {
    check::check(document, &Options { policy, ..Options::default() })
}
