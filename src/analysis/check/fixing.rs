//! Applying fixes until none is left.

use std::collections::BTreeMap;

use super::checker::{merged, prove_rule};
use super::{Applicability, Checker, Diagnostic, Options, Rule, rules};
use crate::analysis::table::audit::{Auditor, RemedyEdit};
use crate::error::Result;
use crate::format::Document;
use crate::model::table::{Change, Table};
use crate::progress::Progress;

/// Which fixes to apply.
#[derive(Default)]
pub struct Selection {
    /// With none named, those that are harmless.
    pub rules: Vec<&'static Rule>,
    /// What to cite where a fix needs a reference. A table's only reference serves by default.
    pub reference: Option<String>,
}

/// One fix can call for another, but never endlessly.
const MOST_ROUNDS: usize = 12;

impl Selection {
    /// The changes that fix `diagnostic`, if it is selected.
    pub fn changes(&self, diagnostic: &Diagnostic, table: &Table, options: &Options) -> Vec<Change> {
        let Some(fix) = &diagnostic.violation.fix else { return Vec::new() };
        let is_selected = match &self.rules[..] {
            // Under --strict a departure from the grammar is an error, which is asking for the rewrite.
            [] => {
                fix.applicability == Applicability::Harmless
                    || options.strict && diagnostic.rule.name == rules::abnf_departure::RULE.name
            }
            named => named.iter().any(|rule| rule.name == diagnostic.rule.name),
        };
        let only = table
            .meta
            .references
            .first()
            .filter(|_| table.meta.references.len() == 1)
            .map(|reference| reference.id.as_str());
        if is_selected { fix.changes(self.reference.as_deref().or(only)) } else { Vec::new() }
    }
}

/// The audit's fixes hold only together with their proof, so no diagnostic carries one.
fn fix_by_audit(
    document: &mut Document,
    options: &Options,
    selection: &Selection,
    progress: &Progress,
) -> Result<Option<(&'static str, usize)>> {
    let name = rules::looser_than_reference::RULE.name;
    let is_selected = selection.rules.iter().any(|rule| rule.name == name);
    let (true, Some(reference)) = (is_selected, &options.reference) else { return Ok(None) };
    let version = options.version_of(document)?;
    let auditor = Auditor::new(&version, reference, progress);
    let (fixed_version, fixed) = auditor.fix(&|_, remedy| !matches!(remedy.means, RemedyEdit::ZoneRule(_)))?;
    document.clone_from(&fixed_version.document);
    let count = fixed.done.len();
    Ok((count > 0).then_some((name, count)))
}

/// Fixes `document`, one rule at a time, and returns how many diagnostics of each rule were fixed.
pub fn fix_all(
    document: &mut Document,
    options: &Options,
    selection: &Selection,
    progress: &Progress,
) -> Result<BTreeMap<&'static str, usize>> {
    let mut checker = Checker::default();
    // Of the rules that search, none has a fix that applies unasked.
    let mut diagnose = |document: &Document| {
        let asked = rules::ALL.iter().filter(|rule| selection.rules.iter().any(|named| named.name == rule.name));
        let proved = asked.flat_map(|rule| prove_rule(rule, document, options, progress)).collect();
        merged(checker.run(document, options), proved)
    };
    let mut fixed = BTreeMap::new();
    fixed.extend(fix_by_audit(document, options, selection, progress)?);
    let mut diagnostics = diagnose(document);
    let is_unasked = selection.rules.is_empty() && !options.strict;
    for _ in 0..MOST_ROUNDS {
        let mut has_changed = false;
        for rule in rules::ALL {
            progress.refuse_if_cancelled()?;
            let own = diagnostics.iter().filter(|diagnostic| diagnostic.rule.name == rule.name);
            let fixes: Vec<Vec<Change>> = own
                .map(|diagnostic| selection.changes(diagnostic, document.table(), options))
                .filter(|fix| !fix.is_empty())
                .collect();
            if fixes.is_empty() {
                continue;
            }
            let rows_to_keep = is_unasked.then(|| document.table().clone());
            let undo = document.change(&fixes.concat())?;
            // In a badly broken file, even a harmless edit can change how other lines are read.
            if rows_to_keep.is_some_and(|before| !document.table().has_rows_of(&before)) {
                document.revert(undo);
            } else if !undo.is_empty() {
                *fixed.entry(rule.name).or_default() += fixes.len();
                diagnostics = diagnose(document);
                has_changed = true;
            }
        }
        if !has_changed {
            break;
        }
    }
    Ok(fixed)
}
