//! What a history says.

use super::section::{Page, Section};
use crate::analysis::table::diff::quoted;
use crate::model::unicode::display::{counted, describe, glyph};
use crate::ops::history::{Event, Topic};

/// A line that says when and who, and those under it.
pub fn item(event: &Event) -> (String, Vec<String>) {
    let version = event.version.as_ref().map(|version| format!("version {version}"));
    let parts = [event.date.clone(), version, event.author.clone(), Some(event.revision.clone())];
    let sources =
        (!event.sources.is_empty()).then(|| format!("Sources: {}", quoted(event.sources.iter().map(String::as_str))));
    let details = [Some(event.summary.clone()), event.reason.as_ref().map(|reason| format!("Why: {reason}")), sources];
    (Vec::from_iter(parts.into_iter().flatten()).join("  ·  "), details.into_iter().flatten().collect())
}

pub fn page(table: &str, topic: &Topic, events: &[Event], limit: usize) -> Page {
    let subjects = Vec::from_iter(
        topic.entries.iter().map(|entry| describe(entry)).chain(topic.label.iter().map(|label| glyph(label))),
    );
    let title = if subjects.is_empty() {
        format!("History of {table}")
    } else {
        format!("History of {} in {table}", subjects.join(", "))
    };
    let verdict = if events.is_empty() { "No version has had it".into() } else { counted(events.len(), "event") };
    Page {
        title,
        verdict,
        is_good: true,
        summary: Vec::new(),
        sections: Vec::from_iter(Section::of("Newest first", events, limit, item)),
    }
}
