//! Harmonizing random tables, held against enumeration.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::{all_closed, gaps};
use crate::format::Document;
use crate::register::Policy;
use crate::testing::dice::Dice;
use crate::testing::model::{self, package_in};
use crate::testing::ruleset::{Ruleset, labels};
use crate::testing::seeded;

fn harmonized(documents: &[Document]) -> crate::error::Result<Vec<Document>> {
    let tables = Vec::from_iter(documents.iter().map(Document::table));
    let gaps = gaps(&tables, tables.len(), Policy::default())?;
    let mut results = documents.to_vec();
    for (place, document) in all_closed(&Vec::from_iter(documents), &gaps, Policy::default(), &Default::default())? {
        results[place] = document;
    }
    Ok(results)
}

/// The members of the set of `entry`, by following the `links` both ways until nothing is added.
fn set_of(entry: &str, links: &[(String, String)]) -> BTreeSet<String> {
    let mut set = BTreeSet::from([entry.to_owned()]);
    for _ in links {
        for (from, to) in links {
            if set.contains(from) || set.contains(to) {
                set.extend([from.clone(), to.clone()]);
            }
        }
    }
    set
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn harmonized_text_tables_keep_their_labels_and_reserve_their_sets(models in prop::collection::vec(model::tables(), 1..4)) {
        let after = harmonized(&Vec::from_iter(models.iter().map(model::Model::document))).unwrap();
        let links: Vec<_> = models.iter().flat_map(model::Model::links).collect();
        let entries: BTreeSet<String> = models.iter().flat_map(model::Model::entries).collect();
        for (model, document) in models.iter().zip(&after) {
            for label in model::labels(3) {
                let zone = |package: Option<[model::Labels; 2]>| package.map(|[zone, _]| zone);
                prop_assert_eq!(zone(package_in(document, &label)), zone(model.package(&label)));
            }
            for entry in model.entries() {
                let Some([zone, reserved]) = package_in(document, &entry) else { continue };
                for member in set_of(&entry, &links).intersection(&entries).filter(|member| !member.contains('-')) {
                    prop_assert!(zone.contains(member) || reserved.contains(member), "{} {}\n{}", entry, member, document.text());
                }
            }
        }
        let tables = Vec::from_iter(after.iter().map(Document::table));
        prop_assert!(gaps(&tables, tables.len(), Policy::default()).unwrap().is_empty());
    }
}

/// Whether the gaps were closed. If so, holds the result against the rulesets' own procedure.
fn harmonizes_soundly(rulesets: [Ruleset; 2]) -> bool {
    let Ok(after) = harmonized(&rulesets.each_ref().map(Ruleset::document)) else { return false };
    let mut links = Vec::new();
    for (entry, char) in rulesets.iter().flat_map(|ruleset| &ruleset.chars) {
        let texts = char.mappings.iter().map(|mapping| mapping.text.clone()).filter(|text| !text.is_empty());
        links.extend(texts.map(|text| (entry.clone(), text)));
    }
    let is_name =
        |text: &str| rulesets.iter().any(|ruleset| ruleset.chars.contains_key(text) && ruleset.outcome(text).is_some());
    for (ruleset, document) in rulesets.iter().zip(&after) {
        let both = format!("{}\n{}", ruleset.xml(), document.text());
        for label in labels(3) {
            let zone = ruleset.outcome(&label).map(|package| {
                package.into_iter().filter(|(_, word)| *word != "blocked").map(|(label, _)| label).collect()
            });
            assert_eq!(package_in(document, &label).map(|[zone, _]| zone), zone, "{label}\n{both}");
        }
        for entry in ruleset.chars.keys() {
            let Some([zone, reserved]) = package_in(document, entry) else { continue };
            for rival in set_of(entry, &links).into_iter().filter(|member| is_name(member)) {
                assert!(zone.contains(&rival) || reserved.contains(&rival), "{entry} leaves {rival}\n{both}");
            }
        }
    }
    true
}

#[test]
fn harmonized_rulesets_keep_their_labels_and_their_zone() {
    let mut closed_count = 0;
    for mut dice in Dice::for_cases(60) {
        let rulesets = [Ruleset::conventional(&mut dice), Ruleset::conventional(&mut dice)];
        closed_count += usize::from(harmonizes_soundly(rulesets));
    }
    // The others are refused, mostly because a table's own contexts drop the variant that it would have to reserve.
    assert!(closed_count >= 20, "{closed_count}");
}

/// Most of these are refused, since a new variant would change a zone label or no proof is found that it does not.
#[test]
fn rulesets_of_any_shape_are_harmonized_soundly_or_not_at_all() {
    let pair = |mut dice: Dice| [Ruleset::random(&mut dice), Ruleset::random(&mut dice)];
    let results = Vec::from_iter(Dice::for_cases(24).map(pair).map(harmonizes_soundly));
    assert!(results.contains(&true) && results.contains(&false), "{results:?}");
}
