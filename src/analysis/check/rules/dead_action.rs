use std::collections::BTreeSet;

use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation, Work};
use crate::engine::prove::examples::with_each_pair_of_types;
use crate::engine::prove::{Answer, Budget, Judgement, Prover, Question};
use crate::model::table::Table;
use crate::model::table::pattern::Pattern;
use crate::model::table::rules::{Action, DEFAULT_TYPES, INVALID};
use crate::progress::Progress;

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

/// Whether templates have the action, so that it says nothing of this table.
fn is_boilerplate(action: &Action, table: &Table) -> bool {
    let rule = action.condition.as_ref().and_then(|context| table.rules.patterns.get(&context.rule));
    match (rule, &action.trigger) {
        (None, None) => true,
        (None, Some((_, types))) => types.iter().all(|kind| {
            *kind == action.disposition && DEFAULT_TYPES.contains(&kind.as_str())
                || kind == crate::model::table::rules::OUT_OF_REPERTOIRE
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
    for example in with_each_pair_of_types(scope.table, scope.usage()) {
        if pending.is_empty() {
            return;
        }
        if let Some(action) = Judgement::of(scope.table, scope.options.policy, &example).action {
            pending.remove(&action);
        }
    }
}

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Violation>) {
    let table = scope.table;
    let actions = &table.rules.actions;
    let mut pending: BTreeSet<usize> =
        (0..actions.len()).filter(|&index| !is_boilerplate(&actions[index], table)).collect();
    if pending.is_empty() || table.fault.is_some() {
        return;
    }
    drop_plainly_alive(scope, &mut pending);
    let mut prover = Prover::new(&[scope.version()], progress);
    let is_dead = |&index: &usize| prover.ask(Question::DecidedBy(index), Budget::ONE_OF_MANY) == Answer::None;
    let dead = Vec::from_iter(pending.into_iter().filter(is_dead));
    // Neighbours mostly have one cause, and get one report.
    for run in dead.chunk_by(|one, next| one + 1 == *next) {
        let (number, action) = (run[0] + 1, &actions[run[0]]);
        let others = match run.len() {
            1 => String::new(),
            count => format!(", and neither does any up to action {}", run[0] + count),
        };
        let message = format!("action {number} ({action}) decides on no label and no variant{others}");
        found.push(Violation::new(action.span, message));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::messages;
    use crate::engine::testing::dice::Dice;
    use crate::engine::testing::ruleset::{Ruleset, labels};

    #[test]
    fn an_action_that_is_reported_decides_nothing() {
        let mut reported = 0;
        for mut dice in Dice::for_cases(100) {
            let ruleset = Ruleset::random(&mut dice);
            let messages = messages(&RULE, &ruleset.xml());
            reported += messages.len();
            let number = |word: Option<&str>| word?.parse::<usize>().ok();
            let runs = Vec::from_iter(messages.iter().map(|message| {
                let first = number(message.split(' ').nth(1)).unwrap();
                first..=number(message.rsplit(' ').next()).unwrap_or(first)
            }));
            for label in labels(3).iter().filter(|_| !messages.is_empty()) {
                let is_accepted = ruleset.outcome(label).is_some();
                for (variant, ways) in
                    ruleset.decisions(label).iter().filter(|(variant, _)| is_accepted || *variant == label)
                {
                    let deciding = ways[0].0.saturating_add(1);
                    assert!(!runs.iter().any(|run| run.contains(&deciding)), "{label} {variant}\n{}", ruleset.xml());
                }
            }
        }
        assert!(reported > 10);
    }
}
