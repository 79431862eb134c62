//! The scripts of a table's letters.

use icu_properties::props::Script;

use super::Table;
use crate::model::unicode::properties::script;
use crate::model::unicode::single;

impl Table {
    /// The letters that labels may hold, by their scripts. The script with the most letters beyond ASCII comes first.
    pub fn letters_by_script(&self) -> Vec<(Script, Vec<char>)> {
        let mut groups: Vec<(Script, Vec<char>)> = Vec::new();
        for letter in self.repertoire().filter_map(|row| single(row.entry())).filter(|c| c.is_alphabetic()) {
            match groups.iter_mut().find(|(known, _)| *known == script(letter)) {
                Some((_, letters)) => letters.push(letter),
                None => groups.push((script(letter), vec![letter])),
            }
        }
        groups.retain(|(script, _)| ![Script::Common, Script::Inherited].contains(script));
        groups.sort_by_cached_key(|(_, letters)| std::cmp::Reverse(letters.iter().filter(|c| !c.is_ascii()).count()));
        groups
    }

    pub fn main_script(&self) -> Option<Script> {
        self.letters_by_script().first().map(|(script, _)| *script)
    }

    /// Whether the header says that the table is for the root zone.
    pub fn is_for_root_zone(&self) -> bool {
        self.meta.fields_of(super::FieldKind::Tld).any(|field| field.value.trim() == ".")
    }
}
