//! Telling what one line is: a row, a Reference or Version line, a comment, or something broken.

use super::departure::Departure;
use super::dialect::Dialect;
use super::note::{Line, Note};
use super::parts::{parts_of, starts_with_word};
use super::{header, row};
use crate::format::{Problem, ProblemKind};
use crate::limits;
use crate::text::{Span, narrow};

/// Whether text could be a row gone wrong, and so must never pass for a title.
fn resembles_row(body: &str) -> bool {
    let text: String = body.chars().map(narrow).collect::<String>().to_lowercase();
    let mut words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let starts_as_code = words
        .next()
        .is_none_or(|first| first.starts_with(|c: char| c.is_ascii_digit()) || first.chars().count() == 1)
        || text.bytes().take_while(u8::is_ascii_hexdigit).count() >= 4 && text.contains(|c: char| c.is_ascii_digit());
    let is_heading = ["code", "valid", "char", "variant", "prefer"].iter().any(|word| text.contains(word));
    let has_code_point = text.split("u+").skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_hexdigit()));
    starts_as_code || has_code_point || text.contains([';', '|']) && !is_heading
}

fn furniture(body: &str) -> Option<&'static str> {
    let ends_in_number = |text: &str| text.ends_with(|c: char| c.is_ascii_digit());
    let is_footer = body.strip_suffix(']').is_some_and(ends_in_number) && body.contains("  [Page ");
    let is_header =
        (body.starts_with("RFC ") || body.starts_with("Internet-Draft")) && body.contains("  ") && ends_in_number(body);
    (is_footer && !resembles_row(body) || is_header).then_some("this page break of an RFC")
}

pub fn read(line: &str, dialect: Dialect) -> Line {
    let (body, comment) = parts_of(line);
    let mut read = Line::default();
    let text = &line[body.clone()];
    let is_header_line = |word| starts_with_word(text, word);
    if text.is_empty() {
        if let Some(comment) = comment {
            if let Some(mut reference) = header::reference_in(&line[comment.clone()]) {
                reference.span = reference.span.after(comment.start);
                read.notes.push(Note::Reference { reference, is_comment: true });
                read.departures.add_if(dialect != Dialect::Bars, Departure::CommentReference);
            }
        } else if line.contains('<') {
            read.notes.push(Note::Furniture("this HTML markup"));
        }
    } else if text.len() > limits::LINE_BYTES {
        let message = format!("the line is longer than the limit of {} KiB", limits::LINE_BYTES >> 10);
        read.notes.push(Note::Problem(Problem::new(ProblemKind::Syntax, Span::at(body.start), message).skipping()));
    } else if is_header_line("Reference") || is_header_line("Version") {
        read.departures.add_if(dialect == Dialect::Bars, Departure::HeaderLine);
        header::read_line(line, body, &mut read);
    } else {
        match row::scan(line, dialect) {
            Ok(scanned) => {
                read.notes.extend(scanned.repair.map(Note::Problem));
                (read.row, read.departures) = (Some(scanned.row), scanned.departures);
            }
            Err(problem) => read.notes.push(match furniture(text) {
                Some(what) => Note::Furniture(what),
                None if resembles_row(text) => Note::Problem(*problem),
                None => Note::Prose(*problem),
            }),
        }
    }
    read
}
