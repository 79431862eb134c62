//! Reading and changing the TOML files that users also edit.

use std::path::Path;

use serde::de::DeserializeOwned;
use toml_edit::DocumentMut;

use crate::error::{Error, Result};
use crate::limits;
use crate::text::encoding::{self, Storage};
use crate::text::{Source, file, is_blank, narrow};

pub fn read(path: &Path) -> Result<(String, Storage)> {
    encoding::decode(file::read(path, limits::FILE_BYTES)?, None).map_err(|error| error.within(path.display()))
}

/// `text` with the line endings, spaces and punctuation outside strings that TOML knows. Positions stay as they are.
fn normalized(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut quote = None;
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        match (quote, c) {
            (_, '\r') if chars.peek() == Some(&'\n') => {}
            (_, '\r' | '\n') => {
                quote = None;
                result.push('\n');
            }
            (Some('"'), '\\') => {
                result.extend([Some(c), chars.next_if(|next| !matches!(next, '\r' | '\n'))].into_iter().flatten())
            }
            (Some(open), _) => {
                quote = quote.filter(|_| open == '#' || c != open);
                result.push(c);
            }
            (None, '"' | '\'' | '#') => {
                quote = Some(c);
                result.push(c);
            }
            // The inside of a multi-line string is text, though this scan cannot tell.
            (None, _) if text.contains("\"\"\"") || text.contains("'''") => result.push(c),
            (None, _) if is_blank(c) && c != '\t' => result.push(' '),
            (None, _) => result.push(narrow(c)),
        }
    }
    result
}

/// Errors give the line and column in `name`.
pub fn parse<T: DeserializeOwned>(name: &str, text: &str) -> Result<T> {
    let source = Source::new(normalized(text));
    toml::from_str(source.text()).map_err(|error| {
        let (line, column) = source.position(error.span().map_or(0, |span| span.start.min(source.text().len())));
        Error::at(format!("{name}:{line}:{column}"), error.message())
    })
}

/// Changes a file, or creates it. Comments, layout, encoding and the other lines stay as they are.
pub fn update(path: &Path, change: impl FnOnce(&mut DocumentMut)) -> Result<()> {
    let (text, storage) = if path.exists() { read(path)? } else { Default::default() };
    let before = normalized(&text);
    let mut document: DocumentMut =
        before.parse().map_err(|error: toml_edit::TomlError| Error::at(path.display(), error.message()))?;
    change(&mut document);
    let (source, after) = (Source::new(text), document.to_string());
    let mut result = String::new();
    for line in
        similar::TextDiff::from_lines(&before, &after).iter_all_changes().filter(|line| line.new_index().is_some())
    {
        if !result.is_empty() && !result.ends_with(['\r', '\n']) {
            result += source.line_ending(0);
        }
        match line.old_index() {
            Some(number) => result += source.slice(source.whole_line(number)),
            None => result += &line.value().replace('\n', source.line_ending(0)),
        }
    }
    file::write_atomically(path, &storage.encode(&result).map_err(|error| error.within(path.display()))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_methods_punctuation_counts_only_outside_strings() {
        let table: toml::Table = parse("t", "a\u{3000}＝\u{A0}［\"甲，乙\"，'\"'］ # it's\rb = 1").unwrap();
        assert_eq!(table, toml::toml! { a = ["甲，乙", "\""] b = 1 });
        assert!(parse::<toml::Table>("t", "a = 1\r\nb = ?").unwrap_err().to_string().starts_with("t:2:5: "));
    }

    #[test]
    fn an_update_keeps_the_other_lines() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lvt.toml");
        std::fs::write(&path, "\u{FEFF}# mine\r\na\u{3000}=  1\r\n").unwrap();
        update(&path, |document| document["b"] = toml_edit::value(2)).unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "\u{FEFF}# mine\r\na\u{3000}=  1\r\nb = 2\r\n");
    }
}
