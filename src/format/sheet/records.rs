//! A spreadsheet of plain records under a row of headings, kept compactly, since it can have millions.

use super::cells::{Cell, plain};
use super::headings::SEARCHED_ROWS;
use super::signature::is_workbook;
use super::workbook;
use crate::error::{Error, Result, bail};
use crate::model::text::encoding::{self, Encoding};

#[derive(Default)]
pub struct Records {
    pub headings: Vec<String>,

    /// All cells, one after the other.
    text: String,
    /// Where each cell ends in `text`. Every record has one cell for each heading.
    ends: Vec<u32>,
    /// The number of each record's row in the file.
    rows: Vec<u32>,
}

type AreHeadings<'a> = &'a dyn Fn(&[&str]) -> bool;

impl Records {
    pub fn under(headings: Vec<String>) -> Self {
        Self { headings, ..Self::default() }
    }

    /// `None` if no row is the one that `are_headings` looks for.
    pub fn read(
        bytes: Vec<u8>,
        encoding: Option<&'static Encoding>,
        are_headings: AreHeadings,
    ) -> Result<Option<Self>> {
        if is_workbook(&bytes) {
            Self::of_workbook(&bytes, are_headings)
        } else {
            Self::of_delimited(&encoding::decode(bytes, encoding)?, are_headings)
        }
    }

    /// Leaves out the last rows, as far as they sum up and have no name in `column`.
    pub fn drop_footer(&mut self, column: usize) {
        const SUMS: [&str; 6] = ["total", "totals", "sum", "count", "end", "rows"];
        while let Some(last) = self.count().checked_sub(1) {
            let cells = Vec::from_iter(
                (0..self.headings.len()).map(|column| self.cell(last, column)).filter(|cell| !cell.is_empty()),
            );
            let is_figure = |cell: &&str| cell.chars().all(|c| c.is_ascii_digit() || ",. ".contains(c));
            let is_sentence = cells.len() == 1 && cells[0].contains([' ', ':']);
            let first = cells[0].trim_end_matches(':').to_lowercase();
            let is_sum = cells.len() > 1 && SUMS.contains(&first.as_str()) && cells[1..].iter().all(is_figure);
            // A holder whose id is a number can have the name "total".
            let is_record = cells.len() == self.headings.len() && self.cell(last, column) == first;
            if !is_sentence && (!is_sum || is_record) {
                break;
            }
            self.rows.pop();
        }
    }

    fn of_workbook(bytes: &[u8], are_headings: AreHeadings) -> Result<Option<Self>> {
        let mut found: Option<(String, Self)> = None;
        for sheet in workbook::sheets(bytes)? {
            let texts = |cells: &'_ [Cell]| Vec::from_iter(cells.iter().map(|cell| plain(cell).to_owned()));
            let is_heading_row = |cells: &Vec<Cell>| are_headings(&Vec::from_iter(cells.iter().map(plain)));
            let Some(first) = sheet.grid.iter().take(SEARCHED_ROWS).position(is_heading_row) else { continue };
            if let Some((other, _)) = &found {
                bail!("the sheets {other} and {} both have the headings; keep one in the workbook", sheet.name);
            }
            let mut records = Self { headings: texts(&sheet.grid[first]), ..Self::default() };
            for (index, cells) in sheet.grid.iter().enumerate().skip(first + 1) {
                records.push(index + 1, cells.iter().map(plain))?;
            }
            found = Some((sheet.name, records));
        }
        Ok(found.map(|(_, records)| records))
    }

    pub fn of_delimited(text: &str, are_headings: AreHeadings) -> Result<Option<Self>> {
        encoding::refuse_endless(text, crate::limits::NAMES)?;
        for delimiter in *b",;\t|" {
            let mut builder = csv::ReaderBuilder::new();
            let mut reader =
                builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
            let mut record = csv::StringRecord::new();
            let mut next_is_heading_row = |_| {
                reader.read_record(&mut record).unwrap_or(false)
                    && are_headings(&Vec::from_iter(record.iter().map(str::trim)))
            };
            if !(0..SEARCHED_ROWS).any(&mut next_is_heading_row) {
                continue;
            }
            let mut records =
                Self { headings: record.iter().map(|cell| cell.trim().into()).collect(), ..Self::default() };
            let (mut row, mut counted_to) = (1, 0);
            while reader.read_record(&mut record).map_err(Error::new)? {
                // The reader gives the place after the record before, and passes over empty lines.
                let after_last = record.position().map_or(0, |position| position.byte() as usize);
                let start = text.len() - text[after_last..].trim_start_matches(['\r', '\n']).len();
                row += crate::model::text::lines(&text[counted_to..start]).count() - 1;
                counted_to = start;
                let has_swallowed_rows = |cell: &str| {
                    crate::model::text::lines(cell)
                        .skip(1)
                        .any(|line| line.matches(char::from(delimiter)).count() + 1 >= records.headings.len())
                };
                if record.as_slice().contains(['\n', '\r']) && record.iter().any(has_swallowed_rows) {
                    bail!("row {row} has a quote that is not closed, and swallows the rows after it");
                }
                records.push(row, record.iter().map(str::trim))?;
            }
            return Ok(Some(records));
        }
        Ok(None)
    }

    /// Leaves out a row that is empty.
    pub fn push<'a>(&mut self, row: usize, cells: impl Iterator<Item = &'a str> + Clone) -> Result<()> {
        if cells.clone().all(str::is_empty) {
            return Ok(());
        } else if cells.clone().skip(self.headings.len()).any(|cell| !cell.is_empty()) {
            bail!("row {row} has more cells than there are headings, so its columns cannot be told");
        }
        for cell in cells.chain(std::iter::repeat("")).take(self.headings.len()) {
            self.text += cell;
            self.ends.push(u32::try_from(self.text.len()).map_err(|_| Error::past_limit("the records are too large"))?);
        }
        self.rows.push(row as u32);
        if self.ends.len() > crate::limits::RECORD_CELLS {
            Err(Error::past_limit(format!("the file has more than the limit of {} cells", crate::limits::RECORD_CELLS)))
        } else {
            Ok(())
        }
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    pub fn cell(&self, record: usize, column: usize) -> &str {
        let place = record * self.headings.len() + column;
        &self.text[place.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[place] as usize]
    }

    /// The number of a record's row in the file.
    pub fn row(&self, record: usize) -> usize {
        self.rows[record] as usize
    }
}
