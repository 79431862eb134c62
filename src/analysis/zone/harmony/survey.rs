//! Finding all the gaps of a zone.

use std::collections::BTreeSet;

use icu_properties::props::GeneralCategory;
use rayon::prelude::*;

use super::gap::{Gap, Harmony};
use super::look_alikes;
use super::obstacle::Obstacle;
use super::searching::Searches;
use super::short_names::{MissingVariant, ShortNames};
use super::sources::ContextualVariants;
use super::zone::{Harmonizer, RegistrationRoute};
use crate::engine::prove::{Budget, Cause};
use crate::engine::register::Conflicts;
use crate::engine::variants::Chains;
use crate::error::Result;
use crate::model::table::Row;
use crate::model::unicode::properties::{category, script_of};
use crate::model::unicode::single;

/// From this many scripts with digits of their own, no table is given the digits of the others.
const SCRIPTS_OF_SPREAD_DIGITS: usize = 3;

/// No table takes more than one of so many shares of the budget for further gaps.
const FEWEST_SHARES: usize = 6;

const CHAINS_OF_SEQUENCES: &str =
    "Chains are followed into the letters of a sequence, but not across two sequences that overlap";
const SPLIT_AFTER_DELETION: &str =
    "Under conflicts = \"leave-out\", deleting a name can free a variant that was left out of another holder's package";

fn is_native_digit(text: &str) -> bool {
    single(text).is_some_and(|c| !c.is_ascii() && category(c) == GeneralCategory::DecimalNumber)
}

/// What stands in the way of reserving `variant` for `entry`, as far as that is known without trying.
fn obstacle(
    first: &RegistrationRoute,
    [entry, variant]: [&str; 2],
    offers: &[RegistrationRoute],
    chains: &Chains,
) -> Option<Obstacle> {
    let spreads_digits = || {
        let digits =
            chains.set_of(variant).into_iter().flat_map(|set| &set.members).filter(|text| is_native_digit(text));
        let offered = digits.filter(|digit| offers.iter().any(|offer| offer.spells(digit)));
        BTreeSet::from_iter(offered.map(|digit| script_of(digit))).len() >= SCRIPTS_OF_SPREAD_DIGITS
    };
    if first.place.is_none() {
        Some(Obstacle::PlainAscii)
    } else if entry.is_empty() {
        Some(Obstacle::Insertion)
    } else if variant.is_empty() && !first.table.allows_empty_variants() {
        Some(Obstacle::NoEmptyVariant)
    } else if !first.table.can_have_row(entry) {
        Some(Obstacle::NoSequence)
    } else {
        (is_native_digit(variant) && !first.spells(variant) && spreads_digits()).then_some(Obstacle::Digits)
    }
}

fn gaps_from(
    first: &RegistrationRoute,
    mut findings: Vec<MissingVariant>,
    offers: &[RegistrationRoute],
    chains: &Chains,
) -> Vec<Gap> {
    findings.sort_by_cached_key(|(entry, missing)| {
        (first.table.index_of(entry).unwrap_or(usize::MAX), entry.clone(), missing.variant.clone())
    });
    findings.dedup_by(|(entry, missing), (earlier, known)| entry == earlier && missing.variant == known.variant);
    let mut gaps: Vec<Gap> = Vec::new();
    for (entry, mut missing) in findings {
        let found = missing.links(&entry).find_map(|texts| obstacle(first, texts, offers, chains));
        missing.obstacle = found;
        match gaps.last_mut().filter(|gap| gap.entry == entry) {
            Some(gap) => gap.missing.push(missing),
            None => gaps.push(Gap { table: first.place, entry, missing: vec![missing] }),
        }
    }
    gaps
}

/// The gaps that a survey looks for. A table is given by its index.
#[derive(Clone, Copy)]
pub(super) enum Focus {
    All,
    /// Those whose first name is under the table, and those of plain ASCII names with its names.
    FirstName(usize),
    EitherName(usize),
}

impl Harmonizer<'_> {
    /// Every gap of the zone. Whether it can be closed is not tried.
    pub fn survey(self) -> Result<Harmony> {
        self.survey_of(Focus::All)
    }

    /// The gaps that refusing conflicts would leave, where `harmony` has some that variants cannot close.
    pub fn survey_if_refused(self, harmony: &Harmony) -> Result<Option<Harmony>> {
        let mut policy = self.policy;
        if policy.zone.conflicts == Conflicts::Refuse || harmony.gaps.is_empty() {
            return Ok(None);
        }
        policy.zone.conflicts = Conflicts::Refuse;
        let refusing = Harmonizer::new(&self.zone.under(policy), self.progress).with(self.effort).survey()?;
        let has_obstacles = harmony.gaps.iter().any(|gap| gap.obstacle().is_some());
        Ok((has_obstacles || refusing.gaps.is_empty()).then_some(refusing))
    }

    /// What plain ASCII names would do to a zone that is in harmony without them, unless that is nothing.
    pub fn survey_if_ascii(self, harmony: &Harmony) -> Result<Option<Harmony>> {
        let mut policy = self.policy;
        let all = [self.zone.tables(), self.zone.references()].concat();
        let links_ascii = |row: &Row| row.is_linked() && row.mentions().any(|mention| mention.text.is_ascii());
        if policy.zone.takes_ascii
            || harmony.is_in_harmony() != Some(true)
            || !all.iter().flat_map(|table| table.entries()).any(links_ascii)
        {
            return Ok(None);
        }
        policy.zone.takes_ascii = true;
        let with_ascii = Harmonizer::new(&self.zone.under(policy), self.progress).with(self.effort).survey()?;
        Ok((with_ascii.is_in_harmony() != Some(true)).then_some(with_ascii))
    }

    pub(super) fn survey_of(self, focus: Focus) -> Result<Harmony> {
        let tables = &self.zone.tables();
        let all = [tables.clone(), self.zone.references()].concat();
        let mut harmony =
            Harmony { sources: all.iter().map(|table| table.name.clone()).collect(), ..Harmony::default() };
        if !self.zone.troubles().is_empty() {
            harmony.undecided = Some(Cause::Faulty.into());
        }
        let (chains, sources) = rayon::join(
            || Chains::of(&all, self.policy),
            || {
                all.par_iter()
                    .enumerate()
                    .filter_map(|(place, table)| ContextualVariants::of(place, table, self.policy))
                    .collect::<Vec<_>>()
            },
        );
        let chains = chains?;
        let offers = self.offers(tables, &chains);
        let (chains, offers) = (&chains, offers.as_slice());
        let of_all = ShortNames::new(offers, chains);
        // Where conflicts are refused the order does not matter, and a table can do more about a gap than plain ASCII.
        let after_ascii = match (focus, self.policy.zone.conflicts) {
            _ if offers.len() == tables.len() => None,
            (Focus::All, Conflicts::LeaveOut) => Some(offers),
            (Focus::All, Conflicts::Refuse) => Some(&offers[tables.len()..]),
            (Focus::FirstName(own) | Focus::EitherName(own), Conflicts::LeaveOut) => Some(&offers[own..=own]),
            (_, Conflicts::Refuse) => None,
        };
        let after_other_table = match (focus, self.policy.zone.conflicts) {
            (Focus::EitherName(own), Conflicts::LeaveOut) => Some(&offers[own..=own]),
            _ => None,
        };
        let [after_ascii, after_other_table] =
            [after_ascii, after_other_table].map(|seconds| Some(ShortNames::new(seconds?, chains)));
        let seconds_of = |first: &RegistrationRoute| match (first.place, focus) {
            (None, _) => after_ascii.as_ref(),
            (Some(index), Focus::FirstName(own) | Focus::EitherName(own)) if index != own => after_other_table.as_ref(),
            (Some(_), _) => Some(&of_all),
        };
        let firsts = Vec::from_iter(offers.iter().filter_map(|first| Some((first, seconds_of(first)?))));
        let findings: Vec<Vec<MissingVariant>> =
            firsts.par_iter().map(|(first, short_names)| short_names.find(first, &sources)).collect();
        let has_known_gap = !findings.iter().all(Vec::is_empty);
        let further = Budget::FURTHER_GAPS.shared_by(firsts.len().max(FEWEST_SHARES));
        let search = |(index, findings): (usize, Vec<MissingVariant>)| {
            let (first, short_names) = firsts[index];
            if !self.searches {
                return (first.place, gaps_from(first, findings, offers, chains), Some(Cause::Budget.into()));
            }
            let mut searches = Searches::new(self, chains, first, has_known_gap, further, findings);
            for second in first.others_first(short_names.offers.iter()) {
                searches.in_chains(second);
            }
            for second in first.others_first(short_names.offers.iter()) {
                sources.iter().for_each(|source| searches.in_source(second, source));
            }
            (first.place, gaps_from(first, searches.findings, offers, chains), searches.undecided)
        };
        for (place, gaps, undecided) in
            findings.into_par_iter().with_max_len(1).enumerate().map(search).collect::<Vec<_>>()
        {
            harmony.gaps.extend(gaps);
            harmony.unsettled.extend(place.filter(|_| undecided.is_some()));
            harmony.undecided = harmony.undecided.or(undecided);
        }
        if matches!(focus, Focus::All) && harmony.is_in_harmony() == Some(true) {
            harmony.look_alikes = look_alikes::among(offers);
            let has_sequences = chains.sets.iter().flat_map(|set| &set.members).any(|text| single(text).is_none());
            let may_split = self.policy.zone.conflicts == Conflicts::LeaveOut && (has_sequences || !sources.is_empty());
            harmony.reservations.extend(
                has_sequences
                    .then_some(CHAINS_OF_SEQUENCES)
                    .into_iter()
                    .chain(may_split.then_some(SPLIT_AFTER_DELETION)),
            );
        }
        Ok(harmony)
    }
}
