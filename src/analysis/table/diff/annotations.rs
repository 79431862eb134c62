//! Changes to what a row cites, and to its comments.

use std::collections::BTreeSet;

use crate::format::Document;
use crate::model::table::{Column, Entry, Mention, Row, Table};
use crate::model::unicode::display::{describe, glyph};

#[derive(Debug, Clone)]
pub struct Annotation {
    pub entry: Entry,
    /// With the old and the new words.
    pub text: String,
}

impl Annotation {
    pub fn line(&self) -> String {
        format!("{}: {}", describe(&self.entry), self.text)
    }
}

/// `"A" and "B"`, or `nothing`.
pub fn quoted<'t>(texts: impl IntoIterator<Item = &'t str>) -> String {
    let texts = Vec::from_iter(texts.into_iter().filter(|text| !text.is_empty()).map(|text| format!("\"{text}\"")));
    if texts.is_empty() { "nothing".into() } else { texts.join(" and ") }
}

fn role(mention: &Mention) -> String {
    match mention.column {
        Column::Preferred(_) => format!("the preferred variant {}", glyph(&mention.text)),
        Column::Variants => format!("the variant {}", glyph(&mention.text)),
        Column::Valid | Column::Buried => "the entry".into(),
    }
}

fn of_citations([old, new]: [&Table; 2], [former, present]: [&Row; 2]) -> Vec<String> {
    let mut texts = Vec::new();
    let mut twins = rustc_hash::FxHashMap::default();
    twins.extend(present.mentions().map(|mention| ((&mention.text, mention.column, mention.context()), mention)));
    let cited_now = BTreeSet::from_iter(present.mentions().flat_map(|mention| new.meta.sources_of(mention)));
    for mention in former.mentions() {
        let before = old.meta.sources_of(mention);
        match twins.get(&(&mention.text, mention.column, mention.context())).map(|twin| new.meta.sources_of(twin)) {
            Some(now) if now == before => {}
            Some(now) => texts.push(match [&before - &now, &now - &before] {
                [lost, gained] if lost.is_empty() => format!("{} now cites {}", role(mention), quoted(gained)),
                [lost, gained] if gained.is_empty() => format!("{} no longer cites {}", role(mention), quoted(lost)),
                [lost, gained] => format!("{} cited {}, and now cites {}", role(mention), quoted(lost), quoted(gained)),
            }),
            None if before.is_subset(&cited_now) => {}
            None => texts.push(format!("{} cited {}, and is gone", role(mention), quoted(before))),
        }
    }
    texts
}

/// A ruleset's variants can have comments too, which are no part of the model.
pub fn comments_of_variants(document: &Document, entry: &str) -> Vec<String> {
    let Some(index) = document.table().index_of(entry).filter(|_| document.table().has_schema()) else {
        return Vec::new();
    };
    let (row, start) = (&document.table().rows()[index], document.table().row_start(index));
    let comment = |link: &Mention| {
        let (_, rest) = document.source().slice(link.span.after(start)).split_once(" comment=")?;
        let mut chars = rest.chars();
        let quote = chars.next()?;
        Some(format!("{}: {}", glyph(&link.text), chars.as_str().split(quote).next()?))
    };
    row.links().filter_map(comment).collect()
}

/// For the rows that both versions have. `tables` are those of `documents`, in common terms.
pub fn changes(documents: [&Document; 2], tables: [&Table; 2]) -> Vec<Annotation> {
    let [old, new] = tables;
    let numbers =
        tables.map(|table| Vec::from_iter(table.meta.references.iter().map(|one| (&one.id, &one.description))));
    let keeps_numbers =
        numbers[0].iter().all(|(id, text)| new.meta.reference(id).is_some_and(|own| own.description == **text));
    let are_rulesets = documents.iter().all(|document| document.table().has_schema());
    let written = |side: usize, entry: &str| {
        let table = documents[side].table();
        table.index_of(entry).map(|index| documents[side].source().slice(table.row_span(index)))
    };
    let mut annotations = Vec::new();
    for present in new.entries() {
        let Some(former) = old.row(present.entry()) else { continue };
        let mut texts = Vec::new();
        if !(keeps_numbers && former.same_as(present)) {
            texts = of_citations(tables, [former, present]);
        }
        if former.comment() != present.comment() {
            texts.push(format!(
                "the comment said {}, and now says {}",
                quoted([former.comment()]),
                quoted([present.comment()])
            ));
        }
        if are_rulesets && written(0, present.entry()) != written(1, present.entry()) {
            let [before, now] = documents.map(|document| comments_of_variants(document, present.entry()));
            let beyond = |one: &[String], other: &[String]| {
                quoted(one.iter().filter(|text| !other.contains(text)).map(String::as_str))
            };
            let [gone, come] = [beyond(&before, &now), beyond(&now, &before)];
            if gone != come {
                texts.push(format!("the comments of its variants said {gone}, and now say {come}"));
            }
        }
        annotations.extend(texts.into_iter().map(|text| Annotation { entry: present.valid.text.clone(), text }));
    }
    annotations
}
