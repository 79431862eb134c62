//! Saving and closing, without ever losing the user's edits or somebody else's.

use std::path::PathBuf;

use super::browsing::typed_path;
use crate::error::{Error, bail};
use crate::format::sheet;
use crate::model::text::{diff, encoding, file};
use crate::model::unicode::display::counted;
use crate::project::workspace::config_edit::ConfigChange;
use crate::project::workspace::{FileId, Writes};
use crate::tui::action::Action;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

/// What the user was about to do when saving came up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Then {
    Stay,
    Close,
    Quit,
}

const MOST_KEPT_SAMPLES: usize = 100;

/// What follows a write that succeeded.
fn saved(then: Then) -> Request {
    Request::later(move |scene| {
        let report = Request::Say(
            Text::of(Role::Good, "✔ ").and(Role::Text, format!("Saved {}", scene.file().path().display())),
        );
        Ok(if then == Then::Stay { report } else { report.and(close(scene, then)) })
    })
}

/// The samples that were typed in while the table had no file go to its `lvt.toml`.
fn write_to(scene: &Scene, path: PathBuf, then: Then) -> Request {
    let typed = scene.file().typed_samples();
    let write = Request::SaveAs(path).and(saved(Then::Stay));
    let keep = if scene.file().has_file() || typed.is_empty() {
        Request::Nothing
    } else {
        Request::Configure(ConfigChange::AddSamples(typed.iter().take(MOST_KEPT_SAMPLES).cloned().collect()))
            .otherwise(|_, error| Request::Say(Text::warning(format!("Saved, but the samples were not kept: {error}"))))
    };
    let words = scene.tab().words.paths();
    let remember = if scene.file().has_file() || words.is_empty() {
        Request::Nothing
    } else {
        Request::Configure(ConfigChange::Words(words.into())).otherwise(|_, error| {
            Request::Say(Text::warning(format!("Saved, but the words are not remembered: {error}")))
        })
    };
    write.and(keep).and(remember).and(if then == Then::Stay { Request::Nothing } else { saved(then) })
}

fn save_elsewhere(then: Then) -> Choice {
    Choice::new(Text::plain("Save as another file…"), move |scene| Ok(save_as(scene, then))).on("a")
}

fn not_saved(scene: &Scene, error: &Error, then: Then) -> Request {
    let document = scene.file().document();
    // Only a text table can change its encoding without a word in the file.
    let as_unicode = (document.to_bytes().is_err() && document.is_line_based()).then(|| {
        Choice::asking(Text::plain("Save it in UTF-8"), move || {
            Request::UseUtf8.and(Request::later(move |scene| Ok(save(scene, then))))
        })
    });
    let again = Choice::new(Text::plain("Try again"), move |scene| Ok(save(scene, then))).on("t");
    let lines = [Text::error(error), Text::plain("The file is as it was, and your edits are still here.")];
    let choices = as_unicode.into_iter().chain([save_elsewhere(then), again, Choice::cancel("Go on editing")]);
    Dialog::fixed("Not saved", Content::new(lines, choices)).into()
}

/// If `write` fails, the old file and the edits both stay.
fn attempt(write: Request, then: Then) -> Request {
    write.and(saved(then)).otherwise(move |scene, error| not_saved(scene, &error, then))
}

fn resolve_conflict(scene: &Scene, on_disk: Vec<u8>, then: Then) -> Request {
    let path = scene.file().path().to_owned();
    let lines = [Text::warning(format!("Another program has changed {} since it was opened.", path.display()))];
    let lost =
        encoding::decode_for_editing(on_disk, encoding::named(scene.file().document().storage.name()).ok(), |_| None)
            .map_or(Vec::new(), |(text, _)| diff::unified(&text, scene.file().document().text()));
    let replace = Choice::asking(Text::plain("Overwrite it with my version"), move || {
        attempt(Request::SaveAs(path.clone()), then)
    })
    .detailed(move |_| lost.iter().take(500).map(|line| Text::of_diff(line)).collect());
    let reload = Choice::new(Text::plain("Load the file; undo brings my version back"), |scene| {
        Ok(Request::Reload.and(Request::say(format!("Loaded the file.  {} undoes it", scene.keymap.key(Action::Undo)))))
    });
    let choices = [save_elsewhere(then), replace.on("o"), reload.on("l"), Choice::cancel("Go on editing")];
    Dialog::fixed("Changed on disk", Content::new(lines, choices)).into()
}

pub fn save(scene: &Scene, then: Then) -> Request {
    match scene.file().changed_on_disk() {
        _ if !scene.file().has_file() => save_as(scene, then),
        Some(bytes) => resolve_conflict(scene, bytes, then),
        None => attempt(Request::Save, then),
    }
}

/// The open tables whose files lack their edits.
pub fn unsaved(scene: &Scene) -> Vec<FileId> {
    scene.files().filter(|file| file.is_dirty() && file.has_file()).map(|file| file.id).collect()
}

/// Writes all of them or none.
pub fn save_all(scene: &Scene) -> Request {
    let saves = unsaved(scene);
    let report = format!("Saved {}", counted(saves.len(), "table"));
    Request::take(Writes { saves, ..Writes::default() }, report)
}

pub fn save_as(scene: &Scene, then: Then) -> Request {
    let build = move |scene: &Scene, values: &[&str]| {
        let path = typed_path(values[0]);
        if values[0].is_empty() {
            return Ok(Content::hint("The file's name."));
        } else if sheet::is_named_as_sheet(values[0]) {
            bail!("a spreadsheet is made with Export");
        } else if scene.workspace.id_of(&path).is_some_and(|id| id != scene.tab().id) {
            bail!("that file is open in another tab");
        }
        let exists = path.exists();
        let line = if exists { Text::of(Role::Warning, "Replace the file that is there") } else { Text::plain("Save") };
        let keep = exists.then(|| Choice::inert(Text::plain("That file exists: type another name")).keeping_dialog());
        Ok(Content::new(
            [],
            keep.into_iter().chain([Choice::new(line, move |scene| Ok(write_to(scene, path.clone(), then)))]),
        ))
    };
    let (document, path) = (scene.file().document(), scene.file().path());
    let name = if file::is_stdin(path) { "table".into() } else { path.to_owned() };
    let extension = crate::format::convert::Target::Table(document.format()).extension();
    let mut name = if document.is_imported || name != path { name.with_extension(extension) } else { name };
    if document.is_imported && name == path {
        name.set_extension(format!("new.{extension}"));
    }
    Dialog::new("Save as", build).field("File", name.display().to_string()).into()
}

/// Closes the tab or the workbench, and asks first about each table with unsaved changes.
pub fn close(scene: &Scene, then: Then) -> Request {
    let again = move || Request::later(move |scene| Ok(close(scene, then)));
    if !scene.file().is_dirty() {
        return match scene.files().find(|file| file.is_dirty()) {
            _ if then != Then::Quit => Request::CloseTab,
            Some(unsaved) => Request::ShowTab(unsaved.id).and(again()),
            None => Request::Quit,
        };
    }
    let has_more = then == Then::Quit && scene.tabs.len() > 1;
    let discard = move || match then {
        _ if has_more => Request::CloseTab.and(again()),
        Then::Quit => Request::QuitWithoutSaving,
        Then::Stay | Then::Close => Request::CloseTab,
    };
    let choices = [
        Choice::new(Text::plain("Save"), move |scene| Ok(save(scene, then))).on("sy"),
        Choice::asking(Text::plain("Discard the changes"), discard).on("dn"),
        Choice::cancel("Cancel"),
    ];
    let question = Text::plain(format!("{} has unsaved changes. Save them?", scene.file().file_name()));
    Dialog::fixed("Unsaved changes", Content::new([question], choices)).into()
}
