//! The first version of a new table.

use std::collections::BTreeSet;

use super::letters::Letters;
use super::{Format, convert};
use crate::error::{Result, bail};
use crate::model::label::class::class;
use crate::model::label::idna2008;
use crate::model::table::{Column, Entry, Field, Mention, Model, Reference, Row, StatedVersion, Table};
use crate::model::text::Span;
use crate::model::text::date::Date;
use crate::model::unicode::display::visible;
use crate::model::unicode::language::Tag;
use crate::model::unicode::names::names;

pub const DIGITS_AND_HYPHEN: &str = "-0123456789";

/// Reads a tag that a person typed, and says what was probably meant if it is none.
pub fn parse_tag(text: &str) -> Result<Tag> {
    match (Tag::parse(text.trim()), Tag::guess(text)) {
        (Some(tag), _) => Ok(tag),
        (None, Some(meant)) => bail!("\"{}\" is no BCP 47 tag; write {}", visible(text), meant.designator()),
        (None, None) => bail!("\"{}\" is no BCP 47 language or script tag, such as de, zh-Hant or Arab", visible(text)),
    }
}

/// The characters of `text` that IDNA2008 allows, after lower-casing and composing it.
pub fn usable_characters(text: &str) -> BTreeSet<char> {
    idna2008::map_for_lookup(text).chars().filter(|&c| class(c).is_usable()).collect()
}

/// The text of a table without variants, of the digits and hyphen, `letters` and `more`.
pub fn start(tag: &Tag, letters: &Letters, more: &BTreeSet<char>, format: Format, date: Date) -> Result<String> {
    let mut entries = letters.entries.clone();
    entries.extend(DIGITS_AND_HYPHEN.chars().chain(more.iter().copied()).map(|c| c.to_string().into()));
    let cites = format != Format::Rfc4290;
    let source = |entry: &Entry| match entry {
        _ if entry.len() == 1 && DIGITS_AND_HYPHEN.contains(entry.as_str()) => {
            ("1", "Digits and hyphen of host names (RFC 1123)".to_owned())
        }
        _ if letters.entries.contains(entry) => ("2", letters.source.clone()),
        _ => ("3", "Chosen by the table's maintainer".to_owned()),
    };
    let row = |entry: &Entry| {
        let mut row = Row::new(Mention::new(Column::Valid, entry).citing(if cites { source(entry).0 } else { "" }));
        row.set_comment(&names(entry));
        row
    };
    let mut table = Table::of_rows("", Model::Columns(0), entries.iter().map(row));
    let span = Span::default();
    let sources: BTreeSet<_> = entries.iter().filter(|_| cites).map(source).collect();
    table.meta.references =
        sources.into_iter().map(|(id, description)| Reference { id: Entry::from(id), description, span }).collect();
    table.meta.versions.push(StatedVersion { number: "1".into(), span, date: None });
    for (key, value) in [(tag.header_key(), tag.designator()), ("Effective Date", date.to_string())] {
        table.meta.fields.push(Field { key: key.into(), value, span });
    }
    Ok(convert::write(&[&table], format, &[], Default::default())?.text)
}
