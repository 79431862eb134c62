//! Reading a ruleset's sections and its metadata (RFC 7940 section 4).

use super::markup::NAMESPACE;
use std::ops::Range;
use std::sync::Arc;

use roxmltree::Node;
use rustc_hash::FxHashSet;

use super::markup;
use super::schema::{Schema, name_span};
use super::{rows, rules};
use crate::format::Problem;
use crate::model::table::rules::Rules;
use crate::model::table::{Field, Meta, Model, Reference, Row, StatedVersion, Table};
use crate::model::text::{self, Span, date, one_line};
use crate::model::unicode::language::{self, Tag};

/// Header fields by the elements that hold them.
pub const FIELD_ELEMENTS: [(&str, &str); 6] = [
    ("date", "Date"),
    ("language", "Language"),
    ("scope", "TLD"),
    ("validity-start", "Effective Date"),
    ("validity-end", "Valid Until"),
    ("unicode-version", "Unicode Version"),
];

/// The children of the root.
pub struct Sections<'a, 'i> {
    meta: Option<Node<'a, 'i>>,
    pub data: Option<Node<'a, 'i>>,
    rules: Option<Node<'a, 'i>>,
}

impl<'a, 'i> Sections<'a, 'i> {
    pub fn of(root: Node<'a, 'i>, schema: &mut Schema) -> Self {
        if !root.has_tag_name((NAMESPACE, "lgr")) {
            schema.violation(name_span(root), format!("the root element must be <lgr xmlns=\"{NAMESPACE}\">"));
        }
        schema.attributes(root, &[]);
        schema.is_in_effect = true;
        let mut sections = [None; 3];
        for child in schema.children(root) {
            match ["meta", "data", "rules"].iter().position(|name| child.tag_name().name() == *name) {
                Some(index) if sections[index].is_none() => {
                    if sections[index..].iter().any(Option::is_some) {
                        schema.violation(name_span(child), "the order is <meta>, <data>, <rules>");
                    }
                    schema.attributes(child, &[]);
                    sections[index] = Some(child);
                }
                _ => schema.misplaced(child),
            }
        }
        let [meta, data, rules] = sections;
        Self { meta, data, rules }
    }

    /// The header and the rules, whose classes take their members from the tags of `rows`.
    pub fn header_and_rules(&self, rows: &[Arc<Row>], schema: &mut Schema) -> (Meta, Rules) {
        schema.is_in_effect = false;
        let meta = self.meta.map(|node| Reader { schema }.meta(node)).unwrap_or_default();
        schema.is_in_effect = true;
        let unicode_version = meta.value(crate::model::table::FieldKind::UnicodeVersion);
        let rules = rules::read(self.rules, rows, unicode_version, schema);
        (meta, rules)
    }
}

/// Reads the whole text at once. Also gives the place of `<data>`.
pub fn read(name: &str, xml: &roxmltree::Document) -> (Table, Vec<Problem>, Option<Range<usize>>) {
    let mut schema = Schema::default();
    let sections = Sections::of(xml.root_element(), &mut schema);
    match sections.data {
        None => schema.violation(name_span(xml.root_element()), "<lgr> needs a <data> element"),
        Some(data) if data.first_element_child().is_none() => {
            schema.violation(name_span(data), "<data> needs at least one <char> or <range>")
        }
        Some(_) => {}
    }
    let mut table =
        Table::new(name, Model::Actions, sections.data.map(|data| rows::read(data, &mut schema)).unwrap_or_default());
    let (meta, rules) = sections.header_and_rules(table.rows(), &mut schema);
    (table.meta, table.rules) = (meta, Arc::new(rules));
    (table, schema.problems, sections.data.map(|data| data.range()))
}

/// The span of an element's text, or of the whole element if it is self-closing.
pub fn content_span(node: Node) -> Span {
    let (text, range) = (node.document().input_text(), node.range());
    let start = markup::start_tag(text, range.clone()).end();
    text[start..range.end].rfind('<').map_or(range.into(), |length| Span::new(start, start + length))
}

struct Reader<'a> {
    schema: &'a mut Schema,
}

impl Reader<'_> {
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
                    meta.versions.extend((!number.is_empty()).then_some(StatedVersion { number, span, date: None }));
                }
                "description" => {
                    meta.is_prose_html =
                        child.attribute("type").is_some_and(|kind| kind.trim().starts_with("text/html"));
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
            "scope"
                if value.is_empty() || !node.attribute("type").is_none_or(crate::model::table::notation::is_name) =>
            {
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
}
