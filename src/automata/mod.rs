//! A table's rules as finite automata. Packages are sorted with them, and `prove/` searches them.

mod choices;
mod grammar;
pub mod idna;
mod language;
mod tape;
mod terms;

pub use choices::Choices;
pub use grammar::{Condition, Decision, Grammar, Mapping, Types};
pub use language::{Letters, Place};
pub use tape::{Cover, Tape};
pub use terms::{SetId, State, Terms};
