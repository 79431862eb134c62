//! Why a table refuses a word.

use std::ops::Range;

use rayon::prelude::*;

use super::list::Words;
use crate::engine::register::{Policy, RefusalCause, Screening};
use crate::error::{Error, Result};
use crate::model::label::{Refusal, RefusalKind, idna2008};
use crate::model::table::Table;
use crate::model::table::rules::Context;
use crate::model::unicode::display::{describe, describe_char};
use crate::progress::Progress;

/// Words that one thread judges between two chances to cancel.
const BATCH: usize = 2_048;

/// A word has one: the first that the procedure meets.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum WordRefusal {
    /// With the character, where that is what the words have in common.
    Idna(RefusalKind, Option<char>),
    Missing(char),
    Context(Context),
    Action(usize),
    ZoneRule(usize),
}

#[derive(Debug, Clone)]
pub struct Refused {
    /// The word's place in its list.
    pub word: usize,
    /// The characters that offend.
    pub part: Range<usize>,
}

impl WordRefusal {
    pub fn text(&self, table: &Table) -> String {
        match self {
            Self::Idna(RefusalKind::Context, Some(c)) => {
                format!("IDNA does not allow {} in that place", describe_char(*c))
            }
            Self::Idna(_, Some(c)) => {
                let mapped = idna2008::map_for_lookup(&c.to_string());
                let is_replaced = !mapped.is_empty() && !mapped.contains(*c);
                let instead = is_replaced.then(|| format!(", which a browser turns into {}", describe(&mapped)));
                format!("IDNA does not allow {}{}", describe_char(*c), instead.unwrap_or_default())
            }
            Self::Idna(RefusalKind::Hyphens, _) => "IDNA does not allow a hyphen in that place".into(),
            Self::Idna(RefusalKind::LeadingMark, _) => "IDNA does not let a label start with a mark".into(),
            Self::Idna(RefusalKind::Direction, _) => "IDNA's rules for right-to-left labels".into(),
            Self::Idna(RefusalKind::Length, _) => "too long for the DNS".into(),
            Self::Idna(..) => "no valid label under IDNA".into(),
            Self::Missing(c) => format!("{} is not in the table", describe_char(*c)),
            Self::Context(context) => format!("the context {context}"),
            Self::Action(index) => table.name_of_bar(&RefusalCause::Action(*index)),
            Self::ZoneRule(index) => table.name_of_bar(&RefusalCause::ZoneRule(*index)),
        }
    }
}

fn of_idna(refusal: &Refusal, word: &str) -> (WordRefusal, Range<usize>) {
    let at = refusal.position().map(|position| position - 1);
    let c = at
        .and_then(|at| word.chars().nth(at))
        .filter(|_| matches!(refusal.kind(), RefusalKind::Characters | RefusalKind::Context));
    (WordRefusal::Idna(refusal.kind(), c), at.map_or(0..0, |at| at..at + 1))
}

pub struct WordJudge<'t> {
    table: &'t Table,
    policy: Policy,
    pub(super) screening: Screening<'t>,
}

impl<'t> WordJudge<'t> {
    pub fn new(table: &'t Table, policy: Policy) -> Result<Self> {
        match &table.fault {
            Some(fault) => Err(Error::at(&table.name, format!("the table cannot be run: {fault}"))),
            None => Ok(Self { table, policy, screening: Screening::new(table) }),
        }
    }

    fn refusal(&self, words: &Words, index: usize) -> Option<(WordRefusal, Range<usize>)> {
        let Some(label) = words.label(index) else {
            return words.labels[index].as_ref().err().map(|refusal| of_idna(refusal, &words.words[index]));
        };
        if let Err(refusal) = self.policy.apply_unicode_version(label) {
            return Some(of_idna(&refusal, label));
        }
        let bar =
            self.screening.bar(label).or_else(|| self.screening.blocking_action(label).map(RefusalCause::Action))?;
        let part = self.table.barred_part(&bar, label);
        let cause = match bar {
            RefusalCause::Character(at) => WordRefusal::Missing(label.chars().nth(at).unwrap_or_default()),
            RefusalCause::Context(_, _, context) => WordRefusal::Context(context),
            RefusalCause::Action(index) => WordRefusal::Action(index),
            RefusalCause::ZoneRule(index) => WordRefusal::ZoneRule(index),
        };
        Some((cause, part))
    }

    /// The words that are refused, in their order.
    pub fn refused(&self, words: &Words, progress: &Progress) -> Result<Vec<(WordRefusal, Refused)>> {
        let count = words.words.len();
        let of_batch = |first: usize| {
            let batch = (first..count.min(first + BATCH)).take_while(|_| !progress.is_cancelled());
            batch.filter_map(|word| self.refusal(words, word).map(|(cause, part)| (cause, Refused { word, part })))
        };
        let refused = (0..count).into_par_iter().step_by(BATCH).flat_map_iter(of_batch).collect();
        progress.refuse_if_cancelled().map(|()| refused)
    }
}
