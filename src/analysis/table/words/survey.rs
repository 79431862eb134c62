//! All that a list of words says about a table.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use num_bigint::BigUint;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::cause::{Refused, WordJudge, WordRefusal};
use super::list::Words;
use crate::analysis::index::Index;
use crate::engine::register::collisions::collisions;
use crate::engine::register::{Policy, Procedure};
use crate::error::Result;
use crate::model::table::{Entry, Table};
use crate::model::unicode::display::{counted, grouped};
use crate::model::unicode::single;
use crate::progress::Progress;

const LARGEST_LISTED: usize = 10;
/// Packages are counted for this many words at most, those with the highest bounds first.
const MOST_COUNTED: usize = 300;

#[derive(Debug, Clone)]
pub struct Group {
    pub cause: WordRefusal,
    pub text: String,
    /// The shortest words first, which show a cause best.
    pub refused: Vec<Refused>,
}

#[derive(Debug, Clone, Default)]
pub struct Survey {
    pub words: usize,
    pub accepted: usize,
    /// How many words were tried in the form that a browser makes of them, and how many of those are accepted.
    pub mapped: usize,
    pub mapped_accepted: usize,
    /// The largest first.
    pub groups: Vec<Group>,
    /// The entries that no word holds.
    pub unused: Vec<Entry>,
    /// The pairs of which one is in the other's package.
    pub collisions: Vec<[Entry; 2]>,
    /// With the number of their candidates.
    pub largest: Vec<(Entry, BigUint)>,
}

fn unused(table: &Table, words: &Words) -> Vec<Entry> {
    let text =
        Vec::from_iter((0..words.words.len()).map(|word| words.label(word).unwrap_or(&words.words[word]))).join(" ");
    let mut is_used = vec![false; char::MAX as usize + 1];
    text.chars().for_each(|c| is_used[c as usize] = true);
    let occurs = |entry: &str| {
        entry.chars().all(|c| is_used[c as usize])
            && (single(entry).is_some() || memchr::memmem::find(text.as_bytes(), entry.as_bytes()).is_some())
    };
    table.repertoire().filter(|row| !occurs(row.entry())).map(|row| row.valid.text.clone()).collect()
}

fn colliding(procedure: &Procedure, accepted: &[&str]) -> Vec<[Entry; 2]> {
    let index = Index::of(procedure);
    let key = |label| if index.doubt.is_none() { index.label_of(label) } else { String::new() };
    let hashed = |&label| (std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, key(label)), label);
    let mut keyed: Vec<(u64, &str)> = accepted.par_iter().map(hashed).collect();
    keyed.par_sort_unstable_by_key(|(key, _)| *key);
    let sharing = keyed.chunk_by(|one, next| one.0 == next.0).filter(|group| group.len() > 1).flatten();
    let pairs = collisions(std::slice::from_ref(procedure), sharing.map(|(_, label)| *label).collect());
    pairs.into_iter().map(|pair| pair.map(Entry::from)).collect()
}

fn largest(judge: &WordJudge, procedure: &Procedure, accepted: &[&str]) -> Vec<(Entry, BigUint)> {
    let mut bounds: Vec<(f64, &str)> =
        accepted.par_iter().map(|label| (judge.screening.most_labels(label), *label)).collect();
    let highest_first = |one: &(f64, &str), other: &(f64, &str)| other.0.total_cmp(&one.0).then(one.1.cmp(other.1));
    if bounds.len() > MOST_COUNTED {
        bounds.select_nth_unstable_by(MOST_COUNTED, highest_first);
        bounds.truncate(MOST_COUNTED);
    }
    let count = |(_, label): (f64, &str)| Some((Entry::from(label), procedure.accepted(label)?.count()));
    let mut counted: Vec<_> =
        bounds.into_par_iter().filter_map(count).filter(|(_, count)| *count > BigUint::from(1u8)).collect();
    counted.sort_by(|one, other| other.1.cmp(&one.1).then(one.0.cmp(&other.0)));
    counted.truncate(LARGEST_LISTED);
    counted
}

impl Survey {
    /// Only the numbers and the causes, which is the quick part.
    pub fn of_refusals(table: &Table, policy: Policy, words: &Words, progress: &Progress) -> Result<Self> {
        let refused = WordJudge::new(table, policy)?.refused(words, progress)?;
        let accepted = words.words.len() - refused.len();
        let mapped_refused = refused.iter().filter(|(_, one)| words.mapped.binary_search(&one.word).is_ok()).count();
        let (mapped, mapped_accepted) = (words.mapped.len(), words.mapped.len() - mapped_refused);
        let mut by_cause: BTreeMap<WordRefusal, Vec<Refused>> = BTreeMap::new();
        refused.into_iter().for_each(|(cause, word)| by_cause.entry(cause).or_default().push(word));
        let group = |(cause, mut refused): (WordRefusal, Vec<Refused>)| {
            refused.sort_by_key(|one| words.words[one.word].len());
            Group { text: cause.text(table), cause, refused }
        };
        let mut groups = Vec::from_iter(by_cause.into_iter().map(group));
        groups.sort_by_key(|group| Reverse(group.refused.len()));
        Ok(Self { words: words.words.len(), accepted, mapped, mapped_accepted, groups, ..Self::default() })
    }

    pub fn of(table: &Table, policy: Policy, words: &Words, progress: &Progress) -> Result<Self> {
        Self::of_refusals(table, policy, words, progress)?.completed(table, policy, words, progress)
    }

    /// Adds what [`Self::of_refusals`] leaves out.
    pub fn completed(self, table: &Table, policy: Policy, words: &Words, progress: &Progress) -> Result<Self> {
        let refused = FxHashSet::from_iter(self.groups.iter().flat_map(|group| &group.refused).map(|one| one.word));
        let accepted =
            Vec::from_iter((0..self.words).filter(|word| !refused.contains(word)).filter_map(|word| words.label(word)));
        let (judge, procedure) = (WordJudge::new(table, policy)?, Procedure::new([table], policy));
        let (unused, largest) = rayon::join(|| unused(table, words), || largest(&judge, &procedure, &accepted));
        progress.refuse_if_cancelled()?;
        Ok(Self { collisions: colliding(&procedure, &accepted), unused, largest, ..self })
    }

    /// `99.2%`. It is rounded down, so that 100% means all.
    pub fn share(&self) -> String {
        let permille = self.accepted * 1000 / self.words.max(1);
        format!("{}.{}%", permille / 10, permille % 10)
    }

    pub fn about_mapped(&self) -> Option<String> {
        let (count, accepted) = (counted(self.mapped, "word"), grouped(self.mapped_accepted));
        (self.mapped > 0).then(|| format!("Tried as a browser spells them: {count}, {accepted} accepted"))
    }

    pub fn headline(&self) -> String {
        let (words, refused) = (counted(self.words, "word"), grouped(self.words - self.accepted));
        format!("{} of {words} accepted ({}), {refused} refused", grouped(self.accepted), self.share())
    }
}
