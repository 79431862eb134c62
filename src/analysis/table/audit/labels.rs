//! Labels that the table accepts and the reference refuses.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::finding::{Finding, Ground};
use super::inquiry::{Depth, Inquiry};
use super::remedy::Remedy;
use crate::engine::automata::constant_contexts;
use crate::engine::deviation::FindingKind;
use crate::engine::prove::{Example, Prover, Question};
use crate::engine::register::RefusalCause;
use crate::model::label::Idna;
use crate::model::label::class::class;
use crate::model::table::{Entry, Row, Table};
use crate::model::unicode::properties::script_of;
use crate::model::unicode::single;

fn foreign_entry(inquiry: &Inquiry, entry: &str, label: &str) -> Finding {
    let remedies = vec![Remedy::dropping(inquiry.tables(), entry)];
    Finding::new(FindingKind::Entry, Example::of_label(label), entry, Ground::Script(script_of(entry)), remedies)
}

/// The entries with a character that the reference lacks, where a short label shows them. A search finds the rest.
pub fn find_foreign_entries(inquiry: &mut Inquiry) {
    let known: FxHashSet<char> = inquiry.reference.repertoire().flat_map(|row| row.entry().chars()).collect();
    let may_be_valid = |entry: &str| inquiry.policy.idna == Idna::V2003 || entry.chars().all(|c| class(c).is_usable());
    let is_foreign = |entry: &&str| !entry.chars().all(|c| known.contains(&c)) && may_be_valid(entry);
    let entries: Vec<&str> = inquiry.table.repertoire().map(Row::entry).filter(is_foreign).collect();
    let finding = |entry: &&str| {
        let shows_it = |label: &str| inquiry.admits(inquiry.table, label) && !inquiry.admits(inquiry.reference, label);
        inquiry.hosts.find(entry, |label| shows_it(label).then(|| foreign_entry(inquiry, entry, label)))
    };
    if matches!(inquiry.depth, Depth::OnePerCause | Depth::Verdict) {
        let first = entries.iter().find_map(finding);
        inquiry.findings.extend(first.map(|first| Finding { cause: Ground::Entries(Some(entries.len())), ..first }));
        // An entry that no short label shows is left to the search, unless no proof is wanted.
        inquiry.foreign =
            entries.into_iter().filter(|_| inquiry.depth == Depth::OnePerCause).map(Entry::from).collect();
    } else {
        inquiry.findings = entries.par_iter().filter_map(finding).collect();
        inquiry.foreign = inquiry.findings.iter().map(|finding| finding.entry.clone()).collect();
    }
}

/// A deviation that names an entry says nothing of the rule's other entries.
fn is_excused(inquiry: &Inquiry, finding: &Finding) -> bool {
    inquiry.deviations.iter().any(|deviation| deviation.0.entry.is_some() && deviation.covers(finding))
}

fn broken_rule(inquiry: &Inquiry, bar: &RefusalCause, entry: &str, label: &str) -> Finding {
    let finding = |entry: &str, label: &str, remedies| {
        let cause = Ground::Rule(inquiry.reference.name_of_bar(bar));
        Finding::new(FindingKind::Rule, Example::of_label(label), entry, cause, remedies)
    };
    let spares =
        |other: &str| !inquiry.deviations.is_empty() && is_excused(inquiry, &finding(other, other, Vec::new()));
    let mut remedies = Remedy::taking_over(inquiry.tables(), bar, spares);
    if remedies.is_empty() {
        remedies.push(Remedy::dropping(inquiry.tables(), entry));
    }
    finding(entry, label, remedies)
}

/// The entries that the reference lists with a context that never holds. Each is a choice of its own.
pub fn find_switched_off_entries(inquiry: &mut Inquiry) {
    if inquiry.depth != Depth::Every {
        return;
    }
    let (table, reference) = (inquiry.table, inquiry.reference);
    for constant in constant_contexts(reference).into_iter().filter(|constant| !constant.holds) {
        let is_switched_off =
            |entry: &&str| reference.row(entry).is_some_and(|row| row.valid.context() == Some(constant.context));
        for entry in constant.entries.iter().copied().filter(is_switched_off).filter(|entry| table.row(entry).is_some())
        {
            let finding = inquiry.hosts.find(entry, |label| {
                let bar = reference.bar(label).filter(|_| inquiry.admits(table, label))?;
                matches!(&bar, RefusalCause::Context(.., context) if context == constant.context)
                    .then(|| broken_rule(inquiry, &bar, entry, label))
            });
            if let Some(finding) = finding.filter(|_| single(entry).is_some() && !inquiry.foreign.contains(entry)) {
                inquiry.foreign.insert(entry.into());
                inquiry.findings.push(finding);
            }
        }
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
pub fn find_broken_rules(inquiry: &mut Inquiry, prover: &mut Prover) {
    let (table, version, effort, progress) = (inquiry.table, inquiry.version, inquiry.effort, inquiry.progress);
    let mut relaxed: Option<Table> = None;
    let mut blamed = BTreeSet::new();
    for _ in 0..effort.searches_for_findings() {
        let example = match &relaxed {
            None => inquiry.ask(prover, Question::RefusedBySecond, &blamed),
            Some(relaxed) => {
                let mut prover = Prover::new(&[version, version.derived(relaxed)], progress).with(effort);
                inquiry.ask(&mut prover, Question::RefusedBySecond, &blamed)
            }
        };
        let Some(Example { label, .. }) = example else { return };
        let reference = relaxed.as_ref().unwrap_or(inquiry.reference);
        let bar = reference.bar(&label).unwrap_or(RefusalCause::Character(0));
        let index = reference.barred_part(&bar, &label).start.min(label.chars().count() - 1);
        let entry = entry_at(table, &label, index).unwrap_or_else(|| inquiry.first_entry(&label).into());
        // Without a context, the reference can split a label in another way, and so refuse one that it accepted.
        if inquiry.admits(inquiry.reference, &label) {
            blamed.insert(entry);
            continue;
        }
        let is_default_action = matches!(bar, RefusalCause::Action(index) if index >= reference.rules.actions.len());
        if matches!(bar, RefusalCause::Character(_)) || is_default_action {
            if inquiry.depth != Depth::OnePerCause {
                inquiry.findings.push(foreign_entry(inquiry, &entry, &label));
            } else if inquiry.findings.is_empty() {
                inquiry
                    .findings
                    .push(Finding { cause: Ground::Entries(None), ..foreign_entry(inquiry, &entry, &label) });
            }
            blamed.insert(entry);
            continue;
        }
        let finding = broken_rule(inquiry, &bar, &entry, &label);
        let is_excused = is_excused(inquiry, &finding);
        inquiry.findings.push(finding);
        if is_excused {
            blamed.insert(entry);
            continue;
        }
        if inquiry.depth == Depth::Verdict {
            return;
        }
        relaxed = Some(reference.without(&bar));
    }
    inquiry.note_last_search();
}
