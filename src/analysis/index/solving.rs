//! Finding replacements for characters that make the two sides of every mapping equal.

use rustc_hash::FxHashMap;

use crate::model::table::Entry;
use crate::model::table::sets::Partition;
use crate::model::unicode::single;

/// Replacements can feed one another. One that would grow past this is emptied instead.
const LONGEST: usize = 16;

#[derive(Default)]
struct Solution(FxHashMap<char, Vec<char>>);

impl Solution {
    fn applied(&self, text: &str) -> Vec<char> {
        text.chars().flat_map(|c| self.0.get(&c).cloned().unwrap_or_else(|| vec![c])).collect()
    }

    /// From now on no result holds `gone`. What was equal stays so.
    fn replace(&mut self, gone: char, text: &[char]) {
        let grown = |earlier: &Vec<char>| earlier.len() + earlier.iter().filter(|&&c| c == gone).count() * text.len();
        let is_too_long =
            text.len() > 1 && self.0.values().map(grown).chain([text.len()]).any(|length| length > LONGEST);
        let text = if is_too_long { &[] } else { text };
        for earlier in self.0.values_mut().filter(|earlier| earlier.contains(&gone)) {
            *earlier =
                earlier.iter().flat_map(|c| if *c == gone { text } else { std::slice::from_ref(c) }).copied().collect();
        }
        self.0.insert(gone, text.into());
    }

    /// Each round removes a character from all results, so this ends.
    fn equate(&mut self, sides: &[Entry; 2]) {
        loop {
            let [one, other] = sides.each_ref().map(|side| self.applied(side));
            let (mut shorter, mut longer) =
                if one.len() <= other.len() { (&one[..], &other[..]) } else { (&other[..], &one[..]) };
            while !shorter.is_empty() && shorter.first() == longer.first() {
                (shorter, longer) = (&shorter[1..], &longer[1..]);
            }
            while !shorter.is_empty() && shorter.last() == longer.last() {
                (shorter, longer) = (&shorter[..shorter.len() - 1], &longer[..longer.len() - 1]);
            }
            match (shorter, longer) {
                (_, []) => return,
                ([], [c, ..]) => self.replace(*c, &[]),
                ([c], [_, _, ..]) if !longer.contains(c) => self.replace(*c, longer),
                // The sides differ at their start, so that character is not the one that stands alone.
                ([_], [c, _, ..]) => self.replace(*c, &[]),
                ([one, ..], [other, ..]) => self.replace(*one.max(other), &[*one.min(other)]),
            }
        }
    }
}

pub fn replacements(mappings: &[[Entry; 2]]) -> FxHashMap<char, Entry> {
    let (mut sets, mut longer) = (Partition::default(), Vec::new());
    for sides in mappings {
        match sides.each_ref().map(|side| single(side)) {
            [Some(one), Some(other)] => _ = sets.join(one.into(), other.into()),
            _ => longer.push(sides),
        }
    }
    let lowest = |(member, lowest)| Some((char::from_u32(member)?, vec![char::from_u32(lowest)?]));
    let mut solution = Solution(sets.members().filter_map(lowest).collect());
    // Short mappings leave the least choice. The order also makes the result independent of that of the rows.
    longer.sort_by_key(|sides| (sides.iter().map(|side| side.chars().count()).min(), *sides));
    longer.into_iter().for_each(|sides| solution.equate(sides));
    solution.0.into_iter().map(|(from, to)| (from, Entry::from_iter(to))).collect()
}
