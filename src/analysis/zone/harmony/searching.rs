//! The searches that find the gaps which short names do not show, or prove that there are no more.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::gap::Missing;
use super::short_names::MissingVariant;
use super::sources::ContextualVariants;
use super::zone::{Harmonizer, RegistrationRoute};
use crate::engine::prove::two_holders::{NamesAnswer, Relation, Replacement, TwoHolders, TwoNames};
use crate::engine::prove::{Budget, Cause, Undecided};
use crate::engine::register::Conflicts;
use crate::engine::variants::Chains;
use crate::model::table::Entry;

/// With up to this many replacements, names that a search has found are tried with each in the place of the blamed one.
const MOST_SUBSTITUTES: usize = 2_000;

/// The searches for first names under one offer.
pub struct Searches<'a> {
    pub harmonizer: Harmonizer<'a>,
    pub chains: &'a Chains,
    pub first: &'a RegistrationRoute<'a>,
    /// Whether short names have shown a gap anywhere in the zone.
    has_known_gap: bool,
    /// What is left for the questions that can no longer help to prove harmony.
    further: Budget,
    pub findings: Vec<MissingVariant>,
    pub undecided: Option<Undecided>,
    /// The replacements that are to blame for the findings.
    blamed: FxHashSet<[Entry; 2]>,
}

impl<'a> Searches<'a> {
    /// `findings` are those that short names have shown.
    pub fn new(
        harmonizer: Harmonizer<'a>,
        chains: &'a Chains,
        first: &'a RegistrationRoute<'a>,
        has_known_gap: bool,
        further: Budget,
        findings: Vec<MissingVariant>,
    ) -> Self {
        let blamed = findings.iter().map(|(entry, missing)| [entry.clone(), missing.variant.clone()]).collect();
        Self { harmonizer, chains, first, has_known_gap, further, findings, undecided: None, blamed }
    }

    fn is_blamed(&self, replacement: &Replacement) -> bool {
        self.blamed.contains(&replacement.texts.map(Entry::from))
    }

    /// Among the names that differ by members of sets.
    pub fn in_chains(&mut self, second: &'a RegistrationRoute<'a>) {
        let (ours, theirs) = (&self.first.members, &second.members);
        let mut replacements = Vec::new();
        for set in if ours.len() < theirs.len() { ours } else { theirs }.keys() {
            let Some((entries, variants)) = ours.get(set).zip(theirs.get(set)) else { continue };
            let pairs = entries.iter().flat_map(|&entry| variants.iter().map(move |&variant| [entry, variant]));
            replacements.extend(
                pairs.filter(|[entry, variant]| entry != variant).map(|texts| Replacement { texts, is_marked: true }),
            );
        }
        self.ask_until_none(second, Relation::Replacements, None, replacements);
    }

    /// Among the names that only `source` makes variants, in either direction.
    pub fn in_source(&mut self, second: &'a RegistrationRoute<'a>, source: &'a ContextualVariants<'a>) {
        let refuses = self.harmonizer.policy.zone.conflicts == Conflicts::Refuse;
        // A table has in a package whatever it makes a variant.
        let forward = (self.first.place != Some(source.place)).then_some((Relation::FromFirst(source.table), [0, 1]));
        let backward =
            (!refuses || second.place != Some(source.place)).then_some((Relation::FromSecond(source.table), [1, 0]));
        for (relation, order) in forward.into_iter().chain(backward) {
            let mut marks: BTreeMap<[&str; 2], bool> = BTreeMap::new();
            for link in &source.links {
                let texts = order.map(|side| link.texts[side].as_str());
                if self.first.spells(texts[0]) && second.spells(texts[1]) {
                    *marks.entry(texts).or_default() |= !link.is_in_chain();
                }
            }
            let replacements = marks.into_iter().map(|(texts, is_marked)| Replacement { texts, is_marked });
            self.ask_until_none(second, relation, Some(source), replacements.collect());
            let [of_label, of_variant] = order.map(|side| [self.first, second][side]);
            if source.may_join(of_label, of_variant) {
                self.undecided.get_or_insert(Cause::NotRegular.into());
            }
        }
    }

    /// While harmony can be proved, each question has a whole budget. After that, none takes more than half of the rest.
    fn ask<'q>(&mut self, question: TwoHolders<'q>) -> NamesAnswer<'q> {
        let Harmonizer { effort, progress, .. } = self.harmonizer;
        if !self.has_known_gap && self.findings.is_empty() && self.undecided.is_none() {
            return question.ask(Budget::VERDICT, effort, progress).0;
        }
        let (answer, spent) = question.ask(self.further.shared_by(2), effort, progress);
        self.further = self.further.without(spent);
        answer
    }

    fn ask_until_none(
        &mut self,
        second: &RegistrationRoute,
        relation: Relation,
        source: Option<&ContextualVariants>,
        replacements: Vec<Replacement>,
    ) {
        let mut replacements = Vec::from_iter(replacements.into_iter().filter(|one| !self.is_blamed(one)));
        if !replacements.iter().any(|replacement| replacement.is_marked) {
            return;
        }
        replacements.sort_unstable();
        let mut shared = Vec::from_iter(self.first.usable.intersection(&second.usable).map(|&c| Entry::from_iter([c])));
        shared.sort_unstable();
        let kept = shared.iter().map(|text| Replacement { texts: [text.as_str(); 2], is_marked: false });
        let mut replacements = Vec::from_iter(kept.chain(replacements));
        let Harmonizer { policy, effort, .. } = self.harmonizer;
        for _ in 0..effort.searches_for_findings() {
            let question =
                TwoHolders { tables: [self.first.table, second.table], relation, replacements: &replacements, policy };
            let pair = match self.ask(question) {
                NamesAnswer::Found(pair) => pair,
                NamesAnswer::None => return,
                NamesAnswer::Undecided(undecided) => {
                    self.undecided.get_or_insert(undecided);
                    return;
                }
            };
            let place = self.place_to_blame(&pair);
            self.note(&pair, place, second, source);
            let marked = Vec::from_iter(replacements.iter().filter(|one| one.is_marked && !self.is_blamed(one)));
            for &&substitute in marked.iter().filter(|_| marked.len() <= MOST_SUBSTITUTES) {
                let mut other = pair.clone();
                other.replacements[place] = substitute;
                if self.place_to_blame(&other) == place && question.is_met_by(&other) {
                    self.note(&other, place, second, source);
                }
            }
            replacements.retain(|one| !self.is_blamed(one));
        }
        self.undecided.get_or_insert(Cause::Budget.into());
    }

    fn lacks(&self, Replacement { texts: [entry, variant], .. }: &Replacement) -> bool {
        let is_made = || self.first.procedure.accepted(entry).is_some_and(|package| package.holds(variant));
        entry != variant && !self.first.lists(entry, variant) && !is_made()
    }

    /// A replacement that the first table lacks, or else one that the names need.
    fn place_to_blame(&self, pair: &TwoNames) -> usize {
        let fitness = |&(_, one): &(usize, &Replacement)| (!self.lacks(one), !one.is_marked);
        pair.replacements.iter().enumerate().min_by_key(fitness).map_or(0, |(place, _)| place)
    }

    fn note(&mut self, pair: &TwoNames, place: usize, second: &RegistrationRoute, source: Option<&ContextualVariants>) {
        let [entry, variant] = pair.replacements[place].texts;
        let because = match source {
            Some(source) => [source.place].into(),
            None => self.chains.set_of(entry).map_or([].into(), |set| set.linking.clone()),
        };
        let mut links = source.into_iter().flat_map(|source| &source.links);
        let link = links
            .clone()
            .find(|link| link.texts == [entry, variant])
            .or_else(|| links.find(|link| link.texts == [variant, entry]));
        let further = pair.replacements.iter().filter(|one| one.texts != [entry, variant] && self.lacks(one));
        let missing = Missing {
            context: link.and_then(|link| link.context).cloned(),
            further: further.map(|one| one.texts.map(Entry::from)).collect(),
            ..Missing::new(variant, pair.names(), second, because)
        };
        self.blamed.insert([entry, variant].map(Entry::from));
        self.findings.push((entry.into(), missing));
    }
}
