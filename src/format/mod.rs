//! Text to table and back: the file formats, and the editable document.

pub mod adoption;
mod canonical;
pub mod convert;
mod document;
mod kind;
mod lgr;
mod lines;
mod page;
mod problem;
pub mod sheet;
pub mod starter;
mod syntax;
mod target;
pub mod template;
pub mod typed;

pub use canonical::Columns;
pub use document::{Document, Undo};
pub use kind::{Citing, Format};
pub use lines::{ReferenceStyle, replace_header};
pub use problem::{Problem, ProblemKind};
pub use syntax::Token;
