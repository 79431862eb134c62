//! Choices that change the table, each showing its edit before it is made.

use std::rc::Rc;

use crate::analysis::table::diff;
use crate::error::Result;
use crate::format::{Citing, Document};
use crate::model::table::{Change, Entry, Revision, Sources, Table};
use crate::model::text::TextEdit;
use crate::model::text::diff::unified;
use crate::model::unicode::display::{counted, grouped};
use crate::progress::Progress;
use crate::project::workspace::Edit;
use crate::tui::action::Action;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::review;
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

const SHOWN_EDITS: usize = 40;
const SHOWN_LINES: usize = 2_000;

/// The lines that `edits` touch, before and after.
fn edited_lines(document: &Document, mut edits: Vec<TextEdit>) -> Vec<Text> {
    let source = document.source();
    edits.retain(|edit| source.slice(edit.span) != edit.text);
    edits.sort_by_key(|edit| edit.span);
    let groups: Vec<&[TextEdit]> =
        edits.chunk_by(|one, next| source.line_at(one.span.end()) >= source.line_at(next.span.start())).collect();
    let mut lines = Vec::new();
    for group in groups.iter().take(SHOWN_EDITS) {
        let first = source.line_at(group[0].span.start());
        let last = group.iter().map(|edit| source.line_at(edit.span.end())).max().unwrap_or(first);
        let start = source.line_start(first);
        let before = &source.text()[start..source.line_start(last + 1)];
        let moved =
            group.iter().map(|edit| TextEdit::new(edit.span.start() - start..edit.span.end() - start, &edit.text));
        let changed = unified(before, &TextEdit::apply_all(before, moved.collect()));
        let changed = changed.iter().filter(|line| line.starts_with(['+', '-']) && line.len() > 1).take(SHOWN_EDITS);
        for (index, line) in changed.enumerate() {
            let number = if index == 0 { (first + 1).to_string() } else { String::new() };
            lines.push(Text::dim(format!("{number:>6} ")).then(Text::of_diff(line)));
        }
    }
    lines.extend(
        (groups.len() > SHOWN_EDITS).then(|| Text::dim(format!("… and {} more", grouped(groups.len() - SHOWN_EDITS)))),
    );
    lines.extend(edits.is_empty().then(|| Text::dim("This changes nothing.")));
    lines
}

/// What `changes` would mean, in characters, and on request the lines that they would edit.
fn foreseen(scene: &Scene, document: &Document, changes: &[Change]) -> Result<Vec<Text>> {
    let revision = Revision::of(document.table(), changes)?;
    let rows = diff::foreseen(document.table(), &revision);
    let mut lines = Vec::from_iter(rows.iter().take(SHOWN_EDITS).map(review::row_line));
    let edited = edited_lines(document, document.edits_for(&revision)?);
    // Where no row changes its meaning, only the lines say what happens.
    if scene.shows_edited_lines || rows.is_empty() {
        lines.extend(edited);
    } else {
        let key = scene.keymap.keys(Action::Source).into_iter().max_by_key(|key| key.len()).unwrap_or_default();
        lines.push(Text::of(Role::Key, key).and(Role::Dim, " shows the lines of the file"));
    }
    Ok(lines)
}

pub fn foresee(scene: &Scene, document: &Document, changes: &[Change]) -> Vec<Text> {
    foreseen(scene, document, changes).unwrap_or_else(|error| vec![Text::warning(error)])
}

/// A choice that makes the changes that `work_out` finds, as one step of the history.
pub fn changing(line: Text, report: String, work_out: impl Fn(&Table) -> Vec<Change> + 'static) -> Choice {
    let work_out = Rc::new(work_out);
    let for_details = work_out.clone();
    Choice::new(line, move |scene| Ok(Request::Edit(Edit::Changes(work_out(scene.table())), report.clone())))
        .detailed(move |scene| foresee(scene, scene.file().document(), &for_details(scene.table())))
}

/// Asks for the words of a source, and adds it in one step with the changes that cite it.
fn with_new_source(report: String, work_out: Rc<impl Fn(&Table, &str) -> Vec<Change> + 'static>) -> Request {
    let build = move |scene: &Scene, values: &[&str]| {
        if values[0].is_empty() {
            return Ok(Content::hint("The source as a reader would look it up, such as a dictionary with its year."));
        }
        let mut sources = Sources::of(scene.table());
        let (id, work_out) = (sources.id_of(values[0]), work_out.clone());
        let cited = id.clone();
        let choice = changing(Text::plain("Add it, and cite it"), report.clone(), move |table| {
            [sources.changes.clone(), work_out(table, &cited)].concat()
        });
        let after = move || {
            Request::All(vec![
                Request::CloseDialog,
                Request::ClearSelection,
                Request::RememberCitation(Some(id.clone())),
            ])
        };
        Ok(Content::new([], [choice.and_then(after)]))
    };
    Dialog::form("A new source", build).field("Source", "").into()
}

/// One choice for each reference that the changes can cite. `likely` is suggested unless the user picked one before.
pub fn citing(
    scene: &Scene,
    verb: &str,
    report: &str,
    likely: &str,
    work_out: impl Fn(&Table, &str) -> Vec<Change> + 'static,
) -> Content {
    let work_out = Rc::new(work_out);
    let citing = scene.file().document().format().citing();
    let references: Vec<_> =
        scene.table().meta.references.iter().filter(|_| citing != Citing::Impossible).take(500).collect();
    let choice = |line: Text, id: Entry| {
        let (work_out, cited) = (work_out.clone(), id.clone());
        changing(line, report.into(), move |table| work_out(table, &cited))
            .and_then(move || Request::RememberCitation(Some(id.clone()).filter(|id| !id.is_empty())))
    };
    let mut choices = Vec::new();
    for reference in &references {
        let line = Text::plain(format!("{verb}, citing ")).and(Role::Citation, &reference.id);
        choices.push(choice(line.and(Role::Dim, format!(" {}", reference.description)), reference.id.clone()));
    }
    let uncited =
        if choices.is_empty() && citing != Citing::Expected { verb.into() } else { format!("{verb}, citing nothing") };
    choices.push(choice(Text::plain(uncited), Entry::default()));
    let likely = scene.tab().table.citation.as_deref().unwrap_or(likely.split(',').next().unwrap_or_default());
    let usual = if citing == Citing::Expected { 0 } else { references.len() };
    let mut suggested = references.iter().position(|reference| reference.id == likely).unwrap_or(usual);
    if citing != Citing::Impossible {
        // It follows the usual choice, to be in view however many references there are. The one that cites nothing stays last.
        let (place, report) = ((suggested + 1).min(references.len()), report.to_owned());
        let line = Text::plain(format!("{verb}, citing a new source…"));
        choices.insert(
            place,
            Choice::asking(line, move || with_new_source(report.clone(), work_out.clone())).keeping_dialog(),
        );
        suggested += usize::from(suggested >= place);
    }
    Content { suggested, ..Content::new([], choices) }
}

/// Works out a sweeping change on a copy of the document, in the background, and then asks.
pub fn propose(
    scene: &Scene,
    title: String,
    work: impl FnOnce(&mut Document, &Progress) -> Result<()> + Send + 'static,
) -> Request {
    let mut document = scene.file().document().clone();
    let compute = move |progress: &Progress| {
        let before = document.text().to_owned();
        work(&mut document, progress)?;
        progress.refuse_if_cancelled()?;
        Ok((unified(&before, document.text()), document.text().to_owned()))
    };
    Request::job("Working out the edit", compute, move |scene, (diff, text)| {
        if text == scene.file().document().text() {
            return Ok(Request::say("That would change nothing"));
        }
        let count = |sign: char| counted(diff.iter().filter(|line| line.starts_with(sign)).count(), "line");
        let line = Text::plain(format!("Apply: {} out, {} in", count('-'), count('+')));
        let report = format!("Done: {}", title.to_lowercase());
        let apply = Choice::asking(line, move || Request::Edit(Edit::Text(text.clone()), report.clone()));
        let shown = move |_: &Scene| diff.iter().take(SHOWN_LINES).map(|line| Text::of_diff(line)).collect();
        Ok(Dialog::fixed(title, Content::new([], [apply.detailed(shown)])).into())
    })
}
