//! Applying the remedies of an audit until the table conforms.

use std::sync::Arc;

use super::auditor::Auditor;
use super::finding::Finding;
use super::remedy::{Means, Remedy};
use crate::error::{Error, Result, bail};
use crate::format::Document;
use crate::prove::Example;
use crate::table::zone_rules::ZoneRule;
use crate::table::{Table, ZoneKeys};

/// One remedy can uncover the next finding, but not endlessly.
const MOST_ROUNDS: usize = 40;

/// What was done.
pub struct Fixed {
    /// The title of each remedy.
    pub done: Vec<String>,
    /// To be added to `lvt.toml`. The document has them already.
    pub zone_rules: Vec<ZoneKeys>,
}

/// An entry whose loss ends the finding, where its own remedy did not.
fn last_resort(table: &Table, finding: &Finding) -> Remedy {
    let within = table.rows_within(&finding.example.label).map(|row| row.entry());
    let entry = within.min_by_key(|entry| *entry != finding.entry);
    Remedy::dropping(entry.unwrap_or(&finding.entry))
}

/// The findings whose remedies do not get in each other's way. Rules come one at a time, since each needs a free name.
fn next_batch(findings: &[Finding]) -> Vec<&Finding> {
    let mut fixable = findings.iter().filter(|finding| finding.is_fixable());
    let Some(first) = fixable.next() else { return Vec::new() };
    let is_alike =
        |finding: &&Finding| finding.kind == first.kind && !finding.remedy.adds_rule() && !first.remedy.adds_rule();
    [first].into_iter().chain(fixable.filter(is_alike)).collect()
}

impl Auditor<'_> {
    /// Fixes all but what only a ruleset could say.
    pub fn fix_all(self, document: &mut Document) -> Result<Fixed> {
        let (mut done, mut zone_rules) = (Vec::new(), Vec::new());
        let mut tried: rustc_hash::FxHashSet<(&str, String, String)> = Default::default();

        // A rule can be a context in two ways, `when` and `not-when`.
        let contexts = 2 * self.reference.rules.patterns.len();
        let rule_count = contexts + self.reference.rules.actions.len() + self.reference.zone_rules.actions.len();
        for _ in 0..MOST_ROUNDS + rule_count {
            let findings = self.next_findings(document.table());
            let batch = next_batch(&findings);
            if batch.is_empty() || self.progress.is_cancelled() {
                break;
            }
            let mut changes = Vec::new();
            for finding in batch {
                let Example { label, variant } = finding.example.clone();
                let is_first_try = tried.insert((finding.kind.name(), label, variant));
                let remedy = if is_first_try { finding.remedy.clone() } else { last_resort(document.table(), finding) };
                changes.extend(remedy.changes(document.table()).unwrap_or_default());
                if let Means::ZoneRule(keys) = remedy.means {
                    let mut rules = document.table().zone_rules.clone();
                    ZoneRule::of_keys(&keys)
                        .and_then(|rule| rule.compile(Arc::make_mut(&mut rules)))
                        .map_err(Error::new)?;
                    document.set_zone_rules(rules);
                    zone_rules.push(keys);
                }
                done.push(remedy.title);
            }
            document.change(&changes)?;
            if document.table().repertoire().next().is_none() {
                bail!("no entry would be left; is this the right reference?");
            }
            document.refuse_unusable()?;
        }
        Ok(Fixed { done, zone_rules })
    }
}
