//! Offering back the edits that an earlier workbench left unsaved.

use super::opening::{add_unsaved, tab_of};
use crate::error::{Error, Result};
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content, Dialog};
use crate::tui::tab::Tab;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::workspace::recovery::{self, Orphan};

/// The edits come back as one step of the history, unsaved as they were.
fn restore(app: &mut App, orphan: &Orphan) -> Result<()> {
    let draft = &orphan.draft;
    if let Some(index) = draft.path.as_deref().and_then(|path| tab_of(app, path)) {
        app.switch_to(index);
    } else if let Some(tab) = draft.path.as_deref().and_then(|path| Tab::open(path, &app.overrides).ok()) {
        app.add_tab(tab);
    } else {
        add_unsaved(app, &draft.name, draft.text.clone())?;
    }
    app.tab_mut().replace_text(&draft.text);
    app.keeper.iter().for_each(|keeper| keeper.adopt(app.tab().id, orphan));
    app.dialogs.retain(Dialog::is_urgent);
    app.say("Recovered. The edits are not saved yet");
    Ok(())
}

/// With `has_files`, the drafts of other files wait until those are opened.
pub fn offer(app: &mut App, has_files: bool, mistakes: &mut Vec<Error>) {
    let orphans = app.folders.recovery.as_deref().map(recovery::orphans).unwrap_or_default();
    for orphan in orphans.into_iter().rev().filter_map(|orphan| orphan.map_err(|error| mistakes.push(error)).ok()) {
        let draft = &orphan.draft;
        let path = draft.path.as_deref().filter(|path| path.exists());
        if has_files && path.is_some_and(|path| tab_of(app, path).is_none()) {
            continue;
        }
        let name = draft.path.as_ref().map_or(draft.name.clone(), |path| path.display().to_string());
        let mut lines = vec![Text::plain(format!("Unsaved edits to {name} were left behind at {}.", draft.written))];
        let on_disk = path.and_then(|path| crate::text::file::read(path, crate::limits::FILE_BYTES).ok());
        if on_disk.is_some_and(|bytes| Some(crate::text::file::digest(&bytes)) != draft.based_on) {
            lines.push(Text::of(
                Role::Warning,
                "▲ The file has changed since. Saving the recovered text would undo those changes.",
            ));
        }
        let discarded = orphan.clone();
        let choices = [
            Choice::new(Text::plain("Recover them"), move |app| restore(app, &orphan)).on("ry"),
            Choice::doing(Text::plain("Discard them"), move |_| discarded.discard()).on("d"),
            Choice::cancel("Decide next time"),
        ];
        app.open(Dialog::fixed("Recover unsaved edits", Content::new(lines, choices)).urgent());
    }
}
