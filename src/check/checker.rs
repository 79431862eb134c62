//! Running the rules, and after an edit running again only what it can affect.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::{Facts, Scope, Setting};
use super::{Diagnostic, Effect, Finding, Logic, Options, Rule, rules};
use crate::format::{Document, Problem};
use crate::table::{Change, MetaChange, fingerprint};

type Findings = Vec<(&'static Rule, Arc<Finding>)>;

#[derive(Default)]
pub struct Checker {
    facts: Facts,
    /// The state of the table that `by_row` is for.
    mark: Option<(u64, usize)>,
    /// By the rows' serials. Rows without findings have no item.
    by_row: FxHashMap<u64, Findings>,
}

/// Past this many touched entries, sorting out what they affect costs more than checking everything.
const MOST_TOUCHED: usize = 256;

impl Checker {
    /// The diagnostics, in the order of the source.
    pub fn run(&mut self, document: &Document, options: &Options) -> Vec<Diagnostic> {
        let table = document.table();
        let setting = Setting::of(document, options);
        if self.mark.is_none() || setting != self.facts.setting {
            (self.facts, self.mark) = (Facts::of(setting, table), None);
        }
        let touched = self
            .mark
            .replace(table.mark())
            .and_then(|mark| table.touched_since(mark))
            .filter(|touched| touched.len() <= MOST_TOUCHED);
        let mut touched: Option<Vec<u64>> =
            touched.map(|entries| entries.iter().map(|entry| fingerprint(entry)).collect());
        touched.iter_mut().for_each(Vec::dedup);

        let scope = Scope::new(document, options, &self.facts);
        let row_rules: Vec<_> = rules::ALL
            .iter()
            .filter_map(|&rule| if let Logic::Row(check) = rule.logic { Some((rule, check)) } else { None })
            .collect();
        let mut diagnostics = Vec::new();
        let mut report = |rule: &'static Rule, finding: &Arc<Finding>, origin: usize| {
            let diagnostic =
                |severity| Diagnostic { rule, severity, span: finding.span.after(origin), finding: finding.clone() };
            diagnostics.extend(options.severity(rule, finding).map(diagnostic));
        };
        let mut found = Vec::new();
        let mut earlier = std::mem::take(&mut self.by_row);
        self.by_row.reserve(earlier.len());
        for (index, slot) in table.slots().iter().enumerate() {
            let mut own = Findings::new();
            // The first two rows are always checked: a finding about the whole table stays on the first.
            if index < 2 || touched.as_ref().is_none_or(|touched| touched.iter().any(|&bits| slot.may_mention(bits))) {
                for &(rule, check) in &row_rules {
                    check(&scope, index, &table.rows()[index], &mut found);
                    if !found.is_empty() {
                        own.extend(found.drain(..).map(|finding| (rule, Arc::new(finding))));
                    }
                }
            } else if let Some(kept) = earlier.remove(&slot.serial) {
                own = kept;
            }
            if !own.is_empty() {
                own.iter().for_each(|(rule, finding)| report(rule, finding, table.row_start(index)));
                self.by_row.insert(slot.serial, own);
            }
        }
        let problems = document.problems();
        for &rule in rules::ALL {
            match rule.logic {
                Logic::Reader(kind) => {
                    found.extend(problems.iter().filter(|problem| problem.kind == kind).map(finding_of))
                }
                Logic::Table(check) => check(&scope, &mut found),
                Logic::Row(_) => {}
            }
            found.drain(..).for_each(|finding| report(rule, &Arc::new(finding), 0));
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start());
        diagnostics
    }
}

fn finding_of(problem: &Problem) -> Finding {
    let mut finding = Finding::new(problem.span, problem.message.clone());
    if problem.skips {
        finding = finding.note("this is skipped, so what it says is missing from the table".into());
    }
    let Some((title, change)) = &problem.repair else { return finding };
    let effect = if matches!(change, MetaChange::Conform) { Effect::Sweeping } else { Effect::Harmless };
    finding.fix(effect, title, [Change::Meta(change.clone())])
}
