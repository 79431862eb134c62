//! The findings of an audit that a registry stands by.

use serde::Deserialize;

/// The ways in which a table can be looser than its reference, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FindingKind {
    Entry,
    Rule,
    Disposition,
    Variant,
}

/// One `[[table.deviation]]` of `lvt.toml`. It is about the findings that agree with all its keys.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "DeviationKeys")]
pub struct Deviation(pub DeviationKeys);

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DeviationKeys {
    pub kind: Option<FindingKind>,
    /// As characters, or as code points.
    pub entry: Option<String>,
    pub label: Option<String>,
    pub variant: Option<String>,
    pub cause: Option<String>,
    pub reason: String,
}

impl TryFrom<DeviationKeys> for Deviation {
    type Error = &'static str;

    fn try_from(keys: DeviationKeys) -> Result<Self, Self::Error> {
        if keys.reason.trim().is_empty() {
            Err("a deviation needs a reason")
        } else if [&keys.entry, &keys.label, &keys.variant, &keys.cause].iter().all(|key| key.is_none()) {
            Err("a deviation needs the entry, label, variant or cause of its finding")
        } else {
            Ok(Self(keys))
        }
    }
}

impl Deviation {
    pub fn reason(&self) -> &str {
        &self.0.reason
    }
}
