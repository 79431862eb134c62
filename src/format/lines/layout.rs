//! Laying a text table out evenly, without changing its meaning, its order or a comment.

use unicode_width::UnicodeWidthStr;

use super::habits::{Gap, Habits};
use super::note::Note;
use super::parts::parts_of;
use super::row;
use super::scan::{Lines, members};
use crate::model::table::Table;
use crate::model::text::{Source, TextEdit, is_blank};

/// A row wider than this does not push every comment to the right.
const WIDEST_ALIGNED: usize = 48;

/// A line that holds a row, spelled in other habits.
pub struct Respelled {
    /// The row's columns, or for a range those of each of its rows.
    pub bodies: Vec<String>,
    /// The comment, with its hash sign and the blanks around it.
    pub rest: String,
}

impl Respelled {
    pub fn of(line: &str, habits: &Habits) -> Option<Self> {
        let line = &row::with_hash(line, habits.dialect);
        let scanned = row::scan(line, habits.dialect).ok()?;
        let bodies = match scanned.last {
            Some(last) => members(&scanned.row, last).map(|member| habits.line(&member)).collect(),
            None => vec![habits.respelled(line, &scanned.row)],
        };
        Some(Self { bodies, rest: line[parts_of(line).0.end..].into() })
    }
}

impl Lines {
    fn is_broken(&self, number: usize) -> bool {
        self.notes_on(number).any(|note| matches!(note, Note::Problem(_) | Note::Positional))
    }

    /// For each line, its new text if it holds a row.
    pub fn laid_out_rows(&self, source: &Source, table: &Table) -> Vec<Option<String>> {
        let present = Habits::near(source, table, self.dialect, table.rows().len() / 2);
        let habits =
            Habits { prefix: if present.prefix.is_empty() { "" } else { "U+" }, ..Habits::standard(self.dialect) };
        let respelled = |number: usize| Respelled::of(source.line(number), &habits).filter(|_| !self.is_broken(number));
        let rows: Vec<Option<Respelled>> = (0..source.line_count()).map(respelled).collect();
        let widths = rows.iter().flatten().flat_map(|row| &row.bodies).map(|body| body.width());
        let gap = Gap::AlignedAt(widths.filter(|&width| width <= WIDEST_ALIGNED).max().unwrap_or(0) + 2);
        let ending = source.line_ending(0);
        let text = |Respelled { bodies, rest }| match (&bodies[..], rest.trim_matches(is_blank)) {
            (_, "") => bodies.join(ending),
            ([only], comment) => format!("{only}{}{comment}", gap.after(only)),
            (_, comment) => format!("{comment}{ending}{}", bodies.join(ending)),
        };
        rows.into_iter().map(|row| row.map(text)).collect()
    }

    pub fn laid_out(&self, source: &Source, table: &Table) -> Vec<TextEdit> {
        let (ending, stray) = (source.line_ending(0), self.stray_lines(source, table));
        let mut text = String::new();
        for (number, row) in self.laid_out_rows(source, table).into_iter().enumerate() {
            let line = source.line(number);
            match row {
                Some(row) => text += &row,
                None if self.is_broken(number) => text += line,
                None if stray.binary_search(&number).is_ok() => {
                    text += &format!("# {}", line.trim_end_matches(is_blank))
                }
                None => text += line.trim_end_matches(is_blank),
            }
            text += ending;
        }
        text.truncate(text.trim_end_matches(['\r', '\n']).len());
        vec![TextEdit::between(source.text(), &(text + ending))]
    }
}
