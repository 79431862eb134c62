//! Reading words from a list, a Hunspell dictionary or running text.

use std::path::{Path, PathBuf};

use icu_properties::props::{GeneralCategoryGroup, Script};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::limits;
use crate::model::label::idna2008::compose;
use crate::model::label::{Idna, Refusal};
use crate::model::table::Entry;
use crate::model::text::encoding::{self, Encoding};
use crate::model::text::{self, file};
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
}

/// What a dictionary's affix file names on its `SET` line.
fn encoding_of_dictionary(path: &Path) -> Option<&'static Encoding> {
    let affixes = file::read(&path.with_extension("aff"), limits::FILE_BYTES).ok()?;
    let line = affixes.split(|&byte| byte == b'\n').find_map(|line| line.strip_prefix(b"SET"))?;
    let name = String::from_utf8_lossy(line).trim().to_lowercase();
    encoding::named(&name.replace("microsoft-cp", "windows-").replace("tis620-2533", "tis-620")).ok()
}

/// The word of a dictionary's line, without its flags and fields. A line that starts with a blank is a comment.
fn stem(line: &str) -> &str {
    let is_flag = |&(at, c): &(usize, char)| c.is_whitespace() || c == '/' && !line[..at].ends_with('\\');
    &line[..line.char_indices().find(is_flag).map_or(line.len(), |(at, _)| at)]
}

fn is_letter(c: char) -> bool {
    let groups =
        GeneralCategoryGroup::Letter.union(GeneralCategoryGroup::Mark).union(GeneralCategoryGroup::DecimalNumber);
    groups.contains(category(c))
}

/// Hyphens, joiners and middle dots count within a word. A number is no word.
fn words_of_text(text: &str) -> impl Iterator<Item = &str> {
    let pieces = text.split(|c: char| !is_letter(c) && !"-·・\u{200C}\u{200D}\u{5F3}\u{5F4}".contains(c));
    let words = pieces.flat_map(|piece| piece.split("--")).map(|piece| piece.trim_matches(['-', '·', '・']));
    words.filter(|word| word.contains(|c: char| is_letter(c) && !c.is_numeric()))
}

fn words_in<'t>(text: &'t str, is_dictionary: bool, name: &Path) -> Result<Vec<&'t str>> {
    let mut lines = text::lines(text).filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    if is_dictionary {
        if lines.next().is_none_or(|first| stem(first.trim()).parse::<u64>().is_err()) {
            return Err(Error::at(
                name.display(),
                "a Hunspell dictionary starts with the number of its words, and this does not",
            ));
        }
        return Ok(lines.map(stem).filter(|word| !word.is_empty()).collect());
    }
    let lines = Vec::from_iter(lines);
    let phrases = lines.iter().filter(|line| line.trim().contains([' ', '\t', '。', '，', '།'])).count();
    let is_list = phrases * 10 <= lines.len();
    Ok(if is_list {
        lines.into_iter().flat_map(str::split_whitespace).collect()
    } else {
        words_of_text(text).collect()
    })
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
        let judge =
            |word: &Entry| idna.u_label_of(word).map(|label| (label != *word).then(|| label.into())).map_err(Box::new);
        Self { paths: Vec::new(), labels: words.par_iter().map(judge).collect(), words, remarks: Vec::new() }
    }

    pub fn read(paths: &[PathBuf], chosen: Option<&'static Encoding>, idna: Idna) -> Result<Self> {
        let (mut texts, mut remarks) = (Vec::new(), Vec::new());
        for path in paths {
            let is_dictionary = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dic"));
            let declared = |_: &[u8]| is_dictionary.then(|| encoding_of_dictionary(path)).flatten();
            let decoded = encoding::decode_for_editing(file::read(path, limits::FILE_BYTES)?, chosen, declared);
            let whole = decoded.and_then(|(text, storage)| storage.refuse_kept_bytes(&text, |_| false).map(|()| text));
            let text = whole.map_err(|error| error.within(path.display()))?;
            texts.push((text, is_dictionary, path));
        }
        let mut words = Vec::new();
        for (text, is_dictionary, path) in &texts {
            let found = words_in(text, *is_dictionary, path)?;
            if found.is_empty() {
                return Err(Error::at(path.display(), "there are no words in it"));
            } else if *is_dictionary && text.contains('/') {
                remarks.push(format!("{}: only the stems are tried, without their affixes", path.display()));
            }
            words.extend(found);
        }
        Ok(Self { paths: paths.into(), remarks, ..Self::new(&words, idna) })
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
