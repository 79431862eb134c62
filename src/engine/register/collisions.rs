//! Finding labels that are in one another's packages, without comparing all pairs.

use rayon::prelude::*;

use super::Conflicts;
use super::{Package, Procedure, Standing};
use crate::model::label::{Idna, LabelSet, idna2003};
use crate::model::table::sets::Partition;
use rustc_hash::FxHashMap;

/// Classes of characters such that all labels of a package have the same key (after RFC 7940 section 8.5).
///
/// Links in either direction join classes, so the key also holds for tables that are not symmetric or transitive.
/// Characters in a link that changes a label's length join the class 0, which keys leave out.
#[derive(Debug, Clone, Default)]
pub struct Keying {
    pub classes: Partition,
}

const LEFT_OUT: u32 = 0;

impl Keying {
    /// Takes in the links of a procedure's tables, and says whether any key changed.
    pub fn learn(&mut self, procedure: &Procedure) -> bool {
        let mut has_changed = false;
        let is_mapped = procedure.policy.idna == Idna::V2003;
        for row in procedure.tables.iter().flat_map(|table| table.entries()) {
            for link in row.links().filter(|link| link.text != row.valid.text) {
                let mapped = is_mapped.then(|| idna2003::nameprep(&link.text));
                for target in [link.text.as_str()].into_iter().chain(mapped.as_deref()) {
                    let (from, to) = (row.entry().chars(), target.chars());
                    if is_mapped && target.starts_with(idna2003::joins_previous) {
                        // It can compose with whatever stands before it, so no character is safe to go by.
                        has_changed |= self.classes.join(u32::MAX, LEFT_OUT);
                    } else if from.clone().count() == to.clone().count() {
                        from.zip(to)
                            .for_each(|(one, other)| has_changed |= self.classes.join(one as u32, other as u32));
                    } else {
                        from.chain(to).for_each(|c| has_changed |= self.classes.join(c as u32, LEFT_OUT));
                    }
                }
            }
            if is_mapped && row.entry().starts_with(idna2003::joins_previous) {
                has_changed |= self.classes.join(u32::MAX, LEFT_OUT);
            }
        }
        has_changed
    }

    /// FNV-1a over the classes. Zone databases store keys, so this must not change.
    pub fn key(&self, label: &str) -> u64 {
        let goes_by_characters = self.classes.root(u32::MAX) != LEFT_OUT;
        let classes =
            label.chars().map(|c| self.classes.root(c as u32)).filter(|&class| goes_by_characters && class != LEFT_OUT);
        classes.fold(0xCBF2_9CE4_8422_2325, |hash, class| (hash ^ u64::from(class)).wrapping_mul(0x100_0000_01B3))
    }
}

/// Adds the `sorted` labels that `set` holds from `state` on. They share their first `depth` bytes.
fn members<'a>(set: &LabelSet, state: u32, sorted: &[&'a str], depth: usize, found: &mut Vec<&'a str>) {
    found.extend(sorted.first().filter(|label| label.len() == depth && set.accepts(state)));
    for &(c, next) in set.edges(state) {
        let following = |label: &&str| label[depth..].chars().next();
        let rest = &sorted[sorted.partition_point(|label| following(label) < Some(c))..];
        let run = &rest[..rest.partition_point(|label| following(label) == Some(c))];
        if !run.is_empty() {
            members(set, next, run, depth + c.len_utf8(), found);
        }
    }
}

fn held_by<'a>(package: &Package, sorted: &[&'a str]) -> Vec<&'a str> {
    let mut found = Vec::new();
    for (part, start) in package.parts().filter_map(|part| Some((part, part.start()?))) {
        members(part, start, sorted, 0, &mut found);
    }
    found.sort_unstable();
    found.dedup();
    found.retain(|label| *label != package.label.unicode && package.standing(label) != Standing::Dropped);
    found
}

/// Packages of up to this many labels are compared by their labels, and larger ones as automata.
const LISTED_FOR_OVERLAP: usize = 256;

/// The pairs of labels whose packages share a label.
fn overlapping<'a>(packages: &[(&'a str, Package)]) -> Vec<[&'a str; 2]> {
    let mut holders: FxHashMap<String, Vec<&str>> = FxHashMap::default();
    let mut pairs = Vec::new();
    for (label, package) in packages {
        let candidates = package.candidates();
        if candidates.size() > LISTED_FOR_OVERLAP {
            let others = packages.iter().filter(|(other, theirs)| other != label && !package.leaves_free(theirs));
            pairs.extend(others.map(|(other, _)| [*label, other]));
            continue;
        }
        for variant in candidates.iter().filter(|variant| package.holds(variant)) {
            let earlier = holders.entry(variant).or_default();
            pairs.extend(earlier.iter().filter(|other| *other != label).map(|other| [*label, other]));
            earlier.push(label);
        }
    }
    pairs
}

/// The pairs among some sorted labels that have one key.
fn pairs_among<'a>(procedures: &[Procedure], sorted: &[&'a str]) -> Vec<[&'a str; 2]> {
    let refuses_conflicts = procedures.iter().any(|procedure| procedure.policy.zone.conflicts == Conflicts::Refuse);
    let in_order = |[one, other]: [&'a str; 2]| [one.min(other), one.max(other)];
    let (mut pairs, mut packages) = (Vec::new(), Vec::new());
    for &label in sorted {
        for package in procedures.iter().filter_map(|procedure| procedure.run(label).ok()) {
            pairs.extend(held_by(&package, sorted).into_iter().map(|other| in_order([label, other])));
            if refuses_conflicts {
                packages.push((label, package));
            }
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    if pairs.len() < sorted.len() * (sorted.len() - 1) / 2 {
        pairs.extend(overlapping(&packages).into_iter().map(in_order));
    }
    pairs
}

/// The pairs of `accepted` U-labels of which one is in the other's package under some procedure, in code point order.
/// Where conflicts are refused, so are those whose packages overlap.
pub fn collisions<'a>(procedures: &[Procedure], accepted: Vec<&'a str>) -> Vec<[&'a str; 2]> {
    let mut keying = Keying::default();
    procedures.iter().for_each(|procedure| _ = keying.learn(procedure));
    let mut keyed: Vec<(u64, &str)> = accepted.into_par_iter().map(|label| (keying.key(label), label)).collect();
    keyed.par_sort_unstable();
    keyed.dedup();
    let groups = keyed.par_chunk_by(|one, other| one.0 == other.0).filter(|group| group.len() > 1);
    let pairs_in =
        |group: &[(u64, &'a str)]| pairs_among(procedures, &Vec::from_iter(group.iter().map(|(_, label)| *label)));
    let mut pairs: Vec<[&str; 2]> = groups.flat_map_iter(pairs_in).collect();
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs
}

pub fn collide(procedure: &Procedure, [one, other]: [&str; 2]) -> bool {
    let (Ok(first), Ok(second)) = (procedure.run(one), procedure.run(other)) else { return false };
    !first.leaves_free(&second) || !second.leaves_free(&first)
}
