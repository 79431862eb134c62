//! The letters that a new table can start from.

use std::collections::BTreeSet;

use icu_properties::props::Script;
use icu_properties::script::ScriptWithExtensions;

use crate::model::label::class::class;
use crate::model::table::{Entry, Table};
use crate::model::unicode::language::Tag;
use crate::model::unicode::properties::{is_mark, script, script_name, script_of};

/// Entries from one source.
#[derive(Debug, Clone)]
pub struct Letters {
    pub entries: BTreeSet<Entry>,
    /// How a table's references describe where they come from.
    pub source: String,
}

fn usable(characters: impl Iterator<Item = char>) -> BTreeSet<Entry> {
    characters.filter(|&c| class(c).is_usable()).map(|c| Entry::new(c.encode_utf8(&mut [0; 4]))).collect()
}

impl Letters {
    /// All that IDNA2008 allows of the tag's script.
    pub fn of_script(tag: &Tag) -> Self {
        let ranges = |script| ScriptWithExtensions::new().get_script_extensions_ranges(script);
        let is_own = |c: &char| is_mark(*c) || Some(script(*c)) == tag.main_script();
        let characters =
            tag.main_script().into_iter().flat_map(ranges).flatten().filter_map(char::from_u32).filter(is_own);
        let name = tag.main_script().map_or(tag.designator(), script_name);
        Self {
            entries: usable(characters),
            source: format!("The characters of the {name} script that IDNA2008 allows (RFC 5892)"),
        }
    }

    /// CLDR's letters for the tag, unless lvt has none of them that IDNA2008 allows.
    pub fn of_language(tag: &Tag) -> Option<Self> {
        let entries = usable(tag.exemplars().into_iter());
        let source = format!("CLDR exemplar characters for {}", tag.designator());
        entries.iter().any(|entry| script_of(entry) != Script::Common).then_some(Self { entries, source })
    }

    /// The language's letters, or else its script's.
    pub fn usual(tag: &Tag) -> Self {
        Self::of_language(tag).unwrap_or_else(|| Self::of_script(tag))
    }

    /// The entries of a table such as ICANN's Maximal Starting Repertoire. With a tag, only those of its scripts.
    pub fn of_table(table: &Table, tag: Option<&Tag>) -> Self {
        let is_wanted = |entry: &&str| {
            let is_shared = |c: char| [Script::Common, Script::Inherited].contains(&script(c));
            // A mark that all scripts share is for this one only where Unicode says so.
            let suits =
                |c: char| tag.is_none_or(|tag| tag.admits(c) && (!is_shared(c) || c.is_ascii() || tag.is_named_by(c)));
            !entry.is_empty() && entry.chars().all(|c| class(c).is_usable() && suits(c))
        };
        let name = table.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let version = table.meta.version().map_or(String::new(), |version| format!(", version {version}"));
        let entries = table.repertoire().map(|row| row.entry()).filter(is_wanted).map(Entry::from).collect();
        Self { entries, source: format!("The repertoire of {name}{version}") }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn has(letters: &Letters, entry: &str) -> bool {
        letters.entries.contains(entry)
    }

    #[test]
    fn every_language_gets_letters() {
        for (tag, letter, forbidden) in [("bo", "ཀ", "\u{F43}"), ("dv", "ހ", "a"), ("Cher", "Ꭰ", "ꭰ"), ("de", "ß", "é")]
        {
            let letters = Letters::usual(&Tag::parse(tag).unwrap());
            assert!(has(&letters, letter) && !has(&letters, forbidden), "{tag}");
        }
    }

    #[test]
    fn a_file_gives_the_entries_of_the_tag_s_script() {
        let file = crate::engine::testing::document("U+0061\nU+0301\nU+0627\nU+064E\nU+0F40\n");
        let letters = Letters::of_table(file.table(), Tag::parse("Arab").as_ref());
        assert_eq!(Vec::from_iter(letters.entries), ["\u{627}", "\u{64E}"]);
    }
}
