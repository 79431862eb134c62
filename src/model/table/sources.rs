//! Sources, which are known by their text and never by their number.

use std::collections::BTreeSet;

use super::{Change, Entry, Mention, Meta, MetaChange, Reference, Table};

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
        match self.meta.references.iter().find(|known| known.description == description) {
            Some(known) => known.id.clone(),
            None => self.add(self.meta.next_reference_id(), description),
        }
    }

    /// The id of what `other` calls `id`. A new reference keeps its id if that is free.
    pub fn id_for(&mut self, other: &Meta, id: &str) -> Entry {
        let Some(Reference { description, .. }) = other.reference(id) else { return id.into() };
        match self.meta.reference(id) {
            Some(own) if own.description == *description => id.into(),
            None if self.meta.references.iter().all(|own| own.description != *description) => {
                self.add(id.into(), description)
            }
            _ => self.id_of(description),
        }
    }

    /// The citations of a mention in `other`.
    pub fn citations_for(&mut self, other: &Meta, mention: &Mention) -> String {
        Vec::from_iter(mention.cited().map(|id| self.id_for(other, id))).join(",")
    }

    fn add(&mut self, id: Entry, description: &str) -> Entry {
        self.meta.references.push(Reference {
            id: id.clone(),
            description: description.into(),
            span: Default::default(),
        });
        self.changes.push(Change::Meta(MetaChange::SetReference {
            old: None,
            id: id.clone(),
            description: description.into(),
        }));
        id
    }
}

impl Meta {
    /// The text of a source. One that has none, or is not defined, has only its number.
    pub fn source_of<'m>(&'m self, id: &'m str) -> &'m str {
        self.reference(id).map(|reference| reference.description.as_str()).filter(|text| !text.is_empty()).unwrap_or(id)
    }

    pub fn sources_of<'m>(&'m self, mention: &'m Mention) -> BTreeSet<&'m str> {
        mention.cited().map(|id| self.source_of(id)).collect()
    }
}
