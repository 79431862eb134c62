//! Writing rules: the edits to a table's tags, classes, rules and actions.
//!
//! It is the same for a ruleset and for a text table's rules in `lvt.toml`.

pub mod completion;
pub mod editing;
mod proposal;
pub mod templates;

pub use proposal::{Flaw, Proposal};

#[cfg(test)]
mod tests;
