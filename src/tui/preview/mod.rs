//! What the preview has worked out for the next frame.

pub mod listing;
mod sources;
pub mod summaries;

pub use sources::Sources;
