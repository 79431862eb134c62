//! What a zone's tables mean for its registrations: who loses a name or a zone label, and which variants are split
//! between holders.

mod assessment;
mod groups;
mod registrations;
mod tables;

pub use assessment::{Affected, Impact};
pub use groups::{SplitSet, related_pairs};
pub use registrations::{ExportOptions, Registrations};
pub use tables::{Assigned, TableFinder, TableVersions};
