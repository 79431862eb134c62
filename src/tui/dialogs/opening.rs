//! Opening a file, an example or a new table.

use std::path::Path;

use super::browsing::browse;
use super::{letters, recovering};
use crate::error::{Result, bail};
use crate::format::letters::Letters;
use crate::format::{Format, starter};
use crate::model::table::Row;
use crate::model::text::{date, file};
use crate::model::unicode::display::glyph;
use crate::model::unicode::language::{self, Tag};
use crate::project::workspace::examples;
use crate::tui::action::Action;
use crate::tui::panes::Place;
use crate::tui::request::Origin;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::tui::wording::parts;

/// What the user should know of a table that has just been opened.
pub fn introduction(scene: &Scene) -> Request {
    let file = scene.file();
    let imported = "Read through a table that was made from the file. Saving writes that table under another name";
    let remarks: Vec<String> = file
        .document()
        .is_imported
        .then(|| imported.to_owned())
        .into_iter()
        .chain(file.opened().remark.clone())
        .collect();
    let said = if remarks.is_empty() { Request::Nothing } else { Request::say(remarks.join(". ")) };
    said.and(super::reading::columns(scene)).and(super::merging::settle(scene))
}

fn open_path(_: &Scene, path: &Path) -> Result<Request> {
    if file::is_stdin(path) {
        bail!("standard input is the keyboard here");
    }
    Ok(super::reading::open(path.into()).and(Request::later(|scene| Ok(recovering::offer_for_file(scene)))))
}

pub fn open() -> Request {
    Dialog::new("Open a table", |_, values| Ok(Content::new([], browse(values[0], open_path)))).field("File", "").into()
}

pub fn new() -> Request {
    let build = |_: &Scene, values: &[&str]| {
        if values[0].is_empty() {
            return Ok(Content::hint(
                "The name of a language or a script, or its tag, such as de or zh-Hant. The table starts with the language's letters or else the script's, and with digits and hyphen.",
            ));
        }
        if Tag::parse(values[0]).is_none() || values[0].starts_with(char::is_uppercase) && values[0].len() < 4 {
            let found = language::named(values[0]);
            let choice = |(name, tag): (String, Tag)| {
                let line = Text::plain(name).and(Role::Code, format!("  {}", tag.designator()));
                Choice::asking(line, move || Request::SetField(tag.designator())).keeping_dialog()
            };
            if !found.is_empty() {
                return Ok(Content::new([], found.into_iter().take(50).map(choice)));
            }
        }
        let (tag, more) = (starter::parse_tag(values[0])?, starter::usable_characters(values[1]));
        let (letters, is_whole_script) = (Letters::usual(&tag), Letters::of_language(&tag).is_none());
        let shown = letters.entries.iter().take(200).map(|entry| glyph(entry)).chain(more.iter().map(char::to_string));
        let mut lines =
            vec![Text::dim(format!("{}: ", letters.source)).and(Role::Text, Vec::from_iter(shown).join(" "))];
        lines.extend(is_whole_script.then(|| Text::dim("Next you untick those that the language does not use.")));
        let formats = [
            (Format::Rfc4290, "a simple list", "txt"),
            (Format::Rfc3743, "a list with preferred forms", "txt"),
            (Format::Lgr, "a table with rules", "xml"),
        ];
        let choice = |(format, about, extension): (Format, &str, &str)| {
            let (tag, letters, more, name) =
                (tag.clone(), letters.clone(), more.clone(), format!("{}.{extension}", tag.designator()));
            Choice::new(
                Text::plain(format!("Start {about}")).and(Role::Dim, format!("  ({})", format.title())),
                move |_| {
                    let text = starter::start(&tag, &letters, &more, format, date::today())?;
                    let open = Request::OpenTab(Origin::Unsaved { name: name.clone(), text });
                    let has_choice = is_whole_script && !letters.entries.is_empty();
                    Ok(if has_choice { open.and(letters::tick_off(letters.clone())?) } else { open })
                },
            )
        };
        Ok(Content::new(lines, formats.map(choice)))
    };
    Dialog::new("New table", build).field("Language or script", "").field("More characters", "").into()
}

/// Points at a variant whose removal shows in the preview.
fn first_lesson(scene: &Scene) -> Result<Request> {
    let table = scene.table();
    let is_telling = |row: &Row| {
        scene.sample().is_some_and(|label| label.ends_with(row.entry())) && table.other_variants(row).next().is_some()
    };
    let Some(index) = table.rows().iter().rposition(|row| is_telling(row)) else { return Ok(Request::Nothing) };
    let [delete, undo] = [Action::Delete, Action::Undo].map(|action| scene.keymap.key(action));
    let lesson = format!(
        "Press {delete} to remove this variant, and watch the problems and the preview. {undo} brings it back."
    );
    Ok(Request::GoTo(Place::Cell(index, parts(table).len() - 2)).and(Request::say(lesson)))
}

pub fn examples() -> Request {
    let choice = |example: &'static examples::ExampleTable| {
        let line = Text::of(Role::Strong, example.name).padded(14).and(Role::Text, example.about);
        Choice::asking(line, || {
            Request::OpenTab(Origin::Example(example.name.into())).and(Request::later(first_lesson))
        })
    };
    let others =
        [Choice::asking(Text::plain("Start a new table…"), new), Choice::asking(Text::plain("Open a file…"), open)];
    let lines = [
        Text::plain("A variant table says which characters a domain name may hold, and which of them read as one."),
        Text::dim("These are examples to try things on. None is a registry's policy."),
    ];
    Dialog::fixed("Examples", Content::new(lines, examples::ALL.iter().map(choice).chain(others))).into()
}
