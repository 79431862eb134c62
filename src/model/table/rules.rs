//! A table's named classes and rules, and the actions that give dispositions (RFC 7940 sections 6 and 7).

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use super::Entry;
use super::pattern::{Class, Pattern};
use crate::model::text::Span;
use smallvec::SmallVec;

/// A `when` or `not-when` attribute.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Context {
    pub rule: Entry,
    pub negated: bool,
}

#[derive(Debug, Clone)]
pub struct Definition<T> {
    pub value: T,
    pub comment: String,
    pub span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantifier {
    Any,
    All,
    Only,
}

#[derive(Debug, Clone, Default)]
pub struct Action {
    pub disposition: Entry,
    /// `match`, or negated `not-match`.
    pub condition: Option<Context>,
    pub trigger: Option<(Quantifier, Vec<Entry>)>,
    pub comment: String,
    pub span: Span,
}

/// The variant mappings that made a label (RFC 7940 section 8.2, step 3).
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Derivation<'t> {
    /// Sorted, each once.
    kinds: SmallVec<[&'t str; 3]>,
    pub has_unmapped: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum NameKind {
    Rule,
    Class,
    Tag,
}

#[derive(Debug, Clone)]
pub struct NameUse {
    pub kind: NameKind,
    pub name: Entry,
    pub span: Span,
    /// Whether the name is defined before this point.
    pub is_defined: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Rules {
    pub classes: BTreeMap<Entry, Definition<Class>>,
    pub patterns: BTreeMap<Entry, Definition<Arc<Pattern>>>,
    pub actions: Vec<Action>,
    pub used_tags: BTreeSet<Entry>,
    /// Each place where a class, a rule or an action names something.
    pub uses: Vec<NameUse>,
    /// The references that classes, rules and actions cite, and where.
    pub citations: Vec<(Entry, Span)>,
}

pub const INVALID: &str = "invalid";
pub const BLOCKED: &str = "blocked";
pub const ALLOCATABLE: &str = "allocatable";
pub const ACTIVATED: &str = "activated";
pub const VALID: &str = "valid";
/// The types that the default actions turn into dispositions, in their order (RFC 7940 section 7.6).
pub const DEFAULT_TYPES: [&str; 4] = [INVALID, BLOCKED, ALLOCATABLE, ACTIVATED];
/// Marks an entry that is listed only as the target of variants (RFC 7940 section 7.2.1).
pub const OUT_OF_REPERTOIRE: &str = "out-of-repertoire-var";

/// What becomes of a label in a package.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Standing {
    /// The holder may use it: a zone label, or one that a ruleset calls `valid`, `activated` or `allocatable`.
    Zone,
    /// Nobody else may register it: a reserved label, or one that a ruleset calls `blocked` or anything else.
    Reserved,
    /// It is no valid label, and is left out of the package.
    Dropped,
}

impl Standing {
    pub(crate) fn of(disposition: &str) -> Self {
        match disposition {
            "valid" | "activated" | "allocatable" => Self::Zone,
            INVALID => Self::Dropped,
            _ => Self::Reserved,
        }
    }

    /// `zone`, `reserved` or `dropped`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Zone => "zone",
            Self::Reserved => "reserved",
            Self::Dropped => "dropped",
        }
    }
}

impl Quantifier {
    pub const ALL: [Self; 3] = [Self::Any, Self::All, Self::Only];

    pub fn attribute(self) -> &'static str {
        match self {
            Self::Any => "any-variant",
            Self::All => "all-variants",
            Self::Only => "only-variants",
        }
    }
}

impl<'t> Derivation<'t> {
    pub fn kinds(&self) -> &[&'t str] {
        &self.kinds
    }

    pub fn record(&mut self, kind: Option<&'t str>) {
        if let Some((kind, Err(at))) = kind.map(|kind| (kind, self.kinds.binary_search(&kind))) {
            self.kinds.insert(at, kind);
        }
    }

    pub(crate) fn triggers(&self, quantifier: Quantifier, listed: &[Entry]) -> bool {
        let is_listed = |kind: &&str| listed.iter().any(|other| other == kind);
        match quantifier {
            Quantifier::Any => self.kinds.iter().any(is_listed),
            Quantifier::Only if self.has_unmapped => false,
            Quantifier::All | Quantifier::Only => !self.kinds.is_empty() && self.kinds.iter().all(is_listed),
        }
    }

    /// The default action that applies, and its place among them (section 7.6).
    ///
    /// Types other than the five predefined ones are ignored (section 8.3, step 3), so only `valid` can keep all
    /// the types from being `activated`.
    fn default_action(&self) -> (&'static str, usize) {
        let applies = |kind: &&str| self.kinds.contains(kind) && (*kind != ACTIVATED || !self.kinds.contains(&VALID));
        match DEFAULT_TYPES.iter().position(applies) {
            Some(index) => (DEFAULT_TYPES[index], index),
            None => (VALID, DEFAULT_TYPES.len()),
        }
    }
}

impl Action {
    pub fn new(disposition: &str, trigger: Option<(Quantifier, Vec<Entry>)>, comment: &str) -> Self {
        Self {
            disposition: disposition.into(),
            condition: None,
            trigger,
            comment: comment.into(),
            span: Span::default(),
        }
    }
}

impl Rules {
    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty() && self.actions.is_empty()
    }

    pub fn uses_of(&self, kind: NameKind) -> impl Iterator<Item = &NameUse> {
        self.uses.iter().filter(move |name_use| name_use.kind == kind)
    }

    /// Every place in the source that the rules remember.
    pub fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        (self.classes.values_mut().map(|class| &mut class.span))
            .chain(self.patterns.values_mut().map(|rule| &mut rule.span))
            .chain(self.actions.iter_mut().map(|action| &mut action.span))
            .chain(self.uses.iter_mut().map(|name_use| &mut name_use.span))
            .chain(self.citations.iter_mut().map(|(_, span)| span))
    }

    pub fn define(&mut self, name: &str, pattern: Pattern, comment: &str) {
        self.patterns.insert(
            name.into(),
            Definition { value: Arc::new(pattern), comment: comment.into(), span: Span::default() },
        );
    }

    /// An undefined rule never lets a context hold, so that a broken table refuses rather than admits.
    pub fn holds(&self, context: &Context, label: &[char], anchor: Option<(usize, usize)>) -> bool {
        self.patterns.get(&context.rule).is_some_and(|rule| rule.value.matches(label, anchor) != context.negated)
    }

    /// The disposition, and the index of the action that gave it. The default actions follow the others.
    /// Without a label, actions that depend on a rule are passed over.
    pub fn dispose(&self, label: Option<&[char]>, derivation: &Derivation) -> (&str, usize) {
        let applies = |action: &Action| {
            action.trigger.as_ref().is_none_or(|(quantifier, listed)| derivation.triggers(*quantifier, listed))
                && action.condition.as_ref().is_none_or(|rule| label.is_some_and(|label| self.holds(rule, label, None)))
        };
        match self.actions.iter().position(applies) {
            Some(index) => (&self.actions[index].disposition, index),
            None => {
                let (disposition, index) = derivation.default_action();
                (disposition, self.actions.len() + index)
            }
        }
    }

    /// Whether both have the same rules under the same names, and the same actions in the same order.
    pub fn is_written_like(&self, other: &Self) -> bool {
        let mut patterns = self.patterns.values().zip(other.patterns.values());
        let mut actions = self.actions.iter().zip(&other.actions);
        self.patterns.keys().eq(other.patterns.keys())
            && patterns.all(|(one, other)| one.value.is_written_like(&other.value))
            && self.actions.len() == other.actions.len()
            && actions.all(|(one, other)| {
                one.disposition == other.disposition && one.condition == other.condition && one.trigger == other.trigger
            })
    }

    /// Each class, rule and action by name, as text that differs when its definition does.
    pub fn outline(&self) -> Vec<(String, String)> {
        let classes = self.classes.iter().map(|(name, class)| (format!("class {name}"), class.value.to_string()));
        let patterns = self.patterns.iter().map(|(name, rule)| (format!("rule {name}"), rule.value.to_string()));
        let actions = self
            .actions
            .iter()
            .enumerate()
            .map(|(index, action)| (format!("action {}", index + 1), action.to_string()));
        classes.chain(patterns).chain(actions).collect()
    }
}

impl fmt::Display for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.negated { "not-when" } else { "when" }, self.rule)
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let condition =
            self.condition.iter().map(|rule| format!("{}match {}", if rule.negated { "not-" } else { "" }, rule.rule));
        let trigger = self.trigger.iter().map(|(quantifier, listed)| {
            let listed: BTreeSet<&str> = listed.iter().map(Entry::as_str).collect();
            format!("{} {}", quantifier.attribute(), Vec::from_iter(listed).join(" "))
        });
        match condition.chain(trigger).collect::<Vec<_>>().join(" and ").as_str() {
            "" => write!(f, "{} otherwise", self.disposition),
            conditions => write!(f, "{} if {conditions}", self.disposition),
        }
    }
}
