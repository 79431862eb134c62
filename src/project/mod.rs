//! What is open and what is stored.

#[cfg(feature = "tui")]
pub mod authoring;
#[cfg(feature = "sqlite")]
pub mod sandbox;
pub mod workspace;
