//! A whole package sorted by what becomes of its labels.

use std::sync::Arc;

use super::package::{FEW_CANDIDATES, Package, TableVariants};
use super::ruling::Ruling;
use super::{Standing, symbolic};
use crate::engine::automata::{Condition, Letters, State, Terms, idna};
use crate::limits;
use crate::model::label::class::is_unconstrained;
use crate::model::label::{Idna, LabelSet, MAX_OCTETS, TooComplex};

/// The labels of a package that are not dropped.
#[derive(Debug, Clone)]
pub struct Sorted<'t> {
    /// In order, and none empty.
    pub groups: Vec<(Ruling<'t>, LabelSet)>,
    /// False if IDNA's length limit or normalization could drop some of them.
    pub is_exact: bool,
}

/// A package's zone and reserved labels.
#[derive(Debug, Clone, Default)]
pub struct Sets {
    pub zone: LabelSet,
    pub reserved: LabelSet,
    /// False if IDNA's length limit or normalization could drop some of them.
    pub is_exact: bool,
}

impl Sets {
    pub fn all(&self) -> LabelSet {
        self.zone.union(&self.reserved)
    }
}

impl<'t> Sorted<'t> {
    pub fn having(&self, standing: Standing) -> LabelSet {
        let sets =
            self.groups.iter().filter(|(ruling, _)| ruling.standing == standing).map(|(_, labels)| labels.clone());
        sets.reduce(|all, next| all.union(&next)).unwrap_or_default()
    }

    pub fn sets(&self) -> Sets {
        Sets { zone: self.having(Standing::Zone), reserved: self.having(Standing::Reserved), is_exact: self.is_exact }
    }

    fn add(&mut self, ruling: Ruling<'t>, labels: LabelSet) {
        match self.groups.binary_search_by_key(&ruling, |(ruling, _)| *ruling) {
            _ if labels.is_empty() => {}
            Ok(index) => self.groups[index].1 = self.groups[index].1.union(&labels),
            Err(index) => self.groups.insert(index, (ruling, labels)),
        }
    }
}

impl<'t> Package<'t> {
    /// The zone and reserved labels. See [`Self::sorted`].
    pub fn sets(&self, budget: usize) -> Result<Sets, TooComplex> {
        self.sorted(budget).map(|sorted| sorted.sets())
    }

    /// Rules and contexts are applied at any size. Where IDNA's length limit or normalization could drop labels, up to
    /// `budget` of each kind are judged one by one.
    pub fn sorted(&self, budget: usize) -> Result<Sorted<'t>, TooComplex> {
        let candidates = self.candidates();
        if self.drops_nothing(&candidates) {
            return self.sorted_by_tables();
        }
        if candidates.size() <= FEW_CANDIDATES {
            return Ok(self.sorted_one_by_one(&candidates));
        }
        match self.sorted_by_automata(&candidates, budget) {
            Err(TooComplex) if candidates.size() <= budget => Ok(self.sorted_one_by_one(&candidates)),
            result => result,
        }
    }

    /// Whether it is plain without listing them that no candidate is dropped.
    fn drops_nothing(&self, candidates: &LabelSet) -> bool {
        // Punycode spends at most seven digits on a character of the first three planes in a label this short.
        const ALWAYS_SHORT: usize = 8;
        self.policy.idna == Idna::V2008
            && self.policy.unicode.is_none()
            && self.sources.iter().all(|source| source.table.is_plain())
            && candidates.alphabet().all(is_unconstrained)
            && !candidates.contains("")
            && (candidates.longest() <= ALWAYS_SHORT || candidates.most_octets() <= MAX_OCTETS)
    }

    fn sorted_one_by_one(&self, candidates: &LabelSet) -> Sorted<'t> {
        let mut judged: Vec<(Ruling, String)> =
            candidates.iter().filter_map(|label| Some((self.ruling(&label)?, label))).collect();
        judged.sort_by_key(|(ruling, _)| *ruling);
        let group = |run: &[(Ruling<'t>, String)]| {
            (run[0].0, LabelSet::of(run.iter().map(|(_, label)| label.clone()).collect()))
        };
        Sorted { groups: judged.chunk_by(|one, other| one.0 == other.0).map(group).collect(), is_exact: true }
    }

    /// What one table makes of its variants.
    fn groups_of(&self, source: &TableVariants<'t>) -> Result<Vec<(Ruling<'t>, LabelSet)>, TooComplex> {
        let Some(permuter) = source.permuter(&self.chars) else {
            let plain = |standing, labels: &LabelSet| (Ruling { standing, disposition: None }, labels.clone());
            let preferred = source.preferred.iter().map(|labels| plain(Standing::Zone, labels));
            return Ok(preferred.chain([plain(Standing::Reserved, &source.variants)]).collect());
        };
        let group = |(word, labels)| (Ruling { standing: Standing::of(word), disposition: Some(word) }, labels);
        Ok(symbolic::by_disposition(permuter)?.into_iter().map(group).collect())
    }

    /// What the tables make of the package, before IDNA and the zone's rules have their say.
    fn sorted_by_tables(&self) -> Result<Sorted<'t>, TooComplex> {
        let mut groups = Vec::new();
        for source in &self.sources {
            groups.extend(self.groups_of(source)?);
        }
        groups.retain(|(ruling, _)| ruling.standing != Standing::Dropped);
        // The best standing counts, in the words of the first table that gives it.
        groups.sort_by_key(|(ruling, _)| ruling.standing);
        let mut sorted = Sorted { groups: Vec::new(), is_exact: true };
        let mut taken = LabelSet::single(&self.label.unicode);
        if let Some(Ok(ruling)) = self.ruling_of_tables(&self.label.unicode) {
            sorted.add(ruling, taken.clone());
        }
        let mut groups = groups.into_iter().peekable();
        while let Some((ruling, labels)) = groups.next() {
            sorted.add(self.policy.activate.applied(ruling, false), labels.minus(&taken));
            if groups.peek().is_some() {
                taken = taken.union(&labels);
            }
        }
        Ok(sorted)
    }

    /// Whether IDNA's limit on length could drop any candidate.
    pub(super) fn may_pass_length_limit(&self) -> bool {
        self.parts().any(|part| part.most_octets() > MAX_OCTETS)
    }

    /// The labels that the package would have if IDNA had no limit on length.
    pub(super) fn labels_of_any_length(&self) -> Result<LabelSet, TooComplex> {
        let mut terms = Terms::default();
        let forbidden = self.forbidden(&Letters::from_iter(self.candidates().alphabet()), &mut terms);
        let all = self.sorted_by_tables()?.sets().all();
        forbidden.into_iter().try_fold(all, |labels, rule| without_matches(&labels, rule, &mut terms))
    }

    /// The rules by which IDNA, the zone's rules and the policy drop a label.
    fn forbidden(&self, letters: &Letters, terms: &mut Terms) -> Vec<State> {
        let breaches = idna::breaches(self.policy.idna, letters);
        let mut forbidden: Vec<State> = breaches.into_iter().map(|pattern| terms.rule(&Arc::new(pattern))).collect();
        for rules in self.sources.iter().map(|source| &source.table.zone_rules) {
            let conditions = rules.actions.iter().filter_map(|action| action.condition.as_ref());
            forbidden.extend(conditions.map(|context| Condition::of(context, rules, terms).rule));
        }
        forbidden.extend(self.policy.unassigned().map(|pattern| terms.rule(&pattern)));
        forbidden.retain(|&rule| rule != State::NEVER);
        forbidden
    }

    fn sorted_by_automata(&self, candidates: &LabelSet, budget: usize) -> Result<Sorted<'t>, TooComplex> {
        let (idna, letters) = (self.policy.idna, Letters::from_iter(candidates.alphabet()));
        let mut terms = Terms::default();
        let forbidden = self.forbidden(&letters, &mut terms);
        let doubtful = idna::distant_composition(&letters).map(|pattern| terms.rule(&Arc::new(pattern)));

        let mut sorted = Sorted { groups: Vec::new(), is_exact: true };
        for (ruling, labels) in self.sorted_by_tables()?.groups {
            let mut labels = labels.no_longer_than(MAX_OCTETS);
            for &rule in &forbidden {
                labels = without_matches(&labels, rule, &mut terms)?;
            }
            let may_be_unnormalized = match doubtful {
                Some(rule) => without_matches(&labels, rule, &mut terms)?.count() != labels.count(),
                None => false,
            };
            if may_be_unnormalized || labels.most_octets() > MAX_OCTETS {
                if labels.size() <= budget {
                    labels = LabelSet::of(labels.iter().filter(|label| idna.allows(label)).collect());
                } else {
                    sorted.is_exact = false;
                }
            }
            sorted.add(ruling, labels);
        }
        Ok(sorted)
    }
}

fn without_matches(labels: &LabelSet, rule: State, terms: &mut Terms) -> Result<LabelSet, TooComplex> {
    let Some(start) = labels.start() else { return Ok(LabelSet::default()) };
    let mut visited = 0;
    let kept = LabelSet::explore((start, rule), |&(state, rule): &(u32, State)| {
        visited += 1;
        if rule == State::MATCHED || visited > limits::PACKAGE_STATES {
            return (false, Vec::new());
        }
        let edges = labels.edges(state).iter().map(|&(c, next)| (c, (next, terms.step(rule, c)))).collect();
        (labels.accepts(state) && !terms.matches(rule), edges)
    });
    if visited > limits::PACKAGE_STATES || terms.is_exhausted() { Err(TooComplex) } else { Ok(kept) }
}
