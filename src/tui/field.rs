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

/// The word that ends at the cursor.
pub fn word_before_cursor(input: &Input) -> &str {
    let value = input.value();
    let before = &value[..value.char_indices().nth(input.cursor()).map_or(value.len(), |(at, _)| at)];
    before.rsplit(|c: char| c.is_whitespace() || "[]()|".contains(c)).next().unwrap_or_default()
}

/// Extends the word before the cursor as far as `words` agree, or if that adds nothing, to the first of them.
pub fn complete(input: &mut Input, words: &[String]) {
    let Some(first) = words.first() else { return };
    let typed = word_before_cursor(input).chars().count();
    let shared = |word: &String| word.chars().zip(first.chars()).take_while(|(one, other)| one == other).count();
    let length = words.iter().map(shared).min().filter(|length| *length > typed).unwrap_or(usize::MAX);
    for _ in 0..typed {
        input.handle(tui_input::InputRequest::DeletePrevChar);
    }
    insert(input, &String::from_iter(first.chars().take(length)));
}
