//! The variants and dispositions that a ruleset gives (RFC 7940 sections 8.2 and 8.3).

use rustc_hash::{FxHashMap, FxHashSet};

use super::Standing;
use super::split::{Step, check_eligible};
use crate::label::{LabelSet, Lattice, Refusal, Stage};
use crate::limits;
use crate::table::rules::{Derivation, INVALID};
use crate::table::{Mention, Table};

/// A label split by a ruleset.
#[derive(Clone, Copy)]
pub struct Permuter<'a, 't> {
    pub table: &'t Table,
    pub label: &'a [char],
    pub steps: &'a [Step<'t>],
}

/// A way to make part of a variant.
#[derive(Clone, Default)]
struct Path<'t> {
    /// Characters of the label that are used up, and of the variant that are made.
    position: (usize, usize),
    derivation: Derivation<'t>,
    /// A bit for each place where the label was cut. Longer entries first give a lower number.
    cuts: u64,
}

impl<'t> Permuter<'_, 't> {
    /// A variant's context is judged where it would stand: after the variant so far, before the rest of the label.
    fn applies(self, link: &Mention, step: &Step, made: &[char], length: usize) -> bool {
        link.context().is_none_or(|context| {
            let hybrid = [made, &self.label[step.to..]].concat();
            self.table.rules.holds(context, &hybrid, Some((made.len() - length, made.len())))
        })
    }

    /// Every distinct way in which the mappings turn the label into `variant`.
    fn paths(self, variant: &[char]) -> Vec<Path<'t>> {
        let is_original = variant == self.label;
        let (mut pending, mut complete) = (vec![Path::default()], Vec::new());
        let mut seen = FxHashSet::default();
        let mut has_branched = false;
        while let Some(path) = pending.pop().filter(|_| seen.len() < limits::PACKAGE_STATES) {
            let (from, made) = path.position;
            has_branched |= !pending.is_empty();
            if has_branched && !seen.insert((path.position, path.derivation.clone())) {
                continue;
            }
            if path.position == (self.label.len(), variant.len()) {
                complete.push(path);
                continue;
            }
            let first = self.steps.partition_point(|step| step.from < from);
            for step in self.steps[first..].iter().take_while(|step| step.from == from) {
                let end_of =
                    |text: &str| text.chars().try_fold(made, |at, c| (variant.get(at) == Some(&c)).then_some(at + 1));
                let mut follow = |end: usize, link: Option<&'t Mention>| {
                    let mut next =
                        Path { position: (step.to, end), cuts: path.cuts | 1 << (63 - step.to), ..path.clone() };
                    next.derivation.record(link.and_then(Mention::kind));
                    next.derivation.has_unmapped |= link.is_none();
                    pending.push(next);
                };
                let mut has_reflexive = false;
                // The label itself gets its disposition from reflexive mappings only (section 8.1.1).
                for link in step.row.links().filter(|link| !is_original || link.text == step.row.valid.text) {
                    if let Some(end) =
                        end_of(&link.text).filter(|&end| self.applies(link, step, &variant[..end], end - made))
                    {
                        has_reflexive |= link.text == step.row.valid.text;
                        follow(end, Some(link));
                    }
                }
                if let Some(end) = end_of(step.row.entry()).filter(|_| !has_reflexive) {
                    follow(end, None);
                }
            }
        }
        complete
    }

    pub fn makes(self, variant: &str) -> bool {
        !self.paths(&Vec::from_iter(variant.chars())).is_empty()
    }

    /// The disposition of `variant`, why it is invalid, or `None` if the mappings do not make it.
    ///
    /// Section 8.4 calls several ways to one variant an error, yet published rulesets have them. The way that cuts
    /// the label into the longest entries counts, and among those the one that triggers the earliest action.
    pub fn dispose(self, variant: &str) -> Option<Result<&'t str, Refusal>> {
        let chars: Vec<char> = variant.chars().collect();
        let rules = &self.table.rules;
        let disposed =
            self.paths(&chars).into_iter().map(|path| (path.cuts, rules.dispose(Some(&chars), &path.derivation)));
        let rank = |&(cuts, (disposition, action)): &(u64, (&str, Option<usize>))| {
            (disposition == INVALID && chars != self.label, cuts, action.unwrap_or(usize::MAX))
        };
        let (_, (disposition, action)) = disposed.min_by_key(rank)?;
        Some(check_eligible(self.table, variant, &chars).and_then(|()| match (disposition, action) {
            (INVALID, Some(index)) => {
                let action = &rules.actions[index];
                let comment = if action.comment.is_empty() { String::new() } else { format!(": {}", action.comment) };
                Err(Refusal::new(
                    Stage::Table,
                    format!("action {} of {} ({action}){comment}", index + 1, self.table.name),
                ))
            }
            (INVALID, None) => Err(Refusal::new(Stage::Table, "a default action: it uses a variant of type invalid")),
            _ => Ok(disposition),
        }))
    }

    /// The candidates whose variant types put them in the zone. Contexts and whole-label rules are not consulted.
    pub fn zone_by_types(self) -> Option<LabelSet> {
        let mut points = vec![(0, Derivation::default())];
        let mut numbers = FxHashMap::default();
        let mut lattice = Lattice::default();
        let mut next = 0;
        while let Some((from, derivation)) = points.get(next).filter(|_| points.len() < limits::PACKAGE_STATES).cloned()
        {
            for step in self.steps.iter().filter(|step| step.from == from) {
                let is_reflexive = |link: &Mention| link.text == step.row.valid.text;
                let unmapped = (!step.row.links().any(is_reflexive)).then_some(None);
                for link in step.row.links().map(Some).chain(unmapped) {
                    let mut derivation = derivation.clone();
                    derivation.record(link.and_then(Mention::kind));
                    derivation.has_unmapped |= link.is_none();
                    let number = *numbers.entry((step.to, derivation)).or_insert_with_key(|point| {
                        points.push(point.clone());
                        points.len() - 1
                    });
                    lattice.link(next, number, link.map_or(step.row.entry(), |link| &link.text));
                }
            }
            next += 1;
        }
        let is_zone = |(at, derivation): &(usize, Derivation)| {
            *at == self.label.len() && Standing::of(self.table.rules.dispose(None, derivation).0) == Standing::Zone
        };
        let ends: Vec<bool> = points.iter().map(is_zone).collect();
        lattice.labels(|point| ends[point]).ok().filter(|_| next == points.len())
    }
}
