//! What is wrong with a text table's lines, with one report for each cause.

use std::collections::BTreeMap;

use super::header::field_in;
use super::note::Note;
use super::parts::{body_of, content_of};
use super::prose;
use super::scan::Lines;
use crate::format::{Problem, ProblemKind};
use crate::model::label::class::class;
use crate::model::table::{MetaChange, Table};
use crate::model::text::{Source, Span, TextEdit};
use crate::model::unicode::display::{counted, describe, describe_char, glyph};
use crate::model::unicode::properties::{category, script};

/// This many lines that fail in one way are a shape of table, and no slips.
const LINES_OF_A_SHAPE: usize = 5;

fn content_span(source: &Source, number: usize) -> Span {
    Span::from(content_of(source.line(number))).after(source.line_start(number))
}

/// The first of `problems`, standing for them all.
fn merged(problems: Vec<Problem>, reworded: impl FnOnce(&Problem, usize) -> String) -> Option<Problem> {
    let also_at = problems.iter().skip(1).map(|problem| problem.span).collect();
    let count = problems.len();
    let first = problems.into_iter().next()?;
    Some(Problem { message: reworded(&first, count), also_at, ..first })
}

impl Lines {
    pub(super) fn line_problems(&self, source: &Source, table: &Table) -> Vec<Problem> {
        let mut problems = Vec::new();
        let mut by_cause: BTreeMap<&str, Vec<Problem>> = BTreeMap::new();
        for (number, note) in &self.notes {
            let Note::Problem(problem) = note else { continue };
            let placed = problem.after(source.line_start(*number));
            match problem.message.split_once(", found").filter(|_| problem.skips) {
                Some((cause, _)) => by_cause.entry(cause).or_default().push(placed),
                None => problems.push(placed),
            }
        }
        for alike in by_cause.into_values() {
            if alike.len() < LINES_OF_A_SHAPE {
                problems.extend(alike);
                continue;
            }
            problems.extend(merged(alike, |first, count| {
                let line = source.line(source.line_at(first.span.start()));
                let shape = prose::shape_of(&line[body_of(line)]);
                format!("{} have a shape that cannot be read ({shape}): {}", counted(count, "line"), first.message)
            }));
        }
        problems.extend(self.positional_variants(source));
        problems.extend(self.prose_like_rows(source, table));
        problems.extend(ranges_with_hyphens(source, table));
        let stray = self.stray_lines(source, table);
        problems.extend(stray.first().map(|&first| {
            let message = match stray.len() {
                1 => "this line is prose without #, and is read as a comment".to_owned(),
                count => format!("{} are prose without #, and are read as comments", counted(count, "line")),
            };
            Problem::new(ProblemKind::StrayText, content_span(source, first), message)
                .repaired("put # before the prose", MetaChange::CommentOutProse)
        }));
        problems.sort_by_key(|problem| problem.span);
        problems
    }

    pub(super) fn positional_variants(&self, source: &Source) -> Option<Problem> {
        let lines = self.notes.iter().filter(|(_, note)| matches!(note, Note::Positional));
        let problems =
            lines.map(|(number, _)| Problem::new(ProblemKind::Syntax, content_span(source, *number), "").skipping());
        merged(problems.collect(), |_, count| {
            format!(
                "variants by position in the word, such as (FI:T), cannot be read ({}); write them as variants with \
                 contexts in an RFC 7940 ruleset",
                counted(count, "row")
            )
        })
    }

    /// The lines of prose that start or end with a code point that could be an entry, and is none.
    fn doubtful_lines<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = (usize, char)> + 'a {
        self.notes.iter().filter_map(|(number, note)| match note {
            Note::Prose(Some(c)) if table.index_of_char(*c).is_none() && class(*c).is_usable() => Some((*number, *c)),
            _ => None,
        })
    }

    fn prose_like_rows(&self, source: &Source, table: &Table) -> Option<Problem> {
        let doubt = |(number, c): (usize, char)| {
            let message = format!("this is read as a sentence, so {} is not in the table", describe_char(c));
            Problem::new(ProblemKind::Doubt, content_span(source, number), message).skipping()
        };
        merged(self.doubtful_lines(table).map(doubt).collect(), |first, count| {
            format!("{} ({}); for a row, put # after the code point", first.message, counted(count, "such line"))
        })
    }

    /// The lines that are sure to be prose. libidn needs its `tld` line as it is.
    pub(super) fn stray_lines(&self, source: &Source, table: &Table) -> Vec<usize> {
        let doubtful: Vec<usize> = self.doubtful_lines(table).map(|(number, _)| number).collect();
        let prose = self.notes.iter().filter(|(_, note)| matches!(note, Note::Prose(_))).map(|(number, _)| *number);
        prose
            .filter(|number| doubtful.binary_search(number).is_err() && !is_tld_statement(source.line(*number)))
            .collect()
    }

    pub(super) fn prose_commented_out(&self, source: &Source, table: &Table) -> Vec<TextEdit> {
        let comment = |number| TextEdit::insert(content_span(source, number).start(), "# ");
        self.stray_lines(source, table).into_iter().map(comment).collect()
    }
}

pub(super) fn is_tld_statement(line: &str) -> bool {
    line.starts_with("tld") && !line.contains(':') && field_in(line).is_some()
}

/// Sequences of two characters of one kind, neither of which has a row.
fn ranges_with_hyphens(source: &Source, table: &Table) -> Vec<Problem> {
    let mut problems = Vec::new();
    if !table.has_sequences() {
        return problems;
    }
    for index in (0..table.rows().len()).filter(|&index| table.slots()[index].single.is_none()) {
        let row = &table.rows()[index];
        let [first, last] = Vec::from_iter(row.entry().chars())[..] else { continue };
        let span = row.valid.span.after(table.row_start(index));
        let is_like_range = first < last
            && first.is_ascii() == last.is_ascii()
            && (script(first), category(first)) == (script(last), category(last));
        let has_no_rows = [first, last].iter().all(|&c| table.index_of_char(c).is_none());
        let is_called_sequence = [" + ", "sequence", row.entry()].iter().any(|sign| row.comment().contains(sign));
        if !is_like_range || !has_no_rows || row.is_linked() || is_called_sequence {
            continue;
        }
        let Some(hyphen) = source.slice(span).find('-') else { continue };
        let message = format!(
            "a hyphen joins a sequence, so this is the one entry {}; the range from {} to {} was probably meant. \
             Write it with two dots, or else call it a sequence in its comment",
            describe(row.entry()),
            glyph(&first.to_string()),
            glyph(&last.to_string())
        );
        let dots = TextEdit::new(Span::new(hyphen, hyphen + 1).after(span.start()), "..");
        problems.push(
            Problem::new(ProblemKind::Doubt, span, message)
                .unsettled()
                .repaired("make it a range", MetaChange::Text(dots)),
        );
    }
    problems
}
