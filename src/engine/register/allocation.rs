//! What a registration gives its holder: the labels in the zone, and those that are held (RFC 7940 section 7.3).

use super::{Entitlement, Package, Policy, Sets};
use crate::model::label::{LabelSet, TooComplex};

/// IDNA is applied again at each look-up, so judging each label's length only makes the counts exact.
const BUDGET: usize = 256;

/// What a ruleset has said of a package's labels, whether or not they are active. A text table says neither.
#[derive(Debug, Clone, Default)]
pub struct Dispositions {
    /// Those that the holder may have in the zone.
    pub allocatable: LabelSet,
    /// Those that are never activated.
    pub blocked: LabelSet,
}

#[derive(Debug, Clone, Default)]
pub struct Allocation {
    /// All labels that are held and not in the zone are reserved.
    pub sets: Sets,
    pub dispositions: Dispositions,
}

fn add(set: &mut LabelSet, labels: &LabelSet) {
    *set = if set.is_empty() { labels.clone() } else { set.union(labels) };
}

impl Allocation {
    pub fn of(package: &Package, policy: Policy) -> Result<Self, TooComplex> {
        let sorted = package.sorted(BUDGET)?;
        if !package.has_dispositions() {
            return Ok(Self { sets: sorted.sets(), dispositions: Dispositions::default() });
        }
        let mut sets =
            Sets { zone: LabelSet::single(&package.label.unicode), is_exact: sorted.is_exact, ..Sets::default() };
        let mut dispositions = Dispositions::default();
        for (ruling, labels) in &sorted.groups {
            let entitlement = Entitlement::of(*ruling, policy.activate, false);
            if entitlement == Entitlement::Blocked {
                add(&mut dispositions.blocked, labels);
            } else if ruling.disposition.is_some() {
                add(&mut dispositions.allocatable, labels);
            }
            add(if entitlement == Entitlement::Delegated { &mut sets.zone } else { &mut sets.reserved }, labels);
        }
        sets.reserved = sets.reserved.minus(&sets.zone);
        Ok(Self { sets, dispositions })
    }

    pub fn leave_out(&mut self, taken: &LabelSet) {
        let Self { sets, dispositions } = self;
        for set in [&mut sets.zone, &mut sets.reserved, &mut dispositions.allocatable, &mut dispositions.blocked] {
            *set = set.minus(taken);
        }
    }

    /// Keeps `label` and the first others in the zone, `most` in all, and reserves the rest.
    pub fn limit_zone(&mut self, label: &str, most: usize) {
        if self.sets.zone.size() > most {
            let others = self.sets.zone.iter().filter(|other| other != label);
            let kept = LabelSet::of([label.to_owned()].into_iter().chain(others).take(most).collect());
            add(&mut self.sets.reserved, &self.sets.zone.minus(&kept));
            self.sets.zone = kept;
        }
    }
}
