//! Reading all the lines of a text, or those that an edit replaced.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::departure::Departures;
use super::dialect::Dialect;
use super::line;
use super::note::Note;
use super::parts::{content_of, parts_of};
use crate::limits;
use crate::model::table::{Mention, Row, Table};
use crate::model::text::{LineSplice, Source};
use crate::model::unicode::single;

/// What the lines say besides rows. A line is read without regard to the others, given the dialect.
#[derive(Debug, Clone)]
pub struct Lines {
    pub dialect: Dialect,
    /// The line that settled the dialect, if one did. An edit below it cannot change the dialect.
    dialect_settled_at: Option<usize>,
    pub departures: Vec<Departures>,
    /// By line, with spans that count from the line's start.
    pub notes: Vec<(usize, Note)>,
}

struct Scanned {
    rows: Vec<(usize, Arc<Row>)>,
    departures: Vec<Departures>,
    notes: Vec<(usize, Note)>,
}

impl Scanned {
    fn with_room(lines: usize) -> Self {
        Self { rows: Vec::with_capacity(lines), departures: Vec::with_capacity(lines), notes: Vec::new() }
    }
}

/// A row for each code point of a range. The comment speaks of them all, so none of them gets it.
pub fn members(first: &Row, last: char) -> impl Iterator<Item = Row> {
    let codes = single(first.entry()).into_iter().flat_map(move |first| first..=last);
    codes.map(|c| Row { span: first.span, ..Row::new(Mention { text: c.to_string().into(), ..first.valid.clone() }) })
}

/// Lines that one thread reads at a time.
const BATCH: usize = 512;

fn scan(source: &Source, lines: Range<usize>, dialect: Dialect) -> Scanned {
    let [rows, mentions, notes] = [0; 3].map(AtomicUsize::new);
    let scan_batch = |first: usize| {
        let mut scanned = Scanned::with_room(lines.len().min(BATCH));
        // Past the limits the document is refused, so there is no point in reading on.
        let mut own_mentions = 0;
        let earlier_mentions = mentions.load(Relaxed);
        let has_room = rows.load(Relaxed) <= limits::ROWS && notes.load(Relaxed) <= limits::READING_PROBLEMS;
        for number in first..lines.end.min(first + BATCH) {
            let is_within_limits = has_room && earlier_mentions + own_mentions <= limits::MENTIONS;
            let line = line::read(if is_within_limits { source.line(number) } else { "" }, dialect);
            let start = source.line_start(number);
            match (line.row, line.last) {
                (Some(row), Some(last)) => {
                    let room = (limits::ROWS + 1).saturating_sub(scanned.rows.len());
                    scanned.rows.extend(members(&row, last).take(room).map(|member| (start, Arc::new(member))));
                }
                (Some(row), None) => {
                    own_mentions += row.others.len() + 1;
                    scanned.rows.push((start, Arc::new(row)));
                }
                (None, _) => {}
            }
            scanned.departures.push(line.departures);
            scanned.notes.extend(line.notes.into_iter().map(|note| (number, note)));
        }
        rows.fetch_add(scanned.rows.len(), Relaxed);
        mentions.fetch_add(own_mentions, Relaxed);
        notes.fetch_add(scanned.notes.len(), Relaxed);
        scanned
    };
    if lines.len() <= BATCH {
        return scan_batch(lines.start);
    }
    let batches: Vec<Scanned> = lines.clone().into_par_iter().step_by(BATCH).map(scan_batch).collect();
    let mut whole = Scanned::with_room(lines.len());
    for batch in batches {
        whole.rows.extend(batch.rows);
        whole.departures.extend(batch.departures);
        whole.notes.extend(batch.notes);
    }
    whole
}

/// The line of the first row, or the number of lines if there is no row.
pub fn header_end(source: &Source, table: &Table) -> usize {
    if table.rows().is_empty() { source.line_count() } else { source.line_at(table.row_start(0)) }
}

impl Lines {
    pub fn read(name: &str, source: &Source) -> (Table, Self) {
        let (dialect, dialect_settled_at) = Dialect::of(source);
        let Scanned { rows, departures, notes } = scan(source, 0..source.line_count(), dialect);
        let lines = Self { dialect, dialect_settled_at, departures, notes };
        (Table::new(name, dialect.model(), rows), lines)
    }

    /// Reads again the lines that an edit replaced. Returns false if the whole text must be read again.
    pub fn read_again(&mut self, source: &Source, table: &mut Table, splice: &LineSplice) -> bool {
        if self.dialect_settled_at.is_none_or(|line| splice.old_lines.start <= line) {
            let (dialect, settled_at) = Dialect::of(source);
            if dialect != self.dialect {
                return false;
            }
            self.dialect_settled_at = settled_at;
        }
        let scanned = scan(source, splice.new_lines.clone(), self.dialect);
        let first_from = |line: usize| self.notes.partition_point(|(number, _)| *number < line);
        let replaced = first_from(splice.old_lines.start)..first_from(splice.old_lines.end);
        for (number, _) in &mut self.notes[replaced.end..] {
            *number = *number + splice.new_lines.len() - splice.old_lines.len();
        }
        self.notes.splice(replaced, scanned.notes);
        self.departures.splice(splice.old_lines.clone(), scanned.departures);
        table.splice(splice.old_bytes.clone(), splice.growth, scanned.rows);
        true
    }

    /// What the line `number` says besides its row.
    pub fn notes_on(&self, number: usize) -> impl Iterator<Item = &Note> {
        let first = self.notes.partition_point(|(line, _)| *line < number);
        self.notes[first..].iter().take_while(move |(line, _)| *line == number).map(|(_, note)| note)
    }

    /// Where the words of a line stand, if it is prose or only a comment.
    pub fn words_on(&self, source: &Source, number: usize) -> Option<Range<usize>> {
        let line = source.line(number);
        match parts_of(line) {
            (body, comment) if body.is_empty() => comment,
            _ => self.notes_on(number).any(|note| matches!(note, Note::Prose(_))).then(|| content_of(line)),
        }
    }

    pub fn version_line(&self) -> Option<usize> {
        self.notes.iter().find(|(_, note)| matches!(note, Note::Version(_))).map(|(number, _)| *number)
    }
}
