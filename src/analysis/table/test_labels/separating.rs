//! A test creates all its labels in one zone, so none of them may be in the package of another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::{TestLabel, TestLabels};
use crate::analysis::index::Index;
use crate::engine::register::{Package, Procedure};
use crate::model::unicode::display::glyph;

const MOST_REPEATS: usize = 6;
/// A longer label's package may have this many candidates, or as many as that of the label that it stands for.
const LARGEST_PACKAGE: usize = 256;

/// The packages of the labels that are created so far, by their index labels.
struct Created<'t> {
    index: Index,
    packages: FxHashMap<String, Vec<Package<'t>>>,
}

impl<'t> Created<'t> {
    /// Fails if the label is in the package of an earlier one, or has one in its own.
    fn add(&mut self, package: Package<'t>) -> bool {
        let label = &package.label.unicode;
        let key = if self.index.doubt.is_none() { self.index.label_of(label) } else { String::new() };
        let earlier = self.packages.entry(key).or_default();
        let is_apart = !earlier.iter().any(|other| other.holds(label) || package.holds(&other.label.unicode));
        earlier.extend(is_apart.then_some(package));
        is_apart
    }
}

/// What a longer label must share with `label` to test the same: the action that decides on it.
fn deciding_action(procedure: &Procedure, label: &str) -> Option<usize> {
    procedure.tables[0].ways(label, label).first().map(|way| way.action)
}

/// Lengthens each label that is a variant of an earlier one, with `words`. One that cannot be lengthened is left out.
pub fn separate(
    TestLabels { labels, mut untested }: TestLabels,
    procedure: &Procedure,
    words: &[String],
) -> TestLabels {
    let mut created = Created { index: Index::of(procedure), packages: FxHashMap::default() };
    let known = FxHashSet::from_iter(labels.iter().map(|test| test.label.clone()));
    // The first of each set keeps its place, before any is lengthened.
    let are_free = Vec::from_iter(
        labels.iter().map(|test| procedure.registered(&test.label).is_none_or(|package| created.add(package))),
    );
    let mut lengthened = |label: &String| {
        let most = procedure.registered(label)?.candidates().size().max(LARGEST_PACKAGE);
        let paddings =
            (1..=MOST_REPEATS).flat_map(|count| words.iter().chain([label]).map(move |word| word.repeat(count)));
        let longer = paddings.flat_map(|padding| [format!("{label}{padding}"), format!("{padding}{label}")]);
        let mut alike = longer.filter(|other| {
            !known.contains(other) && deciding_action(procedure, other) == deciding_action(procedure, label)
        });
        alike.find(|other| {
            procedure
                .registered(other)
                .is_some_and(|package| package.candidates().size() <= most && created.add(package))
        })
    };
    let mut kept = Vec::new();
    for (test, is_free) in labels.into_iter().zip(are_free) {
        match if is_free { Some(test.label.clone()) } else { lengthened(&test.label) } {
            Some(label) => kept.push(TestLabel { label, ..test }),
            None => untested.push(format!(
                "{}: its label {} is a variant of another that is created",
                test.tests.join("; "),
                glyph(&test.label)
            )),
        }
    }
    TestLabels { labels: kept, untested }
}
