//! Telling quickly that a table accepts a label, for lists of very many.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::RefusalCause;
use super::Standing;
use crate::model::table::pattern::Pattern;
use crate::model::table::rules::Action;
use crate::model::table::rules::{Derivation, INVALID};
use crate::model::table::{Row, Table};

/// A row, with all that a label needs of it looked up.
struct ScreenedRow<'t> {
    chars: SmallVec<[char; 3]>,
    /// The rule of its context, and whether that must match.
    context: Option<(Option<&'t Pattern>, bool)>,
    /// The entry itself and its variants.
    choices: f64,
}

#[derive(Default)]
struct Start<'t> {
    /// Those that start with one character, longest first.
    entries: Vec<ScreenedRow<'t>>,
    has_reflexive: bool,
}

pub struct Screening<'t> {
    table: &'t Table,
    starts: FxHashMap<char, Start<'t>>,
    may_block_by_rule: bool,
}

impl<'t> Screening<'t> {
    pub fn new(table: &'t Table) -> Self {
        let mut starts: FxHashMap<char, Start> = FxHashMap::default();
        for row in table.entries() {
            let Some(first) = row.entry().chars().next() else { continue };
            let start = starts.entry(first).or_default();
            start.has_reflexive |= table.has_variant_types() && row.links_to(row.entry());
            start.entries.push(Self::entry(table, row));
        }
        starts.values_mut().for_each(|start| start.entries.sort_by_key(|entry| std::cmp::Reverse(entry.chars.len())));
        let blocks =
            |action: &Action| action.trigger.is_none() && Standing::of(&action.disposition) == Standing::Reserved;
        Self { table, starts, may_block_by_rule: table.rules.actions.iter().any(blocks) }
    }

    fn entry(table: &'t Table, row: &Row) -> ScreenedRow<'t> {
        let rule = |name| table.rules.patterns.get(name).map(|rule| &*rule.value);
        ScreenedRow {
            chars: row.entry().chars().collect(),
            context: row.valid.context().map(|context| (rule(&context.rule), !context.negated)),
            choices: (1 + row.links().filter(|link| link.text != row.entry()).count()) as f64,
        }
    }

    fn entries_at<'a>(&'a self, chars: &'a [char], at: usize) -> impl Iterator<Item = &'a ScreenedRow<'t>> {
        let entries = self.starts.get(&chars[at]).into_iter().flat_map(|start| &start.entries);
        entries.filter(move |entry| entry.chars.len() == 1 || chars[at..].starts_with(&entry.chars))
    }

    /// False also where only the plain procedure can tell, as for a label with a reflexive mapping.
    fn plainly_accepts(&self, chars: &[char]) -> bool {
        let mut at = 0;
        while at < chars.len() {
            let fits = |entry: &&ScreenedRow| {
                let anchor = Some((at, at + entry.chars.len()));
                entry.context.is_none_or(|(rule, must)| rule.is_some_and(|rule| rule.matches(chars, anchor) == must))
            };
            let Some(entry) = self.entries_at(chars, at).find(fits) else { return false };
            at += entry.chars.len();
        }
        let mut unmapped = Derivation::default();
        unmapped.has_unmapped = true;
        !chars.iter().any(|c| self.starts.get(c).is_some_and(|start| start.has_reflexive))
            && self.table.rules.dispose(Some(chars), &unmapped).0 != INVALID
            && self.table.zone_rules.dispose(Some(chars), &Derivation::default()).0 != INVALID
    }

    /// The same as [`Table::bar`].
    pub fn bar(&self, label: &str) -> Option<RefusalCause> {
        let chars: SmallVec<[char; 64]> = label.chars().collect();
        if self.plainly_accepts(&chars) { None } else { self.table.bar(label) }
    }

    /// The action by which a label that the table accepts can still not be registered (RFC 7940 section 7.3).
    pub fn blocking_action(&self, label: &str) -> Option<usize> {
        let has_reflexive = || label.chars().any(|c| self.starts.get(&c).is_some_and(|start| start.has_reflexive));
        if !self.may_block_by_rule && !has_reflexive() {
            return None;
        }
        let way = self.table.ways(label, label).into_iter().next()?;
        (Standing::of(way.disposition) == Standing::Reserved).then_some(way.action)
    }

    /// The package of `label` has no more labels than this.
    pub fn most_labels(&self, label: &str) -> f64 {
        let chars: SmallVec<[char; 64]> = label.chars().collect();
        let mut ways: SmallVec<[f64; 64]> = SmallVec::from_elem(0.0, chars.len() + 1);
        ways[0] = 1.0;
        for at in 0..chars.len() {
            self.entries_at(&chars, at).for_each(|entry| ways[at + entry.chars.len()] += ways[at] * entry.choices);
        }
        ways[chars.len()]
    }
}
