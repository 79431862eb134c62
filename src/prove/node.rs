//! A state of the search: all that matters of a label so far, and of the variant that is being made of it.

use smallvec::SmallVec;

use super::followed::Followed;
use crate::automata::{Cover, Tape, Types};
use crate::table::Entry;

/// One of the two texts of a search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Text {
    Label,
    Variant,
}

/// How far one way to the variant may run ahead of another, in characters.
pub const MOST_DRIFT: usize = 4;

/// Where a way through the label's entries stands.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Stand {
    /// Characters of the label that its last entry still covers.
    pub skip: u8,
    /// The characters of the variant that it has made and some other way has not.
    pub made: Entry,
}

/// One way in which one table's mappings make the variant, or the label itself.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Way {
    pub side: u8,
    pub stand: Stand,
    /// Lower for a way that has cut the label into longer entries.
    pub rank: u16,
    pub types: Types,
}

pub type Ways = SmallVec<[Way; 2]>;

/// Whether the variant has been the label itself so far.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Echo {
    /// With what the one has and the other has yet to repeat.
    Same {
        label: Entry,
        variant: Entry,
    },
    Parted,
}

/// A text, and how each table's entries cover it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Reading {
    pub tape: Tape,
    pub covers: SmallVec<[Cover; 3]>,
    /// The ways to the text itself, by reflexive mappings. A variant has them only for a second holder.
    pub own_ways: Ways,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Node {
    pub label: Reading,

    pub variant: Reading,
    /// The way that chooses the variant. All others must make the same one.
    pub guide: Stand,
    pub ways: Ways,
    pub echo: Echo,
    pub is_empty: bool,
    pub holds_entry: bool,
    /// Whether a way was given up for its drift, so that the variant's disposition is not known.
    pub has_lost_way: bool,
    /// Whether the tables have said different things of any entry so far.
    pub has_differed: bool,
}

impl Node {
    pub fn start(sides: usize, followed: &Followed, has_second_holder: bool) -> Self {
        let ways: Ways =
            (0..sides as u8).map(|side| Way { side, stand: Stand::default(), rank: 0, types: 0 }).collect();
        let reading = |rules, readers: usize| Reading {
            tape: Tape::new(rules),
            covers: SmallVec::from_elem(Cover::START, sides),
            own_ways: ways[..readers].into(),
        };
        Self {
            label: reading(&followed.label.rules, sides),
            variant: reading(&followed.variant.rules, usize::from(has_second_holder)),
            guide: Stand::default(),
            ways,
            echo: Echo::Same { label: Entry::default(), variant: Entry::default() },
            is_empty: true,
            holds_entry: false,
            has_lost_way: false,
            has_differed: false,
        }
    }

    /// Whether all tables have the same ways to the variant, and cover it alike.
    pub fn is_mirrored(&self) -> bool {
        let ways_of = |side: usize| {
            let ways = self.ways.iter().filter(move |way| usize::from(way.side) == side);
            ways.map(|way| (&way.stand, way.rank, way.types))
        };
        let covers = &self.variant.covers;
        (1..covers.len()).all(|side| covers[side] == covers[0] && ways_of(side).eq(ways_of(0)))
    }

    pub fn reading(&mut self, text: Text) -> &mut Reading {
        match text {
            Text::Label => &mut self.label,
            Text::Variant => &mut self.variant,
        }
    }
}

impl Reading {
    /// Whether the table's entries can still spell the text.
    pub fn is_alive(&self, side: usize) -> bool {
        self.covers[side] != Cover::Broken && self.own_ways.iter().any(|way| usize::from(way.side) == side)
    }
}

impl Echo {
    pub fn hear(&mut self, of_label: char, of_variant: &str) {
        let Self::Same { label, variant } = self else { return };
        label.push(of_label);
        variant.push_str(of_variant);
        let shared = label.len().min(variant.len());
        // Far apart, they count as different. The plain procedure would notice if they were not.
        if label.as_bytes()[..shared] != variant.as_bytes()[..shared] || drift(label, variant) > MOST_DRIFT {
            *self = Self::Parted;
        } else {
            (*label, *variant) = (label[shared..].into(), variant[shared..].into());
        }
    }

    pub fn is_exact(&self) -> bool {
        matches!(self, Self::Same { label, variant } if label.is_empty() && variant.is_empty())
    }
}

pub fn drift(one: &str, other: &str) -> usize {
    one.chars().count().abs_diff(other.chars().count())
}

/// Moves `ways` past one character of the label, and puts them in a form that equal states share.
///
/// Of ways with the same future, only those with the longest entries can count, unless `keeps_rivals`.
/// That gives all ways one rank, which suits a text table too.
pub fn pass_character(ways: &mut Ways, keeps_rivals: impl Fn(usize) -> bool) {
    for way in ways.iter_mut() {
        way.stand.skip -= 1;
        way.rank = way.rank.saturating_mul(2) | u16::from(way.stand.skip == 0);
        if keeps_rivals(usize::from(way.side)) {
            way.rank = 0;
        }
    }
    ways.sort_unstable();
    ways.dedup();
    let mut best: Option<(u8, Stand, u16)> = None;
    ways.retain(|way| match &best {
        Some((side, stand, rank)) if *side == way.side && *stand == way.stand => *rank == way.rank,
        _ => {
            best = Some((way.side, way.stand.clone(), way.rank));
            true
        }
    });
    for of_side in ways.chunk_by_mut(|one, other| one.side == other.side) {
        let mut ranks: SmallVec<[u16; 8]> = of_side.iter().map(|way| way.rank).collect();
        ranks.sort_unstable();
        ranks.dedup();
        for way in of_side {
            way.rank = ranks.partition_point(|&rank| rank < way.rank) as u16;
        }
    }
}
