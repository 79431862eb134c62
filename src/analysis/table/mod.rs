//! Questions about one table, or about two versions of it.

#[cfg(feature = "tui")]
pub mod applying;
pub mod audit;
#[cfg(feature = "cli")]
pub mod combine;
pub mod convert;
#[cfg(feature = "reports")]
pub mod decisions;
pub mod diff;
#[cfg(feature = "reports")]
pub mod explain;
#[cfg(feature = "reports")]
pub mod merge;
pub mod regex;
#[cfg(feature = "cli")]
pub mod test_labels;
#[cfg(feature = "reports")]
pub mod words;

#[cfg(all(test, feature = "reports"))]
mod testing;
