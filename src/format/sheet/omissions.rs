//! What a spreadsheet shows that the table made from it does not.

use super::cells::{Cell, Grid, cell_name, column_name, plain};
use super::headings::Heading;
use crate::model::table::{Column, Row};
use crate::model::unicode::display::{counted, excerpt, glyphs};
use crate::model::unicode::properties::is_mark;
use crate::model::unicode::{from_hex, single};

pub struct Omission {
    /// In the table that is made, from 0.
    pub line: usize,
    pub text: String,
    /// Whether the table could mean something else for it.
    pub is_unsettled: bool,
}

/// Words of a heading under which plain text can restrict an entry, or give it variants.
const WORDS_OF_MEANING: [&str; 12] = [
    "context",
    "allow",
    "permit",
    "status",
    "rule",
    "restrict",
    "block",
    "reserv",
    "disposition",
    "only",
    "when",
    "exclu",
];

/// Whether the cell shows the row's entry once more, as itself or as its number.
fn repeats_entry(cell: &Cell, row: &Row) -> bool {
    let text = plain(cell);
    let as_decimal = text.parse().ok().and_then(char::from_u32);
    let numbers = [as_decimal, from_hex(text.trim_start_matches("U+"))];
    text == row.entry() || single(row.entry()).is_some_and(|c| numbers.contains(&Some(c)))
}

/// One for each column that has no known heading, and holds something. `rows` have their indices in the grid.
pub fn unread_columns(grid: &Grid, first: usize, headings: &[Option<Heading>], rows: &[(usize, Row)]) -> Vec<Omission> {
    let mut omissions = Vec::new();
    for column in (0..headings.len()).filter(|&column| headings[column].is_none()) {
        let cell_of = |index: usize| grid[index].get(column).filter(|cell| !plain(cell).is_empty());
        let own_row = |index: usize| rows.binary_search_by_key(&index, |(index, _)| *index).ok().map(|at| &rows[at].1);
        let news =
            |index: usize| cell_of(index).filter(|cell| own_row(index).is_none_or(|row| !repeats_entry(cell, row)));
        let cells =
            || (first + 1..grid.len()).filter(|&index| !is_repeated_heading(grid, first, index)).filter_map(news);
        let is_characters =
            |text: &str| !text.is_ascii() && text.split([' ', ',']).all(|word| word.chars().count() <= 2);
        let heading = plain(&grid[first][column]);
        let lower = heading.to_lowercase();
        // A running number can pass for hex.
        let is_count =
            || cells().all(|cell| plain(cell).parse::<u32>().is_ok()) && cells().any(|cell| plain(cell).len() < 4);
        let (what, is_unsettled) = if cells().any(Cell::holds_code_points) && !is_count() {
            ("code points", true)
        } else if cells().any(|cell| is_characters(plain(cell))) {
            ("characters", true)
        } else if cells().next().is_some() {
            ("text", !lower.ends_with("block") && WORDS_OF_MEANING.iter().any(|word| lower.contains(word)))
        } else {
            continue;
        };
        let (name, heading) = (column_name(column), excerpt(heading, 40));
        let remedy = "head it Preferred, Variants, References or Comment if it is one of those";
        let text = format!("column {name}, \"{heading}\", holds {what} and was not read; {remedy}");
        omissions.push(Omission { line: first, text, is_unsettled });
    }
    omissions
}

pub fn is_repeated_heading(grid: &Grid, first: usize, index: usize) -> bool {
    grid[index].iter().map(plain).eq(grid[first].iter().map(plain))
}

fn entry_cells<'g>(cells: &'g [Cell], headings: &[Option<Heading>]) -> impl Iterator<Item = (usize, &'g Cell)> + Clone {
    cells.iter().enumerate().filter(|(column, _)| matches!(headings.get(*column), Some(Some(Heading::Entries(..)))))
}

/// One for each look that can change what the entries of `rows` mean: hidden, struck out, or raised.
pub fn unusual_looks(grid: &Grid, rows: &[(usize, Row)], headings: &[Option<Heading>]) -> Vec<Omission> {
    let report = |has_look: &dyn Fn(&Cell) -> bool, is_unsettled: bool, wording: &dyn Fn(&Cell) -> String| {
        let first_in =
            |&(row, _): &(usize, Row)| Some((row, entry_cells(&grid[row], headings).find(|(_, cell)| has_look(cell))?));
        let mut found = rows.iter().filter_map(first_in);
        let (line, (column, cell)) = found.next()?;
        let others = match found.count() {
            0 => String::new(),
            count => format!(" ({})", counted(count + 1, "such row")),
        };
        Some(Omission {
            line,
            text: format!("cell {} {}{others}", cell_name(line, column), wording(cell)),
            is_unsettled,
        })
    };
    let shown = |cell: &Cell| excerpt(cell.with_raised.as_deref().unwrap_or_default(), 40);
    let has_raised_letter = |cell: &Cell| {
        let raised =
            cell.with_raised.iter().flat_map(|text| text.split('[').skip(1)).filter_map(|rest| rest.split(']').next());
        raised.flat_map(str::chars).any(|c| c.is_alphabetic() && !c.is_ascii())
    };
    let reports = [
        report(&|cell| cell.is_hidden, true, &|_| "is hidden; delete it, or show it if it is meant".into()),
        report(&|cell| cell.is_struck_out, true, &|_| {
            "is struck out; delete it, or take the line off if it is meant".into()
        }),
        report(&has_raised_letter, true, &|cell| {
            format!("has a raised letter; lower it, or delete it: {}", shown(cell))
        }),
        report(&|cell| cell.with_raised.is_some() && !has_raised_letter(cell), false, &|cell| {
            format!("has raised text, which is left out as the mark of a footnote: {}", shown(cell))
        }),
    ];
    reports.into_iter().flatten().collect()
}

/// For the first cell whose code points, with spaces between them, could be one sequence or several entries.
pub fn doubtful_sequence(grid: &Grid, rows: &[(usize, Row)], headings: &[Option<Heading>]) -> Option<Omission> {
    let singles = rustc_hash::FxHashSet::from_iter(rows.iter().filter_map(|(_, row)| single(row.entry())));
    rows.iter().filter(|(_, row)| single(row.entry()).is_none() && !row.is_linked()).find_map(|(line, row)| {
        let is_valid_column = |column: usize| matches!(headings[column], Some(Heading::Entries(Column::Valid, _)));
        let mut own = entry_cells(&grid[*line], headings)
            .filter(|(column, cell)| is_valid_column(*column) && !plain(cell).is_empty());
        let (column, _) = own.clone().next()?;
        let is_spaced = own.all(|(_, cell)| plain(cell).contains(char::is_whitespace));
        let is_sequence = row.entry().chars().any(|c| is_mark(c) || singles.contains(&c));
        let (name, members) = (cell_name(*line, column), glyphs(row.entry().chars().map(String::from)));
        let text = format!(
            "cell {name} holds {members}, as one sequence or as several entries; join them with +, or give each its row"
        );
        (is_spaced && !is_sequence).then_some(Omission { line: *line, text, is_unsettled: true })
    })
}
