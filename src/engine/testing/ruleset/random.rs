//! Making rulesets, editing them, and rewriting them without a change of meaning.

use super::{Action, Char, Condition, LETTERS, Mapping, Piece, Rule, Ruleset};
use crate::engine::testing::dice::Dice;

const TAGS: [&str; 2] = ["x", "y"];
const KINDS: [&str; 6] = ["blocked", "allocatable", "activated", "t", "u", "valid"];
const DISPOSITIONS: [&str; 5] = ["invalid", "invalid", "blocked", "allocatable", "valid"];

pub fn text(dice: &mut Dice) -> String {
    let length = if dice.one_in(4) { 2 } else { 1 };
    (0..length).map(|_| dice.pick(&LETTERS)).collect()
}

fn single_piece(dice: &mut Dice) -> Piece {
    match dice.below(7) {
        0 => Piece::Any,
        1 => Piece::Listed(vec![dice.pick(&['a', 'b']), 'c']),
        2 => Piece::Tagged(dice.pick(&TAGS).into()),
        3 => Piece::NotTagged(dice.pick(&TAGS).into()),
        4 => Piece::Either(Box::new([Piece::Text(text(dice)), Piece::Tagged(dice.pick(&TAGS).into())])),
        _ => Piece::Text(text(dice)),
    }
}

fn pieces(dice: &mut Dice, fewest: usize) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for _ in 0..fewest + dice.below(2) {
        let piece = single_piece(dice);
        let (min, max) = dice.pick(&[(0, None), (1, None), (0, Some(1)), (2, Some(3))]);
        pieces.push(if dice.one_in(5) { Piece::Repeated(Box::new(piece), min, max) } else { piece });
    }
    pieces
}

/// Rules with an even index are about whole labels, so that actions can name them.
fn rule(dice: &mut Dice, index: usize) -> Rule {
    let is_whole = index.is_multiple_of(2);
    let (mut behind, mut ahead) = (pieces(dice, usize::from(is_whole)), pieces(dice, 0));
    if dice.one_in(4) {
        behind.insert(0, Piece::Start);
    }
    if dice.one_in(4) {
        ahead.push(Piece::End);
    }
    if is_whole { Rule::Whole([behind, ahead].concat()) } else { Rule::Around(behind, ahead) }
}

fn condition(dice: &mut Dice) -> Condition {
    dice.one_in(3).then(|| (dice.pick(&[0, 1, 1, 3, 3]), dice.one_in(2)))
}

fn add_mapping(dice: &mut Dice, char: &mut Char) {
    let text = if dice.one_in(25) { String::new() } else { text(dice) };
    let mapping = Mapping { text, kind: (!dice.one_in(6)).then(|| dice.pick(&KINDS)), condition: condition(dice) };
    char.mappings.retain(|other| (&other.text, other.condition) != (&mapping.text, mapping.condition));
    char.mappings.push(mapping);
}

fn char(dice: &mut Dice, entry: &str) -> Char {
    let tags = TAGS.into_iter().filter(|_| entry.len() == 1 && dice.one_in(2)).map(String::from).collect();
    let mut char = Char { tags, condition: condition(dice), mappings: Vec::new() };
    for _ in 0..dice.below(3) {
        add_mapping(dice, &mut char);
    }
    char
}

fn action(dice: &mut Dice) -> Action {
    let condition = dice.one_in(2).then(|| (dice.pick(&[0, 2]), dice.one_in(5)));
    let quantifier = dice.pick(&["any-variant", "all-variants", "only-variants"]);
    let kinds = vec![dice.pick(&KINDS[..3]), dice.pick(&KINDS[3..])];
    let trigger = (condition.is_none() || dice.one_in(4)).then_some((quantifier, kinds));
    Action { disposition: dice.pick(&DISPOSITIONS), condition, trigger }
}

impl Ruleset {
    pub fn random(dice: &mut Dice) -> Self {
        let mut ruleset = Self { rules: (0..4).map(|index| rule(dice, index)).collect(), ..Self::default() };
        let mut entries: Vec<String> =
            LETTERS.into_iter().filter(|&c| c == 'a' || !dice.one_in(5)).map(String::from).collect();
        entries.extend([text(dice), text(dice)]);
        for entry in entries {
            ruleset.chars.insert(entry.clone(), char(dice, &entry));
        }
        ruleset.actions = (0..dice.below(4)).map(|_| action(dice)).collect();
        ruleset
    }

    /// With one edit, which may or may not change the meaning.
    pub fn edited(&self, dice: &mut Dice) -> Self {
        let mut edited = self.clone();
        let entry = dice.pick(&Vec::from_iter(self.chars.keys()));
        let row = edited.chars.entry(entry.clone()).or_default();
        match dice.below(10) {
            0 => row.condition = condition(dice),
            1 => add_mapping(dice, row),
            2 => _ = row.mappings.pop(),
            3 if entry.len() == 1 => {
                let tag = dice.pick(&TAGS);
                if !row.tags.remove(tag) {
                    row.tags.insert(tag.into());
                }
            }
            4 if self.chars.len() > 1 => _ = edited.chars.remove(entry),
            5 => {
                let index = dice.below(self.rules.len());
                edited.rules[index] = rule(dice, index);
            }
            6 => edited.actions.insert(dice.below(self.actions.len() + 1), action(dice)),
            7 if !self.actions.is_empty() => {
                let moved = edited.actions.remove(dice.below(self.actions.len()));
                edited.actions.extend(dice.one_in(2).then_some(moved));
            }
            _ => {
                let entry = text(dice);
                edited.chars.insert(entry.clone(), char(dice, &entry));
            }
        }
        edited
    }

    /// With each rule of the second pair a copy of one of the first, which differs only in rare labels or not at all.
    pub fn with_near_copies(mut self, dice: &mut Dice) -> Self {
        for original in [0, 1] {
            let mut copy = self.rules[original].clone();
            let (Rule::Whole(pieces) | Rule::Around(pieces, _)) = &mut copy;
            if let Some(piece) = pieces.iter_mut().find(|piece| !matches!(piece, Piece::Start | Piece::End)) {
                let rare = Piece::Text(dice.pick(&["ccc", "bb", "cccc", "z"]).into());
                *piece = Piece::Either(Box::new([piece.clone(), rare]));
            }
            self.rules[original + 2] = copy;
        }
        self
    }

    /// With some uses of each rule moved to its near copy, or the two swapped under their names.
    pub fn with_swapped_rules(&self, dice: &mut Dice) -> Self {
        let mut swapped = self.clone();
        if dice.one_in(3) {
            let original = dice.below(2);
            swapped.rules.swap(original, original + 2);
        }
        let of_rows = swapped.chars.values_mut().flat_map(|char| {
            [&mut char.condition].into_iter().chain(char.mappings.iter_mut().map(|mapping| &mut mapping.condition))
        });
        for (rule, _) in of_rows.chain(swapped.actions.iter_mut().map(|action| &mut action.condition)).flatten() {
            *rule = if dice.one_in(2) { (*rule + 2) % 4 } else { *rule };
        }
        for char in swapped.chars.values_mut() {
            let mut seen = std::collections::BTreeSet::new();
            char.mappings.retain(|mapping| seen.insert((mapping.text.clone(), mapping.condition)));
        }
        swapped
    }

    /// The same ruleset in other words.
    pub fn rewritten(&self, dice: &mut Dice) -> Self {
        let mut rewritten = Self { suffix: if dice.one_in(2) { "-renamed" } else { "" }, ..self.clone() };
        for char in rewritten.chars.values_mut() {
            char.mappings.reverse();
        }
        for rule in &mut rewritten.rules {
            let (Rule::Whole(pieces) | Rule::Around(_, pieces)) = rule;
            *pieces = pieces.iter().flat_map(|piece| self.reworded(piece)).collect();
        }
        rewritten.rules.push(rule(dice, 0));
        if dice.one_in(2) {
            for kind in ["invalid", "blocked"] {
                rewritten.actions.push(Action {
                    disposition: kind,
                    condition: None,
                    trigger: Some(("any-variant", vec![kind])),
                });
            }
        }
        rewritten
    }

    fn reworded(&self, piece: &Piece) -> Vec<Piece> {
        match piece {
            Piece::Text(text) => text.chars().map(|c| Piece::Listed(vec![c])).collect(),
            Piece::Either(options) => vec![Piece::Either(Box::new([options[1].clone(), options[0].clone()]))],
            Piece::Repeated(piece, 1, None) => vec![(**piece).clone(), Piece::Repeated(piece.clone(), 0, None)],
            Piece::Tagged(tag) => {
                let mut members: Vec<char> = LETTERS.into_iter().filter(|&c| self.has_tag(c, tag)).collect();
                members.push('z');
                members.sort_unstable();
                vec![Piece::Listed(members)]
            }
            _ => vec![piece.clone()],
        }
    }
}
