//! Typing into a field or a cell.

use crossterm::event::Event;
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

/// Types `text` at the cursor, on one line.
pub fn insert(input: &mut Input, text: &str) {
    let (value, cursor) = (input.value(), input.cursor());
    let at = value.char_indices().nth(cursor).map_or(value.len(), |(at, _)| at);
    let text = text.trim_end_matches(['\r', '\n']).replace(['\r', '\n', '\0'], " ");
    *input = Input::new([&value[..at], &text, &value[at..]].concat()).with_cursor(cursor + text.chars().count());
}

/// Gives a key or a paste to `input`. Says whether the value changed, or `None` if the event was not for it.
pub fn type_into(input: &mut Input, event: &Event) -> Option<bool> {
    if let Event::Paste(text) = event {
        insert(input, text);
        return Some(true);
    }
    tui_input::backend::crossterm::to_input_request(event)?;
    Some(input.handle_event(event).is_some_and(|change| change.value))
}

/// What goes before a character that is added to a list of them.
pub fn gap_for_entry(input: &Input) -> &'static str {
    if input.value().is_empty() || input.value().ends_with([' ', '+']) { "" } else { " " }
}
