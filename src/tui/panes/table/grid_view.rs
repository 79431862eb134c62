//! Drawing the grid: characters first, code points second, and only the rows on screen.

use ratatui::layout::Rect;

use super::filter::{Filter, Order};
use super::grid::Item;
use super::grid_columns::{Columns, GAP, needs_code_points, remark};
use super::state::TablePane;
use crate::analysis::table::diff::Kind;
use crate::format::typed::show_extras;
use crate::model::table::{Column, Mention, Row};
use crate::model::unicode::display::{code_points, counted, excerpt, glyph, grouped};
use crate::model::unicode::joining::joining;
use crate::model::unicode::names::names;
use crate::model::unicode::single;
use crate::project::workspace::OpenFile;
use crate::tui::action::Action;
use crate::tui::canvas::{Canvas, Hit, after, first, split_top};
use crate::tui::panes::Context;
use crate::tui::text::{Text, badge, kind_role};
use crate::tui::theme::Role;
use crate::tui::wording::{Part, heading, parts};

/// The marks for a problem, for a difference from the baseline and for the cursor or a selection, and the line.
fn gutter(pane: &TablePane, file: &OpenFile, item: Item, is_current: bool, digits: usize) -> Text {
    let (span, index) = (item.span(file.document()), if let Item::Row(index) = item { Some(index) } else { None });
    // The rows of a range share their line, whose problems are marked once.
    let is_inside_range =
        index.is_some_and(|index| index > 0 && file.table().row_start(index - 1) == file.table().row_start(index));
    let (problem, role) = file.worst_in(span).filter(|_| !is_inside_range).map_or((" ", Role::Text), badge);
    let difference = index.and_then(|index| file.difference(index));
    let is_selected = index.is_some_and(|index| pane.selection.entries.contains(file.table().rows()[index].entry()));
    let line = file.document().source().line_at(span.start()) + 1;
    let pointer = match (is_selected, is_current) {
        (false, false) => " ",
        (false, true) => "▸",
        (true, false) => "●",
        (true, true) => "◆",
    };
    Text::of(Role::Focus, pointer)
        .and(role, problem)
        .and(difference.map_or(Role::Text, kind_role), difference.map_or(" ", Kind::sign))
        .and(Role::Dim, format!("{line:>digits$}  "))
}

/// `place` is the cell's position and column in the grid, and `cursor` the entry that the cursor is on.
fn draw_cell(
    canvas: &mut Canvas,
    area: Rect,
    file: &OpenFile,
    columns: &Columns,
    (index, column): (usize, Column),
    place: (usize, usize),
    cursor: Option<usize>,
) {
    let (row, start) = (&file.table().rows()[index], file.table().row_start(index));
    let mentions: Vec<&Mention> = row.cell(column).collect();
    let is_full = columns.cell_width(row, column, true) <= area.width.into() || needs_code_points(row, column);
    let cursor = cursor.map(|entry| entry.min(mentions.len().saturating_sub(1)));
    let text = |entry: usize| {
        let span = mentions[entry].span.after(start);
        let marks = file.diagnostics_in(span).iter().take(200).filter(|diagnostic| diagnostic.span.end() <= span.end());
        let worst = marks.map(|diagnostic| diagnostic.severity).max();
        let text =
            columns.mention_text(row, mentions[entry], worst.map_or(Role::Text, |severity| badge(severity).1), is_full);
        if cursor == Some(entry) { text.recast(Role::Cursor) } else { text }.underlined(worst.is_some())
    };
    if mentions.is_empty() && cursor.is_some() {
        canvas.line(area, &Text::of(Role::Cursor, "       "));
    }
    let mut room = usize::from(area.width).saturating_sub(GAP);
    let fits = |entry: &usize| room.checked_sub(text(*entry).width() + GAP).map(|left| room = left).is_some();
    let last = cursor.filter(|_| !mentions.is_empty() && columns.cell_width(row, column, is_full) > area.width.into());
    let skipped = last.map_or(0, |last| (0..=last).rev().take_while(fits).last().unwrap_or(last));
    let mut area = first(area, usize::from(area.width).saturating_sub(1));
    if skipped > 0 {
        area = after(area, canvas.line(area, &Text::dim("… ")));
    }
    for entry in skipped..mentions.len() {
        let text = text(entry);
        if entry > skipped && text.width() + if entry + 1 < mentions.len() { GAP + 1 } else { 0 } > area.width.into() {
            canvas.line(area, &Text::dim("…"));
            break;
        }
        let used = canvas.line(area, &text);
        canvas.on_click(first(area, used), Hit::Cell(place.0, place.1, entry));
        area = after(area, used + GAP);
    }
}

fn draw_row(
    canvas: &mut Canvas,
    mut area: Rect,
    pane: &TablePane,
    file: &OpenFile,
    at: (usize, usize),
    columns: &Columns,
    has_cursor: bool,
) {
    let (position, index) = at;
    for (number, (part, &width)) in parts(file.table()).into_iter().zip(&columns.widths).enumerate() {
        let cursor = (has_cursor && part == pane.grid.part(file.table())).then_some(pane.grid.entry);
        canvas.on_click(first(area, width), Hit::Cell(position, number, 0));
        match (part, pane.typing.as_ref().filter(|_| cursor.is_some())) {
            (_, Some(typing)) => return canvas.input(area, &typing.input, true),
            (Part::Mentions(column), _) => {
                draw_cell(canvas, first(area, width), file, columns, (index, column), (position, number), cursor)
            }
            (Part::Comment, _) => {
                let (row, start) = (&file.table().rows()[index], file.table().row_start(index));
                let worst = row.comment.as_ref().and_then(|comment| file.worst_in(comment.span.after(start)));
                let text = remark(row).underlined(worst.is_some());
                canvas.line(area, &if cursor.is_some() { text.padded(7).recast(Role::Cursor) } else { text });
            }
        }
        area = after(area, width);
    }
}

/// The character under the cursor in full, so that its code point is always one glance away.
fn note(pane: &TablePane, context: Context) -> Text {
    if let Some(reading) = pane.typing.as_ref().and_then(|typing| typing.reading(context)) {
        return reading;
    }
    let Some(mention) = context.cursor.mention else {
        return Text::default();
    };
    let sources = context.file.table().meta.sources_of(mention);
    let cites = String::from_iter(sources.into_iter().map(|source| format!("  “{}”", excerpt(source, 40))));
    let joins = single(&mention.text).and_then(joining).map(|joining| format!(", {}", joining.kind));
    let extras = mention.extras.as_ref().map_or(String::new(), |_| format!("[{}] ", show_extras(mention)));
    Text::of(Role::Strong, glyph(&mention.text))
        .and(Role::Code, format!(" {} ", code_points(&mention.text)))
        .and(Role::Citation, extras)
        .and(Role::Dim, names(&mention.text) + &joins.unwrap_or_default() + &cites)
}

pub fn draw(canvas: &mut Canvas, area: Rect, pane: &TablePane, context: Context) {
    let Context { file, keymap, has_focus, .. } = context;
    let (grid, table) = (&pane.grid, file.table());
    let mut title = Text::of(Role::Strong, "Table");
    if grid.filter != Filter::All {
        title = title.and(Role::Changed, format!(": {} ({})", grid.filter.title(), grouped(grid.items.len())));
    }
    if grid.order != Order::File {
        title = title.and(Role::Changed, format!(", {}", grid.order.title()));
    }
    if !pane.selection.entries.is_empty() {
        title = title.and(Role::Focus, format!("  {} selected", counted(pane.selection.entries.len(), "row")));
    }
    let digits = file.document().source().line_count().to_string().len().max(4);
    let (width, height) = (usize::from(area.width) - 2, area.height.saturating_sub(3));
    let row_of = |item: &Item| if let Item::Row(index) = item { Some(&*table.rows()[*index]) } else { None };
    // The lines that tell the current row in full cover the last ones, so the columns do not depend on them.
    let fewest_told = if table.has_variant_types() { 1 } else { 0 };
    let around = grid.rows.window(grid.items.len(), height.saturating_sub(fewest_told));
    let rows: Vec<&Row> = grid.items[around].iter().filter_map(row_of).collect();
    let columns = Columns::new(table, &grid.marks, &rows, width.saturating_sub(digits + 5), grid.part(table));
    let full = grid.item().as_ref().and_then(row_of).and_then(|row| columns.in_full(table, row));
    let mut told = full.map_or(Vec::new(), |text| text.wrapped(width - 2));
    told.truncate(usize::from(height / 3).max(1));
    let title = title.then(grid.marks.key(rows.iter().flat_map(|row| row.links())));
    let (header, rest) = split_top(canvas.frame(area, title, note(pane, context), has_focus), 1);
    let (body, below) = split_top(rest, usize::from(height).saturating_sub(told.len()));
    canvas.clear(below, Role::Bar);
    canvas.paragraph(after(below, 1), &told);
    if grid.items.is_empty() {
        let [add, source] = [Action::Add, Action::Source].map(|action| keymap.key(action));
        let hint = match grid.filter {
            Filter::All => format!(" No rows. {add} adds characters, and {source} shows the source."),
            _ => " No row passes the filter. Esc shows them all.".into(),
        };
        return canvas.paragraph(header, &[Text::dim(hint)]);
    }
    let window = grid.rows.window(grid.items.len(), body.height);
    let mut place = after(header, canvas.line(header, &Text::dim(format!("   {:>digits$}  ", "line"))));
    for (part, &width) in parts(table).into_iter().zip(&columns.widths) {
        if usize::from(place.width) >= heading(part, table).len() {
            canvas.line(first(place, width), &Text::dim(heading(part, table)));
        }
        place = after(place, width);
    }
    for (area, position) in body.rows().zip(window) {
        let (item, is_current) = (grid.items[position], position == grid.rows.position);
        if is_current {
            canvas.clear(area, Role::Line);
        }
        canvas.on_click(area, Hit::Cell(position, 0, 0));
        let area = after(area, canvas.line(area, &gutter(pane, file, item, is_current, digits)));
        match (item, pane.typing.as_ref().filter(|typing| is_current && typing.is_line())) {
            (_, Some(typing)) => canvas.input(area, &typing.input, true),
            (Item::Row(index), _) => {
                draw_row(canvas, area, pane, file, (position, index), &columns, is_current && has_focus)
            }
            (Item::Broken(line), _) => _ = canvas.line(area, &super::source::highlighted(file, line, 0)),
        }
    }
}
