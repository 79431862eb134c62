//! Short texts that a pattern matches.

use crate::model::table::pattern::Pattern;

/// Texts that are kept of any part of a pattern.
const MOST_TEXTS: usize = 6;
/// Parts that are visited, since rules that name each other can unfold without bound.
const MOST_PARTS: usize = 2_000;

struct Sampler<'a> {
    letters: &'a [char],
    anchor: &'a str,
    visited: usize,
}

/// A few texts of `letters` that `pattern` may match, with `anchor` for its anchor. `<start/>` and `<end/>` are
/// passed over, so each is a candidate to try.
pub fn texts_matching(pattern: &Pattern, letters: &[char], anchor: &str) -> Vec<String> {
    Sampler { letters, anchor, visited: 0 }.texts(pattern)
}

fn joined(starts: &[String], ends: &[String]) -> Vec<String> {
    let texts = starts.iter().flat_map(|start| ends.iter().map(move |end| format!("{start}{end}")));
    texts.filter(|text| text.chars().count() <= crate::limits::SEQUENCE_LENGTH).take(MOST_TEXTS).collect()
}

impl Sampler<'_> {
    fn texts(&mut self, pattern: &Pattern) -> Vec<String> {
        self.visited += 1;
        let nothing = vec![String::new()];
        match pattern {
            _ if self.visited > MOST_PARTS => Vec::new(),
            Pattern::Start | Pattern::End | Pattern::Repeat { min: 0, .. } => nothing,
            Pattern::Anchor => vec![self.anchor.into()],
            Pattern::Literal(text) => vec![text.to_string()],
            Pattern::Any => self.letters.iter().take(1).map(char::to_string).collect(),
            Pattern::Class(class) => {
                // Most classes are of one script, and comparing with their ends spares most look-ups.
                let lowest = class.members.iter_ranges().next().map_or(0, |range| *range.start());
                let highest = class.members.iter_ranges().last().map_or(0, |range| *range.end());
                let is_member = |c: char| (lowest..=highest).contains(&u32::from(c)) && class.members.contains(c);
                let mut members = self.letters.iter().filter(|&&c| is_member(c));
                [members.next(), members.next_back()].into_iter().flatten().map(char::to_string).collect()
            }
            Pattern::Choice(options) => {
                let mut texts: Vec<Vec<String>> = options.iter().map(|option| self.texts(option)).collect();
                texts.iter_mut().for_each(|texts| texts.truncate(MOST_TEXTS.div_ceil(options.len())));
                texts.into_iter().flatten().take(MOST_TEXTS).collect()
            }
            Pattern::Repeat { pattern, min, .. } => {
                let once = self.texts(pattern);
                (0..*min.min(&64)).fold(nothing, |texts, _| joined(&texts, &once))
            }
            Pattern::Sequence(_) | Pattern::LookBehind(_) | Pattern::LookAhead(_) | Pattern::Named(..) => {
                pattern.parts().iter().fold(nothing, |texts, part| joined(&texts, &self.texts(part)))
            }
        }
    }
}
