//! The forerunner of RFC 7940, whose `<idntable>` says what an RFC 3743 table does.

use roxmltree::Node;

use super::markup::{self, element_tags, name_of};
use super::schema::{Schema, text_of};
use crate::error::{Error, Result, bail};
use crate::format::{Format, lines};
use crate::limits;
use crate::model::table::{Column, Field, Mention, Meta, Model, Reference, Row, StatedVersion, Table};
use crate::model::text::{self, Source, Span, one_line};
use crate::model::unicode::display::excerpt;
use crate::model::unicode::single;

pub fn is_draft(text: &str) -> bool {
    markup::is_xml(text) && element_tags(text).next().is_some_and(|tag| name_of(&text[tag]).ends_with("idntable"))
}

fn elements<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(Node::is_element)
}

fn unreadable(node: Node, what: &str) -> Error {
    let line = node.document().text_pos_at(node.range().start).row;
    Error::new(format!("line {line}: {what} cannot be read in this forerunner of RFC 7940"))
}

fn misplaced(node: Node) -> Error {
    unreadable(node, &format!("<{}>", excerpt(node.tag_name().name(), 40)))
}

fn meta(node: Node) -> Meta {
    let (mut meta, span) = (Meta::default(), Span::default());
    for child in elements(node) {
        let value = one_line(&text_of(child));
        let key = match child.tag_name().name() {
            "version" => {
                meta.versions.push(StatedVersion { number: value, span, date: None });
                continue;
            }
            "description" => {
                meta.prose = text::lines(text_of(child).trim()).map(one_line).collect();
                continue;
            }
            "references" => {
                let reference = |node: Node| {
                    Some(Reference { id: node.attribute("id")?.into(), description: one_line(&text_of(node)), span })
                };
                meta.references.extend(elements(child).filter_map(reference));
                continue;
            }
            "domain" => "TLD",
            other => {
                let known = super::read::FIELD_ELEMENTS.iter().find(|(element, _)| *element == other);
                meta.prose.extend(known.is_none().then(|| format!("{other}: {value}")));
                let Some((_, key)) = known else { continue };
                key
            }
        };
        meta.fields.push(Field { key: key.into(), value, span });
    }
    meta
}

fn mention(node: Node, attribute: &str, column: Column) -> Result<Mention> {
    if let Some(context) = ["when", "not-when"].into_iter().find(|name| node.has_attribute(*name)) {
        return Err(unreadable(node, &format!("the attribute {context}")));
    }
    let text = Schema::default().sequence(node, attribute).filter(|text| !text.is_empty());
    let text = text.ok_or_else(|| unreadable(node, &format!("this value of {attribute}")))?;
    let cited = node.attribute("ref").unwrap_or_default().split_ascii_whitespace();
    Ok(Mention::new(column, &text).citing(&Vec::from_iter(cited.filter(|id| id.parse::<u32>().is_ok())).join(",")))
}

fn row(node: Node) -> Result<Row> {
    let mut row = Row::new(mention(node, "cp", Column::Valid)?);
    row.set_comment(node.attribute("comment").unwrap_or_default());
    for child in elements(node) {
        let column = match (child.tag_name().name(), child.attribute("type")) {
            ("var", Some("preferred")) => Column::Preferred(0),
            ("var", Some("character" | "blocked" | "block") | None) => Column::Variants,
            ("var", Some(other)) => return Err(unreadable(child, &format!("the type \"{}\"", excerpt(other, 40)))),
            _ => return Err(misplaced(child)),
        };
        row.others.push(mention(child, "cp", column)?);
    }
    row.others.sort_by_key(|mention| mention.column);
    Ok(row)
}

/// The text table that says the same.
pub fn import_draft(text: String) -> Result<String> {
    let source = Source::new(text);
    let xml = markup::parse_or_fail(&source)?;
    let (mut header, mut rows) = (Meta::default(), Vec::new());
    for section in elements(xml.root_element()) {
        match section.tag_name().name() {
            "meta" => header = meta(section),
            "data" => {
                for node in elements(section) {
                    match node.tag_name().name() {
                        _ if rows.len() > limits::ROWS => break,
                        "char" => rows.push(row(node)?),
                        "range" => {
                            let [first, last] = ["first-cp", "last-cp"].map(|end| mention(node, end, Column::Valid));
                            let (first, last) = (first?, last?);
                            let ends =
                                single(&first.text).zip(single(&last.text)).filter(|(first, last)| first <= last);
                            let (from, to) = ends.ok_or_else(|| unreadable(node, "this range"))?;
                            rows.extend((from..=to).map(|c| Row::new(first.copied(Column::Valid, &c.to_string()))));
                        }
                        _ => return Err(misplaced(node)),
                    }
                }
            }
            _ if elements(section).next().is_none() => {}
            _ => return Err(misplaced(section)),
        }
    }
    let needs_columns = rows.iter().flat_map(Row::links).any(|link| link.column != Column::Variants);
    if needs_columns && rows.iter().any(|row| single(row.entry()).is_none()) {
        bail!("a table with preferred variants has one code point in each entry");
    }
    let mut table = Table::of_rows("", Model::Columns(u8::from(needs_columns)), rows);
    table.meta = header;
    let text = lines::write::table(&table, if needs_columns { Format::Rfc3743 } else { Format::Rfc4290 }, &[]);
    // A Version line has only whole numbers, and would turn 1.0 into 1. The header has it as written.
    let is_dotted = table.meta.version().is_some_and(|version| version.contains('.'));
    Ok(text.split_inclusive('\n').filter(|line| !is_dotted || !line.starts_with("Version ")).collect())
}
