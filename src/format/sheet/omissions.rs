//! What a spreadsheet shows that the table made from it does not. Each report comes with its row.

use super::cells::{Cell, Grid, cell_name, column_name, plain};
use super::headings::Heading;
use crate::model::unicode::display::{counted, excerpt};

/// A warning for each column that has no known heading, and holds something.
pub fn unread_columns(grid: &Grid, first: usize, headings: &[Option<Heading>]) -> Vec<(usize, String)> {
    let mut omissions = Vec::new();
    for column in (0..headings.len()).filter(|&column| headings[column].is_none()) {
        let cells =
            || grid[first + 1..].iter().filter_map(|row| row.get(column)).filter(|cell| !plain(cell).is_empty());
        let what = if cells().any(Cell::holds_code_points) {
            "code points"
        } else if cells()
            .any(|cell| !plain(cell).is_ascii() && plain(cell).split([' ', ',']).all(|word| word.chars().count() <= 2))
        {
            "characters"
        } else if cells().next().is_some() {
            "text"
        } else {
            continue;
        };
        let (name, heading) = (column_name(column), excerpt(plain(&grid[first][column]), 40));
        let remedy = "head it Preferred, Variants, References or Comment if it is one of those";
        omissions.push((first, format!("column {name}, \"{heading}\", holds {what} and was not read; {remedy}")));
    }
    omissions
}

/// A warning for each look that can change what the entries of `rows` mean: hidden, struck out, or raised.
pub fn unusual_looks(
    grid: &Grid,
    rows: impl Iterator<Item = usize> + Clone,
    headings: &[Option<Heading>],
) -> Vec<(usize, String)> {
    let report = |has_look: fn(&Cell) -> bool, wording: fn(&Cell) -> String| {
        let mut found = rows.clone().filter_map(|row| {
            let is_entry = |column: usize| matches!(headings.get(column), Some(Some(Heading::Entries(..))));
            Some((row, (0..grid[row].len()).find(|&column| is_entry(column) && has_look(&grid[row][column]))?))
        });
        let (row, column) = found.next()?;
        let others = match found.count() {
            0 => String::new(),
            count => format!(" ({})", counted(count + 1, "such row")),
        };
        Some((row, format!("cell {} {}{others}", cell_name(row, column), wording(&grid[row][column]))))
    };
    let raised = |cell: &Cell| {
        let shown = excerpt(cell.with_raised.as_deref().unwrap_or_default(), 40);
        format!("has raised text, which is left out as the mark of a footnote: {shown}")
    };
    let reports = [
        report(|cell| cell.is_hidden, |_| "is hidden, and was read all the same; delete what is not meant".into()),
        report(
            |cell| cell.is_struck_out,
            |_| "is struck out, and was read all the same; delete what is not meant".into(),
        ),
        report(|cell| cell.with_raised.is_some(), raised),
    ];
    reports.into_iter().flatten().collect()
}
