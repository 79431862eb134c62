//! Reports for people without a terminal, and the IANA submission.

pub mod audit;
pub mod changes;
pub mod checklist;
pub mod details;
pub mod harmony;
mod html;
pub mod impact;
mod markdown;
mod overview;
pub mod section;
pub mod status;
pub mod submission;

pub use html::{changes as changes_html, page as page_html};
pub use markdown::page as page_markdown;

#[cfg(test)]
mod tests;
