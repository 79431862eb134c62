//! The palette, the help, explanations and themes.

use crate::analysis::check::{Rule, rules};
use crate::tui::action::{self, Action};
use crate::tui::glossary::{TERMS, Term};
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::{Text, badge};
use crate::tui::theme::Role;

pub fn palette() -> Request {
    let build = |scene: &Scene, values: &[&str]| {
        let query = values[0].to_lowercase();
        let rank = |entry: &action::ActionEntry| {
            let (name, title) = (entry.name.replace('-', " "), entry.title.to_lowercase());
            let holds = |text: &str| query.split_whitespace().all(|word| text.contains(word));
            let ranks = [
                query.is_empty() || name == query,
                name.starts_with(&query),
                title.starts_with(&query),
                holds(&format!("{name} {title}")),
            ];
            ranks
                .into_iter()
                .position(|is_met| is_met)
                .filter(|_| !entry.action.is_movement() && entry.action != Action::Palette)
        };
        let mut found: Vec<_> = action::ALL.iter().filter(|entry| rank(entry).is_some()).collect();
        found.sort_by_key(|entry| rank(entry));
        let choice = |entry| super::menus::action_choice(scene, entry);
        let none = found.is_empty().then(|| Text::dim("No command matches."));
        Ok(Content::new(none, found.into_iter().map(choice)))
    };
    Dialog::new("Commands", build).field("Command", "").into()
}

pub fn keys(scene: &Scene) -> Request {
    let palette = scene.keymap.keys(Action::Palette).join(" or ");
    let mut lines = vec![
        Text::plain(format!(
            "{} opens the menus. {palette} searches all commands.",
            scene.keymap.keys(Action::Menu).join(" or ")
        )),
        Text::dim("Marks: ✖ error  ▲ warning  · info  + added  ~ changed  ● selected or unsaved"),
    ];
    let meaning = |term: &Term| Text::of(Role::Key, term.word).padded(13).and(Role::Text, term.meaning);
    if !scene.terms_in_view.is_empty() {
        lines.extend([Text::default(), Text::of(Role::Strong, "Words on this screen")]);
        lines.extend(scene.terms_in_view.iter().copied().map(meaning));
    }
    for group in action::ALL.chunk_by(|one, other| one.group == other.group) {
        lines.extend([Text::default(), Text::of(Role::Strong, group[0].group.title())]);
        let line = |entry: &action::ActionEntry| {
            Text::of(Role::Key, scene.keymap.keys(entry.action).join(" ")).padded(20).and(Role::Text, entry.title)
        };
        lines.extend(group.iter().map(line));
    }
    lines.extend([Text::default(), Text::of(Role::Strong, "All the words")]);
    lines.extend(TERMS.iter().map(meaning));
    Request::show("Help", lines)
}

fn explanation(rule: &Rule) -> Vec<Text> {
    let role = |line: &str| if line.starts_with(' ') { Role::Code } else { Role::Text };
    rule.explanation().lines().map(|line| Text::of(role(line), line)).collect()
}

/// Lists every rule, starting at that of the current problem.
pub fn explain(scene: &Scene) -> Request {
    let current = scene.tab().problems.current(scene.file()).map(|problem| problem.rule.name);
    let choice = |&rule: &&'static Rule| {
        let (sign, role) = badge(rule.severity);
        Choice::inert(Text::of(role, sign).and(Role::Text, format!(" {}", rule.name))).detailed(|_| explanation(rule))
    };
    let suggested = rules::ALL.iter().position(|rule| Some(rule.name) == current).unwrap_or(0);
    Dialog::fixed("The checks", Content { suggested, ..Content::new([], rules::ALL.iter().map(choice)) }).into()
}

/// The theme under the cursor is shown at once, and kept if it is chosen.
pub fn themes(scene: &Scene) -> Request {
    let choice = |(index, theme): (usize, &crate::tui::theme::Theme)| {
        Choice::asking(Text::plain(&theme.name), move || Request::SetTheme(index)).in_theme(index)
    };
    let content = Content { suggested: scene.theme, ..Content::new([], scene.themes.iter().enumerate().map(choice)) };
    Dialog::fixed("Theme", content).into()
}
