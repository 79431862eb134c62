//! Writing cells as an xlsx workbook.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};

pub fn workbook(grid: &[Vec<String>], headings: usize) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // A fixed date makes the same table give the same bytes.
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    let text = rust_xlsxwriter::Format::new().set_num_format("@");
    let bold = text.clone().set_bold();
    let sheet = workbook.add_worksheet().set_name("Table")?;
    for (column, heading) in (0..).zip(&grid[headings]) {
        sheet.set_column_format(column, &text)?.set_column_width(column, heading.len() as f64 + 8.0)?;
    }
    for (row, cells) in (0..).zip(grid) {
        for (column, cell) in (0..).zip(cells).filter(|(_, cell)| !cell.is_empty()) {
            sheet.write_string_with_format(row, column, cell, if row as usize == headings { &bold } else { &text })?;
        }
    }
    workbook.save_to_buffer()
}
