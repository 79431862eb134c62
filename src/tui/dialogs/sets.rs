//! The table by variant set: a line for each set, and for one set a matrix of who maps to whom.

use std::cell::Cell;
use std::rc::Rc;

use super::proposing::changing;
use super::{linking, variant_types};
use crate::error::{Result, bail};
use crate::model::table::{Change, Column, Entry, Mention, Table};
use crate::model::unicode::display::{describe, glyph, glyphs, hex};
use crate::project::workspace::Edit;
use crate::tui::action::Action;
use crate::tui::panes::Place;
use crate::tui::request::{Choice, Command, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::tui::wording::{Part, heading};

/// Columns of the matrix that are on screen at a time.
const SHOWN_COLUMNS: usize = 8;
const CELL_WIDTH: usize = 7;
/// For a member with its code point, before its line.
const MEMBER_WIDTH: usize = 10;
/// Members of a set that the matrix has room for.
const LARGEST_MATRIX: usize = 200;

fn links<'t>(table: &'t Table, from: &str, to: &str) -> Vec<&'t Mention> {
    table.row(from).into_iter().flat_map(|row| row.links()).filter(|link| link.text == to).collect()
}

/// A text table's marks are the initials of its columns.
fn mark(scene: &Scene, link: &Mention) -> String {
    if !scene.table().has_variant_types() {
        return heading(Part::Mentions(link.column), scene.table())[..1].into();
    }
    let mark = scene.tab().table.marks().of_variant(link);
    if mark.is_empty() { "+".into() } else { mark }
}

fn key(scene: &Scene, members: &[Entry]) -> Text {
    let table = scene.table();
    let mut key = Text::dim("A row's entry maps to the columns.");
    if table.has_variant_types() {
        let variants = members.iter().filter_map(|member| table.row(member)).flat_map(|row| row.links());
        return key.then(scene.tab().table.marks().key(variants));
    }
    for column in (0..table.preferred_columns()).map(Column::Preferred).chain([Column::Variants]) {
        let title = heading(Part::Mentions(column), table);
        key = key.and(Role::Citation, format!("  {}", &title[..1])).and(Role::Dim, format!(" {title}"));
    }
    key
}

/// The members whose columns are shown while the cursor is in `column`.
fn shown_columns(members: &[Entry], column: usize) -> impl Iterator<Item = (usize, &Entry)> {
    members.iter().enumerate().skip((column + 1).saturating_sub(SHOWN_COLUMNS)).take(SHOWN_COLUMNS)
}

/// The code point of a member, or the first of a sequence.
fn brief_hex(member: &str) -> String {
    let first = hex(&String::from_iter(member.chars().take(1)), "", "");
    if member.chars().nth(1).is_some() { first + "+" } else { first }
}

/// The members, and under each its code point, since variants often look alike.
fn heading_lines(members: &[Entry], column: Option<usize>, indent: usize) -> [Text; 2] {
    let [mut line, mut codes] = [(); 2].map(|()| Text::default().padded(indent + MEMBER_WIDTH));
    for (index, member) in shown_columns(members, column.unwrap_or(0)) {
        let role = if Some(index) == column { Role::Focus } else { Role::Strong };
        line = line.then(Text::of(role, format!(" {}", glyph(member))).padded(CELL_WIDTH));
        codes = codes.then(Text::of(Role::Code, format!(" {}", brief_hex(member))).padded(CELL_WIDTH));
    }
    let has_more = members.len() > SHOWN_COLUMNS.max(column.map_or(0, |column| column + 1));
    [line.and(Role::Dim, if has_more { "…" } else { "" }), codes]
}

/// The cursor's column stands in brackets, so that it never rests on colour alone.
fn matrix_line(scene: &Scene, members: &[Entry], from: &str, column: Option<usize>) -> Text {
    let mut line = Text::of(Role::Strong, glyph(from)).padded(3).and(Role::Code, brief_hex(from)).padded(MEMBER_WIDTH);
    for (index, to) in shown_columns(members, column.unwrap_or(0)) {
        let marks: String = links(scene.table(), from, to).into_iter().map(|link| mark(scene, link)).collect();
        let (marks, role) = if marks.is_empty() { ("·".into(), Role::Dim) } else { (marks, Role::Citation) };
        let cell = if Some(index) == column {
            Text::of(Role::Focus, format!("[{marks}]"))
        } else {
            Text::of(role, format!(" {marks}"))
        };
        line = line.then(cell.padded(CELL_WIDTH));
    }
    line
}

fn tell_cell(scene: &Scene, from: &str, to: &str) -> Vec<Text> {
    let table = scene.table();
    let tell = |link: &Mention| {
        let how = match link.kind() {
            _ if !table.has_variant_types() => format!("in the column {}", heading(Part::Mentions(link.column), table)),
            Some(kind) => format!("with the type {kind}"),
            None => "without a type".into(),
        };
        Text::plain(format!("  {how}{}", link.context().map_or(String::new(), |context| format!(", {context}"))))
    };
    let told: Vec<Text> = links(table, from, to).into_iter().map(tell).collect();
    let verb = if told.is_empty() { "does not map to" } else { "maps to" };
    [Text::plain(format!("{} {verb} {}", describe(from), describe(to)))].into_iter().chain(told).collect()
}

/// Adds `to` to a column of a text table's row, or takes it out.
fn toggling(scene: &Scene, from: &Entry, to: &Entry, column: Column) -> Choice {
    let table = scene.table();
    let cell: Vec<Mention> = table.row(from).into_iter().flat_map(|row| row.cell(column)).cloned().collect();
    let (is_listed, title) = (cell.iter().any(|link| link.text == *to), heading(Part::Mentions(column), table));
    let change = if is_listed {
        Change::SetCell(from.as_str().into(), column, cell.into_iter().filter(|link| link.text != *to).collect())
    } else {
        let citations = table.row(from).and_then(|row| row.mentions().last()).map_or("", |mention| &mention.citations);
        Change::Add(from.as_str().into(), Mention::new(column, to).citing(citations))
    };
    let line = Text::plain(format!("{} the column {title}", if is_listed { "Take it out of" } else { "Put it in" }));
    changing(line, format!("Changed how {} maps to {}", glyph(from), glyph(to)), move |_| vec![change.clone()])
}

fn cell_form(scene: &Scene, from: Entry, to: Entry) -> Result<Request> {
    let title = format!("{} → {}", describe(&from), describe(&to));
    if scene.table().row(&from).is_none() {
        bail!("{} has no row, so it maps to nothing", glyph(&from));
    }
    if !scene.table().has_variant_types() {
        let count = scene.table().preferred_columns();
        let columns = [Column::Variants].into_iter().chain((0..count).map(Column::Preferred));
        return Ok(
            Dialog::fixed(title, Content::new([], columns.map(|column| toggling(scene, &from, &to, column)))).into()
        );
    }
    Ok(variant_types::open(from, to))
}

fn matrix_choice(scene: &Scene, members: &[Entry], from: &Entry, column: usize) -> Choice {
    let pair = || (from.clone(), members[column].clone());
    let (edited, shown, removed, followed) = (pair(), pair(), pair(), from.clone());
    let edit = move |scene: &Scene| cell_form(scene, edited.0.clone(), edited.1.clone());
    let remove = move |_: &Scene| {
        let (from, to) = removed.clone();
        let report = format!("Removed {} from {}", glyph(&to), glyph(&from));
        Ok(Request::Edit(Edit::Changes(vec![Change::Remove(from.as_str().into(), to)]), report))
    };
    Choice::new(matrix_line(scene, members, from, Some(column)), edit.clone())
        .showing([from.clone(), members[column].clone()])
        .keeping_dialog()
        .detailed(move |scene| tell_cell(scene, &shown.0, &shown.1))
        .command(Action::Edit, "set", edit)
        .command(Action::Delete, "remove", remove)
        .command(Action::Follow, "go to the row", move |_| {
            Ok(Request::CloseDialogs.and(Request::Jump(Place::Entry(followed.clone()))))
        })
}

/// The members stay as they were at its opening, so that a link that was removed can be put back.
fn matrix(members: Vec<Entry>) -> Result<Request> {
    if members.len() > LARGEST_MATRIX {
        bail!("a set of more than {LARGEST_MATRIX} is edited in the grid");
    }
    let (title, cursor) = (format!("The set {}", glyphs(&members)), Rc::new(Cell::new(0usize)));
    let build = move |scene: &Scene| {
        let step = |action, title, distance: isize| {
            let (cursor, last) = (cursor.clone(), members.len() - 1);
            Command::new(action, title, move |_| {
                cursor.set(cursor.get().saturating_add_signed(distance).min(last));
                Ok(Request::Nothing)
            })
        };
        let lines = [key(scene, &members)].into_iter().chain(heading_lines(&members, Some(cursor.get()), 1));
        let choices = members.iter().map(|from| matrix_choice(scene, &members, from, cursor.get()));
        Ok(Content {
            commands: vec![step(Action::Left, "left", -1), step(Action::Right, "right", 1)],
            ..Content::new(lines, choices)
        })
    };
    Ok(Dialog::screen(title, build).into())
}

fn set_choice(table: &Table, members: Rc<[Entry]>) -> Choice {
    let preferred = table.preferred_forms(&Vec::from_iter(members.iter().map(Entry::as_str)));
    let mut line = Text::plain(glyphs(members.iter()));
    if !preferred.is_empty() {
        line = line.padded(24).and(Role::Dim, "preferred ").and(Role::Good, glyphs(preferred));
    }

    let (shown, linked, first) = (members.clone(), members.clone(), members[0].clone());
    let open = move |_: &Scene| matrix(members.to_vec());
    let details = move |scene: &Scene| {
        let rows = shown.iter().take(LARGEST_MATRIX).map(|from| matrix_line(scene, &shown, from, None));
        heading_lines(&shown, None, 0).into_iter().chain(rows).chain([key(scene, &shown)]).collect()
    };
    Choice::new(line, open.clone())
        .showing(linked.iter().cloned())
        .keeping_dialog()
        .detailed(details)
        .command(Action::Edit, "edit", open)
        .command(Action::Link, "link", move |scene| Ok(linking::link(scene, Some(linked.to_vec()))))
        .command(Action::Follow, "go to the row", move |_| {
            Ok(Request::CloseDialogs.and(Request::Jump(Place::Entry(first.clone()))))
        })
}

pub fn open(scene: &Scene) -> Request {
    let start = scene.entry().map(String::from);
    let build = move |scene: &Scene| {
        let sets = scene.table().variant_sets();
        let suggested =
            sets.iter().position(|set| set.iter().any(|member| Some(*member) == start.as_deref())).unwrap_or(0);
        let lines = Vec::from_iter(sets.is_empty().then(|| Text::dim("The table has no variants.")));
        let sets = Vec::from_iter(sets.into_iter().map(|set| Rc::from_iter(set.into_iter().map(Entry::from))));
        let list =
            Content::long_list(sets.len(), move |scene, place| set_choice(scene.table(), Rc::clone(&sets[place])));
        Ok(Content { suggested, lines, ..list })
    };
    Dialog::screen("Variant sets", build).into()
}
