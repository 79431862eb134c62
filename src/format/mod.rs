//! Text to table and back: the file formats, and the editable document.

pub mod accounting;
pub mod adoption;
mod canonical;
mod cited_columns;
pub mod convert;
mod document;
pub mod escrow;
mod kind;
pub mod letters;
mod lgr;
mod lines;
pub mod merge_markers;
pub mod name_list;
mod options;
mod page;
mod problem;
#[cfg(feature = "tui")]
pub mod request;
mod second_column;
pub mod sheet;
#[cfg(feature = "tui")]
pub mod spelled_out;
pub mod starter;
mod syntax;
mod target;
pub mod template;
pub mod typed;

pub use document::{Document, Undo};
pub use kind::{Citing, Format};
pub use lgr::with_details;
pub use lines::{ReferenceStyle, field_in, replace_header, with_version_line};
pub use options::{ReadAs, ReadOptions};
pub use problem::{Problem, ProblemKind};
pub use syntax::{Columns, Token};
