//! Writing a table as a spreadsheet: characters beside code points, and every cell as text.

use crate::error::{Error, Result};
use crate::format::lines::write::{header_lines, reference_lines};
use crate::format::target::Target;
use crate::format::typed;
use crate::model::table::{Column, Mention, Row, Table};
use crate::model::text::one_line;
use crate::model::unicode::display::hex;

fn columns(table: &Table) -> Vec<(Column, &'static str, &'static str)> {
    let preferred: &[_] = match table.preferred_columns() {
        0 => &[],
        1 => &[(Column::Preferred(0), "Preferred", "Preferred code points")],
        _ => &[
            (Column::Preferred(0), "Simplified", "Simplified code points"),
            (Column::Preferred(1), "Traditional", "Traditional code points"),
        ],
    };
    [&[(Column::Valid, "Character", "Code point")], preferred, &[(Column::Variants, "Variants", "Variant code points")]]
        .concat()
}

/// The `U+` keeps 4E00 and 1E10 from being read as numbers.
fn coded(mention: &Mention) -> String {
    let citations = if mention.citations.is_empty() { String::new() } else { format!("({})", mention.citations) };
    hex(&mention.text, "U+", "-") + &citations
}

/// The cells, and the index of the row of headings.
fn grid(table: &Table, comments: &[String]) -> (Vec<Vec<String>>, usize) {
    let columns = columns(table);
    let header = header_lines(table, comments).into_iter().chain(reference_lines(table));
    let mut grid: Vec<Vec<String>> = header.map(|line| vec![format!("# {line}").trim_end().into()]).collect();
    let headings = grid.len();
    grid.push(
        columns.iter().flat_map(|(_, plain, coded)| [*plain, *coded]).chain(["Comment"]).map(String::from).collect(),
    );
    let cells = |row: &Row| {
        let list =
            |column: Column, spell: fn(&Mention) -> String| row.cell(column).map(spell).collect::<Vec<_>>().join(" ");
        let shown = |mention: &Mention| {
            Some(typed::show(&mention.text))
                .filter(|text| !is_misread(text))
                .unwrap_or_else(|| hex(&mention.text, "U+", "-"))
        };
        columns
            .iter()
            .flat_map(|(column, ..)| [list(*column, shown), list(*column, coded)])
            .chain([one_line(row.comment())])
            .collect()
    };
    grid.extend(table.entries().map(cells));
    (grid, headings)
}

/// Whether these characters would pass for a damaged number, a lost character or a remark when read back.
fn is_misread(text: &str) -> bool {
    text.len() > 1 && text.parse::<f64>().is_ok()
        || super::Cell::of_text(text).value != super::cells::Value::Text
        || text.contains(['?', '#', '\u{FFFD}'])
}

/// Reading takes a leading apostrophe for the mark of text, so one that is meant needs another before it.
fn mark_as_text(cells: &mut [String], signs: &[char]) {
    cells.iter_mut().filter(|cell| cell.starts_with(signs)).for_each(|cell| cell.insert(0, '\''));
}

/// CSV or TSV in which no cell can be taken for a formula or holds a control character.
pub fn delimited(records: impl Iterator<Item = Vec<String>>, delimiter: u8) -> Result<Vec<u8>> {
    // Excel reads UTF-8 only after a byte-order mark.
    let start = "\u{FEFF}";
    let mut writer =
        csv::WriterBuilder::new().delimiter(delimiter).terminator(csv::Terminator::CRLF).from_writer(Vec::from(start));
    for mut cells in records {
        for cell in cells.iter_mut().filter(|cell| cell.contains(char::is_control)) {
            *cell = cell.replace(char::is_control, " ").trim().into();
        }
        mark_as_text(&mut cells, &['\'', '=', '+', '-', '@']);
        writer.write_record(cells).map_err(Error::new)?;
    }
    writer.into_inner().map_err(Error::new)
}

pub fn export(table: &Table, comments: &[String], target: Target) -> Result<Vec<u8>> {
    let (mut grid, headings) = grid(table, comments);
    if target == Target::Xlsx {
        grid.iter_mut().for_each(|cells| mark_as_text(cells, &['\'']));
        #[cfg(not(feature = "sheets"))]
        return Err(Error::new("lvt was built without the feature `sheets`, and writes no workbook"));
        #[cfg(feature = "sheets")]
        return super::xlsx_writing::workbook(&grid, headings)
            .map_err(|error| Error::new(format!("cannot make the workbook: {error}")));
    }
    let width = grid[headings].len();
    grid.iter_mut().for_each(|cells| cells.resize(width, String::new()));
    delimited(grid.into_iter(), if target == Target::Tsv { b'\t' } else { b',' })
}
