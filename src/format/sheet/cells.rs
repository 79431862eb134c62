//! Getting the cells out of a workbook or a delimited file.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

use crate::error::{Error, Result, bail};
use crate::limits;

#[derive(Debug, Clone, Default)]
pub struct Cell {
    pub text: String,
    /// Whether the spreadsheet holds it as a number, and so may have changed what was typed.
    pub is_number: bool,
}

/// Rows by their number less one, with empty ones kept.
pub type Grid = Vec<Vec<Cell>>;

const MOST_COLUMNS: usize = 64;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The name of a cell, such as `B7`.
pub fn cell_name(row: usize, column: usize) -> String {
    let letter = |index: usize| char::from(b'A' + (index % 26) as u8);
    format!(
        "{}{}{}",
        (column / 26).checked_sub(1).map(letter).map_or(String::new(), String::from),
        letter(column),
        row + 1
    )
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("this binary file cannot be read as an xlsx workbook: {cause}"))
}

/// A small archive can unpack to anything, and its directory can lie about it.
fn refuse_oversized(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut room = limits::WORKBOOK_BYTES;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(unreadable)?.take(room);
        room -= std::io::copy(&mut part, &mut std::io::sink()).map_err(unreadable)?;
        if room == 0 {
            bail!("the workbook unpacks to more than the limit of {} MiB", limits::WORKBOOK_BYTES >> 20);
        }
    }
    Ok(())
}

/// Each sheet's name and cells.
pub fn of_workbook(bytes: &[u8]) -> Result<Vec<(String, Grid)>> {
    refuse_oversized(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut sheets = Vec::new();
    let mut room = limits::MENTIONS;
    for name in workbook.sheet_names() {
        let Ok(mut reader) = workbook.worksheet_cells_reader(&name) else { continue };
        let mut grid = Grid::new();
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            let (row, column) = (cell.get_position().0 as usize, cell.get_position().1 as usize);
            let value = cell.get_value();
            if *value == DataRef::Empty || column >= MOST_COLUMNS {
                continue;
            }
            let growth =
                (row + 1).saturating_sub(grid.len()) + (column + 1).saturating_sub(grid.get(row).map_or(0, Vec::len));
            room = room.checked_sub(growth).ok_or_else(|| {
                Error::new(format!("the workbook has more than the limit of {} cells", limits::MENTIONS))
            })?;
            grid.resize(grid.len().max(row + 1), Vec::new());
            let cells = &mut grid[row];
            cells.resize(cells.len().max(column + 1), Cell::default());
            let is_number = matches!(value, DataRef::Int(_) | DataRef::Float(_) | DataRef::DateTime(_));
            cells[column] = Cell { text: calamine::Data::from(value.clone()).to_string(), is_number };
        }
        sheets.push((name, grid));
    }
    Ok(sheets)
}

/// The first `most` records of delimited text.
pub fn of_delimited(text: &str, delimiter: u8, most: usize) -> Grid {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut grid = Grid::new();
    let mut record = csv::StringRecord::new();
    loop {
        // The reader passes over empty lines, but a spreadsheet counts them as rows.
        let start = reader.position().byte() as usize;
        let rest = text.get(start..).unwrap_or_default();
        let rest = rest.strip_prefix('\n').filter(|_| text[..start].ends_with('\r')).unwrap_or(rest);
        let blank = &rest[..rest.len() - rest.trim_start_matches(['\r', '\n']).len()];
        grid.resize(grid.len() + crate::text::lines(blank).count() - 1, Vec::new());
        if grid.len() >= most || !reader.read_record(&mut record).unwrap_or(false) {
            return grid;
        }
        grid.push(record.iter().take(MOST_COLUMNS).map(|text| Cell { text: text.into(), is_number: false }).collect());
    }
}
