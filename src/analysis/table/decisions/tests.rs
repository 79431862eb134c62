//! Decisions of random versions: they cover every change, and reverting them gives the old version.

use super::{Decision, of};
use crate::analysis::table::diff::Comparison;
use crate::analysis::table::testing::{KeptTable, SETS, rows_of};
use crate::engine::testing::case::Sample;
use crate::engine::testing::dice::Dice;
use crate::engine::testing::model::package_as_written;
use crate::engine::testing::{document, version};
use crate::engine::version::Version;
use crate::format::Document;

fn compared(old: &Version, new: &Document) -> (Comparison, Vec<Decision>) {
    let comparison = Comparison::unproved(old, &old.revised(new.clone()).unwrap());
    let decisions = of(&comparison);
    (comparison, decisions)
}

/// Reverts the decisions one by one, in a random order.
fn reverted(old: &Version, mut new: Document, dice: &mut Dice) -> Document {
    for _ in 0..60 {
        let (comparison, decisions) = compared(old, &new);
        if decisions.is_empty() {
            return new;
        }
        let decision = dice.pick(&decisions);
        new = decision
            .reverted(&comparison)
            .unwrap_or_else(|error| panic!("{error}\n{decision:?}\n{}\n{}", old.document.text(), new.text()));
    }
    panic!("{:?}\n{}\n{}", compared(old, &new).1, old.document.text(), new.text())
}

#[test]
fn reverting_every_decision_gives_the_old_rows_citations_and_comments() {
    for mut dice in Dice::for_cases(300) {
        let base = KeptTable::random(&mut dice);
        let (old, new) =
            (version(&base.document(), Default::default()), base.edited(&SETS, 6, "new", &mut dice).document());
        let result = reverted(&old, new.clone(), &mut dice);
        let shown = [old.document.text(), new.text(), result.text()].join("----\n");
        assert_eq!(rows_of(result.table()), base.rows, "{shown}");
        assert_eq!(result.table().meta.version(), old.table().meta.version(), "{shown}");
        assert_eq!(result.table().meta.references.len(), base.sources.len(), "{shown}");
    }
}

#[test]
fn reverting_one_decision_leaves_the_rows_of_the_others() {
    for mut dice in Dice::for_cases(200) {
        let base = KeptTable::random(&mut dice);
        let edited = base.edited(&SETS, 6, "new", &mut dice);
        let (comparison, decisions) = compared(&version(&base.document(), Default::default()), &edited.document());
        for decision in &decisions {
            let rows = rows_of(decision.reverted(&comparison).unwrap().table());
            for c in SETS.concat().chars() {
                let expected = if decision.changed.iter().any(|entry| entry.starts_with(c)) { &base } else { &edited };
                assert_eq!(
                    rows.get(&c),
                    expected.rows.get(&c),
                    "{c} {decision:?}\n{}",
                    comparison.documents().map(Document::text).join("----\n")
                );
            }
        }
    }
}

/// These tables have sequences, contexts, rules and actions.
#[test]
fn reverting_every_decision_gives_every_short_label_its_old_outcome() {
    let mut compared = 0;
    for mut dice in Dice::for_cases(300) {
        let [old, _] = Sample::pair(&mut dice);
        let new =
            Sample { rows: (0..3).fold(old.rows.clone(), |rows, _| rows.edited(&mut dice)), ..old.clone() }.document();
        let version = old.version();
        if !new.table().reads_rows_like(version.table())
            || version.table().entries().any(|row| !new.table().can_have_row(row.entry()))
        {
            continue;
        }
        let result = version.revised(reverted(&version, new.clone(), &mut dice)).unwrap();
        for label in old.labels().iter().filter(|label| label.chars().count() <= 3) {
            let expected = old.outcome(label).map(|package| {
                [true, false].map(|is_in_zone| {
                    package
                        .iter()
                        .filter(|(_, fate)| fate.is_in_zone == is_in_zone)
                        .map(|(label, _)| label.clone())
                        .collect()
                })
            });
            assert_eq!(
                package_as_written(&result.procedure(), label),
                expected,
                "{label}\n{}{}\n{}",
                old.shown(),
                new.text(),
                result.document.text()
            );
        }
        compared += 1;
    }
    assert!(compared > 200, "{compared}");
}

#[test]
fn a_reworded_source_is_one_decision_and_another_number_is_none() {
    let old =
        version(&document("Reference 1 Dictionnary\nVersion 1 20260101\n4E00(1);;\n4E01(1);;\n"), Default::default());
    let (comparison, decisions) =
        compared(&old, &document("Reference 1 Dictionary\nVersion 1 20260101\n4E00(1);;\n4E01(1);;\n"));
    assert_eq!(
        Vec::from_iter(decisions.iter().map(Decision::summary)),
        ["2 rows cited \"Dictionnary\", and now \"Dictionary\""]
    );
    assert_eq!(decisions[0].reverted(&comparison).unwrap().text(), old.document.text());
    assert!(
        compared(&old, &document("Reference 7 Dictionnary\nVersion 1 20260101\n4E00(7);;\n4E01(7);;\n")).1.is_empty()
    );
}
