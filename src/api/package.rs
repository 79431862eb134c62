//! What becomes of a label and its variants.

use crate::engine::register::{self, Allocation};
use crate::{Refusal, Standing, Variant};

/// A label with all its variants.
#[derive(Debug, Clone)]
pub struct Package<'t>(pub(super) register::Package<'t>);

impl Package<'_> {
    /// The label in Unicode.
    pub fn u_label(&self) -> &str {
        &self.0.label.unicode
    }

    /// The label as the DNS holds it.
    pub fn a_label(&self) -> &str {
        &self.0.label.ascii
    }

    /// The number of labels before any is dropped, in decimal: it can exceed any machine integer.
    /// It is an upper bound only where the contexts of variants are past the limit on complexity.
    pub fn candidates(&self) -> String {
        self.0.count().to_string()
    }

    /// What becomes of a U-label, or `None` if it is no variant of this one.
    pub fn standing(&self, label: &str) -> Option<Standing> {
        self.0.judge(label.into()).map(|variant| variant.standing)
    }

    /// A ruleset's disposition of the label itself, such as `valid` or `blocked`. A text table gives none.
    pub fn disposition(&self) -> Option<&str> {
        self.0.disposition()
    }

    /// A U-label with its disposition, and why it is dropped if it is. `None` if it is no variant of this one.
    pub fn variant(&self, label: &str) -> Option<Variant> {
        self.0.judge(label.into())
    }

    /// The labels that go into the zone on registration, the label itself first (RFC 7940 section 7.3).
    ///
    /// An `allocatable` variant is not among them until its holder asks for it, unless the policy activates all.
    pub fn active_labels(&self) -> Result<impl Iterator<Item = Variant>, Refusal> {
        let (label, policy) = (self.u_label(), self.0.policy());
        let zone = Allocation::of(&self.0, policy)?.sets.zone;
        let others = zone.iter().filter(move |other| other != label);
        let labels = [label.to_owned()].into_iter().chain(others).filter_map(|label| self.0.judge(label));
        let most = policy.zone.max_zone_labels.map_or(usize::MAX, usize::from);
        Ok(labels.filter(|variant| variant.standing != Standing::Dropped).take(most))
    }

    /// Whether this package, once it is registered, keeps another holder from the label of `later`.
    ///
    /// It does if it holds that label. Under [`Conflicts::Refuse`](crate::Conflicts::Refuse), any shared label is enough.
    pub fn blocks(&self, later: &Package) -> bool {
        !self.0.leaves_free(&later.0)
    }

    /// The labels, lazily: the label itself, the others headed for the zone, then the rest.
    pub fn variants(&self) -> impl Iterator<Item = Variant> {
        self.0.variants_from(&num_bigint::BigUint::ZERO)
    }
}
