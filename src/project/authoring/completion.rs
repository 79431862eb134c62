//! The words that can stand in a field, for completing what is being typed.

use std::collections::BTreeSet;

use crate::model::table::rules::{DEFAULT_TYPES, Quantifier};
use crate::model::table::{Row, Table};
use crate::model::unicode::properties::script;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Vocabulary {
    None,
    Class,
    Rule,
    Action,

    TagName,
}

const PROPERTIES: [&str; 11] =
    ["gc:L", "gc:M", "gc:Mc", "gc:Mn", "gc:Nd", "ccc:9", "jt:D", "jt:L", "jt:R", "jt:T", "jt:U"];

impl Vocabulary {
    fn words(self, table: &Table) -> BTreeSet<String> {
        let (rules, usage) = (&table.rules, table.usage());
        let mut words: BTreeSet<String> = BTreeSet::new();
        match self {
            Self::None => {}

            Self::TagName => words.extend(usage.tags.keys().map(ToString::to_string)),
            Self::Action => {
                let keywords = ["valid", "if", "otherwise", "and", "match", "not-match"]
                    .into_iter()
                    .chain(DEFAULT_TYPES)
                    .chain(Quantifier::ALL.map(Quantifier::attribute));
                words.extend(keywords.map(String::from));
                words.extend(rules.patterns.keys().chain(usage.kinds.into_keys()).map(ToString::to_string));
            }
            Self::Class | Self::Rule => {
                let scripts: BTreeSet<_> = table.entries().map(Row::entry).flat_map(str::chars).map(script).collect();
                let codes =
                    scripts.into_iter().filter_map(|script| icu_properties::PropertyNamesShort::new().get(script));
                words.extend(codes.map(|code| format!("sc:{code}")));
                words.extend(usage.tags.keys().map(|tag| format!("#{tag}")));
                words.extend(rules.classes.keys().map(|name| format!("@{name}")));
                words.extend(PROPERTIES.into_iter().chain(["except"]).map(String::from));
            }
        }
        if self == Self::Class {
            words.extend(super::groups::of(table).into_iter().map(|(name, _)| name.into()));
        } else if self == Self::Rule {
            words.extend(["start", "end", "any", "this"].map(String::from));
            words.extend(rules.patterns.keys().map(|name| format!("<{name}>")));
        }
        words
    }

    /// The words that `start` could become, whatever its case. There are none once it is a whole word.
    pub fn completions(self, table: &Table, start: &str) -> Vec<String> {
        // One letter by itself is a character.
        let is_character = matches!(self, Self::Class | Self::Rule)
            && start.chars().count() == 1
            && !start.starts_with(['#', '@', '<']);
        if start.is_empty() || is_character || self == Self::None {
            return Vec::new();
        }
        let (words, lower) = (self.words(table), start.to_lowercase());
        if words.contains(start) {
            return Vec::new();
        }
        words.into_iter().filter(|word| word.to_lowercase().starts_with(&lower)).collect()
    }
}
