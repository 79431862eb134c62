//! The patterns of RFC 7940's rules (sections 6.2 to 6.4), and matching them in polynomial time.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Entry;
use crate::model::unicode::age::UnicodeVersion;
use crate::model::unicode::former::former_values;
use crate::model::unicode::{CharSet, CharSetBuilder, properties, set_of};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SetOperator {
    Complement,
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

/// How a class was defined.
#[derive(Debug, Clone, PartialEq)]
pub enum Origin {
    Listed,
    Property(String),
    Tag(Entry),
    Named(Entry),
    Combined(SetOperator, Vec<Class>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Class {
    pub origin: Origin,
    pub members: Arc<CharSet>,
}

#[derive(Debug, Clone)]
pub enum Pattern {
    Any,
    Start,
    End,
    /// The entry whose context is being tested.
    Anchor,
    Literal(Entry),
    Class(Class),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    LookBehind(Vec<Pattern>),
    LookAhead(Vec<Pattern>),
    Repeat {
        pattern: Box<Pattern>,
        min: u32,
        max: Option<u32>,
    },
    Named(Entry, Arc<Pattern>),
}

impl SetOperator {
    pub const ALL: [Self; 5] =
        [Self::Complement, Self::Union, Self::Intersection, Self::Difference, Self::SymmetricDifference];

    pub fn name(self) -> &'static str {
        match self {
            Self::Complement => "complement",
            Self::Union => "union",
            Self::Intersection => "intersection",
            Self::Difference => "difference",
            Self::SymmetricDifference => "symmetric-difference",
        }
    }
}

impl Class {
    pub fn listed(ranges: impl IntoIterator<Item = std::ops::RangeInclusive<u32>>) -> Self {
        Self { origin: Origin::Listed, members: Arc::new(set_of(ranges)) }
    }

    pub fn with_property(expression: &str) -> Option<Self> {
        Some(Self {
            origin: Origin::Property(expression.into()),
            members: Arc::new(properties::with_property(expression)?),
        })
    }

    /// With the values that the characters had in `version`, as far as those are known.
    pub fn with_property_in(expression: &str, version: Option<UnicodeVersion>) -> Option<Self> {
        let (today, (property, value)) = (Self::with_property(expression)?, expression.split_once(':')?);
        let Some(history) = version.and_then(|version| former_values(property, version)) else { return Some(today) };
        let mut members = CharSetBuilder::new();
        members.add_set(&today.members);
        for former in history {
            if former.is(value) { members.add_set(&former.chars) } else { members.remove_set(&former.chars) }
        }
        Some(Self { members: Arc::new(members.build()), ..today })
    }

    pub fn combined(operator: SetOperator, operands: Vec<Class>) -> Self {
        let mut members = CharSetBuilder::new();
        for (index, operand) in operands.iter().enumerate() {
            match operator {
                SetOperator::Intersection if index > 0 => members.retain_set(&operand.members),
                SetOperator::Difference if index > 0 => members.remove_set(&operand.members),
                SetOperator::SymmetricDifference if index > 0 => {
                    let mut both = Self::combined(SetOperator::Intersection, operands[..=index].to_vec()).members;
                    members.add_set(&operand.members);
                    members.remove_set(Arc::make_mut(&mut both));
                }
                _ => members.add_set(&operand.members),
            }
        }
        if operator == SetOperator::Complement {
            members.complement();
        }
        Self { origin: Origin::Combined(operator, operands), members: Arc::new(members.build()) }
    }
}

/// Positions between characters, one bit each. Labels that reach a rule are far shorter than this.
type Positions = u128;

/// Follows all ways of matching at once, so nothing is ever tried twice.
struct Matcher<'a> {
    label: &'a [char],
    anchor: Option<(usize, usize)>,
    known: FxHashMap<(*const Pattern, usize), Positions>,
}

fn each(mut positions: Positions) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (positions != 0).then(|| positions.trailing_zeros() as usize)?;
        positions &= positions - 1;
        Some(position)
    })
}

impl Matcher<'_> {
    /// Where a match of `pattern` can end, if it starts at one of `from`.
    fn advance(&mut self, pattern: &Pattern, from: Positions) -> Positions {
        let label = self.label;
        let over = |length: usize, test: &dyn Fn(&[char]) -> bool| {
            let starts = each(from).filter(|&at| label.get(at..at + length).is_some_and(test));
            starts.fold(0, |ends, at| ends | 1 << (at + length))
        };
        match pattern {
            _ if from == 0 => 0,
            Pattern::Any => (from & !(1 << label.len())) << 1,
            Pattern::Start => from & 1,
            Pattern::End => from & 1 << label.len(),
            Pattern::Anchor => self.anchor.map_or(0, |(start, end)| (from >> start & 1) << end),
            Pattern::Literal(text) => over(text.chars().count(), &|chars| text.chars().eq(chars.iter().copied())),
            Pattern::Class(class) => over(1, &|chars| class.members.contains(chars[0])),
            // The anchor is fixed in place, so looking around it is plain sequence.
            Pattern::Sequence(parts) | Pattern::LookBehind(parts) | Pattern::LookAhead(parts) => {
                parts.iter().fold(from & self.possible_starts(parts), |at, part| self.advance(part, at))
            }
            Pattern::Choice(options) => options.iter().fold(0, |ends, option| ends | self.advance(option, from)),
            Pattern::Named(_, rule) => self.remembered(rule, from),
            Pattern::Repeat { pattern, min, max } => {
                // Past the label's length, further rounds can only match nothing.
                let enough = label.len() as u32 + 2;
                let mut frontier = (0..enough.min(*min)).fold(from, |at, _| self.remembered(pattern, at));
                let mut ends = frontier;
                for _ in 0..max.map_or(enough, |max| enough.min(max.saturating_sub(*min))) {
                    frontier = self.remembered(pattern, frontier) & !ends;
                    ends |= frontier;
                }
                ends
            }
        }
    }

    /// Parts that lead to the anchor can start only as far before it as they are long.
    fn possible_starts(&self, parts: &[Pattern]) -> Positions {
        let Some((start, _)) = self.anchor else { return Positions::MAX };
        let before_anchor = parts.iter().position(|part| matches!(part, Pattern::Anchor)).map(|place| &parts[..place]);
        before_anchor
            .and_then(longest_match)
            .map_or(Positions::MAX, |length| Positions::MAX << start.saturating_sub(length))
    }

    /// Shared rules and nested counts would otherwise take exponential time.
    fn remembered(&mut self, pattern: &Pattern, from: Positions) -> Positions {
        if matches!(pattern, Pattern::Any | Pattern::Class(_) | Pattern::Literal(_)) {
            return self.advance(pattern, from);
        }
        each(from).fold(0, |ends, at| {
            let key = (std::ptr::from_ref(pattern), at);
            let own = self.known.get(&key).copied().unwrap_or_else(|| self.advance(pattern, 1 << at));
            self.known.insert(key, own);
            ends | own
        })
    }
}

/// How many characters `parts` match at most. `None` where that is not plain at a glance.
fn longest_match(parts: &[Pattern]) -> Option<usize> {
    let of_part = |part: &Pattern| match part {
        Pattern::Start | Pattern::End => Some(0),
        Pattern::Any | Pattern::Class(_) => Some(1),
        Pattern::Literal(text) => Some(text.chars().count()),
        Pattern::Sequence(parts) | Pattern::LookBehind(parts) => longest_match(parts),
        Pattern::Choice(options) => {
            options.iter().try_fold(0, |most, option| Some(longest_match(std::slice::from_ref(option))?.max(most)))
        }
        _ => None,
    };
    parts.iter().map(of_part).sum()
}

impl Pattern {
    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { pattern: Box::new(self), min, max }
    }

    /// The patterns directly within this one.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) | Self::LookBehind(parts) | Self::LookAhead(parts) => parts,
            Self::Repeat { pattern, .. } => std::slice::from_ref(pattern),
            Self::Named(_, rule) => std::slice::from_ref(rule),
            Self::Any | Self::Start | Self::End | Self::Anchor | Self::Literal(_) | Self::Class(_) => &[],
        }
    }

    /// Whether the two are built alike. A rule that they name counts by its name alone.
    pub fn is_written_like(&self, other: &Self) -> bool {
        let has_same_head = match (self, other) {
            (Self::Named(one, _), Self::Named(other, _)) => return one == other,
            (Self::Literal(one), Self::Literal(other)) => one == other,
            (Self::Class(one), Self::Class(other)) => one == other,
            (Self::Repeat { min, max, .. }, Self::Repeat { min: other_min, max: other_max, .. }) => {
                (min, max) == (other_min, other_max)
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        };
        let (parts, others) = (self.parts(), other.parts());
        has_same_head
            && parts.len() == others.len()
            && parts.iter().zip(others).all(|(one, other)| one.is_written_like(other))
    }

    /// The first and shortest part of `label` that a pattern without an anchor matches.
    pub fn find(&self, label: &[char]) -> Option<std::ops::Range<usize>> {
        let mut matcher = Matcher { label, anchor: None, known: FxHashMap::default() };
        let mut starts = (0..=label.len()).filter(|_| label.len() < 127);
        starts.find_map(|start| Some(start..each(matcher.advance(self, 1 << start)).next()?))
    }

    /// Whether the pattern matches anywhere in `label`, with its anchor on the given range of characters.
    pub fn matches(&self, label: &[char], anchor: Option<(usize, usize)>) -> bool {
        let mut matcher = Matcher { label, anchor, known: FxHashMap::default() };
        label.len() < 127 && matcher.advance(self, (2 << label.len()) - 1) != 0
    }
}

/// A count as RFC 7940 section 6.3.3 writes it.
pub fn count_notation(min: u32, max: Option<u32>) -> String {
    match max {
        None => format!("{min}+"),
        Some(max) if max == min => min.to_string(),
        Some(max) => format!("{min}:{max}"),
    }
}
