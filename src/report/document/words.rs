//! What a list of real words says about the table.

use super::markup::{Part, drawn, table_of, text};
use crate::analysis::table::words::{Survey, Words};
use crate::model::unicode::display::{counted, grouped};

const MOST_CAUSES: usize = 50;
const MOST_EXAMPLES: usize = 6;

pub fn part(words: &Words, survey: &Survey) -> Part {
    let rows = survey.groups.iter().take(MOST_CAUSES).map(|group| {
        let examples = group.refused.iter().take(MOST_EXAMPLES).map(|one| drawn(&words.words[one.word]) + " ");
        format!(
            "<tr><td>{}<td>{}<td>{}\n",
            grouped(group.refused.len()),
            text(&group.text),
            String::from_iter(examples)
        )
    });
    let causes =
        (!survey.groups.is_empty()).then(|| table_of(&["Words", "Why they are refused", "Such as"], rows.collect()));
    let left_out = survey
        .groups
        .len()
        .checked_sub(MOST_CAUSES)
        .map(|count| format!(" The {} rarest causes are left out.", grouped(count)));
    let body = format!(
        "<p>The table was tried on {}: {}. No word uses {} of the repertoire, and the variants make {} of words collide.{}</p>\n{}",
        text(&words.title()),
        survey.headline(),
        counted(survey.unused.len(), "row"),
        counted(survey.collisions.len(), "pair"),
        left_out.unwrap_or_default(),
        causes.unwrap_or_default()
    );
    Part::new("words", "Real words", None, body)
}
