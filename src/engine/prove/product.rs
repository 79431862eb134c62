//! The states of a search, and the steps between them.
//!
//! A node joins five small automata: the label's entries and rules, the ways from the label to a variant, and the
//! variant's entries and rules. Each works out its own transitions once, so a step of the search only looks them up.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::automaton::{LazyAutomaton, START, StateId};
use super::followed::{Followed, InText};
use super::judgement::Subject;
use super::problem::Problem;
use super::question::Question;
use crate::engine::automata::{
    Choices, Guide, RowId, Selection, Site, Split, Splitter, State, Terms, Types, WayMachine, Ways,
};
use crate::model::table::Entry;

/// A character of the label, and what stands for it in the variant. Without that, each mapping is tried.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Letter {
    pub c: char,
    pub target: Option<char>,
}

/// Which ways to a variant a walk follows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    /// The guide alone.
    SingleWay,
    /// All that stay within this many characters of the guide.
    AllWays { drift: usize },
    /// The same, for the variants that Nameprep changes. Nothing is known of what it makes of them.
    Unnormalized { drift: usize },
}

/// What a walk reads and never changes.
#[derive(Clone, Copy)]
pub struct Setting<'a, 't> {
    pub problem: &'a Problem<'t>,
    pub question: Question<'a>,
    pub followed: &'a Followed,
    pub pass: Pass,
    /// Which ways matter, where more than the guide is followed.
    pub selection: Selection,
    /// The entries of which the label must hold one, if it must.
    pub held: Option<&'a FxHashSet<RowId>>,
    /// For each table, the bits of a text's own types that can matter.
    pub own_types: &'a [Types],
}

/// A text as far as it has been read.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Reading {
    pub split: Split,
    /// The ways to the text itself, where it is judged as a label.
    pub own_ways: Option<Ways>,
}

/// Whether the variant has been the label itself so far.
#[derive(Clone, PartialEq, Eq, Hash)]
enum IdentityCheck {
    /// With what the one has and the other has yet to repeat.
    Same {
        label: Entry,
        variant: Entry,
    },
    Differs,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Mapped {
    pub ways: Ways,
    identity: IdentityCheck,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node {
    pub label: StateId,
    pub label_rules: StateId,
    pub ways: StateId,
    pub variant: StateId,
    pub variant_rules: StateId,
    pub holds_entry: bool,
}

/// An entry that the guide takes, with its mapping, by its place in [`Product::moves`].
pub type MoveId = u32;

pub type RuleStates = LazyAutomaton<SmallVec<[State; 4]>, char, ()>;

pub struct Product<'a, 't> {
    pub setting: Setting<'a, 't>,
    pub label: LazyAutomaton<Reading, char, Site>,
    pub label_rules: RuleStates,
    pub ways: LazyAutomaton<Mapped, (Site, Option<MoveId>), ()>,
    pub variant: LazyAutomaton<Reading, char, ()>,
    pub variant_rules: RuleStates,
    moves: Vec<(RowId, Entry)>,
    moves_of_row: FxHashMap<RowId, Range<MoveId>>,
}

/// How far the label and the variant are compared while one is longer. Beyond that they count as different.
const LONGEST_COMPARED: usize = 4;

impl Node {
    pub const START: Self = Self {
        label: START,
        label_rules: START,
        ways: START,
        variant: START,
        variant_rules: START,
        holds_entry: false,
    };
}

impl IdentityCheck {
    fn push(&mut self, of_label: char, of_variant: &str, is_between_entries: bool) {
        let Self::Same { label, variant } = self else { return };
        label.push(of_label);
        variant.push_str(of_variant);
        let shared = label.len().min(variant.len());
        if label.as_bytes()[..shared] != variant.as_bytes()[..shared] {
            *self = Self::Differs;
            return;
        }
        (*label, *variant) = (label[shared..].into(), variant[shared..].into());
        if is_between_entries && label.chars().count() + variant.chars().count() > LONGEST_COMPARED {
            *self = Self::Differs;
        }
    }
}

impl Mapped {
    pub fn is_label_itself(&self) -> bool {
        matches!(&self.identity, IdentityCheck::Same { label, variant } if label.is_empty() && variant.is_empty())
    }
}

impl<'a, 't> Setting<'a, 't> {
    fn in_text(self, subject: Subject) -> &'a InText {
        match subject {
            Subject::Label => &self.followed.label,
            Subject::Variant => &self.followed.variant,
        }
    }

    /// How many of the tables judge the text as a label of its own.
    fn judges_of(self, subject: Subject) -> usize {
        match subject {
            Subject::Label => self.problem.tables.len(),
            Subject::Variant => usize::from(self.problem.scope.needs_registrable_variant),
        }
    }

    fn splitter(self, subject: Subject) -> Splitter<'a, 't> {
        let InText { contexts, chars, .. } = self.in_text(subject);
        Splitter {
            tables: &self.problem.tables,
            lexicon: &self.problem.lexicon,
            contexts,
            checked_starts: Some(chars),
            needs_sites: self.judges_of(subject) > 0,
        }
    }

    fn own_machine(self, subject: Subject) -> WayMachine<'a, 't> {
        WayMachine {
            tables: &self.problem.tables[..self.judges_of(subject)],
            lexicon: &self.problem.lexicon,
            contexts: &self.in_text(subject).reflexive_contexts,
            selection: if self.selection == Selection::All { Selection::AllReflexive } else { Selection::Reflexive },
        }
    }

    fn variant_machine(self) -> WayMachine<'a, 't> {
        WayMachine {
            tables: &self.problem.tables,
            lexicon: &self.problem.lexicon,
            contexts: &self.followed.mapping_contexts,
            selection: if self.pass == Pass::SingleWay { Selection::GuideAlone } else { self.selection },
        }
    }

    fn start_reading(self, subject: Subject) -> Reading {
        let own_ways = (self.judges_of(subject) > 0).then(|| self.own_machine(subject).start(false));
        Reading { split: self.splitter(subject).start(), own_ways }
    }

    fn read(
        self,
        subject: Subject,
        reading: &mut Reading,
        c: char,
        terms: &mut Terms,
        choices: &mut Choices,
    ) -> Option<Site> {
        let site = self.splitter(subject).read(&mut reading.split, c, terms, choices)?;
        if let Some(ways) = &mut reading.own_ways {
            ways.push_label(site, terms)?;
            ways.push_variant(c.encode_utf8(&mut [0; 4]));
            self.own_machine(subject).advance(ways, None, terms, choices);
            ways.mask_types(self.own_types);
        }
        Some(site)
    }

    fn read_label(self, reading: &mut Reading, c: char, terms: &mut Terms, choices: &mut Choices) -> Option<Site> {
        let Problem { lexicon, avoided, scope, .. } = self.problem;
        let site = self.read(Subject::Label, reading, c, terms, choices)?;
        let mut tables = 0..scope.must_accept.len();
        let is_wanted = !lexicon.with_prefixes(site.longest).any(|id| avoided.contains(&id))
            && tables.clone().any(|table| reading.may_be_spelled_by(table))
            && tables.all(|table| !scope.must_accept[table] || reading.may_be_spelled_by(table));
        is_wanted.then_some(site)
    }

    fn read_variant(self, reading: &mut Reading, c: char, terms: &mut Terms, choices: &mut Choices) -> Option<()> {
        if !self.followed.variant.chars.contains(&c) {
            return self.splitter(Subject::Variant).pass(&mut reading.split, c, terms);
        }
        self.read(Subject::Variant, reading, c, terms, choices)?;
        let scope = &self.problem.scope;
        let mut tables = 0..scope.must_keep_as.len();
        let is_wanted = (!scope.needs_registrable_variant || reading.may_be_spelled_by(0))
            && tables.clone().any(|table| reading.split.is_covered(table))
            && tables.all(|table| scope.must_keep_as[table].is_none() || reading.split.is_covered(table));
        is_wanted.then_some(())
    }

    fn map(
        self,
        Mapped { ways, identity }: &mut Mapped,
        site: Site,
        guide: Option<Guide>,
        terms: &mut Terms,
        choices: &mut Choices,
    ) -> Option<()> {
        let text = guide.map_or("", |guide| guide.text);
        ways.push_label(site, terms)?;
        ways.push_variant(text);
        self.variant_machine().advance(ways, guide, terms, choices);
        let is_between_entries = ways.is_guide_between_entries();
        identity.push(site.c, text, is_between_entries);
        match self.pass {
            Pass::AllWays { drift } | Pass::Unnormalized { drift } if is_between_entries => {
                ways.lose_ways_beyond(drift, terms);
            }
            _ => {}
        }
        // The way that counts is the guide of some other run.
        ways.may_guide_count().then_some(())
    }
}

impl Reading {
    pub fn may_be_spelled_by(&self, table: usize) -> bool {
        self.split.is_covered(table) && self.own_ways.as_ref().is_some_and(|ways| ways.has_way_in(table))
    }

    pub fn size(&self) -> usize {
        1 + self.own_ways.as_ref().map_or(0, Ways::count)
    }
}

/// The rules' states after `c`. `None` if that makes a guard match.
pub fn step_rules(
    states: &mut RuleStates,
    from: StateId,
    c: char,
    text: &InText,
    terms: &mut Terms,
) -> Option<StateId> {
    if text.rules.is_empty() {
        return Some(from);
    }
    let step = |states: &mut SmallVec<[State; 4]>, _: &mut Choices| {
        for (state, rule) in states.iter_mut().zip(&text.rules) {
            *state = terms.step(*state, c);
            if *state == State::MATCHED && text.guards.contains(rule) {
                return None;
            }
        }
        Some(())
    };
    let place = states.transitions(from, c, |_| 1, step).next()?;
    Some(states.target(place).0)
}

impl<'a, 't> Product<'a, 't> {
    pub fn new(setting: Setting<'a, 't>) -> Self {
        let identity = IdentityCheck::Same { label: Entry::default(), variant: Entry::default() };
        Self {
            label: LazyAutomaton::new(setting.start_reading(Subject::Label)),
            label_rules: LazyAutomaton::new(setting.followed.label.rules.as_slice().into()),
            ways: LazyAutomaton::new(Mapped { ways: setting.variant_machine().start(true), identity }),
            variant: LazyAutomaton::new(setting.start_reading(Subject::Variant)),
            variant_rules: LazyAutomaton::new(setting.followed.variant.rules.as_slice().into()),
            moves: Vec::new(),
            moves_of_row: FxHashMap::default(),
            setting,
        }
    }

    /// The steps that working out transitions has cost.
    pub fn work(&self) -> usize {
        self.label.work + self.label_rules.work + self.ways.work + self.variant.work + self.variant_rules.work
    }

    pub fn is_exhausted(&self) -> bool {
        self.label.is_exhausted()
            || self.label_rules.is_exhausted()
            || self.ways.is_exhausted()
            || self.variant.is_exhausted()
            || self.variant_rules.is_exhausted()
    }

    /// What a move adds to the variant.
    pub fn text_of(&self, id: MoveId) -> &str {
        &self.moves[id as usize].1
    }

    /// Adds the nodes that `letter` leads to, each with the guide's move if it made one.
    pub fn successors(
        &mut self,
        node: Node,
        letter: Letter,
        terms: &mut Terms,
        found: &mut Vec<(Node, Option<MoveId>)>,
    ) {
        let (setting, c) = (self.setting, letter.c);
        let read = |reading: &mut Reading, choices: &mut Choices| setting.read_label(reading, c, terms, choices);
        let places = self.label.transitions(node.label, c, Reading::size, read);
        if places.is_empty() {
            return;
        }
        let Some(label_rules) = step_rules(&mut self.label_rules, node.label_rules, c, &setting.followed.label, terms)
        else {
            return;
        };
        for place in places {
            let (label, site) = self.label.target(place);
            let mut rows = setting.problem.lexicon.with_prefixes(site.longest);
            let holds_entry = node.holds_entry || setting.held.is_some_and(|held| rows.any(|id| held.contains(&id)));
            let next = Node { label, label_rules, holds_entry, ..node };
            if setting.problem.scope.subject == Subject::Label {
                found.push((next, None));
            } else if !self.ways[node.ways].ways.is_guide_between_entries() {
                self.map(next, site, None, terms, found);
            } else {
                self.map_by_each_move(next, site, letter.target, terms, found);
            }
        }
    }

    fn map_by_each_move(
        &mut self,
        node: Node,
        site: Site,
        target: Option<char>,
        terms: &mut Terms,
        found: &mut Vec<(Node, Option<MoveId>)>,
    ) {
        let lexicon = &self.setting.problem.lexicon;
        let longest = site.limits.into_iter().max().map_or(0, usize::from);
        for row in lexicon.with_prefixes(site.longest).filter(|&id| lexicon[id].length <= longest) {
            let mut moves = self.moves_of(row);
            if let Some(target) = target {
                let of_row = &self.moves[moves.start as usize..moves.end as usize];
                let Ok(place) = of_row.binary_search_by(|(_, text)| text.chars().cmp([target])) else { continue };
                moves = moves.start + place as MoveId..moves.start + place as MoveId + 1;
            }
            for id in moves {
                self.map(node, site, Some(id), terms, found);
            }
        }
    }

    /// Each text that some table may put in the place of an entry, in order.
    fn moves_of(&mut self, row: RowId) -> Range<MoveId> {
        let (problem, moves) = (self.setting.problem, &mut self.moves);
        let make = || {
            let joint = &problem.lexicon[row];
            let mut texts: Vec<&Entry> = joint.mappings().map(|mapping| &mapping.text).chain([&joint.entry]).collect();
            texts.retain(|text| problem.variant_chars.spell(text));
            texts.sort_unstable();
            texts.dedup();
            let first = moves.len() as MoveId;
            moves.extend(texts.into_iter().map(|text| (row, text.clone())));
            first..moves.len() as MoveId
        };
        self.moves_of_row.entry(row).or_insert_with(make).clone()
    }

    fn map(
        &mut self,
        node: Node,
        site: Site,
        id: Option<MoveId>,
        terms: &mut Terms,
        found: &mut Vec<(Node, Option<MoveId>)>,
    ) {
        let setting = self.setting;
        let guide = id.map(|id| &self.moves[id as usize]).map(|(row, text)| Guide { row: *row, text });
        let mut variants: SmallVec<[StateId; 4]> = smallvec![node.variant];
        let mut variant_rules = node.variant_rules;
        for c in guide.map_or("", |guide| guide.text).chars() {
            for from in std::mem::take(&mut variants) {
                if self.variant[from].split.expected().is_some_and(|expected| expected != c) {
                    continue;
                }
                let read =
                    |reading: &mut Reading, choices: &mut Choices| setting.read_variant(reading, c, terms, choices);
                for place in self.variant.transitions(from, c, Reading::size, read) {
                    variants.push(self.variant.target(place).0);
                }
            }
            if variants.len() > 1 {
                variants.sort_unstable();
                variants.dedup();
            }
            match step_rules(&mut self.variant_rules, variant_rules, c, &setting.followed.variant, terms) {
                Some(next) if !variants.is_empty() => variant_rules = next,
                _ => return,
            }
        }
        let step = |mapped: &mut Mapped, choices: &mut Choices| setting.map(mapped, site, guide, terms, choices);
        for place in self.ways.transitions(node.ways, (site, id), |mapped| 1 + mapped.ways.count(), step) {
            let ways = self.ways.target(place).0;
            found.extend(variants.iter().map(|&variant| (Node { ways, variant, variant_rules, ..node }, id)));
        }
    }
}
