//! Saving and closing, without ever losing the user's edits or somebody else's.

use std::path::Path;

use super::opening::{tab_of, typed_path};
use crate::error::{Error, Result, bail};
use crate::format::Format;
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content, Dialog};
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::workspace::Opened;

/// What the user was about to do when saving came up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Then {
    Stay,
    Close,
    Quit,
}

fn write(app: &mut App, path: &Path, then: Then) -> Result<()> {
    let had_file = app.tab().stored.has_file();
    let tab = app.tab_mut();
    let configured: Vec<String> = tab.opened.samples().map(|sample| sample.label.clone()).collect();
    tab.save_to(path)?;
    let mut typed_in = tab.samples.iter().filter(|label| !had_file && !configured.contains(label)).take(100);
    let kept = typed_in.try_for_each(|label| tab.opened.config.keep_sample(path, label, None));
    let (name, remark) =
        (path.display(), kept.err().map_or(String::new(), |error| format!("; the samples were not kept: {error}")));
    app.message = Some(Text::of(Role::Good, "✔ ").and(Role::Text, format!("Saved {name}{remark}")));
    if then != Then::Stay {
        close(app, then);
    }
    Ok(())
}

fn save_elsewhere(then: Then) -> Choice {
    Choice::doing(Text::plain("Save as another file…"), move |app| save_as(app, then)).on("a")
}

/// Writes over the tab's own file. If that fails, the old file and the edits both stay.
fn overwrite(app: &mut App, then: Then) {
    let path = app.tab().opened.path.clone();
    let Err(error) = write(app, &path, then) else { return };
    let document = app.tab().document();
    let as_unicode = (document.to_bytes().is_err() && document.format() != Format::Lgr).then(|| {
        Choice::doing(Text::plain("Save it in UTF-8"), move |app| {
            app.tab_mut().opened.document.storage = Default::default();
            overwrite(app, then);
        })
    });
    let again = Choice::doing(Text::plain("Try again"), move |app| save(app, then)).on("t");
    let lines = [
        Text::of(Role::Error, format!("✖ {error}")),
        Text::plain("The file is as it was, and your edits are still here."),
    ];
    let choices = as_unicode.into_iter().chain([save_elsewhere(then), again, Choice::cancel("Go on editing")]);
    app.open(Dialog::fixed("Not saved", Content::new(lines, choices)));
}

fn resolve_conflict(app: &mut App, bytes: Vec<u8>, then: Then) {
    let (tab, path) = (app.tab(), &app.tab().opened.path);
    let read = Opened::of_bytes(path, path, bytes.clone(), tab.opened.config.clone(), &app.overrides)
        .map(|opened| opened.document);
    let lost = read.as_ref().map_or(Vec::new(), |read| crate::text::diff::unified(read.text(), tab.document().text()));
    let replace = Choice::doing(Text::plain("Overwrite it with my version"), move |app| overwrite(app, then))
        .detailed(move |_| lost.iter().take(500).map(|line| Text::of_diff(line)).collect());
    let reload = Choice::new(Text::plain("Load the file; undo brings my version back"), move |app| {
        app.tab_mut().reload(bytes.clone(), read.as_ref().map_err(Error::clone)?);
        app.report_edit("Loaded the file");
        Ok(())
    });
    let lines =
        [Text::of(Role::Warning, format!("▲ Another program has changed {} since it was opened.", path.display()))];
    let choices = [save_elsewhere(then), replace.on("o"), reload.on("l"), Choice::cancel("Go on editing")];
    app.open(Dialog::fixed("Changed on disk", Content::new(lines, choices)));
}

pub fn save(app: &mut App, then: Then) {
    match app.tab().changed_on_disk() {
        _ if !app.tab().stored.has_file() => save_as(app, then),
        Some(bytes) => resolve_conflict(app, bytes, then),
        None => overwrite(app, then),
    }
}

pub fn save_as(app: &mut App, then: Then) {
    let build = move |app: &App, values: &[&str]| {
        let path = typed_path(values[0]);
        if values[0].is_empty() {
            return Ok(Content::hint("The file's name."));
        } else if path
            .extension()
            .is_some_and(|own| ["csv", "tsv", "xlsx"].iter().any(|sheet| own.eq_ignore_ascii_case(sheet)))
        {
            bail!("a spreadsheet is made with Export");
        } else if tab_of(app, &path).is_some_and(|index| index != app.current) {
            bail!("that file is open in another tab");
        }
        let exists = path.exists();
        let line = if exists { Text::of(Role::Warning, "Replace the file that is there") } else { Text::plain("Save") };
        let keep =
            exists.then(|| Choice::doing(Text::plain("That file exists: type another name"), |_| {}).keeping_dialog());
        Ok(Content::new([], keep.into_iter().chain([Choice::new(line, move |app| write(app, &path, then))])))
    };
    let (tab, path) = (app.tab(), &app.tab().opened.path);
    let path = if tab.document().is_imported || crate::text::file::is_stdin(path) {
        path.with_extension("txt")
    } else {
        path.clone()
    };
    app.open(Dialog::new("Save as", build).field("File", path.display().to_string().replace("-.txt", "table.txt")));
}

/// Closes the tab or the workbench, and asks first about each table with unsaved changes.
pub fn close(app: &mut App, then: Then) {
    let unsaved = app.tabs.iter().position(|tab| tab.is_dirty()).filter(|_| then == Then::Quit);
    match unsaved {
        _ if app.tab().is_dirty() => {}
        Some(index) => app.switch_to(index),
        None if then == Then::Quit => {
            app.keep_drafts();
            return app.has_quit = true;
        }
        None => return app.close_tab(),
    }
    let discard = move |app: &mut App| {
        app.close_tab();
        if then == Then::Quit && !app.has_quit {
            close(app, then);
        }
    };
    let choices = [
        Choice::doing(Text::plain("Save"), move |app| save(app, then)).on("sy"),
        Choice::doing(Text::plain("Discard the changes"), discard).on("dn"),
        Choice::cancel("Cancel"),
    ];
    let question = Text::plain(format!("{} has unsaved changes. Save them?", app.tab().file_name()));
    app.open(Dialog::fixed("Unsaved changes", Content::new([question], choices)));
}
