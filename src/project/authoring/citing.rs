//! Citing sources, which are known by their descriptions.

use crate::model::table::{Change, Column, Entry, Mention, Meta, MetaChange, Reference, Table};

/// The references of a table, with those that one revision adds.
pub struct Sources {
    meta: Meta,
    /// What adds the new ones.
    pub changes: Vec<Change>,
}

impl Sources {
    pub fn of(table: &Table) -> Self {
        Self { meta: Meta { references: table.meta.references.clone(), ..Meta::default() }, changes: Vec::new() }
    }

    /// The id of the reference with this description, which is added if there is none.
    pub fn id_of(&mut self, description: &str) -> Entry {
        if let Some(known) = self.meta.references.iter().find(|known| known.description == description) {
            return known.id.clone();
        }
        let (id, description) = (self.meta.next_reference_id(), description.to_owned());
        self.meta.references.push(Reference {
            id: id.clone(),
            description: description.clone(),
            span: Default::default(),
        });
        self.changes.push(Change::Meta(MetaChange::SetReference { old: None, id: id.clone(), description }));
        id
    }
}

fn revising(table: &Table, entries: &[Entry], revise: impl Fn(&mut Mention)) -> Vec<Change> {
    let change = |index: usize| {
        let mut valid = table.rows()[index].valid.clone();
        revise(&mut valid);
        Change::SetCell(table.key_of(index), Column::Valid, vec![valid])
    };
    entries.iter().filter_map(|entry| table.index_of(entry)).map(change).collect()
}

/// Makes each of `entries` cite the reference `id` too.
pub fn citing(table: &Table, entries: &[Entry], id: &str) -> Vec<Change> {
    revising(table, entries, |valid| valid.cite(id))
}

pub fn no_longer_citing(table: &Table, entries: &[Entry], id: &str) -> Vec<Change> {
    revising(table, entries, |valid| {
        valid.citations = valid.cited().filter(|cited| *cited != id).collect::<Vec<_>>().join(",").into();
    })
}
