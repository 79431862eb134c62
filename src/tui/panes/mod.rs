//! The panes of the main screen. Each owns its state, its keys and its drawing, and returns a [`PaneRequest`].

pub mod detail;
pub mod package;
mod pane;
mod problem_order;
pub mod problems;
pub mod samples;
pub mod table;

pub use pane::{Context, Cursor, Pane, PaneRequest, Place, Pointer};
