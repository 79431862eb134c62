//! Random tables as linguists keep them, with sources, comments and a header. It is the tests' own model of one.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::testing::dice::Dice;
use crate::engine::testing::document;
use crate::format::Document;
use crate::model::table::{Column, Table};

type Cited = BTreeSet<String>;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct KeptRow {
    pub cited: Cited,
    pub comment: String,
    pub variants: BTreeMap<char, Cited>,
    /// In a ruleset, the variant that is allocatable.
    pub preferred: Option<char>,
}

#[derive(Debug, Clone)]
pub struct KeptTable {
    pub is_ruleset: bool,
    pub version: u32,
    /// In the order of their numbers.
    pub sources: Vec<String>,
    pub rows: BTreeMap<char, KeptRow>,
    /// A comment line before the row of a character.
    pub remarks: BTreeMap<char, String>,
}

/// Variants are linked only within one of these.
pub const SETS: [&str; 4] = ["一丁丂", "七丄丅", "丆万丈", "三上下"];

impl KeptTable {
    pub fn random(dice: &mut Dice) -> Self {
        let sources = vec!["Dictionary A".into(), "Dictionary B".into()];
        let mut table =
            Self { is_ruleset: dice.one_in(2), version: 1, sources, rows: BTreeMap::new(), remarks: BTreeMap::new() };
        table.rows.insert('世', KeptRow { cited: Cited::from(["Dictionary A".into()]), ..KeptRow::default() });
        table.edited(&SETS, 16, "base", dice)
    }

    /// After some edits within `sets`. New sources and comments bear the name of the `author`.
    pub fn edited(&self, sets: &[&str], count: usize, author: &str, dice: &mut Dice) -> Self {
        let mut table = self.clone();
        for step in 0..count {
            let members = Vec::from_iter(dice.pick(sets).chars());
            let [one, other] = [dice.pick(&members), dice.pick(&members)];
            if dice.one_in(3) {
                table.sources.push(format!("Request {step} of {author}"));
            }
            let source =
                if dice.one_in(2) { dice.pick(&table.sources) } else { table.sources[table.sources.len() - 1].clone() };
            table.edit([one, other], Cited::from([source]), format!("note {step} of {author}"), dice.below(9));
        }
        table.version += dice.below(3) as u32;
        if dice.one_in(4) {
            table.sources.rotate_left(1);
        }
        table
    }

    fn edit(&mut self, [one, other]: [char; 2], cited: Cited, words: String, kind: usize) {
        let mut row = |c: char| {
            self.rows.entry(c).or_insert_with(|| KeptRow { cited: cited.clone(), ..KeptRow::default() }).clone()
        };
        let (mut first, mut second) = (row(one), row(other));
        match kind {
            0..=2 if one != other => {
                first.variants.entry(other).or_default().extend(cited.clone());
                second.variants.insert(one, cited);
            }
            3 => first.comment = words,
            4 => first.cited = cited,
            5 => first.preferred = first.variants.keys().next().copied(),
            6 => drop(self.remarks.insert(one, words)),
            _ => {}
        }
        self.rows.extend([(other, second), (one, first)]);
        if kind == 7 || kind == 8 {
            for (entry, row) in &mut self.rows {
                row.variants.retain(|variant, _| *variant != one && *entry != one);
                row.preferred = row.preferred.filter(|preferred| row.variants.contains_key(preferred));
            }
            self.rows.retain(|entry, _| *entry != one || kind == 7);
        }
    }

    fn numbers(&self, cited: &Cited, separator: &str) -> String {
        let number = |text: &String| (self.sources.iter().position(|source| source == text).unwrap() + 1).to_string();
        Vec::from_iter(cited.iter().map(number)).join(separator)
    }

    fn text_row(&self, entry: char, row: &KeptRow) -> String {
        let mention = |c: char, cited| format!("{:04X}({})", c as u32, self.numbers(cited, ","));
        let preferred = row.preferred.map_or(String::new(), |c| format!("{:04X}", c as u32));
        let variants = Vec::from_iter(row.variants.iter().map(|(c, cited)| mention(*c, cited))).join(",");
        let comment = if row.comment.is_empty() { String::new() } else { format!("  # {}", row.comment) };
        format!("{};{preferred};{variants}{comment}\n", mention(entry, &row.cited))
    }

    fn xml_row(&self, entry: char, row: &KeptRow) -> String {
        let comment = if row.comment.is_empty() { String::new() } else { format!(" comment=\"{}\"", row.comment) };
        let variant = |(c, cited): (&char, &Cited)| {
            let kind = if row.preferred == Some(*c) { "allocatable" } else { "blocked" };
            format!("      <var cp=\"{:04X}\" type=\"{kind}\" ref=\"{}\"/>\n", *c as u32, self.numbers(cited, " "))
        };
        let variants = String::from_iter(row.variants.iter().map(variant));
        let rest = if variants.is_empty() { "/>".into() } else { format!(">\n{variants}    </char>") };
        format!("    <char cp=\"{:04X}\" ref=\"{}\"{comment}{rest}\n", entry as u32, self.numbers(&row.cited, " "))
    }

    pub fn document(&self) -> Document {
        let (mut references, mut rows) = (String::new(), String::new());
        for (number, source) in (1..).zip(&self.sources) {
            references += &if self.is_ruleset {
                format!("      <reference id=\"{number}\">{source}</reference>\n")
            } else {
                format!("Reference {number} {source}\n")
            };
        }
        for entry in BTreeSet::from_iter(self.rows.keys().chain(self.remarks.keys())) {
            rows.extend(
                self.remarks.get(entry).map(|words| {
                    if self.is_ruleset { format!("    <!-- {words} -->\n") } else { format!("# {words}\n") }
                }),
            );
            rows.extend(
                self.rows
                    .get(entry)
                    .map(|row| if self.is_ruleset { self.xml_row(*entry, row) } else { self.text_row(*entry, row) }),
            );
        }
        let version = self.version;
        document(&if self.is_ruleset {
            let meta = format!(
                "  <meta>\n    <version>{version}</version>\n    <references>\n{references}    </references>\n  </meta>"
            );
            format!("<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n{meta}\n  <data>\n{rows}  </data>\n</lgr>\n")
        } else {
            format!("{references}Version {version} 20270101\n{rows}")
        })
    }
}

/// The rows of a table that was read, with the text that stands under each cited number.
pub fn rows_of(table: &Table) -> BTreeMap<char, KeptRow> {
    let first = |text: &str| text.chars().next().unwrap();
    let mut rows = BTreeMap::new();
    for row in table.rows() {
        let cited = |mention: &crate::model::table::Mention| {
            Cited::from_iter(mention.cited().map(|id| table.meta.reference(id).unwrap().description.clone()))
        };
        let variants = row.cell(Column::Variants).map(|link| (first(&link.text), cited(link))).collect();
        let preferred = row.links().find(|link| link.column != Column::Variants || link.kind() == Some("allocatable"));
        let kept = KeptRow {
            cited: cited(&row.valid),
            comment: row.comment().into(),
            variants,
            preferred: preferred.map(|link| first(&link.text)),
        };
        assert!(rows.insert(first(row.entry()), kept).is_none());
    }
    rows
}
