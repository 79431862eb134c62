//! Reading a ruleset's repertoire and variants (RFC 7940 section 5).

use std::sync::Arc;

use roxmltree::Node;
use rustc_hash::FxHashSet;

use super::schema::{Schema, attribute_span, name_span};
use crate::limits;
use crate::model::table::{Column, Comment, Entry, Extras, Mention, Row};
use crate::model::text::Span;
use crate::model::unicode::single;

/// Each row with its offset in the source.
pub type Rows = Vec<(usize, Arc<Row>)>;

struct RowsReader<'a> {
    schema: &'a mut Schema,
    rows: Rows,
    /// Thousands of variants share a few types.
    extras: FxHashSet<Arc<Extras>>,
}

pub fn read(data: Node, schema: &mut Schema) -> Rows {
    schema.is_in_effect = true;
    let mut reader = RowsReader { schema, rows: Vec::new(), extras: FxHashSet::default() };
    reader.data(data);
    reader.rows
}

/// A row's spans count from the start of its element.
fn within(element: Node, bytes: std::ops::Range<usize>) -> Span {
    Span::new(bytes.start - element.range().start, bytes.end - element.range().start)
}

fn row(node: Node, valid: Mention, span: Span) -> Row {
    let comment = node
        .attribute_node("comment")
        .map(|comment| Box::new(Comment { text: comment.value().into(), span: within(node, comment.range()) }));
    Row { comment, span: within(node, node.range()), ..Row::new(Mention { span: within(node, span.range()), ..valid }) }
}

impl RowsReader<'_> {
    fn data(&mut self, node: Node) {
        let children = self.schema.children(node);
        for child in children {
            match child.tag_name().name() {
                _ if self.rows.len() > limits::ROWS => break,
                "char" => self.char(child),
                "range" => self.range(child),
                _ => self.schema.misplaced(child),
            }
        }
    }

    /// Reads what entries and variants have in common, apart from their code points.
    fn attributes(&mut self, node: Node, column: Column) -> Mention {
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
        Mention { citations, extras, ..Mention::new(column, "") }
    }

    /// Reads a `<char>` or a `<var>`.
    fn mention(&mut self, node: Node, column: Column, allowed: &[&str]) -> Option<Mention> {
        self.schema.attributes(node, allowed);
        let mention = self.attributes(node, column);
        Some(Mention { text: self.schema.sequence(node, "cp")?, ..mention })
    }

    fn char(&mut self, node: Node) {
        let Some(valid) = self.mention(node, Column::Valid, &["cp!", "comment", "when", "not-when", "tag", "ref"])
        else {
            return;
        };
        let mut row = row(node, valid, attribute_span(node, "cp"));
        if !row.valid.tags().is_empty() && single(row.entry()).is_none() {
            self.schema.violation(attribute_span(node, "tag"), "a sequence takes no tag (RFC 7940 section 5.5)");
        }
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
                let variant =
                    self.mention(child, Column::Variants, &["cp!", "type", "when", "not-when", "comment", "ref"]);
                self.schema.children(child).into_iter().for_each(|inner| self.schema.misplaced(inner));
                row.others.extend(variant.map(|variant| Mention { span: within(node, child.range()), ..variant }));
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
        let model = row(node, self.attributes(node, Column::Valid), span);
        for c in (first..=last).take(limits::ROWS + 1 - self.rows.len()) {
            let mut row = model.clone();
            row.valid.text.push(c);
            self.rows.push((node.range().start, Arc::new(row)));
        }
    }
}
