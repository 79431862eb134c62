//! The table's pane, which shows it as a grid or as its source.

pub mod filter;
mod grid;
mod grid_columns;
mod grid_view;
mod keys;
mod lines;
mod selection;
mod source;
mod state;
mod typing;

pub use state::TablePane;
