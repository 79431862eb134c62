//! The parts of a report, whatever its format.

use crate::engine::register::Policy;
use crate::model::unicode::display::grouped;

/// A heading over a list. Each item is a line with perhaps more under it.
#[derive(serde::Serialize)]
pub struct Section {
    pub title: String,
    pub items: Vec<(String, Vec<String>)>,
    /// How many items are left off, in words; empty if none are.
    pub omitted: String,
}

/// A verdict, the lines under it, and lists.
#[derive(serde::Serialize)]
pub struct Page {
    pub title: String,
    pub verdict: String,
    pub is_good: bool,
    pub summary: Vec<String>,
    pub sections: Vec<Section>,
}

/// What stands under a list that shows `limit` of `total` items.
pub fn omitted(total: usize, limit: usize) -> String {
    if total > limit { format!("… and {} more; --limit 0 shows all", grouped(total - limit)) } else { String::new() }
}

impl Section {
    /// The first `limit` items. `None` if there are none at all.
    pub fn of<T>(title: &str, items: &[T], limit: usize, tell: impl Fn(&T) -> (String, Vec<String>)) -> Option<Self> {
        Self::of_first(title, items.len(), limit, items.iter().map(tell))
    }

    /// The same, of `total` items that are made as they are needed.
    pub fn of_first(
        title: &str,
        total: usize,
        limit: usize,
        items: impl Iterator<Item = (String, Vec<String>)>,
    ) -> Option<Self> {
        (total > 0).then(|| Self {
            title: format!("{title} ({})", grouped(total)),
            items: items.take(limit).collect(),
            omitted: omitted(total, limit),
        })
    }
}

/// What a verdict on a table rests on.
pub fn policy_line(policy: Policy) -> String {
    format!("Policy: {}", policy.in_words())
}

/// What a verdict on a zone rests on.
pub fn zone_policy_line(policy: Policy) -> String {
    format!("{}; {}", policy_line(policy), policy.zone.in_words())
}
