//! A table's text cut into the parts that people change: rows, references, rules, and the lines between them.

use std::ops::Range;

use crate::format::Document;
use crate::model::table::FieldKind;
use crate::model::text::Span;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Key<'d> {
    Row(&'d str),
    /// A range, or one of several rows for an entry: by its first entry, and which of those it is.
    Rows(&'d str, usize),
    Reference(&'d str),
    /// A class or a rule.
    Definition(&'d str),
    /// A line that a bump rewrites.
    Version(&'d str, usize),
    /// These two have no name, and are known by what they say.
    Action(String),
    Line(&'d str),
}

pub struct Block<'d> {
    pub key: Key<'d>,
    pub text: &'d str,
    /// The indices of its rows.
    pub rows: Range<usize>,
}

impl Key<'_> {
    pub fn is_named(&self) -> bool {
        !matches!(self, Self::Action(_) | Self::Line(_))
    }
}

fn parts(document: &Document) -> Vec<(Span, Key<'_>, Range<usize>)> {
    let (table, mut parts) = (document.table(), Vec::new());
    let firsts = Vec::from_iter(table.first_rows_of_places());
    for (number, &index) in firsts.iter().enumerate() {
        let (entry, end) = (table.rows()[index].entry(), firsts.get(number + 1).copied().unwrap_or(table.rows().len()));
        let is_alone = end == index + 1 && table.repeats_of(entry).is_empty();
        let key = if is_alone {
            Key::Row(entry)
        } else {
            Key::Rows(entry, table.indices_of(entry).take_while(|other| *other < index).count())
        };
        parts.push((table.row_span(index), key, index..end));
    }
    let (meta, rules) = (&table.meta, &table.rules);
    let references = meta.references.iter().map(|reference| (reference.span, Key::Reference(&reference.id)));
    let versions = meta.versions.iter().enumerate().map(|(index, version)| (version.span, Key::Version("", index)));
    let dates = Vec::from_iter(meta.fields_of(FieldKind::Date));
    let repeats = |index: usize| dates[..index].iter().filter(|other| other.key == dates[index].key).count();
    let dates = dates.iter().enumerate().map(|(index, field)| (field.span, Key::Version(&field.key, repeats(index))));
    let classes = rules.classes.iter().map(|(name, class)| (class.span, Key::Definition(name)));
    let patterns = rules.patterns.iter().map(|(name, rule)| (rule.span, Key::Definition(name)));
    let actions = rules.actions.iter().map(|action| (action.span, Key::Action(action.to_string())));
    let others = references.chain(versions).chain(dates).chain(classes).chain(patterns).chain(actions);
    parts.extend(others.map(|(span, key)| (span, key, 0..0)));
    parts.sort_by_key(|(span, ..)| span.start());
    parts
}

/// Joined, their texts are the document's.
pub fn of(document: &Document) -> Vec<Block<'_>> {
    let (source, text) = (document.source(), document.text());
    let (mut blocks, mut done) = (Vec::new(), 0);
    let lines_within = |range: Range<usize>| {
        text[range].split_inclusive('\n').map(|line| Block { key: Key::Line(line.trim()), text: line, rows: 0..0 })
    };
    for (span, key, rows) in parts(document) {
        let first = source.line_start(source.line_at(span.start()));
        let last = source.whole_line(source.line_at(span.end().max(span.start() + 1) - 1)).end();
        let around = [&text[first..span.start()], &text[span.end().min(last)..last]];
        // A version is only the text of its element.
        let is_alone =
            around.iter().all(|rest| rest.matches('<').count() <= usize::from(matches!(key, Key::Version(..))));
        let range = if document.is_line_based() || is_alone { first..last } else { span.range() };
        if range.start >= done {
            blocks.extend(lines_within(done..range.start));
            done = range.end;
            blocks.push(Block { key, text: &text[range], rows });
        }
    }
    blocks.extend(lines_within(done..text.len()));
    blocks
}
