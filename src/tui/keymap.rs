//! Which key does what: the action table's keys, with the user's own over them.

use std::collections::BTreeMap;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::action::{self, Action};
use crate::error::Error;
use crate::model::unicode::single;
use crate::project::settings::Keys;

const NAMED_KEYS: [(&str, KeyCode); 15] = [
    ("enter", KeyCode::Enter),
    ("esc", KeyCode::Esc),
    ("tab", KeyCode::Tab),
    ("space", KeyCode::Char(' ')),
    ("backspace", KeyCode::Backspace),
    ("delete", KeyCode::Delete),
    ("insert", KeyCode::Insert),
    ("up", KeyCode::Up),
    ("down", KeyCode::Down),
    ("left", KeyCode::Left),
    ("right", KeyCode::Right),
    ("home", KeyCode::Home),
    ("end", KeyCode::End),
    ("pageup", KeyCode::PageUp),
    ("pagedown", KeyCode::PageDown),
];

/// Terminals disagree on whether Shift comes with a capital, and on how they report Shift-Tab.
fn normalized(code: KeyCode, modifiers: KeyModifiers) -> KeyEvent {
    let unshifted = modifiers - KeyModifiers::SHIFT;
    match code {
        KeyCode::BackTab => KeyEvent::new(KeyCode::Tab, modifiers | KeyModifiers::SHIFT),
        KeyCode::Char(c) if modifiers.contains(KeyModifiers::CONTROL) => {
            KeyEvent::new(KeyCode::Char(c.to_ascii_lowercase()), unshifted)
        }
        KeyCode::Char(c) if modifiers != unshifted => KeyEvent::new(KeyCode::Char(c.to_ascii_uppercase()), unshifted),
        _ => KeyEvent::new(code, modifiers),
    }
}

/// Reads `x`, `F5`, `Ctrl-S` or `Alt-Left`.
pub fn parse_key(text: &str) -> Option<KeyEvent> {
    written_key(text).map(|(code, modifiers)| normalized(code, modifiers))
}

/// The key that terminals send in the place of this one, if they cannot tell the two apart.
fn sent_as(text: &str) -> Option<String> {
    let (KeyCode::Char(c), modifiers) = written_key(text)? else { return None };
    match c.to_ascii_uppercase() {
        _ if !modifiers.contains(KeyModifiers::CONTROL) => None,
        'I' => Some("Tab".into()),
        'M' => Some("Enter".into()),
        '[' => Some("Esc".into()),
        c => modifiers.contains(KeyModifiers::SHIFT).then(|| format!("Ctrl-{c}")),
    }
}

fn written_key(text: &str) -> Option<(KeyCode, KeyModifiers)> {
    let (mut rest, mut modifiers) = (text, KeyModifiers::NONE);
    while let Some((prefix, after)) = rest.split_once(['-', '+']).filter(|(_, after)| !after.is_empty()) {
        modifiers |= KeyModifiers::from_name(&prefix.to_uppercase().replace("CTRL", "CONTROL"))?;
        rest = after;
    }
    let lower = rest.to_lowercase();
    let function = || lower.strip_prefix('f')?.parse().ok().filter(|number| (1..=24).contains(number)).map(KeyCode::F);
    let named = || NAMED_KEYS.into_iter().find(|(name, _)| *name == lower).map(|(_, code)| code);
    Some((single(rest).map(KeyCode::Char).or_else(function).or_else(named)?, modifiers))
}

pub struct Keymap {
    bindings: Vec<(KeyEvent, String, Action)>,
}

impl Keymap {
    /// The user's keys for an action replace its usual ones. A mistake leaves the usual ones, and goes to `mistakes`.
    pub fn new(own: &BTreeMap<String, Keys>, mistakes: &mut Vec<Error>) -> Self {
        let bind = |name: &str, action| parse_key(name).map(|key| (key, name.to_owned(), action));
        let usual = action::ALL.iter().flat_map(|entry| entry.keys.iter().filter_map(|name| bind(name, entry.action)));
        let mut bindings: Vec<_> = usual.collect();
        for (name, keys) in own {
            let entry = action::ALL.iter().find(|entry| entry.name == name).ok_or("there is no such action".to_owned());
            let bound = entry.and_then(|entry| {
                let keys = keys.names().iter().map(|key| match sent_as(key) {
                    Some(other) => Err(format!("terminals send {key} as {other}; choose another key")),
                    None => bind(key, entry.action).ok_or(format!("\"{key}\" is no key")),
                });
                Ok((entry.action, keys.collect::<Result<Vec<_>, String>>()?))
            });
            match bound {
                Ok((action, new)) => {
                    bindings.retain(|old| old.2 != action && new.iter().all(|binding| binding.0 != old.0));
                    bindings.extend(new);
                }
                Err(cause) => mistakes.push(Error::at("settings.toml", format!("keys.{name}: {cause}"))),
            }
        }
        Self { bindings }
    }

    pub fn action(&self, key: KeyEvent) -> Option<Action> {
        let key = normalized(key.code, key.modifiers);
        self.bindings.iter().find(|binding| binding.0 == key).map(|binding| binding.2)
    }

    pub fn keys(&self, action: Action) -> Vec<&str> {
        self.bindings.iter().filter(|binding| binding.2 == action).map(|binding| binding.1.as_str()).collect()
    }

    /// What to press, for a hint in a sentence.
    pub fn key(&self, action: Action) -> String {
        self.keys(action).first().map_or_else(|| format!("\"{}\"", action.entry().name), |key| (*key).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_key_leads_to_its_own_action() {
        let keymap = Keymap::new(&BTreeMap::new(), &mut Vec::new());
        for entry in action::ALL {
            for key in entry.keys {
                assert_eq!(keymap.action(parse_key(key).unwrap()), Some(entry.action), "{key}");
            }
        }
    }

    #[test]
    fn a_key_that_terminals_cannot_send_takes_no_other() {
        let mut mistakes = Vec::new();
        let keymap = Keymap::new(&[("save-as".into(), Keys::One("Ctrl-Shift-S".into()))].into(), &mut mistakes);
        assert_eq!(keymap.action(parse_key("Ctrl-S").unwrap()), Some(Action::Save));
        assert!(mistakes[0].to_string().contains("terminals send Ctrl-Shift-S as Ctrl-S"));
    }

    #[test]
    fn the_keys_page_lists_every_action() {
        let mut page = String::new();
        for group in action::ALL.chunk_by(|one, other| one.group == other.group) {
            page += &format!("\n## {}\n\n| Keys | Action | Does |\n|---|---|---|\n", group[0].group.title());
            for entry in group {
                let keys: Vec<String> = entry.keys.iter().map(|key| format!("`{key}`")).collect();
                page += &format!("| {} | `{}` | {} |\n", keys.join(" "), entry.name, entry.title);
            }
        }
        crate::engine::testing::expect_generated("docs/keys.md", &page);
    }
}
