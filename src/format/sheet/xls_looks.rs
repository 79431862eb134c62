//! Which cells of an xls workbook are hidden, struck out or raised. The crate that reads the cells does not say.
//!
//! The records are those of BIFF8, in Microsoft's [MS-XLS]. An older file's cells keep the usual look.

use std::io::{self, Cursor, Read};

use rustc_hash::FxHashMap;

use super::cells::{Cell, Grid, Look};

const END: u16 = 0x000A;
const FONT: u16 = 0x0031;
const CONTINUE: u16 = 0x003C;
const SHEET: u16 = 0x0085;
const CELL_FORMAT: u16 = 0x00E0;
const SHARED_STRINGS: u16 = 0x00FC;
const SHARED_STRING_CELL: u16 = 0x00FD;
const ROW: u16 = 0x0208;

/// Where a font starts, in UTF-16 units, and its look.
type FontChange = (usize, Look);

#[derive(Default)]
pub struct XlsLooks {
    stream: Vec<u8>,
    sheet_starts: Vec<usize>,
    fonts: Vec<Look>,
    /// By the number of a cell's format.
    formats: Vec<Look>,
    /// The shared strings that have an unusual run, by their numbers.
    strings: FxHashMap<usize, Vec<FontChange>>,
}

/// The little-endian number of `length` bytes at `at`; 0 past the end.
fn number(data: &[u8], at: usize, length: usize) -> usize {
    data.get(at..at + length).unwrap_or_default().iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte))
}

/// The type and the data of each record, up to the end of the first sheet or of the workbook's own part.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let kind = number(stream, 0, 2) as u16;
        let data;
        (data, stream) = stream.get(4..)?.split_at_checked(number(stream, 2, 2))?;
        (kind != END).then_some((kind, data))
    })
}

/// The table of shared strings, which runs on from record to record.
struct Continued<'s> {
    current: &'s [u8],
    later: std::vec::IntoIter<&'s [u8]>,
}

impl Continued<'_> {
    fn number(&mut self, length: usize) -> Option<usize> {
        let mut value = 0;
        for place in 0..length {
            while self.current.is_empty() {
                self.current = self.later.next()?;
            }
            value |= usize::from(*self.current.split_off_first()?) << (8 * place);
        }
        Some(value)
    }

    /// Each further record says again whether its characters have two bytes.
    fn skip_characters(&mut self, mut count: usize, mut flags: usize) -> Option<()> {
        loop {
            let width = 1 + (flags & 1);
            let here = count.min(self.current.len() / width);
            (count, self.current) = (count - here, &self.current[here * width..]);
            if count == 0 {
                return Some(());
            }
            self.current = self.later.next()?;
            flags = self.number(1)?;
        }
    }

    /// Where the fonts of the next string start, with their numbers.
    fn string(&mut self) -> Option<Vec<(usize, usize)>> {
        let (length, flags) = (self.number(2)?, self.number(1)?);
        let run_count = self.number(if flags & 8 == 0 { 0 } else { 2 })?;
        let phonetic_bytes = self.number(if flags & 4 == 0 { 0 } else { 4 })?;
        self.skip_characters(length, flags)?;
        let runs = (0..run_count).map(|_| self.number(2).zip(self.number(2))).collect();
        (0..phonetic_bytes).try_for_each(|_| self.number(1).map(drop))?;
        runs
    }
}

impl XlsLooks {
    pub fn of(bytes: &[u8]) -> io::Result<Self> {
        let (mut looks, mut stream) = (Self::default(), Vec::new());
        if let Ok(mut workbook) = cfb::CompoundFile::open(Cursor::new(bytes))?.open_stream("Workbook") {
            workbook.read_to_end(&mut stream)?;
        }
        let (mut string_records, mut last_kind) = (Vec::new(), END);
        for (kind, data) in records(&stream) {
            last_kind = if kind == CONTINUE { last_kind } else { kind };
            match kind {
                FONT => looks.fonts.push(Look {
                    is_raised: number(data, 8, 2) == 1,
                    is_struck_out: number(data, 2, 2) & 8 != 0,
                    is_hidden: false,
                }),
                CELL_FORMAT => looks.formats.push(looks.font(number(data, 0, 2))),
                SHEET => looks.sheet_starts.push(number(data, 0, 4)),
                SHARED_STRINGS => string_records.push(data.get(8..).unwrap_or_default()),
                CONTINUE if last_kind == SHARED_STRINGS => string_records.push(data),
                _ => {}
            }
        }
        let mut strings = Continued { current: &[], later: string_records.into_iter() };
        for (place, runs) in std::iter::from_fn(|| strings.string()).enumerate() {
            let changes = Vec::from_iter(runs.into_iter().map(|(start, font)| (start, looks.font(font))));
            if changes.iter().any(|(_, look)| *look != Look::default()) {
                looks.strings.insert(place, changes);
            }
        }
        Ok(Self { stream, ..looks })
    }

    /// No font has the number 4.
    fn font(&self, number: usize) -> Look {
        self.fonts.get(number - usize::from(number > 4)).copied().unwrap_or_default()
    }

    /// Gives the cells of the sheet at `place` their looks.
    pub fn apply(&self, place: usize, grid: &mut Grid) {
        let sheet = self.sheet_starts.get(place).and_then(|&start| self.stream.get(start..)).unwrap_or_default();
        let mut hidden_rows = Vec::new();
        for (kind, data) in records(sheet) {
            let (row, column) = (number(data, 0, 2), number(data, 2, 2));
            if kind == ROW && number(data, 12, 1) & 0x20 != 0 {
                hidden_rows.push(row);
            } else if kind == SHARED_STRING_CELL
                && let Some(cell) = grid.get_mut(row).and_then(|cells| cells.get_mut(column))
            {
                if let Some(changes) = self.strings.get(&number(data, 6, 4)) {
                    restyle(cell, changes);
                }
                cell.is_struck_out |= self.formats.get(number(data, 4, 2)).is_some_and(|look| look.is_struck_out);
            }
        }
        for row in hidden_rows {
            grid.get_mut(row).into_iter().flatten().for_each(|cell| cell.is_hidden = true);
        }
    }
}

fn restyle(cell: &mut Cell, changes: &[FontChange]) {
    let units = Vec::from_iter(cell.text.encode_utf16());
    let (mut runs, mut start, mut look) = (Vec::new(), 0, Look::default());
    for &(end, next_look) in changes.iter().chain(&[(units.len(), Look::default())]) {
        let end = end.clamp(start, units.len());
        runs.push((String::from_utf16_lossy(&units[start..end]), look));
        (start, look) = (end, next_look);
    }
    cell.restyle(&runs);
}
