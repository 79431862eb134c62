use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation, Work};
use crate::engine::automata::constant_contexts;
use crate::engine::automata::{Letters, Terms};
use crate::engine::prove::examples::ShortLabels;
use crate::engine::prove::{Among, Answer, Budget, Prover, Question};
use crate::engine::register::Procedure;
use crate::model::label::class::{class, is_unconstrained};
use crate::model::table::{Row, Table};
use crate::model::unicode::display::describe;
use crate::model::unicode::single;
use crate::progress::Progress;

pub static RULE: Rule = Rule {
    name: "unusable-entry",
    severity: Severity::Warning,
    summary: "it is proved that no label can hold an entry",
    why: "The table offers a character that nobody can register. Usually a character that it needs beside it is \
          missing, or two rules contradict each other.",
    example: "U+0061\nU+00B7  # IDNA2008 allows it only between two l\n",
    fix: None,
    logic: Logic::Proof { work: |_| Work::Search, check },
};

/// The rows whose entries are no labels by themselves. Of ideographs that no rule tells apart, one is tried.
fn rows_needing_company<'t>(table: &'t Table, procedure: &Procedure) -> Vec<&'t Row> {
    let ideograph = |row: &Row| single(row.entry()).filter(|&c| is_unconstrained(c));
    let mut terms = Terms::default();
    let patterns = table.rules.patterns.values().chain(table.zone_rules.patterns.values());
    let rules: Vec<_> = patterns.map(|rule| terms.rule(&rule.value)).collect();
    let letters: Letters = table.entries().filter(|_| !table.is_plain()).filter_map(ideograph).collect();
    let classes = letters.classes(&terms, &terms.sets_of(rules));
    let mut answers = FxHashMap::default();
    let mut stands_alone = |row: &'t Row| match ideograph(row) {
        // Other rules speak of these.
        None if !row.entry().chars().all(|c| class(c).is_usable()) => true,
        None => procedure.admits(row.entry()),
        Some(_) if table.is_plain() => true,
        Some(c) => {
            let reflexive = row.links().filter(|link| link.is(row.entry()));
            let types: SmallVec<[_; 1]> = reflexive.map(|link| (link.kind(), link.context())).collect();
            let kind = (letters.position(c).map(|position| classes[position]), row.valid.context(), types);
            *answers.entry(kind).or_insert_with(|| procedure.admits(row.entry()))
        }
    };
    table.entries().filter(|row| !stands_alone(row)).collect()
}

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Violation>) {
    let (table, policy) = (scope.table, scope.options.policy);
    let procedure = Procedure::new([table], policy);
    let mut rows = rows_needing_company(table, &procedure);
    rows.retain(|row| !row.entry().is_empty() && !table.is_outsider(row));
    if table.fault.is_some() {
        return;
    }
    let report = |entry: &str| {
        let message = format!("no label can hold {}", describe(entry));
        let note = procedure.run(entry).err().map(|refusal| format!("by itself it is refused: {refusal}"));
        Violation { note, ..Violation::new(scope.span_of(entry, |row| row.valid.span), message) }
    };
    // The registry's Unicode refuses a younger character wherever it stands.
    let unassigned = rows.extract_if(.., |row| !policy.has_characters_of(row.entry()));
    found.extend(unassigned.map(|row| report(row.entry())));
    let hosts = ShortLabels::new(table);
    rows.retain(|row| !hosts.any(row.entry(), |label| procedure.admits(label)));
    if rows.is_empty() {
        return;
    }
    let never: Vec<_> = constant_contexts(table).into_iter().filter(|constant| !constant.holds).collect();
    rows.retain(|row| never.iter().all(|constant| Some(constant.context) != row.valid.context()));
    let mut pending: Vec<&str> = rows.into_iter().map(Row::entry).collect();
    let mut prover = Prover::new(&[scope.version()], progress);
    while let Some(entry) = pending.pop() {
        match prover.ask_among(Question::Accepted, Among::Holding(&[entry]), Budget::ONE_OF_MANY) {
            Answer::Found(example) => pending.retain(|other| !example.label.contains(other)),
            Answer::Undecided(_) => {}
            Answer::None => found.push(report(entry)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, messages};
    use crate::engine::testing::dice::Dice;
    use crate::engine::testing::ruleset::{Ruleset, labels};
    use crate::model::unicode::display::describe;

    #[test]
    fn an_entry_needs_the_neighbours_that_idna_asks_for() {
        expect(&RULE, "U+0061\nU+00B7\n^^^^^^\nU+0331\nU+200D\n^^^^^^");
        expect(&RULE, "U+006C\nU+00B7\nU+094D\nU+200D");
    }

    #[test]
    fn no_label_holds_an_entry_that_is_reported() {
        let mut reported = 0;
        for mut dice in Dice::for_cases(100) {
            let ruleset = Ruleset::random(&mut dice);
            let messages = messages(&RULE, &ruleset.xml());
            for entry in
                ruleset.chars.keys().filter(|entry| messages.iter().any(|message| message.ends_with(&describe(entry))))
            {
                reported += 1;
                let holder =
                    labels(4).into_iter().find(|label| label.contains(entry) && ruleset.outcome(label).is_some());
                assert_eq!(holder, None, "{}", ruleset.xml());
            }
        }
        assert!(reported > 10);
    }
}
