//! Writing a whole table as text.

use unicode_width::UnicodeWidthStr;

use super::conform::dotted_version_line;
use super::conform::version_from_header;
use super::dialect::Dialect;
use super::habits::{Gap, Habits};
use crate::format::Format;
use crate::model::table::{FieldKind, Row, Table};
use crate::model::text::one_line;
use crate::model::unicode::language::Tag;

/// The header as lines of text, without hash signs: the known fields, then the prose.
pub fn header_lines(table: &Table, prose: &[String]) -> Vec<String> {
    let mut lines = Vec::new();
    for field in &table.meta.fields {
        match (FieldKind::of(&field.key), Tag::parse(&field.value)) {
            (Some(FieldKind::Tag), Some(tag)) => lines.push(format!("{}: {}", tag.header_key(), tag.designator())),
            (Some(FieldKind::Version) | None, _) => {}
            (Some(_), _) => lines.push(format!("{}: {}", field.key, field.value)),
        }
    }
    lines.extend(table.meta.version().map(|version| format!("Version: {version}")));
    lines.extend(
        table.meta.date().filter(|_| table.meta.value(FieldKind::Date).is_none()).map(|date| format!("Date: {date}")),
    );
    for paragraph in [&table.meta.prose[..], prose].into_iter().filter(|paragraph| !paragraph.is_empty()) {
        lines.push(String::new());
        lines.extend_from_slice(paragraph);
    }
    lines.iter().map(|line| one_line(line)).collect()
}

pub fn reference_lines(table: &Table) -> impl Iterator<Item = String> {
    table
        .meta
        .references
        .iter()
        .map(|reference| one_line(&format!("Reference {} {}", reference.id, reference.description)))
}

/// One line for each row, with the comments lined up.
pub fn row_lines<'a>(
    rows: impl Iterator<Item = &'a Row> + Clone,
    format: Format,
    preferred_columns: u8,
) -> Vec<String> {
    let mut habits = Habits::standard(Dialect::for_table(format, preferred_columns));
    let width = |row: &Row| habits.line(&Row { comment: None, ..row.clone() }).width();
    let widest = rows.clone().filter(|row| row.comment.is_some()).map(width).filter(|&width| width <= 48).max();
    habits.comment_gap = Gap::AlignedAt(widest.unwrap_or(0) + 2);
    rows.map(|row| habits.line(row)).collect()
}

/// `table` must hold nothing that `format` cannot.
pub fn table(table: &Table, format: Format, prose: &[String]) -> String {
    let mut lines: Vec<String> =
        header_lines(table, prose).iter().map(|line| format!("# {line}").trim_end().into()).collect();
    lines.push(String::new());
    // A hash sign would cut a Reference line's description short, but not a comment's.
    let lead = |line: &str| if format == Format::Rfc4290 || line.contains('#') { "# " } else { "" };
    lines.extend(reference_lines(table).map(|line| format!("{}{line}", lead(&line))));
    if format == Format::Rfc3743 {
        lines.extend(version_from_header(table).or_else(|| dotted_version_line(table)));
    }
    lines.push(String::new());
    lines.dedup_by(|one, other| one.is_empty() && other.is_empty());
    lines.extend(row_lines(table.entries(), format, table.preferred_columns()));
    lines.join("\n").trim_start().to_owned() + "\n"
}
