//! Loading a registry's export. Its names exist already, so each is kept, whatever the tables and the policy say.

use std::borrow::Cow;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::registration::{BATCH, now};
use super::store::Store;
use super::{Sandbox, TableUsed};
use crate::analysis::zone::impact::{Assigned, Registrations, TableFinder, TableVersions, related_pairs};
use crate::engine::register::{Allocation, Procedure, Sets, Standing};
use crate::engine::zone::Zone;
use crate::error::Result;
use crate::model::label::{Label, LabelSet};
use crate::progress::Progress;

pub struct Export<'a> {
    pub registrations: &'a Registrations,
    pub zone: &'a Zone,
    /// What the export calls each of the zone's tables.
    pub tables: &'a [TableVersions],
}

/// What became of an export. Names are given by their places in it.
#[derive(Debug, Default)]
pub struct Loaded {
    pub count: usize,
    /// Those that the zone had already, for the same holder.
    pub known: usize,
    /// Those that their tables refuse. They are kept, without variants.
    pub without_table: Vec<usize>,
    /// Those that are no valid labels, or that another holder has, with the reason.
    pub left_out: Vec<(usize, String)>,
    /// Each with the name of another holder that is its variant.
    pub conflicts: Vec<(usize, String)>,
}

/// Each transaction writes nearly the whole index twice, so a load makes few.
const TRANSACTION: usize = 20 * BATCH;

/// A name with what it would get in an empty zone, and the place of its table.
type PreparedName = (Allocation, Option<usize>);

struct Loader<'a> {
    export: &'a Export<'a>,
    procedures: Vec<Procedure<'a>>,
    finder: TableFinder<'a>,
    labels: Vec<Option<Cow<'a, str>>>,
    /// For each name, the others that are its variants, whoever holds them.
    variants: FxHashMap<usize, Vec<usize>>,
    created: String,
}

/// What has been stored so far.
#[derive(Default)]
struct Stored {
    loaded: Loaded,
    /// The packages of the names that have variants in the export.
    ids: FxHashMap<usize, i64>,
}

/// The ids of the terms for each table, and for a name that no table takes.
struct TermsIds {
    of_tables: Vec<i64>,
    of_none: i64,
}

impl Export<'_> {
    pub fn refuse_unknown_tables(&self) -> Result<()> {
        TableFinder::new(self.registrations, self.tables, &[]).unknown().map_or(Ok(()), Err)
    }
}

impl Loader<'_> {
    fn prepare(&self, index: usize) -> Option<PreparedName> {
        let (text, policy) = (self.labels[index].as_deref()?, self.export.zone.policy());
        let label: Label = policy.idna.parse(text).ok()?;
        let places = if let Assigned::Among(places) = self.finder.of(index) { places.as_slice() } else { &[] };
        let under = |&place: &usize| {
            let package =
                self.procedures[place].registers(&label).then(|| self.procedures[place].package_of(label.clone()))?;
            Some((Allocation::for_life(&package.ok()?, policy).ok()?, Some(place)))
        };
        let alone = || {
            (
                Allocation {
                    sets: Sets { zone: LabelSet::single(text), is_exact: true, ..Sets::default() },
                    ..Allocation::default()
                },
                None,
            )
        };
        let (mut allocation, place) = places.iter().find_map(under).unwrap_or_else(alone);
        // No package takes a name that the export gives a package of its own.
        let others = self.variants.get(&index).into_iter().flatten().filter_map(|&other| self.labels[other].as_deref());
        let others = Vec::from_iter(others.filter(|other| *other != text).map(String::from));
        if !others.is_empty() {
            allocation.leave_out(&LabelSet::of(others));
        }
        Some((allocation, place))
    }

    fn prepare_batch(&self, first: usize) -> Vec<Option<PreparedName>> {
        (first..self.labels.len().min(first + BATCH))
            .into_par_iter()
            .with_min_len(64)
            .map(|index| self.prepare(index))
            .collect()
    }

    /// The id of the name's package, unless it is left out.
    fn store(
        &self,
        store: &Store,
        index: usize,
        (mut allocation, place): PreparedName,
        terms: i64,
        loaded: &mut Loaded,
    ) -> Result<Option<i64>> {
        let (label, holder) =
            (self.labels[index].as_deref().unwrap_or_default(), self.export.registrations.holder(index));
        let rivals = store.near(label)?;
        if let Some(same) = rivals.iter().find(|rival| rival.label == label) {
            if same.holder == holder {
                loaded.known += 1
            } else {
                loaded.left_out.push((index, format!("it is {}", same.reason(label))))
            }
            return Ok((same.holder == holder).then_some(same.id));
        }
        let are_variants = |rival: &&super::Holding| {
            rival.standing(label) != Standing::Dropped || allocation.sets.all().contains(&rival.label)
        };
        let in_conflict = Vec::from_iter(rivals.iter().filter(|rival| rival.holder != holder).filter(are_variants));
        let own = LabelSet::single(label);
        rivals.iter().for_each(|rival| allocation.leave_out(&rival.sets.all().minus(&own)));
        if let Some(most) = self.export.zone.policy().zone.max_zone_labels {
            allocation.limit_zone(label, most.get());
        }
        let id = store.insert(label, holder, &self.created, terms, &allocation)?;
        for rival in in_conflict {
            store.mark_conflict(id, rival.id)?;
            loaded.conflicts.push((index, rival.label.clone()));
        }
        let is_plain_ascii = self.export.zone.policy().zone.takes_ascii && label.is_ascii();
        loaded.without_table.extend((place.is_none() && !is_plain_ascii).then_some(index));
        loaded.count += 1;
        Ok(Some(id))
    }

    /// Stores the names from `first` on, and marks the conflicts among the export's own names.
    fn store_batch(
        &self,
        store: &Store,
        first: usize,
        batch: Vec<Option<PreparedName>>,
        terms: &TermsIds,
        Stored { loaded, ids }: &mut Stored,
    ) -> Result<()> {
        let (registrations, idna) = (self.export.registrations, self.export.zone.policy().idna);
        for (index, prepared) in (first..).zip(batch) {
            let Some(prepared) = prepared else {
                let refusal = idna.parse(registrations.label(index)).err();
                loaded.left_out.extend(refusal.map(|refusal| (index, refusal.to_string())));
                continue;
            };
            let terms = prepared.1.map_or(terms.of_none, |place| terms.of_tables[place]);
            let Some(id) = self.store(store, index, prepared, terms, loaded)? else { continue };
            let Some(others) = self.variants.get(&index) else { continue };
            ids.insert(index, id);
            for &other in others.iter().filter(|&&other| registrations.holder(other) != registrations.holder(index)) {
                let Some(&other_id) = ids.get(&other) else { continue };
                store.mark_conflict(id, other_id)?;
                loaded.conflicts.push((index, self.labels[other].as_deref().unwrap_or_default().into()));
            }
        }
        Ok(())
    }
}

impl Sandbox {
    /// Loads the names in their order. One that is cancelled keeps whole batches, and loading again goes on from there.
    pub fn load(&mut self, export: &Export, progress: &Progress) -> Result<Loaded> {
        let (registrations, policy) = (export.registrations, export.zone.policy());
        export.refuse_unknown_tables()?;
        let finder = TableFinder::new(registrations, export.tables, &[]);
        let tables = export.zone.tables();
        let count = registrations.count();
        let u_label = |index: usize| policy.idna.u_label_of(registrations.label(index)).ok();
        let labels: Vec<_> = (0..count).into_par_iter().map(u_label).collect();
        let mut variants: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for [one, other] in related_pairs(&labels, export.zone)? {
            variants.entry(one).or_default().push(other);
            variants.entry(other).or_default().push(one);
        }
        let procedures = tables.iter().map(|table| Procedure::new([*table], policy)).collect();
        let loader = Loader { export, procedures, finder, labels, variants, created: now() };
        let terms = self.write(|store| {
            store.prepare_for(&Procedure::new(tables.iter().copied(), policy))?;
            let of_tables = tables.iter().map(|table| store.terms(policy.idna, &[TableUsed::of(table)]));
            Ok(TermsIds { of_tables: of_tables.collect::<Result<_>>()?, of_none: store.terms(policy.idna, &[])? })
        })?;
        let (mut stored, mut next) = (Stored::default(), loader.prepare_batch(0));
        for start in (0..count).step_by(TRANSACTION).take_while(|_| !progress.is_cancelled()) {
            let batches = (start..count.min(start + TRANSACTION)).step_by(BATCH);
            self.write(|store| {
                for first in batches.take_while(|&first| progress.reach(first, count)) {
                    let batch = std::mem::take(&mut next);
                    // The next batch is worked out while this one is written.
                    rayon::in_place_scope(|scope| {
                        scope.spawn(|_| next = loader.prepare_batch(first + BATCH));
                        loader.store_batch(store, first, batch, &terms, &mut stored)
                    })?;
                }
                Ok(())
            })?;
        }
        let mut loaded = stored.loaded;
        let mut seen = FxHashSet::default();
        loaded.conflicts.retain(|conflict| seen.insert(conflict.clone()));
        Ok(loaded)
    }
}
