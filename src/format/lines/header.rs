//! Reading Reference lines, the Version line and `# Key: value` headers.

use std::ops::Range;

use super::departure::Departure;
use super::dialect::Dialect;
use super::note::{Line, Note};
use super::parts::{starts_with_word, unpadded};
use crate::format::{Problem, ProblemKind};
use crate::model::table::{Field, MetaChange, Reference, StatedVersion, is_numeric_version};
use crate::model::text::{Span, TextEdit, date, is_blank, narrow};
use crate::model::unicode::display::excerpt;

/// The first word of `text` at or after `from`.
fn word(text: &str, from: usize) -> Range<usize> {
    let start = text.len() - text[from..].trim_start_matches(is_blank).len();
    start..text[start..].find(is_blank).map_or(text.len(), |length| start + length)
}

/// Reads `Reference 5 GB2312`. The span is the whole of `text`.
pub fn reference_in(text: &str) -> Option<Reference> {
    let number = starts_with_word(text, "Reference").then(|| word(text, "Reference".len()))?;
    let digits: String = text[number.clone()].trim_end_matches(':').chars().map(narrow).collect();
    let id = digits.parse::<num_bigint::BigUint>().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    let description = unpadded(text[number.end..].trim_matches(is_blank)).into();
    Some(Reference { id: id.to_string().into(), description, span: Span::new(0, text.len()) })
}

/// Reads `Key: value`. The span is the value's, within `text`.
pub fn field_in(text: &str) -> Option<Field> {
    let (key, rest) = text.split_once([':', '：']).or_else(|| tld_statement(text))?;
    let (key, value) = (key.trim_matches(is_blank), rest.trim_matches(is_blank));
    let is_key =
        key.split(is_blank).count() <= 4 && key.chars().all(|c| c.is_alphabetic() || is_blank(c) || "/-_.".contains(c));
    let start = text.len() - rest.trim_start_matches(is_blank).len();
    (is_key && !key.is_empty() && !rest.starts_with("//")).then(|| Field {
        key: key.into(),
        value: unpadded(value).into(),
        span: Span::new(start, start + value.len()),
    })
}

/// The two words of libidn's `tld example`.
fn tld_statement(text: &str) -> Option<(&str, &str)> {
    text.split_once(is_blank).filter(|(key, rest)| *key == "tld" && !rest.trim_matches(is_blank).contains(is_blank))
}

fn is_compact_date(text: &str) -> bool {
    text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Reads `Version 3`, `version "2.0"` or `Version 3 20200120`, with any remark after it, but no sentence.
pub fn version_in(text: &str) -> Option<StatedVersion> {
    let written = starts_with_word(text, "Version").then(|| word(text, "Version".len()))?;
    let quoted = text[written.clone()].trim_end_matches([',', ';', '.', ':', '"']);
    let number = quoted.trim_start_matches('"');
    let start = written.start + quoted.len() - number.len();
    let next = word(text, written.end);
    let rest = text[next.start..].split('#').next().unwrap_or_default().trim_end();
    let is_sentence = rest.starts_with(char::is_alphabetic) && date::read(rest) == date::Reading::Unreadable;
    let date = if is_compact_date(&text[next.clone()]) {
        Some(next.clone())
    } else {
        date::read(rest).date().map(|_| next.start..next.start + rest.len())
    };
    (is_numeric_version(number) && !is_sentence).then(|| StatedVersion {
        number: number.into(),
        span: Span::new(start, start + number.len()),
        date: date.map(|range| (text[range.clone()].to_owned(), range.into())),
    })
}

fn unexpected(line: &str, range: Range<usize>, expected: &str) -> Problem {
    let found = if range.is_empty() {
        "the end of the line".into()
    } else {
        format!("\"{}\"", excerpt(&line[range.clone()], 24))
    };
    Problem::new(ProblemKind::Syntax, range, format!("expected {expected}, found {found}"))
}

/// Reads a line whose body starts with `Reference`.
pub fn read_reference(line: &str, body: Range<usize>, dialect: Dialect, read: &mut Line) {
    let number = word(&line[..body.end], body.start + "Reference".len());
    let is_misprint = number.len() <= 4 && line[number.clone()].contains(|c: char| c.is_ascii_digit());
    read.notes.push(match reference_in(&line[body.clone()]) {
        Some(reference) => {
            read.departures.add_if(dialect == Dialect::Bars, Departure::HeaderLine);
            Note::Reference { reference: Reference { span: body.into(), ..reference }, is_comment: false }
        }
        None if is_misprint && dialect != Dialect::Bars => {
            Note::Problem(unexpected(line, number, "a RefNo (digits) in the ReferenceLine").skipping())
        }
        None => Note::Prose(None),
    });
}

/// Reads a line whose body starts with `Version`.
pub fn read_version(line: &str, body: Range<usize>, dialect: Dialect, read: &mut Line) {
    let text = &line[..body.end];
    let number = word(text, body.start + "Version".len());
    let Some(version) = version_in(&text[body.start..]).map(|version| version.after(body.start)) else {
        let is_misprint = is_compact_date(&text[word(text, number.end)]) && field_in(&text[body.start..]).is_none();
        return read.notes.push(if is_misprint && dialect != Dialect::Bars {
            Note::Problem(unexpected(line, number, "a VersionNo (digits) in the VersionLine").skipping())
        } else {
            Note::Prose(None)
        });
    };
    if dialect == Dialect::Bars {
        read.departures.add_if(true, Departure::HeaderLine);
        return read.notes.push(Note::Version(version));
    }
    read.departures.add_if(version.number.contains('.'), Departure::DottedVersion);
    let rest = word(text, number.end).start..text.len();
    let expected = "a VersionDate (YYYYMMDD) in the VersionLine";
    match &version.date {
        Some((written, span)) if !is_compact_date(written) => {
            let spelled = date::read(written).date().map_or(String::new(), |date| date.strftime("%Y%m%d").to_string());
            let problem = unexpected(line, span.range(), expected);
            let repair = MetaChange::Text(TextEdit::new(*span, &spelled));
            read.notes.push(Note::Problem(problem.repaired(format!("write {spelled}"), repair)));
        }
        Some(_) => {}
        None if text[rest.clone()].starts_with(|c: char| c.is_ascii_digit()) => {
            read.notes.push(Note::Problem(unexpected(line, rest, expected)));
        }
        None => read.departures.add_if(true, Departure::Undated),
    }
    read.notes.push(Note::Version(version));
}
