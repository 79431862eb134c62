//! RFC 7940 Label Generation Rulesets.

mod edit;
mod markup;
mod read;
mod rules;
mod schema;
mod update;
pub mod write;

pub use edit::{comments, edits, layout};
pub use markup::{highlight, is_lgr};
pub use read::read;
pub use update::update;

const NAMESPACE: &str = "urn:ietf:params:xml:ns:lgr-1.0";

#[cfg(test)]
mod tests;
