//! A label's package, held as label sets and judged one label at a time.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::ruleset::Permuter;
use super::split::{Step, check_eligible, split};
use super::{Activation, Policy, Procedure, Standing, columns};
use crate::label::{Idna, Label, LabelSet, Refusal, Stage, TooComplex, idna2008};
use crate::table::rules::INVALID;
use crate::table::{Model, Table};

/// What one table contributes. One label never mixes two tables' variants.
#[derive(Debug, Clone)]
pub(super) struct Source<'t> {
    pub table: &'t Table,
    pub steps: Vec<Step<'t>>,
    pub preferred: Vec<LabelSet>,
    pub variants: LabelSet,
    /// Whether `variants` may hold labels that conditional mappings do not make.
    is_upper_bound: bool,
}

#[derive(Debug, Clone)]
pub struct Package<'t> {
    pub label: Label,
    chars: Vec<char>,
    pub(super) policy: Policy,
    pub(super) sources: Vec<Source<'t>>,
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

/// A package's zone and reserved labels.
#[derive(Debug, Clone, Default)]
pub struct Sets {
    pub zone: LabelSet,
    pub reserved: LabelSet,
    /// False if the package was too large to judge label by label, so that the sets may hold dropped ones.
    pub is_exact: bool,
}

impl Sets {
    pub fn all(&self) -> LabelSet {
        self.zone.union(&self.reserved)
    }
}

/// Candidates up to which conditional mappings are worked out for all of them at once.
const CONDITIONAL_CANDIDATES: usize = 5_000;
/// Candidates that a listing passes over, in a row, before it gives up.
const FRUITLESS_CANDIDATES: usize = 50_000;

impl From<TooComplex> for Refusal {
    fn from(_: TooComplex) -> Self {
        Self::new(Stage::Table, "its variants overlap in so many ways that the package is past the limit on complexity")
    }
}

impl<'t> Source<'t> {
    fn new(table: &'t Table, label: &str, chars: &[char], policy: Policy) -> Result<Self, Refusal> {
        let is_ruleset = table.model == Model::Actions;
        if is_ruleset {
            check_eligible(table, label, chars)?;
        }
        let steps = split(table, label, chars)?;
        table.apply_zone_rules(label)?;
        // A ruleset's mappings are spelled out in full and on IDNA2008's terms.
        let policy = if is_ruleset { Policy::default() } else { policy };
        let (preferred, variants) =
            (columns::preferred(table, &steps, policy)?, columns::variants(table, &steps, policy)?);
        let mut source = Self { table, steps, preferred, variants, is_upper_bound: false };
        if let Some(permuter) = source.permuter(chars) {
            permuter.dispose(label).transpose()?;
            let is_conditional = source.steps.iter().any(|step| step.row.links().any(|link| link.context().is_some()));
            if is_conditional && source.variants.size() <= CONDITIONAL_CANDIDATES {
                source.variants =
                    LabelSet::of(source.variants.iter().filter(|variant| permuter.makes(variant)).collect());
            } else {
                source.is_upper_bound = is_conditional;
            }
        }
        Ok(source)
    }

    fn permuter<'a>(&'a self, label: &'a [char]) -> Option<Permuter<'a, 't>> {
        (self.table.model == Model::Actions).then_some(Permuter { table: self.table, label, steps: &self.steps })
    }
}

/// A table's word on a label: its standing, and a ruleset's disposition or its reason for dropping it.
type Ruling<'t> = (Standing, Result<Option<&'t str>, Refusal>);

impl<'t> Package<'t> {
    pub(super) fn new(procedure: &Procedure<'t>, label: Label) -> Result<Self, Refusal> {
        let chars: Vec<char> = label.unicode.chars().collect();
        let sources = procedure.tables.iter().map(|table| Source::new(table, &label.unicode, &chars, procedure.policy));
        Ok(Self { sources: sources.collect::<Result<_, _>>()?, label, chars, policy: procedure.policy })
    }

    pub fn has_ruleset(&self) -> bool {
        self.sources.iter().any(|source| source.table.model == Model::Actions)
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

    /// The candidates that are headed for the zone.
    fn zone_candidates(&self, candidates: &LabelSet) -> LabelSet {
        let own = LabelSet::single(&self.label.unicode);
        match self.policy.activate {
            Activation::Base => own,
            Activation::All => candidates.clone(),
            Activation::Preferred => self.sources.iter().fold(own, |zone, source| {
                let by_types = source
                    .permuter(&self.chars)
                    .and_then(Permuter::zone_by_types)
                    .map(|set| set.intersection(&source.variants));
                source.preferred.iter().chain(&by_types).fold(zone, |zone, part| zone.union(part))
            }),
        }
    }

    /// What the tables make of `label`, before IDNA and the zone's rules have their say.
    fn ruling(&self, label: &str) -> Option<Ruling<'t>> {
        let rule = |source: &Source<'t>| match source.permuter(&self.chars) {
            Some(permuter) => Some(match permuter.dispose(label)? {
                Ok(disposition) => (Standing::of(disposition), Ok(Some(disposition))),
                Err(refusal) => (Standing::Dropped, Err(refusal)),
            }),
            None if source.preferred.iter().any(|part| part.contains(label)) => Some((Standing::Zone, Ok(None))),
            None => source.variants.contains(label).then_some((Standing::Reserved, Ok(None))),
        };
        let (standing, word) = self.sources.iter().filter_map(rule).min_by_key(|(standing, _)| *standing)?;
        let standing = match (standing, self.policy.activate) {
            (Standing::Dropped, _) => standing,
            _ if label == self.label.unicode && word == Ok(None) => Standing::Zone,
            (_, Activation::All) => Standing::Zone,
            (_, Activation::Base) if label != self.label.unicode => Standing::Reserved,
            _ => standing,
        };
        Some((standing, word))
    }

    /// What becomes of `label`, or `None` if it is no candidate.
    pub fn judge(&self, label: String) -> Option<Variant> {
        let (standing, word) = self.ruling(&label)?;
        let (a_label, refusal) = match self.policy.idna.to_ascii(&label) {
            Ok(ascii) => {
                (Some(ascii), self.sources.iter().find_map(|source| source.table.apply_zone_rules(&label).err()))
            }
            Err(refusal) => (None, Some(refusal)),
        };
        let (standing, word, reason) = match (refusal, word) {
            (Some(reason), _) | (None, Err(reason)) => (Standing::Dropped, None, Some(reason)),
            (None, Ok(word)) => (standing, word, None),
        };
        Some(Variant { label, a_label, standing, disposition: word.unwrap_or(standing.name()).into(), reason })
    }

    /// The standing of `label`; a label that is no candidate counts as dropped.
    pub fn standing(&self, label: &str) -> Standing {
        self.judge(label.into()).map_or(Standing::Dropped, |variant| variant.standing)
    }

    /// A ruleset's disposition of the label itself.
    pub fn disposition(&self) -> Option<&'t str> {
        self.ruling(&self.label.unicode).and_then(|(_, word)| word.unwrap_or(Some(INVALID)))
    }

    /// The candidates: the label itself, the others headed for the zone, then the rest. The first `skipped` cost nothing.
    fn candidates_from(&self, skipped: &BigUint) -> impl Iterator<Item = String> + use<> {
        let candidates = self.candidates();
        let (own, zone) = (LabelSet::single(&self.label.unicode), self.zone_candidates(&candidates));
        let mut left = skipped.clone();
        let pages = [own.clone(), zone.minus(&own), candidates.minus(&zone)].map(|set| {
            let labels = set.iter_from(&left);
            left -= set.count().min(left.clone());
            labels
        });
        pages.into_iter().flatten()
    }

    /// The labels, lazily, in the order of [`Self::candidates_from`].
    pub fn variants_from(&self, skipped: &BigUint) -> impl Iterator<Item = Variant> {
        let mut labels = self.candidates_from(skipped);
        std::iter::from_fn(move || labels.by_ref().take(FRUITLESS_CANDIDATES).find_map(|label| self.judge(label)))
    }

    /// Up to `limit` labels, zone labels first and dropped ones last, and whether that is all of them.
    pub fn list(&self, limit: usize) -> (Vec<Variant>, bool) {
        let wanted = limit.saturating_add(1);
        let mut variants: Vec<Variant> = if self.is_exact() {
            let labels: Vec<String> = self.candidates_from(&BigUint::ZERO).take(wanted).collect();
            let mut judged: Vec<Option<Variant>> =
                labels.into_par_iter().with_min_len(1024).map(|label| self.judge(label)).collect();
            // Flattening would copy the list; this reuses its memory.
            judged.retain(Option::is_some);
            judged.into_iter().map_while(|variant| variant).collect()
        } else {
            self.variants_from(&BigUint::ZERO).take(wanted).collect()
        };
        let is_complete =
            variants.len() <= limit && (self.is_exact() || self.candidates().size() <= FRUITLESS_CANDIDATES);
        variants.sort_by_key(|variant| variant.standing);
        variants.truncate(limit);
        (variants, is_complete)
    }

    /// Whether it is plain without listing them that no candidate is dropped.
    fn drops_nothing(&self, candidates: &LabelSet) -> bool {
        // Punycode spends at most seven digits on a character of the first plane in a label this short.
        let longest = if candidates.alphabet().all(|c| c.is_ascii()) { crate::label::MAX_OCTETS } else { 8 };
        self.policy.idna == Idna::V2008
            && self.sources.iter().all(|source| source.table.is_plain())
            && candidates.alphabet().all(idna2008::is_unconstrained)
            && candidates.longest() <= longest
    }

    /// The zone and reserved labels. Up to `budget` candidates are judged one by one, where that is needed.
    pub fn sets(&self, budget: usize) -> Sets {
        let candidates = self.candidates();
        let drops_nothing = self.drops_nothing(&candidates);
        if drops_nothing || candidates.size() > budget {
            let zone = self.zone_candidates(&candidates);
            return Sets { reserved: candidates.minus(&zone), zone, is_exact: drops_nothing };
        }
        let mut by_standing = [Vec::new(), Vec::new(), Vec::new()];
        candidates
            .iter()
            .filter_map(|label| self.judge(label))
            .for_each(|variant| by_standing[variant.standing as usize].push(variant.label));
        let [zone, reserved, _] = by_standing;
        Sets { zone: LabelSet::of(zone), reserved: LabelSet::of(reserved), is_exact: true }
    }

    /// Whether the same label has another package in `other`. Most differences show without comparing sets.
    pub fn differs_from(&self, other: &Package, budget: usize) -> bool {
        let is_plain = |package: &Package| package.sources.iter().all(|source| source.table.is_plain());
        let shape = |package: &Package| package.sources.iter().map(|source| source.preferred.len()).collect::<Vec<_>>();
        if is_plain(self) && is_plain(other) && self.parts().eq(other.parts()) && shape(self) == shape(other) {
            return false;
        }
        let shows = |label: &str| {
            let [own, others] = [self.ruling(label).map(|ruling| ruling.0), other.ruling(label).map(|ruling| ruling.0)];
            own != others && self.standing(label) != other.standing(label)
        };
        if self.parts().chain(other.parts()).any(|part| part.iter().take(4).any(|label| shows(&label))) {
            return true;
        }
        let (own, others) = (self.sets(budget), other.sets(budget));
        let apart = |one: &LabelSet, another: &LabelSet| one.minus(another).union(&another.minus(one));
        let moved = apart(&own.zone, &others.zone).union(&apart(&own.reserved, &others.reserved));
        // Where all that differs is dropped on both sides, nothing differs.
        moved.size() > budget || moved.iter().any(|label| self.standing(&label) != other.standing(&label))
    }
}
