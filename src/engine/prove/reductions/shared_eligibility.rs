//! A variant is split into entries only where the tables could disagree on that.
//!
//! **Lemma.** Take a set of characters that is closed under sequences, and that holds every entry which the tables do
//! not all have under one context. No entry spans a character outside the set and one inside. So outside it all
//! rulesets cover the variant or none does, and a variant that none covers is in no package and never wanted.
//! Assuming that all cover it can only add candidates. A text table keeps what it cannot spell, so beside one the set
//! holds every character that a ruleset could fail to cover.
//!
//! Where the variant must itself be a label, every character is in the set.

use rustc_hash::FxHashSet;

use crate::engine::automata::{JointRow, Lexicon};
use crate::engine::prove::judgement::Subject;
use crate::engine::prove::problem::Problem;
use crate::engine::prove::switches::{Reduction, Reductions};

/// The set that a search starts with. False candidates add to it.
pub fn first_chars(problem: &Problem, reductions: Reductions) -> FxHashSet<char> {
    let Problem { lexicon, scope, tables, .. } = problem;
    let splitting = tables.iter().filter(|table| table.table.drops_unspelled_variants()).count();
    let mut chars = FxHashSet::default();
    if scope.subject == Subject::Label || splitting == 0 && !scope.needs_registrable_variant {
        return chars;
    }
    let letters = lexicon.letters();
    if scope.needs_registrable_variant || !reductions.has(Reduction::SharedEligibility) {
        return letters.chars().iter().copied().collect();
    }
    let may_fail = |row: &JointRow| row.length > 1 || row.contexts().next().is_some();
    let is_disputed = |row: &&JointRow| !row.stands_alike() || splitting < tables.len() && may_fail(row);
    let disputed = lexicon.rows().iter().filter(is_disputed).flat_map(|row| row.entry.chars());
    let unlisted = letters.chars().iter().copied().filter(|&c| lexicon.single(c).is_none());
    add(&mut chars, disputed.chain(unlisted), lexicon);
    chars
}

/// Adds `more` to the set with all that sequences join to them, and says whether any is new.
pub fn add(chars: &mut FxHashSet<char>, more: impl IntoIterator<Item = char>, lexicon: &Lexicon) -> bool {
    let before = chars.len();
    chars.extend(more);
    if chars.len() == before {
        return false;
    }
    let mut apart: Vec<&JointRow> = lexicon.rows().iter().filter(|row| row.length > 1).collect();
    loop {
        let joined: Vec<&JointRow> =
            apart.extract_if(.., |row| row.entry.chars().any(|c| chars.contains(&c))).collect();
        if joined.is_empty() {
            return true;
        }
        chars.extend(joined.iter().flat_map(|row| row.entry.chars()));
    }
}
