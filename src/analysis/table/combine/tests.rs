//! Combining random tables, held against enumeration.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{Combined, Combiner, Operation};
use crate::engine::register::{Policy, Procedure, Standing};
use crate::engine::testing::case::{Rows, Sample};
use crate::engine::testing::dice::Dice;
use crate::engine::testing::document;
use crate::engine::testing::model::package_in;
use crate::engine::testing::ruleset::{Ruleset, labels};
use crate::error::Result;
use crate::format::Document;

fn combined_under(policy: Policy, documents: &[Document], operation: Operation, as_ruleset: bool) -> Result<Combined> {
    let date = crate::model::text::date::parse_iso("2027-01-15").unwrap();
    let combiner = Combiner { operation, as_ruleset, date, effort: Default::default(), progress: &Default::default() };
    combiner
        .combine(&Vec::from_iter(documents.iter().map(|document| crate::engine::testing::version(document, policy))))
}

fn combined(documents: &[Document], operation: Operation) -> Result<Combined> {
    combined_under(Policy::default(), documents, operation, false)
}

/// Each label of a package, with whether it is in the zone.
type Package = BTreeMap<String, bool>;

fn package_of(result: &Document, policy: Policy, label: &str) -> Option<Package> {
    let (variants, _) = Procedure::new([result.table()], policy).accepted(label)?.list(usize::MAX);
    let kept = variants.into_iter().filter(|variant| variant.standing != Standing::Dropped);
    Some(kept.map(|variant| (variant.label, variant.standing == Standing::Zone)).collect())
}

/// `written`, `conflict`, `undecided` or `refused`. What is written without a conflict keeps its promise.
fn combine_pair(mut dice: Dice) -> &'static str {
    let samples = Sample::pair(&mut dice);
    let (operation, policy) = (dice.pick(&Operation::ALL), samples[0].policy);
    let Ok(result) = combined_under(policy, &samples.each_ref().map(Sample::document), operation, dice.one_in(4))
    else {
        return "refused";
    };
    if result.conflicts.iter().any(|conflict| conflict.contains("could not be proved")) {
        return "undecided";
    } else if !result.conflicts.is_empty() {
        return "conflict";
    }
    for (sample, label) in
        samples.iter().flat_map(|sample| sample.labels().into_iter().map(move |label| (sample, label)))
    {
        let of_source = sample
            .outcome(&label)
            .map(|package| package.into_iter().map(|(label, fate)| (label, fate.is_in_zone)).collect());
        let of_result = package_of(&result.document, policy, &label);
        let [part, whole]: [Option<Package>; 2] =
            if operation == Operation::Union { [of_source, of_result] } else { [of_result, of_source] };
        let is_kept = part.is_none_or(|part| {
            whole.is_some_and(|whole| part.iter().all(|(label, is_in_zone)| whole.get(label) == Some(is_in_zone)))
        });
        assert!(
            is_kept,
            "{operation:?} {label}\n{}{}{}",
            samples[0].shown(),
            samples[1].shown(),
            result.document.text()
        );
    }
    "written"
}

#[test]
fn a_union_keeps_all_of_each_source_and_an_intersection_has_nothing_that_one_lacks() {
    let results: Vec<&str> = Vec::from_iter(Dice::for_cases(300)).into_par_iter().map(combine_pair).collect();
    let count = |name| results.iter().filter(|result| **result == name).count();
    let counts = ["written", "conflict", "undecided", "refused"].map(count);
    println!("{counts:?}");
    assert!(count("undecided") * 50 <= results.len() && count("refused") * 20 < results.len(), "{counts:?}");
    assert!(count("written") * 3 > results.len() && count("conflict") > 0, "{counts:?}");
}

#[test]
fn an_intersection_of_text_tables_keeps_the_entries_and_variants_that_both_have() {
    let mut kept_variants = 0;
    for mut dice in Dice::for_cases(200) {
        let samples =
            Sample::pair(&mut dice).map(|sample| Sample { forbidden: None, policy: Policy::default(), ..sample });
        let [Rows::Text(one), Rows::Text(other)] = samples.each_ref().map(|sample| &sample.rows) else { continue };
        let shared = Vec::from_iter(one.rows.keys().filter(|entry| other.rows.contains_key(*entry)));
        if one.preferred_columns != other.preferred_columns || shared.is_empty() {
            continue;
        }
        let result = combined(&samples.each_ref().map(Sample::document), Operation::Intersection).unwrap().document;
        let spell = |text: &String| samples[0].alphabet.spell(text);
        assert_eq!(result.table().repertoire().count(), shared.len(), "{}", result.text());
        for entry in shared {
            let [ours, theirs] = [one, other].map(|table| &table.rows[entry][table.preferred_columns]);
            for variant in ours.iter().filter(|variant| theirs.contains(variant) && *variant != entry) {
                assert!(result.table().links(&spell(entry), &spell(variant)), "{entry} {variant}\n{}", result.text());
                kept_variants += 1;
            }
        }
    }
    assert!(kept_variants > 50, "{kept_variants}");
}

#[test]
fn a_ruleset_combined_with_its_rewrite_is_itself() {
    for mut dice in Dice::for_cases(60) {
        let ruleset = Ruleset::random(&mut dice);
        let renamed = Ruleset { suffix: "-renamed", ..ruleset.clone() };
        let result = combined(&[ruleset.document(), renamed.document()], dice.pick(&Operation::ALL)).unwrap();
        assert!(result.document.table().rules.patterns.keys().all(|name| !name.ends_with("-renamed")));
        assert_eq!(result.conflicts, [""; 0], "{}", ruleset.xml());
        for label in labels(3) {
            let all = package_in(&result.document, &label).map(|[zone, reserved]| &zone | &reserved);
            assert_eq!(
                all,
                ruleset.outcome(&label).map(|package| package.into_keys().collect()),
                "{label}\n{}",
                ruleset.xml()
            );
        }
    }
}

#[test]
fn other_preferred_variants_are_a_conflict() {
    let result = combined(
        &[document("0061;0062;0062\n0062;;0061\n"), document("0061;0061;0062\n0062;;0061\n")],
        Operation::Union,
    )
    .unwrap();
    assert_eq!(result.conflicts, ["a U+0061 prefers b in table, and itself in table"]);
}
