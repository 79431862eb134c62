//! Listing a package: zone labels first, then those that somebody could register, then the rest.

use num_bigint::BigUint;
use rayon::prelude::*;
use unicode_security::mixed_script::AugmentedScriptSet;

use super::{Package, Procedure, Standing, Variant};
use crate::model::label::LabelSet;
use crate::model::table::Table;

/// Candidates that a listing passes over, in a row, before it gives up.
const FRUITLESS_CANDIDATES: usize = 50_000;

/// Up to this many listed labels, each is run through the procedure to find its place.
const JUDGED_FOR_ORDER: usize = 5_000;

/// Those of `labels` that have no character but the `kept` ones.
fn spelled_with(labels: &LabelSet, is_kept: impl Fn(char) -> bool) -> LabelSet {
    let Some(start) = labels.start().filter(|_| !labels.alphabet().all(&is_kept)) else { return labels.clone() };
    LabelSet::explore(start, |&state: &u32| {
        (labels.accepts(state), labels.edges(state).iter().copied().filter(|&(c, _)| is_kept(c)).collect())
    })
}

/// Those of `labels` whose characters have a script in common (UTS 39 section 5.1).
fn in_one_script(labels: &LabelSet) -> LabelSet {
    let Some(start) = labels.start() else { return LabelSet::default() };
    let mut shared_scripts = vec![AugmentedScriptSet::default()];
    LabelSet::explore((start, 0), |&(state, shared): &(u32, usize)| {
        let mut edges = Vec::new();
        for &(c, next) in labels.edges(state) {
            let mut scripts = shared_scripts[shared];
            scripts.intersect_with(AugmentedScriptSet::for_char(c));
            if !shared_scripts.contains(&scripts) {
                shared_scripts.push(scripts);
            }
            let number = shared_scripts.iter().position(|known| *known == scripts).filter(|_| !scripts.is_empty());
            edges.extend(number.map(|number| (c, (next, number))));
        }
        (labels.accepts(state), edges)
    })
}

/// False only if no label of the table can hold `c`.
fn may_hold(table: &Table, c: char) -> bool {
    match table.row(c.encode_utf8(&mut [0; 4])) {
        Some(row) => !table.is_outsider(row),
        None => table.has_sequences(),
    }
}

impl Package<'_> {
    /// With a listing that leaves out the variant labels that mix scripts.
    pub fn in_single_script(self, is_single_script: bool) -> Self {
        Self { is_single_script, ..self }
    }

    /// Those of `labels` that the listing does not leave out.
    pub fn listed_of(&self, labels: LabelSet) -> LabelSet {
        if !self.is_single_script {
            return labels;
        }
        in_one_script(&labels).union(&labels.intersection(&LabelSet::single(&self.label.unicode)))
    }

    /// How many candidates the listing leaves out for mixing scripts, if it was asked to.
    pub fn mixed_count(&self) -> Option<BigUint> {
        self.is_single_script.then(|| self.count() - self.listed_of(self.candidates()).count())
    }

    /// The candidates in the order of the listing. The first `skipped` cost nothing.
    fn candidates_from(&self, skipped: &BigUint) -> impl Iterator<Item = String> + use<> {
        let own = LabelSet::single(&self.label.unicode);
        let zone = self.sorted(0).map(|sorted| sorted.having(Standing::Zone)).unwrap_or_default();
        let zone = self.listed_of(zone).minus(&own);
        let others = self.listed_of(self.candidates()).minus(&zone).minus(&own);
        let registrable = spelled_with(&others, |c| self.sources.iter().all(|source| may_hold(source.table, c)));
        let rest = if registrable == others { LabelSet::default() } else { others.minus(&registrable) };
        let mut left = skipped.clone();
        let pages = [own, zone, registrable, rest].map(|set| {
            let labels = set.iter_from(&left);
            left -= set.count().min(left.clone());
            labels
        });
        pages.into_iter().flatten()
    }

    /// The labels, lazily: the label itself, the others headed for the zone, those in the tables' own characters, and the rest.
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
        if variants.len() <= JUDGED_FOR_ORDER {
            let procedure = Procedure::new(self.sources.iter().map(|source| source.table), self.policy);
            variants.sort_by_cached_key(|variant| {
                variant.standing == Standing::Reserved && !procedure.admits(&variant.label)
            });
        }
        variants.sort_by_key(|variant| variant.standing);
        variants.truncate(limit);
        (variants, is_complete)
    }
}
