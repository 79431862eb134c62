//! Testing a registry's system: labels that exercise a table, and files of labels that a table is held to.

mod answers;
mod combinations;
mod expectation;
mod idna_refusals;
mod labels;
mod making;
mod rst;
mod separating;
mod test_file;

pub use answers::TestOptions;
pub use expectation::Failure;
pub use labels::{TestLabel, TestLabels};
pub use rst::RstFile;
pub use test_file::{TestFile, TestResults};

#[cfg(test)]
mod tests;
