//! What the report on a review says.

use super::changes::Report;
use super::section::{Page, Section};
use crate::analysis::table::decisions::Decision;
use crate::analysis::table::diff::{Comparison, quoted};
use crate::model::unicode::display::{counted, glyph, grouped};
use crate::ops::review::{ReviewState, ReviewStatus};
use crate::project::review_file::{Answer, ReviewVerdict};

/// `Objected by Ann on 2027-03-01: why?`
pub fn verdict_line(verdict: &ReviewVerdict, decision: &Decision) -> String {
    let part = |lead: &str, text: &str| if text.is_empty() { String::new() } else { format!("{lead}{text}") };
    let answer = if verdict.answer == Answer::Accepted { "Accepted" } else { "Objected" };
    let when = if verdict.fingerprint == decision.fingerprint { "" } else { ", before it changed" };
    format!(
        "{answer}{}{}{when}{}",
        part(" by ", &verdict.by),
        part(" on ", &verdict.date),
        part(": ", &verdict.comment)
    )
}

/// What stands under a decision's summary.
pub fn details(decision: &Decision) -> Vec<String> {
    let (sentences, summary) = (decision.sentences.all(), decision.summary());
    let mut lines = Vec::from_iter(sentences.into_iter().filter(|sentence| !summary.contains(sentence)));
    lines.extend(decision.details.iter().cloned());
    if !decision.sources.is_empty() && !decision.rows.is_empty() {
        lines.push(format!("It cites {}", quoted(decision.sources.iter().map(String::as_str))));
    }
    lines
}

fn example(decision: &Decision, comparison: &Comparison) -> Option<String> {
    let lead =
        if decision.breaks(comparison) { "It changes existing names, such as" } else { "It allows new names, such as" };
    decision.example(comparison).map(|label| format!("{lead} {}", glyph(label)))
}

/// `2 accepted, 1 open`.
pub fn tally(statuses: &[ReviewStatus]) -> String {
    let count = |state| statuses.iter().filter(|status| status.state == state).count();
    let counts = ReviewState::ALL.into_iter().filter(|&state| count(state) > 0);
    Vec::from_iter(counts.map(|state| format!("{} {}", grouped(count(state)), state.name()))).join(", ")
}

pub fn page(comparison: &Comparison, decisions: &[Decision], statuses: &[ReviewStatus], limit: usize) -> Page {
    let section = |state: ReviewState| {
        let items = Vec::from_iter(decisions.iter().zip(statuses).filter(|(_, status)| status.state == state));
        let title = match state {
            ReviewState::Objected => "Objected to",
            ReviewState::Outdated => "Changed since they were answered",
            ReviewState::Open => "Open",
            ReviewState::Accepted => "Accepted",
        };
        Section::of(title, &items, limit, |(decision, status)| {
            let verdicts = status.verdicts.iter().map(|verdict| verdict_line(verdict, decision));
            (
                format!("{}  ·  {}", decision.id, decision.summary()),
                details(decision).into_iter().chain(example(decision, comparison)).chain(verdicts).collect(),
            )
        })
    };
    let is_good = statuses.iter().all(|status| status.state == ReviewState::Accepted);
    let verdict = match decisions.len() {
        0 => "There is nothing to decide".into(),
        count => format!("{}: {}", counted(count, "decision"), tally(statuses)),
    };
    let mut summary = vec![comparison.verdict.headline().to_owned()];
    summary.extend(comparison.verdict.reasons());
    summary.push(comparison.version_note());
    let layout =
        Section::of("Changes that need no decision", &comparison.cosmetic, limit, |note| (note.clone(), Vec::new()));
    let title = format!("Review of {}", Report { comparison, impact: None, limit }.title());
    Page {
        title,
        verdict,
        is_good,
        summary,
        sections: ReviewState::ALL.into_iter().filter_map(section).chain(layout).collect(),
    }
}
