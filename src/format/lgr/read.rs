//! Reading a ruleset's metadata and repertoire (RFC 7940 sections 4 and 5).

use std::sync::Arc;

use roxmltree::Node;
use rustc_hash::FxHashSet;

use super::markup;
use super::rules::{self, Tagged};
use super::schema::{NAMESPACE, Schema, attribute_span, is_identifier, name_span};
use crate::format::Problem;
use crate::limits;
use crate::table::{Column, Comment, Entry, Extras, Field, Mention, Meta, Model, Reference, Row, Table, Version};
use crate::text::{self, Source, Span, date, one_line};
use crate::unicode::language::{self, Tag};
use crate::unicode::single;

/// Header fields by the elements that hold them.
pub const FIELD_ELEMENTS: [(&str, &str); 6] = [
    ("date", "Date"),
    ("language", "Language"),
    ("scope", "TLD"),
    ("validity-start", "Effective Date"),
    ("validity-end", "Valid Until"),
    ("unicode-version", "Unicode Version"),
];

#[derive(Default)]
struct Reader {
    schema: Schema,
    tagged: Tagged,
    rows: Vec<(usize, Arc<Row>)>,
    /// Thousands of variants share a few types.
    extras: FxHashSet<Arc<Extras>>,
}

pub fn read(name: &str, source: &Source) -> (Table, Vec<Problem>) {
    let xml = match markup::parse(source) {
        Ok(xml) => xml,
        Err(problem) => return (Table::new(name, Model::Actions, Vec::new()), vec![*problem]),
    };
    let root = xml.root_element();
    let mut reader = Reader::default();
    if !root.has_tag_name((NAMESPACE, "lgr")) {
        reader.schema.violation(name_span(root), format!("the root element must be <lgr xmlns=\"{NAMESPACE}\">"));
    }
    reader.schema.attributes(root, &[]);
    reader.schema.is_in_effect = true;
    let mut sections = [None; 3];
    for child in reader.schema.children(root) {
        match ["meta", "data", "rules"].iter().position(|name| child.tag_name().name() == *name) {
            Some(index) if sections[index].is_none() => {
                if sections[index..].iter().any(Option::is_some) {
                    reader.schema.violation(name_span(child), "the order is <meta>, <data>, <rules>");
                }
                reader.schema.attributes(child, &[]);
                sections[index] = Some(child);
            }
            _ => reader.schema.misplaced(child),
        }
    }
    let [meta, data, rules] = sections;
    reader.schema.is_in_effect = false;
    let meta = meta.map(|node| reader.meta(node)).unwrap_or_default();
    reader.schema.is_in_effect = true;
    match data {
        Some(data) => reader.data(data),
        None => reader.schema.violation(name_span(root), "<lgr> needs a <data> element"),
    }
    let has_unicode_version = meta.value(crate::table::FieldKind::UnicodeVersion).is_some();
    let mut table = Table::new(name, Model::Actions, reader.rows);
    table.rules = Arc::new(rules::read(rules, &reader.tagged, has_unicode_version, &mut reader.schema));
    table.meta = meta;
    (table, reader.schema.problems)
}

/// The row of an XML text whose root holds one flawless entry.
pub fn only_row(source: &Source) -> Option<Arc<Row>> {
    let mut reader = Reader::default();
    reader.data(markup::parse(source).ok()?.root_element());
    reader.rows.pop().filter(|_| reader.rows.is_empty() && reader.schema.problems.is_empty()).map(|(_, row)| row)
}

/// The span of an element's text, or of the whole element if it is self-closing.
pub fn content_span(node: Node) -> Span {
    let (text, range) = (node.document().input_text(), node.range());
    let start = markup::start_tag(text, range.clone()).end();
    text[start..range.end].rfind('<').map_or(range.into(), |length| Span::new(start, start + length))
}

impl Reader {
    fn meta(&mut self, node: Node) -> Meta {
        let mut meta = Meta::default();
        let mut seen = FxHashSet::default();
        for child in self.schema.children(node) {
            let (name, span) = (child.tag_name().name(), content_span(child));
            if !seen.insert(name) && !["language", "scope"].contains(&name) {
                self.schema.violation(name_span(child), format!("<meta> holds at most one <{name}>"));
            }
            match name {
                "version" => {
                    let number = one_line(&self.schema.text(child, &["comment"]));
                    meta.versions.extend((!number.is_empty()).then_some(Version { number, span, date: None }));
                }
                "description" => {
                    meta.prose =
                        text::lines(self.schema.text(child, &["type"]).trim()).map(|line| line.trim().into()).collect();
                }
                "references" => meta.references = self.references(child),
                _ => match FIELD_ELEMENTS.iter().find(|(element, _)| *element == name) {
                    Some((_, key)) => meta.fields.push(Field { key: (*key).into(), value: self.field(child), span }),
                    None => self.schema.misplaced(child),
                },
            }
        }
        meta
    }

    fn field(&mut self, node: Node) -> String {
        let name = node.tag_name().name();
        let value = one_line(&self.schema.text(node, if name == "scope" { &["type!"] } else { &[] }));
        let is_domain = node.attribute("type").map(str::trim) == Some("domain");
        let complaint = match name {
            "date" | "validity-start" | "validity-end" if date::parse_iso(&value).is_none() => {
                "a calendar date, as YYYY-MM-DD".into()
            }
            "scope" if value.is_empty() || !node.attribute("type").is_none_or(is_identifier) => {
                "a domain, with a one-word type".into()
            }
            "scope" if is_domain && value != "." && (value.contains(' ') || value.split('.').any(str::is_empty)) => {
                "one domain name, without a dot at either end (RFC 7940 section 4.3.4)".into()
            }
            "language" if !language::is_valid(&value) => match Tag::guess(&value) {
                Some(meant) => format!("a BCP 47 tag; write {}", meant.bcp47()),
                None => "a BCP 47 tag, such as de or und-Arab".to_owned(),
            },
            _ => return value,
        };
        self.schema.violation(content_span(node), format!("<{name}> must hold {complaint}"));
        value
    }

    fn references(&mut self, node: Node) -> Vec<Reference> {
        self.schema.attributes(node, &[]);
        let mut references = Vec::new();
        for child in self.schema.children(node) {
            if child.tag_name().name() != "reference" {
                self.schema.misplaced(child);
                continue;
            }
            let description = one_line(&self.schema.text(child, &["id!", "comment"]));
            references.extend(child.attribute("id").map(|id| Reference {
                id: id.trim().into(),
                description,
                span: child.range().into(),
            }));
        }
        references
    }

    fn data(&mut self, node: Node) {
        let children = self.schema.children(node);
        if children.is_empty() {
            self.schema.violation(name_span(node), "<data> needs at least one <char> or <range>");
        }
        for child in children {
            match child.tag_name().name() {
                _ if self.rows.len() > limits::ROWS => break,
                "char" => self.char(child),
                "range" => self.range(child),
                _ => self.schema.misplaced(child),
            }
        }
    }

    /// Reads what entries and variants have in common. Spans count from `origin`.
    fn mention(&mut self, node: Node, column: Column, text: Entry, span: Span, origin: usize) -> Mention {
        let context = self.schema.condition(node, ["when", "not-when"]).map(|(context, _)| context);
        let words = |name| node.attribute(name).unwrap_or_default().split_ascii_whitespace();
        let extras = Extras {
            kind: words("type").next().map(Entry::from),
            context,
            tags: words("tag").map(Entry::from).collect(),
        };
        let extras = (extras != Extras::default()).then(|| {
            self.extras.get(&extras).cloned().unwrap_or_else(|| {
                let shared = Arc::new(extras);
                self.extras.insert(shared.clone());
                shared
            })
        });
        let mut citations = Entry::default();
        words("ref").for_each(|id| citations.extend([if citations.is_empty() { "" } else { "," }, id]));
        Mention { text, citations, column, span: Span::new(span.start() - origin, span.end() - origin), extras }
    }

    fn row(&mut self, node: Node, text: Entry, span: Span, members: Option<std::ops::RangeInclusive<u32>>) -> Row {
        let origin = node.range().start;
        let mut row = Row::new(self.mention(node, Column::Valid, text, span, origin));
        row.span = Span::new(0, node.range().len());
        row.comment = node.attribute_node("comment").map(|comment| {
            let range = comment.range();
            Box::new(Comment {
                text: comment.value().into(),
                span: Span::new(range.start - origin, range.end - origin),
            })
        });
        for tag in row.valid.tags() {
            match &members {
                Some(members) => self.tagged.entry(tag.clone()).or_default().push(members.clone()),
                None => {
                    self.schema.violation(attribute_span(node, "tag"), "a sequence takes no tag (RFC 7940 section 5.5)")
                }
            }
        }
        row
    }

    fn char(&mut self, node: Node) {
        self.schema.attributes(node, &["cp!", "comment", "when", "not-when", "tag", "ref"]);
        let Some(text) = self.schema.sequence(node, "cp") else { return };
        let members = single(&text).map(|c| c as u32..=c as u32);
        let mut row = self.row(node, text, attribute_span(node, "cp"), members);
        let children = self.schema.children(node);
        row.others.reserve_exact(children.len().min(limits::VARIANTS_IN_ROW));
        for child in children {
            if child.tag_name().name() != "var" {
                self.schema.misplaced(child);
            } else if row.others.len() == limits::VARIANTS_IN_ROW {
                return self.schema.skip(
                    name_span(child),
                    format!("the entry has more than the limit of {} variants", limits::VARIANTS_IN_ROW),
                );
            } else {
                self.schema.empty(child, &["cp!", "type", "when", "not-when", "comment", "ref"]);
                let Some(text) = self.schema.sequence(child, "cp") else { continue };
                row.others.push(self.mention(child, Column::Variants, text, child.range().into(), node.range().start));
            }
        }
        if row.entry().is_empty() && row.others.is_empty() {
            self.schema
                .violation(name_span(node), "a <char> with an empty cp needs a variant (RFC 7940 section 5.3.3)");
        }
        self.rows.push((node.range().start, Arc::new(row)));
    }

    fn range(&mut self, node: Node) {
        self.schema.empty(node, &["first-cp!", "last-cp!", "comment", "when", "not-when", "tag", "ref"]);
        let (Some(first), Some(last)) = (self.schema.sequence(node, "first-cp"), self.schema.sequence(node, "last-cp"))
        else {
            return;
        };
        let span = attribute_span(node, "first-cp");
        let Some((first, last)) = single(&first).zip(single(&last)).filter(|(first, last)| first <= last) else {
            return self.schema.skip(span, "a range runs from one code point up to another");
        };
        let model = self.row(node, Entry::default(), span, Some(first as u32..=last as u32));
        for c in (first..=last).take(limits::ROWS + 1 - self.rows.len()) {
            let mut row = model.clone();
            row.valid.text.push(c);
            self.rows.push((node.range().start, Arc::new(row)));
        }
    }
}
