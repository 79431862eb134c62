//! Questions about one table, or about two versions of it.

pub mod audit;
#[cfg(feature = "cli")]
pub mod combine;
pub mod convert;
pub mod diff;
#[cfg(feature = "reports")]
pub mod explain;
#[cfg(feature = "cli")]
pub mod merge;
#[cfg(feature = "cli")]
pub mod test_labels;
#[cfg(feature = "reports")]
pub mod words;
