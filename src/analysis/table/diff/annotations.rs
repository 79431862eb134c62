//! Changes to what a row cites, and to its comments.

use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::format::Document;
use crate::model::table::{Column, Entry, Mention, Row, Table};
use crate::model::unicode::display::{describe, glyph};

#[derive(Debug, Clone)]
pub struct Annotation {
    pub entry: Entry,
    /// What is annotated, such as "the entry".
    subject: String,
    /// With the old and the new words. Where a source is reworded, thousands of rows share them.
    change: Arc<str>,
}

impl Annotation {
    pub fn text(&self) -> String {
        format!("{} {}", self.subject, self.change)
    }

    pub fn line(&self) -> String {
        format!("{}: {}", describe(&self.entry), self.text())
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

/// Compares what rows cite, and each two lists of citations only once.
struct Citations<'t> {
    tables: [&'t Table; 2],
    known: FxHashMap<[&'t str; 2], Option<Arc<str>>>,
}

impl<'t> Citations<'t> {
    fn change(&mut self, mentions: [&'t Mention; 2]) -> Option<Arc<str>> {
        let in_words = || {
            let [before, now] = [0, 1].map(|side| self.tables[side].meta.sources_of(mentions[side]));
            let words = match [&before - &now, &now - &before] {
                _ if now == before => return None,
                [lost, gained] if lost.is_empty() => format!("now cites {}", quoted(gained)),
                [lost, gained] if gained.is_empty() => format!("no longer cites {}", quoted(lost)),
                [lost, gained] => format!("cited {}, and now cites {}", quoted(lost), quoted(gained)),
            };
            Some(words.into())
        };
        self.known.entry(mentions.map(|mention| mention.citations.as_str())).or_insert_with(in_words).clone()
    }

    /// Each with its subject.
    fn changes(&mut self, [former, present]: [&'t Row; 2]) -> Vec<(String, Arc<str>)> {
        let ([old, new], mut changes) = (self.tables, Vec::new());
        let key = |mention: &'t Mention| (&mention.text, mention.column, mention.context());
        let twins = FxHashMap::from_iter(present.mentions().map(|mention| (key(mention), mention)));
        let cited_now =
            LazyCell::new(|| BTreeSet::from_iter(present.mentions().flat_map(|mention| new.meta.sources_of(mention))));
        for mention in former.mentions() {
            let change = match twins.get(&key(mention)) {
                Some(twin) => self.change([mention, twin]),
                None => {
                    let before = Some(old.meta.sources_of(mention)).filter(|before| !before.is_subset(&cited_now));
                    before.map(|before| format!("cited {}, and is gone", quoted(before)).into())
                }
            };
            changes.extend(change.map(|change| (role(mention), change)));
        }
        changes
    }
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
    let (mut annotations, mut citations) = (Vec::new(), Citations { tables, known: FxHashMap::default() });
    for present in new.entries() {
        let Some(former) = old.row(present.entry()) else { continue };
        let mut texts = Vec::new();
        if !(keeps_numbers && former.same_as(present)) {
            texts = citations.changes([former, present]);
        }
        if former.comment() != present.comment() {
            let [before, now] = [former, present].map(|row| quoted([row.comment()]));
            texts.push(("the comment".into(), format!("said {before}, and now says {now}").into()));
        }
        if are_rulesets
            && former.links().chain(present.links()).next().is_some()
            && written(0, present.entry()) != written(1, present.entry())
        {
            let [before, now] = documents.map(|document| comments_of_variants(document, present.entry()));
            let beyond = |one: &[String], other: &[String]| {
                quoted(one.iter().filter(|text| !other.contains(text)).map(String::as_str))
            };
            let [gone, come] = [beyond(&before, &now), beyond(&now, &before)];
            if gone != come {
                texts.push(("the comments of its variants".into(), format!("said {gone}, and now say {come}").into()));
            }
        }
        annotations.extend(texts.into_iter().map(|(subject, change)| Annotation {
            entry: present.valid.text.clone(),
            subject,
            change,
        }));
    }
    annotations
}
