//! Whether two holders can get two names, by the rules that the sandbox follows.

use super::{Conflicts, Package, Procedure, Standing};
use crate::limits;
use crate::model::label::Label;
use crate::model::label::LabelSet;

impl<'t> Procedure<'t> {
    /// The package of a text that is a U-label as it stands, if a zone would register it.
    pub fn registered(&self, label: &str) -> Option<Package<'t>> {
        self.accepted(label).filter(|package| package.bar_to_registration().is_none())
    }

    /// Whether [`Self::registered`] has a package, found without making it.
    pub fn registers_as_written(&self, text: &str) -> bool {
        self.policy.idna.parse(text).is_ok_and(|label| label.unicode == text && self.registers(&label))
    }

    /// Whether a zone would register a valid U-label.
    pub fn registers(&self, label: &Label) -> bool {
        self.takes(label, |word| Standing::of(word) == Standing::Zone)
    }
}

impl Package<'_> {
    pub fn holds(&self, label: &str) -> bool {
        self.standing(label) != Standing::Dropped
    }

    /// Whether some label is in both packages, or would be but for its length. Past `most_tried` shared candidates, one is taken to be.
    fn overlaps(&self, other: &Package, most_tried: usize) -> bool {
        if self.holds(&other.label.unicode) || other.holds(&self.label.unicode) {
            return true;
        }
        let shared = self.candidates().intersection(&other.candidates());
        let is_in_both = |label: String| self.claims(&label) && other.claims(&label);
        shared.size() > most_tried || shared.iter().any(is_in_both)
    }

    /// Whether another holder can register the label of `second` once this package is in an empty zone.
    pub fn leaves_free(&self, second: &Package) -> bool {
        self.plainly_leaves_free(second, limits::ENUMERATION)
    }

    /// The same, but false where it would take more than `most_tried` labels to tell.
    pub fn plainly_leaves_free(&self, second: &Package, most_tried: usize) -> bool {
        let (own, other) = (&self.label.unicode, &second.label.unicode);
        match self.policy.zone.conflicts {
            Conflicts::LeaveOut => !self.holds(other) && !self.reserved_ahead().contains(other),
            Conflicts::Refuse if self.overlaps(second, most_tried) => false,
            Conflicts::Refuse => {
                let [ours, theirs] = [self, second].map(Package::reserved_ahead);
                let meets = |ahead: &LabelSet, package: &Package| {
                    ahead.iter().take(most_tried).any(|label| package.holds(&label))
                };
                !theirs.contains(own)
                    && ours.intersection(&theirs).is_empty()
                    && !meets(&ours, second)
                    && !meets(&theirs, self)
            }
        }
    }
}
