//! A page that has its rows in the cells of a `<table>`, as a spreadsheet.

use super::mask::Mask;
use super::tree::{Content, PageTable};
use crate::error::{Error, OpenChoice, Result, bail};
use crate::format::accounting::Passage;
use crate::format::lines::{field_in, resembles_row};
use crate::format::sheet::{self, Cell, Grid, Imported};
use crate::model::table::FieldKind;
use crate::model::unicode::display::{counted, excerpt};

/// Makes a comment of each row that has only words, in its first cell.
fn mark_subheadings(grid: &mut Grid) {
    for row in grid.iter_mut().filter(|row| row.len() > 1 && row[1..].iter().all(|cell| cell.text.is_empty())) {
        if row[0].text.chars().count() > 3 && !row[0].holds_code_points() && !resembles_row(&row[0].text) {
            *row = vec![Cell { is_hidden: row[0].is_hidden, ..Cell::of_text(&format!("# {}", row[0].text)) }];
        }
    }
}

/// The header fields that the page states, in its text or in tables of two columns.
fn fields(lines: &[String], others: &[PageTable]) -> Vec<String> {
    let rows = others
        .iter()
        .flat_map(|table| &table.grid)
        .filter(|row| !row.iter().any(|cell| cell.is_hidden || cell.is_struck_out));
    let pairs = rows.clone().filter_map(|row| match &row[..] {
        [key, value] => Some(format!("{}: {}", key.text.trim_end_matches(':'), value.text)),
        _ => None,
    });
    let in_cells = rows.flatten().map(|cell| cell.text.clone());
    let is_known = |line: &String| {
        field_in(line).is_some_and(|field| FieldKind::of(&field.key).is_some() && !field.value.is_empty())
    };
    let uncommented = |line: String| line.trim_start_matches(['#', ' ']).to_owned();
    lines.iter().cloned().chain(in_cells).chain(pairs).map(uncommented).filter(is_known).collect()
}

fn coded_rows(table: &PageTable) -> usize {
    table.grid.iter().filter(|row| row.iter().any(Cell::holds_code_points)).count()
}

fn holds_rows(table: &PageTable) -> bool {
    let has_prefix = table.grid.iter().flatten().any(|cell| cell.text.contains("U+") && cell.holds_code_points());
    has_prefix || coded_rows(table) > 0 && sheet::heading_row(&table.grid).is_some()
}

fn headings(table: &PageTable) -> Option<Vec<&str>> {
    sheet::heading_row(&table.grid).map(|row| Vec::from_iter(table.grid[row].iter().map(|cell| cell.text.as_str())))
}

/// The tables with the numbers `chosen`. Without any, those that plainly continue the first.
fn choose(tables: Vec<PageTable>, chosen: &[usize]) -> Result<Vec<PageTable>> {
    let described = |(number, table): (usize, &PageTable)| {
        let title =
            if table.title.is_empty() { "with no title".into() } else { format!("\"{}\"", excerpt(&table.title, 60)) };
        format!("{number}, {title} ({})", counted(coded_rows(table), "row"))
    };
    let listing = Vec::from_iter((1..).zip(&tables).map(described)).join("; ");
    if let Some(number) = chosen.iter().find(|number| !(1..=tables.len()).contains(number)) {
        bail!("the page has no table of code points with the number {number}; it has {listing}");
    }
    let is_chosen = |(number, _): &(usize, PageTable)| chosen.is_empty() || chosen.contains(number);
    let tables = Vec::from_iter((1..).zip(tables).filter(is_chosen).map(|(_, table)| table));
    let have_one_heading = tables.iter().filter_map(headings).all(|own| Some(own) == headings(&tables[0]));
    // A title can say anything of its table, such as "Not allowed".
    let has_title = |table: &PageTable| !table.title.is_empty() && table.title != tables[0].title;
    if chosen.is_empty() && (!have_one_heading || tables.iter().any(has_title)) {
        let cause = format!(
            "the page has several tables of code points: {listing}. Give the numbers of those that are meant with \
             --page-tables, or as `page-tables` in lvt.toml"
        );
        return Err(Error::new(cause).leaving_open(OpenChoice::PageTables(tables.len())));
    } else if !have_one_heading {
        bail!("the chosen tables of code points have different headings, and cannot be read as one: {listing}");
    }
    Ok(tables)
}

/// `None` if the page has no more rows in cells than in lines.
pub fn import(page: &str, chosen: &[usize]) -> Result<Option<Imported>> {
    let has_table = |at: usize| page.get(at..at + 6).is_some_and(|tag| tag.eq_ignore_ascii_case("<table"));
    if !memchr::memchr_iter(b'<', page.as_bytes()).any(has_table) {
        return Ok(None);
    }
    let Content { mut tables, lines, unseen, .. } = Content::of(page)?;
    tables.iter_mut().for_each(|table| mark_subheadings(&mut table.grid));
    let (tables, others): (Vec<_>, Vec<_>) = tables.into_iter().partition(holds_rows);
    let in_lines =
        Mask::of(page).preformatted_lines().filter(|line| line.starts_with("U+") || line.contains(';')).count();
    if tables.is_empty() || chosen.is_empty() && tables.iter().map(coded_rows).sum::<usize>() <= in_lines {
        return Ok(None);
    }
    let mut tables = choose(tables, chosen)?;
    if headings(&tables[0]).is_none() {
        let made = made_headings(&tables[0].grid);
        tables[0].grid.insert(0, made);
    }
    let header = fields(&lines, &others).into_iter().map(|line| vec![Cell::of_text(&format!("# {line}"))]);
    let mut imported = sheet::import_grid(&header.chain(tables.into_iter().flat_map(|table| table.grid)).collect())?;
    let in_other_cells = others.into_iter().flat_map(|table| table.grid).flatten().map(|cell| cell.text);
    let is_no_prose = |line: &String| resembles_row(line.split('#').next().unwrap_or_default());
    let outside = lines.into_iter().chain(in_other_cells).filter(is_no_prose).chain([unseen]);
    imported.passages.extend(outside.map(|text| Passage { place: "the text outside the page's table".into(), text }));
    Ok(Some(imported))
}

/// Without headings, the first column of code points holds the entries, and nothing is assumed of the others.
fn made_headings(grid: &Grid) -> Vec<Cell> {
    let is_coded = |column: usize| grid.iter().filter_map(|row| row.get(column)).any(Cell::holds_code_points);
    let width = grid.iter().map(Vec::len).max().unwrap_or(0);
    let first = (0..width).find(|&column| is_coded(column));
    let heading = |column: usize| match is_coded(column) {
        true if Some(column) == first => "Code point",
        true => "(no heading)",
        false => "Comment",
    };
    (0..width).map(|column| Cell::of_text(heading(column))).collect()
}
