//! A label's package, held as label sets and judged one label at a time.

use num_bigint::BigUint;

use super::ruleset::Permuter;
use super::split::{Segment, check_eligible, split};
use super::{Policy, Procedure, Ruling, Standing, columns, symbolic};
use crate::model::label::{Idna, Label, LabelSet, Refusal, RefusalKind, TooComplex};
use crate::model::table::Table;
use crate::model::table::rules::INVALID;

/// Up to this many candidates, judging each is quicker than building automata.
pub(super) const FEW_CANDIDATES: usize = 64;

/// What one table contributes. One label never mixes two tables' variants.
#[derive(Debug, Clone)]
pub(super) struct TableVariants<'t> {
    pub table: &'t Table,
    pub segments: Vec<Segment<'t>>,
    pub preferred: Vec<LabelSet>,
    pub variants: LabelSet,
    /// Set where the contexts of variants are past the limit on complexity, so that `variants` may hold too many.
    is_upper_bound: bool,
    /// A ruleset's word for the label itself.
    own_disposition: Option<&'t str>,
}

#[derive(Debug, Clone)]
pub struct Package<'t> {
    pub label: Label,
    pub(super) chars: Vec<char>,
    pub(super) policy: Policy,
    pub(super) sources: Vec<TableVariants<'t>>,
    /// Set where a listing leaves out the labels that mix scripts.
    pub(super) is_single_script: bool,
}

/// One label of a package.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// The U-label.
    pub label: String,
    /// The A-label, unless IDNA refuses the label.
    pub a_label: Option<String>,
    /// What becomes of it.
    pub standing: Standing,
    /// The name of the standing, or a ruleset's own word such as `allocatable`.
    pub disposition: String,
    /// Why it is dropped.
    pub reason: Option<Refusal>,
}

impl From<TooComplex> for Refusal {
    fn from(_: TooComplex) -> Self {
        Self::new(
            RefusalKind::Complexity,
            "its variants overlap in so many ways that the package is past the limit on complexity",
        )
    }
}

impl<'t> TableVariants<'t> {
    fn new(table: &'t Table, label: &str, chars: &[char], policy: Policy) -> Result<Self, Refusal> {
        if let Some(fault) = &table.fault {
            return Err(Refusal::new(RefusalKind::Table, format!("{} cannot be run: {fault}", table.name)));
        }
        let own_disposition = table.has_variant_types().then(|| table.own_disposition(label)).flatten();
        if table.prefers_longest_entry() && own_disposition.is_none() {
            check_eligible(table, label, chars)?;
        }
        let segments = split(table, label, chars)?;
        table.apply_zone_rules(label)?;
        let policy = if table.lets_policy_map_variants() { policy } else { Policy::default() };
        let (preferred, variants) =
            (columns::preferred(table, &segments, policy)?, columns::variants(table, &segments, policy)?);
        let mut source = Self { table, segments, preferred, variants, is_upper_bound: false, own_disposition };
        if let Some(permuter) = source.permuter(chars) {
            if own_disposition == Some(INVALID) {
                permuter.dispose(label).transpose()?;
            }
            let is_conditional =
                source.segments.iter().any(|segment| segment.row.links().any(|link| link.context().is_some()));
            if is_conditional {
                match made_variants(permuter, &source.variants) {
                    Ok(made) => source.variants = made,
                    Err(TooComplex) => source.is_upper_bound = true,
                }
            }
        }
        Ok(source)
    }

    pub fn permuter<'a>(&'a self, label: &'a [char]) -> Option<Permuter<'a, 't>> {
        self.table.has_variant_types().then_some(Permuter { table: self.table, label, segments: &self.segments })
    }
}

/// Those of `candidates` that the mappings make, given their contexts.
fn made_variants(permuter: Permuter, candidates: &LabelSet) -> Result<LabelSet, TooComplex> {
    if candidates.size() <= FEW_CANDIDATES {
        return Ok(LabelSet::of(candidates.iter().filter(|variant| permuter.makes(variant)).collect()));
    }
    let groups = symbolic::by_disposition(permuter)?;
    Ok(groups.iter().fold(LabelSet::default(), |made, (_, labels)| made.union(labels)))
}

impl<'t> Package<'t> {
    pub(super) fn new(procedure: &Procedure<'t>, label: Label) -> Result<Self, Refusal> {
        procedure.policy.apply_unicode_version(&label.unicode)?;
        let chars: Vec<char> = label.unicode.chars().collect();
        let sources =
            procedure.tables.iter().map(|table| TableVariants::new(table, &label.unicode, &chars, procedure.policy));
        Ok(Self {
            sources: sources.collect::<Result<_, _>>()?,
            label,
            chars,
            policy: procedure.policy,
            is_single_script: false,
        })
    }

    pub fn policy(&self) -> Policy {
        self.policy
    }

    pub fn idna(&self) -> Idna {
        self.policy.idna
    }

    /// Whether both come from text tables alone, whose columns make the same labels.
    pub fn is_plainly_equal(&self, other: &Package) -> bool {
        let are_alike = |(one, another): (&TableVariants, &TableVariants)| {
            one.table.is_plain()
                && another.table.is_plain()
                && one.preferred == another.preferred
                && one.variants == another.variants
        };
        self.sources.len() == other.sources.len() && self.sources.iter().zip(&other.sources).all(are_alike)
    }

    pub fn has_dispositions(&self) -> bool {
        self.sources.iter().any(|source| source.table.has_variant_types())
    }

    /// Whether [`Self::candidates`] holds no label that the tables do not make.
    pub fn is_exact(&self) -> bool {
        !self.sources.iter().any(|source| source.is_upper_bound)
    }

    pub fn parts(&self) -> impl Iterator<Item = &LabelSet> + Clone {
        self.sources.iter().flat_map(|source| source.preferred.iter().chain([&source.variants]))
    }

    /// Every label of the package before any is dropped, the label itself included.
    pub fn candidates(&self) -> LabelSet {
        let mut parts = self.parts();
        let first = parts.next().cloned().unwrap_or_else(|| LabelSet::single(&self.label.unicode));
        parts.fold(first, |all, part| all.union(part))
    }

    pub fn count(&self) -> BigUint {
        self.candidates().count()
    }

    /// What the tables make of `label`, before IDNA and the zone's rules have their say. `None` if it is no candidate.
    pub(super) fn ruling_of_tables(&self, label: &str) -> Option<Result<Ruling<'t>, Refusal>> {
        let plain = |standing| Ok(Ruling { standing, disposition: None });
        let rule = |source: &TableVariants<'t>| match source.permuter(&self.chars) {
            Some(permuter) => {
                let ruling = |word| Ruling { standing: Standing::of(word), disposition: Some(word) };
                Some(permuter.dispose(label)?.map(ruling))
            }
            None if source.preferred.iter().any(|part| part.contains(label)) => Some(plain(Standing::Zone)),
            None => source.variants.contains(label).then(|| plain(Standing::Reserved)),
        };
        let standing =
            |ruling: &Result<Ruling, Refusal>| ruling.as_ref().map_or(Standing::Dropped, |kept| kept.standing);
        let best = self.sources.iter().filter_map(rule).min_by_key(standing)?;
        Some(best.map(|ruling| self.policy.activate.applied(ruling, label == self.label.unicode)))
    }

    fn apply_zone_rules(&self, label: &str) -> Result<(), Refusal> {
        self.policy.apply_unicode_version(label)?;
        self.sources.iter().try_for_each(|source| source.table.apply_zone_rules(label))
    }

    /// What becomes of `label`, or `None` if it is dropped or no candidate.
    pub fn ruling(&self, label: &str) -> Option<Ruling<'t>> {
        let ruling = self.ruling_of_tables(label)?.ok()?;
        (self.policy.idna.allows(label) && self.apply_zone_rules(label).is_ok()).then_some(ruling)
    }

    /// Whether `label` is in the package, or is dropped only for its length.
    pub(super) fn claims(&self, label: &str) -> bool {
        let is_kept = self.ruling_of_tables(label).is_some_and(|ruling| ruling.is_ok());
        is_kept && self.policy.idna.is_valid_but_for_length(label) && self.apply_zone_rules(label).is_ok()
    }

    /// What becomes of `label` and why, or `None` if it is no candidate.
    pub fn judge(&self, label: String) -> Option<Variant> {
        let of_tables = self.ruling_of_tables(&label)?;
        let (a_label, ruling) = match self.policy.idna.to_ascii(&label) {
            Ok(ascii) => (Some(ascii), self.apply_zone_rules(&label).and(of_tables)),
            Err(refusal) => (None, Err(refusal)),
        };
        let (ruling, reason) = match ruling {
            Ok(ruling) => (ruling, None),
            Err(refusal) => (Ruling { standing: Standing::Dropped, disposition: None }, Some(refusal)),
        };
        Some(Variant { label, a_label, standing: ruling.standing, disposition: ruling.name().into(), reason })
    }

    /// The standing of `label`; a label that is no candidate counts as dropped.
    pub fn standing(&self, label: &str) -> Standing {
        self.ruling(label).map_or(Standing::Dropped, |ruling| ruling.standing)
    }

    /// A ruleset's disposition of the label itself.
    pub fn disposition(&self) -> Option<&'t str> {
        self.ruling_of_tables(&self.label.unicode)?.map_or(Some(INVALID), |ruling| ruling.disposition)
    }

    /// Each preferred variant of the label's entries that its table cannot spell (RFC 3743 section 5.2), with the entry.
    pub fn unspelled_preferred(&self) -> Vec<(&'t Table, &'t str, &'t str)> {
        let mut found = Vec::new();
        for TableVariants { table, segments, .. } in &self.sources {
            for row in segments.iter().map(|segment| segment.row) {
                found.extend(table.unspelled_preferred(row).map(|link| (*table, row.entry(), link.text.as_str())));
            }
        }
        found
    }

    /// Why no zone may register the label although its tables accept it (RFC 7940 section 7.3).
    pub fn bar_to_registration(&self) -> Option<Refusal> {
        for source in &self.sources {
            if let Some(word) = source.own_disposition.filter(|word| Standing::of(word) != Standing::Zone) {
                let reason = format!("its own disposition in {} is {word} (RFC 7940 section 7.3)", source.table.name);
                return Some(Refusal::new(RefusalKind::Disposition, reason));
            }
        }
        None
    }
}
