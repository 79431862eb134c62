//! Closing the gaps of a table with reserved variants, while it keeps its labels and their zone labels.

use rayon::prelude::*;

use super::gap::{Gap, Harmony, Missing};
use super::obstacle::Obstacle;
use super::reserving::Reserver;
use super::zone::Harmonizer;
use crate::engine::prove::{Answer, Budget, Example, Prover, Question};
use crate::engine::register::{Activation, Conflicts, Procedure};
use crate::engine::version::Version;
use crate::error::Result;
use crate::format::Document;
use crate::model::table::{Entry, Table};
use crate::model::unicode::single;

/// How often the variants that stand in the way are taken out and the rest is tried again.
const MOST_TRIALS: usize = 60;

/// How a new variant bears on a label that the table may not gain or lose, the least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Suspicion {
    Unrelated,
    StandsInTheLabel,
    BringsItsCharacters,
    MakesTheExample,
}

/// A missing variant that is still to be reserved.
struct PendingVariant<'g> {
    entry: &'g Entry,
    missing: &'g mut Missing,
    keeps_context: bool,
}

impl PendingVariant<'_> {
    fn links(&self) -> impl Iterator<Item = [&str; 2]> {
        self.missing.links(self.entry)
    }

    /// How likely it is to be the cause of `example`.
    fn suspicion(&self, Example { label, variant }: &Example, table: &Table) -> Suspicion {
        let of_link = |[entry, text]: [&str; 2]| {
            let is_in_label = label.contains(entry);
            if is_in_label && (table.row(entry).is_none() || variant != label && variant.contains(text)) {
                Suspicion::MakesTheExample
            } else if !table.spells(text) && text.chars().any(|c| variant.contains(c)) {
                Suspicion::BringsItsCharacters
            } else if is_in_label {
                Suspicion::StandsInTheLabel
            } else {
                Suspicion::Unrelated
            }
        };
        self.links().map(of_link).max().unwrap_or(Suspicion::Unrelated)
    }

    fn changes_length(&self) -> bool {
        self.links().flatten().any(|text| single(text).is_none())
    }
}

/// Takes out the wishes for which `rank` is highest.
fn give_up<R: Ord + Copy>(wishes: &mut Vec<PendingVariant>, rank: impl Fn(&PendingVariant) -> R, obstacle: &Obstacle) {
    let highest = wishes.iter().map(&rank).max();
    for wish in wishes.extract_if(.., |wish| Some(rank(wish)) == highest) {
        (wish.missing.obstacle, wish.missing.changes) = (Some(obstacle.clone()), Vec::new());
    }
}

impl Harmonizer<'_> {
    /// Whether the names of `missing` can still go to two holders once the first one's table is `edited`.
    fn stays_open(self, edited: &Table, missing: &Missing, tables: &[&Table]) -> bool {
        let second_table = missing.second_table.map(|place| tables[place]).or(self.policy.zone.ascii_table());
        let first = Procedure::new([edited], self.policy).registered(&missing.names[0]);
        let second = || Procedure::new(second_table, self.policy).registered(&missing.names[1]);
        first.is_some_and(|first| {
            !first.holds(&missing.names[1]) && second().is_some_and(|second| first.leaves_free(&second))
        })
    }

    /// The table at `index` with as many of its `gaps` closed as can be, or `None` if none can. The others get their obstacles.
    pub fn close_in(self, index: usize, gaps: &mut [Gap]) -> Option<Version> {
        let (version, tables) = (&self.zone.members()[index].version, &self.zone.tables());
        let (table, sources) = (version.table(), [tables.clone(), self.zone.references()].concat());
        let mut wishes = Vec::new();
        for Gap { entry, missing, .. } in gaps {
            let open = missing.iter_mut().filter(|missing| missing.obstacle.is_none());
            wishes.extend(open.map(|missing| PendingVariant {
                entry,
                keeps_context: missing.context.is_some(),
                missing,
            }));
        }
        if self.policy.activate == Activation::All && !table.has_variant_types() {
            give_up(&mut wishes, |_| (), &Obstacle::AllActivated);
        }
        for trial in 1.. {
            if wishes.is_empty() {
                break;
            }
            let mut reserver = Reserver::new(table, &sources);
            for wish in &mut wishes {
                wish.missing.changes = reserver.changes(wish.entry, wish.missing, wish.keeps_context);
            }
            let mut edited = Document::clone(&version.document);
            let changes = Vec::from_iter(wishes.iter().flat_map(|wish| wish.missing.changes.iter().cloned()));
            let edited = match edited.change(&changes).and_then(|_| version.revised(edited)) {
                Ok(edited) => edited,
                Err(error) => {
                    give_up(&mut wishes, |wish| wish.changes_length(), &Obstacle::Format(error.to_string()));
                    continue;
                }
            };
            let stay_open: Vec<bool> = wishes
                .par_iter()
                .with_min_len(64)
                .map(|wish| self.stays_open(edited.table(), wish.missing, tables))
                .collect();
            if stay_open.contains(&true) {
                for (wish, _) in wishes.iter_mut().zip(stay_open).filter(|(_, stays_open)| *stays_open) {
                    if !std::mem::take(&mut wish.keeps_context) {
                        (wish.missing.obstacle, wish.missing.changes) = (Some(Obstacle::OwnRules), Vec::new());
                    }
                }
                wishes.retain(|wish| wish.missing.obstacle.is_none());
                continue;
            }
            let versions = [version, &edited].map(|version| version.by_ref().under(self.policy.for_promises()));
            let answer =
                Prover::new(&versions, self.progress).with(self.effort).ask(Question::ZoneDifference, Budget::VERDICT);
            match answer {
                Answer::None => return Some(edited),
                Answer::Found(example) => {
                    let suspicion = |wish: &PendingVariant| {
                        if trial < MOST_TRIALS { wish.suspicion(&example, table) } else { Suspicion::Unrelated }
                    };
                    give_up(&mut wishes, suspicion, &Obstacle::Changes(example.clone()));
                }
                Answer::Undecided(undecided) => {
                    give_up(&mut wishes, |wish| wish.changes_length(), &Obstacle::Unproved(undecided))
                }
            }
        }
        None
    }

    /// Where conflicts are refused, the variants of the second name's table can close a gap too.
    fn note_closed_by_others(self, harmony: &mut Harmony, closed: &[(usize, Version)]) {
        let zone = self.zone.revised(closed.iter().cloned());
        let tables = zone.tables();
        harmony.gaps.par_iter_mut().for_each(|gap| {
            let Some(place) = gap.table else { return };
            for missing in gap.missing.iter_mut().filter(|missing| missing.obstacle.is_some()) {
                if !self.stays_open(tables[place], missing, &tables) {
                    missing.obstacle = None;
                }
            }
        });
    }

    /// Where conflicts are refused, one table's variants are enough to keep two names apart. This leaves out of `closed`
    /// each table whose gaps the others close, starting with the one that would gain the most foreign characters.
    pub(super) fn spare_tables(self, harmony: &mut Harmony, closed: &mut Vec<(usize, Version)>) {
        if self.policy.zone.conflicts != Conflicts::Refuse {
            return;
        }
        let mut places = Vec::from_iter(closed.iter().map(|(place, _)| *place));
        places.sort_by_cached_key(|&place| {
            let table = self.zone.members()[place].version.table();
            let variants = harmony.gaps_of(Some(place)).flat_map(Gap::variants);
            std::cmp::Reverse(variants.filter(|variant| !table.spells(variant)).count())
        });
        for place in places {
            let others = Vec::from_iter(closed.iter().filter(|(other, _)| *other != place).cloned());
            let zone = self.zone.revised(others.clone());
            let tables = zone.tables();
            let is_needed =
                |missing: &Missing| missing.obstacle.is_none() && self.stays_open(tables[place], missing, &tables);
            if !others.is_empty() && !harmony.gaps_of(Some(place)).flat_map(|gap| &gap.missing).any(is_needed) {
                harmony.gaps.retain(|gap| gap.table != Some(place));
                *closed = others;
            }
        }
    }

    /// The gaps with their obstacles, and each table that closing the others changes, by its place.
    pub fn try_closing(self) -> Result<(Harmony, Vec<(usize, Version)>)> {
        let mut harmony = self.survey()?;
        let close = |gaps: &mut [Gap]| {
            let place = gaps[0].table?;
            Some((place, self.close_in(place, gaps)?))
        };
        let groups = Vec::from_iter(harmony.gaps.chunk_by_mut(|one, next| one.table == next.table));
        let closed: Vec<(usize, Version)> = groups.into_par_iter().with_max_len(1).filter_map(close).collect();
        if self.policy.zone.conflicts == Conflicts::Refuse && !closed.is_empty() {
            self.note_closed_by_others(&mut harmony, &closed);
        }
        Ok((harmony, closed))
    }
}
