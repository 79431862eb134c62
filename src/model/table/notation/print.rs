//! Writing classes and rules in the notation.

use std::fmt;

use crate::model::table::pattern::{Class, Origin, Pattern, SetOperator};
use crate::model::unicode::display::is_invisible;
use crate::model::unicode::properties::is_mark;

/// The operators that stand between two classes.
pub(super) const OPERATORS: [(SetOperator, &str); 3] = [
    (SetOperator::Intersection, "and"),
    (SetOperator::Difference, "except"),
    (SetOperator::SymmetricDifference, "xor"),
];

fn is_plain(c: char) -> bool {
    (c.is_alphanumeric() || is_mark(c) || c == '-') && !is_invisible(c)
}

fn character(code: u32) -> String {
    match char::from_u32(code).filter(|&c| is_plain(c)) {
        Some(c) if is_mark(c) => format!("◌{c}"),
        Some(c) => c.into(),
        None => format!("U+{code:04X}"),
    }
}

/// A class without brackets around it.
pub fn class_text(class: &Class) -> String {
    match &class.origin {
        Origin::Listed => {
            let range = |(first, last): (u32, u32)| match last - first {
                0 => character(first),
                1 => format!("{} {}", character(first), character(last)),
                _ => format!("{}..{}", character(first), character(last)),
            };
            class.members.iter_ranges().map(|members| range(members.into_inner())).collect::<Vec<_>>().join(" ")
        }
        Origin::Property(expression) => expression.clone(),
        Origin::Tag(tag) => format!("#{tag}"),
        Origin::Named(name) => format!("@{name}"),
        Origin::Combined(operator, operands) => {
            let operands: Vec<String> = operands.iter().map(operand).collect();
            match OPERATORS.iter().find(|(known, _)| known == operator) {
                Some((_, word)) => operands.join(&format!(" {word} ")),
                None if *operator == SetOperator::Complement => format!("not {}", operands.join(" ")),
                None => operands.join(" "),
            }
        }
    }
}

fn operand(class: &Class) -> String {
    match class.origin {
        Origin::Listed | Origin::Combined(..) => format!("[{}]", class_text(class)),
        Origin::Property(_) | Origin::Tag(_) | Origin::Named(_) => class_text(class),
    }
}

/// A rule without brackets around it.
pub fn rule_text(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Sequence(parts) => match parts.as_slice() {
            [] => "()".into(),
            [only @ Pattern::Choice(_)] => rule_text(only),
            _ => items(parts),
        },
        Pattern::Choice(options) => {
            let option = |option: &Pattern| match option {
                Pattern::Sequence(parts) if !parts.is_empty() => items(parts),
                other => item(other),
            };
            options.iter().map(option).collect::<Vec<_>>().join(" | ")
        }
        other => item(other),
    }
}

fn items(parts: &[Pattern]) -> String {
    parts.iter().map(item).filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ")
}

fn item(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Any => "any".into(),
        Pattern::Start => "start".into(),
        Pattern::End => "end".into(),
        Pattern::Anchor => "this".into(),
        Pattern::Literal(text) if text.chars().all(is_plain) && !text.starts_with(is_mark) => {
            format!("\"{text}\"")
        }
        Pattern::Literal(text) => {
            format!("\"{}\"", text.chars().map(|c| character(c as u32)).collect::<Vec<_>>().join(" "))
        }
        Pattern::Class(class) => operand(class),
        Pattern::Named(name, _) => format!("<{name}>"),
        Pattern::LookBehind(parts) | Pattern::LookAhead(parts) => items(parts),
        Pattern::Sequence(parts) => format!("({})", items(parts)),
        Pattern::Choice(_) => format!("({})", rule_text(pattern)),
        Pattern::Repeat { pattern, min, max } => {
            let count = match (*min, *max) {
                (0, Some(1)) => "?".into(),
                (0, None) => "*".into(),
                (1, None) => "+".into(),
                (min, None) => format!("{{{min},}}"),
                (min, Some(max)) if min == max => format!("{{{min}}}"),
                (min, Some(max)) => format!("{{{min},{max}}}"),
            };
            match **pattern {
                Pattern::Repeat { .. } => format!("({}){count}", item(pattern)),
                _ => item(pattern) + &count,
            }
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&operand(self))
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&rule_text(self))
    }
}
