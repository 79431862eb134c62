//! The words of a Hunspell dictionary, as hunspell(5) means them. Affixes are not applied.

use std::path::Path;

use crate::error::{Error, Result};
use crate::limits;
use crate::model::text;
use crate::model::text::encoding::{self, Encoding};
use crate::model::text::file;

/// The lines of the affix file that say which stems are words, and how they are spelled.
#[derive(Default)]
pub struct Affixes {
    /// `long`, `num`, or else a flag is one character.
    flag_type: String,
    /// Sets of flags that the dictionary names by their numbers, from 1. The first line is their count.
    aliases: Vec<String>,
    /// A stem with one of these is no word by itself.
    barring_flags: Vec<String>,
    ignored: String,
    output_conversions: Vec<(String, String)>,
    has_dotless_i: bool,
}

fn affix_bytes(dictionary: &Path) -> Option<Vec<u8>> {
    file::read(&dictionary.with_extension("aff"), limits::FILE_BYTES).ok()
}

/// What the affix file names on its `SET` line.
pub fn declared_encoding(dictionary: &Path) -> Option<&'static Encoding> {
    let affixes = affix_bytes(dictionary)?;
    let lines = affixes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&affixes).split(|&byte| byte == b'\n');
    let name =
        String::from_utf8_lossy(lines.into_iter().find_map(|line| line.strip_prefix(b"SET"))?).trim().to_lowercase();
    encoding::named(&name.replace("microsoft-cp", "windows-").replace("tis620-2533", "tis-620")).ok()
}

/// A line without its morphological fields, which follow a tab or look like `po:noun`.
fn without_fields(line: &str) -> &str {
    let line = line.split('\t').next().unwrap_or_default();
    let is_field = |at: &usize| line.as_bytes().get(at + 3) == Some(&b':');
    line[..line.match_indices(' ').map(|(at, _)| at).find(is_field).unwrap_or(line.len())].trim_end()
}

impl Affixes {
    /// A dictionary without an affix file has no flags that matter.
    pub fn beside(dictionary: &Path) -> Self {
        let bytes = affix_bytes(dictionary).unwrap_or_default();
        let (text, ..) = declared_encoding(dictionary).unwrap_or(encoding_rs::UTF_8).decode(&bytes);
        let mut affixes = Self::default();
        for line in text::lines(&text) {
            match Vec::from_iter(line.split_whitespace().take(3))[..] {
                ["FLAG", kind, ..] => affixes.flag_type = kind.into(),
                ["AF", flags, ..] => affixes.aliases.push(flags.into()),
                ["FORBIDDENWORD" | "NEEDAFFIX" | "PSEUDOROOT" | "ONLYINCOMPOUND", flag, ..] => {
                    affixes.barring_flags.push(flag.into())
                }
                ["IGNORE", characters, ..] => affixes.ignored = characters.into(),
                ["OCONV", from, to] if !to.starts_with('#') => {
                    affixes.output_conversions.push((from.into(), to.into()))
                }
                ["LANG", language, ..] => {
                    affixes.has_dotless_i = matches!(language.split(['_', '-']).next(), Some("tr" | "az" | "crh"))
                }
                _ => {}
            }
        }
        affixes
    }

    fn bars(&self, flags: &str) -> bool {
        let alias = flags.parse::<usize>().ok().and_then(|number| self.aliases.get(number));
        let flags = alias.map_or(flags, String::as_str);
        self.barring_flags.iter().any(|flag| match self.flag_type.as_str() {
            "long" => flags.as_bytes().chunks(2).any(|own| own == flag.as_bytes()),
            "num" => flags.split(',').any(|own| own == flag),
            _ => flags.contains(flag),
        })
    }

    fn spelled(&self, stem: &str) -> String {
        let mut word = stem.replace("\\/", "/");
        word.retain(|c| !self.ignored.contains(c));
        for (from, to) in &self.output_conversions {
            word = word.replace(from, to);
        }
        if self.has_dotless_i { word.replace('I', "ı").replace('İ', "i") } else { word }
    }

    /// One word on each line. Each homonym has a line of its own, so one that is a word is enough.
    pub fn words_of(&self, dictionary: &str) -> Result<String> {
        let mut lines = text::lines(dictionary).filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
        let count =
            lines.next().and_then(|first| first.split_whitespace().next()?.split('/').next()?.parse::<u64>().ok());
        if count.is_none() {
            return Err(Error::new("a Hunspell dictionary starts with the number of its words, and this does not"));
        }
        let mut words = String::new();
        // A line that starts with a blank is a comment.
        for line in lines.filter(|line| !line.starts_with(char::is_whitespace)).map(without_fields) {
            let slash = line.match_indices('/').map(|(at, _)| at).find(|&at| at > 0 && !line[..at].ends_with('\\'));
            let (stem, flags) = slash.map_or((line, ""), |at| (&line[..at], &line[at + 1..]));
            if !self.bars(flags.split(' ').next().unwrap_or_default()) {
                words += &self.spelled(stem);
                words.push('\n');
            }
        }
        Ok(words)
    }
}
