//! What a submission's folder holds.

use std::collections::BTreeMap;

/// File names with their contents.
pub type Files = BTreeMap<String, Vec<u8>>;

pub const SUMS: &str = "SHA256SUMS";
