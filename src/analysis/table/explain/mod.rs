//! Understanding rules: what a table has, how each reads, and what it does to short labels.

mod examples;
mod subject;

pub use examples::{ExampleGroup, Examples};
pub use subject::{Subject, Users};
