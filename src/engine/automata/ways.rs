//! The ways in which mappings turn a label into a variant (RFC 7940 section 8.2, RFC 3743 section 3.2.3).
//!
//! This is the one machine for variants. It takes the label and the variant in any interleaving, and keeps the parts
//! of both that some way has yet to pass. To count a package, it gets the whole label and then each variant letter by
//! letter. To prove, it gets both along one of the ways, the *guide*.

use smallvec::SmallVec;

use super::choices::{Choices, Guess};
use super::compiled::{CompiledTable, Condition, Types};
use super::lexicon::{CompiledRow, JointRow, Lexicon, RowId};
use super::lookahead::Lookaheads;
use super::splitting::Site;
use super::terms::{State, Terms};
use crate::limits;
use crate::model::table::Entry;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Status {
    Ready,
    /// It has tried the mappings to nothing, and needs a character of the variant to try the others.
    AwaitsVariant,
    /// It drifted too far from the guide. Only its rank is kept.
    Lost,
}

/// Ways at one position have the same future.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Position {
    /// Characters of the label that it has used up, from the first that is kept.
    used: u8,
    table: u8,
    /// Characters of the variant that it has made, from the first that is kept.
    made: u16,
    /// What its last mapping makes beyond the variant so far.
    rest: Entry,
    status: Status,
}

/// Lower for a way that has cut the label into longer entries.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Rank {
    /// Orders the ways by their cuts in the part of the label that is no longer kept.
    past: u16,
    /// A bit for each cut in the part that is kept, the first the highest.
    cuts: u64,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Way {
    position: Position,
    rank: Rank,
    types: Types,
    is_guide: bool,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Ways {
    sites: SmallVec<[Site; 2]>,
    variant: SmallVec<[char; 4]>,
    /// The state of each context that is followed, before the first character of `variant`.
    contexts: SmallVec<[State; 2]>,
    /// On the label after the last of `sites`.
    lookaheads: Lookaheads,
    ways: SmallVec<[Way; 2]>,
    is_label_complete: bool,
}

/// The entry that the guide takes, and what it makes of it.
#[derive(Debug, Clone, Copy)]
pub struct Guide<'a> {
    pub row: RowId,
    pub text: &'a str,
}

/// Which ways a machine keeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Selection {
    /// Those that can count: of ways with the same future, the ones with the longest entries.
    Counting,
    /// All, whatever their entries.
    All,
    /// Those that leave the label as it is, from which it gets its own disposition (RFC 7940 section 8.1.1).
    Reflexive,
    /// The same, whatever their entries.
    AllReflexive,
    /// Only the guide, in each table that has it.
    GuideAlone,
}

/// The ways of one table that have made exactly the variant of exactly the label.
#[derive(Debug, Clone, Default)]
pub struct Arrivals {
    /// The types of those with the longest entries.
    pub best: SmallVec<[Types; 2]>,
    pub of_guide: SmallVec<[Types; 2]>,
    /// Whether the guide is among the best.
    pub is_guide_best: bool,
    /// Whether a way was lost that could rank with the best, or before them.
    pub has_lost_rival: bool,
}

pub struct WayMachine<'a, 't> {
    pub tables: &'a [CompiledTable<'t>],
    pub lexicon: &'a Lexicon,
    /// The contexts of mappings that are worked out. The answer of any other is guessed.
    pub contexts: &'a [State],
    pub selection: Selection,
}

/// One run of a step, with one combination of its choices.
struct Run<'a> {
    state: &'a mut Ways,
    guide: Option<Guide<'a>>,
    terms: &'a mut Terms,
    choices: &'a mut Choices,
}

/// A search copies a state for each new step, and `SmallVec` clones even plain items one by one.
impl Clone for Ways {
    fn clone(&self) -> Self {
        Self {
            sites: SmallVec::from_slice(&self.sites),
            variant: SmallVec::from_slice(&self.variant),
            contexts: SmallVec::from_slice(&self.contexts),
            lookaheads: self.lookaheads.clone(),
            ways: self.ways.clone(),
            is_label_complete: self.is_label_complete,
        }
    }
}

impl Way {
    fn is_lost(&self) -> bool {
        self.position.status == Status::Lost
    }
}

impl Ways {
    /// Adds a character to the label. `None` if it contradicts an assumption.
    pub fn push_label(&mut self, site: Site, terms: &mut Terms) -> Option<()> {
        self.sites.push(site);
        self.lookaheads.advance(site.c, terms)
    }

    /// Says that no character of the label will follow, so that no lookahead needs to be assumed.
    pub fn complete_label(&mut self) {
        self.is_label_complete = true;
    }

    pub fn push_variant(&mut self, text: &str) {
        self.variant.extend(text.chars());
    }

    pub fn has_way_in(&self, table: usize) -> bool {
        self.ways.iter().any(|way| usize::from(way.position.table) == table)
    }

    pub fn count(&self) -> usize {
        self.ways.len()
    }

    /// Whether the guide has come to the end of an entry.
    pub fn is_guide_between_entries(&self) -> bool {
        self.ways.iter().any(|way| way.is_guide && usize::from(way.position.used) == self.sites.len())
    }

    /// Whether some table has the guide, and no way with longer entries that has the same future.
    pub fn may_guide_count(&self) -> bool {
        let beats = |one: &Way, other: &Way| one.position == other.position && one.rank < other.rank;
        self.ways.iter().any(|guide| guide.is_guide && !self.ways.iter().any(|way| beats(way, guide)))
    }

    /// Keeps only some bits of the types. `masks` has them for each table.
    pub fn mask_types(&mut self, masks: &[Types]) {
        for way in &mut self.ways {
            way.types &= masks[usize::from(way.position.table)];
        }
        keep_best(&mut self.ways);
    }

    /// Gives up the ways that lag more than `drift` characters behind in the label or in the variant.
    pub fn lose_ways_beyond(&mut self, drift: usize, terms: &mut Terms) {
        let mut has_lost = false;
        for Way { position, types, .. } in self.ways.iter_mut().filter(|way| !way.is_lost()) {
            let in_label = self.sites.len().saturating_sub(position.used.into());
            if in_label.max(self.variant.len() - usize::from(position.made)) > drift {
                *position = Position { used: 0, made: 0, rest: Entry::default(), status: Status::Lost, ..*position };
                (*types, has_lost) = (0, true);
            }
        }
        if has_lost {
            keep_best(&mut self.ways);
            self.forget_passed(terms);
        }
    }

    /// Whether every assumption on the label is right if it ends here.
    pub fn may_end(&self, terms: &Terms) -> bool {
        self.lookaheads.hold_at_end(terms)
    }

    pub fn arrivals(&self, table: usize) -> Arrivals {
        let ways = self.ways.iter().filter(|way| usize::from(way.position.table) == table);
        let has_arrived = |way: &&Way| {
            let Position { used, made, rest, .. } = &way.position;
            let ends = (usize::from(*used), usize::from(*made));
            !way.is_lost() && ends == (self.sites.len(), self.variant.len()) && rest.is_empty()
        };
        let best_rank = ways.clone().filter(has_arrived).map(|way| way.rank).min();
        let has_lost_rival = ways.clone().any(|way| way.is_lost() && best_rank.is_none_or(|best| way.rank <= best));
        let mut arrivals = Arrivals { has_lost_rival, ..Arrivals::default() };
        for way in ways.filter(has_arrived) {
            let is_best = Some(way.rank) == best_rank;
            arrivals.best.extend(is_best.then_some(way.types));
            arrivals.of_guide.extend(way.is_guide.then_some(way.types));
            arrivals.is_guide_best |= is_best && way.is_guide;
        }
        arrivals
    }

    /// Drops the characters that all ways have passed, so that states with the same future are equal.
    fn forget_passed(&mut self, terms: &mut Terms) {
        let positions = || self.ways.iter().filter(|way| !way.is_lost()).map(|way| &way.position);
        let used = positions().map(|position| usize::from(position.used)).fold(self.sites.len(), usize::min);
        let made = positions().map(|position| usize::from(position.made)).fold(self.variant.len(), usize::min);
        self.sites.drain(..used);
        for c in self.variant.drain(..made) {
            for context in &mut self.contexts {
                *context = terms.step(*context, c);
            }
        }
        let shift = limits::SEQUENCE_LENGTH.saturating_sub(used);
        let history = |way: &Way| (way.position.table, way.rank.past, way.rank.cuts >> shift);
        let mut histories: SmallVec<[_; 8]> = self.ways.iter().map(history).collect();
        histories.sort_unstable();
        histories.dedup();
        for way in &mut self.ways {
            let own = history(way);
            let past = histories.iter().filter(|other| other.0 == own.0 && **other < own).count() as u16;
            let cuts = way.rank.cuts.checked_shl(used as u32).unwrap_or(0) & !cut_at(0);
            way.rank = Rank { past, cuts };
            if !way.is_lost() {
                way.position.used -= used as u8;
                way.position.made -= made as u16;
            }
        }
        self.ways.sort_unstable();
    }

    /// Moves a way over the characters of the variant that its last mapping makes. `None` if they are others.
    fn caught_up(&self, mut way: Way) -> Option<Way> {
        let position = &mut way.position;
        while let Some(&c) = self.variant.get(usize::from(position.made)) {
            if position.rest.is_empty() {
                break;
            } else if position.rest.remove(0) != c {
                return None;
            }
            position.made += 1;
        }
        Some(way)
    }
}

fn cut_at(position: usize) -> u64 {
    1 << (limits::SEQUENCE_LENGTH - position)
}

/// Sorts `ways`. Of those at one position, it keeps the ones with the longest entries, and the guide.
fn keep_best(ways: &mut SmallVec<[Way; 2]>) {
    if ways.len() < 2 {
        return;
    }
    ways.sort_unstable();
    let mut kept = 0;
    let mut best = 0;
    for next in 1..ways.len() {
        let is_rival = ways[next].position == ways[best].position;
        if is_rival && (ways[next].rank, ways[next].types) == (ways[kept].rank, ways[kept].types) {
            ways[kept].is_guide |= ways[next].is_guide;
        } else if !is_rival || ways[next].rank == ways[best].rank || ways[next].is_guide {
            kept += 1;
            ways.swap(kept, next);
            if !is_rival {
                best = kept;
            }
        }
    }
    ways.truncate(kept + 1);
}

impl WayMachine<'_, '_> {
    /// The state before the first character. `has_guide` says whether [`Self::advance`] will be given one.
    pub fn start(&self, has_guide: bool) -> Ways {
        self.start_in(0..self.tables.len(), has_guide)
    }

    /// The same, with ways in only some of the tables.
    pub fn start_in(&self, tables: impl IntoIterator<Item = usize>, has_guide: bool) -> Ways {
        let way = |table: usize| Way {
            position: Position { used: 0, table: table as u8, made: 0, rest: Entry::default(), status: Status::Ready },
            rank: Rank::default(),
            types: 0,
            is_guide: has_guide,
        };
        Ways {
            sites: SmallVec::new(),
            variant: SmallVec::new(),
            contexts: self.contexts.into(),
            lookaheads: Lookaheads::default(),
            ways: tables.into_iter().map(way).collect(),
            is_label_complete: false,
        }
    }

    /// The characters with which some way could go on in the variant, in order.
    pub fn next_characters(&self, state: &Ways) -> Vec<char> {
        let mut chars = Vec::new();
        for Way { position, .. } in &state.ways {
            chars.extend(position.rest.chars().next());
            if position.status == Status::AwaitsVariant {
                for (_, row, compiled) in self.entries(state.sites[usize::from(position.used)], position.table) {
                    let texts = compiled.mappings.iter().map(|mapping| &mapping.text).chain([&row.entry]);
                    chars.extend(texts.filter_map(|text| text.chars().next()));
                }
            }
        }
        chars.sort_unstable();
        chars.dedup();
        chars
    }

    /// Moves every way as far as the label and the variant are known.
    pub fn advance(&self, state: &mut Ways, guide: Option<Guide>, terms: &mut Terms, choices: &mut Choices) {
        let before = std::mem::take(&mut state.ways);
        let mut pending: SmallVec<[Way; 2]> = before.into_iter().filter_map(|way| state.caught_up(way)).collect();
        let mut run = Run { state, guide, terms, choices };
        while !pending.is_empty() {
            // Those that have used the least go first, so that ways meet before they branch again.
            keep_best(&mut pending);
            let count = pending.iter().take_while(|way| way.position.used == pending[0].position.used).count();
            let earliest: SmallVec<[Way; 2]> = pending.drain(..count).collect();
            for way in earliest {
                self.move_on(way, &mut run, &mut pending);
            }
        }
        keep_best(&mut state.ways);
        state.forget_passed(terms);
    }

    /// The entries that a table may take at `site`.
    fn entries(&self, site: Site, table: u8) -> impl Iterator<Item = (RowId, &JointRow, &CompiledRow)> {
        self.lexicon.with_prefixes(site.longest).filter_map(move |id| {
            let (row, table) = (&self.lexicon[id], usize::from(table));
            let compiled = row.by_table[table].as_ref()?;
            (row.length <= usize::from(site.limits[table])).then_some((id, row, compiled))
        })
    }

    /// Adds to `pending` what one more entry makes of `way`, and to the state what must wait.
    fn move_on(&self, mut way: Way, run: &mut Run, pending: &mut SmallVec<[Way; 2]>) {
        let next = run.state.variant.get(usize::from(way.position.made)).copied();
        if way.is_lost() || !way.position.rest.is_empty() {
            return run.state.ways.push(way);
        }
        let Some(&site) = run.state.sites.get(usize::from(way.position.used)) else {
            if !run.state.is_label_complete || next.is_none() {
                run.state.ways.push(way);
            }
            return;
        };
        let mut has_entry = false;
        for entry in self.entries(site, way.position.table) {
            has_entry = true;
            if way.position.status == Status::Ready {
                self.take_entry(&way, entry, None, run, pending);
            }
            if next.is_some() {
                self.take_entry(&way, entry, next, run, pending);
            }
        }
        if has_entry && next.is_none() && self.selection != Selection::GuideAlone {
            (way.position.status, way.is_guide) = (Status::AwaitsVariant, false);
            run.state.ways.push(way);
        }
    }

    /// Follows each mapping of an entry whose text starts with `first`, or with `None` is empty.
    fn take_entry(
        &self,
        way: &Way,
        (id, row, compiled): (RowId, &JointRow, &CompiledRow),
        first: Option<char>,
        run: &mut Run,
        pending: &mut SmallVec<[Way; 2]>,
    ) {
        let table = &self.tables[usize::from(way.position.table)];
        let used = usize::from(way.position.used) + row.length;
        if used > limits::SEQUENCE_LENGTH {
            return;
        }
        let mut rank = way.rank;
        if table.table.prefers_longest_entry() && !matches!(self.selection, Selection::All | Selection::AllReflexive) {
            rank.cuts |= cut_at(used);
        }
        let successor = |text: &str, types: Types, run: &Run| {
            let is_guide = way.is_guide && run.guide.is_some_and(|guide| guide.row == id && guide.text == text);
            let is_selected = match self.selection {
                Selection::Counting | Selection::All => true,
                Selection::Reflexive | Selection::AllReflexive => row.entry == text,
                Selection::GuideAlone => is_guide,
            };
            if !is_selected {
                return None;
            }
            let position = Position { used: used as u8, rest: text.into(), status: Status::Ready, ..way.position };
            run.state.caught_up(Way { position, rank, types: table.join(way.types, types)?, is_guide })
        };
        let is_entry_next = first == row.entry.chars().next();
        let is_reflexive = matches!(self.selection, Selection::Reflexive | Selection::AllReflexive);
        if is_reflexive && !table.table.has_variant_types() {
            // A text table puts the label itself into the zone, whatever its columns prefer.
            return pending.extend(is_entry_next.then(|| successor(&row.entry, 0, run)).flatten());
        }
        let mut has_reflexive = false;
        for mapping in compiled.mappings_starting_with(first) {
            let Some(next) = successor(&mapping.text, mapping.types, run) else { continue };
            if mapping.condition.is_none_or(|condition| self.holds(condition, &mapping.text, way, used, run)) {
                has_reflexive |= mapping.text == row.entry;
                pending.push(next);
            }
        }
        if is_entry_next && !has_reflexive {
            pending.extend(table.unmapped().and_then(|types| successor(&row.entry, types, run)));
        }
    }

    /// A mapping's context is judged after the variant so far, and before the label from `used` on.
    fn holds(
        &self,
        Condition { rule, negated }: Condition,
        text: &Entry,
        way: &Way,
        used: usize,
        run: &mut Run,
    ) -> bool {
        let Some(place) = self.contexts.iter().position(|&followed| followed == rule) else {
            let place = [way.position.used.into(), used as u16, way.position.made];
            return run.choices.guess(Guess { rule, anchor: text.clone(), place }) != negated;
        };
        let Run { state, terms, choices, .. } = run;
        let made = state.variant[..usize::from(way.position.made)].iter();
        let before = made.fold(state.contexts[place], |context, &c| terms.step(context, c));
        let after = terms.read_anchored(before, text);
        let rest = state.sites.iter().skip(used).fold(after, |context, site| terms.step(context, site.c));
        let matches = if state.is_label_complete {
            terms.matches(rest)
        } else {
            state.lookaheads.assume(rest, used.saturating_sub(state.sites.len()), choices)
        };
        matches != negated
    }
}
