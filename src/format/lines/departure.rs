//! The ways in which published tables depart from their grammar. Each is read, kept, and reported once.

use super::dialect::Dialect;
use super::habits::Habits;
use super::line::Note;
use super::{Lines, header_end, row};
use crate::format::{Problem, ProblemKind};
use crate::table::{MetaChange, Table};
use crate::text::{Source, Span, TextEdit, date};
use crate::unicode::display::counted;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Departure {
    Prefix,
    ShortRow,
    Spacing,
    CommentReference,
    FourColumns,
    DottedVersion,
    BareHex,
    Citation,
    HeaderLine,
}

/// Each departure, what it is, and whether it can be rewritten without loss.
const DESCRIPTIONS: [(Departure, &str, bool); 9] = [
    (Departure::Prefix, "a CodePoint is bare hex in RFC 3743, but here it has a U+ prefix", true),
    (Departure::ShortRow, "a VariantEntry has three columns, but here some are left off", true),
    (Departure::Spacing, "the grammar has no spaces around separators", true),
    (Departure::CommentReference, "a ReferenceLine is written as a comment", true),
    (
        Departure::FourColumns,
        "a VariantEntry has three columns, but here it has four: valid, simplified, traditional, other",
        false,
    ),
    (Departure::DottedVersion, "a VersionNo is a whole number, but here it is dotted", false),
    (Departure::BareHex, "RFC 4290 writes a code point with U+, but here it is bare hex", true),
    (Departure::Citation, "RFC 4290 has no reference numbers", false),
    (Departure::HeaderLine, "RFC 4290 has no Reference or Version lines", false),
];

#[derive(Debug, Clone, Copy, Default)]
pub struct Departures(u16);

impl Departures {
    pub fn add_if(&mut self, condition: bool, departure: Departure) {
        self.0 |= u16::from(condition) << departure as u16;
    }

    pub fn has(self, departure: Departure) -> bool {
        self.0 >> departure as u16 & 1 == 1
    }
}

const REWRITE: &str = "rewrite the table to the grammar";

impl Lines {
    pub(super) fn departure_problems(&self, source: &Source, table: &Table) -> Vec<Problem> {
        let mut problems = Vec::new();
        let mut report = |span: Span, message: String, is_fixable: bool| {
            let problem = Problem::new(ProblemKind::Departure, span, message);
            problems.push(if is_fixable { problem.repaired(REWRITE, MetaChange::Conform) } else { problem });
        };
        let present = Departures(self.departures.iter().fold(0, |all, line| all | line.0));
        for (departure, description, is_fixable) in
            DESCRIPTIONS.into_iter().filter(|(departure, ..)| present.has(*departure))
        {
            let first = self.departures.iter().position(|line| line.has(departure)).unwrap_or(0);
            let count = self.departures.iter().filter(|line| line.has(departure)).count();
            let body = Span::from(super::line::content_of(source.line(first))).after(source.line_start(first));
            report(body, format!("{description} ({})", counted(count, "line")), is_fixable);
        }
        if self.dialect == Dialect::Bars || table.rows().is_empty() {
            return problems;
        }
        if table.meta.references.is_empty() {
            report(
                table.row_span(0),
                "a LanguageVariantTable starts with a ReferenceLine, but this has none".into(),
                false,
            );
        }
        let mut lines = self
            .notes
            .iter()
            .filter(|(_, note)| matches!(note, Note::Version(_) | Note::Reference { is_comment: false, .. }));
        let version = self.version_line();
        if version.is_none() {
            let message = "a LanguageVariantTable has a VersionLine before its rows, but this has none";
            report(table.row_span(0), message.into(), version_from_header(table).is_some());
        }
        let last_allowed = header_end(source, table).min(version.unwrap_or(usize::MAX));
        if let Some((number, _)) = lines.find(|(number, _)| *number > last_allowed) {
            report(
                source.line_span(*number),
                "the order is ReferenceLines, one VersionLine, then the rows".into(),
                false,
            );
        }
        problems
    }

    pub(super) fn version_line(&self) -> Option<usize> {
        self.notes.iter().find(|(_, note)| matches!(note, Note::Version(_))).map(|(number, _)| *number)
    }

    /// Removes every departure that can be removed without loss.
    pub(super) fn conform(&self, source: &Source, table: &Table) -> Vec<TextEdit> {
        let habits = Habits::standard(self.dialect);
        let mut edits = Vec::new();
        for number in (0..source.line_count()).filter(|&number| self.departures[number].0 != 0) {
            let (line, start) = (source.line(number), source.line_start(number));
            if let Ok(scanned) = row::scan(line, self.dialect) {
                let body = super::line::body_of(line);
                edits.push(TextEdit::new(Span::from(body).after(start), habits.respelled(line, &scanned.row)));
            }
        }
        for reference in table.meta.references.iter().filter(|_| self.dialect != Dialect::Bars) {
            let number = source.line_at(reference.span.start());
            if self.departures[number].has(Departure::CommentReference) {
                edits.push(TextEdit::new(source.line_start(number)..reference.span.start(), ""));
            }
        }
        if let Some(line) =
            version_from_header(table).filter(|_| self.dialect != Dialect::Bars && self.version_line().is_none())
        {
            edits.push(source.insert_lines(self.place_for_version_line(source, table), &[line]));
        }
        edits
    }
}

/// The Version line that says what the header says, if the header has a whole number and a clear date.
pub fn version_from_header(table: &Table) -> Option<String> {
    let number: u64 = table.meta.version()?.trim_end_matches(".0").parse().ok()?;
    Some(format!("Version {number} {}", date::read(table.meta.date()?).date()?.strftime("%Y%m%d")))
}
