use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::engine::register::Standing;
use crate::model::table::Row;
use crate::model::table::rule_edit::RuleEdit;
use crate::model::table::rules::{ACTIVATED, ALLOCATABLE, Action, BLOCKED, Derivation, Quantifier};
use crate::model::unicode::display::glyph;

pub static RULE: Rule = Rule {
    name: "undone-type",
    severity: Severity::Warning,
    summary: "an action puts a `blocked` variant into the zone, or activates an `allocatable` one",
    why: "The type says one thing to a reader, and the ruleset does another. Usually a last action, such as `valid` for \
        every label, comes before the default actions of RFC 7940 section 7.6, which give the types their meaning.",
    example: r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <data>
    <char cp="0061"><var cp="0062" type="blocked"/></char>
    <char cp="0062"><var cp="0061" type="blocked"/></char>
  </data>
  <rules><action disp="valid"/></rules>
</lgr>
"#,
    fix: Some("put an action for the type before it; changes the meaning"),
    logic: Logic::Table(check),
};

/// Past this many other types, a label with two of them is not looked at.
const MOST_TYPES: usize = 200;

/// The first action that can give a label with this derivation a disposition which `is_wrong`.
fn wrong_action(actions: &[Action], derivation: &Derivation, is_wrong: fn(&str) -> bool) -> Option<usize> {
    for (index, action) in actions.iter().enumerate() {
        if action.trigger.as_ref().is_none_or(|(quantifier, listed)| derivation.triggers(*quantifier, listed)) {
            if is_wrong(&action.disposition) {
                return Some(index);
            } else if action.condition.is_none() {
                return None;
            }
        }
    }
    None
}

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let actions = &scope.table.rules.actions;
    if actions.iter().all(|action| Standing::of(&action.disposition) != Standing::Zone) {
        return;
    }
    let kinds = &scope.usage().kinds;
    type WordTest = fn(&str) -> bool;
    let wrongs: [(&str, WordTest); 2] =
        [(BLOCKED, |word| Standing::of(word) == Standing::Zone), (ALLOCATABLE, |word| word == ACTIVATED)];
    for (kind, is_wrong) in wrongs {
        let beside = |other: &str| {
            let mut derivation = Derivation::default();
            [kind, other].into_iter().for_each(|kind| derivation.record(Some(kind)));
            wrong_action(actions, &derivation, is_wrong)
        };
        let others = kinds.keys().map(|other| other.as_str()).take(MOST_TYPES);
        let others = others.filter(|other| kind == BLOCKED || *other != BLOCKED);
        let Some(index) = [kind].into_iter().chain(others).filter_map(beside).min() else { continue };
        let has_kind = |row: &&Row| scope.table.other_variants(row).any(|link| link.kind() == Some(kind));
        let Some(entry) = scope.table.entries().find(has_kind).map(Row::entry) else { continue };
        let action = &actions[index];
        let message = format!(
            "this action can make a label {} although it has a {kind} variant, such as that of {}",
            action.disposition,
            glyph(entry)
        );
        let own = Action::new(kind, Some((Quantifier::Any, vec![kind.into()])), "what the type says");
        let change = RuleEdit::InsertAction(index, own).into();
        found.push(Violation::new(action.span, message).fix(
            Applicability::ChangesMeaning,
            format!("make such labels {kind} first"),
            [change],
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::messages;

    #[test]
    fn a_type_is_undone_alone_or_beside_another() {
        let with = |actions: &str| {
            messages(&RULE, &RULE.example.replace(r#"<action disp="valid"/>"#, actions).replacen("blocked", "x", 1))
                .len()
        };
        assert_eq!(with(r#"<action disp="allocatable" any-variant="x"/>"#), 1);
        assert_eq!(with(r#"<action disp="allocatable" all-variants="x"/>"#), 0);
        assert_eq!(with(r#"<action disp="blocked" any-variant="blocked"/><action disp="valid"/>"#), 0);
    }
}
