//! What a reference ruleset leaves for the registry that adopts it to fill in or delete.

use crate::model::text::{Source, Span, one_line};

/// What a fix writes for a reference that is cited and not defined.
pub const UNDESCRIBED_SOURCE: &str = "(source to be described)";

/// The texts in square brackets that ask for something, such as `[Please fill in a name]`.
pub fn placeholders(text: &str) -> Vec<Span> {
    const OPENINGS: [&str; 6] = ["please ", "fill in", "insert ", "to be ", "todo", "tbd"];
    const LONGEST: usize = 400;
    let mut spans = Vec::new();
    for open in memchr::memchr_iter(b'[', text.as_bytes()) {
        let inside = &text.as_bytes()[open + 1..text.len().min(open + LONGEST)];
        let opens_with = |opening: &&str| {
            inside.get(..opening.len()).is_some_and(|start| start.eq_ignore_ascii_case(opening.as_bytes()))
        };
        if OPENINGS.iter().any(opens_with) {
            spans.extend(memchr::memchr(b']', inside).map(|close| Span::new(open, open + close + 2)));
        }
    }
    spans
}

/// The HTML elements of the class `instructions`, each up to its end tag.
pub fn instructions(text: &str) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for (at, _) in text.match_indices("instructions") {
        let Some(before) = text[..at].strip_suffix(['"', '\'']).and_then(|before| before.strip_suffix("class=")) else {
            continue;
        };
        let Some(start) = before.rfind('<').filter(|&start| spans.last().is_none_or(|last| last.end() <= start)) else {
            continue;
        };
        let name = before[start + 1..].split_whitespace().next().unwrap_or_default();
        let (mut depth, mut end) = (0, at + "instructions".len());
        for (offset, _) in text[start..].match_indices('<') {
            let tag = &text[start + offset + 1..];
            depth += i32::from(tag.starts_with(name))
                - i32::from(tag.strip_prefix('/').is_some_and(|tag| tag.starts_with(name)));
            if depth == 0 {
                end = start + offset + 1 + tag.find('>').map_or(0, |close| close + 1);
                break;
            }
        }
        spans.push(Span::new(start, end));
    }
    spans
}

/// What the placeholder at `span` asks for, with the words before it on its line.
pub fn question(source: &Source, span: Span) -> String {
    let before = &source.text()[source.line_start(source.line_at(span.start()))..span.start()];
    let pieces = before.rsplit(']').next().unwrap_or_default().split('<');
    let words: String = pieces.map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect();
    let element = before.rsplit_once('<').and_then(|(_, tag)| tag.split([' ', '>']).next());
    let subject = if words.trim().is_empty() { element.unwrap_or_default() } else { &words };
    one_line(&format!("{subject} {}", source.slice(span)))
}

/// Both kinds and lvt's own placeholder, in order.
pub fn leftovers(text: &str) -> Vec<Span> {
    let own = text.match_indices(UNDESCRIBED_SOURCE).map(|(at, found)| Span::new(at, at + found.len()));
    let mut spans = [placeholders(text), instructions(text), own.collect()].concat();
    spans.sort();
    spans
}
