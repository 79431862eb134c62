//! When a table, some of its characters or the outcome of a name changed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::Serialize;

use crate::analysis::table::decisions::{self, Decision, Subject};
use crate::analysis::table::diff::outcome::Outcome;
use crate::analysis::table::diff::{Comparison, RulePart};
use crate::engine::version::Version;
use crate::error::{Error, Result, bail};
use crate::model::table::{Entry, Table};
use crate::model::text::{date, file};
use crate::model::unicode::display::{counted, describe, glyph, glyphs};
use crate::progress::Progress;
use crate::project::config::{Config, FILE_NAME};
use crate::project::git::{Commit, Repository, Revision};
use crate::project::workspace::{Overrides, Workspace};

/// What a history is of. With neither entries nor a name, it is of the whole table.
#[derive(Debug, Clone, Default)]
pub struct Topic {
    pub entries: Vec<Entry>,
    pub label: Option<String>,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Event {
    pub revision: String,
    pub version: Option<String>,
    pub date: Option<String>,
    pub author: Option<String>,
    /// What the table says of it, or else the commit's subject.
    pub reason: Option<String>,
    pub summary: String,
    pub sources: Vec<String>,
}

#[derive(Default)]
pub struct History {
    /// Newest first.
    pub events: Vec<Event>,
    /// The versions that could not be read.
    pub unread: Vec<Error>,
}

/// Versions that are read side by side, and are in memory together.
const BATCH: usize = 16;
/// Decisions that an event names. More are counted.
const NAMED: usize = 4;
const BUDGET: usize = 256;

/// A summary, with the sources that stand behind it.
type Account = (String, Vec<String>);

fn cited_by(table: &Table, entries: &[Entry]) -> Vec<String> {
    let mentions = entries.iter().filter_map(|entry| table.row(entry)).flat_map(|row| row.mentions());
    BTreeSet::from_iter(mentions.flat_map(|mention| table.meta.sources_of(mention)))
        .into_iter()
        .map(String::from)
        .collect()
}

impl Topic {
    fn is_whole_table(&self) -> bool {
        self.entries.is_empty() && self.label.is_none()
    }

    /// The entries, and those that the name holds.
    fn entries_in(&self, version: &Version) -> Vec<Entry> {
        let label = self.label.as_ref().and_then(|label| version.policy.idna.parse(label).ok());
        let held = label
            .iter()
            .flat_map(|label| version.table().rows_within(&label.unicode))
            .map(|row| row.valid.text.clone());
        BTreeSet::from_iter(self.entries.iter().cloned().chain(held)).into_iter().collect()
    }

    fn first(&self, version: &Version) -> Option<Account> {
        let table = version.table();
        if self.is_whole_table() {
            let sources = table.meta.references.iter().map(|reference| reference.description.clone()).collect();
            return Some((format!("The first version, with {}", counted(table.entry_count(), "row")), sources));
        }
        let of_entry = |entry: &Entry| {
            let variants =
                BTreeSet::from_iter(table.row(entry)?.links().map(|link| &link.text).filter(|text| *text != entry));
            let with = if variants.is_empty() {
                "without variants".into()
            } else {
                format!("with the variants {}", glyphs(variants))
            };
            Some(format!("has {}, {with}", describe(entry)))
        };
        let of_label = self.label.iter().map(|label| match version.procedure().run(label) {
            Ok(_) => format!("accepts {}", glyph(label)),
            Err(refusal) => format!("refuses {}: {refusal}", glyph(label)),
        });
        let parts = Vec::from_iter(self.entries.iter().filter_map(of_entry).chain(of_label));
        (!parts.is_empty())
            .then(|| (format!("The first version {}", parts.join("; ")), cited_by(table, &self.entries_in(version))))
    }

    /// All that a version says of the entries: their rows, those that name them, and their contexts.
    fn statements(&self, version: &Version) -> Vec<String> {
        let table = version.table();
        let rows = Vec::from_iter(
            self.entries.iter().flat_map(|entry| table.row(entry).into_iter().chain(table.rows_naming(entry))),
        );
        let contexts = rows
            .iter()
            .flat_map(|row| row.mentions())
            .filter_map(|mention| table.rules.patterns.get(&mention.context()?.rule));
        let rules = contexts.map(|rule| {
            rule.value.inlined(&table.rules, crate::model::table::Tags::Listed).map(|whole| whole.to_string())
        });
        rows.iter().map(|row| decisions::statement(table, row.entry())).chain(rules.flatten()).collect()
    }

    fn decisions(&self, old: &Version, new: &Version, entries: &[Entry]) -> Vec<Decision> {
        let comparison = Comparison::unproved(old, new);
        let is_context = |name: &Entry| {
            let mut mentions = entries.iter().filter_map(|entry| new.table().row(entry)).flat_map(|row| row.mentions());
            mentions.any(|mention| mention.context().is_some_and(|context| context.rule == *name))
        };
        let mut decisions = decisions::of(&comparison);
        decisions.retain(|decision| match decision.subject {
            _ if self.is_whole_table() => true,
            Subject::Rule(index) => {
                self.label.is_some()
                    || matches!(&comparison.rules[index].part, RulePart::Pattern([_, name]) if is_context(name))
            }
            _ => decision.entries.iter().any(|entry| entries.contains(entry)),
        });
        decisions
    }

    fn outcome(&self, old: &Version, new: &Version) -> Option<String> {
        let (label, procedures) = (self.label.as_ref()?, [old.procedure(), new.procedure()]);
        let outcome = Outcome::between(&procedures[0].run(label), &procedures[1].run(label), BUDGET);
        (!outcome.is_same()).then(|| {
            [vec![format!("{}: {}", glyph(label), outcome.headline())], outcome.lines(NAMED)].concat().join("; ")
        })
    }

    /// What `new` changes. Of a merge, that is only what none of its parents has.
    fn since(&self, parents: &[&Version], new: &Version) -> Option<Account> {
        let Some((old, others)) = parents.split_first() else { return self.first(new) };
        let outcome = self.outcome(old, new).filter(|_| others.iter().all(|other| self.outcome(other, new).is_some()));
        let has_other_entries = parents.iter().all(|parent| self.statements(parent) != self.statements(new));
        if !self.is_whole_table() && outcome.is_none() && !has_other_entries {
            return None;
        }
        let entries = [self.entries_in(old), self.entries_in(new)].concat();
        let mut decisions = self.decisions(old, new, &entries);
        for other in others {
            let since_other = self.decisions(other, new, &entries);
            decisions.retain(|one| {
                since_other
                    .iter()
                    .any(|own| own.id == one.id && own.changed.iter().all(|entry| one.changed.contains(entry)))
            });
        }
        let mut parts = Vec::from_iter(outcome.into_iter().chain(decisions.iter().take(NAMED).map(Decision::summary)));
        parts.extend(
            (decisions.len() > NAMED).then(|| format!("And {}", counted(decisions.len() - NAMED, "more decision"))),
        );
        let sources = BTreeSet::from_iter(decisions.into_iter().flat_map(|decision| decision.sources));
        (!parts.is_empty()).then(|| (parts.join(". "), sources.into_iter().collect()))
    }

    fn event(&self, parents: &[&Version], new: &Version, known: Event) -> Option<Event> {
        let ((summary, sources), meta) = (self.since(parents, new)?, &new.table().meta);
        let mut reasons = meta.reasons();
        reasons.retain(|reason| match parents {
            [] => Some(reason.version.as_str()) == meta.version(),
            _ => parents.iter().all(|parent| !parent.table().meta.reasons().contains(reason)),
        });
        let stated = reasons.into_iter().map(|reason| reason.text).reduce(|all, next| all + "; " + &next);
        let date = known
            .date
            .clone()
            .or(meta.date().map(|text| date::read(text).date().map_or(text.into(), |date| date.to_string())));
        Some(Event {
            version: meta.version().map(String::from),
            reason: stated.or(known.reason.clone()),
            date,
            summary,
            sources,
            ..known
        })
    }
}

/// From files, the oldest first.
pub fn of_files(
    workspace: &mut Workspace,
    table: &Path,
    files: &[PathBuf],
    topic: &Topic,
    progress: &Progress,
) -> Result<History> {
    let (present, mut history, mut last) = (workspace.read(table)?, History::default(), None);
    let is_listed = files.iter().any(|file| file::is_same(file, table));
    let files = Vec::from_iter(files.iter().map(PathBuf::as_path).chain((!is_listed).then_some(table)));
    for (done, file) in files.iter().enumerate() {
        progress.reach(done, files.len());
        let version = match workspace.read_earlier(file, &present)?.version() {
            Ok(version) => version.with_rules_of(&present.version()?).unwrap_or(version),
            Err(error) => {
                history.unread.push(error);
                continue;
            }
        };
        let known = Event { revision: workspace.overrides.name_of(file), ..Event::default() };
        history.events.extend(topic.event(&Vec::from_iter(&last), &version, known));
        last = Some(version);
    }
    history.events.reverse();
    Ok(history)
}

/// Reads the table in commits, and keeps the versions of one batch.
struct CommitReader<'a> {
    overrides: &'a Overrides,
    paths: &'a [PathBuf],
    revisions: BTreeMap<&'a Commit, &'a Revision>,
    /// `None` where the commit has no such table.
    versions: BTreeMap<&'a Commit, Result<Option<Version>>>,
}

impl<'a> CommitReader<'a> {
    fn load(&mut self, commits: impl Iterator<Item = &'a Commit>) {
        let missing = BTreeSet::from_iter(commits.filter(|commit| !self.versions.contains_key(commit)));
        let read = |commit: &'a Commit| {
            let name = self.revisions.get(commit).map_or("", |revision| &revision.short_id);
            let opened = Workspace::new(self.overrides.clone()).read_in_commit(commit, name, self.paths);
            (commit, opened.and_then(|opened| opened.map(|opened| opened.version()).transpose()))
        };
        let loaded: Vec<_> = missing.into_par_iter().map(read).collect();
        self.versions.extend(loaded);
    }

    /// The versions before a commit. For one that cannot be read, those before it stand in.
    fn parents_of(&mut self, revision: &'a Revision) -> Vec<Version> {
        let (mut pending, mut seen, mut parents) =
            (Vec::from_iter(revision.parents.iter().rev()), BTreeSet::new(), Vec::new());
        while let Some(commit) = pending.pop() {
            self.load([commit].into_iter());
            match &self.versions[commit] {
                _ if !seen.insert(commit) => {}
                Ok(version) => parents.extend(version.clone()),
                Err(_) => pending
                    .extend(self.revisions.get(commit).into_iter().flat_map(|earlier| earlier.parents.iter().rev())),
            }
        }
        parents
    }
}

/// From git. A commit that changes only the table's rules or the policy counts too.
pub fn of_commits(overrides: &Overrides, table: &Path, topic: &Topic, progress: &Progress) -> Result<History> {
    let Some(repository) = Repository::holding(table)? else {
        bail!("{} is in no git repository; name its earlier files with --versions", table.display())
    };
    let mut paths = vec![table.to_owned()];
    if repository.commit("HEAD")?.is_some() {
        paths.extend(repository.former_paths(table)?);
        // A ruleset may have taken the place of a text table.
        paths.extend(table.extension().filter(|extension| *extension == "xml").map(|_| table.with_extension("txt")));
    }
    let watched = [&paths[..], &[Config::home_of(file::folder_of(table)).join(FILE_NAME)]].concat();
    let revisions = if repository.commit("HEAD")?.is_some() { repository.revisions(&watched)? } else { Vec::new() };
    let by_commit = revisions.iter().map(|revision| (&revision.commit, revision)).collect();
    let mut reader = CommitReader { overrides, paths: &paths, revisions: by_commit, versions: BTreeMap::new() };
    let (mut history, mut is_committed) = (History::default(), false);
    for (number, batch) in revisions.chunks(BATCH).enumerate() {
        progress.reach(number * BATCH, revisions.len());
        progress.refuse_if_cancelled()?;
        let needed =
            BTreeSet::from_iter(batch.iter().flat_map(|revision| revision.parents.iter().chain([&revision.commit])));
        reader.versions.retain(|commit, _| needed.contains(commit));
        reader.load(needed.into_iter());
        let mut steps = Vec::new();
        for revision in batch {
            match reader.versions[&revision.commit].clone() {
                Ok(Some(version)) => steps.push((revision, reader.parents_of(revision), version)),
                Ok(None) => {}
                Err(error) => history.unread.push(error),
            }
        }
        is_committed |= !steps.is_empty();
        let event = |(revision, parents, version): (&Revision, Vec<Version>, Version)| {
            let [date, author, reason] =
                [&revision.date, &revision.author, &revision.subject].map(|text| Some(text.clone()));
            let known = Event { revision: revision.short_id.clone(), date, author, reason, ..Event::default() };
            topic.event(&Vec::from_iter(&parents), &version, known)
        };
        history.events.par_extend(steps.into_par_iter().filter_map(event));
    }
    if !is_committed && history.unread.is_empty() {
        bail!("{} is in no commit; name its earlier files with --versions", table.display());
    }
    if repository.is_shallow()? {
        history.unread.push(Error::new(
            "this clone lacks the older commits, so the history starts late; `git fetch --unshallow` gets them",
        ));
    }
    Ok(history)
}
