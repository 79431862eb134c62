//! Patterns that stand on their own, so that they can go from one table to another.

use super::pattern::{Class, Origin, Pattern};
use super::rules::Rules;

/// Parts that a pattern may unfold to. Rules that name each other can double at each level.
const MOST_PARTS: usize = 2_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tags {
    Kept,
    Listed,
}

struct Inliner<'a> {
    rules: &'a Rules,
    tags: Tags,
    parts: usize,
}

impl Pattern {
    /// The same pattern without the names that `rules` define. `None` if it would be too large.
    pub fn inlined(&self, rules: &Rules, tags: Tags) -> Option<Self> {
        Inliner { rules, tags, parts: 0 }.pattern(self)
    }

    /// Whether the pattern, or a rule that it names, has a part that passes `test`.
    pub fn has_part(&self, test: impl Fn(&Self) -> bool) -> bool {
        let (mut pending, mut named) = (vec![self], Vec::new());
        while let Some(part) = pending.pop() {
            match part {
                _ if test(part) => return true,
                Self::Named(name, _) if named.contains(&name) => continue,
                Self::Named(name, _) => named.push(name),
                _ => {}
            }
            pending.extend(part.parts());
        }
        false
    }

    pub fn has_anchor(&self) -> bool {
        self.has_part(|part| matches!(part, Self::Anchor))
    }

    /// The same kind of pattern around other parts.
    pub fn with_parts(&self, mut parts: Vec<Self>) -> Self {
        match self {
            Self::Sequence(_) => Self::Sequence(parts),
            Self::Choice(_) => Self::Choice(parts),
            Self::LookBehind(_) => Self::LookBehind(parts),
            Self::LookAhead(_) => Self::LookAhead(parts),
            Self::Repeat { min, max, .. } => parts.remove(0).repeat(*min, *max),
            Self::Named(..) => parts.remove(0),
            Self::Any | Self::Start | Self::End | Self::Anchor | Self::Literal(_) | Self::Class(_) => self.clone(),
        }
    }
}

impl Inliner<'_> {
    fn count(&mut self) -> Option<()> {
        self.parts += 1;
        (self.parts <= MOST_PARTS).then_some(())
    }

    fn pattern(&mut self, pattern: &Pattern) -> Option<Pattern> {
        self.count()?;
        match pattern {
            Pattern::Class(class) => self.class(class).map(Pattern::Class),
            _ => {
                Some(pattern.with_parts(pattern.parts().iter().map(|part| self.pattern(part)).collect::<Option<_>>()?))
            }
        }
    }

    fn class(&mut self, class: &Class) -> Option<Class> {
        self.count()?;
        let origin = match &class.origin {
            Origin::Named(name) => return self.class(&self.rules.classes.get(name)?.value),
            // A list cannot be empty, and no label holds U+0000.
            Origin::Tag(_) if self.tags == Tags::Listed && class.members.is_empty() => {
                return Some(Class::listed([0..=0]));
            }
            Origin::Tag(_) if self.tags == Tags::Listed => Origin::Listed,
            Origin::Combined(operator, operands) => {
                Origin::Combined(*operator, operands.iter().map(|operand| self.class(operand)).collect::<Option<_>>()?)
            }
            other => other.clone(),
        };
        Some(Class { origin, members: class.members.clone() })
    }
}
