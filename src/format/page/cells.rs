//! A page that has its rows in the cells of a `<table>`, as a spreadsheet.

use super::events::{Event, events, is_block};
use super::mask::Mask;
use crate::error::{Error, Result, bail};
use crate::format::lines::{FILLER, field_in};
use crate::format::sheet::{self, Cell, Grid, Imported};
use crate::limits;
use crate::table::FieldKind;
use crate::text::{self, one_line};

/// An HTML table while it is read.
#[derive(Default)]
struct Builder {
    grid: Vec<Vec<String>>,
    /// The cell that is open, with the rows and columns that it spans.
    cell: Option<(String, usize, usize)>,
    /// For each column, the text of a cell above that reaches down, and over how many more rows.
    hanging: Vec<(String, usize)>,
}

impl Builder {
    /// Fills the next cells of the row from those that reach down into it.
    fn take_hanging(&mut self, room: &mut usize) {
        let Some(row) = self.grid.last_mut() else { return };
        while let Some((text, rows)) = self.hanging.get_mut(row.len()).filter(|(_, rows)| *rows > 0 && *room > 0) {
            *rows -= 1;
            *room = room.saturating_sub(1 + text.len() / 16);
            row.push(text.clone());
        }
    }

    fn close_cell(&mut self, room: &mut usize) {
        let Some((text, rows, columns)) = self.cell.take() else { return };
        if self.grid.is_empty() {
            self.grid.push(Vec::new());
        }
        self.take_hanging(room);
        let mut text = one_line(&text);
        let Some(row) = self.grid.last_mut() else { return };
        for _ in 0..columns.min(*room) {
            self.hanging.resize(self.hanging.len().max(row.len() + 1), Default::default());
            self.hanging[row.len()] = (if rows > 1 { text.clone() } else { String::new() }, rows - 1);
            row.push(std::mem::take(&mut text));
        }
        *room = room.saturating_sub(columns);
    }

    fn close_row(&mut self, room: &mut usize) {
        self.close_cell(room);
        self.take_hanging(room);
    }
}

fn tables(page: &str) -> Result<Vec<Vec<Vec<String>>>> {
    let (mut open, mut closed, mut room) = (Vec::<Builder>::new(), Vec::new(), limits::MENTIONS);
    let mut close = |mut table: Builder, room: &mut usize| {
        table.close_row(room);
        closed.push(table.grid);
    };
    for (event, _) in events(page) {
        match (event, open.last_mut()) {
            (Event::Start { name, .. }, _) if name == "table" => open.push(Builder::default()),
            (Event::End(name), _) if name == "table" => {
                open.pop().into_iter().for_each(|table| close(table, &mut room))
            }
            (Event::Start { name, .. }, Some(table)) if name == "tr" => {
                table.close_row(&mut room);
                table.grid.push(Vec::new());
            }
            (Event::Start { name, rows, columns }, Some(table)) if name == "td" || name == "th" => {
                table.close_cell(&mut room);
                table.cell = Some((String::new(), rows, columns));
            }
            (Event::Start { name, .. }, Some(Builder { cell: Some((text, ..)), .. })) if is_block(&name) => {
                text.push(' ')
            }
            (Event::Text(more), Some(Builder { cell: Some((text, ..)), .. })) => *text += &more,
            _ => {}
        }
    }
    open.into_iter().for_each(|table| close(table, &mut room));
    match room {
        0 => Err(Error::past_limit(format!("the page has more than the limit of {} cells", limits::MENTIONS))),
        _ => Ok(closed),
    }
}

fn grid_of(rows: Vec<Vec<String>>) -> Grid {
    let cells = |row: Vec<String>| {
        // A row with words in its first cell alone is a subheading.
        let is_subheading = row.len() > 1 && row[1..].iter().all(String::is_empty) && row[0].chars().count() > 3;
        match Cell::of_text(row.first().map_or("", String::as_str)) {
            first if is_subheading && !first.holds_code_points() => vec![Cell::of_text(&format!("# {}", first.text))],
            _ => row.iter().map(|text| Cell::of_text(text)).collect(),
        }
    };
    rows.into_iter().map(cells).collect()
}

/// The header fields that the page states, in its text or in tables of two columns.
fn fields(mask: &Mask, others: &[Grid]) -> Vec<String> {
    let pairs = others.iter().flatten().filter_map(|row| match &row[..] {
        [key, value] => Some(format!("{}: {}", key.text.trim_end_matches(':'), value.text)),
        _ => None,
    });
    let lines = text::lines(mask.source.text()).map(|line| one_line(&line.replace(FILLER, ""))).chain(pairs);
    let is_known = |line: &String| {
        field_in(line).is_some_and(|field| FieldKind::of(&field.key).is_some() && !field.value.is_empty())
    };
    lines.filter(is_known).collect()
}

/// `None` if the page has no more rows in cells than in lines.
pub fn import(page: &str) -> Result<Option<Imported>> {
    let coded_rows = |grid: &Grid| grid.iter().filter(|row| row.iter().any(Cell::holds_code_points)).count();
    let is_table = |grid: &Grid| {
        let has_prefix = grid.iter().flatten().any(|cell| cell.text.contains("U+") && cell.holds_code_points());
        has_prefix || coded_rows(grid) > 0 && sheet::heading_row(grid).is_some()
    };
    let (mut grids, others): (Vec<Grid>, Vec<Grid>) = tables(page)?.into_iter().map(grid_of).partition(is_table);
    let mask = Mask::of(page);
    let in_cells: usize = grids.iter().map(coded_rows).sum();
    let in_lines = mask.preformatted_lines().filter(|line| line.starts_with("U+") || line.contains(';')).count();
    if in_cells <= in_lines {
        return Ok(None);
    }
    let headings = |grid: &Grid| {
        sheet::heading_row(grid).map(|row| Vec::from_iter(grid[row].iter().map(|cell| cell.text.clone())))
    };
    if headings(&grids[0]).is_none() {
        let made = made_headings(&grids[0]);
        grids[0].insert(0, made);
    }
    if grids.iter().filter_map(headings).any(|other| Some(other) != headings(&grids[0])) {
        bail!("the page has several tables of code points with different headings; keep the one that is meant");
    }
    let header = fields(&mask, &others).into_iter().map(|line| vec![Cell::of_text(&format!("# {line}"))]);
    sheet::import_grid(&header.chain(grids.into_iter().flatten()).collect()).map(Some)
}

/// Without headings, the first column of code points holds the entries, and nothing is assumed of the others.
fn made_headings(grid: &Grid) -> Vec<Cell> {
    let is_coded = |column: usize| grid.iter().filter_map(|row| row.get(column)).any(Cell::holds_code_points);
    let width = grid.iter().map(Vec::len).max().unwrap_or(0);
    let first = (0..width).find(|&column| is_coded(column));
    let heading = |column: usize| match is_coded(column) {
        true if Some(column) == first => "Code point",
        true => "(no heading)",
        false => "Comment",
    };
    (0..width).map(|column| Cell::of_text(heading(column))).collect()
}
