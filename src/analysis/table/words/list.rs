//! Reading words from a list, a Hunspell dictionary or running text.

use std::path::PathBuf;

use icu_properties::props::{GeneralCategoryGroup, Script};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::dictionary::{self, Affixes};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::label::idna2008::compose;
use crate::model::label::{Idna, Refusal};
use crate::model::table::{Entry, Table};
use crate::model::text::encoding::{self, Encoding};
use crate::model::text::{self, file};
use crate::model::unicode::display::counted;
use crate::model::unicode::properties::{category, script};

/// Words in lower case and NFC, each once, in the order of their code points.
#[derive(Debug)]
pub struct Words {
    pub paths: Vec<PathBuf>,
    pub words: Vec<Entry>,
    /// What the reader should know of the files.
    pub remarks: Vec<String>,
    /// For each word: why IDNA refuses it, or the label if that is another text. No table changes this.
    pub(super) labels: Vec<Result<Option<Box<str>>, Box<Refusal>>>,
    /// The places of the words that IDNA refuses as they are written, and allows as a browser maps them.
    pub mapped: Vec<usize>,
}

/// What decides which words a file holds.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct WordReading {
    pub encoding: Option<&'static Encoding>,
    pub idna: Idna,
    /// The table's characters that are no letters. They do not cut a word.
    pub signs: String,
    /// Words that the table is meant to refuse.
    pub left_out: Vec<String>,
}

impl WordReading {
    pub fn for_table(table: &Table, idna: Idna, encoding: Option<&'static Encoding>, left_out: &[String]) -> Self {
        let signs =
            table.entries().flat_map(|row| row.entry().chars()).filter(|&c| !c.is_alphanumeric() && !is_letter(c));
        Self { encoding, idna, signs: signs.collect(), left_out: left_out.into() }
    }
}

fn is_letter(c: char) -> bool {
    let groups =
        GeneralCategoryGroup::Letter.union(GeneralCategoryGroup::Mark).union(GeneralCategoryGroup::DecimalNumber);
    groups.contains(category(c))
}

/// Hyphens, joiners and middle dots count within a word. A number is no word.
fn words_of_text<'t>(text: &'t str, signs: &str) -> impl Iterator<Item = &'t str> {
    let pieces = text
        .split(move |c: char| !is_letter(c) && !signs.contains(c) && !"-·・\u{200C}\u{200D}\u{5F3}\u{5F4}".contains(c));
    let words = pieces.flat_map(|piece| piece.split("--")).map(|piece| piece.trim_matches(['-', '·', '・']));
    words.filter(|word| word.contains(|c: char| is_letter(c) && !c.is_numeric()))
}

fn words_in<'t>(text: &'t str, signs: &str) -> Vec<&'t str> {
    let lines = Vec::from_iter(text::lines(text).filter(|line| !line.trim().is_empty() && !line.starts_with('#')));
    let phrases = lines.iter().filter(|line| line.trim().contains([' ', '\t', '。', '，', '།'])).count();
    let is_list = phrases * 10 <= lines.len();
    if is_list {
        lines.into_iter().flat_map(str::split_whitespace).collect()
    } else {
        words_of_text(text, signs).collect()
    }
}

fn folded(word: &str) -> Entry {
    // No script from Hebrew to Myanmar has capitals, and these are the ones with long lists.
    let is_caseless = word.chars().all(|c| matches!(c, '\u{590}'..='\u{109F}' | '\u{200C}' | '\u{200D}' | 'a'..='z'));
    match word.chars().next() {
        _ if is_caseless => compose(word).into(),
        // IDNA takes Cherokee in capitals.
        Some(first) if script(first) == Script::Cherokee => compose(&word.to_uppercase()).into(),
        _ => compose(&word.to_lowercase()).into(),
    }
}

impl Words {
    pub fn new(words: &[&str], idna: Idna) -> Self {
        let mut words: Vec<Entry> = words.par_iter().map(|word| folded(word)).collect();
        words.par_sort();
        words.dedup();
        let judge = |word: &Entry| match idna.u_label_of(word) {
            Ok(label) => (Ok((label != *word).then(|| label.into())), false),
            Err(refusal) => {
                idna.mapped_form(word).map_or((Err(Box::new(refusal)), false), |mapped| (Ok(Some(mapped.into())), true))
            }
        };
        let (labels, are_mapped): (Vec<_>, Vec<bool>) = words.par_iter().map(judge).unzip();
        let mapped = (0..words.len()).filter(|&index| are_mapped[index]).collect();
        Self { paths: Vec::new(), labels, mapped, words, remarks: Vec::new() }
    }

    pub fn read(paths: &[PathBuf], reading: &WordReading) -> Result<Self> {
        let (mut texts, mut remarks) = (Vec::new(), Vec::new());
        for path in paths {
            let is_dictionary = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dic"));
            let declared = |_: &[u8]| is_dictionary.then(|| dictionary::declared_encoding(path)).flatten();
            let decoded =
                encoding::decode_for_editing(file::read(path, limits::FILE_BYTES)?, reading.encoding, declared);
            let mut text =
                decoded.and_then(|(text, storage)| storage.refuse_kept_bytes(&text, |_| false).map(|()| text));
            if is_dictionary {
                if text.as_ref().is_ok_and(|text| text.contains('/')) {
                    remarks.push(format!("{}: only the stems are tried, without their affixes", path.display()));
                }
                text = text.and_then(|text| Affixes::beside(path).words_of(&text));
            }
            // A soft hyphen only shows where a line may break.
            texts.push((
                text.map_err(|error| error.within(path.display()))?.replace('\u{AD}', ""),
                is_dictionary,
                path,
            ));
        }
        let mut words = Vec::new();
        for (text, is_dictionary, path) in &texts {
            let found = if *is_dictionary { text.split_whitespace().collect() } else { words_in(text, &reading.signs) };
            if found.is_empty() {
                return Err(Error::at(path.display(), "there are no words in it"));
            }
            words.extend(found);
        }
        if !reading.left_out.is_empty() {
            let left_out = FxHashSet::from_iter(reading.left_out.iter().map(|word| folded(word)));
            words.retain(|word| !left_out.contains(&folded(word)));
            remarks.push(format!("{} marked as rightly refused, and not tried", counted(left_out.len(), "word")));
        }
        Ok(Self { paths: paths.into(), remarks, ..Self::new(&words, reading.idna) })
    }

    /// The U-label of the word at `index`, if IDNA allows it.
    pub fn label(&self, index: usize) -> Option<&str> {
        Some(self.labels[index].as_ref().ok()?.as_deref().unwrap_or(&self.words[index]))
    }

    /// The names of the files, without their folders.
    pub fn title(&self) -> String {
        Vec::from_iter(self.paths.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy())).join(", ")
    }
}
