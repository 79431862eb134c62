//! What the lines of a text table say about it.

use super::header::{field_in, reference_in, version_in};
use super::note::Note;
use super::parts::unpadded;
use super::scan::{Lines, header_end};
use crate::model::table::{Field, FieldKind, Meta, Reference, StatedVersion, Table, compare_versions};
use crate::model::text::date;
use crate::model::text::{Source, Span, is_blank};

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
                Note::Version(version) => meta.versions.push(version.after(start)),
                _ => {}
            }
        }
        let mut in_comments = Vec::new();
        for number in 0..header_end(source, table) {
            let Some(words) = self.words_on(source, number) else { continue };
            let (text, start) = (&source.line(number)[words.clone()], source.line_start(number) + words.start);
            if reference_in(text).is_some() {
                continue;
            }
            in_comments.extend(version_in(text).map(|version| version.after(start)));
            let field = field_in(text).map(|field| Field { span: field.span.after(start), ..field });
            let kind = field.as_ref().and_then(|field| FieldKind::of(&field.key));
            match &field {
                Some(field) if kind == Some(FieldKind::Version) => meta.versions.extend(version_of(field)),
                _ if kind.is_some() || text.is_empty() && meta.prose.last().is_none_or(String::is_empty) => {}
                _ => meta.prose.push(unpadded(text).into()),
            }
            meta.fields.extend(field);
        }
        meta.prose.pop_if(|line| line.is_empty());
        // Several such comments are a history, of which the highest is the present.
        if let Some(latest) = in_comments.into_iter().max_by(|one, other| compare_versions(&one.number, &other.number))
        {
            match meta.highest_version().map(|stated| compare_versions(&latest.number, stated)) {
                None => meta.versions.push(latest),
                Some(order) if order.is_ge() && self.version_line().is_none() => meta.versions.insert(0, latest),
                Some(_) => {}
            }
        }
        if meta.versions.is_empty() {
            meta.unread_version = unread_version(source, table);
        }
        meta
    }
}

/// The number in a header such as `Version: 1.2 (draft)`.
fn version_of(field: &Field) -> Option<StatedVersion> {
    let number = field.value.split(is_blank).next().filter(|word| word.contains(|c: char| c.is_ascii_digit()))?;
    let number = number.trim_end_matches([',', ';', '.']);
    let start = field.span.start();
    let in_brackets = field.value.split(['(', ')']).nth(1).filter(|text| date::read(text).date().is_some());
    // Padding in a page's text would move the place.
    let is_as_written = field.value.len() == field.span.range().len();
    let date = in_brackets.zip(field.value.find('(')).filter(|_| is_as_written);
    let date = date.map(|(text, at)| (text.to_owned(), Span::new(0, text.len()).after(start + at + 1)));
    Some(StatedVersion { number: number.into(), span: Span::new(0, number.len()).after(start), date })
}

/// The first line above or below the rows that speaks of a version other than Unicode's.
fn unread_version(source: &Source, table: &Table) -> Option<String> {
    let last_row = table.rows().len().checked_sub(1).map(|last| source.line_at(table.row_start(last)));
    let below = last_row.map_or(0..0, |line| line + 1..source.line_count());
    let states_version = |line: &&str| {
        let lower = line.to_lowercase();
        let words: Vec<&str> = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let is_keyword =
            |word: &&str| ["version", "ver", "revision", "rev", "versión", "versione", "版本"].contains(word);
        let is_about_other = words.iter().any(|word| ["unicode", "reference", "idna", "guidelines"].contains(word));
        let is_number = |word: &&str| word.trim_start_matches('v').starts_with(|c: char| c.is_ascii_digit());
        let is_short_form = |word: &&str| word.starts_with('v') && is_number(word);
        let is_stated = words
            .iter()
            .position(is_keyword)
            .is_some_and(|at| at == 0 && (2..=3).contains(&words.len()) || words[at..].iter().take(4).any(is_number));
        !is_about_other && (is_stated || words.iter().any(is_short_form))
    };
    let lines = (0..header_end(source, table)).chain(below).map(|number| source.line(number).trim_matches(is_blank));
    let lines = Vec::from_iter(lines.filter(|line| !line.is_empty()));
    // On a page, the word can be a heading above the number.
    let is_heading = |line: &str| line.trim_matches(['#', ':', ' ']).eq_ignore_ascii_case("version");
    let under_heading = lines.windows(2).find(|pair| is_heading(pair[0])).map(|pair| pair.join(" "));
    let stated = lines.into_iter().chain(under_heading.as_deref()).find(states_version)?;
    Some(unpadded(stated).into())
}
