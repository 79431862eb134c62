//! The short notation in which people read and type classes, rules and actions. `docs/writing-rules.md` defines it.

mod action;
mod names;
mod parse;
mod print;
mod sentence;

pub use action::parse_action;
pub use names::{is_name, is_name_token};
pub use parse::{Mistake, Names, parse_class, parse_rule};
pub use print::{class_text, rule_text};
pub use sentence::{action_sentence, class_sentence, context_sentence, rule_sentence, variant_context_sentence};

#[cfg(test)]
mod tests;
