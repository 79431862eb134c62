//! Which findings a deviation is about.

use super::finding::Finding;
use crate::engine::deviation::{Deviation, DeviationKeys};
use crate::model::unicode::display::code_points;

impl Deviation {
    pub(super) fn covers(&self, finding: &Finding) -> bool {
        let DeviationKeys { kind, entry, label, variant, cause, .. } = &self.0;
        let names = |key: &Option<String>, text: &str| {
            key.as_ref().is_none_or(|key| key == text || key.eq_ignore_ascii_case(&code_points(text)))
        };
        kind.is_none_or(|kind| kind == finding.kind)
            && names(entry, &finding.entry)
            && names(label, &finding.example.label)
            && names(variant, &finding.example.variant)
            && cause.as_ref().is_none_or(|cause| *cause == finding.cause.to_string())
    }
}
