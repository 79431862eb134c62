//! How the screen of words and the rule forms show a refused word, and find its rule.

use crate::analysis::table::explain::Subject;
use crate::analysis::table::words::{Refused, WordRefusal, Words};
use crate::engine::register::RefusalCause;
use crate::model::table::Table;
use crate::tui::text::Text;
use crate::tui::wording::with_offence;

/// The word with what offends in brackets.
pub fn marked(words: &Words, Refused { word, part }: &Refused) -> Text {
    with_offence(words.label(*word).unwrap_or(&words.words[*word]), part.clone())
}

/// The rule or the action behind a cause.
pub fn subject_of(cause: &WordRefusal, table: &Table) -> Option<Subject> {
    match cause {
        WordRefusal::Idna(..) | WordRefusal::Missing(_) => None,
        WordRefusal::Context(context) => Some(Subject::Rule(context.rule.clone())),
        WordRefusal::Action(index) => Subject::behind(&RefusalCause::Action(*index), table),
        WordRefusal::ZoneRule(index) => Some(Subject::ZoneRule(*index)),
    }
}
