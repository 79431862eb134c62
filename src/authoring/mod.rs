//! Writing and understanding rules: what a table has, the edits to it, and what each would do to real labels.
//!
//! It is the same for a ruleset and for a text table's rules in `lvt.toml`.

pub mod completion;
pub mod editing;
pub mod examples;
mod proposal;
mod subject;
pub mod templates;

pub use proposal::{Flaw, Proposal};
pub use subject::{Subject, Users};

#[cfg(test)]
mod tests;
