//! Opening a file, an example or a new table.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::format::{Document, Format, starter};
use crate::text::{date, file};
use crate::tui::action::Action;
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content, Dialog};
use crate::tui::storing::Stored;
use crate::tui::tab::Tab;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::unicode::display::counted;
use crate::workspace::config::Config;
use crate::workspace::{Opened, examples};

const MOST_FILES: usize = 500;

/// A path as typed, in which `~/` is the home directory.
pub fn typed_path(text: &str) -> PathBuf {
    let home = || directories::BaseDirs::new().map(|folders| folders.home_dir().to_owned());
    text.strip_prefix("~/").and_then(|rest| Some(home()?.join(rest))).unwrap_or_else(|| text.into())
}

/// The files and folders whose paths start with `typed`. Choosing a folder goes into it.
pub fn browse(typed: &str, take: impl Fn(&mut App, &Path) -> Result<()> + Clone + 'static) -> Vec<Choice> {
    let (folder, start) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let listed = std::fs::read_dir(Path::new(".").join(typed_path(folder))).into_iter().flatten().flatten();
    let mut names: Vec<(bool, String)> =
        listed.filter_map(|own| Some((own.path().is_dir(), own.file_name().into_string().ok()?))).collect();
    names.retain(|(_, name)| name.starts_with(start) && (!name.starts_with('.') || !start.is_empty()));
    names.sort_by_key(|(is_folder, name)| (name != start, *is_folder, name.clone()));
    let choice = |(is_folder, name): (bool, String)| {
        let (path, take) = (format!("{folder}{name}"), take.clone());
        if !is_folder {
            return Choice::new(Text::plain(&name), move |app| take(app, &typed_path(&path)));
        }
        let enter = move |app: &mut App| {
            app.dialogs.last_mut().into_iter().for_each(|dialog| dialog.set_field(0, &format!("{path}/")))
        };
        Choice::doing(Text::dim(name + "/"), enter).keeping_dialog()
    };
    let mut choices: Vec<Choice> = names.into_iter().take(MOST_FILES).map(choice).collect();
    if choices.is_empty() && !typed.is_empty() {
        let path = typed_path(typed);
        choices.push(Choice::new(Text::plain(typed), move |app| take(app, &path)));
    }
    choices
}

/// The index of the tab that has this file open.
pub fn tab_of(app: &App, path: &Path) -> Option<usize> {
    app.tabs.iter().position(|tab| tab.stored.has_file() && file::identity(&tab.opened.path) == file::identity(path))
}

fn open_path(app: &mut App, path: &Path) -> Result<()> {
    match tab_of(app, path) {
        Some(index) => app.switch_to(index),
        None if file::is_stdin(path) => crate::error::bail!("standard input is the keyboard here"),
        None => app.add_tab(Tab::open(path, &app.overrides)?),
    }
    Ok(())
}

pub fn open(app: &mut App) {
    app.open(
        Dialog::new("Open a table", |_, values| Ok(Content::new([], browse(values[0], open_path)))).field("File", ""),
    );
}

/// A table that has no file yet, and so is unsaved from the start.
pub fn add_unsaved(app: &mut App, name: &str, text: String) -> Result<()> {
    let opened = Opened::governed(Document::from_text(name, text)?, Path::new(name), Config::blank(Path::new("")));
    let mut tab = Tab::new(opened, None, &app.overrides)?;
    tab.stored = Stored::new(None, "");
    app.add_tab(tab);
    Ok(())
}

pub fn new(app: &mut App) {
    let build = |_: &App, values: &[&str]| {
        if values[0].is_empty() {
            return Ok(Content::hint(
                "A BCP 47 tag, such as de, zh-Hant or Arab. The letters that CLDR lists for it are offered, with digits and hyphen.",
            ));
        }
        let tag = starter::parse_tag(values[0])?;
        let characters = &starter::offered_characters(&tag) | &starter::usable_characters(values[1]);
        let shown: Vec<String> = characters.iter().take(200).map(char::to_string).collect();
        let lines = [Text::dim(format!("{}: ", counted(characters.len(), "row"))).and(Role::Text, shown.join(" "))];
        let formats = [
            (Format::Rfc4290, "a list of characters, with variants", "txt"),
            (Format::Rfc3743, "with preferred variants and references", "txt"),
            (Format::Lgr, "XML, with variant types and rules", "xml"),
        ];
        let choice = |(format, about, extension): (Format, &str, &str)| {
            let (tag, characters, name) =
                (tag.clone(), characters.clone(), format!("{}.{extension}", tag.designator()));
            Choice::new(
                Text::plain(format!("Start as {}", format.title())).and(Role::Dim, format!("  {about}")),
                move |app| add_unsaved(app, &name, starter::start(&tag, &characters, format, date::today())?),
            )
        };
        Ok(Content::new(lines, formats.map(choice)))
    };
    app.open(Dialog::new("New table", build).field("Language or script", "").field("More characters", ""));
}

pub fn examples(app: &mut App) {
    let choice = |example: &'static examples::Example| {
        Choice::new(Text::of(Role::Strong, example.name).padded(14).and(Role::Text, example.about), |app| {
            app.add_tab(Tab::new(examples::open(Path::new(example.name))?, None, &app.overrides)?);
            let first_linked = app.tab().table().rows().iter().rposition(|row| {
                app.sample().is_some_and(|label| label.ends_with(row.entry()))
                    && app.tab().table().other_variants(row).next().is_some()
            });
            if let Some(index) = first_linked {
                let variants = crate::tui::panes::grid::parts(app.tab().table()).len() - 2;
                app.tab_mut().point_at(index, variants, 0);
                let [delete, undo] = [Action::Delete, Action::Undo].map(|action| app.keymap.key(action));
                app.say(format!("Press {delete} to remove this variant, and watch the problems and the preview. {undo} brings it back."));
            }
            Ok(())
        })
    };
    let own = [("Start a new table…", Action::New), ("Open a file…", Action::Open)];
    let own = own.map(|(title, action)| Choice::new(Text::plain(title), move |app| app.perform(action)));
    let lines = [
        Text::plain("A variant table says which characters a domain name may hold, and which of them read as one."),
        Text::dim("These are examples to try things on. None is a registry's policy."),
    ];
    app.open(Dialog::fixed("Examples", Content::new(lines, examples::ALL.iter().map(choice).chain(own))));
}
