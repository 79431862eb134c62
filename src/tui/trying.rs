//! What is typed into a cell or a line, as the workspace's trial edit.

use crossterm::event::Event;

use super::field::type_into;
use super::request::Request;
use super::scene::Scene;
use super::text::Text;
use crate::error::Result;
use crate::model::unicode::display::describe;

/// A text that may have to be read again in full for each trial waits for a pause in the typing, if it is larger.
const LARGEST_LIVE_TEXT: usize = 128 << 10;

/// Tries what was typed since the last trial, and says whether there was anything.
pub fn try_out(scene: &mut Scene) -> bool {
    let tab = &mut scene.tabs[scene.current];
    let Some(typing) = tab.table.typing.as_mut().filter(|typing| typing.is_untried) else { return false };
    typing.error = scene.workspace.try_edit(tab.id, |file| typing.edit(file)).err();
    typing.is_untried = false;
    scene.settle();
    true
}

/// Gives a key or a paste to what is being typed, and says whether it was taken.
pub fn take(scene: &mut Scene, event: &Event) -> bool {
    let (tab, file) = scene.tab_mut();
    let Some(typing) = &mut tab.table.typing else { return false };
    let Some(has_changed) = type_into(&mut typing.input, event) else { return false };
    typing.is_untried |= has_changed;
    if file.document().is_line_based() || file.document().text().len() <= LARGEST_LIVE_TEXT {
        try_out(scene);
    }
    true
}

/// Ends the typing as one step of the history, unless it cannot be used.
pub fn commit(scene: &mut Scene) -> Result<Request> {
    try_out(scene);
    let (tab, file) = scene.tab_mut();
    match tab.table.typing.as_ref().map(|typing| typing.error.clone()) {
        None => return Ok(Request::Nothing),
        Some(Some(error)) => return Err(error),
        Some(None) => tab.table.end_typing(file),
    }
    let (id, storage) = (file.id, &file.document().storage);
    let misfit = storage.first_misfit(file.document().source().slice(tab.table.span(file)));
    let warning =
        misfit.map(|c| format!("{} does not fit this file's encoding, {}", describe(&c.to_string()), storage.name()));
    scene.workspace.commit_trial(id);
    scene.settle();
    Ok(warning.map_or(Request::Nothing, |warning| Request::Say(Text::warning(warning))))
}

pub fn cancel(scene: &mut Scene) {
    let tab = &mut scene.tabs[scene.current];
    if tab.table.typing.take().is_some() {
        scene.workspace.cancel_trial(tab.id);
        scene.settle();
    }
}

pub fn cancel_if_untouched(scene: &mut Scene) {
    if scene.tab().table.typing.as_ref().is_some_and(|typing| typing.is_untouched()) {
        cancel(scene);
    }
}
