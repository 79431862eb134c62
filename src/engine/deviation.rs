//! The findings of an audit that a registry stands by.

use crate::model::unicode::from_hex;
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

/// The characters that a key gives as themselves, or as code points.
fn text_of(key: &str) -> String {
    let as_code_points = key.split(' ').map(|word| from_hex(word.strip_prefix(['U', 'u'])?.strip_prefix('+')?));
    as_code_points.collect::<Option<String>>().unwrap_or_else(|| key.into())
}

impl Deviation {
    /// Whether the registry has declined a reference's variant of `entry`.
    pub fn declines(&self, entry: &str, variant: &str) -> bool {
        let DeviationKeys { kind, entry: own, label, variant: in_label, .. } = &self.0;
        let holds = |key: &Option<String>, text: &str| key.as_ref().is_none_or(|key| text_of(key).contains(text));
        kind.is_none_or(|kind| kind == FindingKind::Variant)
            && (own.is_some() || label.is_some() || in_label.is_some())
            && own.as_ref().is_none_or(|own| text_of(own) == entry)
            && holds(label, entry)
            && holds(in_label, variant)
    }

    pub fn reason(&self) -> &str {
        &self.0.reason
    }
}
