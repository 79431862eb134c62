//! A page's tables and its other text, by HTML's own tree and table model.

use scraper::{ElementRef, Html, Node};

use super::events::{Event, FURNITURE, events, is_block};
use crate::error::{Error, Result};
use crate::format::sheet::{Cell, Grid, Look, Room, Run};
use crate::limits;
use crate::model::text::{self, one_line};

pub struct PageTable {
    /// Its caption, or else the last line of text between it and the table before.
    pub title: String,
    pub grid: Grid,
}

#[derive(Default)]
pub struct Content {
    pub tables: Vec<PageTable>,
    /// The lines of text that are in no cell.
    pub lines: Vec<String>,
    /// What a stray `<` has turned into the names of attributes, and what a text box holds.
    pub unseen: String,
    room: Room,
}

/// Stands in the text where a table was.
const TABLE_MARK: &str = "\n\u{C}\n";
/// The largest spans that HTML allows.
const MOST_COLUMNS: usize = 1_000;
const MOST_ROWS: usize = 65_534;

fn too_deep() -> Error {
    Error::past_limit(format!("the page's elements are nested deeper than the limit of {}", limits::PAGE_NESTING))
}

/// Building the tree takes time with the square of its depth, so that is estimated first.
fn refuse_deep(page: &str) -> Result<()> {
    const SELDOM_CLOSED: [&str; 17] = [
        "p", "li", "dt", "dd", "br", "hr", "img", "meta", "link", "input", "col", "wbr", "option", "rt", "rp", "a",
        "area",
    ];
    // For the page and each open table, the elements that are open in its last cell.
    let mut depths = vec![0usize];
    for (event, _) in events(page) {
        let last = depths.len() - 1;
        match event {
            Event::Start(name) if name == "table" => depths.push(1),
            Event::End(name) if name == "table" && last > 0 => _ = depths.pop(),
            Event::Start(name) if last > 0 && ["tr", "td", "th"].contains(&name.as_str()) => depths[last] = 1,
            Event::Start(name) if !SELDOM_CLOSED.contains(&name.as_str()) => depths[last] += 1,
            Event::End(name) if !SELDOM_CLOSED.contains(&name.as_str()) => {
                depths[last] = depths[last].saturating_sub(1)
            }
            _ => {}
        }
        if depths.len() + depths.iter().sum::<usize>() > limits::PAGE_NESTING {
            return Err(too_deep());
        }
    }
    Ok(())
}

fn look_of(element: ElementRef, outer: Look) -> Look {
    let style = element.attr("style").unwrap_or_default();
    let own = super::events::look_of(element.value().name(), style, element.attr("hidden").is_some());
    Look {
        is_raised: outer.is_raised || own.is_raised,
        is_struck_out: outer.is_struck_out || own.is_struck_out,
        is_hidden: outer.is_hidden || own.is_hidden,
    }
}

fn children_named<'p>(parent: ElementRef<'p>, names: &[&str]) -> Vec<ElementRef<'p>> {
    parent.child_elements().filter(|child| names.contains(&child.value().name())).collect()
}

/// The digits that an attribute starts with.
fn span(cell: ElementRef, name: &str) -> Option<usize> {
    let value = cell.attr(name)?.trim_start();
    value[..value.bytes().take_while(u8::is_ascii_digit).count()].parse().ok()
}

fn lines_of(runs: &[Run]) -> Vec<String> {
    let shown = runs.iter().filter(|(_, look)| !look.is_hidden && !look.is_struck_out);
    let text = String::from_iter(shown.map(|(text, _)| text.as_str()));
    text::lines(&text).map(one_line).filter(|line| !line.is_empty()).collect()
}

impl Content {
    pub fn of(page: &str) -> Result<Self> {
        refuse_deep(page)?;
        let (mut content, mut runs) = (Self::default(), Vec::new());
        content.read(Html::parse_document(page).root_element(), Look::default(), &mut runs, 0)?;
        Ok(Self { lines: lines_of(&runs), ..content })
    }

    /// Adds the text of `element` to `runs`, and its tables to the page's.
    fn read(&mut self, element: ElementRef, outer: Look, runs: &mut Vec<Run>, depth: usize) -> Result<()> {
        let (name, look) = (element.value().name(), look_of(element, outer));
        self.unseen.extend(element.value().attrs().flat_map(|(name, _)| [name, " "]));
        if depth > limits::PAGE_NESTING {
            return Err(too_deep());
        } else if name == "table" {
            return self.read_table(element, look, runs, depth);
        } else if name == "textarea" {
            self.unseen.extend(["\n"].into_iter().chain(element.text()));
        }
        // Ruby text is a reading aid above the characters.
        if FURNITURE.contains(&name) || ["rt", "rp"].contains(&name) {
            return Ok(());
        }
        let line_break = is_block(name).then(|| ("\n".to_owned(), Look::default()));
        runs.extend(line_break.clone());
        for child in element.children() {
            match (child.value(), ElementRef::wrap(child)) {
                (Node::Text(text), _) => runs.push((text.to_string(), look)),
                (_, Some(child)) => self.read(child, look, runs, depth + 1)?,
                _ => {}
            }
        }
        runs.extend(line_break);
        Ok(())
    }

    fn read_table(&mut self, table: ElementRef, look: Look, runs: &mut Vec<Run>, depth: usize) -> Result<()> {
        for caption in children_named(table, &["caption"]) {
            self.read(caption, look, runs, depth + 1)?;
        }
        let since_last = runs.iter().rposition(|(text, _)| text == TABLE_MARK).unwrap_or(0);
        let title = lines_of(&runs[since_last..]).pop().unwrap_or_default();
        runs.push((TABLE_MARK.into(), Look::default()));
        let mut grid = Grid::new();
        for group in children_named(table, &["thead", "tbody", "tfoot"]) {
            self.read_row_group(group, look_of(group, look), &mut grid, depth)?;
        }
        self.tables.push(PageTable { title, grid });
        Ok(())
    }

    /// A cell that spans rows stands in each of them, as far as its group goes.
    fn read_row_group(&mut self, group: ElementRef, look: Look, grid: &mut Grid, depth: usize) -> Result<()> {
        let (rows, top) = (children_named(group, &["tr"]), grid.len());
        let end = top + rows.len();
        grid.resize(end, Vec::new());
        // For each column, the first row that no cell above reaches into.
        let mut free_from: Vec<usize> = Vec::new();
        for (row, element) in (top..).zip(rows) {
            let mut column = 0;
            for written in children_named(element, &["td", "th"]) {
                column += free_from.iter().skip(column).take_while(|&&free| free > row).count();
                let mut runs = Vec::new();
                self.read(written, look_of(element, look), &mut runs, depth + 3)?;
                let height = span(written, "rowspan").map_or(1, |rows| if rows == 0 { MOST_ROWS } else { rows });
                let bottom = end.min(row + height.min(MOST_ROWS));
                let right = column + span(written, "colspan").unwrap_or(1).clamp(1, MOST_COLUMNS);
                let cell = Cell::of_runs(&runs);
                for row in row..bottom {
                    self.room.put(grid, (row, right - 1), Cell::default())?;
                    self.room.put(grid, (row, column), cell.clone())?;
                }
                free_from.resize(free_from.len().max(right), 0);
                free_from[column..right].fill(bottom);
                column = right;
            }
        }
        Ok(())
    }
}
