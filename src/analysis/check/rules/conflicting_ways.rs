use std::collections::BTreeSet;

use smallvec::SmallVec;

use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation, Work};
use crate::engine::prove::{Budget, Example, Prover, Question};
use crate::model::table::Row;
use crate::model::unicode::display::glyph;
use crate::model::unicode::single;
use crate::progress::Progress;

pub static RULE: Rule = Rule {
    name: "conflicting-ways",
    severity: Severity::Warning,
    summary: "two ways to one variant give it different dispositions",
    why: "RFC 7940 section 8.4 calls that an error, so other software may refuse the label or decide otherwise. lvt \
          takes the way with the longest entries, and then the one that triggers the earliest action.",
    example: r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <data>
    <char cp="0061"><var cp="0062" type="allocatable"/></char>
    <char cp="0061 0061"><var cp="0062 0062" type="blocked"/></char>
    <char cp="0062"/>
  </data>
</lgr>
"#,
    fix: None,
    logic: Logic::Proof { work: |scope| Work::search_if(scope.table.has_variant_types()), check },
};

/// Whether the row can give a label a second way to a variant.
fn forks(row: &Row) -> bool {
    let Some(mut targets) = row.links().map(|link| single(&link.text)).collect::<Option<SmallVec<[char; 8]>>>() else {
        return true;
    };
    targets.sort_unstable();
    single(row.entry()).is_none() || targets.windows(2).any(|pair| pair[0] == pair[1])
}

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Violation>) {
    let table = scope.table;
    let forking: Vec<&str> = table.entries().filter(|row| forks(row)).map(Row::entry).collect();
    if forking.is_empty() || !table.entries().any(|row| row.links().any(|link| link.kind().is_some())) {
        return;
    }
    let answer = Prover::new(&[scope.version()], progress).ask(Question::ConflictingWays, Budget::ONE_OF_MANY);
    let Some(Example { label, variant }) = answer.found() else { return };
    let ways = table.ways(&label, &variant);
    let words: BTreeSet<&str> = ways.iter().map(|way| way.disposition).collect();
    let message = format!(
        "the label {} has several ways to the variant {}, which make it {}",
        glyph(&label),
        glyph(&variant),
        Vec::from_iter(words).join(" and ")
    );
    let culprit = forking.into_iter().filter(|entry| label.contains(entry)).max_by_key(|entry| entry.chars().count());
    let violation = Violation::new(scope.span_of(culprit.unwrap_or_default(), |row| row.valid.span), message);
    found.push(Violation { note: ways.first().map(|way| format!("lvt takes it as {}", way.disposition)), ..violation });
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::messages;
    use crate::engine::testing::dice::Dice;
    use crate::engine::testing::ruleset::{Ruleset, labels};

    #[test]
    fn ways_that_agree_are_no_conflict() {
        assert_eq!(
            messages(&RULE, RULE.example),
            ["the label aa has several ways to the variant bb, which make it allocatable and blocked"]
        );
        assert_eq!(messages(&RULE, &RULE.example.replace("blocked", "allocatable")), [""; 0]);
    }

    #[test]
    fn a_conflict_in_a_short_label_is_found() {
        for mut dice in Dice::for_cases(100) {
            let ruleset = Ruleset::random(&mut dice);
            let has_conflict = |label: &String| {
                let decisions = ruleset.decisions(label);
                ruleset.outcome(label).is_some()
                    && decisions.values().any(|ways| ways.iter().any(|way| way.1 != ways[0].1))
            };
            assert!(
                !labels(3).iter().any(has_conflict) || messages(&RULE, &ruleset.xml()).len() == 1,
                "{}",
                ruleset.xml()
            );
        }
    }
}
