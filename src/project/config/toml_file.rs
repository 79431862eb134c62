//! Reading and changing the TOML files that users also edit.

use std::path::Path;

use serde::de::DeserializeOwned;
use toml_edit::DocumentMut;
use toml_parser::lexer::TokenKind;

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::model::text::encoding::{self, Storage};
use crate::model::text::{Source, file, is_blank, narrow};

pub fn read(path: &Path) -> Result<String> {
    Ok(decode(&path.display().to_string(), file::read(path, limits::FILE_BYTES)?)?.0)
}

/// A comment may be in any encoding, since it is only kept.
pub fn decode(name: &str, bytes: Vec<u8>) -> Result<(String, Storage)> {
    let (text, storage) = encoding::decode_for_editing(bytes, None, |_| None).map_err(|error| error.within(name))?;
    let is_undecoded = |token: &str| storage.has_kept_bytes() && token.contains(|c| encoding::kept_byte(c).is_some());
    if tokens(&text).any(|(kind, token)| kind != TokenKind::Comment && is_undecoded(token)) {
        return Err(Error::at(name, "the file is not valid UTF-8; save it as that").of_kind(ErrorKind::Configuration));
    }
    Ok((text, storage))
}

/// Each token of `text` with its kind.
fn tokens(text: &str) -> impl Iterator<Item = (TokenKind, &str)> {
    let lexed = toml_parser::Source::new(text).lex();
    lexed.map(|token| (token.kind(), &text[token.span().start()..token.span().end()]))
}

fn first_token(text: &str) -> Option<(TokenKind, &str)> {
    // The lexer would pass over a byte-order mark, which joining two files leaves in the middle.
    if text.starts_with('\u{FEFF}') { Some((TokenKind::Atom, "\u{FEFF}")) } else { tokens(text).next() }
}

/// `text` with the line endings, spaces and punctuation outside strings that TOML knows. Positions stay as they are.
fn normalized(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let plain = |c: char| if is_blank(c) && !c.is_ascii() { ' ' } else { narrow(c) };
    let mut result = String::with_capacity(text.len());
    let mut rest = text.as_str();
    // What an input method's sign stands for can start a string or a comment, so the lexer starts again after each.
    while let Some((kind, token)) = first_token(rest).filter(|(_, token)| !token.is_empty()) {
        let odd = token.char_indices().find(|&(_, c)| kind == TokenKind::Atom && plain(c) != c);
        let (kept, length) = odd.map_or((token, token.len()), |(at, c)| (&token[..at], at + c.len_utf8()));
        result += kept;
        result.extend(odd.map(|(_, c)| plain(c)));
        rest = &rest[length..];
    }
    result + rest
}

/// Errors give the line and column in `name`.
pub fn parse<T: DeserializeOwned>(name: &str, text: &str) -> Result<T> {
    let source = Source::new(normalized(text));
    toml::from_str(source.text()).map_err(|error| {
        let (line, column) = source.position(error.span().map_or(0, |span| span.start.min(source.text().len())));
        Error::at(format!("{name}:{line}:{column}"), error.message()).of_kind(ErrorKind::Configuration)
    })
}

fn comments(text: &str) -> impl Iterator<Item = &str> {
    tokens(text).filter(|(kind, _)| *kind == TokenKind::Comment).map(|(_, comment)| comment)
}

/// The `content` of the file at `path` after `change`. The encoding stays, as do the other lines.
///
/// `change` gives the text of the entries that it has removed. Every comment outside them stays.
pub fn updated(
    path: &Path,
    content: Vec<u8>,
    change: impl FnOnce(&mut DocumentMut) -> Result<String>,
) -> Result<Vec<u8>> {
    let (text, storage) = decode(&path.display().to_string(), content)?;
    let before = normalized(&text);
    parse::<toml::Table>(&path.display().to_string(), &text)?;
    let unreadable =
        |error: toml_edit::TomlError| Error::at(path.display(), error.message()).of_kind(ErrorKind::Configuration);
    let mut document: DocumentMut = before.parse().map_err(unreadable)?;
    // In a file of comments alone, the crate would put what is added above them.
    let mut heading = String::new();
    if document.is_empty() && !before.trim().is_empty() {
        (heading, document) = (format!("{}\n", before.trim_end()), DocumentMut::new());
    }
    let removed = change(&mut document)?;
    let (source, after) = (Source::new(text), heading + &document.to_string());
    let mut lost: Vec<&str> = comments(&before).collect();
    for kept in comments(&after).chain(comments(&removed)) {
        lost.iter().position(|comment| *comment == kept).map(|place| lost.remove(place));
    }
    let ending = source.line_ending(0);
    let mut result = String::new();
    for line in similar::TextDiff::from_lines(&before, &after).iter_all_changes() {
        let written = match (line.old_index(), line.new_index()) {
            (Some(number), Some(_)) => source.slice(source.whole_line(number)).to_owned(),
            (None, _) => line.value().replace('\n', ending),
            (Some(_), None) => {
                match lost.iter().position(|comment| line.value().trim_end_matches('\n').ends_with(comment)) {
                    Some(place) => format!("{}{ending}", lost.remove(place)),
                    None => continue,
                }
            }
        };
        if !result.is_empty() && !result.ends_with(['\r', '\n']) {
            result += ending;
        }
        result += &written;
    }
    storage.encode(&result).map_err(|error| error.within(path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_methods_punctuation_counts_only_outside_strings() {
        let table: toml::Table = parse("t", "a\u{3000}＝\u{A0}［\"甲，乙\"，'\"'］ # it's\rb = 1").unwrap();
        assert_eq!(table, toml::toml! { a = ["甲，乙", "\""] b = 1 });
        assert_eq!(parse::<toml::Table>("t", "a = 1\n\u{FEFF}b = \u{FEFF}2").unwrap(), toml::toml! { a = 1 b = 2 });
        assert!(parse::<toml::Table>("t", "a = 1\r\nb = ?").unwrap_err().to_string().starts_with("t:2:5: "));
    }

    #[test]
    fn an_update_keeps_the_other_lines() {
        let bytes = updated("lvt.toml".as_ref(), "\u{FEFF}# mine\r\na\u{3000}=  1\r\n".into(), |document| {
            document.insert("b", toml_edit::value(2));
            Ok(String::new())
        })
        .unwrap();
        assert_eq!(String::from_utf8(bytes).unwrap(), "\u{FEFF}# mine\r\na\u{3000}=  1\r\nb = 2\r\n");
    }
}
