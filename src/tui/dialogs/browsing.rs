//! Naming a file, by typing and by picking from a folder.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::tui::request::{Choice, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;

const MOST_FILES: usize = 500;

/// A path as typed, in which `~/` is the home directory.
pub fn typed_path(text: &str) -> PathBuf {
    let home = || directories::BaseDirs::new().map(|folders| folders.home_dir().to_owned());
    text.strip_prefix("~/").and_then(|rest| Some(home()?.join(rest))).unwrap_or_else(|| text.into())
}

/// The files and folders whose paths start with `typed`. Choosing a folder goes into it.
pub fn browse(typed: &str, take: impl Fn(&Scene, &Path) -> Result<Request> + Clone + 'static) -> Vec<Choice> {
    let (folder, start) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let listed = std::fs::read_dir(Path::new(".").join(typed_path(folder))).into_iter().flatten().flatten();
    let mut names: Vec<(bool, String)> =
        listed.filter_map(|entry| Some((entry.path().is_dir(), entry.file_name().into_string().ok()?))).collect();
    names.retain(|(_, name)| name.starts_with(start) && (!name.starts_with('.') || !start.is_empty()));
    names.sort_by_key(|(is_folder, name)| (name != start, *is_folder, name.clone()));
    let choice = |(is_folder, name): (bool, String)| {
        let (path, take) = (format!("{folder}{name}"), take.clone());
        if !is_folder {
            return Choice::new(Text::plain(&name), move |scene| take(scene, &typed_path(&path)));
        }
        Choice::asking(Text::dim(name + "/"), move || Request::SetField(format!("{path}/"))).keeping_dialog()
    };
    let mut choices: Vec<Choice> = names.into_iter().take(MOST_FILES).map(choice).collect();
    if choices.is_empty() && !typed.is_empty() {
        let path = typed_path(typed);
        choices.push(Choice::new(Text::plain(typed), move |scene| take(scene, &path)));
    }
    choices
}
