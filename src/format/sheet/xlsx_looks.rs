//! Which cells of an xlsx workbook are hidden, struck out or raised. The crate that reads the cells does not say.

use std::io::Cursor;

use roxmltree::Node;
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::cells::{Grid, Look, Run};
use super::parts::{attribute, named, unreadable};
use crate::error::Result;
use crate::format::lgr::parse_xml;
use crate::model::text::Source;

pub struct XlsxLooks<'b> {
    archive: ZipArchive<Cursor<&'b [u8]>>,
    /// By the number of a cell's style.
    styles: Vec<Look>,
    /// The shared strings that have an unusual run, by their numbers.
    strings: FxHashMap<usize, Vec<Run>>,
}

/// Whether a part is worth parsing. Most have no such look.
fn may_have_looks(xml: &str) -> bool {
    ["superscript", "strike", "hidden=\"1", "hidden=\"t", "hidden='"].iter().any(|mark| xml.contains(mark))
}

fn is_true(value: Option<&str>) -> bool {
    matches!(value, Some("1" | "true"))
}

fn number(node: Node, name: &str) -> Option<usize> {
    attribute(node, name)?.parse().ok()
}

/// Of a font, or of a run's properties.
fn look_of(font: Node) -> Look {
    let value = |name| font.children().find(named(name)).map(|node| attribute(node, "val").unwrap_or("1"));
    Look {
        is_raised: value("vertAlign") == Some("superscript"),
        is_struck_out: is_true(value("strike")),
        is_hidden: false,
    }
}

/// The runs of a string, if one of them has an unusual look.
fn unusual_runs(string: Node) -> Option<Vec<Run>> {
    let run = |node: Node| {
        let text = node.children().find(named("t")).and_then(|text| text.text()).unwrap_or_default();
        (text.to_owned(), node.children().find(named("rPr")).map(look_of).unwrap_or_default())
    };
    let runs = Vec::from_iter(string.children().filter(named("r")).map(run));
    runs.iter().any(|(_, look)| *look != Look::default()).then_some(runs)
}

/// The column, from 0, of a cell such as `AB7`.
fn column_of(name: &str) -> Option<usize> {
    let letters = name.bytes().take(3).take_while(u8::is_ascii_uppercase);
    letters.fold(0usize, |column, letter| column * 26 + usize::from(letter - b'A') + 1).checked_sub(1)
}

impl<'b> XlsxLooks<'b> {
    pub fn of(bytes: &'b [u8]) -> Result<Self> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
        let mut looks = Self { archive, styles: Vec::new(), strings: FxHashMap::default() };
        if let Some(part) = looks.part("xl/styles.xml").filter(|part| may_have_looks(part.text())) {
            let xml = parse_xml(&part).map_err(unreadable)?;
            let list = |name| xml.root_element().children().filter(named(name)).flat_map(|list| list.children());
            let fonts = Vec::from_iter(list("fonts").filter(Node::is_element).map(look_of));
            let font = |style: Node| number(style, "fontId").and_then(|id| fonts.get(id)).copied().unwrap_or_default();
            looks.styles = list("cellXfs").filter(Node::is_element).map(font).collect();
        }
        if let Some(part) = looks.part("xl/sharedStrings.xml").filter(|part| may_have_looks(part.text())) {
            let xml = parse_xml(&part).map_err(unreadable)?;
            let strings = xml.root_element().children().filter(named("si")).enumerate();
            looks.strings = strings.filter_map(|(number, string)| Some((number, unusual_runs(string)?))).collect();
        }
        Ok(looks)
    }

    fn part(&mut self, name: &str) -> Option<Source> {
        Some(Source::new(std::io::read_to_string(self.archive.by_name(name).ok()?).ok()?))
    }

    fn sheet_part(&mut self, name: &str) -> Option<Source> {
        let (workbook, relations) = (self.part("xl/workbook.xml")?, self.part("xl/_rels/workbook.xml.rels")?);
        let (workbook, relations) = (parse_xml(&workbook).ok()?, parse_xml(&relations).ok()?);
        let sheet =
            workbook.descendants().filter(named("sheet")).find(|node| attribute(*node, "name") == Some(name))?;
        let relation = relations.descendants().find(|node| attribute(*node, "Id") == attribute(sheet, "id"))?;
        let target = attribute(relation, "Target")?;
        self.part(&target.strip_prefix('/').map_or(format!("xl/{target}"), String::from))
    }

    /// Gives the cells of the sheet `name` their looks.
    pub fn apply(&mut self, name: &str, grid: &mut Grid) -> Result<()> {
        let has_looks = !self.strings.is_empty() || self.styles.iter().any(|look| *look != Look::default());
        let Some(part) = self.sheet_part(name).filter(|part| has_looks || may_have_looks(part.text())) else {
            return Ok(());
        };
        let xml = parse_xml(&part).map_err(unreadable)?;
        let mut row_number = 0;
        for row in xml.descendants().filter(named("row")) {
            row_number = number(row, "r").unwrap_or(usize::saturating_add(row_number, 1));
            let Some(cells) = grid.get_mut(row_number.wrapping_sub(1)) else { continue };
            let mut next_column = 0;
            for node in row.children().filter(named("c")) {
                let column = attribute(node, "r").and_then(column_of).unwrap_or(next_column);
                next_column = column + 1;
                let Some(cell) = cells.get_mut(column) else { continue };
                let style = number(node, "s").and_then(|style| self.styles.get(style)).copied().unwrap_or_default();
                if let Some(runs) = self.runs_of(node) {
                    cell.restyle(&runs);
                }
                cell.is_struck_out |= style.is_struck_out;
                cell.is_hidden = is_true(attribute(row, "hidden"));
            }
        }
        Ok(())
    }

    fn runs_of(&self, cell: Node) -> Option<Vec<Run>> {
        match attribute(cell, "t")? {
            "s" => self.strings.get(&cell.children().find(named("v"))?.text()?.trim().parse().ok()?).cloned(),
            _ => unusual_runs(cell.children().find(named("is"))?),
        }
    }
}
