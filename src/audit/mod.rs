//! Holding a table against a reference. It may be stricter, and never looser.
//!
//! Short labels show most findings. Searches then look for more among the labels without a blamed entry. Every label
//! that a search finds becomes a finding, so a table conforms only where the searches covered all labels.

mod auditor;
mod dispositions;
mod finding;
mod fixing;
mod inquiry;
mod labels;
mod outcome;
mod remedy;
mod second_holders;

pub use auditor::Auditor;
pub use finding::Finding;
pub use fixing::Fixed;
pub use outcome::Audit;
pub use remedy::{Means, Remedy};

#[cfg(test)]
mod tests;
