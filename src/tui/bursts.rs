//! Telling pasted text from keys, where the terminal does not announce a paste: nobody types that fast.

use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers};

/// Keys that follow each other sooner than this belong to one paste. A key that is held repeats more slowly.
pub const GAP: Duration = Duration::from_millis(5);

pub fn terminal_announces_paste() -> bool {
    let term = std::env::var("TERM").unwrap_or_default();
    // crossterm reads the announcement only on Unix.
    cfg!(unix) && !["linux", "dumb", "ansi", "vt1", "vt2", "cons"].iter().any(|old| term.starts_with(old))
}

fn text_of(event: &Event) -> Option<char> {
    let key = event.as_key_event()?;
    // Windows reports AltGr as Ctrl with Alt.
    let others = key.modifiers - KeyModifiers::SHIFT;
    let is_plain = others.is_empty() || others == KeyModifiers::CONTROL | KeyModifiers::ALT;
    match key.code {
        KeyCode::Char(c) if is_plain => Some(c),
        // In raw mode a line feed arrives as Ctrl-J.
        KeyCode::Char('j') if others == KeyModifiers::CONTROL => Some('\n'),
        KeyCode::Enter if is_plain => Some('\n'),
        KeyCode::Tab if is_plain => Some('\t'),
        _ => None,
    }
}

/// Events that arrived together, with each run of text among them as a paste.
pub fn with_pastes(mut burst: Vec<Event>) -> Vec<Event> {
    burst.retain(|event| event.as_key_event().is_none_or(|key| key.kind != KeyEventKind::Release));
    let mut events = Vec::new();
    for run in burst.chunk_by(|one, next| text_of(one).is_some() && text_of(next).is_some()) {
        let text: String = run.iter().filter_map(text_of).collect();
        // An input method sends a whole word at once too, and none of that is a command.
        if run.len() > 1 && text.contains(|c: char| c.is_ascii()) {
            events.push(Event::Paste(text))
        } else {
            events.extend_from_slice(run)
        }
    }
    events
}
