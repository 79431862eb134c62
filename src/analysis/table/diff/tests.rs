use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::engine::register::{Activation, Policy, Procedure};
use crate::engine::testing::model::{self, Labels};
use crate::engine::testing::{document, same_meaning, seeded, version};
use crate::format::Format;
use crate::format::convert::{Target, convert};
use crate::model::label::LabelSet;
use crate::model::table::zone_rules::ZoneRule;

fn compare(old: &str, new: &str) -> Comparison {
    compare_documents(&document(old), &document(new))
}

pub fn compare_documents(old: &Document, new: &Document) -> Comparison {
    compare_under(Policy::default(), old, new)
}

fn compare_under(policy: Policy, old: &Document, new: &Document) -> Comparison {
    Comparison::of(&version(old, policy), &version(new, policy), Default::default(), &Default::default())
}

#[test]
fn order_spelling_comments_references_and_format_are_no_change_of_meaning() {
    let old = "Reference 1 Big5\n0061(1);;0062,0063\n0062;0062;0061 # b\n0063;;\n";
    for new in ["U+0063;;0063\n0062 ; ; 0061\n0061;0061;0063,0062\n", "U+0061|U+0063:U+0062\nU+0062|U+0061\nU+0063\n"] {
        let comparison = compare(old, new);
        assert!(!comparison.has_changes() && comparison.is_compatible());
        assert!(comparison.lines_without_meaning().any(|line| line == "reference 1 removed: Big5"));
    }
}

#[test]
fn variant_sets_are_told_by_what_became_of_them() {
    let (apart, joined) = ("0061;;\n0062;;\n", "0061;;0062\n0062;;0061\n");
    let larger = "0061;;0062,0063\n0062;;0061,0063\n0063;;0061,0062\n";
    for (old, new, kind) in [
        ("0078;;\n", joined, "appeared"),
        (joined, "0078;;\n", "vanished"),
        (apart, joined, "merged"),
        (joined, apart, "split"),
        (joined, larger, "grew"),
        (larger, joined, "shrank"),
        (joined, "0061;0062;0062\n0062;;0061\n", "preferred"),
        (joined, "0061;;0062\n0062;;\n", "relinked"),
    ] {
        assert_eq!(Vec::from_iter(compare(old, new).sets.iter().map(|set| set.kind.name())), [kind]);
    }
}

#[test]
fn a_witness_gets_a_fitting_neighbour_or_is_missing() {
    let old = "U+0061\nU+006C\nU+0915\nU+094D\n";
    for (row, witness) in
        [("U+0902", Some("कं")), ("U+00B7", Some("l·l")), ("U+200D", Some("a्\u{200D}")), ("U+0041", None)]
    {
        let comparison = compare(old, &format!("{old}{row}\n"));
        assert_eq!(comparison.rows[0].evidence.label(), witness);
        assert!(comparison.is_compatible());
    }
}

#[test]
fn huge_packages_are_compared_with_exact_counts() {
    let tables = [document("0061;;0062,0063\n"), document("0061;;0062\n")];
    let [old, new] =
        tables.each_ref().map(|side| Procedure::new([side.table()], Policy::default()).run(&"a".repeat(50)));
    let outcome = outcome::Outcome::between(&old, &new, 100);
    let power = |base: u8| num_bigint::BigUint::from(base).pow(50);
    assert_eq!((outcome.reserved.removed.count(), outcome.is_exact), (power(3) - power(2), true));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn witnesses_and_the_verdict_equal_enumeration([old, new] in model::versions()) {
        let comparison = compare_documents(&old.document(), &new.document());
        let differing: Vec<String> = model::labels(4).into_iter().filter(|label| old.package(label) != new.package(label)).collect();
        // A witness may be longer than the labels that are enumerated.
        let witnesses = comparison.rows.iter().filter_map(|row| row.evidence.label());
        let witnesses = witnesses.chain(comparison.verdict.counterexamples().map(|(_, example)| example.label.as_str()));
        let is_compatible = differing.iter().map(String::as_str).chain(witnesses).all(|label| old.package(label).is_none());
        prop_assert_eq!(comparison.verdict.name(), if is_compatible { "compatible" } else { "incompatible" }, "{:?}", differing);
        prop_assert!(comparison.has_changes() || differing.is_empty());
        for row in &comparison.rows {
            match row.evidence.label() {
                Some(label) => prop_assert_ne!(old.package(label), new.package(label)),
                None => prop_assert!(comparison.rows.len() > 1 || differing.is_empty(), "{}", row.entry),
            }
        }
    }

    #[test]
    fn verdicts_hold_across_formats_under_zone_rules_and_policies(
        [old, new] in model::versions(),
        activate in prop::sample::select(vec![Activation::Preferred, Activation::All, Activation::Base]),
        forbidden in prop::array::uniform2(prop::sample::select(vec!["x", "ab", "é"])),
    ) {
        let written = convert(&[&new.document()], Target::Table(Format::Lgr), Default::default()).unwrap();
        prop_assume!(written.losses.iter().all(|loss| !loss.changes_meaning));
        let mut documents = [old.document(), Document::from_bytes("new", written.text, None).unwrap()];
        for (document, text) in documents.iter_mut().zip(forbidden) {
            let mut rules = Default::default();
            toml::from_str::<ZoneRule>(&format!("forbid = ['{text}']")).unwrap().compile(&mut rules).unwrap();
            document.set_zone_rules(std::sync::Arc::new(rules));
        }
        let outcome = |model: &model::Model, forbidden: &str, activate, label: &str| {
            let [zone, reserved] = model.package(label).filter(|_| !label.contains(forbidden))?;
            let is_in_zone = |variant: &String| match activate {
                Activation::All => true,
                Activation::Base => variant == label,
                Activation::Preferred => zone.contains(variant),
            };
            let kept = zone.iter().chain(&reserved).filter(|variant| !variant.contains(forbidden));
            Some(kept.map(|variant| (variant.clone(), is_in_zone(variant))).collect::<BTreeSet<_>>())
        };
        let breaks = |label: &str| {
            let before = outcome(&old, forbidden[0], activate, label);
            // The new version is a ruleset, whose zone labels no policy changes.
            before.is_some() && before != outcome(&new, forbidden[1], Activation::Preferred, label)
        };
        let policy = Policy { activate, ..Policy::default() };
        let verdict = compare_under(policy, &documents[0], &documents[1]).verdict;
        prop_assert!(verdict.counterexamples().all(|(_, example)| breaks(&example.label)), "{verdict:?}");
        prop_assert!(verdict != Verdict::Compatible || !model::labels(4).iter().any(|label| breaks(label)));
    }

    #[test]
    fn outcomes_and_new_collisions_equal_enumeration([old, new] in model::versions()) {
        let (documents, labels) = ([old.document(), new.document()], model::labels(3));
        let comparison = compare_documents(&documents[0], &documents[1]);
        let names: Vec<&str> = labels.iter().map(String::as_str).collect();
        let impact = ChangedNames::of(&comparison.versions, comparison.has_changes(), &names, &Default::default());
        let differing: Vec<&str> = names.iter().copied().filter(|label| old.package(label) != new.package(label)).collect();
        prop_assert_eq!(&impact.affected(), &differing);
        for label in differing {
            let (outcome, [before, after]) = (impact.outcome(label), [&old, &new].map(|side| side.package(label).unwrap_or_default()));
            let listed = |set: &LabelSet| set.iter().collect::<Labels>();
            for (index, delta) in [&outcome.zone, &outcome.reserved].into_iter().enumerate() {
                prop_assert_eq!(listed(&delta.added), &after[index] - &before[index]);
                prop_assert_eq!(listed(&delta.removed), &before[index] - &after[index]);
            }
            prop_assert!(!outcome.causes(label, &comparison.rows).is_empty());
        }
        prop_assert_eq!(&impact.collisions, &Vec::from_iter(&new.collisions(&labels) - &old.collisions(&labels)));
    }

    #[test]
    fn reverting_every_row_restores_the_meaning([old, new] in model::versions()) {
        let (old, mut new) = (old.document(), new.document());
        prop_assume!(old.format() == new.format());
        let rows = compare_documents(&old, &new).rows;
        let changes: Vec<_> = reverted(&Vec::from_iter(rows.iter().map(|row| row.entry.clone())), old.table(), new.table());
        new.change(&changes).unwrap();
        prop_assert!(same_meaning(old.table(), new.table()), "{}", new.text());
    }
}
