//! Getting the cells out of xlsx, xls and ods workbooks.

use std::io::{Cursor, Read};

use calamine::{Data, Dimensions, Reader, SheetVisible, Xls, Xlsx};
use roxmltree::Node;

use super::cells::{Cell, Grid, Room, Sheet, Value};
use crate::error::{Error, Result};
use crate::limits;
use crate::text::Source;
use crate::unicode::display::grouped;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";

/// A few bytes of an ods file can repeat a cell a billion times.
const MOST_REPEATS: usize = 20_000;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("this binary file cannot be read as an xlsx, xls or ods workbook: {cause}"))
}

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
        Ok(content) => of_ods(std::io::read_to_string(content).map_err(unreadable)?),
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
    Some(Cell { text: data.to_string(), value })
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
        let merged = workbook.merge_cells_by_sheet_name(&about.name).map_err(unreadable)?;
        sheets.push(finish(about, grid, merged, &mut room)?);
    }
    Ok(sheets)
}

fn of_xls(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut sheets, mut room) = (Vec::new(), Room::default());
    for about in workbook.sheets_metadata().to_vec() {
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
        let merged = workbook.merge_cells_by_sheet_name(&about.name).map_err(unreadable)?;
        sheets.push(finish(about, grid, merged, &mut room)?);
    }
    Ok(sheets)
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value())
}

fn count(node: Node, name: &str) -> usize {
    attribute(node, name).and_then(|digits| digits.parse::<u32>().ok()).map_or(1, |count| count.max(1) as usize)
}

fn ods_cell(node: Node) -> Option<Cell> {
    let piece = |node: Node<'_, '_>| match node.tag_name().name() {
        "p" | "s" | "tab" | "line-break" => " ".to_owned(),
        _ => node.text().filter(|_| node.is_text()).unwrap_or_default().to_owned(),
    };
    let paragraphs = node.children().filter(|child| child.tag_name().name() == "p");
    let text: String = paragraphs.flat_map(|paragraph| paragraph.descendants()).map(piece).collect();
    let value = match attribute(node, "value-type") {
        _ if Cell::of_text(&text).value == Value::Error => Value::Error,
        _ if attribute(node, "formula").is_some() => Value::Formula,
        None if text.trim().is_empty() => return None,
        None | Some("string") => Value::Text,
        Some("boolean") => Value::Truth,
        Some("date" | "time") => Value::Date,
        Some(_) => Value::Number,
    };
    Some(Cell { text: text.trim().into(), value })
}

/// The crate that reads the other two formats tells nothing of an ods file's merged cells.
fn of_ods(content: String) -> Result<Vec<Sheet>> {
    let source = Source::new(content);
    let xml = crate::format::lgr::parse_xml(&source).map_err(unreadable)?;
    let named = |name: &'static str| move |node: &Node| node.tag_name().name() == name;
    let hiding =
        xml.descendants().filter(named("table-properties")).filter(|node| attribute(*node, "display") == Some("false"));
    let hidden_styles: Vec<&str> = hiding.filter_map(|node| attribute(node.parent()?, "name")).collect();
    let (mut sheets, mut room) = (Vec::new(), Room::default());
    for table in xml.descendants().filter(named("spreadsheet")).flat_map(|body| body.children()).filter(named("table"))
    {
        let (mut grid, mut merged, mut top) = (Grid::new(), Vec::new(), 0);
        for row in table.descendants().filter(named("table-row")) {
            let (rows, mut left) = (count(row, "number-rows-repeated"), 0);
            for node in row.children().filter(Node::is_element) {
                let columns = count(node, "number-columns-repeated");
                if let Some(cell) = ods_cell(node).filter(|_| named("table-cell")(&node)) {
                    if rows.saturating_mul(columns) > MOST_REPEATS {
                        return Err(Error::past_limit(format!(
                            "row {}: a filled cell is repeated more than the limit of {} times",
                            top + 1,
                            grouped(MOST_REPEATS)
                        )));
                    }
                    for at in (top..top + rows).flat_map(|row| (left..left + columns).map(move |column| (row, column)))
                    {
                        room.put(&mut grid, at, cell.clone())?;
                    }
                    let last = (
                        top + count(node, "number-rows-spanned") - 1,
                        left + count(node, "number-columns-spanned") - 1,
                    );
                    merged.extend((last != (top, left)).then_some(((top, left), last)));
                }
                left += columns;
            }
            top += rows;
        }
        merged.into_iter().try_for_each(|(first, last)| room.merge(&mut grid, first, last))?;
        let is_hidden = attribute(table, "style-name").is_some_and(|style| hidden_styles.contains(&style));
        sheets.push(Sheet { name: attribute(table, "name").unwrap_or_default().into(), is_hidden, grid });
    }
    Ok(sheets)
}
