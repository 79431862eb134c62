//! Turning a revision into text edits that leave the rest of the XML untouched.

use std::collections::BTreeMap;

use roxmltree::Node;

use super::markup::{self, escape, name_of, parse_or_fail as parse, set_attribute, start_tag};
use super::read::{FIELD_ELEMENTS, content_span};
use super::schema::is_reference_id;
use super::write;
use crate::error::{Error, Result, bail};
use crate::table::{Column, FieldKind, MetaChange, Revision, Row, Table};
use crate::text::{Source, Span, TextEdit, one_line};
use crate::unicode::display::{hex, visible};

struct Editor<'a> {
    source: &'a Source,
    table: &'a Table,
    /// The namespace prefix of the elements, with its colon.
    prefix: &'a str,
    /// One level of indentation.
    step: &'a str,
    edits: Vec<TextEdit>,
}

fn child<'a, 'i>(parent: Node<'a, 'i>, name: &str) -> Option<Node<'a, 'i>> {
    parent.children().find(|node| node.tag_name().name() == name)
}

/// The blanks before `offset` on its line, if nothing else is there.
fn indent_at(source: &Source, offset: usize) -> Option<&str> {
    Some(&source.text()[source.line_start(source.line_at(offset))..offset])
        .filter(|indent| indent.trim_ascii().is_empty())
}

impl<'a> Editor<'a> {
    fn new(source: &'a Source, table: &'a Table) -> Self {
        let text = source.text();
        let mut elements = markup::element_tags(text);
        let root = elements.next().map_or("", |tag| name_of(&text[tag]));
        let step = elements.next().and_then(|tag| indent_at(source, tag.start)).unwrap_or("  ");
        Self { source, table, prefix: &root[..root.find(':').map_or(0, |colon| colon + 1)], step, edits: Vec::new() }
    }

    /// What starts a new line level with the element at `offset`.
    fn line_break(&self, offset: usize) -> String {
        format!(
            "{}{}",
            self.source.line_ending(self.source.line_at(offset)),
            indent_at(self.source, offset).unwrap_or("")
        )
    }

    fn insert_before(&mut self, sibling: Span, lines: &[String]) {
        let line_break = self.line_break(sibling.start());
        self.edits.push(TextEdit::insert(sibling.start(), lines.join(&line_break) + &line_break));
    }

    fn insert_after(&mut self, sibling: Span, lines: &[String]) {
        let line_break = self.line_break(sibling.start());
        // A comment on the sibling's line belongs to the sibling.
        let line_end = self.source.line_span(self.source.line_at(sibling.end())).end();
        let rest = self.source.text()[sibling.end()..line_end].trim_ascii();
        let is_comment = rest.starts_with("<!--") && rest.find("-->").is_some_and(|at| at + 3 == rest.len());
        let at = if is_comment { line_end } else { sibling.end() };
        self.edits.push(TextEdit::insert(at, format!("{line_break}{}", lines.join(&line_break))));
    }

    /// Adds children to an element that has none.
    fn insert_into(&mut self, parent: Span, lines: &[String]) {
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

    fn append(&mut self, parent: Node, lines: &[String]) {
        match parent.last_element_child() {
            Some(last) => self.insert_after(last.range().into(), lines),
            None => self.insert_into(parent.range().into(), lines),
        }
    }

    /// Removes an element, and its line if it has one to itself.
    fn remove(&mut self, element: Span) {
        let line = self.source.line_at(element.start());
        let is_alone = indent_at(self.source, element.start()).is_some()
            && self.source.text()[element.end()..self.source.line_span(self.source.line_at(element.end())).end()]
                .trim_ascii()
                .is_empty();
        let start = if is_alone && line > 0 { self.source.line_span(line - 1).end() } else { element.start() };
        self.edits.push(TextEdit::new(start..element.end(), ""));
    }

    fn set_attributes(&mut self, element: Span, old: &[(&str, Option<String>)], new: &[(&str, Option<String>)]) {
        let tag = start_tag(self.source.text(), element.range());
        for (name, value) in new.iter().filter(|attribute| !old.contains(attribute)) {
            let edit = set_attribute(self.source.slice(tag), name, value.as_deref());
            self.edits.push(TextEdit::new(edit.span.after(tag.start()), edit.text));
        }
    }

    fn set_text(&mut self, node: Node, text: &str) {
        let span = content_span(node);
        if span.range() == node.range() {
            let open = self.source.slice(span).trim_end_matches("/>").trim_end();
            return self.edits.push(TextEdit::new(span, format!("{open}>{}</{}>", escape(text), name_of(open))));
        }
        self.edits.push(TextEdit::new(span, escape(text)));
    }

    fn is_range(&self, index: usize) -> bool {
        name_of(self.source.slice(self.table.row_span(index))).ends_with("range")
    }

    fn rewrite_char(&mut self, index: usize, new: &Row) {
        let (old, start, element) =
            (&self.table.rows()[index], self.table.row_start(index), self.table.row_span(index));
        self.set_attributes(element, &write::row_attributes(old), &write::row_attributes(new));
        let mut kept = Vec::new();
        for own in old.cell(Column::Variants) {
            match new.cell(Column::Variants).find(|mention| mention.span == own.span) {
                Some(mention) => {
                    self.set_attributes(
                        own.span.after(start),
                        &write::attributes_of(own),
                        &write::attributes_of(mention),
                    );
                    kept.push(own);
                }
                None => self.remove(own.span.after(start)),
            }
        }
        let mut added: Vec<_> =
            new.cell(Column::Variants).filter(|mention| !kept.iter().any(|old| old.span == mention.span)).collect();
        added.sort_by_key(|mention| &mention.text);
        let lines: Vec<String> = added.iter().map(|mention| write::variant(self.prefix, mention)).collect();
        if kept.is_empty() && !lines.is_empty() {
            return self.insert_into(element, &lines);
        }
        for (mention, line) in added.iter().zip(lines) {
            match kept.iter().rfind(|old| old.text <= mention.text) {
                Some(old) => self.insert_after(old.span.after(start), &[line]),
                None => self.insert_before(kept[0].span.after(start), &[line]),
            }
        }
    }

    /// Splits a range around its changed and removed code points.
    fn rewrite_range(&mut self, start: usize, revised: &BTreeMap<usize, Option<Row>>) {
        let members: Vec<usize> = (self.table.first_row_from(start)..self.table.first_row_from(start + 1)).collect();
        let element = self.table.row_span(members[0]);
        let written = self.source.slice(element);
        let mut lines = Vec::new();
        for run in members.chunk_by(|one, next| !revised.contains_key(one) && !revised.contains_key(next)) {
            let bound =
                |name, index: usize| set_attribute(written, name, Some(&hex(self.table.rows()[index].entry(), "", "")));
            match revised.get(&run[0]) {
                Some(row) => lines.extend(row.iter().flat_map(|row| write::row(self.prefix, row, self.step))),
                None => lines.push(TextEdit::apply_all(
                    written,
                    vec![bound("first-cp", run[0]), bound("last-cp", run[run.len() - 1])],
                )),
            }
        }
        if lines.is_empty() {
            self.remove(element)
        } else {
            self.edits.push(TextEdit::new(element, lines.join(&self.line_break(start))))
        }
    }

    fn rows(&mut self, revision: &Revision) -> Result<()> {
        let mut last_range = None;
        for (&index, row) in &revision.rows {
            let start = self.table.row_start(index);
            match row {
                Some(row) if row.links().any(|link| link.column != Column::Variants) => {
                    bail!("a ruleset has variant types, not preferred variants")
                }
                _ if self.is_range(index) && last_range == Some(start) => {}
                _ if self.is_range(index) => self.rewrite_range(*last_range.insert(start), &revision.rows),
                Some(row) => self.rewrite_char(index, row),
                None => self.remove(self.table.row_span(index)),
            }
        }
        let lines = |row| write::row(self.prefix, row, self.step);
        let added: Vec<_> =
            revision.added.values().map(|row| (self.table.place_for(row.entry()), lines(row))).collect();
        if self.table.rows().is_empty() && !added.is_empty() {
            let xml = parse(self.source)?;
            let data =
                child(xml.root_element(), "data").ok_or_else(|| Error::new("the ruleset has no <data> element"))?;
            self.append(data, &added.into_iter().flat_map(|(_, lines)| lines).collect::<Vec<_>>());
            return Ok(());
        }
        for (place, lines) in added {
            match place.checked_sub(1) {
                Some(previous) => self.insert_after(self.table.row_span(previous), &lines),
                None => self.insert_before(self.table.row_span(0), &lines),
            }
        }
        Ok(())
    }

    fn meta(&mut self, changes: &[MetaChange]) -> Result<()> {
        let xml = parse(self.source)?;
        let root = xml.root_element();
        let meta = child(root, "meta");
        let in_meta = |name: &str| meta.and_then(|meta| child(meta, name));
        let element_at = |span: Span| {
            meta.into_iter()
                .flat_map(|meta| meta.descendants())
                .rfind(|node| node.is_element() && node.range().contains(&span.start()))
        };
        let (mut fields, mut references) = (Vec::new(), Vec::new());
        for change in changes {
            match change {
                MetaChange::SetVersion { number, date } => {
                    for (name, value) in [("version", one_line(number)), ("date", date.to_string())] {
                        match in_meta(name) {
                            Some(node) => self.set_text(node, &value),
                            None => fields.push(write::field(self.prefix, name, &value)),
                        }
                    }
                }
                MetaChange::SetField { index, key, value } => {
                    match index.and_then(|index| element_at(self.table.meta.fields.get(index)?.span)) {
                        Some(node) if value.trim().is_empty() => self.remove(node.range().into()),
                        Some(node) => self.set_text(node, &one_line(value)),
                        None => fields.push(write::field(self.prefix, element_for(key)?, &one_line(value))),
                    }
                }
                MetaChange::SetReference { id, .. } if !is_reference_id(id) => {
                    bail!("a reference id is digits and capitals, not \"{}\"", visible(id))
                }
                MetaChange::SetReference { old, id, description } => {
                    match old
                        .as_ref()
                        .and_then(|old| self.table.meta.reference(old))
                        .and_then(|field| Some((field, element_at(field.span)?)))
                    {
                        Some((own, node)) => {
                            self.set_attributes(
                                own.span,
                                &[("id", Some(own.id.to_string()))],
                                &[("id", Some(id.to_string()))],
                            );
                            if own.description != *description {
                                self.set_text(node, description);
                            }
                            self.recite_in_rules(root, &own.id, Some(id));
                        }
                        None => references.push(write::reference(self.prefix, id, description)),
                    }
                }
                MetaChange::RemoveReference(id) => {
                    self.table.meta.reference(id).into_iter().for_each(|reference| self.remove(reference.span));
                    self.recite_in_rules(root, id, None);
                }
                MetaChange::SortRows => self.sort(),
                MetaChange::Text(edit) => self.edits.push(edit.clone()),
                MetaChange::Conform | MetaChange::CommentOutProse | MetaChange::Unbury(_) => {}
            }
        }
        match in_meta("references") {
            _ if references.is_empty() => {}
            Some(list) => self.append(list, &references),
            None => fields.extend(write::element(&format!("{}references", self.prefix), &[], references, self.step)),
        }
        match (meta, root.first_element_child()) {
            _ if fields.is_empty() => {}
            (Some(meta), _) => self.append(meta, &fields),
            (None, Some(first)) => self.insert_before(
                first.range().into(),
                &write::element(&format!("{}meta", self.prefix), &[], fields, self.step),
            ),
            (None, None) => bail!("the ruleset has no <data> element"),
        }
        Ok(())
    }

    fn recite_in_rules(&mut self, root: Node, old: &str, new: Option<&str>) {
        for node in child(root, "rules").iter().flat_map(Node::descendants) {
            let Some(cited) = node.attribute("ref") else { continue };
            let ids: Vec<&str> =
                cited.split_ascii_whitespace().filter_map(|id| if id == old { new } else { Some(id) }).collect();
            if !ids.iter().copied().eq(cited.split_ascii_whitespace()) {
                self.set_attributes(node.range().into(), &[], &[("ref", (!ids.is_empty()).then(|| ids.join(" ")))]);
            }
        }
    }

    /// Deals the elements out again over the places that they had.
    fn sort(&mut self) {
        let firsts = self.table.first_rows_of_places();
        let mut order = firsts.clone();
        order.sort_by_key(|&index| self.table.rows()[index].entry());
        let moves = firsts.into_iter().zip(order);
        self.edits.extend(moves.map(|(place, index)| {
            TextEdit::new(self.table.row_span(place), self.source.slice(self.table.row_span(index)))
        }));
    }
}

fn element_for(key: &str) -> Result<&'static str> {
    let is_exact = |(element, title): &&(&str, &str)| key.eq_ignore_ascii_case(title) || key == *element;
    let is_alike =
        |(_, title): &&(&str, &str)| FieldKind::of(key).is_some() && FieldKind::of(key) == FieldKind::of(title);
    match FIELD_ELEMENTS.iter().find(is_exact).or_else(|| FIELD_ELEMENTS.iter().find(is_alike)) {
        Some((element, _)) => Ok(element),
        None => bail!("a ruleset's header has only these: {}", FIELD_ELEMENTS.map(|(_, key)| key).join(", ")),
    }
}

pub fn edits(source: &Source, table: &Table, revision: &Revision) -> Result<Vec<TextEdit>> {
    let mut editor = Editor::new(source, table);
    editor.rows(revision)?;
    if !revision.meta.is_empty() {
        editor.meta(&revision.meta)?;
    }
    Ok(editor.edits)
}

/// Puts each element on its own line, two spaces further in than its parent.
pub fn layout(source: &Source) -> Result<Vec<TextEdit>> {
    let xml = parse(source)?;
    let mut edits = Vec::new();
    for parent in xml.descendants().filter(|node| node.is_element() && node.first_element_child().is_some()) {
        let depth = parent.ancestors().count() - 1;
        let content = content_span(parent);
        let mut at = content.start();
        let parts =
            parent.children().filter(|node| !node.is_text()).map(|node| (node.range(), depth, node.is_comment()));
        for (range, depth, is_comment) in parts.chain([(content.end()..content.end(), depth - 1, false)]) {
            let gap = &source.text()[at..range.start];
            let breaks = crate::text::lines(gap).count() - 1;
            if gap.trim_ascii().is_empty() && (breaks > 0 || !is_comment) {
                edits.push(TextEdit::new(
                    at..range.start,
                    source.line_ending(0).repeat(breaks.clamp(1, 2)) + &"  ".repeat(depth),
                ));
            }
            at = range.end;
        }
    }
    Ok(edits)
}

/// The text of the XML comments among the entries.
pub fn comments(source: &Source) -> Vec<String> {
    let Ok(xml) = parse(source) else { return Vec::new() };
    let data = child(xml.root_element(), "data");
    data.iter()
        .flat_map(Node::descendants)
        .filter(Node::is_comment)
        .filter_map(|node| node.text().map(one_line))
        .collect()
}
