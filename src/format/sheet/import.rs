//! Reading a table from a spreadsheet's cells.

use super::cells::{self, Cell, Grid, cell_name};
use crate::error::{Error, Result, bail};
use crate::format::lines::write::row_lines;
use crate::format::{Format, typed};
use crate::limits;
use crate::table::{Column, Mention, Row};
use crate::text::{is_blank, narrow, one_line};
use crate::unicode::display::{excerpt, glyphs};
use crate::unicode::single;

/// Rows in which the headings are looked for. A ruleset's description can put hundreds above them.
const SEARCHED_ROWS: usize = 2000;
const SHOWN_ERRORS: usize = 10;
const NO_HEADINGS: &str =
    "no row of headings was found; name the columns Character or Code point, then Preferred, Variants and Comment";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Heading {
    /// A column of the table, and whether the heading promises code points.
    Entries(Column, bool),
    References,
    Comment,
}

fn heading(text: &str) -> Option<Heading> {
    let lower: String = text.chars().map(narrow).collect::<String>().to_lowercase();
    let words: Vec<&str> = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let has = |stems: &[&str]| words.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)));
    let is_coded = has(&["code", "hex", "unicode", "cp", "ucs"]) || lower.contains("u+");
    let is_own_word = |word: &&str| {
        let stems = [
            "valid", "base", "char", "code", "point", "hex", "unicode", "cp", "ucs", "glyph", "letter", "entry",
            "value",
        ];
        stems.iter().any(|stem| word.starts_with(stem)) || ["s", "u"].contains(word)
    };
    Some(match () {
        () if words.is_empty() || words.len() > 5 || lower.trim_start().starts_with('#') => return None,
        () if has(&["comment", "note", "remark", "name", "description"]) => Heading::Comment,
        () if has(&["ref", "source"]) => Heading::References,
        () if has(&["trad"]) || has(&["prefer"]) && has(&["2"]) => Heading::Entries(Column::Preferred(1), is_coded),
        () if has(&["prefer", "simp"]) => Heading::Entries(Column::Preferred(0), is_coded),
        () if has(&["variant", "other"]) => Heading::Entries(Column::Variants, is_coded),
        () if words.iter().all(is_own_word) => Heading::Entries(Column::Valid, is_coded),
        () => return None,
    })
}

/// The index of the row of headings, and what each of its cells heads.
fn find_headings(grid: &Grid) -> Option<(usize, Vec<Option<Heading>>)> {
    let headed =
        grid.iter().take(SEARCHED_ROWS).map(|row| row.iter().map(|cell| heading(&cell.text)).collect::<Vec<_>>());
    let with_entries = headed.enumerate().filter(|(_, headings)| {
        headings.iter().any(|heading| matches!(heading, Some(Heading::Entries(Column::Valid, _))))
    });
    with_entries.max_by_key(|(index, headings)| (headings.iter().flatten().count(), std::cmp::Reverse(*index)))
}

pub fn import_workbook(bytes: &[u8]) -> Result<String> {
    let mut sheets = cells::of_workbook(bytes)?;
    sheets.retain(|(_, grid)| find_headings(grid).is_some());
    match &sheets[..] {
        [] => bail!("{NO_HEADINGS}"),
        [(_, grid)] => import(grid),
        [(one, _), (other, _), ..] => bail!("the sheets {one} and {other} both hold a table; keep one in the workbook"),
    }
}

/// Reads `text` as CSV or TSV if its name or its headings say that it is; `None` if it is no spreadsheet.
pub fn import_delimited(name: &str, text: &str) -> Option<Result<String>> {
    let is_named = [".csv", ".tsv", ".tab"].iter().any(|extension| name.to_ascii_lowercase().ends_with(extension));
    // Without the name to go by, headings must come before any row, and a text table's own separators do not count.
    let is_row = |line: &&str| {
        line.trim_start().trim_start_matches(['U', 'u', '+']).bytes().take_while(u8::is_ascii_hexdigit).count() >= 4
    };
    let (delimiters, searched): (&[u8], _) = match is_named {
        true => (b";\t,", SEARCHED_ROWS),
        false => (b"\t,", crate::text::lines(text).take(SEARCHED_ROWS).take_while(|line| !is_row(line)).count()),
    };
    let score = |&delimiter: &u8| {
        Some((find_headings(&cells::of_delimited(text, delimiter, searched))?.1.iter().flatten().count(), delimiter))
    };
    let is_text_table = || {
        crate::text::lines(text)
            .nth(searched)
            .is_some_and(|row| row.split('#').next().is_some_and(|body| body.contains([';', '|'])) || row.contains('#'))
    };
    match delimiters.iter().filter_map(score).max_by_key(|(headings, _)| *headings) {
        Some((headings, delimiter)) if is_named || headings > 1 && !is_text_table() => {
            Some(import(&cells::of_delimited(text, delimiter, limits::LINES)))
        }
        _ => is_named.then(|| Err(Error::new(NO_HEADINGS))),
    }
}

/// The cell's text, without the apostrophe or `="…"` that keeps a spreadsheet from reading a formula or number.
fn plain(cell: &Cell) -> &str {
    let text = cell.text.trim_matches(is_blank);
    let text = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
    text.strip_prefix('\'').filter(|rest| !rest.is_empty()).unwrap_or(text)
}

/// What a spreadsheet has done to a code point, if anything.
fn damage(cell: &Cell, is_coded: bool) -> Option<&'static str> {
    let text = plain(cell);
    let is_digits = text.bytes().all(|byte| byte.is_ascii_digit());
    if text.starts_with('#') && text.ends_with(['?', '!']) {
        Some("a spreadsheet took it for a formula")
    } else if !is_digits
        && text.replace(',', ".").parse::<f64>().is_ok()
        && (text.contains(['+', '.']) || cell.is_number)
    {
        Some("a spreadsheet has turned a code point such as 4E00 into a number")
    } else if is_digits && (2..4).contains(&text.len()) || is_digits && is_coded && text.len() == 1 {
        Some("a spreadsheet has turned a code point such as 0061 or 4E00 into a number")
    } else if is_digits && cell.is_number && (text.len() > 5 || text.ends_with("00")) {
        Some("it is stored as a number, which a code point such as 1E03 also turns into")
    } else if text.contains(['\u{FFFD}', '?']) {
        Some("a character was lost to the file's encoding")
    } else {
        None
    }
}

fn read_cell(cell: &Cell, column: Column, is_coded: bool) -> Result<Vec<Mention>, String> {
    let text = plain(cell);
    if let Some(cause) = damage(cell, is_coded).filter(|_| !text.is_empty()) {
        return Err(format!("holds {}: {cause}; type it again with U+ in front", excerpt(text, 24)));
    }
    let is_hex = |word: &str| {
        word.len() >= 4 && word.trim_start_matches(['U', 'u', '+']).starts_with(|c: char| c.is_ascii_hexdigit())
    };
    // In one first-column cell, code points with spaces between them can only be a sequence.
    let joined = text.split_whitespace().collect::<Vec<_>>().join("+");
    let text = if column == Column::Valid && text.split_whitespace().all(is_hex) { &joined } else { text };
    let entries = typed::parse(text).map_err(|cause| format!("cannot be read: {cause}"))?;
    let is_spelled_out = |entry: &&typed::Typed| single(&entry.text).is_none() && text.contains(entry.text.as_str());
    match entries.iter().find(|entry| entry.text.is_empty() || is_coded && is_spelled_out(entry)) {
        Some(_) => Err(format!("holds {}, which is no code point", excerpt(text, 24))),
        None if column == Column::Valid && entries.len() > 1 => {
            Err(format!("holds {} entries, not one", entries.len()))
        }
        None => Ok(entries
            .iter()
            .map(|entry| Mention::new(column, &entry.text).citing(entry.citations.as_deref().unwrap_or("")))
            .collect()),
    }
}

fn read_row(index: usize, cells: &[Cell], headings: &[Option<Heading>]) -> Result<Option<Row>, String> {
    let mut columns: Vec<(Column, usize, Vec<Mention>)> = Vec::new();
    let (mut comments, mut references) = (Vec::new(), "");
    for (at, cell) in cells.iter().enumerate().filter(|(_, cell)| !plain(cell).is_empty()) {
        let located = |complaint: String| format!("cell {} {complaint}", cell_name(index, at));
        match headings.get(at) {
            None => return Err(located("stands under no heading; a list of variants needs quotes around it".into())),
            Some(Some(Heading::Comment)) => comments.push(plain(cell)),
            Some(Some(Heading::References)) => references = plain(cell),
            Some(Some(Heading::Entries(column, is_coded))) => {
                let mentions = read_cell(cell, *column, *is_coded).map_err(located)?;
                let is_twin = |(earlier, other, _): &&mut (Column, usize, Vec<Mention>)| {
                    earlier == column && (*column == Column::Valid || headings[*other] != headings[at])
                };
                let texts = |mentions: &[Mention]| {
                    mentions.iter().map(|mention| mention.text.clone()).collect::<std::collections::BTreeSet<_>>()
                };
                match columns.iter_mut().find(is_twin) {
                    Some((_, other, known)) if texts(known) != texts(&mentions) => {
                        let (own, others) = (glyphs(texts(&mentions)), glyphs(texts(known)));
                        return Err(located(format!(
                            "says {own}, but {} says {others}; correct one or clear it",
                            cell_name(index, *other)
                        )));
                    }
                    Some((_, _, known)) if *is_coded => *known = mentions,
                    Some(_) => {}
                    None => columns.push((*column, at, mentions)),
                }
            }
            Some(None) => {}
        }
    }
    columns.sort_by_key(|(column, ..)| *column);
    let mut mentions = columns.into_iter().flat_map(|(.., mentions)| mentions);
    let Some(valid) = mentions.next() else { return Ok(None) };
    if valid.column != Column::Valid {
        return Err(format!("row {} has variants but no character", index + 1));
    }
    let mut row = Row { others: mentions.collect(), ..Row::new(valid) };
    let is_numbers = references.split([',', ';', ' ']).all(|id| id.bytes().all(|byte| byte.is_ascii_digit()));
    match is_numbers {
        true => references.split([',', ';', ' ']).filter(|id| !id.is_empty()).for_each(|id| row.valid.cite(id)),
        false => comments.push(references),
    }
    row.set_comment(&comments.join("; "));
    Ok(Some(row))
}

fn as_comment(cells: &[Cell]) -> String {
    let text = one_line(&cells.iter().map(plain).collect::<Vec<_>>().join(" "));
    if text.is_empty() || text.starts_with('#') { text } else { format!("# {text}") }
}

fn import(grid: &Grid) -> Result<String> {
    let Some((first, mut headings)) = find_headings(grid) else { bail!("{NO_HEADINGS}") };
    headings.truncate(grid[first].iter().rposition(|cell| !plain(cell).is_empty()).map_or(0, |last| last + 1));
    let has = |column: Column| {
        headings.iter().any(|heading| matches!(heading, Some(Heading::Entries(own, _)) if *own == column))
    };
    let (mut rows, mut errors) = (Vec::new(), Vec::new());
    for (index, cells) in grid.iter().enumerate() {
        let is_code = |cell: &Cell| {
            plain(cell).strip_prefix("U+").is_some_and(|digits| crate::unicode::from_hex(digits).is_some())
        };
        let is_remark = cells.first().is_some_and(|cell| {
            plain(cell).starts_with('#') && damage(cell, false).is_none() || plain(cell).starts_with("# ")
        });
        let is_repeated_heading = || cells.iter().map(plain).eq(grid[first].iter().map(plain));
        if index < first && !is_remark && cells.iter().any(is_code) {
            errors.push(format!("row {} looks like a row of the table, but stands above the headings", index + 1));
        } else if index > first && !is_remark && !is_repeated_heading() {
            match read_row(index, cells, &headings) {
                Ok(row) => rows.extend(row.map(|row| (index, row))),
                Err(error) => errors.push(error),
            }
        }
    }
    if !errors.is_empty() {
        let more =
            errors.len().checked_sub(SHOWN_ERRORS).filter(|more| *more > 0).map(|more| format!("and {more} more"));
        bail!("{}", errors.into_iter().take(SHOWN_ERRORS).chain(more).collect::<Vec<_>>().join("\n  "));
    }
    let cites = rows.iter().any(|(_, row)| row.mentions().any(|mention| !mention.citations.is_empty()));
    let prefers = rows.iter().any(|(_, row)| row.links().any(|link| link.column != Column::Variants));
    let format = match rows.iter().find(|(_, row)| single(row.entry()).is_none()) {
        Some((index, _)) if prefers => {
            bail!("row {}: a table with preferred variants has one code point in each entry", index + 1)
        }
        None if prefers || cites || has(Column::Preferred(0)) => Format::Rfc3743,
        _ => Format::Rfc4290,
    };
    let columns = u8::from(has(Column::Preferred(0))) + u8::from(has(Column::Preferred(1)));
    for mention in rows
        .iter_mut()
        .flat_map(|(_, row)| &mut row.others)
        .filter(|mention| columns == 1 && mention.column == Column::Preferred(1))
    {
        mention.column = Column::Preferred(0);
    }
    let mut lines: Vec<String> = grid.iter().map(|cells| as_comment(cells)).collect();
    lines[first].clear();
    for ((index, _), line) in rows.iter().zip(row_lines(rows.iter().map(|(_, row)| row), format, columns)) {
        lines[*index] = line;
    }
    Ok(lines.join("\n").trim_end().to_owned() + "\n")
}
