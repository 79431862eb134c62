//! What the tests of several modules share.

use proptest::test_runner::{Config, RngSeed};

use crate::format::Document;

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(3743), failure_persistence: None, ..Config::default() }
}

pub fn document(text: &str) -> Document {
    Document::from_text("table", text.into()).unwrap()
}
