//! Laying a text table out evenly, without changing its meaning, its order or a comment.

use unicode_width::UnicodeWidthStr;

use super::habits::{Gap, Habits};
use super::note::Note;
use super::parts::parts_of;
use super::row;
use super::scan::Lines;
use crate::table::Table;
use crate::text::{Source, TextEdit, is_blank};

/// A row wider than this does not push every comment to the right.
const WIDEST_ALIGNED: usize = 48;

impl Lines {
    pub fn laid_out(&self, source: &Source, table: &Table) -> Vec<TextEdit> {
        let own = Habits::near(source, table, self.dialect, table.rows().len() / 2);
        let prefix = if own.prefix.is_empty() { "" } else { "U+" };
        let habits = Habits { prefix, ..Habits::standard(self.dialect) };
        let is_broken = |number: usize| {
            let first = self.notes.partition_point(|(line, _)| *line < number);
            self.notes.get(first).is_some_and(|(line, note)| {
                *line == number && !matches!(note, Note::Reference { .. } | Note::Version(_))
            })
        };
        let body = |number: usize| {
            let line = source.line(number);
            let scanned = row::scan(line, self.dialect)
                .ok()
                .filter(|_| !is_broken(number) && !line.trim_start().starts_with('<'))?;
            Some(habits.respelled(line, &scanned.row))
        };
        let bodies: Vec<Option<String>> = (0..source.line_count()).map(body).collect();
        let widest = bodies.iter().flatten().map(|body| body.width()).filter(|&width| width <= WIDEST_ALIGNED).max();
        let gap = Gap::AlignedAt(widest.unwrap_or(0) + 2);
        let ending = source.line_ending(0);
        let mut text = String::new();
        for (number, body) in bodies.into_iter().enumerate() {
            let line = source.line(number);
            match body {
                Some(body) => {
                    let rest = line[parts_of(line).0.end..].trim_matches(is_blank);
                    text += &if rest.is_empty() { body } else { format!("{body}{}{rest}", gap.after(&body)) };
                }
                None if is_broken(number) => text += line,
                None => text += line.trim_end_matches(is_blank),
            }
            text += ending;
        }
        text.truncate(text.trim_end_matches(['\r', '\n']).len());
        vec![TextEdit::between(source.text(), &(text + ending))]
    }
}
