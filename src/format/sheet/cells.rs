//! The cells of a spreadsheet, and those of a delimited file.

use crate::error::{Error, Result};
use crate::limits;
use crate::model::text::{is_blank, one_line};

/// What a cell holds. Only text is sure to be what was typed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Value {
    #[default]
    Text,
    Number,
    Date,
    Truth,
    Formula,
    Error,
    /// Part of a merged cell that starts in a column to its left.
    Covered,
}

#[derive(Debug, Clone, Default)]
pub struct Cell {
    pub text: String,
    pub value: Value,
    /// With its raised parts in brackets, if it has any. They are left out of `text`, as marks of footnotes.
    pub with_raised: Option<Box<str>>,
    pub is_struck_out: bool,
    pub is_hidden: bool,
}

/// How a stretch of text is shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Look {
    pub is_raised: bool,
    pub is_struck_out: bool,
    pub is_hidden: bool,
}

/// A stretch of a cell's text that has one look.
pub type Run = (String, Look);

/// Rows by their number less one, with empty ones kept.
pub type Grid = Vec<Vec<Cell>>;

impl Cell {
    /// A cell of a file that has only text, in which a spreadsheet's other values are spelled out.
    pub fn of_text(text: &str) -> Self {
        let word = text.trim_matches(is_blank);
        let is_error = ["#N/A", "#NV", "#N/D"].contains(&word)
            || word.starts_with('#') && word.ends_with(['?', '!']) && !word.contains(' ')
            || word.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok());
        let value = match word {
            _ if is_error => Value::Error,
            "TRUE" | "FALSE" => Value::Truth,
            _ if word.len() > 1 && word.starts_with('=') && !word.starts_with("=\"") => Value::Formula,
            _ => Value::Text,
        };
        Self { text: text.into(), value, ..Self::default() }
    }

    pub fn of_runs(runs: &[Run]) -> Self {
        let has = |test: fn(&Look) -> bool| runs.iter().any(|(text, look)| test(look) && !text.trim().is_empty());
        let level = runs.iter().filter(|(_, look)| !look.is_raised).map(|(text, _)| text.as_str());
        let bracketed = |(text, look): &Run| if look.is_raised { format!("[{text}]") } else { text.clone() };
        Self {
            with_raised: has(|look| look.is_raised)
                .then(|| one_line(&String::from_iter(runs.iter().map(bracketed))).into()),
            is_struck_out: has(|look| look.is_struck_out),
            is_hidden: has(|look| look.is_hidden),
            ..Self::of_text(&one_line(&String::from_iter(level)))
        }
    }

    /// Takes the text and the look of `runs`, and stays the kind of value that it is.
    pub fn restyle(&mut self, runs: &[Run]) {
        *self = Self { value: self.value, ..Self::of_runs(runs) };
    }

    /// Whether the cell holds code points in hex, and nothing else.
    pub fn holds_code_points(&self) -> bool {
        let listed = self.text.split('(').next().unwrap_or_default();
        let mut words =
            listed.split(|c: char| is_blank(c) || ",;:-.".contains(c)).filter(|word| !word.is_empty()).peekable();
        let is_code = |word: &str| {
            let digits = word.trim_start_matches(['U', 'u', '+']);
            let is_word = digits == word && digits.bytes().all(|byte| byte.is_ascii_lowercase());
            (4..=6).contains(&digits.len()) && crate::model::unicode::from_hex(digits).is_some() && !is_word
        };
        words.peek().is_some() && words.all(is_code)
    }
}

/// The cell's text, without the apostrophe or `="…"` that keeps a spreadsheet from reading a formula or number.
pub fn plain(cell: &Cell) -> &str {
    let text = cell.text.trim_matches(is_blank);
    let text = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
    text.strip_prefix('\'').filter(|rest| !rest.is_empty()).unwrap_or(text)
}

pub fn column_name(column: usize) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    format!("{}{letter}", (column / 26).checked_sub(1).map_or(String::new(), column_name))
}

/// The name of a cell, such as `B7`.
pub fn cell_name(row: usize, column: usize) -> String {
    format!("{}{}", column_name(column), row + 1)
}

pub struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    pub grid: Grid,
}

/// How many more cells a workbook may have. A small file can name a cell far away, or repeat one without end.
pub struct Room(usize);

impl Default for Room {
    fn default() -> Self {
        Self(limits::MENTIONS)
    }
}

impl Room {
    pub fn put(&mut self, grid: &mut Grid, (row, column): (usize, usize), cell: Cell) -> Result<()> {
        let growth =
            (row + 1).saturating_sub(grid.len()) + (column + 1).saturating_sub(grid.get(row).map_or(0, Vec::len));
        let full = || Error::past_limit(format!("the file has more than the limit of {} cells", limits::MENTIONS));
        self.0 = self.0.checked_sub(growth.max(1) + cell.text.len() / 64).ok_or_else(full)?;
        grid.resize(grid.len().max(row + 1), Vec::new());
        let cells = &mut grid[row];
        cells.resize(cells.len().max(column + 1), Cell::default());
        cells[column] = cell;
        Ok(())
    }

    /// Gives each row of a merged cell its value.
    pub fn merge(
        &mut self,
        grid: &mut Grid,
        (top, left): (usize, usize),
        (bottom, right): (usize, usize),
    ) -> Result<()> {
        let Some(cell) = grid.get(top).and_then(|row| row.get(left)).filter(|cell| !cell.text.is_empty()).cloned()
        else {
            return Ok(());
        };
        for row in top..=bottom {
            self.put(grid, (row, left), cell.clone())?;
            for column in left + 1..=right {
                self.put(grid, (row, column), Cell { value: Value::Covered, ..Cell::default() })?;
            }
        }
        Ok(())
    }
}

/// The first `most` records of delimited text, and the index of one whose quote is never closed.
pub fn of_delimited(text: &str, delimiter: u8, most: usize) -> (Grid, Option<usize>) {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut grid, mut unclosed) = (Grid::new(), None);
    let mut record = csv::StringRecord::new();
    loop {
        // The reader passes over empty lines, but a spreadsheet counts them as rows.
        let start = reader.position().byte() as usize;
        let rest = text.get(start..).unwrap_or_default();
        let rest = rest.strip_prefix('\n').filter(|_| text[..start].ends_with('\r')).unwrap_or(rest);
        let blank = &rest[..rest.len() - rest.trim_start_matches(['\r', '\n']).len()];
        grid.resize(grid.len() + crate::model::text::lines(blank).count() - 1, Vec::new());
        if grid.len() >= most || !reader.read_record(&mut record).unwrap_or(false) {
            return (grid, unclosed);
        }
        if record.iter().any(|field| has_swallowed_rows(field, delimiter)) {
            unclosed.get_or_insert(grid.len());
        }
        grid.push(record.iter().map(Cell::of_text).collect());
    }
}

/// Whether a later line of a quoted field is a record with an entry, as after a quote that was left open.
fn has_swallowed_rows(field: &str, delimiter: u8) -> bool {
    let is_entry = |text: &str| text.chars().count() == 1 || Cell::of_text(text).holds_code_points();
    let is_record = |line: &str| line.split_once(char::from(delimiter)).is_some_and(|(first, _)| is_entry(first));
    let lines: Vec<&str> = crate::model::text::lines(field).skip(1).collect();
    // An open quote runs to the end of the file, and so takes the last line's ending along.
    lines.iter().any(|line| is_record(line)) || lines.len() > 1 && lines.last() == Some(&"")
}
