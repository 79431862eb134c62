//! The three-way merge of tables: what `theirs` changed since `base` is carried into `ours`.
//!
//! It goes by meaning, so a table may be laid out in its own way, and only the rows and rules that change are rewritten.

mod markers;
mod rows;
mod rules;

use crate::error::Result;
use crate::format::Document;
use crate::model::table::{Change, Entry, FieldKind, MetaChange, Table};

/// Two changes of which only one can hold.
pub struct Conflict {
    /// `None` for a rule or an action.
    pub entry: Option<Entry>,
    pub message: String,
}

pub struct Merged {
    /// With our side of each conflict.
    pub document: Document,
    /// With git's markers around both sides, if there is a conflict.
    pub marked: Option<Document>,
    pub conflicts: Vec<Conflict>,
    /// Those that only `theirs` has, whether or not they were added.
    pub new_entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub struct Merger<'t> {
    pub base: &'t Table,
    pub ours: &'t Document,
    pub theirs: &'t Table,
    pub adds_new_entries: bool,
}

/// Settles each conflict for one side, and lists it.
struct Referee {
    prefers_theirs: bool,
    conflicts: Vec<Conflict>,
}

impl Referee {
    fn takes_theirs_in_conflict(&mut self, entry: Option<&str>, message: String) -> bool {
        self.conflicts.push(Conflict { entry: entry.map(Entry::from), message });
        self.prefers_theirs
    }

    /// Whether their value goes into the result, where it differs from ours.
    fn takes_theirs<T: PartialEq>(
        &mut self,
        [base, ours, theirs]: [T; 3],
        entry: Option<&str>,
        what: impl Fn() -> String,
    ) -> bool {
        theirs != base
            && theirs != ours
            && (ours == base || self.takes_theirs_in_conflict(entry, format!("both sides changed {}", what())))
    }
}

impl Merger<'_> {
    pub fn merge(self) -> Result<Merged> {
        let mut referee = Referee { prefers_theirs: false, conflicts: Vec::new() };
        let document = self.settled_by(&mut referee)?;
        let mut marked = None;
        if !referee.conflicts.is_empty() {
            let other = self.settled_by(&mut Referee { prefers_theirs: true, conflicts: Vec::new() })?;
            marked = Some(markers::around_differences(&document, &other, &self.theirs.name));
        }
        Ok(Merged { document, marked, conflicts: referee.conflicts, new_entries: self.new_entries() })
    }

    fn settled_by(self, referee: &mut Referee) -> Result<Document> {
        let mut document = self.ours.clone();
        self.carry_unicode_version(&mut document)?;
        let rows = self.row_changes(&mut document, referee)?;
        self.carry_rules(&mut document, referee)?;
        document.change(&rows)?;
        self.carry_actions(&mut document, referee)?;
        self.settle_names(&mut document)?;
        Ok(document)
    }

    /// The classes of a ruleset mean what its version of Unicode says.
    fn carry_unicode_version(self, document: &mut Document) -> Result<()> {
        let tables = [self.base, self.ours.table(), self.theirs];
        let [base, ours, theirs] = tables.map(|table| table.meta.value(FieldKind::UnicodeVersion));
        let Some(value) = theirs.filter(|_| ours == base && theirs != base) else { return Ok(()) };
        let mut fields = document.table().meta.fields.iter();
        let index = fields.position(|field| FieldKind::of(&field.key) == Some(FieldKind::UnicodeVersion));
        let change = MetaChange::SetField { index, key: "Unicode Version".into(), value: value.into() };
        document.change(&[Change::Meta(change)]).map(drop)
    }
}

#[cfg(test)]
mod tests;
