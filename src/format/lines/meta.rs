//! What the lines of a text table say about it.

use super::header::{field_in, reference_in};
use super::note::Note;
use super::parts::parts_of;
use super::scan::{Lines, header_end};
use crate::table::{Field, FieldKind, Meta, Reference, Table, Version};
use crate::text::{Source, Span, is_blank};

impl Lines {
    pub(super) fn meta(&self, source: &Source, table: &Table) -> Meta {
        let mut meta = Meta::default();
        let mut on_own_line = rustc_hash::FxHashSet::default();
        for (_, note) in &self.notes {
            if let Note::Reference { reference, is_comment: false } = note {
                on_own_line.insert(&reference.id);
            }
        }
        for (number, note) in &self.notes {
            let start = source.line_start(*number);
            match note {
                // Beside a real Reference line, such a comment is only talk about it.
                Note::Reference { reference, is_comment: true } if on_own_line.contains(&reference.id) => {}
                Note::Reference { reference, .. } => {
                    meta.references.push(Reference { span: reference.span.after(start), ..reference.clone() });
                }
                Note::Version(Version { number, span, date }) => {
                    let date = date.as_ref().map(|(text, span)| (text.clone(), span.after(start)));
                    meta.versions.push(Version { number: number.clone(), span: span.after(start), date });
                }
                _ => {}
            }
        }
        for number in 0..header_end(source, table) {
            let line = source.line(number);
            let (body, Some(comment)) = parts_of(line) else { continue };
            let text = &line[comment.clone()];
            if !body.is_empty() || reference_in(text).is_some() {
                continue;
            }
            let field = field_in(text)
                .map(|field| Field { span: field.span.after(source.line_start(number) + comment.start), ..field });
            let kind = field.as_ref().and_then(|field| FieldKind::of(&field.key));
            match &field {
                Some(field) if kind == Some(FieldKind::Version) => meta.versions.extend(version_in(field)),
                _ if kind.is_some() || text.is_empty() && meta.prose.last().is_none_or(String::is_empty) => {}
                _ => meta.prose.push(text.into()),
            }
            meta.fields.extend(field);
        }
        meta.prose.pop_if(|line| line.is_empty());
        meta
    }
}

/// The number in a header such as `Version: 1.2 (draft)`.
fn version_in(field: &Field) -> Option<Version> {
    let number = field.value.split(is_blank).next().filter(|word| word.contains(|c: char| c.is_ascii_digit()))?;
    let number = number.trim_end_matches([',', ';', '.']);
    Some(Version { number: number.into(), span: Span::new(0, number.len()).after(field.span.start()), date: None })
}
