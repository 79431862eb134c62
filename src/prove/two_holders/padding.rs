//! Names so long that a variant which would keep them apart is past IDNA's limit on length.

use std::collections::BTreeSet;

use super::question::{FIRST, Replacement, SECOND, TwoHolders, TwoNames};
use crate::limits;

/// How many different replacements are tried as padding.
const PADDINGS: usize = 6;

/// Where variants have contexts, the package of a long name takes seconds to make once it has more candidates than this.
const MOST_CANDIDATES: usize = 1_000;

fn is_quick_to_judge(question: &TwoHolders, pair: &TwoNames) -> bool {
    let names = pair.names();
    let mut judged = question.tables.into_iter().zip([FIRST, SECOND]).chain(question.source());
    judged.all(|(table, side)| {
        let rows = || table.rows_within(&names[side]);
        let choices = rows().map(|row| 1 + table.other_variants(row).count());
        !rows().any(|row| row.links().any(|link| link.context().is_some()))
            || choices.fold(1, usize::saturating_mul) <= MOST_CANDIDATES
    })
}

/// `pair` with `padding` at its start or its end, as often as both names stay short enough, or a few times less.
fn padded<'a>(
    question: &TwoHolders,
    pair: &TwoNames<'a>,
    padding: &[Replacement<'a>],
    is_at_end: bool,
) -> Vec<TwoNames<'a>> {
    let with = |count: usize| {
        let (own, added) = (pair.replacements.clone(), padding.repeat(count));
        TwoNames { replacements: if is_at_end { [own, added] } else { [added, own] }.concat() }
    };
    let is_valid = |pair: &TwoNames| pair.names().iter().all(|name| question.policy.idna.to_ascii(name).is_ok());
    let counts = Vec::from_iter(1..=limits::SEQUENCE_LENGTH);
    let most = counts.partition_point(|&count| is_valid(&with(count)));
    (1..=most).rev().take(2).map(with).collect()
}

/// A longer form of `pair` that answers the question, if one of a few does.
pub fn lengthened<'a>(question: &TwoHolders, pair: &TwoNames<'a>, others: &[Replacement<'a>]) -> Option<TwoNames<'a>> {
    let singles = BTreeSet::from_iter(pair.replacements.iter().chain(others.iter().take(PADDINGS)));
    let singles = singles.into_iter().map(std::slice::from_ref);
    let paddings = singles.chain([pair.replacements.as_slice()]);
    let mut tried = paddings
        .flat_map(|padding| [true, false].map(|is_at_end| padded(question, pair, padding, is_at_end)))
        .flatten();
    tried.find(|pair| is_quick_to_judge(question, pair) && question.is_met_by(pair))
}
