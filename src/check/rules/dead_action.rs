use std::collections::BTreeSet;

use crate::check::{Finding, Logic, Rule, Scope, Severity, Work};
use crate::progress::Progress;
use crate::prove::Example;
use crate::prove::{Answer, Budget, Judgement, Question, Reach, Search};
use crate::table::Entry;
use crate::table::Table;
use crate::table::pattern::Pattern;
use crate::table::rules::{Action, DEFAULT_TYPES, INVALID};
use crate::table::usage::Use;

pub static RULE: Rule = Rule {
    name: "dead-action",
    severity: Severity::Info,
    summary: "it is proved that an action decides on no label and no variant",
    why: "An earlier action may take all its labels, or its rule or type may be misspelled. Actions that only repeat \
          the defaults of RFC 7940 section 7.6, or IDNA's ban on a leading mark, are passed over.",
    example: r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <data>
    <char cp="0061"/>
  </data>
  <rules>
    <action disp="allocatable"/>
    <action disp="blocked" any-variant="swapped"/>
  </rules>
</lgr>
"#,
    fix: None,
    logic: Logic::Proof { work: |scope| Work::search_if(!scope.table.rules.actions.is_empty()), check },
};

/// Types of variants whose pairs are tried before any search.
const MOST_TYPES: usize = 24;

/// Whether templates have the action, so that it says nothing of this table.
fn is_boilerplate(action: &Action, table: &Table) -> bool {
    let rule = action.condition.as_ref().and_then(|context| table.rules.patterns.get(&context.rule));
    match (rule, &action.trigger) {
        (None, None) => true,
        (None, Some((_, types))) => types.iter().all(|kind| {
            *kind == action.disposition && DEFAULT_TYPES.contains(&kind.as_str())
                || kind == crate::table::rules::OUT_OF_REPERTOIRE
        }),
        (Some(rule), None) => {
            let is_about_marks = matches!(rule.value.parts(), [Pattern::Start, Pattern::Class(class)] if class.members.contains('\u{301}'));
            action.disposition == INVALID && is_about_marks
        }
        (Some(_), Some(_)) => false,
    }
}

/// Takes out the actions that decide on a variant of one or two entries. Finding those spares most searches.
fn drop_plainly_alive(scope: &Scope, pending: &mut BTreeSet<usize>) {
    let table = scope.table;
    let mapping = |(kind, usage): (&&Entry, &Use)| {
        let row = &table.rows()[usage.first_row];
        Some((row.entry(), row.links().find(|link| link.kind() == Some(kind))?.text.as_str()))
    };
    let mappings: Vec<(&str, &str)> = scope.usage().kinds.iter().filter_map(mapping).take(MOST_TYPES).collect();
    for (next, its_replacement) in [&("", "")].into_iter().chain(&mappings) {
        for (entry, replacement) in &mappings {
            if pending.is_empty() {
                return;
            }
            let example = Example { label: [*entry, next].concat(), variant: [*replacement, its_replacement].concat() };
            if let Some(action) = Judgement::of(table, scope.options.policy, &example).action {
                pending.remove(&action);
            }
        }
    }
}

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Finding>) {
    let table = scope.table;
    let actions = &table.rules.actions;
    let mut pending: BTreeSet<usize> =
        (0..actions.len()).filter(|&index| !is_boilerplate(&actions[index], table)).collect();
    if pending.is_empty() || table.fault.is_some() {
        return;
    }
    drop_plainly_alive(scope, &mut pending);
    let mut search = Search::new(&[table], scope.options.policy, progress);
    for index in pending {
        let decides = |judgements: &[Judgement]| judgements[0].action == Some(index);
        search.forget();
        if search.find_anywhere(Question { budget: Budget::BRIEF, ..Question::new(Reach::Label, &decides) })
            == Answer::None
        {
            let message = format!("action {} ({}) decides on no label and no variant", index + 1, actions[index]);
            found.push(Finding::new(actions[index].span, message));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::check::testing::messages;
    use crate::testing::dice::Dice;
    use crate::testing::ruleset::{Ruleset, labels};

    #[test]
    fn an_action_that_is_reported_decides_nothing() {
        let mut reported = 0;
        for mut dice in Dice::for_cases(100) {
            let ruleset = Ruleset::random(&mut dice);
            let messages = messages(&RULE, &ruleset.xml());
            reported += messages.len();
            for label in labels(3).iter().filter(|_| !messages.is_empty()) {
                let is_accepted = ruleset.outcome(label).is_some();
                for (variant, ways) in
                    ruleset.decisions(label).iter().filter(|(variant, _)| is_accepted || *variant == label)
                {
                    let name = format!("action {} ", ways[0].0.saturating_add(1));
                    assert!(
                        !messages.iter().any(|message| message.starts_with(&name)),
                        "{label} {variant}\n{}",
                        ruleset.xml()
                    );
                }
            }
        }
        assert!(reported > 10);
    }
}
