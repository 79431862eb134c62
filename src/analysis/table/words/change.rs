//! The words that a new version of a table gains and loses.

use super::cause::{Refused, WordJudge, WordRefusal};
use super::list::Words;
use crate::engine::version::Version;
use crate::error::Result;
use crate::model::table::Entry;
use crate::progress::Progress;

#[derive(Debug, Clone, Default)]
pub struct WordChange {
    /// The shortest first.
    pub gained: Vec<Entry>,
    pub lost: Vec<Entry>,
}

impl WordChange {
    /// From the places of the words that each version refuses.
    pub fn of_refused(words: &Words, [old, new]: [Vec<usize>; 2]) -> Self {
        let only_in = |one: &[usize], other: &[usize]| {
            let mut is_in_other = vec![false; words.words.len()];
            other.iter().for_each(|&word| is_in_other[word] = true);
            let mut found =
                Vec::from_iter(one.iter().filter(|&&word| !is_in_other[word]).map(|&word| words.words[word].clone()));
            found.sort_by_key(Entry::len);
            found
        };
        Self { gained: only_in(&old, &new), lost: only_in(&new, &old) }
    }

    pub fn between(versions: &[Version; 2], words: &Words, progress: &Progress) -> Result<Self> {
        let places =
            |refused: Vec<(WordRefusal, Refused)>| Vec::from_iter(refused.into_iter().map(|(_, one)| one.word));
        let [old, new] = versions
            .each_ref()
            .map(|version| WordJudge::new(version.table(), version.policy)?.refused(words, progress).map(places));
        Ok(Self::of_refused(words, [old?, new?]))
    }
}
