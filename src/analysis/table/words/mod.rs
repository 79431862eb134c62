//! Trying a table on real words.

mod cause;
mod change;
mod dictionary;
mod list;
mod suggestions;
mod survey;

pub use cause::{Refused, WordRefusal};
pub use change::WordChange;
pub use list::{WordReading, Words};
pub use suggestions::{Place, Suggestion, suggestions};
pub use survey::{Group, Survey};

#[cfg(test)]
mod tests;
