//! RFC 7940 section 8 by trying everything, with the readings that `docs/procedure.md` states.

use std::collections::{BTreeMap, BTreeSet};

use super::{Char, Condition, LETTERS, Piece, Rule, Ruleset};
use crate::engine::testing::alphabet::is_valid;

/// Each label of a package with its disposition, or `None` for a label that is refused.
pub type Outcome = Option<BTreeMap<String, &'static str>>;

/// Every text of up to `longest` letters.
pub fn labels(longest: usize) -> Vec<String> {
    let mut labels = vec![String::new()];
    for index in 0.. {
        if labels[index].len() == longest {
            break;
        }
        let longer = LETTERS.map(|c| format!("{}{c}", labels[index]));
        labels.extend(longer);
    }
    labels.split_off(1)
}

/// One way of turning the start of a label into the start of a variant.
#[derive(Clone, Default)]
pub struct Way {
    /// The lengths of the entries that were taken.
    lengths: Vec<usize>,
    made: String,
    kinds: BTreeSet<&'static str>,
    has_unmapped: bool,
    is_reflexive: bool,
}

impl Ruleset {
    pub(super) fn has_tag(&self, c: char, tag: &str) -> bool {
        self.chars.get(&c.to_string()).is_some_and(|char| char.tags.contains(tag))
    }

    fn ends_of(&self, piece: &Piece, text: &str, at: usize) -> BTreeSet<usize> {
        let next = text[at..].chars().next();
        let end = match piece {
            Piece::Any => next.map(|_| at + 1),
            Piece::Start => (at == 0).then_some(at),
            Piece::End => next.is_none().then_some(at),
            Piece::Text(literal) => text[at..].starts_with(literal).then_some(at + literal.len()),
            Piece::Listed(chars) => next.filter(|c| chars.contains(c)).map(|_| at + 1),
            Piece::Tagged(tag) => next.filter(|&c| self.has_tag(c, tag)).map(|_| at + 1),
            Piece::NotTagged(tag) => next.filter(|&c| !self.has_tag(c, tag)).map(|_| at + 1),
            Piece::Either(options) => {
                return options.iter().flat_map(|option| self.ends_of(option, text, at)).collect();
            }
            Piece::Repeated(piece, min, max) => {
                let counts = *min..=max.unwrap_or(text.len());
                return counts.flat_map(|count| self.ends(&vec![(**piece).clone(); count], text, at)).collect();
            }
        };
        end.into_iter().collect()
    }

    fn ends(&self, pieces: &[Piece], text: &str, at: usize) -> BTreeSet<usize> {
        let mut ends = BTreeSet::from([at]);
        for piece in pieces {
            ends = ends.into_iter().flat_map(|at| self.ends_of(piece, text, at)).collect();
        }
        ends
    }

    fn holds(&self, condition: Condition, text: &str, from: usize, to: usize) -> bool {
        let Some((rule, negated)) = condition else { return true };
        let matches = match &self.rules[rule] {
            Rule::Whole(pieces) => (0..=text.len()).any(|at| !self.ends(pieces, text, at).is_empty()),
            Rule::Around(behind, ahead) => {
                (0..=from).any(|at| self.ends(behind, text, at).contains(&from))
                    && !self.ends(ahead, text, to).is_empty()
            }
        };
        matches != negated
    }

    /// Whether a condition holds at each place of `entry` in `texts`.
    pub fn always_holds(&self, condition: Condition, entry: &str, texts: &[String]) -> bool {
        texts.iter().all(|text| {
            let mut places = (0..text.len()).filter(|&at| text[at..].starts_with(entry));
            places.all(|at| self.holds(condition, text, at, at + entry.len()))
        })
    }

    fn entries_at<'a>(&'a self, text: &'a str, at: usize) -> impl Iterator<Item = (&'a String, &'a Char)> {
        self.chars.iter().filter(move |(entry, _)| text[at..].starts_with(*entry))
    }

    fn longest_fit(&self, text: &str, at: usize) -> Option<usize> {
        let fitting =
            self.entries_at(text, at).filter(|(entry, char)| self.holds(char.condition, text, at, at + entry.len()));
        fitting.map(|(entry, _)| entry.len()).max()
    }

    fn is_eligible(&self, text: &str) -> bool {
        let mut at = 0;
        while at < text.len() {
            let Some(length) = self.longest_fit(text, at) else { return false };
            at += length;
        }
        is_valid(self.idna, &self.alphabet.spell(text))
    }

    fn follow(&self, label: &str, way: Way, ways: &mut Vec<Way>) {
        let at: usize = way.lengths.iter().sum();
        if at == label.len() {
            return ways.push(way);
        }
        let longest = self.longest_fit(label, at).unwrap_or(usize::MAX);
        for (entry, char) in self.entries_at(label, at).filter(|(entry, _)| entry.len() <= longest) {
            let step = |text: &str| Way {
                lengths: [way.lengths.as_slice(), &[entry.len()]].concat(),
                made: format!("{}{text}", way.made),
                is_reflexive: way.is_reflexive && text == entry,
                ..way.clone()
            };
            let mut has_reflexive = false;
            for mapping in &char.mappings {
                let mut next = step(&mapping.text);
                let hybrid = format!("{}{}", next.made, &label[at + entry.len()..]);
                if self.holds(mapping.condition, &hybrid, way.made.len(), next.made.len()) {
                    has_reflexive |= mapping.text == *entry;
                    next.kinds.extend(mapping.kind);
                    self.follow(label, next, ways);
                }
            }
            if !has_reflexive {
                self.follow(label, Way { has_unmapped: true, ..step(entry) }, ways);
            }
        }
    }

    /// The place of the action that applies, and its disposition.
    fn dispose(&self, way: &Way) -> (usize, &'static str) {
        for (index, action) in self.actions.iter().enumerate() {
            let is_triggered = action.trigger.as_ref().is_none_or(|(quantifier, listed)| {
                let count = way.kinds.iter().filter(|kind| listed.contains(kind)).count();
                match *quantifier {
                    "any-variant" => count > 0,
                    "all-variants" => count > 0 && count == way.kinds.len(),
                    _ => count > 0 && count == way.kinds.len() && !way.has_unmapped,
                }
            });
            if is_triggered && self.holds(action.condition, &way.made, 0, 0) {
                return (index, action.disposition);
            }
        }
        let mut defaults = (self.actions.len()..).zip(["invalid", "blocked", "allocatable", "activated"]);
        let has_valid = way.kinds.contains("valid");
        defaults
            .find(|(_, kind)| way.kinds.contains(kind) && !(*kind == "activated" && has_valid))
            .unwrap_or((usize::MAX, "valid"))
    }

    /// For each eligible variant, the action and the disposition of each way to it. The one that counts is first.
    pub fn decisions(&self, label: &str) -> BTreeMap<String, Vec<(usize, &'static str)>> {
        let mut ways = Vec::new();
        if self.is_eligible(label) {
            self.follow(label, Way { is_reflexive: true, ..Way::default() }, &mut ways);
        }
        ways.retain(|way| (way.made != label || way.is_reflexive) && self.is_eligible(&way.made));
        ways.sort_by_cached_key(|way| (std::cmp::Reverse(way.lengths.clone()), self.dispose(way)));
        let mut decisions: BTreeMap<String, Vec<_>> = BTreeMap::new();
        for way in ways {
            decisions.entry(way.made.clone()).or_default().push(self.dispose(&way));
        }
        decisions
    }

    pub fn outcome(&self, label: &str) -> Outcome {
        let decided = self.decisions(label).into_iter().map(|(variant, ways)| (variant, ways[0].1));
        let package: BTreeMap<String, &str> = decided.filter(|(_, disposition)| *disposition != "invalid").collect();
        package.contains_key(label).then_some(package)
    }
}
