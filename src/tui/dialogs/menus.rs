//! The menus, which group the table of actions.

use itertools::Itertools;

use crate::tui::action::{self, Action, ActionEntry, MENUS, Menu};
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

/// An action after its key.
pub fn action_choice(scene: &Scene, entry: &'static ActionEntry) -> Choice {
    let key = Text::of(Role::Key, scene.keymap.keys(entry.action).first().unwrap_or(&"")).padded(11);
    Choice::asking(key.and(Role::Text, entry.title), || {
        let perform = Request::Perform(entry.action).otherwise(|_, error| Request::Say(Text::error(error)));
        Request::CloseDialogs.and(perform)
    })
}

/// Those that only stretch a selection are of no use in a menu.
fn entries(menu: &Menu) -> impl Iterator<Item = &'static ActionEntry> {
    let is_listed = |entry: &&ActionEntry| {
        entry.action != Action::Menu
            && !entry.keys.iter().any(|key| key.starts_with("Shift-") && entry.name.starts_with("select"))
    };
    action::ALL.iter().filter(|entry| menu.groups.contains(&entry.group)).filter(is_listed)
}

fn open_one(scene: &Scene, menu: &'static Menu) -> Request {
    let commands = entries(menu).map(|entry| {
        let decide = action_choice(scene, entry).decide;
        crate::tui::request::Command { action: entry.action, title: entry.name, decide }
    });
    let content = Content {
        commands: commands.collect(),
        ..Content::new([], entries(menu).map(|entry| action_choice(scene, entry)))
    };
    Dialog::fixed(menu.title, content).into()
}

pub fn open() -> Request {
    let choice = |menu: &'static Menu| {
        let names = entries(menu).take(4).map(|entry| entry.name.replace('-', " ")).join(", ");
        let line = Text::of(Role::Strong, menu.title).padded(20).and(Role::Dim, format!("{names}, …"));
        Choice::new(line, move |scene| Ok(open_one(scene, menu))).on(menu.letter).keeping_dialog()
    };
    let search = Choice::asking(Text::plain("Search all commands…"), || Request::Perform(Action::Palette)).on("s");
    Dialog::fixed("Menus", Content::new([], MENUS.iter().map(choice).chain([search]))).into()
}
