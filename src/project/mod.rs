//! What is open and what is stored.

pub mod config;
pub mod git;

pub mod workspace;

#[cfg(feature = "tui")]
pub mod authoring;
#[cfg(feature = "sqlite")]
pub mod sandbox;
#[cfg(feature = "tui")]
pub mod settings;
