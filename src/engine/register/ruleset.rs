//! The disposition that a ruleset gives to one variant of one label (RFC 7940 sections 8.2 and 8.3).
//!
//! This is the plain procedure, which confirms what the automata find.

use super::split::longest_fit;
use super::split::{Segment, check_eligible};
use crate::model::label::{Refusal, RefusalKind};
use crate::model::table::rules::{Derivation, INVALID};
use crate::model::table::{Mention, Table};
use smallvec::SmallVec;

/// A label split by a ruleset.
#[derive(Clone, Copy)]
pub struct Permuter<'a, 't> {
    pub table: &'t Table,
    pub label: &'a [char],
    pub segments: &'a [Segment<'t>],
}

/// A bit for each place where a label was cut. Longer entries first give a lower number.
type Cuts = u64;

/// The characters of the label that are used up, those of the variant that are made, and the types so far.
type Stage<'t> = (usize, usize, Derivation<'t>);

fn cut_at(position: usize) -> Cuts {
    1 << (63 - position)
}

/// One way to a variant, with the action that it triggers. The lowest one counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way<'t> {
    cuts: Cuts,
    pub action: usize,
    pub disposition: &'t str,
}

impl Table {
    /// A ruleset's word for a label itself, found without any of its variants. `None` if its entries do not spell it.
    /// The way that counts takes the longest entries, so only those are looked at.
    pub fn own_disposition(&self, label: &str) -> Option<&str> {
        let chars: SmallVec<[char; 64]> = label.chars().collect();
        let (mut from, mut rest) = (0, label);
        let (mut derivation, mut has_several_ways) = (Derivation::default(), false);
        while !rest.is_empty() {
            let Segment { to, row, .. } = longest_fit(self, &chars, from, rest)?;
            let applies = |link: &&Mention| {
                link.context().is_none_or(|context| self.rules.holds(context, &chars, Some((from, to))))
            };
            let reflexive: SmallVec<[&Mention; 1]> =
                row.links().filter(|link| link.text == row.valid.text).filter(applies).collect();
            match reflexive[..] {
                [] => derivation.has_unmapped = true,
                [only] => derivation.record(only.kind()),
                _ => has_several_ways = true,
            }
            (from, rest) = (to, &rest[row.entry().len()..]);
        }
        if has_several_ways {
            return self.ways(label, label).first().map(|way| way.disposition);
        }
        Some(self.rules.dispose(Some(&chars), &derivation).0)
    }
}

impl<'t> Permuter<'_, 't> {
    /// A variant's context is judged where it would stand: after the variant so far, before the rest of the label.
    fn applies(self, link: &Mention, segment: &Segment, made: &[char]) -> bool {
        link.context().is_none_or(|context| {
            let hybrid: Vec<char> =
                made.iter().copied().chain(link.text.chars()).chain(self.label[segment.to..].iter().copied()).collect();
            self.table.rules.holds(context, &hybrid, Some((made.len(), made.len() + link.text.chars().count())))
        })
    }

    /// Each set of types with which the mappings turn the label into `variant`, and the lowest cuts that give it.
    fn derivations(self, variant: &[char]) -> impl Iterator<Item = (Derivation<'t>, Cuts)> {
        let is_original = variant == self.label;
        // In descending order, and mostly one or two.
        let mut pending: SmallVec<[(Stage, Cuts); 2]> = SmallVec::from_iter([Default::default()]);
        let is_unfinished = |((from, ..), _): &(Stage, Cuts)| *from < self.label.len();
        while pending.last().is_some_and(is_unfinished)
            && let Some(((from, made, derivation), cuts)) = pending.pop()
        {
            let end_of =
                |text: &str| text.chars().try_fold(made, |at, c| (variant.get(at) == Some(&c)).then_some(at + 1));
            let first_segment = self.segments.partition_point(|segment| segment.from < from);
            for segment in self.segments[first_segment..].iter().take_while(|segment| segment.from == from) {
                let mut follow = |end: usize, link: Option<&'t Mention>| {
                    let mut derivation = derivation.clone();
                    derivation.record(link.and_then(Mention::kind));
                    derivation.has_unmapped |= link.is_none();
                    let (key, cuts) = ((segment.to, end, derivation), cuts | cut_at(segment.to));
                    match pending.binary_search_by(|(known, _)| key.cmp(known)) {
                        Ok(place) => pending[place].1 = cuts.min(pending[place].1),
                        Err(place) => pending.insert(place, (key, cuts)),
                    }
                };
                let mut has_reflexive = false;
                // The label itself gets its disposition from reflexive mappings only (section 8.1.1).
                for link in segment.row.links().filter(|link| !is_original || link.text == segment.row.valid.text) {
                    if let Some(end) = end_of(&link.text).filter(|_| self.applies(link, segment, &variant[..made])) {
                        has_reflexive |= link.text == segment.row.valid.text;
                        follow(end, Some(link));
                    }
                }
                if let Some(end) = end_of(segment.row.entry()).filter(|_| !has_reflexive) {
                    follow(end, None);
                }
            }
        }
        let complete = pending.into_iter().rev().filter(|((_, made, _), _)| *made == variant.len());
        complete.map(|((.., derivation), cuts)| (derivation, cuts))
    }

    pub fn makes(self, variant: &str) -> bool {
        self.derivations(&Vec::from_iter(variant.chars())).next().is_some()
    }

    /// The ways to `variant`, the one that counts first.
    ///
    /// Section 8.4 calls several ways to one variant an error, yet published rulesets have them. The way that cuts
    /// the label into the longest entries counts, and among those the one that triggers the earliest action.
    pub fn ways(self, variant: &[char]) -> Vec<Way<'t>> {
        let way = |(derivation, cuts)| {
            let (disposition, action) = self.table.rules.dispose(Some(variant), &derivation);
            Way { cuts, action, disposition }
        };
        let mut ways: Vec<Way> = self.derivations(variant).map(way).collect();
        ways.sort_unstable();
        ways
    }

    /// The types of the mappings on the way that counts.
    pub fn types(self, variant: &[char]) -> Vec<&'t str> {
        let counting = self
            .derivations(variant)
            .min_by_key(|(derivation, cuts)| (*cuts, self.table.rules.dispose(Some(variant), derivation).1));
        counting.map_or(Vec::new(), |(derivation, _)| derivation.kinds().to_vec())
    }

    /// The disposition of `variant`, why it is invalid, or `None` if the mappings do not make it.
    pub fn dispose(self, variant: &str) -> Option<Result<&'t str, Refusal>> {
        let chars: Vec<char> = variant.chars().collect();
        let way = *self.ways(&chars).first()?;
        if let Err(refusal) = check_eligible(self.table, variant, &chars) {
            return Some(Err(refusal));
        }
        if way.disposition != INVALID {
            return Some(Ok(way.disposition));
        }
        let reason = match self.table.rules.actions.get(way.action) {
            Some(action) => {
                let comment = if action.comment.is_empty() { String::new() } else { format!(": {}", action.comment) };
                format!("action {} of {} ({action}){comment}", way.action + 1, self.table.name)
            }
            None => "a default action: it uses a variant of type invalid".into(),
        };
        Some(Err(Refusal::new(RefusalKind::Action, reason)))
    }
}
