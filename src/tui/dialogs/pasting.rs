//! Pasting the rows that were copied from any open table.

use super::proposing::changing;
use crate::error::{Error, Result};
use crate::model::unicode::display::{counted, glyphs};
use crate::project::authoring::pasting::{Pasting, pasting};
use crate::tui::panes::Place;
use crate::tui::request::{Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

/// Whether `text` is what copying the rows put on the terminal's clipboard.
pub fn is_copied(scene: &Scene, text: &str) -> bool {
    scene.copied_rows.as_ref().is_some_and(|copied| !text.is_empty() && copied.entries.join(" ") == text.trim())
}

pub fn paste(scene: &Scene) -> Result<Request> {
    let copied =
        scene.copied_rows.as_ref().ok_or_else(|| Error::new("no rows are copied; select some, and copy them"))?;
    let work_out = |replaces| pasting(&copied.table, &copied.entries, scene.file().document(), replaces);
    let (only_new, Pasting { changes, added, differing, losses }) = (work_out(false)?.changes, work_out(true)?);
    let Some(first) = added.first().or(differing.first()).cloned() else {
        return Ok(Request::say("The table has these rows already"));
    };
    let lists = [(Role::Added, "New", &added), (Role::Changed, "There, but different", &differing)];
    let lists = lists.into_iter().filter(|(.., entries)| !entries.is_empty());
    let mut lines = Vec::from_iter(
        lists.map(|(role, title, entries)| Text::of(role, format!("{title}: ")).and(Role::Text, glyphs(entries))),
    );
    lines.extend(losses.into_iter().map(|loss| Text::warning(format!("This table cannot hold {loss}"))));
    let adding = format!("Add {}", counted(added.len(), "row"));
    let replacing = if added.is_empty() {
        format!("Replace {}", counted(differing.len(), "row"))
    } else {
        format!("{adding}, and replace {}", differing.len())
    };
    let offers = [
        (adding, only_new, added.len(), !added.is_empty()),
        (replacing, changes, added.len() + differing.len(), !differing.is_empty()),
    ];
    let choices = offers.into_iter().filter(|(.., applies)| *applies).map(|(title, changes, count, _)| {
        let first = first.clone();
        changing(Text::plain(title), format!("Pasted {}", counted(count, "row")), move |_| changes.clone())
            .and_then(move || Request::GoTo(Place::Entry(first.clone())))
    });
    Ok(Dialog::fixed("Paste rows", Content::new(lines, choices)).into())
}
