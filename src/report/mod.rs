//! Reports for people without a terminal, and the IANA submission.

pub mod changes;
pub mod checklist;
pub mod details;
mod html;
mod markdown;
mod overview;
pub mod section;
pub mod submission;

pub use html::changes as changes_html;
pub use markdown::changes as changes_markdown;

#[cfg(test)]
mod tests;
