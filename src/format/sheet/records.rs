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
    /// Set if the file's encoding had to be guessed.
    pub doubt: Option<String>,
    /// All cells, one after the other.
    text: String,
    /// Where each cell ends in `text`. Every record has one cell for each heading.
    ends: Vec<u32>,
    /// The number of each record's row in the file.
    rows: Vec<u32>,
}

impl Records {
    /// `are_headings` tells the row of headings, and `wanted` says which those are.
    pub fn read(
        name: &str,
        bytes: Vec<u8>,
        encoding: Option<&'static Encoding>,
        are_headings: fn(&[&str]) -> bool,
        wanted: &str,
    ) -> Result<Self> {
        let found = if is_workbook(&bytes) {
            Self::of_workbook(&bytes, are_headings)
        } else {
            encoding::decode(bytes, encoding).and_then(|(text, storage)| {
                Ok(Self::of_delimited(&text, are_headings)?
                    .map(|records| Self { doubt: storage.doubt(name), ..records }))
            })
        };
        found
            .and_then(|found| found.ok_or_else(|| Error::new(format!("no row has the headings {wanted}"))))
            .map_err(|error| error.within(name))
    }

    fn of_workbook(bytes: &[u8], are_headings: fn(&[&str]) -> bool) -> Result<Option<Self>> {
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

    fn of_delimited(text: &str, are_headings: fn(&[&str]) -> bool) -> Result<Option<Self>> {
        for delimiter in *b",;\t" {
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
    fn push<'a>(&mut self, row: usize, cells: impl Iterator<Item = &'a str> + Clone) -> Result<()> {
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
