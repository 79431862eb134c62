//! Short labels around an entry. They show most changes without any search, and prove nothing where they do not.

use icu_properties::props::{EnumeratedProperty, JoiningType, Script};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::label::class::class;
use crate::table::{Row, Table};
use crate::unicode::properties::{bidi_class, category, is_virama, script};

const MOST_NEIGHBOURS: usize = 12;

/// For each script, one entry of each kind that a rule can tell apart.
pub struct Neighbours<'t>(FxHashMap<Script, Vec<&'t str>>);

/// The script of an entry's first letter, or Common if it has none.
pub fn script_of(entry: &str) -> Script {
    entry
        .chars()
        .map(script)
        .find(|script| ![Script::Common, Script::Inherited].contains(script))
        .unwrap_or(Script::Common)
}

impl<'t> Neighbours<'t> {
    /// Entries that are not `changed` come first, so that a label shows one change alone.
    pub fn new(table: &'t Table, is_changed: impl Fn(&str) -> bool) -> Self {
        let mut rows: Vec<&Row> = table.entries().collect();
        rows.sort_by_cached_key(|row| (row.valid.context().is_some(), is_changed(row.entry()), row.is_linked()));
        let mut by_script: FxHashMap<Script, Vec<&str>> = FxHashMap::default();
        let mut kinds = FxHashSet::default();
        for row in rows {
            let Some(c) = crate::unicode::single(row.entry()) else { continue };
            let script = script_of(row.entry());
            let traits = (script, category(c), bidi_class(c), JoiningType::for_char(c), is_virama(c));
            let neighbours = by_script.entry(script).or_default();
            if neighbours.len() < MOST_NEIGHBOURS
                && !kinds.contains(&(traits, row.valid.tags(), row.valid.context()))
                && class(c).is_usable()
                && !table.is_outsider(row)
            {
                kinds.insert((traits, row.valid.tags(), row.valid.context()));
                neighbours.push(row.entry());
            }
        }
        Self(by_script)
    }

    /// `entry` beside one neighbour, and between two.
    pub fn labels(&self, entry: &str) -> Vec<String> {
        let neighbours: Vec<&str> = match script_of(entry) {
            Script::Common => {
                let mut firsts: Vec<&str> = self.0.values().filter_map(|entries| entries.first().copied()).collect();
                firsts.sort_by_key(|entry| (!entry.starts_with(char::is_alphabetic), *entry));
                firsts
            }
            script => self.0.get(&script).cloned().unwrap_or_default(),
        };
        let mut labels = Vec::new();
        for neighbour in &neighbours {
            labels.extend([[neighbour, entry].concat(), [entry, neighbour].concat()]);
        }
        labels.extend(neighbours.first().map(|neighbour| [neighbour, entry, neighbour].concat()));
        labels
    }
}
