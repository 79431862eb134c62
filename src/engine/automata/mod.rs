//! A table's rules, entries and variants as machines. Packages are counted with them, and `prove/` searches them.

mod choices;
mod compiled;
mod constant_contexts;
pub mod idna;
mod language;
mod lexicon;
mod lookahead;
mod splitting;
mod terms;
mod ways;

pub use choices::Choices;
pub use compiled::{CompiledAction, CompiledTable, Condition, Decision, Mapping, Types};
pub use constant_contexts::{ConstantContext, constant_contexts};
pub use language::{Letters, Place};
pub use lexicon::{CompiledRow, JointRow, Lexicon, MOST_TABLES, RowId};
pub use splitting::{Site, Split, Splitter};
pub use terms::{SetId, State, Terms};
pub use ways::{Arrivals, Guide, Selection, WayMachine, Ways};

#[cfg(test)]
mod tests;
