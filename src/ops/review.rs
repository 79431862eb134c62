//! Reviewing a new version decision by decision.

use std::collections::BTreeMap;
use std::path::Path;

use crate::analysis::table::decisions::Decision;
use crate::error::{Error, Result};
use crate::model::text::date;
use crate::model::text::transaction::Notes;
use crate::model::unicode::display::excerpt;
use crate::project::git::Repository;
use crate::project::review_file::{self, Answer, ReviewVerdict};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReviewState {
    Objected,
    /// It has changed since it was answered.
    Outdated,
    Open,
    Accepted,
}

impl ReviewState {
    pub const ALL: [Self; 4] = [Self::Objected, Self::Outdated, Self::Open, Self::Accepted];

    pub fn name(self) -> &'static str {
        match self {
            Self::Objected => "objected",
            Self::Outdated => "outdated",
            Self::Open => "open",
            Self::Accepted => "accepted",
        }
    }
}

/// Where one decision stands.
#[derive(Debug, Clone)]
pub struct ReviewStatus {
    pub state: ReviewState,
    /// All that were given on it or on what it has grown from, oldest first.
    pub verdicts: Vec<ReviewVerdict>,
}

/// For each decision. The latest verdict on any of its entries counts, if the decision is still as it was then.
pub fn statuses(decisions: &[Decision], verdicts: &[ReviewVerdict]) -> Vec<ReviewStatus> {
    let mut by_key: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, verdict) in verdicts.iter().enumerate() {
        for key in verdict.entries.iter().chain([&verdict.decision]) {
            by_key.entry(key).or_default().push(index);
        }
    }
    let present = rustc_hash::FxHashSet::from_iter(decisions.iter().map(|decision| &decision.fingerprint));
    let status = |decision: &Decision| {
        let keys = decision.entries.iter().map(|entry| entry.as_str()).chain([decision.id.as_str()]);
        let mut indices = Vec::from_iter(keys.filter_map(|key| by_key.get(key)).flatten().copied());
        indices.sort_unstable();
        indices.dedup();
        // Two decisions can share an entry, and then each has its own verdicts.
        let is_own = |verdict: &&ReviewVerdict| {
            verdict.fingerprint == decision.fingerprint || !present.contains(&verdict.fingerprint)
        };
        let verdicts = Vec::from_iter(indices.into_iter().map(|index| &verdicts[index]).filter(is_own).cloned());
        let state = match verdicts.last() {
            None => ReviewState::Open,
            Some(last) if last.fingerprint != decision.fingerprint => ReviewState::Outdated,
            Some(last) if last.answer == Answer::Accepted => ReviewState::Accepted,
            Some(_) => ReviewState::Objected,
        };
        ReviewStatus { state, verdicts }
    };
    decisions.iter().map(status).collect()
}

/// By its id, or by one of its entries.
pub fn find<'d>(decisions: &'d [Decision], name: &str) -> Result<&'d Decision> {
    let by_id = decisions.iter().find(|decision| decision.id.eq_ignore_ascii_case(name.trim_start_matches("U+")));
    let found = by_id.or_else(|| decisions.iter().find(|decision| decision.entries.iter().any(|entry| entry == name)));
    found.ok_or_else(|| {
        Error::new(format!("no decision has the id or the entry {}; `lvt review` lists them", excerpt(name, 40)))
    })
}

/// The name that git knows the user by, if any.
pub fn usual_reviewer(file: &Path) -> String {
    let repository = Repository::holding(file).ok().flatten();
    repository.and_then(|repository| repository.setting("user.name").ok()?).unwrap_or_default()
}

/// Each answer comes with its comment.
pub fn record(file: &Path, answers: &[(&Decision, Answer, &str)], by: &str) -> Result<Notes> {
    let verdict = |&(decision, answer, comment): &(&Decision, Answer, &str)| ReviewVerdict {
        decision: decision.id.clone(),
        entries: decision.entries.iter().map(ToString::to_string).collect(),
        summary: decision.summary(),
        fingerprint: decision.fingerprint.clone(),
        answer,
        by: by.trim().into(),
        date: date::today().to_string(),
        comment: comment.trim().into(),
    };
    review_file::append(file, answers.iter().map(verdict).collect())
}
