//! Tables as spreadsheets: CSV, TSV, xlsx, xls and ods.
//!
//! A spreadsheet is read by writing a text table from it, one line for each of its rows, so that line numbers
//! are row numbers and everything else works as for text.

mod cells;
mod export;
mod headings;
mod import;
#[cfg(feature = "sheets")]
mod ods;
mod omissions;
#[cfg(feature = "sheets")]
mod parts;
mod records;
mod roles;
mod signature;
#[cfg(feature = "sheets")]
mod workbook;
#[cfg(not(feature = "sheets"))]
#[path = "no_workbook.rs"]
mod workbook;
#[cfg(feature = "sheets")]
mod xls_looks;
#[cfg(feature = "sheets")]
mod xlsx_looks;
#[cfg(feature = "sheets")]
mod xlsx_writing;

pub use cells::{Cell, Grid, Look, Room, Run};
pub use export::{delimited, export};
pub use headings::heading_row;
pub use import::{Imported, hinto_headings, import_delimited, import_grid, import_workbook};
pub use omissions::Omission;
pub use records::Records;
pub use roles::Role;
pub use signature::is_workbook;

/// Whether a file of this name would be read as a spreadsheet.
pub fn is_named_as_sheet(name: &str) -> bool {
    [".csv", ".tsv", ".tab", ".xlsx", ".xls", ".ods"]
        .iter()
        .any(|extension| name.to_ascii_lowercase().ends_with(extension))
}

#[cfg(test)]
mod tests;
