//! What the tests of several modules share.

pub mod alphabet;
pub mod case;
pub mod dice;
pub mod model;
pub mod ruleset;
pub mod text_table;

use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed};

use crate::engine::prove::{Answer, Budget, Prover, Question};
use crate::engine::reference::ReferenceTable;
use crate::engine::register::Policy;
use crate::engine::version::{Snapshot, Version};
use crate::engine::zone::{Zone, ZoneTable};
use crate::format::Document;
use crate::model::table::Table;

/// The same cases on every run. `LVT_THOROUGH=20` runs twenty times as many.
pub fn seeded(cases: u32) -> Config {
    let cases = cases * std::env::var("LVT_THOROUGH").map_or(1, |factor| factor.parse().unwrap());
    Config {
        cases,
        max_global_rejects: cases * 10,
        max_local_rejects: u32::MAX,
        rng_seed: RngSeed::Fixed(3743),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn document(text: &str) -> Document {
    Document::from_text("table", text.into()).unwrap()
}

/// Holds the part of a page after its marker against what the code gives. `LVT_BLESS=1` rewrites that part.
pub fn expect_generated(page: &str, generated: &str) {
    const MARKER: &str = "<!-- The rest is generated from the code: LVT_BLESS=1 cargo test -->\n";
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(page);
    let text = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let (start, rest) = text.split_once(MARKER).unwrap();
    match std::env::var_os("LVT_BLESS") {
        Some(_) => std::fs::write(path, format!("{start}{MARKER}{generated}")).unwrap(),
        None => assert!(rest == generated, "{page} is out of date: run LVT_BLESS=1 cargo test"),
    }
}

pub fn version(document: &Document, policy: Policy) -> Version {
    Snapshot { document: Arc::new(document.clone()), policy, rules_origin: Default::default() }
        .into_version_as_written()
        .unwrap()
}

pub fn reference(document: &Document) -> ReferenceTable {
    ReferenceTable { version: version(document, Policy::default()), deviations: Vec::new(), remarks: Vec::new() }
}

pub fn zone(tables: &[Document], references: &[Document], policy: Policy) -> Zone {
    let member = |document| ZoneTable { path: "table".into(), version: version(document, policy), reference: None };
    // A zone takes references of one name for the same.
    let reference = |(index, document)| version(document, policy).named(&format!("reference {index}"));
    Zone::new(
        tables.iter().map(member).collect(),
        references.iter().enumerate().map(reference).collect(),
        policy,
        Vec::new(),
    )
}

pub fn same_meaning(one: &Table, other: &Table) -> bool {
    let any = version(&document("U+0061\n"), Policy::default());
    let versions = [one, other].map(|table| any.by_ref().derived(table));
    Prover::new(&versions, &Default::default()).ask(Question::Difference, Budget::VERDICT) == Answer::None
}
