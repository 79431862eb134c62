//! Reading an action, in the words in which it displays: `blocked if match rule and any-variant a b`.

use super::parse::{Mistake, Names};
use crate::model::table::Entry;
use crate::model::table::rules::{Action, Context, Quantifier};

const EXPECTED: &str = "expected match, not-match, any-variant, all-variants or only-variants";

pub fn parse_action(text: &str, names: Names) -> Result<Action, Mistake> {
    let words: Vec<&str> = text.split_whitespace().collect();
    let mistake = |word: Option<&&str>, message: &str| Mistake {
        at: word.map_or(text.len(), |word| word.as_ptr() as usize - text.as_ptr() as usize),
        message: message.into(),
        needs_ruleset: false,
    };
    let is_odd = |word: &&&str| !word.chars().all(|c| c.is_alphanumeric() || "-_.:".contains(c));
    if let Some(odd) = words.iter().find(is_odd) {
        return Err(mistake(Some(odd), "a name has letters, digits and hyphens"));
    }
    let conditions = match words.as_slice() {
        [] => return Err(mistake(None, "expected a disposition, such as invalid, blocked or allocatable")),
        [disposition] | [disposition, "otherwise"] => return Ok(Action::new(disposition, None, "")),
        [_, "if", conditions @ ..] => conditions,
        _ => return Err(mistake(words.get(1), "expected if or otherwise")),
    };
    let mut action = Action::new(words[0], None, "");
    for condition in conditions.split(|word| *word == "and") {
        let quantifier =
            Quantifier::ALL.into_iter().find(|quantifier| condition.first() == Some(&quantifier.attribute()));
        match (condition, quantifier) {
            ([verb @ ("match" | "not-match"), name], _) if action.condition.is_none() => {
                let rule = names.rule(name).map_err(|message| mistake(Some(name), &message))?;
                if rule.has_anchor() {
                    return Err(mistake(Some(name), "a rule with this in it serves only as a context"));
                }
                action.condition = Some(Context { rule: (*name).into(), negated: *verb == "not-match" });
            }
            (["match" | "not-match", ..], _) => return Err(mistake(condition.get(2), "an action names one rule")),
            ([_, types @ ..], Some(quantifier)) if action.trigger.is_none() && !types.is_empty() => {
                action.trigger = Some((quantifier, types.iter().copied().map(Entry::from).collect()));
            }
            (_, Some(_)) => return Err(mistake(None, "an action has one list of variant types")),
            _ => return Err(mistake(condition.first(), EXPECTED)),
        }
    }
    Ok(action)
}
