//! The one check, for every format, that a reader has passed over no code point in silence.
//!
//! Whatever looks like a code point in the source must be in a row, in a comment or prose, or at a reported problem.

use rustc_hash::FxHashSet;

use super::problem::{Problem, ProblemKind};
use super::syntax::Syntax;
use crate::model::table::Table;
use crate::model::text::{Source, Span};
use crate::model::unicode::display::{counted, describe_char};
use crate::model::unicode::from_hex;

/// Text of a file that is read through a table which is made from it.
pub struct Passage {
    /// Where it stands, such as "row 7".
    pub place: String,
    pub text: String,
}

/// Hex with a prefix, in an XML attribute, or bare at the start of a line where it cannot be a year or a word.
fn look_alikes(text: &str) -> impl Iterator<Item = (Span, char)> {
    let mut at = 0;
    let runs = std::iter::from_fn(move || {
        let start = at + text.as_bytes()[at..].iter().position(u8::is_ascii_hexdigit)?;
        at = start + text.as_bytes()[start..].iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
        Some(start..at)
    });
    runs.filter(|run| (4..=6).contains(&run.len())).filter_map(|run| {
        let (before, digits, after) = (&text[..run.start], &text[run.clone()], &text[run.end..]);
        let has_prefix = ["U+", "u+", "0x", "cp=\"", "cp='"].iter().any(|prefix| before.ends_with(prefix));
        let is_bare = || {
            let is_year_like = digits.bytes().all(|byte| byte.is_ascii_digit()) && !digits.starts_with('0');
            before.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|last| "\r\n".contains(last))
                && digits.bytes().any(|byte| byte.is_ascii_digit())
                && (!is_year_like || after.starts_with([';', '(', '|']))
        };
        let ends = !after.starts_with(|c: char| c.is_ascii_alphanumeric()) || after.starts_with("U+");
        from_hex(digits).filter(|_| ends && (has_prefix || is_bare())).map(|c| (run.into(), c))
    })
}

pub fn holds_code_point(text: &str) -> bool {
    text.split('>').any(|piece| look_alikes(piece).next().is_some())
}

fn unread(first: char, count: usize, place: &str, span: Span) -> Problem {
    let others = if count > 1 { format!(" ({})", counted(count, "such code point")) } else { String::new() };
    let message = format!("{}{place} is in no row and no comment, and was not read{others}", describe_char(first));
    Problem::new(ProblemKind::Syntax, span, message).skipping()
}

/// One problem for all the code points of `source` that neither `table`, a remark nor a problem accounts for.
pub fn of_text(source: &Source, table: &Table, syntax: &dyn Syntax) -> Option<Problem> {
    // Such a table admits no label, and says why.
    if table.fault.is_some() || table.rows().is_empty() {
        return None;
    }
    let (mut found, mut done) = (Vec::new(), 0);
    let rows = (0..table.rows().len()).map(|index| table.row_span(index));
    for row in rows.chain([Span::at(source.text().len())]) {
        let gap = source.text().get(done..row.start()).filter(|gap| gap.len() >= 4).unwrap_or_default();
        found.extend(look_alikes(gap).map(|(span, c)| (span.after(done), c)));
        done = done.max(row.end());
    }
    if !found.is_empty() {
        let problems = syntax.problems(source, table);
        let spans = problems.iter().flat_map(|problem| problem.also_at.iter().chain([&problem.span]));
        let reported: FxHashSet<usize> =
            spans.flat_map(|span| source.line_at(span.start())..=source.line_at(span.end())).collect();
        let is_remark = syntax.remarks(source);
        found.retain(|(span, _)| !is_remark(span.start()) && !reported.contains(&source.line_at(span.start())));
    }
    let also_at = found.iter().skip(1).map(|(span, _)| *span).collect();
    found.first().map(|&(span, c)| Problem { also_at, ..unread(c, found.len(), "", span) })
}

/// One problem for all the code points of `passages` that are missing from `text`, which `table` was read from.
pub fn of_import(passages: &[Passage], text: &str, table: &Table) -> Option<Problem> {
    let in_rows = table.rows().iter().flat_map(|row| row.mentions()).flat_map(|mention| mention.text.chars());
    let mut known: FxHashSet<char> = in_rows.collect();
    let found = passages.iter().flat_map(|passage| look_alikes(&passage.text).map(move |(_, c)| (passage, c)));
    let mut missing = Vec::from_iter(found.filter(|(_, c)| !known.contains(c)));
    if !missing.is_empty() {
        // In a comment, a code point may stand in any form.
        known = text.split(|c: char| !c.is_ascii_hexdigit()).filter_map(from_hex).collect();
        missing.retain(|(_, c)| !known.contains(c));
    }
    missing.first().map(|(passage, c)| unread(*c, missing.len(), &format!(" in {}", passage.place), Span::at(0)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::lines::Lines;

    #[test]
    fn years_and_words_are_no_code_points() {
        let text = "2020\nFACE\n4E00\n 5718;\nsee 56E2, U+0061U+0301, 0x00e5 and U+00G1 <var cp='0062'/>";
        assert_eq!(String::from_iter(look_alikes(text).map(|(_, c)| c)), "一團a\u{301}åb");
    }

    #[test]
    fn a_row_that_a_reader_drops_is_reported() {
        let source = Source::new("# U+0078\nU+0061\nU+0062|U+0063\nU+0064\n".into());
        let (whole, lines) = Lines::read_with_header("t", &source);
        assert!(of_text(&source, &whole, &lines).is_none());
        let rows = [0, 2].map(|index| (whole.row_start(index), whole.rows()[index].clone()));
        let short = Table::new("t", whole.model, rows.into());
        let problem = of_text(&source, &short, &lines).unwrap();
        assert!(problem.skips && problem.message.starts_with("b U+0062") && problem.also_at.len() == 1);

        let passages = [Passage { place: "row 2".into(), text: "U+0061 U+0063 U+0078".into() }];
        let problem = of_import(&passages, "# U+0078\nU+0061\nU+0064\n", &short).unwrap();
        assert!(problem.message.starts_with("c U+0063") && problem.message.ends_with("was not read"));
    }
}
