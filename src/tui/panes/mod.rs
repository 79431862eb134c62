//! The panes of the main screen. Each draws what it borrows.

pub mod detail;
mod grid_columns;
pub mod grid_view;
pub mod package;
pub mod problems;
pub mod samples;
pub mod source;
