//! Getting the cells out of xlsx, xls and ods workbooks.

use std::io::{Cursor, Read};

use calamine::{Data, Dimensions, Reader, SheetVisible, Xls, XlsError, XlsOptions, Xlsx};

use super::cells::{Cell, Grid, Room, Sheet, Value};
use super::ods;
use super::parts::{unreadable, without_panic};
use super::signature::COMPOUND_FILE;
use super::xls_looks::XlsLooks;
use super::xlsx_looks::XlsxLooks;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::unicode::display::grouped;

pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    if bytes.starts_with(COMPOUND_FILE) {
        return of_xls(bytes);
    }
    // A small archive can unpack to anything, and its directory can lie about it.
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut room = limits::WORKBOOK_BYTES;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(unreadable)?.take(room);
        room -= std::io::copy(&mut part, &mut std::io::sink()).map_err(unreadable)?;
        if room == 0 {
            let limit = limits::WORKBOOK_BYTES >> 20;
            return Err(Error::past_limit(format!("the workbook unpacks to more than the limit of {limit} MiB")));
        }
    }
    match archive.by_name("content.xml") {
        Ok(content) => ods::sheets(std::io::read_to_string(content).map_err(unreadable)?),
        Err(_) => of_xlsx(bytes),
    }
}

fn cell_of(data: &Data, is_formula: bool) -> Option<Cell> {
    let value = match data {
        Data::Error(_) => Value::Error,
        _ if is_formula => Value::Formula,
        Data::Empty => return None,
        Data::String(text) if Cell::of_text(text).value == Value::Error => Value::Error,
        Data::String(_) => Value::Text,
        Data::Int(_) | Data::Float(_) => Value::Number,
        Data::Bool(_) => Value::Truth,
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => Value::Date,
    };
    Some(Cell { text: data.to_string(), value, ..Cell::default() })
}

fn place((row, column): (u32, u32)) -> (usize, usize) {
    (row as usize, column as usize)
}

fn finish(about: calamine::Sheet, mut grid: Grid, merged: Vec<Dimensions>, room: &mut Room) -> Result<Sheet> {
    for cells in merged {
        room.merge(&mut grid, place(cells.start), place(cells.end))?;
    }
    Ok(Sheet { name: about.name, is_hidden: about.visible != SheetVisible::Visible, grid })
}

fn of_xlsx(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut looks = XlsxLooks::of(bytes)?;
    let (mut sheets, mut room) = (Vec::new(), Room::default());
    for about in
        workbook.sheets_metadata().to_vec().into_iter().filter(|about| about.typ == calamine::SheetType::WorkSheet)
    {
        let mut grid = Grid::new();
        let mut reader = workbook.worksheet_cells_reader(&about.name).map_err(unreadable)?;
        while let Some(found) = reader.next_cell_with_formula().map_err(unreadable)? {
            if let Some(cell) = cell_of(&found.value.into(), found.formula.is_some()) {
                room.put(&mut grid, place(found.pos), cell)?;
            }
        }
        drop(reader);
        looks.apply(&about.name, &mut grid)?;
        let merged = workbook.merge_cells_by_sheet_name(&about.name).map_err(unreadable)?;
        sheets.push(finish(about, grid, merged, &mut room)?);
    }
    Ok(sheets)
}

fn of_xls(bytes: &[u8]) -> Result<Vec<Sheet>> {
    // The crate makes room for every cell up to the farthest one.
    let mut options = XlsOptions::default();
    options.max_cells = limits::XLS_CELLS;
    let mut workbook =
        without_panic(|| Xls::new_with_options(Cursor::new(bytes), options))?.map_err(|error| match error {
            XlsError::CellLimitExceeded { max, .. } => Error::past_limit(format!(
                "the workbook spans more than the limit of {} cells; delete what stands far from the table",
                grouped(max)
            )),
            error => unreadable(error),
        })?;
    let looks = XlsLooks::of(bytes).map_err(unreadable)?;
    let (mut sheets, mut room) = (Vec::new(), Room::default());
    for (number, about) in workbook.sheets_metadata().to_vec().into_iter().enumerate() {
        let values = workbook.worksheet_range(&about.name).map_err(unreadable)?;
        let formulas = workbook.worksheet_formula(&about.name).map_err(unreadable)?;
        let (top, left) = values.start().unwrap_or_default();
        let mut grid = Grid::new();
        for (row, column, data) in values.cells() {
            let at = (top + row as u32, left + column as u32);
            if let Some(cell) = cell_of(data, formulas.get_value(at).is_some_and(|formula| !formula.is_empty())) {
                room.put(&mut grid, place(at), cell)?;
            }
        }
        looks.apply(number, &mut grid);
        let merged = workbook.merge_cells_by_sheet_name(&about.name).map_err(unreadable)?;
        sheets.push(finish(about, grid, merged, &mut room)?);
    }
    Ok(sheets)
}
