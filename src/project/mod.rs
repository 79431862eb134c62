//! What is open and what is stored.

pub mod config;
pub mod git;
#[cfg(feature = "tui")]
pub mod review_file;

pub mod workspace;

#[cfg(feature = "tui")]
pub mod authoring;
#[cfg(feature = "sqlite")]
pub mod sandbox;
#[cfg(feature = "tui")]
pub mod settings;
