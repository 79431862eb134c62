//! Verdicts, witnesses and counts for random rulesets, held against enumeration.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{Comparison, Evidence, Kind, Verdict};
use crate::engine::prove::Effect;
use crate::engine::register::{Policy, Procedure};
use crate::engine::testing::case::{Fate, Sample};
use crate::engine::testing::dice::Dice;
use crate::engine::testing::ruleset::{Outcome, Ruleset, labels};

fn compare(old: &Ruleset, new: &Ruleset) -> Comparison {
    super::tests::compare_documents(&old.document(), &new.document())
}

fn effect_between(old: &Outcome, new: &Outcome, variant: &str) -> Option<Effect> {
    let (old, Some(new)) = (old.as_ref()?, new) else { return Some(Effect::Refused) };
    let (before, after) = (old.get(variant).copied(), new.get(variant).copied());
    let is_zone = |word: Option<&str>| word.is_some_and(|word| word != "blocked");
    match (is_zone(before), is_zone(after)) {
        _ if before == after => None,
        (true, true) => Some(Effect::Disposition),
        (true, false) => Some(Effect::ZoneLost),
        (false, true) => Some(Effect::ZoneGained),
        (false, false) if after.is_none() => Some(Effect::ReservedLost),
        (false, false) => Some(Effect::ReservedGained),
    }
}

#[test]
fn verdicts_and_witnesses_equal_enumeration() {
    let mut verdicts: BTreeMap<&str, usize> = BTreeMap::new();
    for mut dice in Dice::for_cases(300) {
        let old = Ruleset::random(&mut dice);
        let mut new = old.edited(&mut dice);
        let is_single_edit = !dice.one_in(3);
        if !is_single_edit {
            new = new.edited(&mut dice).rewritten(&mut dice);
        }
        let (comparison, both) = (compare(&old, &new), format!("{}{}", old.xml(), new.xml()));
        let differing: Vec<String> =
            labels(4).into_iter().filter(|label| old.outcome(label) != new.outcome(label)).collect();
        let breaking = differing.iter().find(|label| old.outcome(label).is_some());
        *verdicts.entry(comparison.verdict.name()).or_default() += 1;
        assert!(comparison.verdict != Verdict::Compatible || breaking.is_none(), "{breaking:?}\n{both}");
        assert!(comparison.has_changes() || differing.is_empty(), "{differing:?}\n{both}");
        for (effect, example) in comparison.verdict.counterexamples() {
            let found = effect_between(&old.outcome(&example.label), &new.outcome(&example.label), &example.variant);
            assert_eq!(found, Some(effect), "{example:?}\n{both}");
        }
        let evidence: Vec<&Evidence> = comparison
            .rows
            .iter()
            .map(|row| &row.evidence)
            .chain(comparison.rules.iter().map(|rule| &rule.evidence))
            .collect();
        for label in evidence.iter().filter_map(|evidence| evidence.label()) {
            assert_ne!(old.outcome(label), new.outcome(label), "{label}\n{both}");
        }
        assert!(differing.is_empty() || evidence.iter().any(|evidence| evidence.reason().is_none()), "{both}");
        if let ([row], [], true) = (comparison.rows.as_slice(), comparison.rules.as_slice(), is_single_edit) {
            assert!(row.evidence.reason().is_none() || differing.is_empty(), "{both}");
            assert_eq!(row.kind == Kind::Added, !old.chars.contains_key(row.entry.as_str()));
        }
    }
    let total: usize = verdicts.values().sum();
    assert!(verdicts.get("undecided").unwrap_or(&0) * 50 < total, "{verdicts:?}");
    assert!(verdicts["compatible"] * 5 > total && verdicts["incompatible"] * 5 > total, "{verdicts:?}");
}

#[test]
fn verdicts_equal_enumeration_in_every_format_alphabet_and_policy() {
    let verdict = |mut dice: Dice| {
        let [old, new] = Sample::versions(&mut dice);
        let comparison = Comparison::of(&old.version(), &new.version(), Default::default(), &Default::default());
        assert!(comparison.has_changes() || comparison.is_compatible(), "{}{}", old.shown(), new.shown());
        let verdict = comparison.verdict;
        let is_kept = |one: &Fate, other: &Fate| {
            one.is_in_zone == other.is_in_zone && one.word.zip(other.word).is_none_or(|(one, other)| one == other)
        };
        let breaks = |label: &str| match (old.outcome(label), new.outcome(label)) {
            (Some(before), Some(after)) => {
                !before.keys().eq(after.keys()) || !before.values().zip(after.values()).all(|(a, b)| is_kept(a, b))
            }
            (before, _) => before.is_some(),
        };
        let shown = format!("{verdict:?}\n{}{}", old.shown(), new.shown());
        assert!(verdict.counterexamples().all(|(_, example)| breaks(&example.label)), "{shown}");
        assert!(verdict.name() == "incompatible" || !old.labels().iter().any(|label| breaks(label)), "{shown}");
        verdict.name()
    };
    let verdicts: Vec<&str> = Vec::from_iter(Dice::for_cases(300)).into_par_iter().map(verdict).collect();
    let count = |name| verdicts.iter().filter(|verdict| **verdict == name).count();
    println!("{} of {} undecided", count("undecided"), verdicts.len());
    assert!(count("undecided") * 50 <= verdicts.len(), "{} undecided", count("undecided"));
    assert!(count("compatible").min(count("incompatible")) * 5 > verdicts.len());
}

#[test]
fn a_rewrite_is_no_change_of_meaning() {
    let (mut total, mut undecided) = (0, 0);
    for mut dice in Dice::for_cases(200) {
        let old = Ruleset::random(&mut dice);
        let new = old.rewritten(&mut dice);
        let comparison = compare(&old, &new);
        total += 1;
        match comparison.verdict {
            Verdict::Undecided(_) => undecided += 1,
            _ => assert!(comparison.is_compatible() && !comparison.has_changes(), "{}{}", old.xml(), new.xml()),
        }
    }
    assert!(undecided * 50 < total, "{undecided} of {total}");
}

#[test]
fn packages_and_their_counts_equal_enumeration() {
    for mut dice in Dice::for_cases(150) {
        let ruleset = Ruleset::random(&mut dice);
        let document = ruleset.document();
        let procedure = Procedure::new([document.table()], Policy::default());
        let long = (0..4).map(|_| (0..6).map(|_| dice.pick(&['a', 'a', 'b', 'c'])).collect());
        for label in labels(3).into_iter().chain(long) {
            // With a budget of 0, no label is judged by itself.
            let sorted = procedure.run(&label).ok().map(|package| package.sorted(0).unwrap());
            assert!(sorted.as_ref().is_none_or(|sorted| sorted.is_exact), "{label}\n{}", ruleset.xml());
            let listed = sorted.map(|sorted| {
                let mut package = BTreeMap::new();
                for (ruling, labels) in &sorted.groups {
                    assert_eq!(labels.count(), labels.iter().count().into());
                    package.extend(labels.iter().map(|label| (label, ruling.disposition.unwrap())));
                }
                package
            });
            assert_eq!(listed, ruleset.outcome(&label), "{label}\n{}", ruleset.xml());
        }
    }
}
