//! Reading Reference lines, the Version line and `# Key: value` headers.

use std::ops::Range;

use super::departure::Departure;
use super::note::{Line, Note};
use super::parts::starts_with_word;
use crate::format::{Problem, ProblemKind};
use crate::table::{Field, MetaChange, Reference, Version, is_numeric_version};
use crate::text::{Span, TextEdit, date, is_blank, narrow};
use crate::unicode::display::excerpt;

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
    let description = text[number.end..].trim_matches(is_blank).into();
    Some(Reference { id: id.to_string().into(), description, span: Span::new(0, text.len()) })
}

/// Reads `Key: value`. The span is the value's, within `text`.
pub fn field_in(text: &str) -> Option<Field> {
    let (key, rest) = text.split_once([':', '：'])?;
    let (key, value) = (key.trim_matches(is_blank), rest.trim_matches(is_blank));
    let is_key =
        key.split(is_blank).count() <= 4 && key.chars().all(|c| c.is_alphabetic() || is_blank(c) || "/-_.".contains(c));
    let start = text.len() - rest.trim_start_matches(is_blank).len();
    (is_key && !key.is_empty() && !rest.starts_with("//")).then(|| Field {
        key: key.into(),
        value: value.into(),
        span: Span::new(start, start + value.len()),
    })
}

/// Reads a line whose body starts with `Reference` or `Version`.
pub fn read_line(line: &str, body: Range<usize>, read: &mut Line) {
    let text = &line[..body.end];
    let unexpected = |range: Range<usize>, expected: &str| {
        let found = if range.is_empty() {
            "the end of the line".into()
        } else {
            format!("\"{}\"", excerpt(&text[range.clone()], 24))
        };
        Problem::new(ProblemKind::Syntax, range, format!("expected {expected}, found {found}"))
    };
    if starts_with_word(&text[body.start..], "Reference") {
        read.notes.push(match reference_in(&text[body.start..]) {
            Some(reference) => {
                Note::Reference { reference: Reference { span: body.into(), ..reference }, is_comment: false }
            }
            None => Note::Problem(
                unexpected(word(text, body.start + "Reference".len()), "a RefNo (digits) in the ReferenceLine")
                    .skipping(),
            ),
        });
        return;
    }
    let number = word(text, body.start + "Version".len());
    if !is_numeric_version(&text[number.clone()]) {
        let mut problem = unexpected(number, "a VersionNo (digits) in the VersionLine").skipping();
        if field_in(&text[body.start..]).is_some() {
            problem =
                problem.repaired("make it a header comment", MetaChange::Text(TextEdit::insert(body.start, "# ")));
        }
        return read.notes.push(Note::Problem(problem));
    }
    read.departures.add_if(text[number.clone()].contains('.'), Departure::DottedVersion);
    let written = word(text, number.end).start..text.len();
    let is_well_formed = written.len() == 8 && text[written.clone()].bytes().all(|byte| byte.is_ascii_digit());
    let meant = date::read(&text[written.clone()]).date();
    if !is_well_formed {
        let mut problem = unexpected(written.clone(), "a VersionDate (YYYYMMDD) in the VersionLine");
        if let Some(spelled) = meant.map(|date| date.strftime("%Y%m%d").to_string()) {
            problem =
                problem.repaired(format!("write {spelled}"), MetaChange::Text(TextEdit::new(written.clone(), spelled)));
        }
        read.notes.push(Note::Problem(problem));
    }
    let date = (is_well_formed || meant.is_some()).then(|| (text[written.clone()].to_owned(), written.into()));
    read.notes.push(Note::Version(Version { number: text[number.clone()].into(), span: number.into(), date }));
}
