//! The three-way merge of tables: what `theirs` changed since `base` is carried into `ours`.
//!
//! It goes by meaning, so a table may be laid out in its own way, and only the rows and rules that change are rewritten.

mod blocks;
mod branches;
mod markers;
mod numbering;
mod rows;
mod rules;
mod text;

pub use branches::merge_branches;
pub use text::with_remarks_of;

use crate::error::Result;
use crate::format::Document;
use crate::model::table::{Change, Entry, FieldKind, MetaChange, Table};

/// Two changes of which only one can hold.
#[derive(Debug)]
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
}

/// Whose changes are carried over.
#[derive(Debug, Clone, Copy)]
pub enum TheirSide<'t> {
    /// What we have left out of a reference stays out, and our comments stay.
    Reference { adds_new_entries: bool },
    /// A colleague's changes weigh as much as ours.
    /// `ours` is our table as it was before any of their lines came in.
    Branch { ours: &'t Table },
}

impl Merged {
    fn clean(document: Document) -> Self {
        Self { document, marked: None, conflicts: Vec::new() }
    }

    /// `settle` gives the result for a referee. Where there are conflicts, it is asked for each side.
    fn of(their_name: &str, settle: impl Fn(&mut Referee) -> Result<Document>) -> Result<Self> {
        let mut referee = Referee::preferring_ours();
        let document = settle(&mut referee)?;
        let mut marked = None;
        if !referee.conflicts.is_empty() {
            let other = settle(&mut Referee { prefers_theirs: true, conflicts: Vec::new() })?;
            marked = Some(markers::around_differences(&document, &other, their_name));
        }
        Ok(Self { document, marked, conflicts: referee.conflicts })
    }
}

#[derive(Clone, Copy)]
pub struct Merger<'t> {
    pub base: &'t Table,
    pub ours: &'t Document,
    pub theirs: &'t Table,
    pub their_side: TheirSide<'t>,
}

/// Settles each conflict for one side, and lists it.
struct Referee {
    prefers_theirs: bool,
    conflicts: Vec<Conflict>,
}

impl Referee {
    fn preferring_ours() -> Self {
        Self { prefers_theirs: false, conflicts: Vec::new() }
    }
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
        Merged::of(&self.theirs.name, |referee| self.settled_by(referee))
    }

    fn adds_new_entries(self) -> bool {
        !matches!(self.their_side, TheirSide::Reference { adds_new_entries: false })
    }

    fn is_of_branches(self) -> bool {
        matches!(self.their_side, TheirSide::Branch { .. })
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
mod branch_tests;
#[cfg(test)]
mod tests;
