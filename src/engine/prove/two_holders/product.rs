//! The states of a search for two names, and the steps between them.
//!
//! A node joins small automata: the entries and the rules of each text, and the ways from one text to another.

use smallvec::{SmallVec, smallvec};

use super::moves::Move;
use super::question::{FIRST, SECOND, SOURCE, TwoHolders};
use crate::engine::automata::Types;
use crate::engine::automata::{Choices, Selection, Site, Splitter, State, Terms, WayMachine, Ways};
use crate::engine::prove::automaton::{LazyAutomaton, START, StateId};
use crate::engine::prove::followed::InText;
use crate::engine::prove::problem::Problem;
use crate::engine::prove::product::{Reading, RuleStates, step_rules};

/// The place of the shared variant among the texts, after the two names.
pub const SHARED: usize = 2;

/// Each pair of texts with ways between them: the label, and its variant.
pub const DIRECTIONS: [[usize; 2]; 4] = [[FIRST, SECOND], [SECOND, FIRST], [FIRST, SHARED], [SECOND, SHARED]];

/// The state of the shared variant, and of the ways to it, once a move has none.
pub const ENDED: StateId = StateId::MAX;

/// What a search works out exactly. It guesses all the rest.
#[derive(Clone, Default)]
pub struct Followed {
    pub texts: [InText; 3],
    pub mapping_contexts: Vec<State>,
    /// Until it is, any name that a table accepts is taken to be one that it registers.
    pub own_disposition: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct PairNode {
    pub readings: [StateId; 3],
    pub rules: [StateId; 3],
    /// For each of [`DIRECTIONS`].
    pub ways: [StateId; 4],
    pub has_marked_move: bool,
}

type Sites = SmallVec<[Site; 2]>;

/// One way for a text to go on: its states, and the sites that it has read.
type Successor = (StateId, StateId, Sites);

/// What a walk reads and never changes.
#[derive(Clone, Copy)]
pub struct PairSetting<'a, 't> {
    pub question: &'a TwoHolders<'t>,
    pub problem: &'a Problem<'t>,
    pub followed: &'a Followed,
    pub moves: &'a [Move<'t>],
    /// The tests of IDNA that the shared variant could fail.
    pub shared_tests: &'a [State],
    /// For each table, the bits of the types that tell whether it drops a text.
    pub acceptance_types: &'a [Types],
    /// How many characters a way may lag behind the moves.
    pub drift: usize,
}

pub struct PairProduct<'a, 't> {
    pub setting: PairSetting<'a, 't>,
    pub readings: [LazyAutomaton<Reading, char, Site>; 3],
    pub rules: [RuleStates; 3],
    pub ways: [LazyAutomaton<Ways, (Sites, u32), ()>; 4],
}

impl Followed {
    pub fn all_rules(&self) -> Vec<State> {
        let in_text = |text: &InText| [text.contexts.as_slice(), &text.reflexive_contexts, &text.rules].concat();
        self.texts.iter().flat_map(in_text).chain(self.mapping_contexts.iter().copied()).collect()
    }
}

impl<'a, 't> PairSetting<'a, 't> {
    /// The tables that must accept a text as a label.
    pub fn judges_of(self, text: usize) -> impl Iterator<Item = usize> + Clone {
        let is_label_of_source = self.question.source().is_some_and(|(_, label)| label == text);
        (text != SHARED).then_some(text).into_iter().chain(is_label_of_source.then_some(SOURCE))
    }

    /// The tables whose ways from one text to another matter.
    fn makers_of(self, [label, variant]: [usize; 2]) -> impl Iterator<Item = usize> {
        let has_own = label == FIRST || self.question.refuses_conflicts();
        self.judges_of(label).filter(move |&table| if table == SOURCE { variant != SHARED } else { has_own })
    }

    fn splitter(self, text: usize) -> Splitter<'a, 't> {
        let (tables, lexicon) = (&self.problem.tables, &self.problem.lexicon);
        let contexts = &self.followed.texts[text].contexts;
        Splitter { tables, lexicon, contexts, checked_starts: None, needs_sites: text != SHARED }
    }

    fn machine(self, contexts: &'a [State], selection: Selection) -> WayMachine<'a, 't> {
        WayMachine { tables: &self.problem.tables, lexicon: &self.problem.lexicon, contexts, selection }
    }

    fn own_machine(self, text: usize) -> WayMachine<'a, 't> {
        self.machine(&self.followed.texts[text].reflexive_contexts, Selection::Reflexive)
    }

    fn variant_machine(self) -> WayMachine<'a, 't> {
        self.machine(&self.followed.mapping_contexts, Selection::Counting)
    }

    fn start_reading(self, text: usize) -> Reading {
        let own_ways = (text != SHARED).then(|| self.own_machine(text).start_in(self.judges_of(text), false));
        Reading { split: self.splitter(text).start(), own_ways }
    }

    fn read(
        self,
        text: usize,
        reading: &mut Reading,
        c: char,
        terms: &mut Terms,
        choices: &mut Choices,
    ) -> Option<Site> {
        let site = self.splitter(text).read(&mut reading.split, c, terms, choices)?;
        if let Some(ways) = &mut reading.own_ways {
            ways.push_label(site, terms)?;
            ways.push_variant(c.encode_utf8(&mut [0; 4]));
            self.own_machine(text).advance(ways, None, terms, choices);
            if !self.followed.own_disposition {
                ways.mask_types(self.acceptance_types);
            }
        }
        self.judges_of(text).all(|table| reading.may_be_spelled_by(table)).then_some(site)
    }

    fn map(self, ways: &mut Ways, sites: &[Site], text: &str, terms: &mut Terms, choices: &mut Choices) -> Option<()> {
        sites.iter().try_for_each(|&site| ways.push_label(site, terms))?;
        ways.push_variant(text);
        self.variant_machine().advance(ways, None, terms, choices);
        ways.mask_types(self.acceptance_types);
        ways.lose_ways_beyond(self.drift, terms);
        Some(())
    }
}

impl<'a, 't> PairProduct<'a, 't> {
    pub fn new(setting: PairSetting<'a, 't>) -> Self {
        let texts = [FIRST, SECOND, SHARED];
        let start_ways = |direction| setting.variant_machine().start_in(setting.makers_of(direction), false);
        Self {
            readings: texts.map(|text| LazyAutomaton::new(setting.start_reading(text))),
            rules: texts.map(|text| LazyAutomaton::new(setting.followed.texts[text].rules.as_slice().into())),
            ways: DIRECTIONS.map(|direction| LazyAutomaton::new(start_ways(direction))),
            setting,
        }
    }

    pub fn start(&self) -> PairNode {
        PairNode { readings: [START; 3], rules: [START; 3], ways: [START; 4], has_marked_move: false }
    }

    /// For each name, the only character that can come next, if there is only one.
    pub fn expected(&self, node: PairNode) -> [Option<char>; 2] {
        [FIRST, SECOND].map(|name| self.readings[name][node.readings[name]].split.expected())
    }

    /// The steps that working out transitions has cost.
    pub fn work(&self) -> usize {
        let of_texts = self.readings.iter().map(|one| one.work).chain(self.rules.iter().map(|one| one.work));
        of_texts.chain(self.ways.iter().map(|one| one.work)).sum()
    }

    pub fn is_exhausted(&self) -> bool {
        self.readings.iter().any(LazyAutomaton::is_exhausted)
            || self.rules.iter().any(LazyAutomaton::is_exhausted)
            || self.ways.iter().any(LazyAutomaton::is_exhausted)
    }

    /// Each way in which one of the texts can go on with `part`.
    fn continuations(
        &mut self,
        node: PairNode,
        text: usize,
        part: &str,
        terms: &mut Terms,
    ) -> SmallVec<[Successor; 2]> {
        let setting = self.setting;
        let mut found: SmallVec<[Successor; 2]> = smallvec![(node.readings[text], node.rules[text], Sites::new())];
        for c in part.chars() {
            for (from, rules, sites) in std::mem::take(&mut found) {
                if self.readings[text][from].split.expected().is_some_and(|expected| expected != c) {
                    continue;
                }
                let Some(rules) = step_rules(&mut self.rules[text], rules, c, &setting.followed.texts[text], terms)
                else {
                    continue;
                };
                let read =
                    |reading: &mut Reading, choices: &mut Choices| setting.read(text, reading, c, terms, choices);
                for place in self.readings[text].transitions(from, c, Reading::size, read) {
                    let (reading, site) = self.readings[text].target(place);
                    let mut sites = Sites::from_slice(&sites);
                    sites.push(site);
                    found.push((reading, rules, sites));
                }
            }
        }
        found
    }

    /// Replaces each of `nodes` by those that one direction's ways lead to.
    fn map(
        &mut self,
        nodes: &mut SmallVec<[PairNode; 2]>,
        direction: usize,
        sites: &Sites,
        place: u32,
        terms: &mut Terms,
    ) {
        let setting = self.setting;
        let (one, variant) = (&setting.moves[place as usize], DIRECTIONS[direction][1]);
        let text = if variant == SHARED { one.shared.as_deref().unwrap_or("") } else { one.replacement.texts[variant] };
        let Some(from) = nodes.first().map(|node| node.ways[direction]) else { return };
        if from == ENDED || self.ways[direction][START].count() == 0 {
            return;
        }
        let step = |ways: &mut Ways, choices: &mut Choices| setting.map(ways, sites, text, terms, choices);
        let places =
            self.ways[direction].transitions(from, (Sites::from_slice(sites), place), |ways| 1 + ways.count(), step);
        // Nearly every step has one outcome.
        if places.len() == 1 {
            let (ways, ()) = self.ways[direction].target(places.start);
            return nodes.iter_mut().for_each(|node| node.ways[direction] = ways);
        }
        for mut node in std::mem::take(nodes) {
            for place in places.clone() {
                node.ways[direction] = self.ways[direction].target(place).0;
                nodes.push(node);
            }
        }
    }

    /// Whether the table that makes the names variants still has a way from the one to the other.
    fn may_be_variants(&self, node: &PairNode) -> bool {
        self.setting.question.source().is_none_or(|(_, label)| {
            self.ways[label][node.ways[label]].has_way_in(SOURCE)
                && self.readings[1 - label][node.readings[1 - label]].split.is_covered(SOURCE)
        })
    }

    /// Adds the nodes that the move at `place` leads to.
    pub fn successors(&mut self, node: PairNode, place: u32, terms: &mut Terms, found: &mut Vec<PairNode>) {
        let Move { replacement, shared, .. } = &self.setting.moves[place as usize];
        let firsts = self.continuations(node, FIRST, replacement.texts[FIRST], terms);
        if firsts.is_empty() {
            return;
        }
        let seconds = self.continuations(node, SECOND, replacement.texts[SECOND], terms);
        let mut start = PairNode { has_marked_move: node.has_marked_move || replacement.is_marked, ..node };
        let of_shared = match shared.as_ref().filter(|_| node.readings[SHARED] != ENDED) {
            Some(part) => self.continuations(node, SHARED, part, terms),
            None => {
                start.ways[2..].fill(ENDED);
                smallvec![(ENDED, ENDED, Sites::new())]
            }
        };
        for (first, second) in firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second))) {
            let mut nodes = smallvec![start];
            for (direction, [label, _]) in DIRECTIONS.into_iter().enumerate() {
                self.map(&mut nodes, direction, &[first, second][label].2, place, terms);
            }
            for (node, shared) in nodes.iter().flat_map(|node| of_shared.iter().map(move |shared| (node, shared))) {
                let next =
                    PairNode { readings: [first.0, second.0, shared.0], rules: [first.1, second.1, shared.1], ..*node };
                found.extend(self.may_be_variants(&next).then_some(next));
            }
        }
    }
}
