//! Small edits of XML text, in the file's own indentation, line endings and prefix.

use roxmltree::Node;

use super::markup::{self, escape, name_of, set_attribute, start_tag};
use super::read::content_span;
use crate::model::table::Table;
use crate::model::text::{Source, Span, TextEdit};

pub struct Editor<'a> {
    pub source: &'a Source,
    pub table: &'a Table,
    /// The namespace prefix of the elements, with its colon.
    pub prefix: &'a str,
    /// One level of indentation.
    pub step: &'a str,
    pub edits: Vec<TextEdit>,
}

pub fn child<'a, 'i>(parent: Node<'a, 'i>, name: &str) -> Option<Node<'a, 'i>> {
    parent.children().find(|node| node.tag_name().name() == name)
}

/// The blanks before `offset` on its line, if nothing else is there.
pub fn indent_at(source: &Source, offset: usize) -> Option<&str> {
    Some(&source.text()[source.line_start(source.line_at(offset))..offset])
        .filter(|indent| indent.trim_ascii().is_empty())
}

impl<'a> Editor<'a> {
    pub fn new(source: &'a Source, table: &'a Table) -> Self {
        let text = source.text();
        let mut elements = markup::element_tags(text);
        let root = elements.next().map_or("", |tag| name_of(&text[tag]));
        let step = elements.next().and_then(|tag| indent_at(source, tag.start)).unwrap_or("  ");
        Self { source, table, prefix: &root[..root.find(':').map_or(0, |colon| colon + 1)], step, edits: Vec::new() }
    }

    /// What starts a new line level with the element at `offset`.
    pub fn line_break(&self, offset: usize) -> String {
        format!(
            "{}{}",
            self.source.line_ending(self.source.line_at(offset)),
            indent_at(self.source, offset).unwrap_or("")
        )
    }

    pub fn insert_before(&mut self, sibling: Span, lines: &[String]) {
        let line_break = self.line_break(sibling.start());
        self.edits.push(TextEdit::insert(sibling.start(), lines.join(&line_break) + &line_break));
    }

    pub fn insert_after(&mut self, sibling: Span, lines: &[String]) {
        let line_break = self.line_break(sibling.start());
        // A comment on the sibling's line belongs to the sibling.
        let line_end = self.source.line_span(self.source.line_at(sibling.end())).end();
        let rest = self.source.text()[sibling.end()..line_end].trim_ascii();
        let is_comment = rest.starts_with("<!--") && rest.find("-->").is_some_and(|at| at + 3 == rest.len());
        let at = if is_comment { line_end } else { sibling.end() };
        self.edits.push(TextEdit::insert(at, format!("{line_break}{}", lines.join(&line_break))));
    }

    /// Adds children to an element that has none.
    pub fn insert_into(&mut self, parent: Span, lines: &[String]) {
        let (line_break, tag) = (self.line_break(parent.start()), start_tag(self.source.text(), parent.range()));
        let inside: String = lines.iter().map(|line| format!("{line_break}{}{line}", self.step)).collect();
        self.edits.push(match self.source.slice(tag).strip_suffix("/>") {
            Some(open) => TextEdit::new(
                tag.start() + open.trim_end().len()..tag.end(),
                format!(">{inside}{line_break}</{}>", name_of(open)),
            ),
            None => TextEdit::insert(tag.end(), inside),
        });
    }

    pub fn append(&mut self, parent: Node, lines: &[String]) {
        match parent.last_element_child() {
            Some(last) => self.insert_after(last.range().into(), lines),
            None => self.insert_into(parent.range().into(), lines),
        }
    }

    /// Removes an element, and its line if it has one to itself.
    pub fn remove(&mut self, element: Span) {
        let line = self.source.line_at(element.start());
        let is_alone = indent_at(self.source, element.start()).is_some()
            && self.source.text()[element.end()..self.source.line_span(self.source.line_at(element.end())).end()]
                .trim_ascii()
                .is_empty();
        let start = if is_alone && line > 0 { self.source.line_span(line - 1).end() } else { element.start() };
        self.edits.push(TextEdit::new(start..element.end(), ""));
    }

    pub fn set_attributes(&mut self, element: Span, old: &[(&str, Option<String>)], new: &[(&str, Option<String>)]) {
        let tag = start_tag(self.source.text(), element.range());
        for (name, value) in new.iter().filter(|attribute| !old.contains(attribute)) {
            let edit = set_attribute(self.source.slice(tag), name, value.as_deref());
            self.edits.push(TextEdit::new(edit.span.after(tag.start()), edit.text));
        }
    }

    pub fn set_text(&mut self, node: Node, text: &str) {
        let span = content_span(node);
        if span.range() == node.range() {
            let open = self.source.slice(span).trim_end_matches("/>").trim_end();
            return self.edits.push(TextEdit::new(span, format!("{open}>{}</{}>", escape(text), name_of(open))));
        }
        self.edits.push(TextEdit::new(span, escape(text)));
    }
}
