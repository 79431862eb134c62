//! A few labels that put the kinds of entry beside one another in every way.
//!
//! They notice a rule that a system has and the table has not. Each label is chosen for showing the most that is new.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::engine::register::{Package, Procedure, RefusalCause, Variant};

const LONGEST: usize = 4;
const MOST_CANDIDATES: usize = 6_000;
/// With up to this many kinds, every three in a row are covered, and otherwise every two.
const FEW_KINDS: usize = 5;
const LISTED_VARIANTS: usize = 32;

/// Something that a label shows.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Feature<'t> {
    /// Neighbours in an accepted label, where an empty text is the label's edge.
    Accepted(Vec<&'t str>),
    /// What refuses a label, with the kinds that it is about and those beside them.
    Refused(String, Vec<&'t str>),
    /// The types that make a variant, and its disposition.
    Variant(Vec<&'t str>, String),
}

/// Putting them in order would take longer than judging them, and matters only where some are left out.
fn some_variants(package: &Package) -> Vec<Variant> {
    let candidates = package.candidates();
    if candidates.size() > LISTED_VARIANTS {
        return package.list(LISTED_VARIANTS).0;
    }
    candidates.iter().filter_map(|label| package.judge(label)).collect()
}

/// `None` for a label that IDNA refuses, or that the table cannot spell.
fn features<'t>(procedure: &Procedure<'t>, parts: &[&'t str], width: usize) -> Option<Vec<Feature<'t>>> {
    let (table, label) = (procedure.tables[0], parts.concat());
    procedure.policy.idna.parse(&label).ok().filter(|parsed| parsed.unicode == label)?;
    let padded = [&[""], parts, &[""]].concat();
    let Some(bar) = table.bar(&label) else {
        let mut features = Vec::from_iter(padded.windows(width).map(|window| Feature::Accepted(window.into())));
        let variants = procedure.accepted(&label).filter(|_| table.has_variant_types());
        for variant in variants.into_iter().flat_map(|package| some_variants(&package)) {
            let mut types = table.types_behind(&label, &variant.label);
            types.sort_unstable();
            types.dedup();
            features.push(Feature::Variant(types, variant.disposition));
        }
        return Some(features);
    };
    let part = table.barred_part(&bar, &label);
    let around = match width {
        // Beside many kinds, a rule is shown once for each kind that breaks it.
        2 => padded.get(part.start + 1..(part.start + 2).min(padded.len()))?,
        _ => padded.get(part.start..(part.end + 2).min(padded.len()))?,
    };
    (!matches!(bar, RefusalCause::Character(_))).then(|| vec![Feature::Refused(table.name_of_bar(&bar), around.into())])
}

/// At most `most` labels, each with something that no earlier one shows. A refused one breaks only one rule.
pub fn covering<'t>(procedure: &Procedure<'t>, kinds: &[&'t str], most: usize) -> Vec<String> {
    let mut rows: Vec<Vec<&str>> = vec![Vec::new()];
    let mut candidates = Vec::new();
    for _ in 0..LONGEST {
        let longer = rows.iter().flat_map(|start| kinds.iter().map(move |last| [&start[..], &[*last]].concat()));
        rows = longer.take(MOST_CANDIDATES - candidates.len()).collect();
        candidates.extend(rows.iter().cloned());
    }
    // A system holds only IDNs to its tables.
    if !kinds.iter().all(|kind| kind.is_ascii()) {
        candidates.retain(|parts| !parts.iter().all(|part| part.is_ascii()));
    }
    let width = if kinds.len() <= FEW_KINDS { 3 } else { 2 };
    let describe =
        |parts: &Vec<&'t str>| Some((parts.concat(), FxHashSet::from_iter(features(procedure, parts, width)?)));
    let mut candidates: Vec<_> = candidates.par_iter().filter_map(describe).collect();
    let (table, mut chosen) = (procedure.tables[0], Vec::new());
    while chosen.len() < most {
        candidates.retain(|(_, features)| !features.is_empty());
        // Of equals, the last is taken, so the shortest are put there.
        let Some(best) = (0..candidates.len()).rev().max_by_key(|&place| candidates[place].1.len()) else { break };
        let (label, shown) = candidates.remove(best);
        if table.bar(&label).is_none_or(|bar| table.without(&bar).bar(&label).is_none()) {
            candidates.iter_mut().for_each(|(_, features)| features.retain(|feature| !shown.contains(feature)));
            chosen.push(label);
        }
    }
    chosen
}
