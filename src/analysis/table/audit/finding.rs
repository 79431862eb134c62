//! One way in which a table is looser than its reference.

use std::fmt;

use icu_properties::props::Script;

use super::remedy::{Remedy, RemedyEdit};
use crate::engine::deviation::FindingKind;
use crate::engine::prove::Example;
use crate::model::table::Entry;
use crate::model::unicode::display::{describe, glyph, grouped};
use crate::model::unicode::lookalike::told_apart;
use crate::model::unicode::properties::script_name;

impl FindingKind {
    pub const ALL: [Self; 4] = [Self::Entry, Self::Rule, Self::Disposition, Self::Variant];

    pub fn name(self) -> &'static str {
        match self {
            Self::Entry => "entry",
            Self::Rule => "rule",
            Self::Variant => "variant",
            Self::Disposition => "disposition",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Entry => "Characters outside the reference",
            Self::Rule => "Labels that the reference refuses",
            Self::Variant => "Variants that a second holder could get",
            Self::Disposition => "Zone labels that the reference keeps out of the zone",
        }
    }
}

/// What findings are grouped by within their kind.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Ground {
    /// The script of the entry that is to blame.
    Script(Script),
    /// One finding stands for this many entries. `None` if they were not counted.
    Entries(Option<usize>),
    /// The reference's context, action or rule, by its name in messages.
    Rule(String),
    /// What the reference calls the label. `None` if it is not in the reference's package.
    Disposition(Option<Entry>),
}

impl fmt::Display for Ground {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Script(script) => f.write_str(&script_name(*script)),
            Self::Entries(Some(count)) => f.write_str(&grouped(count)),
            Self::Entries(None) => f.write_str("at least 1"),
            Self::Rule(name) => f.write_str(name),
            Self::Disposition(Some(word)) => write!(f, "{word} in the reference"),
            Self::Disposition(None) => f.write_str("not in the reference's package"),
        }
    }
}

/// What a fix would do to a registry's own names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub struct Cost {
    pub refused: usize,
    /// The names that hold the entry whose variants the fix changes.
    pub changed: usize,
}

#[derive(Debug, Clone)]
pub struct Finding {
    pub kind: FindingKind,
    /// Its label is accepted by the table.
    pub example: Example,
    /// The entry of the row that is to blame.
    pub entry: Entry,
    pub cause: Ground,
    /// In the order in which they are tried. There is at least one.
    pub(super) remedies: Vec<Remedy>,
    /// Set once the audit has been weighed against some names.
    pub cost: Option<Cost>,
}

impl Finding {
    pub fn needs_ruleset(&self) -> bool {
        matches!(self.remedy().means, RemedyEdit::Convert)
    }

    /// The keys of a deviation that is about this finding and no other entry's.
    pub fn deviation_keys(&self, reason: &str) -> Vec<(&'static str, String)> {
        let mut keys = vec![("kind", self.kind.name().into()), ("entry", self.entry.to_string())];
        if self.kind == FindingKind::Variant && self.example.label == self.entry {
            keys.push(("variant", self.example.variant.to_string()));
        }
        keys.push(("reason", reason.into()));
        keys
    }

    pub(super) fn new(kind: FindingKind, example: Example, entry: &str, cause: Ground, remedies: Vec<Remedy>) -> Self {
        Self { kind, example, entry: entry.into(), cause, remedies, cost: None }
    }

    pub fn remedy(&self) -> &Remedy {
        &self.remedies[0]
    }

    pub fn has_cause_of(&self, other: &Self) -> bool {
        (self.kind, &self.cause) == (other.kind, &other.cause)
    }

    /// The other label that the finding is about, if its kind has one.
    pub fn variant(&self) -> Option<&str> {
        matches!(self.kind, FindingKind::Variant | FindingKind::Disposition).then_some(&self.example.variant)
    }

    pub fn message(&self) -> String {
        let ([label, variant], cause) = (told_apart([&self.example.label, &self.example.variant]), &self.cause);
        match self.kind {
            FindingKind::Entry if self.example.label == self.entry => {
                format!("{} is not in the reference", describe(&self.entry))
            }
            FindingKind::Entry => format!("{}, as in {label}, is not in the reference", describe(&self.entry)),
            FindingKind::Rule => format!("the table accepts {label}, which the reference refuses by {cause}"),
            FindingKind::Variant => format!(
                "whoever registers {label} does not get {variant}, and a second holder could; in the reference {} has that variant",
                describe(&self.entry)
            ),
            FindingKind::Disposition if label == variant => format!("{label} goes into the zone, but is {cause}"),
            FindingKind::Disposition => format!("{variant} goes into the zone with {label}, but is {cause}"),
        }
    }

    /// What the finding means where the reference was held against the table.
    pub(super) fn reversed_message(&self) -> String {
        let (label, variant, cause) = (glyph(&self.example.label), glyph(&self.example.variant), &self.cause);
        match self.kind {
            FindingKind::Entry => {
                format!("the table lacks {cause} of the reference's entries, and so refuses labels such as {label}")
            }
            FindingKind::Rule => format!("the table refuses labels such as {label}, by {cause}"),
            FindingKind::Variant => {
                format!("the table has variants that the reference lacks, such as {variant} for {label}")
            }
            FindingKind::Disposition => format!(
                "the table keeps labels out of the zone that the reference allows there, such as {variant} with {label}"
            ),
        }
    }
}
