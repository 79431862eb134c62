//! Edits that take some working out: to a table's tags, classes, rules and actions, and to many rows at once.
//!
//! Writing rules is the same for a ruleset and for a text table's rules in `lvt.toml`.

pub mod citing;
pub mod completion;
pub mod editing;
pub mod groups;
pub mod pasting;
mod proposal;
pub mod templates;
pub mod variant_types;

pub use proposal::{Flaw, Proposal};

#[cfg(test)]
mod tests;
