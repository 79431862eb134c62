//! What a new version does to a list of names, up to a whole zone.

use std::borrow::Cow;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Verdict;
use super::effect::effects;
use super::outcome::Outcome;
use super::pair::Pair;
use crate::engine::prove::{Effect, are_written_alike};
use crate::engine::register::collisions::{collide, collisions};
use crate::engine::register::{Package, Procedure};
use crate::engine::version::{Version, VersionRef};
use crate::limits;
use crate::model::label::{Idna, Label, TooComplex};
use crate::model::table::{Mention, Table};
use crate::progress::Progress;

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

/// What two versions of a table make of one name after another. `lvt diff` and `lvt impact` both go by it.
pub struct NameJudge<'a> {
    old: Procedure<'a>,
    new: Procedure<'a>,
    /// A name without any of these fares alike in both. `None` if any name can fare differently.
    changed: Option<FxHashSet<char>>,
    /// The first characters of the rows that differ.
    differing: FxHashSet<char>,
}

/// The fates of a list of names.
pub struct ChangedNames<'a> {
    pair: Pair<'a>,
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
fn changed_characters(Pair { old, new }: Pair, differing: &FxHashSet<char>) -> Option<FxHashSet<char>> {
    let policy = new.policy();
    if !old.policy().makes_packages_like(policy) {
        return None;
    }
    let (old, new) = (old.table(), new.table());
    if are_written_alike(old, new) {
        return Some(FxHashSet::default());
    }
    let is_local = old.reads_rows_like(new)
        && !new.drops_unspelled_variants()
        && !policy.transitive
        && old.zone_rules.is_written_like(&new.zone_rules);
    is_local.then(|| differing.clone())
}

fn differing_rows(old: &Table, new: &Table) -> FxHashSet<char> {
    let differing = |(one, other): (&Table, &Table)| {
        let rows = (0..one.rows().len()).filter(|&index| !one.agrees_at(index, other));
        Vec::from_iter(rows.filter_map(|index| one.rows()[index].entry().chars().next()))
    };
    [(old, new), (new, old)].into_iter().flat_map(differing).collect()
}

/// Whether replacing one changed character shows that the packages differ, which is far quicker than comparing them.
fn differ_in_one_place(packages: [&Package; 2], sides: [&Procedure; 2], differing: &FxHashSet<char>) -> bool {
    let (label, [old, new]) = (&packages[0].label.unicode, sides.map(|side| side.tables[0]));
    let places = label.char_indices().filter(|(_, c)| differing.contains(c));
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

/// Judges `names` in parallel, giving each as its U-label if one of the `editions` takes it. Repeats are left out.
pub fn judge_names<'a, T: Send>(
    names: &[&'a str],
    editions: &[Idna],
    progress: &Progress,
    judge: impl Fn(Option<Label>) -> T + Sync,
) -> Vec<(Cow<'a, str>, T)> {
    let judge_name = |&name: &&'a str| {
        let label = editions.iter().find_map(|idna| idna.parse(name).ok());
        let respelled =
            label.as_ref().filter(|label| label.unicode != name).map(|label| Cow::Owned(label.unicode.clone()));
        (respelled.unwrap_or(Cow::Borrowed(name)), judge(label))
    };
    progress.reach(0, names.len());
    let batches = names.par_chunks(BATCH).inspect(|batch| progress.advance(batch.len()));
    let mut judged: Vec<_> = batches.flat_map_iter(|batch| batch.iter().map(judge_name)).collect();
    let mut seen = FxHashSet::with_capacity_and_hasher(judged.len(), Default::default());
    let mut is_first = judged.iter().map(|(name, _)| seen.insert(&**name)).collect::<Vec<_>>().into_iter();
    judged.retain(|_| is_first.next().unwrap_or(true));
    judged
}

impl<'a> NameJudge<'a> {
    pub fn new(old: VersionRef<'a>, new: VersionRef<'a>) -> Self {
        let differing = differing_rows(old.table(), new.table());
        Self {
            old: old.procedure(),
            new: new.procedure(),
            changed: changed_characters(Pair { old, new }, &differing),
            differing,
        }
    }

    pub fn may_differ_on(&self, label: &Label) -> bool {
        self.changed
            .as_ref()
            .is_none_or(|changed| !changed.is_empty() && label.unicode.chars().any(|c| changed.contains(&c)))
    }

    /// The effects on a name that both procedures take, the worst first, each with a label that shows it.
    pub fn effects(label: &Label, [old, new]: [&Procedure; 2]) -> Result<Vec<(Effect, String)>, TooComplex> {
        match [old, new].map(|procedure| procedure.package_of(label.clone())) {
            [Ok(old), Ok(new)] => effects(&old, &new),
            _ => Err(TooComplex),
        }
    }

    /// The label is valid under one of the two editions of IDNA, which are mostly the same.
    fn fate(&self, label: Label) -> Fate {
        let Self { old, new, differing, .. } = self;
        if !self.may_differ_on(&label) {
            return if new.registers(&label) { Fate::Unchanged } else { Fate::AlwaysRefused };
        }
        let packages = if old.policy.idna == new.policy.idna {
            (old.package_of(label.clone()).ok(), new.package_of(label).ok())
        } else {
            (old.accepted(&label.unicode), new.accepted(&label.unicode))
        };
        let can_be_registered = |package: &Package| package.bar_to_registration().is_none();
        match (packages.0.filter(can_be_registered), packages.1.filter(can_be_registered)) {
            (Some(before), Some(after)) if differ_in_one_place([&before, &after], [old, new], differing) => {
                Fate::PackageChanged
            }
            (Some(before), Some(after)) => match effects(&before, &after) {
                Ok(effects) if effects.is_empty() => Fate::Unchanged,
                Ok(_) => Fate::PackageChanged,
                Err(TooComplex) => Fate::Undecided,
            },
            (Some(_), None) => Fate::NewlyRefused,
            (None, Some(_)) => Fate::NewlyAccepted,
            (None, None) => Fate::AlwaysRefused,
        }
    }
}

impl<'a> ChangedNames<'a> {
    /// `versions` are those of a comparison, and `has_changes` is what that has found.
    pub fn of(versions: &'a [Version; 2], has_changes: bool, names: &[&'a str], progress: &Progress) -> Self {
        let pair = Pair { old: versions[0].by_ref(), new: versions[1].by_ref() };
        let mut judge = NameJudge::new(pair.old, pair.new);
        if !has_changes {
            judge.changed = Some(FxHashSet::default());
        }
        let (old, new) = (&judge.old, &judge.new);
        let editions = [old.policy.idna, new.policy.idna];
        let fates = judge_names(names, &editions, progress, |label| {
            label.map_or(Fate::AlwaysRefused, |label| judge.fate(label))
        });
        let accepted = fates.iter().filter(|(_, fate)| !matches!(fate, Fate::NewlyRefused | Fate::AlwaysRefused));
        let accepted = if has_changes { accepted.map(|(name, _)| &**name).collect() } else { Vec::new() };
        let newly = collisions(std::slice::from_ref(new), accepted).into_par_iter().filter(|&pair| !collide(old, pair));
        let collisions = newly.map(|pair| pair.map(String::from)).collect();
        Self { pair, fates, collisions }
    }

    /// Adds to `verdict` the first names that break, which may be longer than any label that a search has reached.
    pub fn add_counterexamples(&self, verdict: &mut Verdict) {
        for wanted in [Fate::NewlyRefused, Fate::PackageChanged] {
            for (name, _) in self.fates.iter().filter(|(_, fate)| *fate == wanted).take(COUNTEREXAMPLES) {
                for witness in self.pair.witnesses(name) {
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
        Outcome::between(
            &self.pair.old.procedure().run(name),
            &self.pair.new.procedure().run(name),
            limits::ENUMERATION,
        )
    }
}
