//! Turning a revision into text edits that leave the rest of the XML untouched.

use std::collections::BTreeMap;

use roxmltree::Node;

use super::editor::{Editor, child};
use super::markup::{name_of, parse_or_fail as parse, set_attribute};
use super::outline::Outline;
use super::read::{FIELD_ELEMENTS, content_span};
use super::rule_edits::Properties;
use super::schema::is_reference_id;
use super::write;
use crate::error::{Error, Result, bail};
use crate::model::table::{Column, FieldKind, MetaChange, Revision, Row, Table};
use crate::model::text::date;
use crate::model::text::{Source, Span, TextEdit, one_line};
use crate::model::unicode::display::{hex, visible};

impl Editor<'_> {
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
        let old = &*self.table.rows()[members[0]];
        let row_of = |index: usize| revised.get(&index).map_or(Some(&*self.table.rows()[index]), Option::as_ref);
        // What a member says besides its code point, if a range can say that.
        let said = |index: usize| {
            let row =
                row_of(index).filter(|row| row.others.is_empty() && row.entry() == self.table.rows()[index].entry())?;
            Some((&row.valid.extras, &row.valid.citations, row.comment()))
        };
        for run in members.chunk_by(|&one, &next| said(one).is_some() && said(one) == said(next)) {
            let Some(row) = row_of(run[0]) else { continue };
            if run.len() == 1 && revised.contains_key(&run[0]) {
                lines.extend(write::row(self.prefix, row, self.step));
                continue;
            }
            let bound = |name, index: usize| (name, Some(hex(self.table.rows()[index].entry(), "", "")));
            let before = write::row_attributes(old);
            let changed = write::row_attributes(row)
                .into_iter()
                .filter(|attribute| attribute.0 != "cp" && !before.contains(attribute));
            let attributes = changed.chain([bound("first-cp", run[0]), bound("last-cp", run[run.len() - 1])]);
            lines.push(TextEdit::apply_all(
                written,
                attributes.map(|(name, value)| set_attribute(written, name, value.as_deref())).collect(),
            ));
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
                    // A version cannot take effect before it is made.
                    let is_earlier = |text: &str| date::read(text).date().is_some_and(|start| start < *date);
                    if let Some(node) = in_meta("validity-start").filter(|node| node.text().is_some_and(is_earlier)) {
                        self.set_text(node, &date.to_string());
                    }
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
                MetaChange::Description(lines) => match in_meta("description") {
                    Some(node) => self.set_description(node, lines)?,
                    None if lines.is_empty() => {}
                    None => fields.push(write::text_element(
                        &format!("{}description", self.prefix),
                        &[("type", Some("text/plain".into()))],
                        &lines.join(self.source.line_ending(0)),
                    )),
                },
                MetaChange::Rule(_)
                | MetaChange::SortRows
                | MetaChange::Text(_)
                | MetaChange::Conform
                | MetaChange::CommentOutProse
                | MetaChange::Unbury(_) => {}
            }
        }
        let has_version =
            in_meta("unicode-version").is_some() || fields.iter().any(|field| field.contains("unicode-version"));
        if self.rules(root, changes)? == Properties::Used && !has_version {
            // RFC 7940 section 6.2.3.
            fields.push(write::field(self.prefix, "unicode-version", &format!("{}.0", self.table.oldest_unicode())));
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
        let firsts = Vec::from_iter(self.table.first_rows_of_places());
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
    for change in &revision.meta {
        match change {
            MetaChange::SortRows => editor.sort(),
            MetaChange::Text(edit) => editor.edits.push(edit.clone()),
            _ => {}
        }
    }
    if !revision.meta.is_empty() {
        let outline = Outline::of(source, table);
        let mut of_outline = Editor::new(&outline.source, table);
        of_outline.meta(&revision.meta)?;
        editor
            .edits
            .extend(of_outline.edits.into_iter().map(|edit| TextEdit { span: outline.in_whole(edit.span), ..edit }));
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
            let breaks = crate::model::text::lines(gap).count() - 1;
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
    // Most rulesets have none, and are not parsed again for that.
    let text = source.text();
    let among_entries = text.find("data").zip(text.rfind("data>")).and_then(|(start, end)| text.get(start..end));
    if among_entries.is_none_or(|part| memchr::memmem::find(part.as_bytes(), b"<!--").is_none()) {
        return Vec::new();
    }
    let Ok(xml) = parse(source) else { return Vec::new() };
    let data = child(xml.root_element(), "data");
    data.iter()
        .flat_map(Node::descendants)
        .filter(Node::is_comment)
        .filter_map(|node| node.text().map(one_line))
        .collect()
}
