//! Labels that the table accepts and the reference refuses.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::finding::{Finding, Kind};
use super::inquiry::{Depth, Inquiry, MOST_ROUNDS};
use super::remedy::Remedy;
use crate::compare::neighbours::script_of;
use crate::label::Idna;
use crate::label::class::class;
use crate::prove::{Example, Judgement, Question, Reach};
use crate::register::Bar;
use crate::table::{Entry, Row, Table};
use crate::unicode::display::grouped;
use crate::unicode::properties::script_name;

fn alone(label: &str) -> Example {
    Example { label: label.into(), variant: label.into() }
}

fn foreign_entry(entry: &str, label: &str) -> Finding {
    Finding {
        kind: Kind::Entry,
        example: alone(label),
        entry: entry.into(),
        cause: script_name(script_of(entry)),
        remedy: Remedy::dropping(entry),
    }
}

/// The entries with a character that the reference lacks, where a short label shows them. A search finds the rest.
pub fn find_foreign_entries(inquiry: &mut Inquiry) {
    let known: FxHashSet<char> = inquiry.reference.repertoire().flat_map(|row| row.entry().chars()).collect();
    let may_be_valid = |entry: &str| inquiry.policy.idna == Idna::V2003 || entry.chars().all(|c| class(c).is_usable());
    let is_foreign = |entry: &&str| !entry.chars().all(|c| known.contains(&c)) && may_be_valid(entry);
    let entries: Vec<&str> = inquiry.table.repertoire().map(Row::entry).filter(is_foreign).collect();
    let finding = |entry: &&str| {
        inquiry.hosts.find(entry, |label| inquiry.admits(inquiry.table, label).then(|| foreign_entry(entry, label)))
    };
    if inquiry.depth == Depth::OnePerCause {
        let first = entries.iter().find_map(finding);
        inquiry.findings.extend(first.map(|first| Finding { cause: grouped(entries.len()), ..first }));
        inquiry.foreign = entries.into_iter().map(Entry::from).collect();
    } else {
        inquiry.findings = entries.par_iter().filter_map(finding).collect();
        inquiry.foreign = inquiry.findings.iter().map(|finding| finding.entry.clone()).collect();
    }
}

/// The longest of the table's entries that covers the character at `index` of `label`.
fn entry_at(table: &Table, label: &str, index: usize) -> Option<Entry> {
    let starts = label.char_indices().enumerate().take(index + 1);
    let rows = starts.flat_map(|(start, (at, _))| {
        table.prefixes(&label[at..]).filter(move |row| start + row.entry().chars().count() > index)
    });
    rows.last().map(|row| row.valid.text.clone())
}

/// One short label for each rule of the reference that the table lacks. Each is set aside once it is found.
pub fn find_broken_rules(inquiry: &mut Inquiry) {
    let is_refused = |judgements: &[Judgement]| !judgements[1].accepts;
    let question =
        Question { is_accepted_by_first: true, is_about_difference: true, ..Question::new(Reach::Label, &is_refused) };
    let mut relaxed = inquiry.reference.clone();
    let mut blamed = FxHashSet::default();
    let mut remainder = inquiry.remainder(&blamed);
    for _ in 0..MOST_ROUNDS {
        let Some(Example { label, .. }) = inquiry.search([&remainder, &relaxed], &[question]) else { return };
        let bar = relaxed.bar(&label).unwrap_or(Bar::Character(0));
        let index = relaxed.barred_part(&bar, &label).start.min(label.chars().count() - 1);
        let Some(entry) = entry_at(&remainder, &label, index) else { break };
        let is_real = inquiry.admits(inquiry.table, &label) && !inquiry.admits(inquiry.reference, &label);
        let is_default_action = matches!(bar, Bar::Action(index) if index >= relaxed.rules.actions.len());
        if matches!(bar, Bar::Character(_)) || is_default_action || !is_real {
            if is_real && inquiry.depth != Depth::OnePerCause {
                inquiry.findings.push(foreign_entry(&entry, &label));
            } else if is_real && inquiry.findings.is_empty() {
                inquiry.findings.push(Finding { cause: "at least 1".into(), ..foreign_entry(&entry, &label) });
            }
            blamed.insert(entry);
            remainder = inquiry.remainder(&blamed);
            continue;
        }
        let remedy =
            Remedy::taking_over([inquiry.table, inquiry.reference], &bar).unwrap_or_else(|| Remedy::dropping(&entry));
        let cause = inquiry.reference.name_of_bar(&bar);
        inquiry.findings.push(Finding { kind: Kind::Rule, example: alone(&label), entry, cause, remedy });
        if inquiry.has_next_fix() {
            return;
        }
        relaxed = relaxed.without(&bar);
    }
    inquiry.undecided.get_or_insert_default();
}
