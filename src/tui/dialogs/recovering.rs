//! Offering back the edits that an earlier workbench left unsaved.

use crate::error::Error;
use crate::model::text::{diff, encoding, file};
use crate::model::unicode::display::counted;
use crate::project::workspace::examples;
use crate::project::workspace::recovery::{self, Orphan};
use crate::tui::request::{Choice, Content, Dialog, Origin, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;

const SHOWN_LINES: usize = 200;

/// `number` and `count` tell apart several drafts of one table.
fn offer(orphan: Orphan, number: usize, count: usize) -> Request {
    let draft = &orphan.draft;
    let example = examples::ALL.iter().find(|example| draft.path.is_none() && example.name == draft.name);
    let what = match &draft.path {
        Some(path) => path.display().to_string(),
        None => format!("{}, an example or a new table that has no file,", draft.name),
    };
    let mut lines = vec![Text::plain(format!("Unsaved edits to {what} were left behind at {}.", draft.written))];
    if count > 1 {
        lines.push(Text::plain(format!("This is draft {number} of {count}. If you recover several, each gets a tab.")));
    }
    let on_disk = draft.path.as_deref().and_then(|path| file::read(path, crate::limits::FILE_BYTES).ok());
    if on_disk.as_ref().is_some_and(|bytes| Some(file::digest(bytes)) != draft.based_on) {
        lines.push(Text::warning("The file has changed since. Saving the recovered text would undo those changes."));
    }
    let saved = on_disk.and_then(|bytes| Some(encoding::decode_for_editing(bytes, None, |_| None).ok()?.0));
    let mut changes =
        diff::unified(saved.as_deref().or(example.map(|example| example.text)).unwrap_or(""), &draft.text);
    changes.retain(|line| line.starts_with(['+', '-']));
    let recover = Text::plain(format!("Recover them: {}", counted(changes.len(), "changed line")));
    let discarded = orphan.clone();
    let restore = move || {
        let opening = Request::OpenTab(Origin::Draft(orphan.clone()));
        Request::All(vec![opening, Request::CloseDialogs, Request::say("Recovered. The edits are not saved yet")])
    };
    let choices = [
        Choice::asking(recover, restore)
            .on("ry")
            .detailed(move |_| changes.iter().take(SHOWN_LINES).map(|line| Text::of_diff(line)).collect()),
        Choice::asking(Text::plain("Discard them"), move || Request::DiscardDraft(discarded.clone())).on("d"),
        Choice::cancel("Decide next time"),
    ];
    Dialog::fixed("Recover unsaved edits", Content::new(lines, choices)).urgent().into()
}

/// One dialog for each draft that `is_due`. The newest comes to lie on top.
fn offer_all(scene: &Scene, is_due: impl Fn(&Orphan) -> bool, mistakes: &mut Vec<Error>) -> Request {
    let found = scene.folders.recovery.as_deref().map(recovery::orphans).unwrap_or_default();
    let readable = found.into_iter().filter_map(|orphan| orphan.map_err(|error| mistakes.push(error)).ok());
    let orphans: Vec<Orphan> = readable.filter(is_due).collect();
    let mut offers = Vec::new();
    for (index, orphan) in orphans.iter().enumerate().rev() {
        let is_of_same_table =
            |other: &&Orphan| (&other.draft.path, &other.draft.name) == (&orphan.draft.path, &orphan.draft.name);
        let [number, count] =
            [&orphans[..=index], &orphans].map(|orphans| orphans.iter().filter(is_of_same_table).count());
        offers.push(offer(orphan.clone(), number, count));
    }
    Request::All(offers)
}

/// With `has_files`, the drafts of other files wait until those are opened.
pub fn offer_at_start(scene: &Scene, has_files: bool, mistakes: &mut Vec<Error>) -> Request {
    let is_due = |orphan: &Orphan| {
        let path = orphan.draft.path.as_deref().filter(|path| path.exists());
        !has_files || path.is_none_or(|path| scene.workspace.id_of(path).is_some())
    };
    offer_all(scene, is_due, mistakes)
}

/// The drafts of the current table. Those that cannot be read were named at the start.
pub fn offer_for_file(scene: &Scene) -> Request {
    let is_due = |orphan: &Orphan| {
        orphan.draft.path.as_deref().and_then(|path| scene.workspace.id_of(path)) == Some(scene.tab().id)
    };
    offer_all(scene, is_due, &mut Vec::new())
}
