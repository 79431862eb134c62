//! The unit of a report, whatever its format.

/// A heading over a list. Each item is a line with perhaps more under it.
#[derive(serde::Serialize)]
pub struct Section {
    pub title: String,
    pub items: Vec<(String, Vec<String>)>,
    /// How many items are left off, in words; empty if none are.
    pub omitted: String,
}
