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
    /// For a reader who knows no key of `lvt.toml`.
    pub fn in_prose(self) -> String {
        let conflicts = match self.conflicts {
            Conflicts::LeaveOut => "a variant that another holder has is left out of a new name's package",
            Conflicts::Refuse => "a name is refused if another holder has one of its variants",
        };
        let ascii = if self.takes_ascii { "; plain ASCII names are registered too" } else { "" };
        format!("{conflicts}{ascii}")
    }

    pub fn in_words(self) -> String {
        let ascii = if self.takes_ascii { "plain ASCII names too" } else { "no plain ASCII names" };
        let most = self.max_zone_labels.map_or(String::new(), |most| format!(", max-zone-labels = {most}"));
        format!("conflicts = \"{}\", {ascii}{most}", self.conflicts.name())
    }
    /// What stands in for a table where a plain ASCII name is taken under none.
    pub fn ascii_table(self) -> Option<&'static Table> {
        static TABLE: OnceLock<Table> = OnceLock::new();
        let letters = ['-'].into_iter().chain('0'..='9').chain('a'..='z');
        self.takes_ascii.then(|| TABLE.get_or_init(|| Table::listing("plain ASCII", letters)))
    }
}
