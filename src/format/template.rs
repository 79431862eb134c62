//! What a reference ruleset leaves for the registry that adopts it to fill in or delete.

use crate::model::text::{Source, Span, one_line};

/// What a fix writes for a reference that is cited and not defined.
pub const UNDESCRIBED_SOURCE: &str = "(source to be described)";

/// How ICANN's references say that a table is the same as they are.
pub const UNCHANGED: &str = "without normative changes";

/// How they say that a table may not share its zone.
pub const STANDALONE: &str = "Standalone LGR";

pub fn places_of(statement: &str, text: &str) -> Vec<Span> {
    text.match_indices(statement).map(|(at, found)| Span::new(at, at + found.len())).collect()
}

/// The HTML paragraphs that count a table's parts, as in "197 letters" or "30 Latin code points".
pub fn paragraphs_with_counts(text: &str) -> Vec<Span> {
    const COUNTED: [&str; 8] =
        ["letters", "code", "elements", "characters", "sequences", "consonants", "vowels", "variant"];
    let has_count = |paragraph: &str| {
        let words = Vec::from_iter(paragraph.split_whitespace());
        let is_number = |word: &str| {
            !word.starts_with('0')
                && word.bytes().all(|byte| byte.is_ascii_digit() || byte == b',')
                && !word.ends_with(',')
        };
        let is_counted = |word: &&str| COUNTED.iter().any(|part| word.starts_with(part));
        (0..words.len()).any(|at| is_number(words[at]) && words[at + 1..].iter().take(3).any(is_counted))
    };
    let paragraph = |(start, _)| {
        let end = start + text[start..].find("</p>")? + "</p>".len();
        let is_one = !text[start + 1..end].contains("<p>") && !text[start..end].contains("]]>");
        (is_one && has_count(&text[start + "<p>".len()..end])).then(|| Span::new(start, end))
    };
    text.match_indices("<p>").filter_map(paragraph).collect()
}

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
    let mut spans = [placeholders(text), instructions(text), places_of(UNDESCRIBED_SOURCE, text)].concat();
    spans.sort();
    spans
}
