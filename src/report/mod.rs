//! Reports for people without a terminal, and the IANA submission.

#[cfg(feature = "reports")]
pub mod audit;
#[cfg(feature = "reports")]
pub mod changes;
#[cfg(feature = "reports")]
pub mod checklist;
#[cfg(feature = "reports")]
mod cover_note;
pub mod details;
#[cfg(feature = "reports")]
mod document;
pub mod folder;
#[cfg(feature = "reports")]
mod forms;
#[cfg(feature = "reports")]
pub mod harmony;
#[cfg(feature = "reports")]
mod html;
#[cfg(all(feature = "reports", feature = "sqlite"))]
pub mod impact;
#[cfg(feature = "reports")]
mod markdown;
#[cfg(feature = "reports")]
mod overview;
#[cfg(feature = "reports")]
pub mod section;
#[cfg(feature = "reports")]
pub mod status;
#[cfg(feature = "reports")]
pub mod submission;

#[cfg(feature = "reports")]
pub use document::table_html;
#[cfg(feature = "reports")]
pub use html::{changes as changes_html, page as page_html};
#[cfg(feature = "reports")]
pub use markdown::page as page_markdown;

#[cfg(all(test, feature = "reports"))]
mod tests;
