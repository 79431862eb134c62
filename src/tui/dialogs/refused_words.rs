//! How the screen of words and the rule forms show a refused word, and find its rule.

use crate::explanation::Subject;
use crate::register::Bar;
use crate::table::Table;
use crate::tui::text::Text;
use crate::tui::wording::with_offence;
use crate::words::{Cause, Refused, Words};

/// The word with what offends in brackets.
pub fn marked(words: &Words, Refused { word, part }: &Refused) -> Text {
    with_offence(words.label(*word).unwrap_or(&words.words[*word]), part.clone())
}

/// The rule or the action behind a cause.
pub fn subject_of(cause: &Cause, table: &Table) -> Option<Subject> {
    match cause {
        Cause::Idna(..) | Cause::Missing(_) => None,
        Cause::Context(context) => Some(Subject::Rule(context.rule.clone())),
        Cause::Action(index) => Subject::behind(&Bar::Action(*index), table),
        Cause::ZoneRule(index) => Some(Subject::ZoneRule(*index)),
    }
}
