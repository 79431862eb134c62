//! What a registration gives its holder: the labels in the zone, and those that are held (RFC 7940 section 7.3).

use super::package::TableVariants;
use super::{Conflicts, Procedure};
use super::{Entitlement, Package, Policy, Sets};
use crate::model::label::{LabelSet, TooComplex};
use crate::model::table::BLOCKED;
use crate::model::table::{Mention, Row, Table};
use crate::model::unicode::single;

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
    /// The labels of the package that it does not hold: another package has them, or they are too long.
    pub unheld: LabelSet,
    /// Each available label whose own package reaches beyond this one, with that package.
    pub onward: Vec<(String, LabelSet)>,
}

/// The packages of no more available labels than this are looked at.
const MOST_ONWARD: usize = 256;

/// Whether the variants of the row's variants are all its own, wherever they stand.
fn is_closed(table: &Table, row: &Row) -> bool {
    let is_own = |link: &Mention| link.context().is_none() && (link.text == row.valid.text || row.links_to(&link.text));
    let targets = row.links().filter_map(|link| table.row(&link.text));
    row.links().all(|link| link.context().is_none() && single(&link.text).is_some())
        && targets.flat_map(Row::links).all(is_own)
}

/// Whether two of the table's sequences share a character of `label`, as ss and ss do in sss.
fn has_overlapping_sequences(table: &Table, label: &str) -> bool {
    let mut covered_to = 0;
    label.char_indices().any(|(at, _)| {
        let sequences = table.prefixes(&label[at..]).filter(|row| single(row.entry()).is_none() && row.is_linked());
        let Some(end) = sequences.map(|row| at + row.entry().len()).max() else { return false };
        at < std::mem::replace(&mut covered_to, end)
    })
}

fn add(set: &mut LabelSet, labels: &LabelSet) {
    *set = if set.is_empty() { labels.clone() } else { set.union(labels) };
}

impl Package<'_> {
    /// What a zone reserves beyond the package, for available labels in which sequences overlap.
    pub(super) fn reserved_ahead(&self) -> LabelSet {
        let may_overlap = |source: &TableVariants| {
            let table = source.table;
            let is_available = |link: &Mention| link.kind() != Some(BLOCKED);
            table.has_sequences()
                && table.has_variant_types()
                && source.segments.iter().any(|segment| table.other_variants(segment.row).any(is_available))
        };
        let reserved = self.sources.iter().find(|source| may_overlap(source)).and_then(|_| {
            let mut allocation = Allocation::of(self, self.policy()).ok()?;
            let available = allocation.dispositions.allocatable.minus(&allocation.sets.zone);
            let overlaps =
                |label: String| self.sources.iter().any(|source| has_overlapping_sequences(source.table, &label));
            available.iter().take(MOST_ONWARD).any(overlaps).then_some(())?;
            let own = allocation.sets.all();
            allocation.look_onward(self, self.policy()).ok()?;
            Some(allocation.sets.all().minus(&own))
        });
        reserved.unwrap_or_default()
    }
}

impl Allocation {
    pub fn of(package: &Package, policy: Policy) -> Result<Self, TooComplex> {
        let sorted = package.sorted(BUDGET)?;
        if !package.has_dispositions() {
            return Ok(Self { sets: sorted.sets(), ..Self::default() });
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
        Ok(Self { sets, dispositions, ..Self::default() })
    }

    /// The same, with what a registry must remember to keep variants together for as long as the name lasts.
    pub fn for_life(package: &Package, policy: Policy) -> Result<Self, TooComplex> {
        let mut allocation = Self::of(package, policy)?;
        if package.has_dispositions() {
            allocation.look_onward(package, policy)?;
        }
        if policy.zone.conflicts == Conflicts::Refuse && package.may_pass_length_limit() {
            allocation.unheld = package.labels_of_any_length()?.minus(&allocation.sets.all());
        }
        Ok(allocation)
    }

    fn look_onward(&mut self, package: &Package, policy: Policy) -> Result<(), TooComplex> {
        let tables = Vec::from_iter(package.sources.iter().map(|source| source.table));
        let is_plainly_closed = |source: &TableVariants| {
            !source.table.has_sequences() && source.segments.iter().all(|segment| is_closed(source.table, segment.row))
        };
        if package.sources.iter().all(is_plainly_closed) {
            return Ok(());
        }
        let available = self.dispositions.allocatable.minus(&self.sets.zone);
        let (procedure, own) = (Procedure::new(tables.iter().copied(), policy), self.sets.all());
        for label in available.iter().take(MOST_ONWARD) {
            let Some(further) = procedure.accepted(&label) else { continue };
            let labels = further.sets(BUDGET)?.all();
            let beyond = labels.minus(&own);
            if beyond.is_empty() {
                continue;
            }
            // No chain is followed across such sequences, so no proof would tell of a name that came in between.
            if tables.iter().any(|table| has_overlapping_sequences(table, &label)) {
                add(&mut self.sets.reserved, &beyond);
                add(&mut self.dispositions.blocked, &beyond);
            }
            self.onward.push((label, labels));
        }
        Ok(())
    }

    /// The labels keep their dispositions, since they can come back.
    pub fn leave_out(&mut self, taken: &LabelSet) {
        let ceded = self.sets.all().intersection(taken);
        if !ceded.is_empty() {
            (self.sets.zone, self.sets.reserved) = (self.sets.zone.minus(&ceded), self.sets.reserved.minus(&ceded));
            add(&mut self.unheld, &ceded);
        }
    }

    /// All the labels of the package, whether or not it holds them.
    pub fn claim(&self) -> LabelSet {
        self.sets.all().union(&self.unheld)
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
