//! Merging another version into the table, and settling the conflicts side by side.

use super::browsing::typed_path;
use crate::format::merge_markers::{self, MarkedConflict};
use crate::format::{Document, spelled_out};
use crate::model::table::{Column, Row, Table};
use crate::model::text::{Span, TextEdit};
use crate::model::unicode::display::{counted, excerpt, glyph};
use crate::ops;
use crate::ops::merge::MergeResult;
use crate::project::workspace::Edit;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::tui::wording::{Part, heading, mention_text, parts};

/// Two of these fit into the smallest screen.
const COLUMN: usize = 36;
const SHOWN_LINES: usize = 12;

/// What a row says of its variants, a column on each line.
fn in_words(table: &Table, row: &Row) -> Vec<Text> {
    let of_part = |part: Part| {
        let Part::Mentions(column @ (Column::Preferred(_) | Column::Variants)) = part else { return None };
        let start = Text::of(Role::Strong, glyph(row.entry())).and(Role::Dim, format!(" {}", heading(part, table)));
        let mentions = Vec::from_iter(row.cell(column).map(|mention| mention_text(mention, Role::Text, false)));
        (!mentions.is_empty())
            .then(|| mentions.into_iter().fold(start, |line, text| line.and(Role::Text, " ").then(text)))
    };
    parts(table).into_iter().filter_map(of_part).flat_map(|line| line.wrapped(COLUMN)).collect()
}

/// One side of the first conflict: its rows in words, and then its lines, each after its characters.
fn side_lines(document: &Document, conflicts: &[MarkedConflict], side: usize) -> Vec<Text> {
    let edits =
        conflicts.iter().map(|conflict| TextEdit::new(conflict.span, document.source().slice(conflict.sides[side])));
    let settled = document.with_text(&TextEdit::apply_all(document.text(), edits.collect()));
    let (characters, table) = (spelled_out::characters_by_line(&settled), settled.table());
    let (start, written) = (conflicts[0].span.start(), document.source().slice(conflicts[0].sides[side]));
    // In a ruleset, a conflict over a variant lies within its row.
    let next = table.first_row_from(start);
    let around = next.checked_sub(1).filter(|&index| table.row_span(index).end() > start);
    let rows = &table.rows()[around.unwrap_or(next)..table.first_row_from(start + written.len())];
    let first = document.source().line_at(conflicts[0].span.start());
    let line = |(offset, line): (usize, &str)| {
        let shown = characters
            .get(first + offset)
            .filter(|shown| !shown.is_empty())
            .map_or(String::new(), |shown| format!("{shown}  "));
        Text::of(Role::Strong, shown).and(Role::Text, line.trim()).wrapped(COLUMN)
    };
    let words = rows.iter().flat_map(|row| in_words(table, row)).take(SHOWN_LINES / 2);
    let lines = Vec::from_iter(words.chain(written.lines().enumerate().flat_map(line)).take(SHOWN_LINES));
    if lines.is_empty() { vec![Text::dim("nothing")] } else { lines }
}

/// Asks about the first conflict, and after it about the next.
pub fn settle(scene: &Scene) -> Request {
    let document = scene.file().document();
    let conflicts = merge_markers::conflicts(document.source());
    let Some(conflict) = conflicts.first() else { return Request::Nothing };
    let [ours, theirs] = [0, 1].map(|side| {
        let (whose, name) = (["Ours", "Theirs"][side], &conflict.names[side]);
        let name = if name.eq_ignore_ascii_case(whose) { "" } else { name };
        let title = Text::of(Role::Key, whose).and(Role::Dim, format!(" {}", excerpt(name, 26)));
        [vec![title], side_lines(document, &conflicts, side)].concat()
    });
    let cell = |lines: &[Text], index: usize| lines.get(index).cloned().unwrap_or_default();
    let lines =
        (0..ours.len().max(theirs.len())).map(|index| cell(&ours, index).padded(COLUMN + 1).then(cell(&theirs, index)));
    let choice = |title: &str, letter, sides: &[Span]| {
        let edit =
            TextEdit::new(conflict.span, String::from_iter(sides.iter().map(|side| document.source().slice(*side))));
        let report = if conflicts.len() == 1 { "Every conflict is settled" } else { "Settled a conflict" };
        let next = || Request::later(|scene| Ok(settle(scene)));
        Choice::asking(Text::plain(title), move || {
            Request::Edit(Edit::Source(vec![edit.clone()]), report.into()).and(next())
        })
        .on(letter)
    };
    let choices = [
        choice("Keep ours", "o", &conflict.sides[..1]),
        choice("Keep theirs", "t", &conflict.sides[1..]),
        choice("Keep both, to edit them", "b", &conflict.sides),
        Choice::cancel("Later"),
    ];
    let line = document.source().line_at(conflict.span.start()) + 1;
    Dialog::fixed(format!("{} left: line {line}", counted(conflicts.len(), "conflict")), Content::new(lines, choices))
        .into()
}

/// Takes the result of a merge into the table, and goes on to its conflicts.
pub fn take(result: &MergeResult, report: &str) -> Request {
    let edit = Request::Edit(Edit::Text(result.document.text().into()), report.into());
    let lines = Vec::from_iter(result.new_problems.iter().map(Text::warning));
    let problems =
        if lines.is_empty() { Request::Nothing } else { Request::show("Problems that neither side had", lines) };
    Request::All(vec![Request::CloseDialogs, edit, problems, Request::later(|scene| Ok(settle(scene)))])
}

fn merge(scene: &Scene, base: &str, theirs: &str) -> Request {
    let (mut workspace, ours) = (scene.workspace.snapshot(), scene.file().shared().clone());
    let [base, theirs] = [base, theirs].map(typed_path);
    let work = move |progress: &_| {
        let theirs = ops::merge::read_side(&mut workspace, &theirs, &ours.path)?;
        ops::merge::run(&mut workspace, &base, &ours, &theirs, progress)
    };
    Request::job("Merging", work, |_, result| Ok(take(&result, "Merged")))
}

pub fn open(scene: &Scene) -> Request {
    if !merge_markers::conflicts(scene.file().document().source()).is_empty() {
        return settle(scene);
    }
    let build = |_: &Scene, values: &[&str]| {
        let [theirs, base] = [values[0], values[1]].map(String::from);
        if theirs.is_empty() || base.is_empty() {
            return Ok(Content::hint("Two files: your colleague's version, and the one that you both started from."));
        }
        Ok(Content::new(
            [],
            [Choice::new(Text::plain("Merge"), move |scene| Ok(merge(scene, &base, &theirs))).keeping_dialog()],
        ))
    };
    Dialog::form("Merge another version", build).field("Their version", "").field("Common start", "").into()
}
