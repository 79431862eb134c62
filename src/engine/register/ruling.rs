//! What becomes of one label of a package.

use crate::model::table::rules::Standing;

/// What becomes of a label that is not dropped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ruling<'t> {
    pub standing: Standing,
    /// A ruleset's word for it.
    pub disposition: Option<&'t str>,
}

impl<'t> Ruling<'t> {
    /// Whether the label is delegated or available.
    pub fn is_zone_label(self) -> bool {
        self.standing == Standing::Zone
    }

    pub fn name(self) -> &'t str {
        self.disposition.unwrap_or(self.standing.name())
    }
}
