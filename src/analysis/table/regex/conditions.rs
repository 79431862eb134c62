//! Rules as look-arounds, which match no character.

use std::cell::RefCell;
use std::collections::BTreeSet;

use itertools::iproduct;

use super::spelling;
use crate::model::table::pattern::Pattern;
use crate::model::table::rules::{Context, Rules};

/// Rules that name each other can be far longer when they are written out.
const LONGEST_RULE: usize = 200_000;
const MOST_PLACEMENTS: usize = 500;
/// No label is this long, so higher counts all behave alike.
const LONGEST_COUNT: u32 = 64;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    Always,
    Never,
    /// That this matches, or with `false` does not, from here on.
    Ahead(bool, String),
    Assertions(String),
}

impl Condition {
    pub fn text(&self) -> String {
        match self {
            Self::Always => String::new(),
            Self::Never => "(?!)".into(),
            Self::Ahead(matches, pattern) => format!("(?{}{pattern})", if *matches { '=' } else { '!' }),
            Self::Assertions(text) => text.clone(),
        }
    }

    pub fn not(self) -> Self {
        match self {
            Self::Always => Self::Never,
            Self::Never => Self::Always,
            Self::Ahead(matches, pattern) => Self::Ahead(!matches, pattern),
            Self::Assertions(text) => Self::Ahead(false, text),
        }
    }

    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Never, _) | (_, Self::Never) => Self::Never,
            (Self::Always, only) | (only, Self::Always) => only,
            (one, other) => Self::Assertions(one.text() + &other.text()),
        }
    }

    /// A look-ahead is never tried twice, so a label that fails takes no longer than one that matches.
    pub fn or(self, other: Self) -> Self {
        let option =
            |condition: Self| if let Self::Ahead(true, pattern) = condition { pattern } else { condition.text() };
        match (self, other) {
            (Self::Always, _) | (_, Self::Always) => Self::Always,
            (Self::Never, only) | (only, Self::Never) => only,
            (one, other) => Self::Ahead(true, format!("{}|{}", option(one), option(other))),
        }
    }
}

/// One way in which a rule matches: what stands before its anchor and after it, or all of it if it has none.
#[derive(Clone)]
struct Placement {
    before: String,
    after: Option<String>,
}

/// Why a rule cannot be written.
struct TooComplex;

pub struct Writer {
    /// All that a label can hold, in order.
    characters: Vec<char>,
    losses: RefCell<BTreeSet<String>>,
}

impl Writer {
    pub fn new(characters: Vec<char>) -> Self {
        Self { characters, losses: RefCell::default() }
    }

    pub fn lose(&self, what: String) {
        self.losses.borrow_mut().insert(what);
    }

    pub fn into_losses(self) -> BTreeSet<String> {
        self.losses.into_inner()
    }

    pub fn set(&self, is_member: impl Fn(char) -> bool) -> String {
        spelling::set_among(&self.characters, is_member)
    }

    /// Here an anchor matches nothing.
    fn plain(&self, pattern: &Pattern) -> Result<String, TooComplex> {
        let parts = || pattern.parts().iter().map(|part| self.plain(part)).collect::<Result<Vec<_>, _>>();
        let text = match pattern {
            Pattern::Any => ".".into(),
            Pattern::Start => "^".into(),
            Pattern::End => "$".into(),
            Pattern::Anchor => "[]".into(),
            Pattern::Literal(text) => spelling::text(text),
            Pattern::Class(class) => self.set(|c| class.members.contains(c)),
            Pattern::Choice(_) => spelling::either(parts()?),
            Pattern::Sequence(_) | Pattern::LookBehind(_) | Pattern::LookAhead(_) | Pattern::Named(..) => {
                parts()?.concat()
            }
            Pattern::Repeat { pattern: body, min, max } => {
                let is_atom = matches!(**body, Pattern::Any | Pattern::Class(_) | Pattern::Choice(_));
                let count = match (LONGEST_COUNT.min(*min), max.filter(|max| *max < LONGEST_COUNT)) {
                    (0, None) => "*".into(),
                    (1, None) => "+".into(),
                    (0, Some(1)) => "?".into(),
                    (min, max) => format!("{{{min},{}}}", max.map_or(String::new(), |max| max.max(min).to_string())),
                };
                (if is_atom { parts()?.concat() } else { spelling::either(parts()?) }) + &count
            }
        };
        if text.len() > LONGEST_RULE { Err(TooComplex) } else { Ok(text) }
    }

    fn placements(&self, pattern: &Pattern) -> Result<Vec<Placement>, TooComplex> {
        // One placement after another. The anchor is one place, so it cannot stand in both.
        let joined = |(first, second): (&Placement, &Placement)| match (&first.after, &second.after) {
            (None, after) => Some(Placement { before: first.before.clone() + &second.before, after: after.clone() }),
            (Some(after), None) => {
                Some(Placement { before: first.before.clone(), after: Some(after.clone() + &second.before) })
            }
            (Some(_), Some(_)) => None,
        };
        let mut all = Vec::new();
        match pattern {
            _ if !pattern.has_anchor() => all.push(Placement { before: self.plain(pattern)?, after: None }),
            Pattern::Anchor => all.push(Placement { before: String::new(), after: Some(String::new()) }),
            Pattern::Repeat { .. } => return Err(TooComplex),
            Pattern::Choice(options) => {
                for option in options {
                    all.extend(self.placements(option)?);
                }
            }
            _ => {
                all.push(Placement { before: String::new(), after: None });
                for part in pattern.parts() {
                    all =
                        iproduct!(&all, &self.placements(part)?).filter_map(joined).take(MOST_PLACEMENTS + 1).collect();
                    if all.len() > MOST_PLACEMENTS {
                        return Err(TooComplex);
                    }
                }
            }
        }
        if all.len() > MOST_PLACEMENTS { Err(TooComplex) } else { Ok(all) }
    }

    fn of_rule(
        &self,
        rules: &Rules,
        context: &Context,
        write: impl Fn(&Pattern) -> Result<Condition, TooComplex>,
    ) -> Condition {
        let Some(rule) = rules.patterns.get(&context.rule) else { return Condition::Never };
        match write(&rule.value) {
            Ok(matches) if context.negated => matches.not(),
            Ok(matches) => matches,
            Err(TooComplex) => {
                self.lose(format!("the rule {}, which is too large when it is written out", context.rule));
                Condition::Never
            }
        }
    }

    /// At the start of the label: whether a rule holds for all of it.
    pub fn of_label(&self, rules: &Rules, context: &Context) -> Condition {
        self.of_rule(rules, context, |rule| {
            let text = self.plain(rule)?;
            Ok(Condition::Ahead(true, if text.starts_with('^') { text } else { format!(".*{text}") }))
        })
    }

    /// Before an entry of `length` characters: whether its context holds.
    pub fn of_entry(&self, rules: &Rules, context: Option<&Context>, length: usize) -> Condition {
        let holds = |Placement { before, after }| {
            let Some(after) = after else { return Condition::Assertions(format!("(?<=^(?=.*{before}).*)")) };
            let behind =
                if before.is_empty() { Condition::Always } else { Condition::Assertions(format!("(?<={before})")) };
            behind.and(if after.is_empty() {
                Condition::Always
            } else {
                Condition::Ahead(true, ".".repeat(length) + &after)
            })
        };
        let write =
            |rule: &Pattern| Ok(self.placements(rule)?.into_iter().map(holds).fold(Condition::Never, Condition::or));
        context.map_or(Condition::Always, |context| self.of_rule(rules, context, write))
    }
}
