//! Small random text tables of any alphabet and with up to four columns, with a procedure of their own.

use std::collections::{BTreeMap, BTreeSet};

use super::alphabet::{Alphabet, LETTERS};
use super::dice::Dice;
use super::ruleset::{Action, Char, Mapping, Ruleset, text};

/// In [`LETTERS`].
#[derive(Debug, Clone, Default)]
pub struct TextTable {
    /// For each entry, its columns of preferred variants and then its character variants.
    pub rows: BTreeMap<String, Vec<Vec<String>>>,
    pub preferred_columns: usize,
}

impl TextTable {
    pub fn random(dice: &mut Dice) -> Self {
        let mut table = Self { preferred_columns: dice.pick(&[0, 0, 1, 1, 2]), ..Self::default() };
        for letter in LETTERS {
            if letter == 'a' || !dice.one_in(5) {
                table.add_row(letter.into(), dice);
            }
        }
        table.add_row(text(dice), dice);
        table
    }

    fn add_row(&mut self, mut entry: String, dice: &mut Dice) {
        entry.truncate(2);
        let cell = |_| (0..dice.pick(&[0, 0, 1, 1, 2])).map(|_| text(dice)).collect();
        self.rows.insert(entry, (0..=self.preferred_columns).map(cell).collect());
    }

    /// With one edit, which may or may not change the meaning.
    pub fn edited(&self, dice: &mut Dice) -> Self {
        let mut edited = self.clone();
        let entry = dice.pick(&Vec::from_iter(self.rows.keys()));
        let cell = &mut edited.rows.entry(entry.clone()).or_default()[dice.below(self.preferred_columns + 1)];
        match dice.below(6) {
            0 | 1 => cell.push(text(dice)),
            2 => _ = cell.pop(),
            3 if self.rows.len() > 1 => _ = edited.rows.remove(entry),
            4 if self.preferred_columns == 0 && entry.len() == 1 => {
                // A sequence with variants that its parts make already.
                let doubled = self.rows[entry][0].iter().map(|variant| format!("{variant}{entry}")).collect();
                edited.rows.insert(entry.repeat(2), vec![doubled]);
            }
            _ => edited.add_row(text(dice), dice),
        }
        edited
    }

    /// A ruleset that does the same, or nearly so.
    pub fn as_ruleset(&self) -> Ruleset {
        let mut ruleset = Ruleset::default();
        for (entry, cells) in &self.rows {
            let kind = |column: usize| if column < self.preferred_columns { "t" } else { "blocked" };
            let mut kinds = BTreeMap::new();
            for (column, cell) in cells.iter().enumerate() {
                cell.iter().for_each(|text| _ = kinds.entry(text.clone()).or_insert(kind(column)));
            }
            kinds.remove(entry);
            let mappings = kinds.into_iter().map(|(text, kind)| Mapping { text, kind: Some(kind), condition: None });
            ruleset.chars.insert(entry.clone(), Char { mappings: mappings.collect(), ..Char::default() });
        }
        let action =
            |disposition, quantifier| Action { disposition, condition: None, trigger: Some((quantifier, vec!["t"])) };
        ruleset.actions = vec![action("allocatable", "only-variants"), action("blocked", "any-variant")];
        ruleset
    }

    pub fn text(&self, alphabet: Alphabet) -> String {
        let (within, between, column) = if self.preferred_columns > 0 { (" ", ",", ";") } else { ("-", ":", "|") };
        let hex = |text: &String| {
            Vec::from_iter(alphabet.spell(text).chars().map(|c| format!("U+{:04X}", c as u32))).join(within)
        };
        let mut lines = String::new();
        for (entry, cells) in &self.rows {
            let cells = cells.iter().map(|cell| Vec::from_iter(cell.iter().map(hex)).join(between));
            let mut cells = Vec::from_iter(cells);
            // If every row ended in a semicolon, the table would have three columns. An entry is its own variant anyway.
            if self.preferred_columns == 2 && self.rows.values().all(|cells| cells[2].is_empty()) {
                cells[2] = hex(entry);
            }
            lines += &format!("{}{column}{}\n", hex(entry), cells.join(column));
        }
        lines
    }

    /// With four columns, the preferred variants are character variants too.
    fn variants_of(&self, entry: &str, is_transitive: bool) -> BTreeSet<String> {
        let listed = |entry: &str| -> Vec<String> {
            let cells =
                self.rows.get(entry).map_or(&[][..], |cells| &cells[usize::from(self.preferred_columns == 1)..]);
            cells.concat()
        };
        let mut variants = BTreeSet::from_iter(listed(entry).into_iter().chain([entry.to_owned()]));
        for _ in 0..if is_transitive { self.rows.len() } else { 0 } {
            variants.extend(variants.clone().iter().flat_map(|variant| listed(variant)));
        }
        variants
    }

    /// What each way of splitting `label` gives in one column. The last is that of the character variants.
    pub fn product(&self, label: &str, column: usize, is_transitive: bool) -> BTreeSet<String> {
        let mut found = BTreeSet::from_iter(label.is_empty().then(String::new));
        for (entry, cells) in &self.rows {
            let Some(rest) = label.strip_prefix(entry) else { continue };
            let choices = match &cells[column] {
                _ if column == self.preferred_columns => Vec::from_iter(self.variants_of(entry, is_transitive)),
                cell if cell.is_empty() => vec![entry.clone()],
                cell => cell.clone(),
            };
            for tail in self.product(rest, column, is_transitive) {
                found.extend(choices.iter().map(|head| format!("{head}{tail}")));
            }
        }
        found
    }
}
