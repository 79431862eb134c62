//! The findings that a registry stands by.

use serde::Deserialize;

use super::finding::{Finding, Kind};
use crate::model::unicode::display::code_points;

/// One `[[table.deviation]]` of `lvt.toml`. It is about the findings that agree with all its keys.
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "DeviationKeys")]
pub struct Deviation(DeviationKeys);

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct DeviationKeys {
    kind: Option<Kind>,
    /// As characters, or as code points.
    entry: Option<String>,
    label: Option<String>,
    variant: Option<String>,
    cause: Option<String>,
    reason: String,
}

impl TryFrom<DeviationKeys> for Deviation {
    type Error = &'static str;

    fn try_from(written: DeviationKeys) -> Result<Self, Self::Error> {
        if written.reason.trim().is_empty() {
            Err("a deviation needs a reason")
        } else if [&written.entry, &written.label, &written.variant, &written.cause].iter().all(|key| key.is_none()) {
            Err("a deviation needs the entry, label, variant or cause of its finding")
        } else {
            Ok(Self(written))
        }
    }
}

impl Deviation {
    pub fn reason(&self) -> &str {
        &self.0.reason
    }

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
