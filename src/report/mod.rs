//! The results of operations as text, Markdown, HTML and CSV, and a table as a document. Nothing is decided or proved here.

pub mod audit;
pub mod changes;

mod cover_note;

mod document;
pub mod folders;
pub mod harmony;
#[cfg(feature = "tui")]
pub mod history;
mod html;
#[cfg(feature = "sqlite")]
pub mod impact;
mod markdown;
pub mod notes;
mod overview;
#[cfg(feature = "tui")]
pub mod pull_request;
#[cfg(feature = "tui")]
pub mod review;
pub mod section;
pub mod status;
pub mod submission;

pub use document::table_html;
pub use html::{changes as changes_html, page as page_html};
pub use markdown::page as page_markdown;

#[cfg(test)]
mod tests;
