use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Index;
use crate::engine::register::{Policy, Procedure};
use crate::engine::testing::case::Sample;
use crate::engine::testing::dice::Dice;
use crate::engine::testing::document;
use crate::format::Document;

fn index_of(text: &str) -> Index {
    Index::of(&Procedure::new([document(text).table()], Policy::default()))
}

#[test]
fn each_character_becomes_the_lowest_of_its_set_and_a_ligature_its_letters() {
    let german = index_of("U+0073\nU+00DF|U+0073-U+0073\n");
    assert_eq!([german.label_of("straße"), german.label_of("strasse")], ["strasse"; 2]);
    let han = index_of("U+56E2|U+5718\nU+5718|U+56E2\n");
    assert_eq!((han.map(), han.is_exact, german.is_exact), (vec![('團', "团")], true, false));
    assert!(!index_of("U+56E2|U+5718\nU+5718\n").is_exact);
}

/// Says whether the index is exact and replaces something.
fn holds_for(samples: &[Sample]) -> bool {
    let documents = Vec::from_iter(samples.iter().map(Sample::document));
    let index = Index::of(&Procedure::new(documents.iter().map(Document::table), samples[0].policy));
    let shown = || format!("{:?}\n{}", index.map(), String::from_iter(samples.iter().map(Sample::shown)));
    let mut packages: BTreeMap<String, Vec<(String, Vec<String>)>> = BTreeMap::new();
    for (sample, label) in
        samples.iter().flat_map(|sample| sample.labels().into_iter().map(move |label| (sample, label)))
    {
        let Some(package) = sample.outcome(&label).filter(|_| index.doubt.is_none()) else { continue };
        let own = index.label_of(&label);
        package.keys().for_each(|variant| assert_eq!(index.label_of(variant), own, "{label} {variant} {}", shown()));
        packages.entry(own).or_default().push((label, package.into_keys().collect()));
    }
    for sharing in packages.values().filter(|_| index.is_exact) {
        for ((label, _), (_, package)) in sharing.iter().flat_map(|one| sharing.iter().map(move |other| (one, other))) {
            assert!(package.contains(label), "{label} {package:?} {}", shown());
        }
    }
    assert!(index.doubt.is_none() || samples[0].policy.idna == crate::Idna::V2003);
    index.is_exact && !index.map().is_empty()
}

#[test]
fn variants_share_an_index_label_and_with_an_exact_index_no_others_do() {
    let case = |mut dice: Dice| {
        let mut samples = Sample::pair(&mut dice);
        samples[1].policy = samples[0].policy;
        if dice.one_in(2) {
            let share = 2 + dice.below(3);
            samples.iter_mut().for_each(|sample| sample.rows.thin_out(share));
        }
        holds_for(&samples[..1 + dice.below(2)])
    };
    let are_exact: Vec<bool> = Vec::from_iter(Dice::for_cases(600)).into_par_iter().map(case).collect();
    assert!(are_exact.contains(&true));
}
