//! How rows and characters are put into text, wherever they are shown.

use super::text::Text;
use super::theme::Role;
use crate::format::typed::show_extras;
use crate::table::{Column, Mention, Table};
use crate::unicode::display::{code_points, glyph, hex};
use crate::unicode::names::names;

/// A column of the grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Mentions(Column),
    Comment,
}

pub fn parts(table: &Table) -> Vec<Part> {
    let preferred = (0..table.preferred_columns()).map(Column::Preferred);
    let columns = [Column::Valid].into_iter().chain(preferred).chain([Column::Variants]);
    columns.map(Part::Mentions).chain([Part::Comment]).collect()
}

pub fn heading(part: Part, table: &Table) -> &'static str {
    match part {
        Part::Mentions(Column::Preferred(column)) if table.preferred_columns() > 1 => {
            if column == 0 {
                "simplified"
            } else {
                "traditional"
            }
        }
        Part::Mentions(Column::Preferred(_)) => "preferred",
        Part::Mentions(Column::Variants) => "variants",
        Part::Mentions(_) => "valid",
        Part::Comment => "comment",
    }
}

/// With `is_full`, the code points follow. A narrow character is padded, so that they line up.
pub fn mention_text(mention: &Mention, role: Role, is_full: bool) -> Text {
    let mut text = Text::of(role, glyph(&mention.text));
    if is_full {
        text = text.padded(3).and(Role::Code, hex(&mention.text, "", "+"));
    }
    match mention.extras {
        Some(_) => text.and(Role::Citation, format!(" [{}]", show_extras(mention))),
        None => text,
    }
}

/// `團 U+5718 CJK UNIFIED IDEOGRAPH-5718`.
pub fn introduction(entry: &str) -> Text {
    Text::of(Role::Strong, glyph(entry))
        .padded(3)
        .and(Role::Code, code_points(entry))
        .and(Role::Text, format!(" {}", names(entry)))
}
