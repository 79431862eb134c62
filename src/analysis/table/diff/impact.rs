//! What a new version does to a list of names, up to a whole zone.

use std::borrow::Cow;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::effect::effects;
use super::outcome::Outcome;
use super::pair::Pair;
use super::{Comparison, Verdict};
use crate::engine::prove::are_written_alike;
use crate::engine::register::collisions::{collide, collisions};
use crate::engine::register::{Package, Policy, Procedure};
use crate::limits;
use crate::model::label::TooComplex;
use crate::model::table::{Mention, Table};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Unchanged,
    PackageChanged,
    NewlyRefused,
    NewlyAccepted,
    /// By IDNA or by both versions.
    AlwaysRefused,
    /// Its package is past the limit on complexity.
    Undecided,
}

impl Fate {
    pub const ALL: [Self; 6] = [
        Self::Unchanged,
        Self::PackageChanged,
        Self::NewlyRefused,
        Self::NewlyAccepted,
        Self::AlwaysRefused,
        Self::Undecided,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Unchanged => "unchanged",
            Self::PackageChanged => "package changed",
            Self::NewlyRefused => "newly refused",
            Self::NewlyAccepted => "newly accepted",
            Self::AlwaysRefused => "refused by both",
            Self::Undecided => "undecided",
        }
    }

    fn is_different(self) -> bool {
        !matches!(self, Self::Unchanged | Self::AlwaysRefused)
    }
}

pub struct Impact<'a> {
    sides: [Procedure<'a>; 2],
    /// Each distinct name as a U-label, in the order given.
    fates: Vec<(Cow<'a, str>, Fate)>,
    /// The pairs that collide under the new version and did not under the old.
    pub collisions: Vec<[String; 2]>,
}

/// Names between two reports of progress.
const BATCH: usize = 4096;
/// Names of each fate that are looked at for their effects.
const COUNTEREXAMPLES: usize = 200;

/// Characters without which a name fares alike under both versions. `None` if any name can fare differently.
///
/// In a ruleset a name can also change through a rule, or through the row of one of its variants.
pub fn changed_characters(old: &Table, new: &Table, policy: Policy) -> Option<FxHashSet<char>> {
    if are_written_alike(old, new) {
        return Some(FxHashSet::default());
    }
    let is_local = old.reads_rows_like(new)
        && !new.drops_unspelled_variants()
        && !policy.transitive
        && old.zone_rules.is_written_like(&new.zone_rules);
    let differing = |(one, other): (&Table, &Table)| {
        let rows = (0..one.rows().len()).filter(|&index| !one.agrees_at(index, other));
        Vec::from_iter(rows.filter_map(|index| one.rows()[index].entry().chars().next()))
    };
    is_local.then(|| [(old, new), (new, old)].into_iter().flat_map(differing).collect())
}

/// Whether replacing one changed character shows that the packages differ, which is far quicker than comparing them.
fn differ_in_one_place(packages: [&Package; 2], sides: [&Procedure; 2], changed: Option<&FxHashSet<char>>) -> bool {
    let (label, [old, new]) = (&packages[0].label.unicode, sides.map(|side| side.tables[0]));
    let places = label.char_indices().filter(|(_, c)| changed.is_some_and(|changed| changed.contains(c)));
    places.map(|(at, c)| (at, &label[at..at + c.len_utf8()])).any(|(at, entry)| {
        let links = [old, new].into_iter().filter_map(|table| table.row(entry)).flat_map(|row| row.links());
        let lists = |table: &Table, link: &Mention| {
            table
                .row(entry)
                .is_some_and(|row| row.links().any(|own| own.text == link.text && own.column == link.column))
        };
        links.filter(|link| lists(old, link) != lists(new, link)).any(|link| {
            let variant = [&label[..at], &link.text, &label[at + entry.len()..]].concat();
            packages[0].standing(&variant) != packages[1].standing(&variant)
        })
    })
}

/// Judges `names` in parallel, giving each as its U-label if it is a valid one. Repeats are left out.
pub fn judge_names<'a, T: Send>(
    names: &[&'a str],
    procedure: &Procedure,
    progress: &(dyn Fn(usize) + Sync),
    judge: impl Fn(Option<crate::model::label::Label>) -> T + Sync,
) -> Vec<(Cow<'a, str>, T)> {
    let judge_name = |&name: &&'a str| {
        let label = procedure.policy.idna.parse(name).ok();
        let respelled =
            label.as_ref().filter(|label| label.unicode != name).map(|label| Cow::Owned(label.unicode.clone()));
        (respelled.unwrap_or(Cow::Borrowed(name)), judge(label))
    };
    let batches = names.par_chunks(BATCH).inspect(|batch| progress(batch.len()));
    let mut judged: Vec<_> = batches.flat_map_iter(|batch| batch.iter().map(judge_name)).collect();
    let mut seen = FxHashSet::with_capacity_and_hasher(judged.len(), Default::default());
    let mut is_first = judged.iter().map(|(name, _)| seen.insert(&**name)).collect::<Vec<_>>().into_iter();
    judged.retain(|_| is_first.next().unwrap_or(true));
    judged
}

impl<'a> Impact<'a> {
    pub fn of(
        sides: [Procedure<'a>; 2],
        comparison: &Comparison,
        names: &[&'a str],
        progress: &(dyn Fn(usize) + Sync),
    ) -> Self {
        let [old, new] = &sides;
        let changed = changed_characters(old.tables[0], new.tables[0], old.policy);
        let may_differ =
            |label: &str| changed.as_ref().is_none_or(|changed| label.chars().any(|c| changed.contains(&c)));
        let fates = judge_names(names, old, progress, |label| {
            let Some(label) = label else { return Fate::AlwaysRefused };
            if !comparison.has_changes() || !may_differ(&label.unicode) {
                return if new.accepts(&label) { Fate::Unchanged } else { Fate::AlwaysRefused };
            }
            match (old.package_of(label.clone()), new.package_of(label)) {
                (Ok(before), Ok(after)) if differ_in_one_place([&before, &after], [old, new], changed.as_ref()) => {
                    Fate::PackageChanged
                }
                (Ok(before), Ok(after)) => match effects(&before, &after) {
                    Ok(effects) if effects.is_empty() => Fate::Unchanged,
                    Ok(_) => Fate::PackageChanged,
                    Err(TooComplex) => Fate::Undecided,
                },
                (Ok(_), Err(_)) => Fate::NewlyRefused,
                (Err(_), Ok(_)) => Fate::NewlyAccepted,
                (Err(_), Err(_)) => Fate::AlwaysRefused,
            }
        });
        let accepted = fates.iter().filter(|(_, fate)| !matches!(fate, Fate::NewlyRefused | Fate::AlwaysRefused));
        let accepted = if comparison.has_changes() { accepted.map(|(name, _)| &**name).collect() } else { Vec::new() };
        let newly = collisions(std::slice::from_ref(new), accepted).into_par_iter().filter(|&pair| !collide(old, pair));
        let collisions = newly.map(|pair| pair.map(String::from)).collect();
        Self { sides, fates, collisions }
    }

    /// Adds to `verdict` the first names that break, which may be longer than any label that a search has reached.
    pub fn add_counterexamples(&self, verdict: &mut Verdict) {
        let [old, new] = self.sides.each_ref().map(|side| side.tables[0]);
        let pair = Pair { old, new, policy: self.sides[0].policy };
        for wanted in [Fate::NewlyRefused, Fate::PackageChanged] {
            for (name, _) in self.fates.iter().filter(|(_, fate)| *fate == wanted).take(COUNTEREXAMPLES) {
                for witness in pair.witnesses(name) {
                    verdict.add(&witness);
                }
            }
        }
    }

    pub fn total(&self) -> usize {
        self.fates.len()
    }

    pub fn count(&self, fate: Fate) -> usize {
        self.fates.iter().filter(|(_, met)| *met == fate).count()
    }

    /// The names whose outcome differs.
    pub fn affected(&self) -> Vec<&str> {
        self.fates.iter().filter(|(_, fate)| fate.is_different()).map(|(name, _)| &**name).collect()
    }

    /// Worked out on request: a zone's worth of these would not fit in memory.
    pub fn outcome(&self, name: &str) -> Outcome {
        Outcome::between(&self.sides[0].run(name), &self.sides[1].run(name), limits::ENUMERATION)
    }
}
