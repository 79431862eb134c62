//! A language panel's request for changes: a spreadsheet with a table's headings, or plain lines such as `甯 = 寧`.

use super::{Document, ProblemKind, ReadOptions, sheet, typed};
use crate::error::Result;
use crate::limits;
use crate::model::label::class::class;
use crate::model::table::{Column, Entry, Table};
use crate::model::text::encoding::{self, Encoding};
use crate::model::text::{is_blank, lines, narrow};
use crate::model::unicode::display::{describe_char, excerpt, glyph};
use crate::model::unicode::properties::is_mark;

/// One line or row.
#[derive(Debug, Default)]
pub struct Wish {
    /// From 1. A spreadsheet's row has none.
    pub line: Option<usize>,
    pub text: String,
    /// One is to be added, and several are to be linked.
    pub entries: Vec<Entry>,
    /// Of the first entry.
    pub preferred: Vec<Entry>,
    pub comment: String,
}

/// A line or row that is not carried out.
#[derive(Debug, serde::Serialize)]
pub struct Unread {
    pub line: Option<usize>,
    pub text: String,
    pub reason: String,
}

#[derive(Debug, Default)]
pub struct ChangeRequest {
    pub wishes: Vec<Wish>,
    pub unread: Vec<Unread>,
}

/// Signs that stand between two variants. Commas and the like do too, and [`typed`] knows those.
const LINKS: [&str; 10] = ["<->", "<=>", "=>", "->", "=", "↔", "⇔", "→", "、", "/"];

/// A longer word is prose, even where the table has its letters.
const LONGEST_SEQUENCE: usize = 4;

fn is_one_character(text: &str) -> bool {
    text.chars().skip(1).all(is_mark)
}

fn without_bullet(line: &str) -> &str {
    let is_bullet = |word: &str| {
        let number = word.strip_suffix(['.', ')']).filter(|number| !number.is_empty());
        ["-", "*", "•"].contains(&word) || number.is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()))
    };
    line.split_once(is_blank)
        .filter(|(first, rest)| is_bullet(first) && !rest.starts_with('='))
        .map_or(line, |(_, rest)| rest)
}

/// Words and runs of ideographs could be a sentence as well as a list, so they count only beside a sign that links.
fn entries_in(line: &str, table: &Table) -> Result<Vec<Entry>, String> {
    let line =
        String::from_iter(without_bullet(line).chars().map(|c| if c == '＝' || c == '／' { narrow(c) } else { c }));
    let separated = LINKS.iter().fold(line, |text, sign| text.replace(sign, "="));
    let (is_linked, mut entries) = (separated.contains('='), Vec::new());
    for part in separated.split('=') {
        let words =
            Vec::from_iter(part.split(|c| is_blank(c) || ",;|".contains(narrow(c))).filter(|word| !word.is_empty()));
        if words.is_empty() {
            return Err("a character is missing beside the sign".into());
        }
        for word in &words {
            // As in `甯 (U+752F)`, where the two must agree.
            let in_brackets = word.trim_end_matches([')', '）']).split_once(['(', '（']);
            let (word, remark) = in_brackets.unwrap_or((word, ""));
            let is_hex = word.chars().any(|c| narrow(c).is_ascii_digit()) && word.chars().count() >= 4;
            let text = match &typed::parse(word)?[..] {
                [] => None,
                [one] if is_hex || is_one_character(&one.text) => Some(one.text.clone()),
                [one]
                    if is_linked
                        && words.len() == 1
                        && one.text.chars().count() <= LONGEST_SEQUENCE
                        && table.spells(&one.text) =>
                {
                    Some(one.text.clone())
                }
                _ => return Err(format!("{} is not one character; put = between variants", excerpt(word, 20))),
            };
            entries.extend(text);
            if !remark.is_empty() && typed::parse(remark)?.first().map(|same| &same.text) != entries.last() {
                return Err(format!("({}) is not the character before it", excerpt(remark, 20)));
            }
        }
    }
    Ok(entries)
}

impl ChangeRequest {
    fn take(&mut self, mut wish: Wish, entries: Result<Vec<Entry>, String>) {
        let usable = entries.and_then(|entries| {
            match entries.iter().flat_map(|entry| entry.chars()).find(|&c| !class(c).is_usable()) {
                Some(c) => Err(format!("{} is not allowed in domain names", describe_char(c))),
                None if entries.is_empty() || entries.iter().any(|entry| entry.is_empty()) => {
                    Err("it names no character".into())
                }
                None => Ok(entries),
            }
        });
        match usable {
            Ok(entries) => {
                for entry in entries {
                    if !wish.entries.contains(&entry) {
                        wish.entries.push(entry);
                    }
                }
                self.wishes.push(wish);
            }
            Err(reason) => self.unread.push(Unread { line: wish.line, text: wish.text, reason }),
        }
    }

    /// `table` tells a sequence from a word.
    pub fn of_lines(text: &str, table: &Table) -> Self {
        let mut request = Self::default();
        for (number, line) in (1..).zip(lines(text)) {
            let said = line.split(['#', '＃']).next().unwrap_or_default().trim_matches(is_blank);
            if !said.is_empty() {
                request
                    .take(Wish { line: Some(number), text: said.into(), ..Wish::default() }, entries_in(said, table));
            }
        }
        request
    }

    fn of_sheet(document: &Document) -> Self {
        let mut request = Self::default();
        for row in document.table().entries() {
            let preferred = row.links().filter(|link| link.column != Column::Variants && link.text != row.entry());
            let preferred = preferred.map(|link| link.text.clone()).collect();
            let wish = Wish { text: glyph(row.entry()), preferred, comment: row.comment().into(), ..Wish::default() };
            request.take(wish, Ok(row.mentions().map(|mention| mention.text.clone()).collect()));
        }
        let source = document.source();
        for problem in document.reading_problems().into_iter().filter(|problem| problem.skips || problem.is_unsettled) {
            let text =
                if problem.kind == ProblemKind::Doubt { "" } else { source.line(source.line_at(problem.span.start())) };
            request.unread.push(Unread { line: None, text: text.into(), reason: problem.message });
        }
        request
    }

    pub fn read(name: &str, bytes: Vec<u8>, encoding: Option<&'static Encoding>, table: &Table) -> Result<Self> {
        if !sheet::is_workbook(&bytes) {
            let text = encoding::decode(bytes.clone(), encoding).map_err(|error| error.within(name))?;
            encoding::refuse_endless(&text, limits::ROWS).map_err(|error| error.within(name))?;
            if !sheet::hinto_headings(&text) {
                return Ok(Self::of_lines(&text, table));
            }
        }
        // The name makes even one column a sheet.
        let name = if sheet::is_workbook(&bytes) || sheet::is_named_as_sheet(name) {
            name.into()
        } else {
            format!("{name}.csv")
        };
        Ok(Self::of_sheet(&Document::read(&name, bytes, ReadOptions { encoding, ..ReadOptions::default() })?))
    }
}
