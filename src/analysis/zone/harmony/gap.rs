//! What is found of a zone: pairs of variants that two holders can get, by the entries that are to blame.

use std::sync::Arc;

use super::look_alikes::LookAlikes;
use super::obstacle::Obstacle;
use crate::engine::prove::Undecided;
use crate::model::table::rules::Context;
use crate::model::table::{Change, Entry};
use crate::model::unicode::display::counted;
use crate::model::unicode::display::{describe, glyphs};
use crate::model::unicode::lookalike::told_apart;

/// A variant that an entry lacks, with two names that show it.
#[derive(Debug, Clone)]
pub struct Missing {
    pub variant: Entry,
    /// In the order of registration. The first is under the gap's table.
    pub names: [String; 2],
    /// The place of the second name's table. `None` for plain ASCII.
    pub second_table: Option<usize>,
    /// The places of the tables and references that make the names variants.
    pub(super) because: Arc<[usize]>,
    /// The context that the variant has in the only one of those.
    pub(super) context: Option<Context>,
    /// The other entries of the first name that lack their variants, each with that variant.
    pub(super) further: Vec<[Entry; 2]>,
    /// Known in part at first, and in full once closing has been tried.
    pub obstacle: Option<Obstacle>,
    /// What closes it, once that has been tried.
    pub(super) changes: Vec<Change>,
}

#[derive(Debug, Clone)]
pub struct Gap {
    /// The place of the first name's table. `None` for plain ASCII.
    pub table: Option<usize>,
    pub entry: Entry,
    /// Never empty.
    pub missing: Vec<Missing>,
}

#[derive(Debug, Clone, Default)]
pub struct Harmony {
    /// The names of the tables, and then those of the references.
    pub sources: Vec<String>,
    /// In the order of the tables and of their rows.
    pub gaps: Vec<Gap>,
    /// Set if a search was undecided, so that there may be more gaps.
    pub undecided: Option<Undecided>,
    /// The places of the first names' tables in those searches.
    pub(super) unsettled: Vec<usize>,
    /// Advice for a whole zone that is in harmony, which has no bearing on that.
    pub look_alikes: Vec<LookAlikes>,
    /// For a zone in harmony, what the proof does not speak of.
    pub reservations: Vec<&'static str>,
}

impl Missing {
    /// Each entry of the first name that lacks its variant, with that variant. `entry` is that of the gap.
    pub(super) fn links<'a>(&'a self, entry: &'a str) -> impl Iterator<Item = [&'a str; 2]> {
        let further = self.further.iter().map(|[entry, variant]| [entry.as_str(), variant.as_str()]);
        [[entry, self.variant.as_str()]].into_iter().chain(further)
    }
}

impl Gap {
    /// The variant whose names stand for the gap: one that cannot be reserved, if there is one.
    pub fn example(&self) -> &Missing {
        self.missing.iter().find(|missing| missing.obstacle.is_some()).unwrap_or(&self.missing[0])
    }

    pub fn obstacle(&self) -> Option<&Obstacle> {
        self.example().obstacle.as_ref()
    }

    pub fn variants(&self) -> impl Iterator<Item = &str> {
        self.missing.iter().map(|missing| missing.variant.as_str())
    }

    /// The places of the other tables whose variants make the gap, or else of its own.
    pub fn because(&self) -> Vec<usize> {
        let mut places = Vec::from_iter(self.missing.iter().flat_map(|missing| missing.because.iter().copied()));
        places.sort_unstable();
        places.dedup();
        if places.len() > 1 {
            places.retain(|&place| Some(place) != self.table);
        }
        places
    }

    pub fn changes(&self) -> impl Iterator<Item = Change> {
        self.missing.iter().flat_map(|missing| missing.changes.iter().cloned())
    }

    pub fn message(&self) -> String {
        let variants = glyphs(self.variants().filter(|variant| !variant.is_empty()));
        match (self.entry.is_empty(), variants.is_empty()) {
            (true, _) => format!("a name does not reserve those that add {variants} to it"),
            (_, true) => format!("{} does not reserve the names that leave it out", describe(&self.entry)),
            _ => format!("{} does not reserve {variants}", describe(&self.entry)),
        }
    }
}

impl Harmony {
    /// `None` if there is neither a gap nor a proof.
    pub fn is_in_harmony(&self) -> Option<bool> {
        if self.gaps.is_empty() { self.undecided.is_none().then_some(true) } else { Some(false) }
    }

    pub fn headline(&self) -> String {
        match (self.gaps.len(), &self.undecided) {
            (0, None) => "In harmony: it is proved that no two holders can get variants".into(),
            (0, Some(undecided)) => {
                format!("Undecided: there is neither a gap nor a proof, because {}", undecided.text())
            }
            (count, _) => format!("Not in harmony: {}", counted(count, "gap")),
        }
    }

    /// The table of the gap's first name.
    pub fn table_name(&self, gap: &Gap) -> &str {
        gap.table.map_or("plain ASCII names", |index| &self.sources[index])
    }

    pub fn gaps_of(&self, table: Option<usize>) -> impl Iterator<Item = &Gap> {
        self.gaps.iter().filter(move |gap| gap.table == table)
    }

    /// The two names with their tables.
    pub fn consequence(&self, gap: &Gap) -> String {
        let Missing { names: [first, second], second_table, .. } = gap.example();
        self.two_holders([first, second], [gap.table, *second_table])
    }

    /// Says that two holders could get `names`, each under the table at its place.
    pub fn two_holders(&self, names: [&str; 2], tables: [Option<usize>; 2]) -> String {
        let [first_table, second_table] =
            tables.map(|table| table.map_or("as plain ASCII".into(), |place| format!("in {}", self.sources[place])));
        let [first, second] = told_apart(names);
        format!("one holder could get {first} {first_table}, and then another {second} {second_table}")
    }
}
