//! Checking tables for mistakes.

use std::path::{Path, PathBuf};

use super::scheduling;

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

fn options_for(workspace: &mut Workspace, table: &Opened, chosen: &CheckOptions) -> Result<Options> {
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
    Ok(options)
}

/// What `work` makes of each table with its options, in order. The tables are worked on side by side.
pub fn with_each_table<T: Send>(
    workspace: &mut Workspace,
    paths: &[PathBuf],
    options_for: impl Fn(&mut Workspace, &Opened) -> Result<Options>,
    work: impl Fn(&Opened, &Options) -> Result<T> + Sync,
    progress: &Progress,
) -> Vec<Result<(Opened, T)>> {
    let tables = workspace.read_files(paths);
    survey_zone(workspace, paths, progress);
    let mut with_options = |table: Opened| options_for(workspace, &table).map(|options| (table, options));
    let prepared = Vec::from_iter(tables.into_iter().map(|table| table.and_then(&mut with_options)));
    let finish = |(table, options): (Opened, Options)| work(&table, &options).map(|result| (table, result));
    scheduling::for_each_table(prepared, |(table, _)| table.table(), finish)
}

pub fn run(
    workspace: &mut Workspace,
    paths: &[PathBuf],
    chosen: &CheckOptions,
    progress: &Progress,
) -> Vec<Result<(Opened, Vec<Diagnostic>)>> {
    let check =
        |table: &Opened, options: &Options| Ok(check::check_until_cancelled(&table.document, options, progress));
    with_each_table(workspace, paths, |workspace, table| options_for(workspace, table, chosen), check, progress)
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
