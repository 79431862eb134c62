//! Tables as spreadsheets: CSV, TSV and xlsx.
//!
//! A spreadsheet is read by writing a text table from it, one line for each of its rows, so that line numbers
//! are row numbers and everything else works as for text.

mod cells;
mod export;
mod import;

pub use cells::is_workbook;
pub use export::export;
pub use import::{import_delimited, import_workbook};

/// Whether a file of this name would be read as a spreadsheet.
pub fn is_named_as_sheet(name: &str) -> bool {
    [".csv", ".tsv", ".tab", ".xlsx", ".xls", ".ods"]
        .iter()
        .any(|extension| name.to_ascii_lowercase().ends_with(extension))
}

#[cfg(test)]
mod tests;
