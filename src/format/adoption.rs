//! Starting a table from a reference.

use std::collections::BTreeSet;

use icu_properties::props::{GeneralCategory, Script};

use super::document::Document;
use super::kind::Format;
use super::letters::Letters;
use super::{lgr, starter, template};
use crate::error::{Result, bail};
use crate::model::table::{Change, Entry, FieldKind, MetaChange, Row, Table};
use crate::model::text::date::Date;
use crate::model::text::{TextEdit, one_line};
use crate::model::unicode::language::Tag;
use crate::model::unicode::properties::{category, script};

/// Removes the rows that `keeps` does not spell, and every variant that holds them.
///
/// What the reference has only as a variant, such as a letter of another script, stays with the entries that have it.
fn cutting_down(table: &Table, keeps: impl Fn(char) -> bool) -> Vec<Change> {
    let inside: BTreeSet<char> = table.repertoire().flat_map(|row| row.entry().chars()).collect();
    let is_not_cut = |text: &str| text.chars().all(|c| keeps(c) || !inside.contains(&c));
    let links = table.repertoire().filter(|row| row.entry().chars().all(&keeps)).flat_map(Row::links);
    let of_variants =
        BTreeSet::from_iter(links.filter(|link| is_not_cut(&link.text)).flat_map(|link| link.text.chars()));
    let is_kept =
        |text: &str| text.chars().all(|c| if inside.contains(&c) { keeps(c) } else { of_variants.contains(&c) });
    let mut changes = Vec::new();
    for (index, row) in table.rows().iter().enumerate() {
        if is_kept(row.entry()) {
            changes.extend(
                row.links()
                    .filter(|link| !is_kept(&link.text))
                    .map(|link| Change::Remove(table.key_of(index), link.text.clone())),
            );
        } else {
            changes.push(Change::RemoveRow(table.key_of(index)));
        }
    }
    changes
}

fn declaring(table: &Table, tag: &Tag, format: Format) -> Vec<Change> {
    let (key, value) =
        if format.holds_rules() { ("Language", tag.bcp47()) } else { (tag.header_key(), tag.designator()) };
    let mut places = (0..table.meta.fields.len())
        .filter(|&index| FieldKind::of(&table.meta.fields[index].key) == Some(FieldKind::Tag));
    let set = |index, value| Change::Meta(MetaChange::SetField { index, key: key.into(), value });
    [set(places.next(), value)].into_iter().chain(places.map(|index| set(Some(index), String::new()))).collect()
}

fn exemplars(tag: &Tag) -> impl Iterator<Item = char> {
    Letters::of_language(tag).into_iter().flat_map(|letters| letters.entries).filter_map(|entry| entry.chars().next())
}

/// The letters of the language that `table` lacks.
pub fn missing_letters(table: &Table, tag: &Tag) -> Vec<String> {
    let held: BTreeSet<char> = table.repertoire().map(Row::entry).flat_map(str::chars).collect();
    let needed = exemplars(tag).filter(|c| tag.names_language() && c.is_alphabetic());
    needed.filter(|c| !held.contains(c)).map(String::from).collect()
}

/// Leaves the letters of `tag`, the digits and `added`, with the rules and references that they need.
fn cut_down(document: &mut Document, tag: &Tag, added: &BTreeSet<char>) -> Result<()> {
    let letters: BTreeSet<char> = exemplars(tag).chain(starter::DIGITS_AND_HYPHEN.chars()).collect();
    // Of the ideographs, CLDR lists only the commonest.
    let is_whole_script = !tag.names_language()
        || Letters::of_language(tag).is_none()
        || letters.iter().any(|&c| script(c) == Script::Han);
    let keeps = |c: char| {
        letters.contains(&c)
            || added.contains(&c)
            || tag.admits(c) && (is_whole_script || category(c) == GeneralCategory::DecimalNumber)
    };
    if !document.table().repertoire().any(|row| row.entry().chars().all(|c| c.is_alphabetic() && keeps(c))) {
        bail!("{} has no letter of {}", document.name(), tag.designator());
    }
    let background: Vec<Entry> =
        document.table().uncited_references().iter().map(|reference| reference.id.clone()).collect();
    document.change(&cutting_down(document.table(), keeps))?;
    document.remove_unused_names(&[])?;
    let orphans =
        document.table().uncited_references().into_iter().filter(|reference| !background.contains(&reference.id));
    let removals = orphans.map(|reference| Change::Meta(MetaChange::RemoveReference(reference.id.clone())));
    document.change(&Vec::from_iter(removals)).map(drop)
}

/// Makes a reference the first version of a table, without its instructions. Returns the entries that are left out.
///
/// A reference for that very tag stays whole. Of any other, a language's tag keeps that language's letters, and a
/// script's tag all of that script.
pub fn adopt(document: &mut Document, tag: Option<&Tag>, added: &BTreeSet<char>, date: Date) -> Result<Vec<Entry>> {
    document.refuse_unusable()?;
    let mut left_out = Vec::from_iter(document.table().repertoire().map(|row| row.valid.text.clone()));
    document.apply(template::instructions(document.text()).into_iter().map(|span| TextEdit::new(span, "")).collect());
    if let Some(tag) = tag {
        // A ruleset for many scripts declares each of them.
        let declared = document.table().meta.tags();
        if !declared.contains(tag) || !declared.iter().all(|other| other.is_akin_to(tag)) {
            cut_down(document, tag, added)?;
        }
        document.change(&declaring(document.table(), tag, document.format()))?;
    }
    document.change(&[Change::Meta(MetaChange::SetVersion { number: "1".into(), date })])?;
    left_out.retain(|entry| document.table().row(entry).is_none());
    if !left_out.is_empty() {
        let counts = template::paragraphs_with_counts(document.text()).into_iter().map(|span| TextEdit::new(span, ""));
        document.apply(counts.collect());
        let claims = template::places_of(template::UNCHANGED, document.text());
        document.apply(claims.into_iter().map(|span| TextEdit::new(span, "with a smaller repertoire")).collect());
    }
    Ok(left_out)
}

/// Fills each placeholder that `answer` has a text for, and returns the questions that stay open.
pub fn fill_in(document: &mut Document, mut answer: impl FnMut(&str) -> Option<String>) -> Vec<String> {
    let (mut edits, mut open) = (Vec::new(), Vec::new());
    for span in template::placeholders(document.text()) {
        let question = template::question(document.source(), span);
        let Some(text) = answer(&question).map(|text| one_line(&text)).filter(|text| !text.is_empty()) else {
            open.push(question);
            continue;
        };
        // A scope has no dot at either end (RFC 7940 section 4.3.4).
        let is_scope =
            document.table().meta.fields_of(FieldKind::Tld).any(|field| field.span.range().contains(&span.start()));
        let text = if is_scope { text.trim_matches('.') } else { &text };
        edits.push(TextEdit::new(span, if document.format().holds_rules() { lgr::escape(text) } else { text.into() }));
    }
    document.apply(edits);
    open
}
