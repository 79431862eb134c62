//! Reports for people without a terminal, and the IANA submission.

pub mod changes;
pub mod checklist;
mod html;
mod markdown;
mod overview;
pub mod section;
pub mod submission;

pub use html::{changes as changes_html, table as table_html};
pub use markdown::changes as changes_markdown;

#[cfg(test)]
mod tests;
