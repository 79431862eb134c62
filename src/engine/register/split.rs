//! Splitting a label into a table's entries.

use crate::model::label::{Refusal, RefusalKind};
use crate::model::table::{Row, Table};

/// An entry at its place in the label, in characters.
#[derive(Debug, Clone, Copy)]
pub struct Segment<'t> {
    pub from: usize,
    pub to: usize,
    pub row: &'t Row,
}

/// The entries that start at a character of the label, shortest first.
fn segments_at<'t>(table: &'t Table, from: usize, rest: &str) -> impl Iterator<Item = Segment<'t>> {
    table.prefixes(rest).map(move |row| Segment { from, to: from + row.entry().chars().count(), row })
}

/// The longest of them whose context holds there.
pub fn longest_fit<'t>(table: &'t Table, chars: &[char], from: usize, rest: &str) -> Option<Segment<'t>> {
    let fits = |segment: &Segment| {
        segment
            .row
            .valid
            .context()
            .is_none_or(|context| table.rules.holds(context, chars, Some((segment.from, segment.to))))
    };
    segments_at(table, from, rest).filter(fits).last()
}

fn refusal(table: &Table, chars: &[char], index: usize) -> Refusal {
    let rest: String = chars[index..].iter().collect();
    let (kind, complaint) = match table.prefixes(&rest).find_map(|row| row.valid.context()) {
        Some(context) => {
            let comment = table.rules.patterns.get(&context.rule).map_or("", |rule| &rule.comment);
            let explained = if comment.is_empty() { String::new() } else { format!(" ({comment})") };
            (
                RefusalKind::EntryContext,
                format!("may not stand there in {}: its context is {context}{explained}", table.name),
            )
        }
        None => (RefusalKind::Repertoire, format!("is not in {}", table.name)),
    };
    Refusal::at(kind, index, chars[index], &complaint)
}

/// The segments of every way to spell the label, in order of their start, then of their length.
///
/// An entry that is in the label as part of a longer one counts whatever its own context says: that is judged again
/// in each variant (RFC 7940 section 8.2).
pub fn split<'t>(table: &'t Table, label: &str, chars: &[char]) -> Result<Vec<Segment<'t>>, Refusal> {
    // A valid label has at most 63 characters.
    let mut reached = 1u64;
    let mut segments = Vec::with_capacity(chars.len());
    for (from, (at, _)) in label.char_indices().enumerate() {
        if reached >> from & 1 == 1 {
            let end = table
                .prefers_longest_entry()
                .then(|| longest_fit(table, chars, from, &label[at..]))
                .flatten()
                .map_or(chars.len(), |segment| segment.to);
            for segment in segments_at(table, from, &label[at..]).take_while(|segment| segment.to <= end) {
                reached |= 1 << segment.to;
                segments.push(segment);
            }
        }
    }
    let furthest = reached.ilog2() as usize;
    if furthest < chars.len() {
        return Err(refusal(table, chars, furthest));
    }
    let leads_on = segments
        .iter()
        .rev()
        .fold(1u64 << chars.len(), |live, segment| live | (live >> segment.to & 1) << segment.from);
    segments.retain(|segment| leads_on >> segment.to & 1 == 1);
    Ok(segments)
}

/// The place of the first character that the table's entries cannot cover.
///
/// A ruleset takes the longest entry that fits at each position, and never gives it back (RFC 7940 section 8.1).
pub fn first_misfit(table: &Table, label: &str, chars: &[char]) -> Option<usize> {
    if !table.prefers_longest_entry() {
        return split(table, label, chars).err().and_then(|refusal| refusal.position()).map(|position| position - 1);
    }
    let (mut from, mut rest) = (0, label);
    while !rest.is_empty() {
        let Some(segment) = longest_fit(table, chars, from, rest) else { return Some(from) };
        (from, rest) = (segment.to, &rest[segment.row.entry().len()..]);
    }
    None
}

pub fn check_eligible(table: &Table, label: &str, chars: &[char]) -> Result<(), Refusal> {
    first_misfit(table, label, chars).map_or(Ok(()), |index| Err(refusal(table, chars, index)))
}
