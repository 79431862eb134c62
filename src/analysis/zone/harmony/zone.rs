//! What a zone is held to, and the ways to register a name in it.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::prove::Effort;
use crate::engine::prove::two_holders::usable_characters;
use crate::engine::register::{Policy, Procedure};
use crate::engine::variants::Chains;
use crate::engine::zone::Zone;
use crate::model::table::Table;
use crate::progress::Progress;

#[derive(Clone, Copy)]
pub struct Harmonizer<'a> {
    /// The variants of its references count. They accept no names, and are never changed.
    pub(super) zone: &'a Zone,
    pub(super) policy: Policy,
    pub(super) effort: Effort,
    pub(super) progress: &'a Progress,
    /// Without searches, only the gaps that short names show are found, and nothing is proved.
    pub(super) searches: bool,
}

/// One way to register a name: under a table, or as plain ASCII.
pub struct RegistrationRoute<'a> {
    /// The place of the table. `None` for plain ASCII.
    pub place: Option<usize>,
    pub table: &'a Table,
    pub procedure: Procedure<'a>,
    pub usable: FxHashSet<char>,
    /// The members of each set that its names can hold, by the set's number.
    pub members: FxHashMap<usize, Vec<&'a str>>,
}

impl<'a> Harmonizer<'a> {
    pub fn new(zone: &'a Zone, progress: &'a Progress) -> Self {
        Self { zone, policy: zone.policy(), effort: Effort::default(), progress, searches: true }
    }

    pub fn with(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    pub(super) fn offers(self, tables: &[&'a Table], chains: &'a Chains) -> Vec<RegistrationRoute<'a>> {
        let of_tables = tables.iter().enumerate().map(|(place, table)| (Some(place), *table));
        let all = Vec::from_iter(of_tables.chain(self.policy.zone.ascii_table().map(|table| (None, table))));
        let offer = |(place, table)| {
            let (usable, procedure) = (usable_characters(table, self.policy), Procedure::new([table], self.policy));
            let mut members: FxHashMap<usize, Vec<&str>> = FxHashMap::default();
            for (number, set) in chains.sets.iter().enumerate() {
                for member in set.members.iter().filter(|member| member.chars().all(|c| usable.contains(&c))) {
                    members.entry(number).or_default().push(member);
                }
            }
            RegistrationRoute { place, table, procedure, usable, members }
        };
        all.into_par_iter().map(offer).collect()
    }
}

impl RegistrationRoute<'_> {
    /// `offers` with this one last, since names under two tables show a gap between them best.
    pub fn others_first<'o, 't: 'o>(
        &self,
        offers: impl Iterator<Item = &'o RegistrationRoute<'t>> + Clone,
    ) -> impl Iterator<Item = &'o RegistrationRoute<'t>> {
        let own = self.place;
        offers.clone().filter(move |offer| offer.place != own).chain(offers.filter(move |offer| offer.place == own))
    }

    /// Whether its names can hold every character of `text`.
    pub fn spells(&self, text: &str) -> bool {
        text.chars().all(|c| self.usable.contains(&c))
    }

    /// Whether the row of `entry` has `member` everywhere, and the table can keep labels with it.
    pub fn lists(&self, entry: &str, member: &str) -> bool {
        let is_listed = |row| self.table.variants(row).any(|link| link.text == member && link.context().is_none());
        self.table.row(entry).is_some_and(is_listed)
            && (!self.table.drops_unspelled_variants() || self.table.spells(member))
    }
}
