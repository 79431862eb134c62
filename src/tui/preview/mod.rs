//! What the preview has worked out for the next frame.

pub mod listing;
pub mod summaries;
