//! Giving each source one number in all three versions, since each side numbers its new ones by itself.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use crate::error::Result;
use crate::format::Document;
use crate::model::table::{Change, Entry, MetaChange, Table};

/// A source's text, and which of the references with that text it is.
type Source<'t> = (&'t str, usize);

pub(super) struct Numbering<'t> {
    ids: BTreeMap<Source<'t>, Entry>,
    /// No version has a number from this one on.
    unused: u64,
}

fn sources(table: &Table) -> Vec<(Source<'_>, &Entry)> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    let mut sources = Vec::new();
    for reference in &table.meta.references {
        let text = table.meta.source_of(&reference.id);
        sources.push(((text, *counts.entry(text).and_modify(|count| *count += 1).or_default()), &reference.id));
    }
    sources
}

fn undefined(table: &Table) -> impl Iterator<Item = &str> {
    table.citation_counts().into_keys().filter(|id| table.meta.reference(id).is_none())
}

fn renumber(document: &mut Document, old: &Entry, id: &Entry) -> Result<()> {
    let description = document.table().meta.reference(old).map(|own| own.description.clone()).unwrap_or_default();
    let set = MetaChange::SetReference { old: Some(old.clone()), id: id.clone(), description };
    document.change(&[Change::Meta(set), Change::Recite(old.clone(), Some(id.clone()))]).map(drop)
}

impl<'t> Numbering<'t> {
    /// Our numbers stay, but for one whose text they have replaced. All the rows that cite it then keep their bytes.
    pub fn new(base: &'t Table, ours: &'t Table, theirs: &'t Table) -> Self {
        let all = [ours, theirs, base];
        let numbers = all
            .iter()
            .flat_map(|table| undefined(table).chain(table.meta.references.iter().map(|own| own.id.as_str())));
        let unused = numbers.filter_map(|id| id.parse::<u32>().ok()).max().map_or(1, |highest| u64::from(highest) + 1);
        let [in_ours, in_theirs, in_base] = all.map(sources);
        let has = |side: &[(Source, &Entry)], source: &Source| side.iter().any(|(own, _)| own == source);
        let is_replaced = |source: &Source, id: &Entry| {
            let is_new = |(other, their_id): &(Source, &Entry)| {
                *their_id == id && !has(&in_ours, other) && !has(&in_base, other)
            };
            has(&in_base, source) && !has(&in_theirs, source) && in_theirs.iter().any(is_new)
        };
        // A citation that one side has left undefined must not come to mean a source of the other.
        let in_doubt = BTreeSet::from_iter(undefined(base));
        let mut taken =
            BTreeSet::from_iter(undefined(ours).chain(undefined(theirs)).filter(|id| !in_doubt.contains(id)));
        let mut numbering = Self { ids: BTreeMap::new(), unused };
        let kept = in_ours.iter().filter(|(source, id)| !is_replaced(source, id));
        for (source, id) in kept.chain(&in_theirs).chain(&in_ours).chain(&in_base) {
            if !numbering.ids.contains_key(source) {
                let id = if taken.insert(id) { Entry::clone(id) } else { numbering.fresh() };
                numbering.ids.insert(*source, id);
            }
        }
        numbering
    }

    fn fresh(&mut self) -> Entry {
        self.unused += 1;
        (self.unused - 1).to_string().into()
    }

    pub fn applied_to<'d>(&self, document: &'d Document) -> Result<Cow<'d, Document>> {
        let wanted = sources(document.table()).into_iter().map(|(source, id)| (id.clone(), self.ids[&source].clone()));
        let mut moves = Vec::from_iter(wanted.filter(|(id, wanted)| id != wanted));
        let (mut document, mut spare) = (Cow::Borrowed(document), self.unused);
        while !moves.is_empty() {
            let is_free = |(_, wanted): &(Entry, Entry)| document.table().meta.reference(wanted).is_none();
            let (id, wanted) = match moves.iter().position(is_free) {
                Some(index) => moves.remove(index),
                // Some numbers change places, so one of them waits elsewhere.
                None => {
                    spare += 1;
                    (std::mem::replace(&mut moves[0].0, spare.to_string().into()), spare.to_string().into())
                }
            };
            renumber(document.to_mut(), &id, &wanted)?;
        }
        Ok(document)
    }

    /// Brings back each source that one side has removed and the other still cites, and gives their numbers.
    pub fn define_cited(&self, document: &mut Document) -> Result<BTreeSet<Entry>> {
        let table = document.table();
        let in_rules =
            table.rules.citations.iter().map(|(id, _)| id.as_str()).filter(|id| table.meta.reference(id).is_none());
        let missing = BTreeSet::from_iter(undefined(table).chain(in_rules).map(Entry::from));
        let define = |((text, _), id): (&Source, &Entry)| {
            let description = if text == id { String::new() } else { text.to_string() };
            Change::Meta(MetaChange::SetReference { old: None, id: id.clone(), description })
        };
        let changes = Vec::from_iter(self.ids.iter().filter(|(_, id)| missing.contains(*id)).map(define));
        document.change(&changes)?;
        Ok(missing)
    }
}
