//! Judging names by IDNA alone, step by step.

use crate::engine::register::Policy;
use crate::model::label::inspect::{Inspection, inspect_name};

/// Each label of `name`, with the steps of its inspection. `pair` is its other form, which must match.
pub fn run(name: &str, pair: Option<&str>, is_lookup: bool, policy: Policy) -> Vec<(String, Inspection)> {
    let labels = inspect_name(name, pair, is_lookup, policy.idna).into_iter();
    let mut labels = Vec::from_iter(labels.map(|(label, inspection)| (label.to_string(), inspection)));
    if policy.unicode.is_some() {
        for (_, inspection) in &mut labels {
            inspection.add_step("Assigned in the registry's Unicode", |label| policy.apply_unicode_version(label));
        }
    }
    labels
}
