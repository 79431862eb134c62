//! Closing gaps until no more can be closed. New variants can join sets, and so open gaps of their own.

use std::collections::BTreeMap;

use super::gap::{Gap, Harmony};
use super::obstacle::Obstacle;
use super::zone::Harmonizer;
use crate::engine::prove::Cause;
use crate::engine::version::Version;
use crate::error::Result;

const MOST_ROUNDS: usize = 30;

pub struct Harmonized {
    /// The gaps that were closed, in the order of their tables.
    pub closed: Vec<Gap>,
    /// Each table that has changed, by its index.
    pub versions: BTreeMap<usize, Version>,
    /// Of the zone as it is then. Each of its gaps has an obstacle.
    pub left: Harmony,
}

/// Adds the variants of `found` that have been reserved.
fn note_closed(closed: &mut Vec<Gap>, found: Vec<Gap>) {
    let mut places: rustc_hash::FxHashMap<_, usize> =
        closed.iter().enumerate().map(|(place, gap)| ((gap.table, gap.entry.clone()), place)).collect();
    for mut gap in found {
        gap.missing.retain(|missing| missing.obstacle.is_none());
        match places.remove(&(gap.table, gap.entry.clone())) {
            Some(place) => {
                gap.missing.retain(|missing| closed[place].variants().all(|variant| variant != missing.variant));
                closed[place].missing.extend(gap.missing);
            }
            None => closed.extend((!gap.missing.is_empty()).then_some(gap)),
        }
    }
    closed.sort_by_key(|gap| gap.table);
}

impl Harmonizer<'_> {
    pub fn close_all(self) -> Result<Harmonized> {
        let (mut closed, mut versions, mut round) = (Vec::new(), BTreeMap::new(), 0);
        // What short names show is closed first. Most of what a search would find goes with it.
        let mut searches = false;
        loop {
            let zone = self.zone.revised(versions.clone());
            let harmonizer = Harmonizer { zone: &zone, searches, ..self };
            let (mut harmony, mut changed) = harmonizer.try_closing()?;
            round += 1;
            if !searches && (changed.is_empty() || round == MOST_ROUNDS / 3) {
                searches = true;
                continue;
            } else if changed.is_empty() || round == MOST_ROUNDS {
                for missing in harmony.gaps.iter_mut().flat_map(|gap| &mut gap.missing) {
                    missing.obstacle.get_or_insert(Obstacle::Unproved(Cause::Budget.into()));
                }
                return Ok(Harmonized { closed, versions, left: harmony });
            }
            harmonizer.spare_tables(&mut harmony, &mut changed);
            note_closed(&mut closed, harmony.gaps);
            versions.extend(changed);
        }
    }
}
