//! Classes, rules and actions in plain sentences.

use super::print::class_text;
use crate::model::table::pattern::{Class, Origin, Pattern, SetOperator};
use crate::model::table::rules::{Action, Quantifier};
use crate::model::unicode::display::{excerpt, glyph};

fn property(expression: &str) -> String {
    match expression.split_once(':') {
        Some(("sc", script)) => format!("a character of the script {script}"),
        Some(("gc", "M" | "Mark")) => "a combining mark".into(),
        Some(("gc", "Mn")) => "a nonspacing mark".into(),
        Some(("gc", "Mc")) => "a spacing mark".into(),
        Some(("gc", "Nd")) => "a digit".into(),
        Some(("gc", "L")) => "a letter".into(),
        Some(("ccc", "9")) => "a virama".into(),
        Some(("jt", kind)) => format!("a character of joining type {kind}"),
        _ => format!("a character with the property {expression}"),
    }
}

/// What one character of the class is.
pub fn class_sentence(class: &Class) -> String {
    match &class.origin {
        Origin::Listed if class.members.size() == 1 => class_text(class),
        Origin::Listed => format!("one of {}", excerpt(&class_text(class), 60)),
        Origin::Property(expression) => property(expression),
        Origin::Tag(tag) => format!("a character tagged {tag}"),
        Origin::Named(name) => format!("a character of the class {name}"),
        Origin::Combined(operator, operands) => {
            let operand = |operand: &Class| match operand.origin {
                Origin::Combined(..) => format!("({})", class_sentence(operand)),
                _ => class_sentence(operand),
            };
            let operands: Vec<String> = operands.iter().map(operand).collect();
            match operator {
                SetOperator::Complement => format!("any character but {}", operands.concat()),
                SetOperator::Union => operands.join(" or "),
                SetOperator::Intersection => operands.join(" that is also "),
                SetOperator::Difference => operands.join(" that is not "),
                SetOperator::SymmetricDifference => format!("either {}, but not both", operands.join(" or ")),
            }
        }
    }
}

fn phrases(parts: &[Pattern]) -> String {
    let part = |part: &Pattern| match part {
        Pattern::Choice(_) | Pattern::Class(Class { origin: Origin::Combined(..), .. }) if parts.len() > 1 => {
            format!("({})", phrase(part))
        }
        _ => phrase(part),
    };
    if parts.is_empty() { "nothing".into() } else { parts.iter().map(part).collect::<Vec<_>>().join(", then ") }
}

fn phrase(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Any => "any character".into(),
        Pattern::Start => "the start".into(),
        Pattern::End => "the end".into(),
        Pattern::Anchor => "the character itself".into(),
        Pattern::Literal(text) => glyph(text),
        Pattern::Class(class) => class_sentence(class),
        Pattern::Named(name, _) => format!("what the rule {name} matches"),
        Pattern::Sequence(parts) | Pattern::LookBehind(parts) | Pattern::LookAhead(parts) => phrases(parts),
        Pattern::Choice(options) => {
            let option = |option: &Pattern| {
                if matches!(option, Pattern::Sequence(parts) if parts.len() > 1) {
                    format!("({})", phrase(option))
                } else {
                    phrase(option)
                }
            };
            options.iter().map(option).collect::<Vec<_>>().join(", or ")
        }
        Pattern::Repeat { pattern, min, max } => {
            let repeated = if pattern.parts().is_empty() { phrase(pattern) } else { format!("({})", phrase(pattern)) };
            match (*min, *max) {
                (0, None) if matches!(**pattern, Pattern::Any) => "anything or nothing".into(),
                (0, Some(1)) => format!("perhaps {repeated}"),
                (0, None) => format!("{repeated} any number of times"),
                (1, None) => format!("{repeated} once or more"),
                (min, None) => format!("{repeated} {min} times or more"),
                (min, Some(max)) if min == max => format!("{repeated} {min} times"),
                (min, Some(max)) => format!("{repeated} {min} to {max} times"),
            }
        }
    }
}

/// What a rule asks, as a clause about the character or the label.
fn clause(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Choice(options) => options.iter().map(clause).collect::<Vec<_>>().join("; or "),
        Pattern::Sequence(parts) if parts.iter().any(|part| matches!(part, Pattern::Anchor)) => {
            let side = |part: &Pattern| match (part, part.parts()) {
                (Pattern::LookBehind(_), [Pattern::Start]) => Some("first".into()),
                (Pattern::LookAhead(_), [Pattern::End]) => Some("last".into()),
                (Pattern::LookBehind(_), parts) => Some(format!("after {}", phrases(parts))),
                (Pattern::LookAhead(_), parts) => Some(format!("before {}", phrases(parts))),
                _ => None,
            };
            let sides: Vec<String> = parts.iter().filter_map(side).collect();
            if sides.is_empty() { "it stands anywhere".into() } else { format!("it stands {}", sides.join(", and ")) }
        }
        Pattern::Sequence(parts) => match parts.as_slice() {
            [] => "there is a label at all".into(),
            [only] => clause(only),
            [Pattern::Start, Pattern::End] => "the label is empty, which is never".into(),
            [Pattern::Start, middle @ .., Pattern::End] => format!("the whole label is {}", phrases(middle)),
            [Pattern::Start, rest @ ..] => format!("the label starts with {}", phrases(rest)),
            [rest @ .., Pattern::End] => format!("the label ends with {}", phrases(rest)),
            _ => format!("the label holds {}", phrases(parts)),
        },
        Pattern::Named(name, _) => format!("the rule {name} matches"),
        other => format!("the label holds {}", phrase(other)),
    }
}

pub fn rule_sentence(pattern: &Pattern) -> String {
    let subject = if pattern.has_anchor() { "Matches a character" } else { "Matches" };
    format!("{subject} when {}.", clause(pattern))
}

/// What a context means for the characters that have it.
pub fn context_sentence(characters: &str, pattern: &Pattern, negated: bool) -> String {
    format!("{characters}: {} when {}.", if negated { "refused" } else { "allowed only" }, clause(pattern))
}

/// What a context means for a variant that has it. It never refuses the entry.
pub fn variant_context_sentence(entry: &str, variant: &str, pattern: &Pattern, negated: bool) -> String {
    format!("{entry} has the variant {variant} {} when {}.", if negated { "except" } else { "only" }, clause(pattern))
}

pub fn action_sentence(action: &Action, rule: Option<&Pattern>) -> String {
    let mut conditions = Vec::new();
    if let Some(condition) = &action.condition {
        let asked = rule.map_or(format!("the rule {} matches", condition.rule), clause);
        conditions.push(format!("{} {asked}", if condition.negated { "unless" } else { "when" }));
    }
    if let Some((quantifier, types)) = &action.trigger {
        let lead = match quantifier {
            Quantifier::Any => "when any variant that made it has",
            Quantifier::All => "when all the variants that made it have",
            Quantifier::Only => "when each of its characters is a variant that has",
        };
        conditions.push(format!("{lead} the type {}", types.join(" or ")));
    }
    if conditions.is_empty() {
        return format!("Every label that is left is {}.", action.disposition);
    }
    format!("A label is {} {}.", action.disposition, conditions.join(", and "))
}
