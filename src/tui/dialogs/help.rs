//! The palette, the help, explanations and themes.

use crate::check::{Rule, rules};
use crate::tui::action::{self, Action};
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content, Dialog};
use crate::tui::text::{Text, badge};
use crate::tui::theme::Role;

pub fn palette(app: &mut App) {
    let build = |app: &App, values: &[&str]| {
        let query = values[0].to_lowercase();
        let rank = |entry: &action::Entry| {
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
        let choice = |entry: &'static action::Entry| {
            let key = Text::of(Role::Key, app.keymap.keys(entry.action).first().unwrap_or(&"")).padded(11);
            Choice::doing(key.and(Role::Text, entry.title), |app| {
                app.perform(entry.action).unwrap_or_else(|error| app.fail(&error))
            })
        };
        let none = found.is_empty().then(|| Text::dim("No command matches."));
        Ok(Content::new(none, found.into_iter().map(choice)))
    };
    app.open(Dialog::new("Commands", build).field("Command", ""));
}

pub fn keys(app: &mut App) {
    let palette = app.keymap.keys(Action::Palette).join(" or ");
    let mut lines = vec![
        Text::plain(format!("Every command is in the palette: {palette}, then arrows and Enter.")),
        Text::dim("Marks: ✖ error  ▲ warning  · info  + added  ~ changed  ● selected or unsaved"),
    ];
    for group in action::ALL.chunk_by(|one, other| one.group == other.group) {
        lines.extend([Text::default(), Text::of(Role::Strong, group[0].group)]);
        let line = |entry: &action::Entry| {
            Text::of(Role::Key, app.keymap.keys(entry.action).join(" ")).padded(20).and(Role::Text, entry.title)
        };
        lines.extend(group.iter().map(line));
    }
    app.show("Help", lines);
}

fn explanation(rule: &Rule) -> Vec<Text> {
    let role = |line: &str| if line.starts_with(' ') { Role::Code } else { Role::Text };
    rule.explanation().lines().map(|line| Text::of(role(line), line)).collect()
}

/// Lists every rule, starting at that of the current problem.
pub fn explain(app: &mut App) {
    let current = app.tab().problem().map(|problem| problem.rule.name);
    let choice = |&rule: &&'static Rule| {
        let (sign, role) = badge(rule.severity);
        Choice::doing(Text::of(role, sign).and(Role::Text, format!(" {}", rule.name)), |_| {})
            .detailed(|_| explanation(rule))
    };
    let suggested = rules::ALL.iter().position(|rule| Some(rule.name) == current).unwrap_or(0);
    app.open(Dialog::fixed("The checks", Content { suggested, ..Content::new([], rules::ALL.iter().map(choice)) }));
}

pub fn table_rules(app: &mut App) {
    let table = app.tab().table();
    let mut lines = Vec::new();
    for rules in [&table.rules, &table.zone_rules] {
        let comments = (rules.classes.values().map(|own| &own.comment))
            .chain(rules.patterns.values().map(|own| &own.comment))
            .chain(rules.actions.iter().map(|own| &own.comment));
        for ((name, definition), comment) in rules.outline().into_iter().zip(comments) {
            lines.push(Text::of(Role::Keyword, name).and(Role::Comment, format!("  {comment}")));
            lines.push(Text::plain(format!("  {definition}")));
        }
    }
    lines.extend(
        lines
            .is_empty()
            .then(|| Text::dim("This table has none. lvt.toml can give a text table the zone's own rules.")),
    );
    app.show("Rules and actions", lines);
}

/// The theme under the cursor is shown at once, and kept if it is chosen.
pub fn themes(app: &mut App) {
    let choice = |(index, theme): (usize, &crate::tui::theme::Theme)| {
        let effect = move |app: &mut App| {
            app.theme = index;
            app.folders.keep_theme(&app.themes[index].name)
        };
        Choice::new(Text::plain(&theme.name), effect).in_theme(index)
    };
    let content = Content { suggested: app.theme, ..Content::new([], app.themes.iter().enumerate().map(choice)) };
    app.open(Dialog::fixed("Theme", content));
}
