//! A registry's choices that concern its whole zone, and not one package.

use std::num::NonZeroUsize;
use std::sync::OnceLock;

use crate::model::table::Table;

/// What happens when another holder has a variant of a new name.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Conflicts {
    /// The variant is left out of the package (RFC 3743 section 3.2.3).
    #[default]
    LeaveOut,
    /// The name is refused.
    Refuse,
}

impl Conflicts {
    pub(crate) const NAMES: [&str; 2] = ["leave-out", "refuse"];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "leave-out" => Some(Self::LeaveOut),
            "refuse" => Some(Self::Refuse),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct ZonePolicy {
    pub conflicts: Conflicts,
    /// Whether the zone also takes plain ASCII names, under no table and without variants.
    pub takes_ascii: bool,
    /// How many labels of one package may be active (RFC 3743 section 3.1).
    pub max_zone_labels: Option<NonZeroUsize>,
}

impl ZonePolicy {
    /// What stands in for a table where a plain ASCII name is taken under none.
    pub fn ascii_table(self) -> Option<&'static Table> {
        static TABLE: OnceLock<Table> = OnceLock::new();
        let letters = ['-'].into_iter().chain('0'..='9').chain('a'..='z');
        self.takes_ascii.then(|| TABLE.get_or_init(|| Table::listing("plain ASCII", letters)))
    }
}
