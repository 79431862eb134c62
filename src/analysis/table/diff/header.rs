//! Changes to what a table says about itself.

use std::collections::BTreeMap;

use crate::format::Document;
use crate::model::table::Meta;
use crate::model::unicode::display::differing_parts;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct HeaderChange {
    pub part: HeaderPart,
    /// The old and the new words. One of them is empty for what came or went.
    pub texts: [String; 2],
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum HeaderPart {
    /// By its key.
    Field(String),
    Prose,
    /// By its number in the version that has it.
    Reference(String),
    /// The comments that stand on their own among the rows.
    Comments,
}

impl HeaderChange {
    pub fn line(&self) -> String {
        let [old, new] = differing_parts(&self.texts[0], &self.texts[1]);
        let what = match &self.part {
            HeaderPart::Field(key) => format!("header {key}"),
            HeaderPart::Reference(id) => format!("reference {id}"),
            HeaderPart::Prose => return format!("the header's text differs: \"{old}\" → \"{new}\""),
            HeaderPart::Comments => return format!("the comments between the rows differ: \"{old}\" → \"{new}\""),
        };
        match (old.is_empty(), new.is_empty()) {
            (true, _) => format!("{what} added: {new}"),
            (_, true) => format!("{what} removed: {old}"),
            _ => format!("{what}: {old} → {new}"),
        }
    }
}

fn by_key(pairs: [Vec<(&str, &str)>; 2], part: fn(String) -> HeaderPart) -> Vec<HeaderChange> {
    let mut values: BTreeMap<&str, [Vec<&str>; 2]> = BTreeMap::new();
    for (side, pairs) in pairs.iter().enumerate() {
        for (key, value) in pairs {
            values.entry(key).or_default()[side].push(value);
        }
    }
    let differing = values.into_iter().filter(|(_, [old, new])| old != new);
    differing
        .map(|(key, sides)| HeaderChange { part: part(key.into()), texts: sides.map(|values| values.join(", ")) })
        .collect()
}

/// Another number for the same source is no change.
fn references_beyond<'m>(meta: &'m Meta, other: &Meta) -> Vec<(&'m str, &'m str)> {
    let own = meta.references.iter().map(|reference| (reference.id.as_str(), meta.source_of(&reference.id)));
    own.filter(|(_, text)| other.references.iter().all(|known| other.source_of(&known.id) != *text)).collect()
}

/// The lines of each that the other lacks, or all of them if they differ only in their order.
fn differing_lines(part: HeaderPart, sides: [&[String]; 2]) -> Option<HeaderChange> {
    let beyond = |side: usize| {
        let others = rustc_hash::FxHashSet::from_iter(sides[1 - side]);
        Vec::from_iter(sides[side].iter().filter(|line| !others.contains(line)).map(String::as_str)).join(" ")
    };
    let texts = [beyond(0), beyond(1)];
    let texts = if texts[0] == texts[1] { sides.map(|lines| lines.join(" ")) } else { texts };
    (texts[0] != texts[1]).then_some(HeaderChange { part, texts })
}

pub fn changes(documents: [&Document; 2]) -> Vec<HeaderChange> {
    let [old, new] = documents.map(|document| &document.table().meta);
    let fields = [old, new]
        .map(|meta| Vec::from_iter(meta.fields.iter().map(|field| (field.key.as_str(), field.value.as_str()))));
    let mut changes = by_key(fields, HeaderPart::Field);
    changes.extend(differing_lines(HeaderPart::Prose, [&old.prose, &new.prose]));
    changes.extend(by_key([references_beyond(old, new), references_beyond(new, old)], HeaderPart::Reference));
    let comments = documents.map(Document::loose_comments);
    changes.extend(differing_lines(HeaderPart::Comments, [&comments[0], &comments[1]]));
    changes
}
