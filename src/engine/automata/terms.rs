//! Patterns as deterministic automata that are built as they are read.
//!
//! A state is the pattern that the rest of the label must match (Brzozowski's derivative). Equal patterns are stored
//! once, so names, comments and the order of alternatives make no difference.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits;
use crate::model::table::Entry;
use crate::model::table::pattern::Pattern;
use crate::model::unicode::{CharSet, set_of};

type Term = u32;
pub type SetId = u32;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum TermNode {
    Nothing,
    Empty,
    Any,
    Start,
    End,
    Anchor,
    Set(SetId),
    Then(Term, Term),
    Either(Arc<[Term]>),
    Repeat(Term, u32, Option<u32>),
}

const NOTHING: Term = 0;
const EMPTY: Term = 1;
const ANY: Term = 2;
const START: Term = 3;
const END: Term = 4;
const ANCHOR: Term = 5;
const EVERYTHING: Term = 6;

/// What is true of a position between two characters.
type Flags = u8;
const AT_START: Flags = 1;
/// The anchor is here and has no width, as for a variant that removes a character.
const AT_ANCHOR: Flags = 2;
const AT_END: Flags = 4;

/// One bit for each combination of flags under which a term matches the empty text.
type Nullable = u8;
const ALWAYS: Nullable = u8::MAX;

/// No label is this long, so higher counts all behave alike.
const LONGEST_COUNT: u32 = 129;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Char(char),
    /// The whole entry whose context is being tested.
    Anchor,
}

/// A rule, and how much of a label it has read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct State {
    term: Term,
    flags: Flags,
}

impl State {
    pub const NEVER: Self = Self { term: NOTHING, flags: 0 };
    pub const MATCHED: Self = Self { term: EVERYTHING, flags: 0 };

    fn new(term: Term, flags: Flags) -> Self {
        let is_settled = term == NOTHING || term == EVERYTHING;
        Self { term, flags: if is_settled { 0 } else { flags } }
    }

    /// Whether the rule matches, if the rest of the label can no longer change that.
    pub fn settled(self) -> Option<bool> {
        match self {
            Self::NEVER => Some(false),
            Self::MATCHED => Some(true),
            _ => None,
        }
    }
}

/// The store that states refer to.
#[derive(Clone)]
pub struct Terms {
    nodes: Vec<(TermNode, Nullable)>,
    numbers: FxHashMap<TermNode, Term>,
    sets: Vec<Arc<CharSet>>,
    set_numbers: FxHashMap<Vec<(u32, u32)>, SetId>,
    /// By address. The values keep their addresses from being used again.
    known_sets: FxHashMap<usize, (Arc<CharSet>, SetId)>,
    known_rules: FxHashMap<usize, (Arc<Pattern>, Term)>,
    derivatives: FxHashMap<(Term, Flags, Symbol), Term>,
    removals: FxHashMap<(Term, Term), Term>,
    steps: FxHashMap<(State, char), State>,
    anchored_steps: FxHashMap<(State, Entry), State>,
    size: usize,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
            sets: Vec::new(),
            set_numbers: FxHashMap::default(),
            known_sets: FxHashMap::default(),
            known_rules: FxHashMap::default(),
            derivatives: FxHashMap::default(),
            removals: FxHashMap::default(),
            steps: FxHashMap::default(),
            anchored_steps: FxHashMap::default(),
            size: 0,
        };
        let everything = TermNode::Repeat(ANY, 0, None);
        for node in [
            TermNode::Nothing,
            TermNode::Empty,
            TermNode::Any,
            TermNode::Start,
            TermNode::End,
            TermNode::Anchor,
            everything,
        ] {
            terms.intern(node);
        }
        terms
    }
}

fn nullable_at(flag: Flags) -> Nullable {
    (0..8).filter(|flags| flags & flag != 0).fold(0, |bits, flags| bits | 1 << flags)
}

impl Terms {
    /// Whether the store is past its limit. No state that it has given since can be trusted.
    pub fn is_exhausted(&self) -> bool {
        self.size > limits::PATTERN_TERMS
    }

    /// The state before the first character, for a pattern that may match anywhere in the label.
    pub fn rule(&mut self, pattern: &Arc<Pattern>) -> State {
        let term = self.shared(pattern);
        let followed = self.then(term, EVERYTHING);
        State::new(self.then(EVERYTHING, followed), AT_START)
    }

    pub fn step(&mut self, state: State, c: char) -> State {
        if state.settled().is_some() {
            return state;
        }
        if let Some(&next) = self.steps.get(&(state, c)) {
            return next;
        }
        let mut term = self.derive(state.term, state.flags, Symbol::Char(c));
        term = self.without(term, START);
        if state.flags & AT_ANCHOR != 0 {
            term = self.without(term, ANCHOR);
        }
        let next = State::new(term, 0);
        self.steps.insert((state, c), next);
        next
    }

    pub fn read(&mut self, state: State, text: &str) -> State {
        text.chars().fold(state, |state, c| self.step(state, c))
    }

    /// Reads `entry` as the text that the anchor stands for. A rule without an anchor reads it like any other.
    pub fn read_anchored(&mut self, state: State, entry: &str) -> State {
        if entry.is_empty() {
            return State::new(state.term, state.flags | AT_ANCHOR);
        }
        let key = (state, Entry::from(entry));
        if let Some(&next) = self.anchored_steps.get(&key) {
            return next;
        }
        let as_anchor = self.derive(state.term, state.flags, Symbol::Anchor);
        let as_anchor = self.without(as_anchor, START);
        let as_anchor = self.without(as_anchor, ANCHOR);
        let unanchored = State::new(self.without(state.term, ANCHOR), state.flags);
        let next = match self.read(unanchored, entry).term {
            NOTHING => State::new(as_anchor, 0),
            as_text => State::new(self.either(vec![as_anchor, as_text]), 0),
        };
        self.anchored_steps.insert(key, next);
        next
    }

    /// Whether `rule`, which has read nothing yet, matches the whole `label`.
    pub fn matches_label(&mut self, rule: State, label: &str) -> bool {
        let state = self.read(rule, label);
        self.matches(state)
    }

    /// Whether the rule matches if the label ends here.
    pub fn matches(&self, state: State) -> bool {
        self.is_nullable(state.term, state.flags | AT_END)
    }

    pub fn set(&self, id: SetId) -> &CharSet {
        &self.sets[id as usize]
    }

    /// The sets of characters that `states` can tell apart.
    pub fn sets_of(&self, states: impl IntoIterator<Item = State>) -> Vec<SetId> {
        let mut pending: Vec<Term> = states.into_iter().map(|state| state.term).collect();
        let (mut seen, mut sets) = (FxHashSet::default(), Vec::new());
        while let Some(term) = pending.pop() {
            if !seen.insert(term) {
                continue;
            }
            match &self.nodes[term as usize].0 {
                TermNode::Set(id) => sets.push(*id),
                TermNode::Then(first, second) => pending.extend([first, second]),
                TermNode::Either(options) => pending.extend(options.iter()),
                TermNode::Repeat(body, ..) => pending.push(*body),
                TermNode::Nothing
                | TermNode::Empty
                | TermNode::Any
                | TermNode::Start
                | TermNode::End
                | TermNode::Anchor => {}
            }
        }
        sets
    }

    fn is_nullable(&self, term: Term, flags: Flags) -> bool {
        self.nodes[term as usize].1 >> flags & 1 == 1
    }

    fn intern(&mut self, node: TermNode) -> Term {
        if let Some(&term) = self.numbers.get(&node) {
            return term;
        }
        let of = |term: &Term| self.nodes[*term as usize].1;
        let nullable = match &node {
            TermNode::Nothing | TermNode::Any | TermNode::Set(_) => 0,
            TermNode::Empty | TermNode::Repeat(_, 0, _) => ALWAYS,
            TermNode::Start => nullable_at(AT_START),
            TermNode::End => nullable_at(AT_END),
            TermNode::Anchor => nullable_at(AT_ANCHOR),
            TermNode::Then(first, second) => of(first) & of(second),
            TermNode::Either(options) => options.iter().fold(0, |bits, option| bits | of(option)),
            TermNode::Repeat(body, ..) => of(body),
        };
        self.size += if let TermNode::Either(options) = &node { options.len() } else { 1 };
        let term = self.nodes.len() as Term;
        self.nodes.push((node.clone(), nullable));
        self.numbers.insert(node, term);
        term
    }

    fn then(&mut self, first: Term, second: Term) -> Term {
        let is_optional = |term: Term| self.nodes[term as usize].1 == ALWAYS;
        match (first, second) {
            (NOTHING, _) | (_, NOTHING) => NOTHING,
            (EMPTY, other) | (other, EMPTY) => other,
            (EVERYTHING, other) | (other, EVERYTHING) if is_optional(other) => EVERYTHING,
            _ => self.intern(TermNode::Then(first, second)),
        }
    }

    fn options(&self, term: Term) -> Arc<[Term]> {
        match &self.nodes[term as usize].0 {
            TermNode::Either(options) => options.clone(),
            _ => Arc::new([term]),
        }
    }

    fn either(&mut self, options: Vec<Term>) -> Term {
        let mut flat = Vec::with_capacity(options.len());
        for option in options.into_iter().filter(|&option| option != NOTHING) {
            match &self.nodes[option as usize].0 {
                TermNode::Either(inner) => flat.extend(inner.iter()),
                _ => flat.push(option),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            _ if self.is_exhausted() => NOTHING,
            [] => NOTHING,
            [only] => only,
            _ if flat.contains(&EVERYTHING) => EVERYTHING,
            _ => self.intern(TermNode::Either(flat.into())),
        }
    }

    fn repeat(&mut self, body: Term, min: u32, max: Option<u32>) -> Term {
        match (body, min, max) {
            (EMPTY, ..) | (_, _, Some(0)) | (NOTHING, 0, _) => EMPTY,
            (NOTHING, ..) => NOTHING,
            (_, 1, Some(1)) => body,
            _ => self.intern(TermNode::Repeat(body, min, max)),
        }
    }

    /// A balanced tree, so that a long rule does not make a deep one.
    fn sequence(&mut self, parts: &[Term]) -> Term {
        match parts {
            [] => EMPTY,
            [only] => *only,
            _ => {
                let (first, second) = parts.split_at(parts.len() / 2);
                let (first, second) = (self.sequence(first), self.sequence(second));
                self.then(first, second)
            }
        }
    }

    fn set_term(&mut self, members: &Arc<CharSet>) -> Term {
        let address = Arc::as_ptr(members) as usize;
        let id = match self.known_sets.get(&address) {
            Some((_, id)) => *id,
            None => {
                let ranges = members.iter_ranges().map(|range| range.into_inner()).collect();
                let next = self.sets.len() as SetId;
                let id = *self.set_numbers.entry(ranges).or_insert(next);
                if id == next {
                    self.sets.push(members.clone());
                }
                self.known_sets.insert(address, (members.clone(), id));
                id
            }
        };
        if members.is_empty() { NOTHING } else { self.intern(TermNode::Set(id)) }
    }

    fn shared(&mut self, pattern: &Arc<Pattern>) -> Term {
        let address = Arc::as_ptr(pattern) as usize;
        if let Some((_, term)) = self.known_rules.get(&address) {
            return *term;
        }
        let term = self.compile(pattern);
        self.known_rules.insert(address, (pattern.clone(), term));
        term
    }

    fn compile(&mut self, pattern: &Pattern) -> Term {
        match pattern {
            Pattern::Any => ANY,
            Pattern::Start => START,
            Pattern::End => END,
            Pattern::Anchor => ANCHOR,
            Pattern::Class(class) => self.set_term(&class.members),
            Pattern::Named(_, rule) => self.shared(rule),
            Pattern::Literal(text) => {
                let parts: Vec<Term> =
                    text.chars().map(|c| self.set_term(&Arc::new(set_of([c as u32..=c as u32])))).collect();
                self.sequence(&parts)
            }
            Pattern::Sequence(parts) | Pattern::LookBehind(parts) | Pattern::LookAhead(parts) => {
                let parts: Vec<Term> = parts.iter().map(|part| self.compile(part)).collect();
                self.sequence(&parts)
            }
            Pattern::Choice(options) => {
                let options = options.iter().map(|option| self.compile(option)).collect();
                self.either(options)
            }
            Pattern::Repeat { pattern, min, max } => {
                let body = self.compile(pattern);
                self.repeat(body, LONGEST_COUNT.min(*min), max.filter(|&max| max < LONGEST_COUNT))
            }
        }
    }

    /// Each option of `first`, followed by `second`. Keeping the options apart lets equal states be recognised.
    fn each_then(&mut self, first: Term, second: Term) -> Vec<Term> {
        self.options(first).iter().map(|&option| self.then(option, second)).collect()
    }

    /// What must follow `symbol` for `term` to match from a position with these flags.
    fn derive(&mut self, term: Term, flags: Flags, symbol: Symbol) -> Term {
        if let Some(&derivative) = self.derivatives.get(&(term, flags, symbol)) {
            return derivative;
        }
        let options = match (self.nodes[term as usize].0.clone(), symbol) {
            (TermNode::Any, Symbol::Char(_)) | (TermNode::Anchor, Symbol::Anchor) => return EMPTY,
            (TermNode::Set(id), Symbol::Char(c)) if self.set(id).contains(c) => return EMPTY,
            (TermNode::Then(first, second), _) => {
                let rest_of_first = self.derive(first, flags, symbol);
                let mut options = self.each_then(rest_of_first, second);
                if self.is_nullable(first, flags) {
                    options.push(self.derive(second, flags, symbol));
                }
                options
            }
            (TermNode::Either(options), _) => {
                options.iter().map(|&option| self.derive(option, flags, symbol)).collect()
            }
            (TermNode::Repeat(body, min, max), _) => {
                // Where the body matches the empty text, any number of rounds can be spent on that.
                let min = if self.is_nullable(body, flags) { 0 } else { min.saturating_sub(1) };
                let further_rounds = self.repeat(body, min, max.map(|max| max - 1));
                let rest_of_round = self.derive(body, flags, symbol);
                self.each_then(rest_of_round, further_rounds)
            }
            _ => return NOTHING,
        };
        let derivative = self.either(options);
        self.derivatives.insert((term, flags, symbol), derivative);
        derivative
    }

    /// `term` once the start or the anchor has passed, and so can never be matched again.
    fn without(&mut self, term: Term, passed: Term) -> Term {
        if let Some(&rest) = self.removals.get(&(term, passed)) {
            return rest;
        }
        let rest = match self.nodes[term as usize].0.clone() {
            _ if term == passed => NOTHING,
            TermNode::Then(first, second) => {
                let (first, second) = (self.without(first, passed), self.without(second, passed));
                self.then(first, second)
            }
            TermNode::Either(options) => {
                let options = options.iter().map(|&option| self.without(option, passed)).collect();
                self.either(options)
            }
            TermNode::Repeat(body, min, max) => {
                let body = self.without(body, passed);
                self.repeat(body, min, max)
            }
            _ => term,
        };
        self.removals.insert((term, passed), rest);
        rest
    }
}
