//! Reading a table from a spreadsheet's cells.

use super::cells::{self, Cell, Grid, Value, cell_name, plain};
use super::headings::{Heading, SEARCHED_ROWS, find_headings};
use super::omissions::Omission;
use super::{omissions, workbook};
use crate::error::{Error, Result, bail};
use crate::format::accounting::Passage;
use crate::format::lines::write::row_lines;
use crate::format::{Format, typed};
use crate::limits;
use crate::model::label::idna2008::compose;
use crate::model::table::{Column, Mention, Row};
use crate::model::text::one_line;
use crate::model::unicode::display::{excerpt, glyphs};
use crate::model::unicode::from_hex;
use crate::model::unicode::properties::is_mark;
use crate::model::unicode::single;

const SHOWN_ERRORS: usize = 10;
const NO_HEADINGS: &str =
    "no row of headings was found; name the columns Character or Code point, then Preferred, Variants and Comment";

/// The text table that is made of a file in another form.
pub struct Imported {
    pub text: String,
    pub omissions: Vec<Omission>,
    /// All the text of the file that no omission speaks of. Its code points must be in the table or its comments.
    pub passages: Vec<Passage>,
}

pub fn import_workbook(bytes: &[u8]) -> Result<Imported> {
    let (tables, others): (Vec<_>, Vec<_>) =
        workbook::sheets(bytes)?.into_iter().partition(|sheet| find_headings(&sheet.grid).is_some());
    let (hidden, visible): (Vec<_>, Vec<_>) = tables.into_iter().partition(|sheet| sheet.is_hidden);
    let mut imported = match (&visible[..], hidden.first()) {
        ([], Some(sheet)) => bail!("only the hidden sheet {} holds a table; show it if it is meant", sheet.name),
        ([], None) => bail!("{NO_HEADINGS}"),
        ([sheet], _) => import_grid(&sheet.grid)?,
        ([one, other, ..], _) => {
            bail!("the sheets {} and {} both hold a table; keep one in the workbook", one.name, other.name)
        }
    };
    let coded = others
        .iter()
        .filter(|sheet| sheet.grid.iter().flatten().any(|cell| cell.text.contains("U+") && cell.holds_code_points()));
    for sheet in hidden {
        let text = format!("the hidden sheet {} holds a table too, and was not read", sheet.name);
        imported.omissions.push(Omission { line: 0, text, is_unsettled: false });
    }
    for sheet in coded {
        let text = format!(
            "the sheet {} holds code points under no headings; move them into the table, or out of the file",
            sheet.name
        );
        imported.omissions.push(Omission { line: 0, text, is_unsettled: true });
    }
    Ok(imported)
}

/// Reads `text` as CSV or TSV if its name or its headings say that it is; `None` if it is no spreadsheet.
pub fn import_delimited(name: &str, text: &str) -> Option<Result<Imported>> {
    let is_named = [".csv", ".tsv", ".tab"].iter().any(|extension| name.to_ascii_lowercase().ends_with(extension));
    // Without the name to go by, headings must come before any row, and a text table's own separators do not count.
    let is_row = |line: &&str| {
        line.trim_start().trim_start_matches(['U', 'u', '+']).bytes().take_while(u8::is_ascii_hexdigit).count() >= 4
    };
    let (delimiters, searched): (&[u8], _) = if is_named {
        (b";\t,", SEARCHED_ROWS)
    } else {
        (b"\t,", crate::model::text::lines(text).take(SEARCHED_ROWS).take_while(|line| !is_row(line)).count())
    };
    let score = |&delimiter: &u8| {
        Some((find_headings(&cells::of_delimited(text, delimiter, searched).0)?.1.iter().flatten().count(), delimiter))
    };
    let is_text_table = || {
        crate::model::text::lines(text)
            .nth(searched)
            .is_some_and(|row| row.split('#').next().is_some_and(|body| body.contains([';', '|'])) || row.contains('#'))
    };
    match delimiters.iter().filter_map(score).max_by_key(|(headings, _)| *headings) {
        Some((headings, delimiter)) if is_named || headings > 1 && !is_text_table() => {
            if memchr::memchr_iter(delimiter, text.as_bytes()).nth(limits::MENTIONS).is_some() {
                return Some(Err(Error::past_limit(format!(
                    "the file has more than the limit of {} cells",
                    limits::MENTIONS
                ))));
            }
            Some(match cells::of_delimited(text, delimiter, limits::LINES) {
                (_, Some(index)) => Err(Error::new(format!(
                    "row {} has a quote that is not closed, and swallows the rows after it",
                    index + 1
                ))),
                (grid, None) => import_grid(&grid),
            })
        }
        _ => is_named.then(|| Err(Error::new(NO_HEADINGS))),
    }
}

/// The text of a cell that is no entry, in which raised parts are kept. What is hidden stays private.
fn wording(cell: &Cell) -> &str {
    if cell.is_hidden { "" } else { cell.with_raised.as_deref().unwrap_or(plain(cell)) }
}

/// Whether a cell of variants may speak of them, as "set 1" and "none" do, and not list them.
fn is_wording(cell: &Cell) -> bool {
    let text = plain(cell);
    let is_word =
        |word: &str| word.len() > 2 && word.bytes().all(|byte| byte.is_ascii_alphabetic()) && from_hex(word).is_none();
    ["no", "n/a", "-", "–", "—"].contains(&text.to_lowercase().as_str())
        || !text.contains('[') && text.split([' ', ',', ';']).any(is_word)
}

/// Why a cell that is not text cannot be taken at its word.
fn other_value(cell: &Cell) -> Option<&'static str> {
    match cell.value {
        Value::Text | Value::Covered => None,
        Value::Number => Some("it is stored as a number, which is also what typing 4E00 or 0061 leaves"),
        Value::Date => Some("it is stored as a date"),
        Value::Truth => Some("it is stored as true or false"),
        Value::Formula => Some("it is a formula, whose stored result may be out of date"),
        Value::Error => Some("that is a spreadsheet's error value"),
    }
}

/// What a spreadsheet has done to a code point, if anything.
fn damage(cell: &Cell, is_coded: bool) -> Option<&'static str> {
    let text = plain(cell);
    let is_digits = text.bytes().all(|byte| byte.is_ascii_digit());
    if let Some(cause) = other_value(cell) {
        Some(cause)
    } else if !is_digits && text.replace(',', ".").parse::<f64>().is_ok() && text.contains(['+', '.']) {
        Some("a spreadsheet has turned a code point such as 4E00 into a number")
    } else if is_digits && (2..4).contains(&text.len()) || is_digits && is_coded && text.len() == 1 {
        Some("a spreadsheet has turned a code point such as 0061 or 4E00 into a number")
    } else if text.contains(['\u{FFFD}', '?']) {
        Some("a character was lost to the file's encoding")
    } else {
        None
    }
}

fn read_cell(cell: &Cell, column: Column, is_coded: bool) -> Result<Vec<Mention>, String> {
    let text = plain(cell);
    if let Some(cause) = damage(cell, is_coded).filter(|_| !text.is_empty() || cell.value != Value::Text) {
        return Err(format!("holds {}: {cause}; type it again with U+ in front", excerpt(text, 24)));
    }
    let is_hex = |word: &str| {
        word.len() >= 4 && word.trim_start_matches(['U', 'u', '+']).starts_with(|c: char| c.is_ascii_hexdigit())
    };
    // In one first-column cell, code points with spaces between them can only be a sequence.
    let joined = text.split_whitespace().collect::<Vec<_>>().join("+");
    // A Mac saves ä as a and a mark. Composing a character that stands alone would change some ideographs.
    let composed = if text.chars().any(is_mark) { compose(text) } else { text.into() };
    let text = if column == Column::Valid && text.split_whitespace().all(is_hex) { &joined } else { &*composed };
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

/// Whether a formula or number only shows again what another cell of the row says as text.
fn repeats(cell: &Cell, column: Column, known: &[(Column, usize, Vec<Mention>)]) -> bool {
    let shown = typed::parse(plain(cell)).unwrap_or_default();
    let is_alike =
        |mentions: &[Mention]| mentions.iter().map(|mention| &mention.text).eq(shown.iter().map(|entry| &entry.text));
    cell.value != Value::Error && known.iter().any(|(other, _, mentions)| *other == column && is_alike(mentions))
}

fn read_row(index: usize, cells: &[Cell], headings: &[Option<Heading>]) -> Result<Option<Row>, String> {
    let mut columns: Vec<(Column, usize, Vec<Mention>)> = Vec::new();
    // The columns that two cells agree on.
    let mut confirmed = Vec::new();
    let (mut comments, mut references) = (Vec::new(), "");
    // Text comes first, so that another value can be held against it.
    let mut filled: Vec<_> = cells
        .iter()
        .enumerate()
        .filter(|(_, cell)| !plain(cell).is_empty() || !wording(cell).is_empty() || cell.value != Value::Text)
        .collect();
    filled.sort_by_key(|(_, cell)| cell.value != Value::Text);
    for (at, cell) in filled {
        let located = |complaint: String| format!("cell {} {complaint}", cell_name(index, at));
        match headings.get(at) {
            Some(Some(Heading::Entries(..))) if cell.value == Value::Covered => {
                return Err(located("is merged with the cell to its left, so its column is unclear".into()));
            }
            Some(Some(Heading::Entries(column, _)))
                if cell.value != Value::Text && repeats(cell, *column, &columns) => {}
            _ if cell.value == Value::Covered => {}
            Some(Some(Heading::Comment | Heading::References)) if cell.value == Value::Error => {
                return Err(located(format!(
                    "holds {}: that is a spreadsheet's error value",
                    excerpt(plain(cell), 24)
                )));
            }
            None => return Err(located("stands under no heading; a list of variants needs quotes around it".into())),
            Some(Some(Heading::Comment)) => comments.extend(Some(wording(cell)).filter(|text| !text.is_empty())),
            Some(Some(Heading::References)) => references = wording(cell),
            Some(Some(Heading::Entries(column, is_coded))) => {
                let mentions = read_cell(cell, *column, *is_coded).map_err(located)?;
                let is_twin = |(earlier, other, _): &&mut (Column, usize, Vec<Mention>)| {
                    earlier == column && (*column == Column::Valid || headings[*other] != headings[at])
                };
                let texts = |mentions: &[Mention]| {
                    mentions
                        .iter()
                        .map(|mention| compose(&mention.text).into_owned())
                        .collect::<std::collections::BTreeSet<_>>()
                };
                match columns.iter_mut().find(is_twin) {
                    Some((_, other, known)) if texts(known) != texts(&mentions) => {
                        let (own, others) = (glyphs(texts(&mentions)), glyphs(texts(known)));
                        return Err(located(format!(
                            "says {own}, but {} says {others}; correct one or clear it",
                            cell_name(index, *other)
                        )));
                    }
                    Some((_, _, known)) => {
                        confirmed.push(*column);
                        if *is_coded {
                            *known = mentions;
                        }
                    }
                    None => columns.push((*column, at, mentions)),
                }
            }
            Some(None) => {}
        }
    }
    let mut unconfirmed = columns.iter().filter(|(column, ..)| *column != Column::Valid && !confirmed.contains(column));
    if let Some((_, at, _)) = unconfirmed.find(|(_, at, _)| is_wording(&cells[*at])) {
        let (name, text) = (cell_name(index, *at), excerpt(plain(&cells[*at]), 24));
        return Err(format!(
            "cell {name} holds \"{text}\", which may be a remark; list the variants as code points, or clear it"
        ));
    }
    columns.sort_by_key(|(column, ..)| *column);
    let mut mentions = columns.into_iter().flat_map(|(.., mentions)| mentions);
    let Some(valid) = mentions.next() else { return Ok(None) };
    if valid.column != Column::Valid {
        return Err(format!("row {} has variants but no character", index + 1));
    }
    let mut row = Row { others: mentions.collect(), ..Row::new(valid) };
    let is_numbers = references.split([',', ';', ' ']).all(|id| id.bytes().all(|byte| byte.is_ascii_digit()));
    if is_numbers {
        references.split([',', ';', ' ']).filter(|id| !id.is_empty()).for_each(|id| row.valid.cite(id))
    } else {
        comments.push(references)
    }
    row.set_comment(&comments.join("; "));
    Ok(Some(row))
}

fn is_like_range(row: &Row) -> bool {
    matches!(Vec::from_iter(row.entry().chars())[..], [first, last] if first < last && !is_mark(last))
        && !row.is_linked()
}

fn as_comment(cells: &[Cell]) -> String {
    let text = one_line(&cells.iter().map(wording).collect::<Vec<_>>().join(" "));
    if text.is_empty() || text.starts_with('#') { text } else { format!("# {text}") }
}

pub fn import_grid(grid: &Grid) -> Result<Imported> {
    let Some((first, mut headings)) = find_headings(grid) else { bail!("{NO_HEADINGS}") };
    headings.truncate(grid[first].iter().rposition(|cell| !plain(cell).is_empty()).map_or(0, |last| last + 1));
    let has = |column: Column| {
        headings.iter().any(|heading| matches!(heading, Some(Heading::Entries(own, _)) if *own == column))
    };
    let (mut rows, mut errors) = (Vec::new(), Vec::new());
    for (index, cells) in grid.iter().enumerate() {
        let is_code = |cell: &Cell| {
            plain(cell).strip_prefix("U+").is_some_and(|digits| crate::model::unicode::from_hex(digits).is_some())
        };
        let is_remark = cells.first().is_some_and(|cell| {
            plain(cell).starts_with('#')
                && damage(cell, false).is_none()
                && !cells[1..].iter().any(Cell::holds_code_points)
                || plain(cell).starts_with("# ")
        });

        if index < first && !is_remark && cells.iter().any(is_code) {
            errors.push(format!("row {} looks like a row of the table, but stands above the headings", index + 1));
        } else if index > first && !is_remark && !omissions::is_repeated_heading(grid, first, index) {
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
    // The cell has settled that it is a sequence, which the hyphen of a text table would leave open again.
    for (_, row) in rows.iter_mut().filter(|(_, row)| is_like_range(row) && row.comment().is_empty()) {
        row.set_comment("a sequence");
    }
    let mut lines: Vec<String> = grid.iter().map(|cells| as_comment(cells)).collect();
    lines[first].clear();
    for ((index, _), line) in rows.iter().zip(row_lines(rows.iter().map(|(_, row)| row), format, columns)) {
        lines[*index] = line;
    }
    let mut omissions = omissions::unread_columns(grid, first, &headings, &rows);
    omissions.extend(omissions::unusual_looks(grid, &rows, &headings));
    omissions.extend(omissions::doubtful_sequence(grid, &rows, &headings));
    let passage = |(index, cells): (usize, &Vec<Cell>)| {
        let is_read = |&(column, _): &(usize, &Cell)| index < first || !matches!(headings.get(column), Some(None));
        let texts = cells.iter().enumerate().filter(is_read).flat_map(|(_, cell)| [" | ", plain(cell)]);
        Passage { place: format!("row {}", index + 1), text: texts.collect() }
    };
    let passages = grid.iter().enumerate().filter(|(_, cells)| !cells.is_empty()).map(passage).collect();
    Ok(Imported { text: lines.join("\n").trim_end().to_owned() + "\n", omissions, passages })
}

/// Whether a text starts as a sheet of a table does, whatever its name.
pub fn hinto_headings(text: &str) -> bool {
    b";\t,".iter().any(|&delimiter| find_headings(&cells::of_delimited(text, delimiter, SEARCHED_ROWS).0).is_some())
}
