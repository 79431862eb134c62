//! Questions about all labels: a short label with a property, or the proof that there is none.
//!
//! A [`Prover`] reads a label, and perhaps one of its variants, under several tables at once, and visits every state
//! that this can lead to. The plain procedure confirms each label that it finds. Every shortcut is a file in
//! `reductions/`. `docs/proofs.md` has the whole argument.

mod answer;
mod automaton;
mod budget;
mod composition;
mod demands;
mod drift;
mod effect;
mod ending;
pub mod examples;
mod followed;
mod frontier;
mod judgement;
mod problem;
mod product;
mod prover;
mod question;
mod reductions;
mod search;
mod switches;
pub mod two_holders;
mod walk;

pub use answer::{Answer, Cause, Example, Undecided};
pub use budget::{Budget, Effort};
pub use effect::Effect;
pub use judgement::{Judgement, Subject};
pub use prover::Prover;
pub use question::{Among, Question};
pub use reductions::written_alike::are_written_alike;

#[cfg(test)]
mod tests;
