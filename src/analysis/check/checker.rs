//! Running the rules, and after an edit running again only what it can affect.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::scope::{CheckSetting, Facts, Scope};
use super::{Applicability, Diagnostic, Level, Logic, Options, Rule, Violation, Work, rules};
use crate::format::{Document, Problem, ProblemKind};
use crate::model::table::Entry;
use crate::model::table::{Change, MetaChange, Slot, fingerprint};
use crate::progress::Progress;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Checker {
    facts: Facts,
    rows: CheckedRows,
}

#[derive(Default)]
struct CheckedRows {
    /// The state of the table that `by_row` is for.
    mark: Option<(u64, usize)>,
    /// By the index of the row, with spans that count from its start. Rows without findings have no item.
    by_row: Vec<(usize, Slot, SmallVec<[Diagnostic; 2]>)>,
}

/// Rows that one thread checks at a time.
const BATCH: usize = 2048;
/// Past this many touched entries, sorting out what they affect costs more than checking everything.
const MOST_TOUCHED: usize = 256;

impl CheckedRows {
    /// Brings the findings of the row rules up to date.
    fn update(&mut self, document: &Document, options: &Options, facts: &Facts) {
        let (table, slots) = (document.table(), document.table().slots());
        let touched = self.mark.replace(table.mark()).and_then(|mark| table.touched_since(mark));
        let is_on = |rule: &&Rule| options.levels.get(rule.name) != Some(&Level::Allow);
        let logic = |rule: &'static Rule| match rule.logic {
            Logic::Row(check) | Logic::CondensedRow { check, .. } => Some((rule, check, false)),
            Logic::LinkedRow(check) => Some((rule, check, true)),
            Logic::Reader(_) | Logic::Table(_) | Logic::Proof { .. } => None,
        };
        let row_rules: Vec<_> = rules::ALL.iter().copied().filter(is_on).filter_map(logic).collect();
        let check_row = |scope: &Scope, index: usize| {
            let (mut own, mut found) = (SmallVec::new(), Vec::new());
            let row = &table.rows()[index];
            let is_linked = row.is_linked();
            for &(rule, check, _) in row_rules.iter().filter(|(.., needs_links)| is_linked || !needs_links) {
                check(scope, index, row, &mut found);
                if !found.is_empty() {
                    own.extend(found.drain(..).filter_map(|violation| Diagnostic::of(rule, violation, options)));
                }
            }
            (!own.is_empty()).then_some((index, slots[index], own))
        };
        let Some(touched) = touched.filter(|touched| touched.len() <= MOST_TOUCHED) else {
            let check_batch = |first: usize| {
                let scope = Scope::new(document, options, facts);
                (first..slots.len().min(first + BATCH)).filter_map(|index| check_row(&scope, index)).collect::<Vec<_>>()
            };
            self.by_row = match slots.len() {
                ..=BATCH => check_batch(0),
                count => (0..count).into_par_iter().step_by(BATCH).flat_map_iter(check_batch).collect(),
            };
            return;
        };
        let mut touched: Vec<u64> = touched.iter().map(|entry| fingerprint(entry)).collect();
        touched.dedup();
        let is_affected = |slot: &Slot| touched.iter().any(|&bits| slot.may_mention(bits));
        // What is not affected is still in the table, and in the same order.
        let mut kept =
            std::mem::take(&mut self.by_row).into_iter().filter(|(_, slot, _)| !is_affected(slot)).peekable();
        let scope = Scope::new(document, options, facts);
        for (index, slot) in slots.iter().enumerate() {
            let has_findings = kept.peek().is_some_and(|(_, earlier, _)| earlier.serial == slot.serial);
            if index > 0 && !has_findings && !is_affected(slot) {
                continue;
            }
            let known = kept.next_if(|_| has_findings);
            // A violation about the whole table stays on the first row, whichever that is.
            let is_stale = index == 0 || known.as_ref().is_some_and(|(former, ..)| *former == 0) || is_affected(slot);
            self.by_row.extend(if is_stale {
                check_row(&scope, index)
            } else {
                known.map(|(_, slot, violations)| (index, slot, violations))
            });
        }
    }
}

/// What the reader and the quick rules on the whole table find.
fn check_table(document: &Document, options: &Options, facts: &Facts) -> Vec<Diagnostic> {
    let (scope, problems) = (Scope::new(document, options, facts), document.problems());
    let (mut all, mut found) = (Vec::new(), Vec::new());
    for &rule in rules::ALL {
        match rule.logic {
            Logic::Reader(kind) => found.extend(problems.iter().filter(|problem| problem.kind == kind).map(finding_of)),
            Logic::Table(check) => check(&scope, &mut found),
            Logic::Proof { work, check } if work(&scope) == Work::Quick => {
                check(&scope, &Progress::default(), &mut found)
            }
            Logic::Row(_) | Logic::LinkedRow(_) | Logic::CondensedRow { .. } | Logic::Proof { .. } => {}
        }
        all.extend(found.drain(..).filter_map(|violation| Diagnostic::of(rule, violation, options)));
    }
    all
}

impl Checker {
    /// The diagnostics that need no search, in the order of the source. [`prove`] gives the others.
    pub fn run(&mut self, document: &Document, options: &Options) -> Vec<Diagnostic> {
        let setting = CheckSetting::of(document, options);
        if self.rows.mark.is_none() || setting != self.facts.setting {
            (self.facts, self.rows.mark) = (Facts::of(setting, document.table()), None);
        }
        let (facts, is_whole) = (&self.facts, self.rows.mark.is_none());
        let (mut of_rows, of_table) =
            (|| self.rows.update(document, options, facts), || check_table(document, options, facts));
        // After a key, waking another thread would cost more than it saves.
        let ((), of_table) = if is_whole { rayon::join(of_rows, of_table) } else { (of_rows(), of_table()) };
        let count: usize = self.rows.by_row.iter().map(|(.., own)| own.len()).sum();
        let mut diagnostics = Vec::with_capacity(count + of_table.len());
        for (index, _, own) in &self.rows.by_row {
            let start = document.table().row_start(*index);
            diagnostics.extend(own.iter().map(|found| Diagnostic { span: found.span.after(start), ..found.clone() }));
        }
        diagnostics.extend(of_table);
        let scope = Scope::new(document, options, facts);
        rules::ALL.iter().for_each(|rule| condense(rule, &scope, &mut diagnostics));
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start());
        diagnostics
    }
}

/// Lets one diagnostic stand for all of `rule` that have one cause, where the rule wants that.
fn condense(rule: &'static Rule, scope: &Scope, diagnostics: &mut Vec<Diagnostic>) {
    let Logic::CondensedRow { condense, .. } = rule.logic else { return };
    let mut by_cause: BTreeMap<&Entry, Vec<&Diagnostic>> = BTreeMap::new();
    for diagnostic in diagnostics.iter().filter(|diagnostic| std::ptr::eq(diagnostic.rule, rule)) {
        diagnostic.violation.cause.iter().for_each(|cause| by_cause.entry(cause).or_default().push(diagnostic));
    }
    let summaries: BTreeMap<Entry, Violation> = by_cause
        .into_iter()
        .filter_map(|(cause, alike)| Some((cause.clone(), condense(scope, cause, &alike)?)))
        .collect();
    if summaries.is_empty() {
        return;
    }
    let is_summarized =
        |violation: &Violation| violation.cause.as_ref().is_some_and(|cause| summaries.contains_key(cause));
    diagnostics.retain(|diagnostic| !std::ptr::eq(diagnostic.rule, rule) || !is_summarized(&diagnostic.violation));
    diagnostics.extend(summaries.into_values().filter_map(|violation| Diagnostic::of(rule, violation, scope.options)));
}

/// The diagnostics that need a search.
pub fn prove(document: &Document, options: &Options, progress: &Progress) -> Vec<Diagnostic> {
    rules::ALL.par_iter().flat_map_iter(|rule| prove_rule(rule, document, options, progress)).collect()
}

/// Like [`prove`], but leaves the other cores to whoever is typing.
pub fn prove_in_turn(document: &Document, options: &Options, progress: &Progress) -> Vec<Diagnostic> {
    let rules = rules::ALL.iter().take_while(|_| !progress.is_cancelled());
    rules.flat_map(|rule| prove_rule(rule, document, options, progress)).collect()
}

/// Only whether a bump is due since the baseline of `options`.
pub fn unbumped(document: &Document, options: &Options, progress: &Progress) -> Vec<Diagnostic> {
    run_proof(&rules::version_not_bumped::RULE, document, options, |work| work != Work::Nothing, progress)
}

pub(super) fn prove_rule(
    rule: &'static Rule,
    document: &Document,
    options: &Options,
    progress: &Progress,
) -> Vec<Diagnostic> {
    run_proof(rule, document, options, |work| work == Work::Search, progress)
}

fn run_proof(
    rule: &'static Rule,
    document: &Document,
    options: &Options,
    is_wanted: fn(Work) -> bool,
    progress: &Progress,
) -> Vec<Diagnostic> {
    let Logic::Proof { work, check } = rule.logic else { return Vec::new() };
    let facts = Facts::default();
    let (scope, mut found) = (Scope::new(document, options, &facts), Vec::new());
    if options.levels.get(rule.name) != Some(&Level::Allow) && is_wanted(work(&scope)) {
        check(&scope, progress, &mut found);
    }
    found.into_iter().filter_map(|violation| Diagnostic::of(rule, violation, options)).collect()
}

/// Both lists as one, in the order of the source.
pub fn merged(mut quick: Vec<Diagnostic>, proved: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if !proved.is_empty() {
        quick.extend(proved);
        quick.sort_by_key(|diagnostic| diagnostic.span.start());
    }
    quick
}

fn finding_of(problem: &Problem) -> Violation {
    let mut violation = Violation::new(problem.span, problem.message.clone());
    if problem.leaves_meaning_open {
        violation = violation.note("until this is mended, no label is judged by the table".into());
    } else if problem.is_unsettled {
        violation = violation.note("until this is settled, nothing is proved of the table".into());
    } else if problem.skips {
        violation = violation.note("this is skipped, so what it says is missing from the table".into());
    }
    let Some(repair) = &problem.repair else { return violation };
    let effect = match repair.change {
        MetaChange::Conform => Applicability::Sweeping,
        _ if problem.kind == ProblemKind::Doubt => Applicability::ChangesMeaning,
        _ if repair.is_guess => Applicability::Guess,
        _ => Applicability::Harmless,
    };
    violation.fix(effect, &repair.title, [Change::Meta(repair.change.clone())])
}
