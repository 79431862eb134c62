//! Random text tables, rules and policies, with a plain enumeration of what they mean that shares no code with lvt.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub const LETTERS: [char; 4] = ['ä', 'ö', 'ü', 'å'];

pub fn seeded(cases: u32) -> Config {
    let factor = std::env::var("LVT_THOROUGH").map_or(1, |factor| factor.parse().unwrap());
    let (rng_seed, failure_persistence) = (RngSeed::Fixed(3743), None);
    Config { cases: cases * factor, rng_seed, failure_persistence, max_shrink_iters: 0, ..Config::default() }
}

/// Every text of one to four letters. No rule here looks further.
pub fn labels() -> Vec<String> {
    (1..=4).flat_map(|length| product(&vec![BTreeSet::from(LETTERS); length])).collect()
}

fn product(choices: &[BTreeSet<char>]) -> BTreeSet<String> {
    let mut texts = BTreeSet::from([String::new()]);
    for choice in choices {
        texts = texts.iter().flat_map(|start| choice.iter().map(move |next| format!("{start}{next}"))).collect();
    }
    texts
}

#[derive(Debug, Clone)]
pub struct Row {
    pub preferred: Option<char>,
    pub variants: BTreeSet<char>,
}

#[derive(Debug, Clone)]
pub struct Table(pub BTreeMap<char, Row>);

impl Table {
    pub fn text(&self, tag: &str) -> String {
        let cell = |letters: Vec<char>| Vec::from_iter(letters.iter().map(|c| format!("{:04X}", *c as u32))).join(",");
        let mut text = format!("# Language: {tag}\nVersion 1 20260101\n");
        for (entry, row) in &self.0 {
            let cells = [vec![*entry], Vec::from_iter(row.preferred), Vec::from_iter(row.variants.iter().copied())];
            text += &format!("{}\n", cells.map(cell).join(";"));
        }
        text
    }

    fn variants_of(&self, letter: char, is_transitive: bool) -> BTreeSet<char> {
        let mut found = BTreeSet::from([letter]);
        for _ in 0..if is_transitive { LETTERS.len() } else { 1 } {
            let rows = Vec::from_iter(found.iter().filter_map(|letter| self.0.get(letter)));
            found.extend(rows.iter().flat_map(|row| &row.variants));
        }
        found
    }
}

/// Every variant is an entry, and a preferred one is among the character variants too.
pub fn tables() -> impl Strategy<Value = Table> {
    proptest::sample::subsequence(LETTERS.to_vec(), 2..=4).prop_flat_map(|entries| {
        let entry = proptest::sample::select(entries.clone());
        let row = (proptest::option::weighted(0.3, entry.clone()), proptest::collection::btree_set(entry, 0..2));
        proptest::collection::vec(row, entries.len()).prop_map(move |rows| {
            let row_of = |(entry, (preferred, mut variants)): (&char, (Option<char>, BTreeSet<char>))| {
                variants.extend(preferred);
                variants.remove(entry);
                (*entry, Row { preferred, variants })
            };
            Table(entries.iter().zip(rows).map(row_of).collect())
        })
    })
}

#[derive(Debug, Clone, PartialEq)]
pub enum Rule {
    Forbid(String),
    MinLength(usize),
    MaxLength(usize),
    NotAtStart(char),
}

impl Rule {
    pub fn toml(&self) -> String {
        let keys = match self {
            Self::Forbid(sequence) => format!("forbid = ['{sequence}']"),
            Self::MinLength(length) => format!("min-length = {length}"),
            Self::MaxLength(length) => format!("max-length = {length}"),
            Self::NotAtStart(letter) => format!("characters = '{letter}'\nnot-at = ['start']"),
        };
        format!("[[table.rule]]\n{keys}\n")
    }

    fn allows(&self, label: &str) -> bool {
        match self {
            Self::Forbid(sequence) => !label.contains(sequence),
            Self::MinLength(length) => label.chars().count() >= *length,
            Self::MaxLength(length) => label.chars().count() <= *length,
            Self::NotAtStart(letter) => !label.starts_with(*letter),
        }
    }
}

pub fn rules() -> impl Strategy<Value = Option<Rule>> {
    let letter = || proptest::sample::select(LETTERS.to_vec());
    proptest::option::of(prop_oneof![
        (letter(), letter()).prop_map(|(one, next)| Rule::Forbid(format!("{one}{next}"))),
        (2..=3usize).prop_map(Rule::MinLength),
        (2..=3usize).prop_map(Rule::MaxLength),
        letter().prop_map(Rule::NotAtStart),
    ])
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Policy {
    pub activate: &'static str,
    pub is_transitive: bool,
}

impl Policy {
    pub fn toml(self) -> String {
        format!("[policy]\nactivate = '{}'\ntransitive = {}\n", self.activate, self.is_transitive)
    }
}

pub fn policies() -> impl Strategy<Value = Policy> {
    let activations = proptest::sample::select(vec!["preferred", "all", "base"]);
    (activations, any::<bool>()).prop_map(|(activate, is_transitive)| Policy { activate, is_transitive })
}

#[derive(Debug, PartialEq)]
pub struct Package {
    pub zone: BTreeSet<String>,
    pub reserved: BTreeSet<String>,
}

#[derive(Debug, Clone)]
pub struct Version {
    pub table: Table,
    pub rule: Option<Rule>,
    pub policy: Policy,
}

impl Version {
    /// `None` if the label is refused.
    pub fn package(&self, label: &str) -> Option<Package> {
        let is_allowed = |label: &String| self.rule.as_ref().is_none_or(|rule| rule.allows(label));
        if !label.chars().all(|letter| self.table.0.contains_key(&letter)) || !is_allowed(&label.to_owned()) {
            return None;
        }
        let variants = label.chars().map(|letter| self.table.variants_of(letter, self.policy.is_transitive));
        let all = BTreeSet::from_iter(product(&Vec::from_iter(variants)).into_iter().filter(is_allowed));
        let preferred =
            String::from_iter(label.chars().map(|letter| self.table.0[&letter].preferred.unwrap_or(letter)));
        let is_in_zone = |variant: &String| match self.policy.activate {
            "all" => true,
            "base" => variant == label,
            _ => variant == label || *variant == preferred,
        };
        let (zone, reserved) = all.into_iter().partition(is_in_zone);
        Some(Package { zone, reserved })
    }
}
