//! Git's markers around the lines in which two results differ.

use similar::{Algorithm, DiffTag};

use crate::format::Document;
use crate::model::text::{Span, TextEdit, diff, one_line};

pub fn around_differences(ours: &Document, theirs: &Document, their_name: &str) -> Document {
    let [old, new] = [ours, theirs].map(|side| Vec::from_iter(side.text().split_inclusive('\n')));
    let ending = ours.source().line_ending(0);
    let whole_lines = |lines: &[&str]| {
        let text = lines.concat();
        if text.is_empty() || text.ends_with('\n') { text } else { text + ending }
    };
    let offset = |line: usize| old[..line].iter().map(|text| text.len()).sum::<usize>();
    let mut edits = Vec::new();
    for (tag, own, other) in diff::steps(Algorithm::Myers, &old, &new, None).iter().map(|step| step.as_tag_tuple()) {
        if tag != DiffTag::Equal {
            let (span, sides) =
                (Span::new(offset(own.start), offset(own.end)), [whole_lines(&old[own]), whole_lines(&new[other])]);
            let [our_name, their_name] = [ours.name(), their_name].map(one_line);
            let text = format!(
                "<<<<<<< {our_name}{ending}{}======={ending}{}>>>>>>> {their_name}{ending}",
                sides[0], sides[1]
            );
            edits.push(TextEdit::new(span, text));
        }
    }
    let mut marked = ours.clone();
    marked.apply(edits);
    marked
}
