//! What the grid's cells say, and how wide its columns are. The width goes to what differs between the rows on screen.

use crate::model::table::{Column, Entry, Mention, Row, Table};
use crate::model::unicode::display::{excerpt, glyph, hex};
use crate::model::unicode::lookalike::need_code_points;
use crate::model::unicode::names::names;
use crate::model::unicode::single;
use crate::tui::marks::Marks;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::tui::wording::{Part, heading, parts};

/// Entries of one cell that are measured. More than these never fit.
const MEASURED: usize = 64;
pub const GAP: usize = 2;
/// Columns grow in steps, so that scrolling seldom moves them.
const STEP: usize = 9;
const LONGEST_CITATIONS: usize = 7;
/// What the first column keeps for itself, however many variants there are. A longer context is told under the grid.
const FOR_ENTRIES: usize = 22;

pub struct Columns<'a> {
    marks: &'a Marks,
    /// The tags that all the rows on screen have.
    shared_tags: Vec<&'a Entry>,
    pub widths: Vec<usize>,
}

/// A row without a comment shows its name, unless that only repeats the code point.
pub fn remark(row: &Row) -> Text {
    match row.comment() {
        "" => Text::dim(Some(names(row.entry())).filter(|name| !name.starts_with("CJK")).unwrap_or_default()),
        comment => Text::of(Role::Comment, comment),
    }
}

/// Whether the cell keeps its code points even if some of its variants then find no room.
pub fn needs_code_points(row: &Row, column: Column) -> bool {
    let texts = row.cell(column).take(MEASURED).map(|mention| mention.text.as_str());
    column == Column::Valid || need_code_points(texts.chain([row.entry()]))
}

/// An entry's citations, of which a long list shows only the start.
fn brief_citations(mention: &Mention) -> String {
    let mut ids = mention.cited();
    match (ids.next(), mention.citations.len() <= LONGEST_CITATIONS) {
        (None, _) => String::new(),
        (Some(_), true) => format!("({})", mention.citations),
        (Some(first), false) => {
            format!("({}{})", excerpt(first, LONGEST_CITATIONS), if ids.next().is_some() { ",…" } else { "" })
        }
    }
}

impl<'a> Columns<'a> {
    /// `current` is the column that has the cursor.
    pub fn new(table: &Table, marks: &'a Marks, rows: &[&'a Row], room: usize, current: Part) -> Self {
        let singles = rows.iter().filter(|row| single(row.entry()).is_some() && !table.is_outsider(row));
        let first_tags = singles.clone().next().map_or(&[][..], |row| row.valid.tags());
        let shared_tags =
            first_tags.iter().filter(|tag| singles.clone().all(|row| row.valid.tags().contains(tag))).collect();
        let mut columns = Self { marks, shared_tags, widths: Vec::new() };
        let needed = |column: Column| {
            let widest = rows.iter().map(|row| columns.cell_width(row, column, true)).max().unwrap_or(0);
            let for_heading = heading(Part::Mentions(column), table).len() + GAP;
            let is_unused = widest == 0 && table.has_variant_types();
            if is_unused { for_heading } else { widest.max(for_heading).next_multiple_of(STEP) }
        };
        let has_remarks = rows.iter().any(|row| remark(row).width() > 0);
        let for_remarks = if table.has_variant_types() && current != Part::Comment {
            0
        } else if has_remarks {
            room / 5
        } else {
            8
        };
        let mut left = room.saturating_sub(for_remarks);
        let mut width = |part: Part| {
            let Part::Mentions(column) = part else { return room };
            let most = match column {
                Column::Variants => left,
                _ if table.holds_rules() => left.saturating_sub(needed(Column::Variants)).max(FOR_ENTRIES),
                Column::Valid => (room / 4).max(15),
                _ => (room / 4).max(12),
            };
            let width = needed(column).min(most);
            left = left.saturating_sub(width);
            width
        };
        columns.widths = parts(table).into_iter().map(&mut width).collect();
        columns
    }

    /// With `is_full`, the code points follow. A ruleset's mapping of an entry to itself is only `=`.
    pub fn mention_text(&self, row: &Row, mention: &Mention, role: Role, is_full: bool) -> Text {
        let is_reflexive =
            mention.column != Column::Valid && mention.text == row.valid.text && mention.kind().is_some();
        let mut text = Text::of(role, if is_reflexive { "=".into() } else { glyph(&mention.text) });
        if is_full && !is_reflexive {
            text = text.padded(3).and(Role::Code, hex(&mention.text, "", "+"));
        }
        if mention.column == Column::Valid {
            text = text.and(Role::Citation, brief_citations(mention));
        }
        match mention.column {
            _ if mention.extras.is_none() => text,
            Column::Valid => {
                let tags =
                    mention.tags().iter().filter(|tag| !self.shared_tags.contains(tag) && !tag.starts_with("sc:"));
                let context = mention.context().map_or(String::new(), |context| format!(" {context}"));
                text.and(Role::Keyword, context)
                    .and(Role::Citation, String::from_iter(tags.map(|tag| format!(" #{tag}"))))
            }
            _ => text.and(
                Role::Citation,
                format!("{}{}", if is_reflexive { "" } else { "·" }, self.marks.of_variant(mention)),
            ),
        }
    }

    pub fn cell_width(&self, row: &Row, column: Column, is_full: bool) -> usize {
        row.cell(column)
            .take(MEASURED)
            .map(|mention| self.mention_text(row, mention, Role::Text, is_full).width() + GAP)
            .sum()
    }

    /// All that `row` says, if its line in the grid leaves something out.
    pub fn in_full(&self, table: &Table, row: &Row) -> Option<Text> {
        let cells = || {
            parts(table).into_iter().zip(self.widths.iter().copied()).filter_map(|(part, width)| {
                if let Part::Mentions(column) = part { Some((column, width)) } else { None }
            })
        };
        let is_cut = cells().any(|(column, width)| self.cell_width(row, column, column == Column::Valid) > width + 1);
        if !is_cut && !table.has_variant_types() {
            return None;
        }
        let mut text = Text::default();
        for (column, _) in cells().filter(|(column, _)| row.cell(*column).next().is_some()) {
            text = text.and(
                Role::Dim,
                if column == Column::Valid {
                    String::new()
                } else {
                    format!("{} ", heading(Part::Mentions(column), table))
                },
            );
            let is_full = column != Column::Valid && needs_code_points(row, column);
            for mention in row.cell(column).take(4 * MEASURED) {
                text = text.then(crate::tui::wording::mention_text(mention, Role::Text, is_full)).and(Role::Text, "  ");
            }
        }
        Some(text.and(Role::Comment, row.comment()))
    }
}
