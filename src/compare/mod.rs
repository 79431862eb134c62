//! What a new version of a table changes: its rows, its variant sets, and the outcomes of labels.

mod cosmetic;
pub mod impact;
pub mod outcome;
mod rows;
mod sets;
mod witness;

use std::borrow::Cow;

use rayon::prelude::*;
pub use rows::{Kind, RowChange, RuleChange, foreseen, reverted};
pub use sets::SetChange;

use crate::format::Document;
use crate::format::convert::lower;
use crate::register::{Policy, Procedure};
use crate::table::{Model, Table, compare_versions};
use crate::unicode::display::{counted, glyph};

pub struct Comparison {
    /// Changes of meaning, in code point order.
    pub rows: Vec<RowChange>,
    pub sets: Vec<SetChange>,
    pub rules: Vec<RuleChange>,
    /// A label that fares differently, if the rules changed and one was found.
    pub rule_witness: Option<String>,
    /// Changes that no label can feel.
    pub cosmetic: Vec<String>,
    /// Why labels that the old version accepts may not keep their packages. Empty if they all do.
    pub incompatibilities: Vec<String>,
    pub versions: [Option<String>; 2],
}

/// The two tables in one model, and whether that model says all that they do.
fn in_common_terms<'t>(old: &'t Table, new: &'t Table) -> ([Cow<'t, Table>; 2], bool) {
    let mut is_faithful = true;
    let is_mixed = (old.model == Model::Actions) != (new.model == Model::Actions);
    let tables = [old, new].map(|table| {
        if !is_mixed || table.model != Model::Actions {
            return Cow::Borrowed(table);
        }
        let lowered = lower(table);
        is_faithful = lowered.losses.is_empty();
        Cow::Owned(lowered.table)
    });
    (tables, is_faithful)
}

impl Comparison {
    pub fn of(old: &Document, new: &Document, policy: Policy) -> Self {
        let ([before, after], is_faithful) = in_common_terms(old.table(), new.table());
        let mut rows = rows::changes(&before, &after);
        let mut rules = rows::rule_changes(&before, &after);
        if !is_faithful {
            let (name, note) =
                ("dispositions".into(), Some("the ruleset's actions do more than preferred variants can".into()));
            rules.push(RuleChange { name, old: None, new: note });
        }
        let search = witness::Search::new([old, new].map(|side| Procedure::new([side.table()], policy)), &rows);
        let find_witnesses = || rows.par_iter().map(|row| search.for_row(row)).collect::<Vec<_>>();
        let describe =
            || (sets::changes(&before, &after, &rows), cosmetic::changes([old, new], [&before, &after], &rows));
        let (witnesses, (sets, cosmetic)) = rayon::join(find_witnesses, describe);
        let rule_witness = rules.iter().any(RuleChange::is_felt).then(|| search.for_rules()).flatten();
        for (row, witness) in rows.iter_mut().zip(witnesses) {
            row.breaks = witness.as_ref().is_some_and(|witness| witness.was_accepted);
            row.witness = witness.map(|witness| witness.label);
        }
        let versions = [old, new].map(|side| side.table().meta.version().map(String::from));
        let mut comparison =
            Self { rows, sets, rules, rule_witness, cosmetic, incompatibilities: Vec::new(), versions };
        comparison.incompatibilities = comparison.find_incompatibilities();
        comparison
    }

    fn find_incompatibilities(&self) -> Vec<String> {
        let by_rows = Kind::ALL.into_iter().filter_map(|kind| {
            let mut breaking = self.rows.iter().filter(|row| row.kind == kind && row.breaks);
            let example = glyph(breaking.next()?.witness.as_ref()?);
            let count = counted(breaking.count() + 1, &format!("{} row", kind.name()));
            Some(format!("{count}: a label such as {example} is refused or has another package"))
        });
        let by_rules = self.rules.iter().any(RuleChange::is_felt).then(|| match &self.rule_witness {
            Some(label) => format!("the rules changed: {} is refused or has another package", glyph(label)),
            None => "the rules changed; no short label shows it, but longer ones may".into(),
        });
        by_rows.chain(by_rules).collect()
    }

    pub fn has_changes(&self) -> bool {
        !self.rows.is_empty() || !self.rules.is_empty()
    }

    pub fn is_compatible(&self) -> bool {
        self.incompatibilities.is_empty()
    }

    pub fn is_bumped(&self) -> bool {
        is_higher(self.versions[1].as_deref(), self.versions[0].as_deref())
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.rows.iter().filter(|row| row.kind == kind).count()
    }

    /// `2 rows added, 1 changed`.
    pub fn tally(&self) -> String {
        let counts = Kind::ALL
            .into_iter()
            .filter(|&kind| self.count(kind) > 0)
            .map(|kind| format!("{} {}", counted(self.count(kind), "row"), kind.name()));
        let rules =
            (!self.rules.is_empty()).then(|| format!("{} to rules and actions", counted(self.rules.len(), "change")));
        counts.chain(rules).reduce(|all, next| all + ", " + &next).unwrap_or("no change of meaning".into())
    }

    pub fn verdict(&self) -> &'static str {
        match self.is_compatible() {
            true => "Compatible: every label that the old version accepts keeps its package",
            false => "Not compatible",
        }
    }

    pub fn version_note(&self) -> String {
        let [old, new] = self.versions.each_ref().map(|version| version.as_deref().unwrap_or("none"));
        match (self.is_bumped(), self.has_changes()) {
            (true, _) => format!("The version went from {old} to {new}"),
            (false, true) => format!("The version was not bumped: {old}, then {new}"),
            (false, false) => format!("Version: {old}, then {new}"),
        }
    }
}

/// Whether `version` is above `baseline`. Any version is above none.
pub fn is_higher(version: Option<&str>, baseline: Option<&str>) -> bool {
    version.is_some_and(|version| baseline.is_none_or(|baseline| compare_versions(version, baseline).is_gt()))
}

/// Whether two tables mean the same, whatever their formats.
pub fn same_meaning(old: &Table, new: &Table) -> bool {
    let ([old, new], is_faithful) = in_common_terms(old, new);
    is_faithful && rows::rule_changes(&old, &new).is_empty() && new.has_rows_of(&old)
}

#[cfg(test)]
mod tests;
