//! Cutting a zone file into its entries, and each into its words (RFC 1035 section 5.1).

use crate::error::{Result, bail};

/// A directive or a record, without its comments and brackets.
#[derive(Default)]
pub struct ZoneFileEntry<'t> {
    /// Where it starts, from 1.
    pub line: usize,
    /// A record that does has the owner of the one before.
    pub starts_with_blank: bool,
    pub words: Vec<&'t str>,
}

pub struct Entries<'t> {
    text: &'t str,
    at: usize,
    line: usize,
}

impl<'t> Entries<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0, line: 1 }
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn skip_comment(&mut self) {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len());
    }

    fn word(&mut self) -> Result<&'t str> {
        let (start, is_quoted) = (self.at, self.peek() == Some(b'"'));
        let mut is_escaped = false;
        let is_plain = |byte: &&u8| !matches!(byte, b' ' | b'\t' | b'\r' | b'\n' | b'(' | b')' | b';' | b'"' | b'\\');
        self.at += usize::from(is_quoted);
        self.at += self.text.as_bytes()[self.at..].iter().take_while(is_plain).count();
        while let Some(byte) = self.peek().filter(|byte| !b"\r\n".contains(byte)) {
            if !is_escaped && !is_quoted && b" \t();\"".contains(&byte) {
                break;
            }
            self.at += 1;
            if !is_escaped && byte == b'"' {
                return Ok(&self.text[start..self.at]);
            }
            is_escaped = !is_escaped && byte == b'\\';
        }
        if is_quoted || is_escaped {
            bail!("line {}: a quote or a backslash is still open at the end of the line", self.line);
        }
        Ok(&self.text[start..self.at])
    }

    /// Fills `entry` with the next one. False at the end of the file.
    pub fn read(&mut self, entry: &mut ZoneFileEntry<'t>) -> Result<bool> {
        let (mut open_brackets, mut is_line_start) = (0, true);
        entry.words.clear();
        while let Some(byte) = self.peek() {
            if std::mem::take(&mut is_line_start) && open_brackets == 0 {
                (entry.line, entry.starts_with_blank) = (self.line, b" \t".contains(&byte));
                if byte == b'#' {
                    self.skip_comment();
                    continue;
                }
            }
            match byte {
                b'\r' | b'\n' => {
                    self.at += if self.text[self.at..].starts_with("\r\n") { 2 } else { 1 };
                    (self.line, is_line_start) = (self.line + 1, true);
                    if open_brackets == 0 && !entry.words.is_empty() {
                        break;
                    }
                }
                b';' => self.skip_comment(),
                b' ' | b'\t' => self.at += 1,
                b'(' => (self.at, open_brackets) = (self.at + 1, open_brackets + 1),
                b')' if open_brackets == 0 => bail!("line {}: this bracket closes none", self.line),
                b')' => (self.at, open_brackets) = (self.at + 1, open_brackets - 1),
                _ => entry.words.push(self.word()?),
            }
        }
        if open_brackets > 0 {
            bail!("line {}: a bracket is never closed, and takes in the rest of the file", entry.line);
        }
        Ok(!entry.words.is_empty())
    }
}
