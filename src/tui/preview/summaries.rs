//! The outcome of each sample in a few words, and how that differs from the baseline's.

use std::collections::BTreeMap;

use super::sources::Sources;
use crate::analysis::table::diff::outcome::Outcome;
use crate::engine::register::Package;
use crate::model::label::Refusal;
use crate::model::unicode::display::grouped;
use crate::tui::text::Text;
use crate::tui::theme::Role;

/// Labels of a package that are judged one by one between a key and its frame.
pub const BUDGET: usize = 200;

#[derive(Default)]
pub struct Summaries(BTreeMap<String, Summary>);

#[derive(Clone, Default)]
pub struct Summary {
    pub text: Text,
    pub is_refused: bool,
}

/// A count short enough for a narrow pane.
fn brief(count: &num_bigint::BigUint) -> String {
    let digits = count.to_string();
    if digits.len() > 9 { format!("{}.{}e{}", &digits[..1], &digits[1..2], digits.len() - 1) } else { grouped(digits) }
}

fn summary(old: &Result<Package, Refusal>, new: &Result<Package, Refusal>) -> Text {
    let text = match new.as_ref().map(|package| package.sets(BUDGET)) {
        Ok(Err(_)) => Text::of(Role::Warning, "▲ too complex"),
        Ok(Ok(sets)) => {
            let bound = if sets.is_exact { "" } else { "≤" };
            Text::plain(format!(
                "{} in zone, {bound}{} reserved",
                brief(&sets.zone.count()),
                brief(&sets.reserved.count())
            ))
        }
        Err(_) => Text::of(Role::Error, "✖ refused"),
    };
    let outcome = Outcome::between(old, new, BUDGET);
    let [gained, lost] =
        [outcome.zone.added.union(&outcome.reserved.added), outcome.zone.removed.union(&outcome.reserved.removed)];
    match (old, new) {
        _ if outcome.is_same() => text,
        (Ok(_), Ok(_)) => {
            let counts = [
                (Role::Added, "new", gained.minus(&lost)),
                (Role::Removed, "lost", lost.minus(&gained)),
                (Role::Changed, "changed", gained.intersection(&lost)),
            ];
            let counts = counts.into_iter().filter(|(.., labels)| !labels.is_empty());
            // They come first, since a narrow pane cuts the line short.
            counts
                .fold(Text::default(), |text, (role, word, labels)| {
                    text.and(role, format!("{} {word}; ", brief(&labels.count())))
                })
                .then(text)
        }
        _ => text.and(Role::Changed, " (new)"),
    }
}

impl Summaries {
    /// Works out those of `labels` that are not known yet.
    pub fn cover(&mut self, labels: &[String], sources: &Sources) {
        let (old, new) = (sources.baseline_procedure(), sources.procedure());
        for label in labels {
            if !self.0.contains_key(label) {
                let outcome = new.run(label);
                let text = summary(&old.run(label), &outcome);
                self.0.insert(label.clone(), Summary { text, is_refused: outcome.is_err() });
            }
        }
    }

    pub fn of(&self, label: &str) -> Summary {
        self.0.get(label).cloned().unwrap_or_default()
    }
}
