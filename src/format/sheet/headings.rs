//! Finding a spreadsheet's columns by their headings.

use super::cells::Grid;
use super::cells::{Cell, plain};
use crate::model::table::Column;
use crate::model::text::narrow;
use crate::model::unicode::{from_hex, single};

/// Rows in which the headings are looked for. A ruleset's description can put hundreds above them.
pub const SEARCHED_ROWS: usize = 2000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    /// A column of the table, and whether the heading promises code points.
    Entries(Column, bool),
    References,
    Comment,
}

fn heading(text: &str) -> Option<Heading> {
    const ENTRY_STEMS: [&str; 13] =
        ["valid", "base", "char", "code", "point", "hex", "unicode", "cp", "ucs", "glyph", "letter", "entry", "value"];
    let lower: String = text.chars().map(narrow).collect::<String>().to_lowercase();
    // What follows the subject only says how it is written, as in "Variants (with references)".
    let subject = lower.split(['(', '[']).next().unwrap_or_default().split(" with ").next().unwrap_or_default();
    let words: Vec<&str> = subject.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.is_empty() || words.len() > 5 || lower.trim_start().starts_with('#') {
        return None;
    }
    let has = |stems: &[&str]| words.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)));
    let says = |stems: &[&str]| stems.iter().any(|stem| lower.contains(stem));
    let is_coded = has(&["cp", "ucs"]) || says(&["code", "hex", "u+"]);
    let is_entry_word =
        |word: &&str| ENTRY_STEMS.iter().any(|stem| word.starts_with(stem)) || ["s", "u"].contains(word);
    let column = if has(&["comment", "note", "remark", "name", "description"]) {
        return Some(Heading::Comment);
    } else if has(&["ref", "source"]) {
        return Some(Heading::References);
    } else if has(&["trad"]) || has(&["prefer"]) && says(&["2", "trad"]) {
        Column::Preferred(1)
    } else if has(&["prefer", "simp"]) || has(&["variant"]) && says(&["prefer"]) {
        Column::Preferred(0)
    } else if has(&["variant", "other"]) {
        Column::Variants
    } else if words.iter().all(is_entry_word) {
        Column::Valid
    } else {
        return None;
    };
    Some(Heading::Entries(column, is_coded))
}

/// The index of the row of headings, and what each of its cells heads.
pub fn find_headings(grid: &Grid) -> Option<(usize, Vec<Option<Heading>>)> {
    let headed =
        grid.iter().take(SEARCHED_ROWS).map(|row| row.iter().map(|cell| heading(&cell.text)).collect::<Vec<_>>());
    let with_entries = headed.enumerate().filter(|(_, headings)| {
        headings.iter().any(|heading| matches!(heading, Some(Heading::Entries(Column::Valid, _))))
    });
    let named =
        with_entries.max_by_key(|(index, headings)| (headings.iter().flatten().count(), std::cmp::Reverse(*index)));
    named.or_else(|| by_agreement(grid))
}

/// Headings in any language: the row above the first in which a character stands beside its own code point.
fn by_agreement(grid: &Grid) -> Option<(usize, Vec<Option<Heading>>)> {
    let agreeing = |row: &[Cell]| {
        let (shown, c) = row
            .iter()
            .enumerate()
            .find_map(|(column, cell)| Some((column, single(plain(cell))?)).filter(|(_, c)| !c.is_ascii_digit()))?;
        let is_its_code =
            |cell: &Cell| cell.holds_code_points() && from_hex(plain(cell).trim_start_matches("U+")) == Some(c);
        Some((shown, row.iter().position(is_its_code)?))
    };
    let mut rows = grid.iter().take(SEARCHED_ROWS).enumerate();
    let (first, (shown, coded)) = rows.find_map(|(index, row)| Some((index, agreeing(row)?)))?;
    let above = grid[..first].iter().rposition(|row| row.iter().any(|cell| !plain(cell).is_empty()))?;
    if grid[above].len() <= shown.max(coded) || grid[above].iter().any(Cell::holds_code_points) {
        return None;
    }
    let mut headings = Vec::from_iter(grid[above].iter().map(|cell| heading(&cell.text)));
    headings[shown] = Some(Heading::Entries(Column::Valid, false));
    headings[coded] = Some(Heading::Entries(Column::Valid, true));
    Some((above, headings))
}

pub fn heading_row(grid: &Grid) -> Option<usize> {
    find_headings(grid).map(|(index, _)| index)
}
