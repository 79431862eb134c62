//! Telling what one line is: a row, a Reference or Version line, a comment, or something broken.

use super::departure::Departure;
use super::dialect::Dialect;
use super::note::{Line, Note};
use super::parts::{parts_of, starts_with_word};
use super::{header, prose, row};
use crate::format::{Problem, ProblemKind};
use crate::limits;
use crate::model::text::Span;

pub fn read(line: &str, dialect: Dialect) -> Line {
    let (body, comment) = parts_of(line);
    let mut read = Line::default();
    let text = &line[body.clone()];
    if text.is_empty() {
        let reference =
            comment.and_then(|comment| Some((header::reference_in(&line[comment.clone()])?, comment.start)));
        if let Some((mut reference, start)) = reference {
            reference.span = reference.span.after(start);
            read.notes.push(Note::Reference { reference, is_comment: true });
            read.departures.add_if(dialect != Dialect::Bars, Departure::CommentReference);
        }
    } else if text.len() > limits::LINE_BYTES {
        let message = format!("the line is longer than the limit of {} KiB", limits::LINE_BYTES >> 10);
        read.notes.push(Note::Problem(Problem::new(ProblemKind::Syntax, Span::at(body.start), message).skipping()));
    } else if starts_with_word(text, "Reference") {
        header::read_reference(line, body, dialect, &mut read);
    } else if starts_with_word(text, "Version") {
        header::read_version(line, body, dialect, &mut read);
    } else {
        match row::scan_parts(line, (body.clone(), comment), dialect) {
            Ok(scanned) => {
                read.notes.extend(scanned.repair.map(Note::Problem));
                (read.row, read.last, read.departures) = (Some(scanned.row), scanned.last, scanned.departures);
            }
            Err(_) if !prose::resembles_row(text) => read.notes.push(Note::Prose(prose::code_point_at_edge(text))),
            Err(problem) => {
                let entry = line[..body.end].split([';', '|']).next().filter(|_| prose::has_positions(text));
                read.row = entry.and_then(|entry| row::scan(entry, dialect).ok()).map(|scanned| scanned.row);
                read.notes.push(if read.row.is_some() { Note::Positional } else { Note::Problem(*problem) });
            }
        }
    }
    read
}
