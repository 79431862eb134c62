//! A test creates all its labels in one zone, so none of them may be a variant of another.

use rustc_hash::FxHashSet;

use super::labels::{TestLabel, TestLabels};
use crate::analysis::index::Index;
use crate::engine::register::Procedure;
use crate::engine::register::collisions::collisions;
use crate::model::unicode::display::glyph;

const MOST_REPEATS: usize = 12;

/// What a longer label must share with `label` to test the same: the action that decides on it.
fn deciding_action(procedure: &Procedure, label: &str) -> Option<usize> {
    procedure.tables[0].ways(label, label).first().map(|way| way.action)
}

/// Lengthens each label that is a variant of an earlier one, with `words`. One that cannot be lengthened is left out.
pub fn separate(made: TestLabels, procedure: &Procedure, words: &[String]) -> TestLabels {
    let (index, mut taken) = (Index::of(procedure), FxHashSet::default());
    let is_created = |label: &str| procedure.registered(label).is_some();
    let (labels, mut untested) = (made.labels, made.untested);
    let known = FxHashSet::from_iter(labels.iter().map(|test| test.label.clone()));
    // The first of each set keeps its place, before any is lengthened.
    let is_free =
        Vec::from_iter(labels.iter().map(|test| !is_created(&test.label) || taken.insert(index.label_of(&test.label))));
    let (mut kept, mut left_out) = (Vec::new(), Vec::new());
    for (test, is_free) in labels.into_iter().zip(is_free) {
        let label = &test.label;
        let paddings =
            (1..=MOST_REPEATS).flat_map(|count| words.iter().chain([label]).map(move |word| word.repeat(count)));
        let mut longer = paddings.flat_map(|padding| [format!("{label}{padding}"), format!("{padding}{label}")]);
        let will_do = |other: &String| {
            !known.contains(other)
                && is_created(other)
                && deciding_action(procedure, other) == deciding_action(procedure, label)
                && taken.insert(index.label_of(other))
        };
        let free_label = if is_free { Some(label.clone()) } else { longer.find(will_do) };
        drop(longer);
        match free_label {
            Some(label) => kept.push(TestLabel { label, ..test }),
            None => left_out.push(test),
        }
    }
    if index.doubt.is_some() {
        let created = Vec::from_iter(kept.iter().map(|test| test.label.as_str()).filter(|label| is_created(label)));
        let clashing = FxHashSet::from_iter(
            collisions(std::slice::from_ref(procedure), created).into_iter().map(|[_, second]| second.to_owned()),
        );
        left_out.extend(kept.extract_if(.., |test| clashing.contains(&test.label)));
    }
    let told = |test: TestLabel| {
        format!("{}: its label {} is a variant of another that is created", test.tests.join("; "), glyph(&test.label))
    };
    untested.extend(left_out.into_iter().map(told));
    TestLabels { labels: kept, untested }
}
