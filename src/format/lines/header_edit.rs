//! Changing references, the version and header fields in a text table.

use super::dialect::Dialect;
use super::header::{field_in, reference_in};
use super::note::Note;
use super::parts::parts_of;
use super::scan::{Lines, header_end};
use crate::error::{Result, bail};
use crate::model::table::{FieldKind, MetaChange, Table, is_numeric_version};
use crate::model::text::date::{self, Date, Reading};
use crate::model::text::{Source, Span, TextEdit, one_line};
use crate::model::unicode::display::visible;

/// How a text table writes its references. Registries have used both.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum ReferenceStyle {
    /// As the source has them.
    #[default]
    Keep,
    Lines,
    Comments,
}

impl ReferenceStyle {
    pub const NAMES: [&str; 3] = ["keep", "lines", "comments"];

    pub fn named(name: &str) -> Option<Self> {
        match name {
            "keep" => Some(Self::Keep),
            "lines" => Some(Self::Lines),
            "comments" => Some(Self::Comments),
            _ => None,
        }
    }
}

impl Lines {
    pub(super) fn header_edits(&self, source: &Source, table: &Table, changes: &[MetaChange]) -> Result<Vec<TextEdit>> {
        let mut edits = Vec::new();
        let line_of = |span: Span| source.line_at(span.start());
        for change in changes {
            match change {
                MetaChange::SetReference { old, id, description } => {
                    let text = format!("Reference {id} {}", one_line(description)).trim_end().to_owned();
                    if reference_in(&text).is_none_or(|read| read.id != id) {
                        bail!("a reference in a text table has a number, and \"{}\" is none", visible(id));
                    }
                    edits.push(match old.as_ref().and_then(|old| table.meta.reference(old)) {
                        Some(reference) => TextEdit::new(reference.span, text),
                        None => self.add_reference(source, table, &text),
                    });
                }
                MetaChange::RemoveReference(id) => {
                    edits.extend(table.meta.reference(id).map(|reference| source.remove_line(line_of(reference.span))))
                }
                MetaChange::SetField { index, key, value } => {
                    let value = one_line(value);
                    edits.push(match index.and_then(|index| table.meta.fields.get(index)) {
                        Some(field) if value.is_empty() => source.remove_line(line_of(field.span)),
                        Some(field) if field.value.is_empty() => TextEdit::new(field.span, format!(" {value}")),
                        Some(field) => TextEdit::new(field.span, value),
                        None if field_in(&format!("{key}: ")).is_none() => bail!("a header key is one to four words"),
                        None => add_fields(source, table, &[(&one_line(key), value)]),
                    });
                }
                MetaChange::SetVersion { number, date } => {
                    edits.extend(self.set_version(source, table, number, *date)?)
                }
                _ => {}
            }
        }
        Ok(edits)
    }

    fn add_reference(&self, source: &Source, table: &Table, text: &str) -> TextEdit {
        let (number, lead) = match table.meta.references.last() {
            Some(last) => {
                let number = source.line_at(last.span.start());
                (number + 1, &source.text()[source.line_start(number)..last.span.start()])
            }
            None => (
                self.version_line().unwrap_or(header_end(source, table)),
                if self.dialect == Dialect::Bars { "# " } else { "" },
            ),
        };
        source.insert_lines(number, &[format!("{lead}{text}")])
    }

    pub(super) fn place_for_version_line(&self, source: &Source, table: &Table) -> usize {
        let after_references = table.meta.references.last().map(|last| source.line_at(last.span.start()) + 1);
        after_references.unwrap_or(usize::MAX).min(header_end(source, table))
    }

    fn set_version(&self, source: &Source, table: &Table, number: &str, date: Date) -> Result<Vec<TextEdit>> {
        if !is_numeric_version(number)
            && (self.version_line().is_some()
                || number.contains(char::is_whitespace)
                || !number.contains(|c: char| c.is_ascii_digit()))
        {
            bail!("\"{}\" is no version; write a number such as 2 or 2.1", visible(number));
        }
        let compact = date.strftime("%Y%m%d").to_string();
        let mut edits = Vec::new();
        for (index, version) in table.meta.versions.iter().enumerate() {
            // A header that says 1.0 beside `Version 1` goes on to 2.0.
            let zeros =
                if index > 0 { version.number.split('.').count().saturating_sub(number.split('.').count()) } else { 0 };
            edits.push(TextEdit::new(version.span, format!("{number}{}", ".0".repeat(zeros))));
        }
        let mut is_dated = false;
        for (written, span) in table.meta.versions.iter().filter_map(|version| version.date.as_ref()) {
            let is_compact = written.bytes().all(|byte| byte.is_ascii_digit());
            edits.push(TextEdit::new(*span, if is_compact { compact.clone() } else { date::respell(written, date) }));
            is_dated = true;
        }
        if let Some((version, line)) = table.meta.versions.first().zip(self.version_line()) {
            let (body, comment) = parts_of(source.line(line));
            let start = source.line_start(line);
            match &version.date {
                Some((_, span)) => {
                    let again = source.text()[span.end()..start + body.end].trim_start();
                    if date::read(again) != Reading::Unreadable {
                        edits.push(TextEdit::new(
                            start + body.end - again.len()..start + body.end,
                            date::respell(again, date),
                        ));
                    }
                }
                None if self.dialect != Dialect::Bars && version.span.end() == start + body.end => {
                    edits.push(TextEdit::insert(version.span.end(), format!(" {compact}")));
                    is_dated = true;
                }
                None => {}
            }
            let comment = comment.map(|range| Span::from(range).after(start));
            let dated = comment.filter(|span| date::read(source.slice(*span)) != Reading::Unreadable);
            edits.extend(dated.map(|span| TextEdit::new(span, date::respell(source.slice(span), date))));
        }
        for field in table.meta.fields_of(FieldKind::Date).filter(|field| !field.value.is_empty()) {
            edits.push(TextEdit::new(field.span, date::respell(&field.value, date)));
            is_dated = true;
        }
        let mut fields = Vec::new();
        let has_reference_lines =
            self.notes.iter().any(|(_, note)| matches!(note, Note::Reference { is_comment: false, .. }));
        if table.meta.versions.is_empty()
            && has_reference_lines
            && self.dialect != Dialect::Bars
            && number.parse::<u64>().is_ok()
        {
            edits.push(
                source
                    .insert_lines(self.place_for_version_line(source, table), &[format!("Version {number} {compact}")]),
            );
            is_dated = true;
        } else if table.meta.versions.is_empty() {
            fields.push(("Version", number.to_owned()));
        }
        fields.extend((!is_dated).then(|| ("Effective Date", date.to_string())));
        edits.push(add_fields(source, table, &fields));
        Ok(edits)
    }
}

/// New fields go after the last one that is known, so that they never land inside a paragraph of notes.
fn add_fields(source: &Source, table: &Table, fields: &[(&str, String)]) -> TextEdit {
    let last = table
        .meta
        .fields
        .iter()
        .rfind(|field| FieldKind::of(&field.key).is_some())
        .map(|field| source.line_at(field.span.start()));
    let lead = last
        .map(|number| source.line(number))
        .and_then(|line| Some(&line[..parts_of(line).1?.start]))
        .filter(|lead| !lead.contains(':'))
        .unwrap_or("# ");
    let lines: Vec<String> = fields.iter().map(|(key, value)| format!("{lead}{key}: {value}")).collect();
    source.insert_lines(last.map_or(0, |number| number + 1), &lines)
}

/// A text table with `fields` in place of its header fields of the same kinds, and all else as written.
pub fn replace_header(source: &Source, table: &Table, fields: &[(&str, String)], references: ReferenceStyle) -> String {
    let is_replaced = |key: &str| {
        fields.iter().any(|(new, _)| {
            // A registry system takes `URL` for the table's own address, so a web site does not replace it.
            let kind = FieldKind::of(new).filter(|kind| *kind != FieldKind::Url);
            new.eq_ignore_ascii_case(key) || kind.is_some() && kind == FieldKind::of(key)
        })
    };
    let mut text: String = fields.iter().map(|(key, value)| format!("# {key}: {}\n", one_line(value))).collect();
    text += "#\n";
    let header_end = header_end(source, table);
    for number in 0..source.line_count() {
        let line = source.line(number);
        let (body, comment) = parts_of(line);
        let comment = comment.filter(|_| body.is_empty()).map(|range| &line[range]);
        let is_defined = |span: Span| source.line_at(span.start()) == number;
        let reference =
            table.meta.references.iter().find(|reference| number < header_end && is_defined(reference.span));
        let from_keyword = reference.map(|reference| &line[reference.span.start() - source.line_start(number)..]);
        match (from_keyword, references) {
            (Some(rest), ReferenceStyle::Lines) => text += &format!("{rest}\n"),
            (Some(rest), ReferenceStyle::Comments) => text += &format!("# {rest}\n"),
            _ if number < header_end && comment.and_then(field_in).is_some_and(|field| is_replaced(&field.key)) => {}
            _ if comment == Some("") && text.ends_with("\n#\n") && number < header_end => {}
            _ if line.is_empty() && number + 1 == source.line_count() => {}
            _ => text += &format!("{line}\n"),
        }
    }
    text
}
