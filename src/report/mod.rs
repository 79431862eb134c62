//! Reports for people without a terminal, and the IANA submission.

pub mod audit;
pub mod changes;
pub mod checklist;
mod cover_note;
pub mod details;
mod document;
mod forms;
pub mod harmony;
mod html;
pub mod impact;
mod markdown;
mod overview;
pub mod section;
pub mod status;
pub mod submission;

pub use document::table_html;
pub use html::{changes as changes_html, page as page_html};
pub use markdown::page as page_markdown;

#[cfg(test)]
mod tests;
