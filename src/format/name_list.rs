//! A file of names: a plain list, a zone file, an escrow deposit, or a spreadsheet with a column of them.

use std::path::Path;

use super::escrow;
use super::sheet::{self, Records, Role};
use crate::error::{Result, bail};
use crate::limits;
use crate::model::label::list::{LabelList, ListKind, ListOptions};
use crate::model::label::{DOTS, Idna, zone_file};
use crate::model::text::{self, encoding, file};

/// The lines from which a list is told to have columns.
const EXAMINED: usize = 200;
const SEPARATORS: [char; 3] = [',', ';', '\t'];

fn of_deposit(domains: Records, options: ListOptions) -> Result<LabelList> {
    let names = column_of(domains, ListOptions { name_column: None, ..options })?;
    LabelList::of_text(names, ListOptions { kind: Some(ListKind::Names), ..options })
}

pub fn read(path: &Path, options: ListOptions) -> Result<LabelList> {
    if let Some(domains) = escrow::read_file(path)? {
        return of_deposit(domains, options).map_err(|error| error.within(path.display()));
    }
    of_bytes(file::read(path, limits::LABEL_FILE_BYTES)?, options).map_err(|error| error.within(path.display()))
}

pub fn of_bytes(bytes: Vec<u8>, options: ListOptions) -> Result<LabelList> {
    let are_headings = |cells: &[&str]| Role::Name.is_among(cells, options.name_column);
    let of_column = |names| LabelList::of_text(names, ListOptions { kind: Some(ListKind::Names), ..options });
    if escrow::is_deposit(&bytes) {
        return of_deposit(escrow::read(&bytes[..])?, options);
    } else if sheet::is_workbook(&bytes) {
        let Some(records) = Records::read(bytes, None, &are_headings)? else {
            bail!("no row has a heading such as Name or Domain; give the heading of the names with --name-column")
        };
        return of_column(column_of(records, options)?);
    }
    let text = encoding::decode(bytes, options.encoding)?;
    if options.kind.map_or_else(|| zone_file::is_zone_file(&text), |kind| kind == ListKind::Zone) {
        return LabelList::of_text(text, options);
    }
    encoding::refuse_endless(&text, limits::NAMES)?;
    let rows = Vec::from_iter(rows_of(&text).take(EXAMINED));
    if rows.iter().all(|cells| cells.len() == 1) && options.name_column.is_none() {
        return of_column(text);
    }
    // A single word that is like a heading can be a name.
    let are_whole_headings =
        |cells: &[&str]| (cells.len() > 1 || rows.iter().all(|row| row.len() == 1)) && are_headings(cells);
    if let Some(records) = Records::of_delimited(&text, &are_whole_headings)? {
        return of_column(column_of(records, options)?);
    }
    let column = match options.name_column {
        Some(chosen) => chosen.parse::<usize>().ok().and_then(|number| number.checked_sub(1)),
        None => evident_column(&rows),
    };
    let Some(column) = column else {
        bail!(
            "the list has several columns; give the heading or the number of the one with the names with --name-column"
        )
    };
    let names = rows_of(&text).map(|cells| cells.get(column).copied().unwrap_or(cells[0]));
    of_column(Vec::from_iter(names).join("\n"))
}

fn column_of(mut records: Records, options: ListOptions) -> Result<String> {
    let column = Role::Name.column_among(&records.headings, options.name_column)?.unwrap_or_default();
    records.drop_footer(column);
    Ok(Vec::from_iter((0..records.count()).map(|record| records.cell(record, column))).join("\n"))
}

/// The cells of each line that is no comment.
fn rows_of(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let lines =
        text::lines(text).map(|line| line.split('#').next().unwrap_or(line).trim()).filter(|line| !line.is_empty());
    lines.map(|line| line.split(SEPARATORS).map(|cell| cell.trim().trim_matches('"')).collect())
}

/// The only column of names, or the only one with any that are more than a plain ASCII word.
fn evident_column(rows: &[Vec<&str>]) -> Option<usize> {
    let cells = |column: usize| rows.iter().filter_map(move |row| row.get(column).copied());
    let is_name = |cell: &&str| {
        let mut labels = cell.trim_end_matches(DOTS).split(DOTS);
        cell.contains(char::is_alphabetic) && labels.all(|label| Idna::V2008.parse(label).is_ok())
    };
    let width = rows.iter().map(Vec::len).max()?;
    let mut columns = Vec::from_iter((0..width).filter(|&column| cells(column).any(|cell| is_name(&cell))));
    if columns.len() > 1 && rows.len() > 1 {
        let is_beyond_word = |cell: &str| !cell.is_ascii() || cell.contains('.') || cell.starts_with("xn--");
        columns.retain(|&column| cells(column).filter(is_name).any(is_beyond_word));
    }
    if let [column] = columns[..] { Some(column) } else { None }
}
