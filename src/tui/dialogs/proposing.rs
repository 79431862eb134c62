//! Choices that change the table, each showing its edit before it is made.

use std::rc::Rc;

use crate::compare;
use crate::error::Result;
use crate::format::Document;
use crate::table::{Change, Revision};
use crate::text::{TextEdit, diff};
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content};
use crate::tui::review;
use crate::tui::tab::Tab;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::unicode::display::{counted, grouped};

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
        let changed = diff::unified(before, &TextEdit::apply_all(before, moved.collect()));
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

/// What `changes` would mean, in characters, and then the lines that they would edit.
fn foresee(document: &Document, changes: &[Change]) -> Result<Vec<Text>> {
    let revision = Revision::of(document.table(), changes)?;
    let rows = compare::foreseen(document.table(), &revision);
    let lines = edited_lines(document, document.edits_for(&revision)?);
    Ok(rows.iter().take(SHOWN_EDITS).map(review::row_line).chain(lines).collect())
}

/// A choice that makes the changes that `changes` works out, as one step of the history.
pub fn changing(line: Text, report: String, changes: impl Fn(&Tab) -> Vec<Change> + 'static) -> Choice {
    let changes = Rc::new(changes);
    let shown = changes.clone();
    let effect = move |app: &mut App| {
        let changes = changes(app.tab());
        match app.tab_mut().change(&changes)? {
            true => app.report_edit(&report),
            false => app.say("That changed nothing"),
        }
        Ok(())
    };
    Choice::new(line, effect).detailed(move |app| {
        foresee(app.tab().document(), &shown(app.tab()))
            .unwrap_or_else(|error| vec![Text::of(Role::Warning, format!("▲ {error}"))])
    })
}

/// One choice for each reference that the changes can cite. `likely` is suggested unless the user picked one before.
pub fn citing(
    tab: &Tab,
    verb: &str,
    report: &str,
    likely: &str,
    changes: impl Fn(&Tab, &str) -> Vec<Change> + 'static,
) -> Content {
    let changes = Rc::new(changes);
    let can_cite = tab.document().format() != crate::Format::Rfc4290;
    let references: Vec<_> = tab.table().meta.references.iter().filter(|_| can_cite).take(500).collect();
    let choice = |line: Text, id: crate::table::Entry| {
        let (changes, cited) = (changes.clone(), id.clone());
        changing(line, report.into(), move |tab| changes(tab, &cited))
            .and_then(move |app| app.tab_mut().citation = Some(id.clone()).filter(|id| !id.is_empty()))
    };
    let mut choices: Vec<Choice> = (references.iter())
        .map(|own| {
            choice(
                Text::plain(format!("{verb}, citing "))
                    .and(Role::Citation, &own.id)
                    .and(Role::Dim, format!(" {}", own.description)),
                own.id.clone(),
            )
        })
        .collect();
    choices.push(choice(
        Text::plain(if choices.is_empty() { verb.into() } else { format!("{verb}, citing nothing") }),
        "".into(),
    ));
    let likely = tab.citation.as_deref().unwrap_or(likely.split(',').next().unwrap_or_default());
    let suggested = references.iter().position(|own| own.id == likely);
    Content {
        suggested: suggested.unwrap_or(if tab.document().expects_citations() { 0 } else { references.len() }),
        ..Content::new([], choices)
    }
}

/// Works out a sweeping change on a copy of the document, in the background, and then asks.
pub fn propose(app: &mut App, title: String, work: impl FnOnce(&mut Document) -> Result<()> + Send + 'static) {
    let mut document = app.tab().document().clone();
    let compute = move |_: &_| {
        let before = document.text().to_owned();
        work(&mut document)?;
        Ok((diff::unified(&before, document.text()), document.text().to_owned()))
    };
    app.start_job("Working out the edit", compute, move |app, (diff, text)| {
        if text == app.tab().document().text() {
            app.say("That would change nothing");
            return Ok(());
        }
        let count = |sign: char| counted(diff.iter().filter(|line| line.starts_with(sign)).count(), "line");
        let (line, report) = (
            Text::plain(format!("Apply: {} out, {} in", count('-'), count('+'))),
            format!("Done: {}", title.to_lowercase()),
        );
        let apply = Choice::doing(line, move |app| {
            app.tab_mut().replace_text(&text);
            app.report_edit(&report);
        });
        let shown = move |_: &App| diff.iter().take(SHOWN_LINES).map(|line| Text::of_diff(line)).collect();
        app.open(crate::tui::dialog::Dialog::fixed(title, Content::new([], [apply.detailed(shown)])));
        Ok(())
    });
}
