//! The cells of an ods workbook. The crate that reads xlsx and xls tells nothing of its merged cells or its looks.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::cells::{Cell, Grid, Look, Room, Run, Sheet, Value};
use super::parts::{attribute, named, unreadable};
use crate::error::{Error, Result};
use crate::model::text::Source;
use crate::model::unicode::display::grouped;

/// A few bytes of an ods file can repeat a cell a billion times.
const MOST_REPEATS: usize = 20_000;

fn count(node: Node, name: &str) -> usize {
    attribute(node, name).and_then(|digits| digits.parse::<u32>().ok()).map_or(1, |count| count.max(1) as usize)
}

/// The looks that the file's styles give, by their names.
struct Styles<'a>(FxHashMap<&'a str, Look>);

impl<'a> Styles<'a> {
    fn of(xml: &'a roxmltree::Document) -> Self {
        let style = |properties: Node<'a, '_>| {
            let position = attribute(properties, "text-position").unwrap_or_default();
            let look = Look {
                is_raised: position.starts_with("super") || position.starts_with(|c| ('1'..='9').contains(&c)),
                is_struck_out: attribute(properties, "text-line-through-style").is_some_and(|line| line != "none"),
                is_hidden: false,
            };
            Some((attribute(properties.parent()?, "name")?, look))
        };
        Self(xml.descendants().filter(named("text-properties")).filter_map(style).collect())
    }

    /// The look of `node` within something that has the look `outer`.
    fn look(&self, node: Node, outer: Look) -> Look {
        let own = attribute(node, "style-name").and_then(|name| self.0.get(name)).copied().unwrap_or_default();
        Look {
            is_raised: outer.is_raised || own.is_raised,
            is_struck_out: outer.is_struck_out || own.is_struck_out,
            ..outer
        }
    }

    fn push_runs(&self, node: Node, look: Look, runs: &mut Vec<Run>) {
        for child in node.children() {
            match child.tag_name().name() {
                _ if child.is_text() => runs.push((child.text().unwrap_or_default().into(), look)),
                // A reading aid above the characters, a note and a drawing are no part of the cell's text.
                "ruby-text" | "annotation" | "note" | "frame" | "custom-shape" => {}
                name => {
                    runs.extend(["p", "s", "tab", "line-break"].contains(&name).then(|| (" ".into(), Look::default())));
                    self.push_runs(child, self.look(child, look), runs);
                }
            }
        }
    }
}

fn cell_of(node: Node, styles: &Styles, of_row: Look) -> Option<Cell> {
    let (look, mut runs) = (styles.look(node, of_row), Vec::new());
    styles.push_runs(node, look, &mut runs);
    let mut cell = Cell::of_runs(&runs);
    // The attribute is the value, and the paragraphs only show it.
    if let Some(value) = attribute(node, "string-value").filter(|_| cell.with_raised.is_none()) {
        cell =
            Cell::of_runs(&[(value.into(), Look { is_struck_out: cell.is_struck_out || look.is_struck_out, ..look })]);
    }
    let value = match attribute(node, "value-type") {
        _ if cell.value == Value::Error => Value::Error,
        _ if attribute(node, "formula").is_some() => Value::Formula,
        None if cell.text.is_empty() && cell.with_raised.is_none() => return None,
        None | Some("string") => Value::Text,
        Some("boolean") => Value::Truth,
        Some("date" | "time") => Value::Date,
        Some(_) => Value::Number,
    };
    Some(Cell { value, ..cell })
}

pub fn sheets(content: String) -> Result<Vec<Sheet>> {
    let source = Source::new(content);
    let xml = crate::format::lgr::parse_xml(&source).map_err(unreadable)?;
    let styles = Styles::of(&xml);
    let hiding =
        xml.descendants().filter(named("table-properties")).filter(|node| attribute(*node, "display") == Some("false"));
    let hidden_styles: Vec<&str> = hiding.filter_map(|node| attribute(node.parent()?, "name")).collect();
    let (mut sheets, mut room) = (Vec::new(), Room::default());
    for table in xml.descendants().filter(named("spreadsheet")).flat_map(|body| body.children()).filter(named("table"))
    {
        let (mut grid, mut merged, mut top) = (Grid::new(), Vec::new(), 0);
        for row in table.descendants().filter(named("table-row")) {
            let (rows, mut left) = (count(row, "number-rows-repeated"), 0);
            let look =
                Look { is_hidden: attribute(row, "visibility").is_some_and(|how| how != "visible"), ..Look::default() };
            for node in row.children().filter(Node::is_element) {
                let columns = count(node, "number-columns-repeated");
                if let Some(cell) = cell_of(node, &styles, look).filter(|_| named("table-cell")(&node)) {
                    if rows.saturating_mul(columns) > MOST_REPEATS {
                        return Err(Error::past_limit(format!(
                            "row {}: a filled cell is repeated more than the limit of {} times",
                            top + 1,
                            grouped(MOST_REPEATS)
                        )));
                    }
                    for at in (top..top + rows).flat_map(|row| (left..left + columns).map(move |column| (row, column)))
                    {
                        room.put(&mut grid, at, cell.clone())?;
                    }
                    let last = (
                        top + count(node, "number-rows-spanned") - 1,
                        left + count(node, "number-columns-spanned") - 1,
                    );
                    merged.extend((last != (top, left)).then_some(((top, left), last)));
                }
                left += columns;
            }
            top += rows;
        }
        merged.into_iter().try_for_each(|(first, last)| room.merge(&mut grid, first, last))?;
        let is_hidden = attribute(table, "style-name").is_some_and(|style| hidden_styles.contains(&style));
        sheets.push(Sheet { name: attribute(table, "name").unwrap_or_default().into(), is_hidden, grid });
    }
    Ok(sheets)
}
