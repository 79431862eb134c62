//! Reporting the departures from the grammar, and removing those that can be removed without loss.

use super::departure::{DESCRIPTIONS, Departure, Departures};
use super::dialect::Dialect;
use super::habits::Habits;
use super::layout::Respelled;
use super::note::Note;
use super::parts::content_of;
use super::problems::is_tld_statement;
use super::scan::{Lines, header_end};
use crate::format::{Problem, ProblemKind};
use crate::model::table::is_numeric_version;
use crate::model::table::{MetaChange, Table};
use crate::model::text::{Source, Span, TextEdit, date, is_blank};
use crate::model::unicode::display::counted;

const REWRITE: &str = "rewrite the table to the grammar";

impl Lines {
    pub(super) fn departure_problems(&self, source: &Source, table: &Table) -> Vec<Problem> {
        let mut problems = Vec::new();
        let mut report = |span: Span, message: String, is_fixable: bool| {
            let problem = Problem::new(ProblemKind::Departure, span, message);
            problems.push(if is_fixable { problem.repaired(REWRITE, MetaChange::Conform) } else { problem });
        };
        let present = self.departures.iter().copied().fold(Departures::default(), Departures::union);
        for (departure, description, is_fixable) in
            DESCRIPTIONS.into_iter().filter(|(departure, ..)| present.has(*departure))
        {
            let first = self.departures.iter().position(|line| line.has(departure)).unwrap_or(0);
            let count = self.departures.iter().filter(|line| line.has(departure)).count();
            let body = Span::from(content_of(source.line(first))).after(source.line_start(first));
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

    /// Removes every departure that can be removed without loss.
    pub(super) fn conform(&self, source: &Source, table: &Table) -> Vec<TextEdit> {
        let habits = Habits::standard(self.dialect);
        let mut edits = Vec::new();
        for number in (0..source.line_count()).filter(|&number| !self.departures[number].is_empty()) {
            let line = source.line(number);
            let content = Span::from(content_of(line)).after(source.line_start(number));
            if self.departures[number].has(Departure::HeaderLine) {
                edits.push(TextEdit::insert(content.start(), "# "));
            } else if let Some(Respelled { bodies, rest }) = Respelled::of(line, &habits) {
                let lines = match &bodies[..] {
                    [only] => vec![format!("{only}{}", rest.trim_end_matches(is_blank))],
                    _ => Some(rest.trim_matches(is_blank).into())
                        .filter(|rest: &String| !rest.is_empty())
                        .into_iter()
                        .chain(bodies)
                        .collect(),
                };
                edits.push(TextEdit::new(content, lines.join(source.line_ending(number))));
            }
        }
        let statements =
            self.notes.iter().map(|(number, _)| *number).filter(|&number| is_tld_statement(source.line(number)));
        edits.extend(statements.map(|number| TextEdit::insert(source.line_start(number), "# ")));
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

/// A table in the format of RFC 3743 with the Version line that its grammar asks for, if its header can give one.
pub fn with_version_line(source: &Source) -> String {
    let (table, lines) = Lines::read_with_header("", source);
    let line = version_from_header(&table).filter(|_| lines.dialect != Dialect::Bars && lines.version_line().is_none());
    let edit = line.map(|line| source.insert_lines(lines.place_for_version_line(source, &table), &[line]));
    TextEdit::apply_all(source.text(), Vec::from_iter(edit))
}

/// The Version line that says what the header says, if the header has a whole number and a clear date.
/// The same where the number has dots, which many published tables have on that line too.
pub fn dotted_version_line(table: &Table) -> Option<String> {
    let number = table.meta.version().filter(|number| is_numeric_version(number))?;
    let date = date::read(table.meta.date()?).date().map_or(String::new(), |date| date.strftime(" %Y%m%d").to_string());
    Some(format!("Version {number}{date}"))
}

pub fn version_from_header(table: &Table) -> Option<String> {
    let number: u64 = table.meta.version()?.trim_end_matches(".0").parse().ok()?;
    Some(format!("Version {number} {}", date::read(table.meta.date()?).date()?.strftime("%Y%m%d")))
}
