//! What each fix would do to a registry's own names.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::auditor::Auditor;
use super::finding::{Cost, Finding, Ground};
use super::outcome::Audit;
use crate::engine::deviation::FindingKind;
use crate::engine::register::RefusalCause;
use crate::engine::version::Version;
use crate::model::table::Table;

/// How many of `names` hold each of the table's entries.
fn holders_by_entry<'a>(table: &'a Table, names: &'a [String]) -> FxHashMap<&'a str, usize> {
    let mut counts = FxHashMap::default();
    for name in names {
        let mut entries = Vec::from_iter(table.rows_within(name).map(|row| row.entry()));
        entries.sort_unstable();
        entries.dedup();
        entries.into_iter().for_each(|entry| *counts.entry(entry).or_default() += 1);
    }
    counts
}

impl Auditor<'_> {
    /// The U-labels of those of `names` that the table accepts.
    fn accepted(self, table: &Table, names: &[&str]) -> Vec<String> {
        let procedure = self.derived(table).procedure();
        let labels = names.par_iter().filter_map(|name| procedure.policy.idna.parse(name).ok());
        labels.filter(|label| procedure.accepts(label)).map(|label| label.unicode).collect()
    }

    /// Those of `names` that the audited version accepts and `fixed` does not.
    pub fn newly_refused(self, fixed: &Version, names: &[&str]) -> Vec<String> {
        let procedure = fixed.procedure();
        self.accepted(self.version.table(), names).into_par_iter().filter(|name| !procedure.admits(name)).collect()
    }

    /// Gives each finding its cost, and puts the dearest of each cause first.
    pub fn weigh(self, audit: &mut Audit, names: &[&str]) {
        let (table, reference) = (self.version.table(), self.reference);
        let (kept, refused): (Vec<String>, Vec<String>) =
            self.accepted(table, names).into_par_iter().partition(|name| reference.bar(name).is_none());
        let mut by_rule: FxHashMap<String, usize> = FxHashMap::default();
        for bar in refused
            .iter()
            .filter_map(|name| reference.bar(name))
            .filter(|bar| !matches!(bar, RefusalCause::Character(_)))
        {
            *by_rule.entry(reference.name_of_bar(&bar)).or_default() += 1;
        }
        let [in_kept, in_refused] = [&kept, &refused].map(|names| holders_by_entry(table, names));
        let cost = |finding: &Finding| {
            let entry = finding.entry.as_str();
            match (&finding.cause, finding.kind) {
                (Ground::Rule(name), _) => Cost { refused: by_rule.get(name).copied().unwrap_or(0), changed: 0 },
                (_, FindingKind::Entry) => Cost { refused: in_refused.get(entry).copied().unwrap_or(0), changed: 0 },
                _ if table.row(entry).is_some() => {
                    Cost { refused: 0, changed: in_kept.get(entry).copied().unwrap_or(0) }
                }
                _ => Cost { refused: 0, changed: kept.iter().filter(|name| name.contains(entry)).count() },
            }
        };
        audit.findings.iter_mut().for_each(|finding| finding.cost = Some(cost(finding)));
        for group in audit.findings.chunk_by_mut(Finding::has_cause_of) {
            group.sort_by_key(|finding| std::cmp::Reverse(finding.cost));
        }
    }
}
