//! Short labels around an entry, made with neighbours that its context and IDNA may allow.

use icu_properties::props::{EnumeratedProperty, JoiningType, Script};
use rustc_hash::{FxHashMap, FxHashSet};

use super::patterns::texts_matching;
use crate::model::label::class::class;
use crate::model::table::pattern::Pattern;
use crate::model::table::rules::{Action, Rules};
use crate::model::table::{Row, Table};
use crate::model::unicode::properties::{bidi_class, category, is_virama, script_of};
use std::sync::OnceLock;

const MOST_NEIGHBOURS: usize = 12;

/// For each script, one entry of each kind that a rule can tell apart.
struct Neighbours<'t> {
    by_script: FxHashMap<Script, Vec<&'t str>>,
    /// The single entries, those without a context first.
    letters: Vec<char>,
}

/// The one source of short labels for a table. The neighbours are worked out only once an entry needs them.
pub struct ShortLabels<'t> {
    table: &'t Table,
    is_changed: Box<dyn Fn(&str) -> bool + Send + Sync + 't>,
    neighbours: OnceLock<Neighbours<'t>>,
}

impl<'t> Neighbours<'t> {
    fn new(table: &'t Table, is_changed: impl Fn(&str) -> bool) -> Self {
        let mut rows: Vec<&Row> = table.entries().collect();
        rows.sort_by_cached_key(|row| (row.valid.context().is_some(), is_changed(row.entry()), row.is_linked()));
        let mut by_script: FxHashMap<Script, Vec<&str>> = FxHashMap::default();
        let mut kinds = FxHashSet::default();
        let letters = rows.iter().filter_map(|row| crate::model::unicode::single(row.entry())).collect();
        for row in rows {
            let Some(c) = crate::model::unicode::single(row.entry()) else { continue };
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
        Self { by_script, letters }
    }
}

impl<'t> ShortLabels<'t> {
    pub fn new(table: &'t Table) -> Self {
        Self::avoiding(table, |_| false)
    }

    /// Entries that are not changed come first, so that a label shows one change alone.
    pub fn avoiding(table: &'t Table, is_changed: impl Fn(&str) -> bool + Send + Sync + 't) -> Self {
        Self { table, is_changed: Box::new(is_changed), neighbours: OnceLock::new() }
    }

    fn neighbours(&self) -> &Neighbours<'t> {
        self.neighbours.get_or_init(|| Neighbours::new(self.table, &self.is_changed))
    }

    /// What `test` makes of the first label with `entry` that it takes. The entry alone is tried first.
    pub fn find<T>(&self, entry: &str, mut test: impl FnMut(&str) -> Option<T>) -> Option<T> {
        test(entry)
            .or_else(|| self.labels(entry).iter().filter(|label| label.contains(entry)).find_map(|label| test(label)))
    }

    /// Whether any label passes. Where it need not be the shortest, one between two letters often spares the neighbours.
    pub fn any(&self, entry: &str, mut passes: impl FnMut(&str) -> bool) -> bool {
        let letter = self.table.repertoire().map(Row::entry).find(|entry| entry.starts_with(char::is_alphabetic));
        letter.is_some_and(|letter| passes(&[letter, entry, letter].concat()))
            || self.find(entry, |label| passes(label).then_some(())).is_some()
    }

    fn near(&self, text: &str) -> Vec<&'t str> {
        match script_of(text) {
            Script::Common => {
                let mut firsts: Vec<&str> =
                    self.neighbours().by_script.values().filter_map(|entries| entries.first().copied()).collect();
                firsts.sort_by_key(|entry| (!entry.starts_with(char::is_alphabetic), *entry));
                firsts
            }
            script => self.neighbours().by_script.get(&script).cloned().unwrap_or_default(),
        }
    }

    /// `entry` where its context may hold, beside one neighbour, and between two.
    pub fn labels(&self, entry: &str) -> Vec<String> {
        let neighbours = self.near(entry);
        let mut labels = Vec::new();
        for neighbour in &neighbours {
            labels.extend([[neighbour, entry].concat(), [entry, neighbour].concat()]);
        }
        labels.extend(neighbours.first().map(|neighbour| [neighbour, entry, neighbour].concat()));
        // RFC 5892 rule A.3 allows it nowhere else.
        labels.extend((entry == "·").then(|| "l·l".into()));
        let context = self.table.row(entry).and_then(|row| row.valid.context()).filter(|context| !context.negated);
        if let Some(rule) = context.and_then(|context| self.table.rules.patterns.get(&context.rule)) {
            labels.extend(self.matching(&rule.value, entry));
        }
        labels
    }

    /// Labels that `pattern` may match, with `anchor` for its anchor.
    pub fn matching(&self, pattern: &Pattern, anchor: &str) -> Vec<String> {
        let mut labels = Vec::new();
        for text in texts_matching(pattern, &self.neighbours().letters, anchor) {
            let starts = [""].into_iter().chain(self.near(&text).into_iter().take(4));
            labels.extend(starts.map(|start| [start, &text].concat()));
        }
        labels
    }

    /// Labels that may trigger `action`, whose rule is among `rules`.
    pub fn triggering(&self, action: &Action, rules: &Rules) -> Vec<String> {
        let rule = action.condition.as_ref().and_then(|context| rules.patterns.get(&context.rule));
        let mut labels = rule.map(|rule| self.matching(&rule.value, "")).unwrap_or_default();
        let types = action.trigger.iter().flat_map(|(_, types)| types).take(MOST_NEIGHBOURS);
        let has_type = |row: &Row, kind: &str| row.links().any(|link| link.kind() == Some(kind));
        let entries: Vec<&str> =
            types.filter_map(|kind| self.table.entries().find(|row| has_type(row, kind))).map(Row::entry).collect();
        labels.extend(entries.iter().map(|&entry| entry.to_owned()));
        for entry in &entries {
            labels.extend(entries.iter().map(|other| [*entry, other].concat()));
            labels.extend(self.near(entry).first().map(|neighbour| [*neighbour, entry].concat()));
        }
        labels
    }
}
