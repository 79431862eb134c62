//! Holding a table against a reference. It may be stricter, and never looser.
//!
//! Short labels show most findings. Searches then look for more among the labels without a blamed entry. Every label
//! that a search finds becomes a finding, so a table conforms only where the searches covered all labels.

mod adopting_types;
mod auditor;
mod cost;
mod deviation;
mod dispositions;
mod exclusive_types;
mod finding;
mod fixing;
mod inquiry;
mod labels;
mod outcome;
mod outside;
mod patch;
mod promise;
mod remedy;
mod second_holders;

pub use auditor::Auditor;

pub use finding::{Cost, Finding};
pub use fixing::Fixed;
pub use outcome::Audit;
pub use patch::Patch;
pub use remedy::RemedyEdit;

#[cfg(test)]
mod tests;
