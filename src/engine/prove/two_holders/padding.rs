//! Names so long that a variant which would keep them apart is past IDNA's limit on length.

use std::collections::BTreeSet;

use super::question::{FIRST, Replacement, SECOND, TwoHolders, TwoNames};
use crate::limits;
use crate::model::label::{Idna, idna2003};
use crate::model::table::Mention;

/// How many different replacements are tried as padding.
const PADDINGS: usize = 6;

/// Where variants have contexts or Nameprep joins them, a package with more candidates than this takes seconds to make.
const MOST_CANDIDATES: usize = 1_000;

fn is_quick_to_judge(question: &TwoHolders, pair: &TwoNames) -> bool {
    let names = pair.names();
    let mut judged = question.tables.into_iter().zip([FIRST, SECOND]).chain(question.source());
    judged.all(|(table, side)| {
        let rows = || table.rows_within(&names[side]);
        let choices = rows().map(|row| 1 + table.other_variants(row).count());
        let is_joined =
            |link: &Mention| question.policy.idna == Idna::V2003 && link.text.contains(idna2003::joins_previous);
        !rows().any(|row| row.mentions().any(is_joined) || row.links().any(|link| link.context().is_some()))
            || choices.fold(1, usize::saturating_mul) <= MOST_CANDIDATES
    })
}

/// `pair` with `padding` before its replacement at `place`, as often as both names stay short enough, or a few times less.
fn padded<'a>(
    question: &TwoHolders,
    pair: &TwoNames<'a>,
    padding: &[Replacement<'a>],
    place: usize,
) -> Vec<TwoNames<'a>> {
    let with = |count: usize| {
        let (before, after) = pair.replacements.split_at(place);
        TwoNames { replacements: [before, &padding.repeat(count), after].concat() }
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
    let length = pair.replacements.len();
    let at_ends = paddings.flat_map(|padding| [(padding, length), (padding, 0)]);
    // Punycode takes more digits for characters that stand far apart.
    let kept =
        others.iter().filter(|one| one.texts[FIRST] == one.texts[SECOND]).take(PADDINGS).map(std::slice::from_ref);
    let within = kept.flat_map(|padding| (1..length.min(PADDINGS)).map(move |place| (padding, place)));
    let mut tried = at_ends.chain(within).flat_map(|(padding, place)| padded(question, pair, padding, place));
    tried.find(|pair| is_quick_to_judge(question, pair) && question.is_met_by(pair))
}
