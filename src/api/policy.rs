//! The choices of a registry that have no field in [`Policy`].

use std::num::NonZeroUsize;

use crate::model::unicode::age::UnicodeVersion;
use crate::{Conflicts, Error, Policy};

impl Policy {
    /// Refuses the characters that are younger than this version of Unicode, such as `"11.0"`.
    pub fn with_unicode(self, version: &str) -> Result<Self, Error> {
        Ok(Self { unicode: Some(UnicodeVersion::parse_issued(version).map_err(Error::new)?), ..self })
    }

    /// Says what happens when another holder has a variant of a new name.
    pub fn with_conflicts(mut self, conflicts: Conflicts) -> Self {
        self.zone.conflicts = conflicts;
        self
    }

    /// Says whether the zone also takes plain ASCII names, under no table and without variants.
    pub fn with_plain_ascii(mut self, takes_ascii: bool) -> Self {
        self.zone.takes_ascii = takes_ascii;
        self
    }

    /// Limits how many labels of one package are active.
    pub fn with_max_zone_labels(mut self, most: NonZeroUsize) -> Self {
        self.zone.max_zone_labels = Some(most);
        self
    }
}
