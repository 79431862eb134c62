//! How rows and characters are put into text, wherever they are shown.

use similar::{Algorithm, DiffTag};

use super::text::Text;
use super::theme::Role;
use crate::format::typed::show_extras;
use crate::model::table::{Column, Mention, Table};
use crate::model::unicode::display::{code_points, glyph, hex};
use crate::model::unicode::names::names;
use crate::model::unicode::properties::is_mark;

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

/// Each character with the marks that follow it, which no style may part from it.
fn clusters(text: &str) -> Vec<String> {
    Vec::from_iter(text.chars()).chunk_by(|_, next| is_mark(*next)).map(String::from_iter).collect()
}

/// `variant`, underlined where it differs from `label`.
pub fn with_differences(label: &str, variant: &str, role: Role) -> Text {
    let [old, new] = [label, variant].map(clusters);
    let mut differs = vec![false; new.len()];
    if old.len() == new.len() {
        differs = old.iter().zip(&new).map(|(old, new)| old != new).collect();
    } else {
        let changed = crate::model::text::diff::steps(Algorithm::Myers, &old, &new, None)
            .into_iter()
            .filter(|step| step.tag() != DiffTag::Equal);
        changed.for_each(|step| differs[step.new_range()].fill(true));
    }
    let marked = Vec::from_iter(new.into_iter().zip(differs));
    marked.chunk_by(|one, next| one.1 == next.1).fold(Text::default(), |text, run| {
        let (shown, differs) = (glyph(&String::from_iter(run.iter().map(|(cluster, _)| cluster.as_str()))), run[0].1);
        text.then(Text::of(if differs && role == Role::Text { Role::Changed } else { role }, shown).underlined(differs))
    })
}

/// `label` with its characters at `part` in brackets and underlined.
pub fn with_offence(label: &str, part: std::ops::Range<usize>) -> Text {
    let [before, offence, after] = crate::model::unicode::display::around(label, part);
    let offence = if offence.is_empty() { offence } else { format!("[{offence}]") };
    Text::plain(before).then(Text::of(Role::Error, offence).underlined(true)).and(Role::Text, after)
}
