use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;

use proptest::prelude::*;

use super::*;
use crate::engine::register::{Activation, Conflicts, Policy, Procedure, Standing};
use crate::engine::testing::case::Sample;
use crate::engine::testing::dice::Dice;
use crate::engine::testing::model::{self, Labels};
use crate::engine::testing::{document, seeded};
use crate::format::Document;
use crate::model::table::Table;

fn empty_zone() -> (tempfile::TempDir, Sandbox) {
    let folder = tempfile::tempdir().unwrap();
    let zone = Sandbox::open(&folder.path().join("zone.db"), true).unwrap();
    zone.connection.pragma_update(None, "synchronous", "off").unwrap();
    (folder, zone)
}

fn register(zone: &mut Sandbox, table: &Document, holder: &str, label: &str) -> bool {
    let mut is_registered = false;
    let procedure = Procedure::new([table.table()], Default::default());
    zone.register(&procedure, Applicant::new(holder), &[label], |_, outcome| is_registered = outcome.is_ok()).unwrap();
    is_registered
}

#[test]
fn a_package_of_10_to_the_20_labels_is_held_whole() {
    let (_folder, mut zone) = empty_zone();
    assert!(register(
        &mut zone,
        &document("81FA;;53F0,6AAF,7C49,98B1\n"),
        "'; DROP TABLE packages; --",
        &"臺".repeat(30)
    ));
    let variant = "台颱".repeat(15);
    let holding = zone.look_up(&[&variant]).unwrap().remove(0).unwrap();
    assert_eq!((holding.standing(&variant), &*holding.holder), (Standing::Reserved, "'; DROP TABLE packages; --"));
}

#[test]
fn another_file_is_refused_and_left_alone() {
    let (folder, zone) = empty_zone();
    let refusal = |name: &str| Sandbox::open(&folder.path().join(name), true).err().unwrap().to_string();
    zone.connection.pragma_update(None, "user_version", 99).unwrap();
    assert!(refusal("zone.db").contains("from a newer lvt"));
    Connection::open(folder.path().join("other.db")).unwrap().execute("CREATE TABLE t (c)", []).unwrap();
    assert!(refusal("other.db").contains("another program's database"));
    std::fs::write(folder.path().join("table.txt"), "U+0061\n".repeat(100)).unwrap();
    assert!(refusal("table.txt").contains("not a zone database"));
    assert_eq!(std::fs::read_to_string(folder.path().join("table.txt")).unwrap(), "U+0061\n".repeat(100));
}

struct Listed {
    label: String,
    holder: String,
    sets: [Labels; 2],
}

proptest! {
    #![proptest_config(seeded(60))]

    /// Registrations are under either of two versions, so earlier packages must stay frozen.
    #[test]
    fn operations_equal_a_model_that_lists_every_label(
        models in model::versions(),
        steps in prop::collection::vec((0..8usize, prop::sample::select(model::labels(2)), "[xyz]"), 1..40),
    ) {
        let ((_folder, mut zone), labels) = (empty_zone(), model::labels(3));
        let mut packages: Vec<Listed> = Vec::new();
        for (kind, label, holder) in steps {
            let place = |packages: &[Listed], label: &str| {
                (0..packages.len()).flat_map(|index| [(index, 0), (index, 1)]).find(|&(index, set)| packages[index].sets[set].contains(label))
            };
            let held = place(&packages, &label);
            let operation = [Operation::Activate, Operation::Deactivate, Operation::Transfer(holder.clone()), Operation::Delete].get(kind).cloned();
            let is_done = match &operation {
                Some(operation) => zone.operate(&label, operation, ZonePolicy::default()).unwrap().is_ok(),
                None => register(&mut zone, &models[kind % 2].document(), &holder, &label),
            };
            let expected = match (operation, held) {
                (None, None) => models[kind % 2].package(&label).map(|mut sets| {
                    sets.iter_mut().for_each(|set| set.retain(|variant| place(&packages, variant).is_none()));
                    packages.push(Listed { label, holder, sets });
                }),
                (Some(Operation::Activate), Some((index, from @ 1))) | (Some(Operation::Deactivate), Some((index, from @ 0))) => {
                    packages[index].sets[from].take(&label).map(|moved| _ = packages[index].sets[1 - from].insert(moved))
                }
                (Some(Operation::Transfer(_)), Some(_)) => held.map(|(index, _)| packages[index].holder = holder),
                (Some(Operation::Delete), Some(_)) => held.map(|(index, _)| drop(packages.remove(index))),
                _ => None,
            };
            prop_assert_eq!(is_done, expected.is_some());
            let holdings = zone.look_up(&Vec::from_iter(labels.iter().map(String::as_str))).unwrap();
            for (label, holding) in labels.iter().zip(holdings) {
                let expected = place(&packages, label).map(|(index, set)| (&packages[index].label, &packages[index].holder, set));
                prop_assert_eq!(holding.as_ref().map(|held| (&held.label, &held.holder, held.standing(label) as usize)), expected, "{}", label);
            }
        }
    }
}

/// A label in a model of the zone: its package, its holder, whether it is active, and a ruleset's word for it.
#[derive(Debug, Clone)]
struct Held {
    package: String,
    holder: &'static str,
    is_active: bool,
    word: Option<&'static str>,
}

/// The sandbox by the words of the manual, with every label listed.
struct ListedZone {
    labels: BTreeMap<String, Held>,
    /// In the order of registration.
    packages: Vec<ListedPackage>,
    policy: Policy,
}

/// What a package would hold in an empty zone.
struct ListedPackage {
    name: String,
    holder: &'static str,
    words: BTreeMap<String, Option<&'static str>>,
    /// The own packages of its available labels.
    onward: BTreeMap<String, Labels>,
}

/// Whether the longest sequences with variants that start at two places of `label` share a character.
fn has_overlap(table: &Table, label: &str) -> bool {
    let sequences = Vec::from_iter(table.entries().filter(|row| row.entry().chars().count() > 1 && row.is_linked()));
    let end_from = |at: usize| {
        sequences.iter().filter(|row| label[at..].starts_with(row.entry())).map(|row| at + row.entry().len()).max()
    };
    let spans = Vec::from_iter(label.char_indices().filter_map(|(at, _)| Some(at..end_from(at)?)));
    spans.windows(2).any(|pair| pair[1].start < pair[0].end)
}

fn may_be_activated(word: Option<&str>) -> bool {
    word != Some("blocked")
}

impl ListedZone {
    fn activate(&mut self, label: &str) -> bool {
        let Some(held) = self.labels.get(label).filter(|held| !held.is_active && may_be_activated(held.word)) else {
            return false;
        };
        let active = self.labels.values().filter(|other| other.package == held.package && other.is_active).count();
        let has_room = self.policy.zone.max_zone_labels.is_none_or(|most| active < most.get());
        let (held, refuses) = (held.clone(), self.policy.zone.conflicts == Conflicts::Refuse);
        let package = self.packages.iter_mut().find(|package| package.name == held.package).unwrap();
        let onward = package.onward.get(label).cloned().unwrap_or_default();
        let is_in_the_way = |variant: &String| {
            let other = self.labels.get(variant).filter(|other| other.holder != held.holder);
            other.is_some_and(|other| refuses || other.is_active || other.package == *variant)
        };
        if !has_room || onward.iter().any(is_in_the_way) {
            return false;
        }
        for variant in onward {
            let word = *package.words.entry(variant.clone()).or_insert(Some("blocked"));
            self.labels.entry(variant).or_insert(Held { is_active: false, word, ..held.clone() });
        }
        self.labels.entry(label.into()).and_modify(|held| held.is_active = true);
        true
    }

    fn register(&mut self, sample: &Sample, label: &str, holder: &'static str, replaces: bool) -> bool {
        let outcome = sample.outcome(label).filter(|package| may_be_activated(package[label].word));
        let mut package = match outcome {
            Some(package) => {
                Vec::from_iter(package.into_iter().map(|(label, fate)| (label, fate.is_in_zone, fate.word)))
            }
            None if self.policy.zone.takes_ascii && label.is_ascii() && self.policy.idna.parse(label).is_ok() => {
                vec![(label.to_owned(), true, None)]
            }
            None => return false,
        };
        let (own, mut onward) =
            (Labels::from_iter(package.iter().map(|(variant, ..)| variant.clone())), BTreeMap::new());
        let activate = self.policy.activate;
        let is_available = |word: &str| {
            word != "blocked" && activate != Activation::All && (word != "activated" || activate == Activation::Base)
        };
        for (available, ..) in
            package.clone().into_iter().filter(|(variant, _, word)| variant != label && word.is_some_and(is_available))
        {
            let further = Labels::from_iter(sample.outcome(&available).into_iter().flat_map(BTreeMap::into_keys));
            if has_overlap(sample.document().table(), &available) {
                let beyond = Vec::from_iter(
                    further.iter().filter(|variant| package.iter().all(|(known, ..)| known != *variant)),
                );
                package.extend(beyond.into_iter().map(|variant| (variant.clone(), false, Some("blocked"))));
            }
            onward.extend((!further.is_subset(&own)).then_some((available, further)));
        }
        let words = package.iter().map(|(variant, _, word)| (variant.clone(), *word)).collect();
        let replaced = self.labels.get(label).map(|held| held.package.clone());
        let mut labels = self.labels.clone();
        match self.labels.get(label).cloned() {
            Some(held) if replaces && held.holder == holder => labels.retain(|_, other| other.package != held.package),
            Some(held) => return !replaces && held.holder == holder && held.word.is_some() && self.activate(label),
            None if replaces => return false,
            None => {}
        }
        let is_another_holders = |variant: &str| labels.get(variant).is_some_and(|held| held.holder != holder);
        if self.policy.zone.conflicts == Conflicts::Refuse
            && package.iter().any(|(variant, ..)| is_another_holders(variant))
        {
            return false;
        }
        package.retain(|(variant, ..)| !labels.contains_key(variant));
        package.sort_by_key(|(variant, ..)| (variant != label, variant.clone()));
        let mut room = self.policy.zone.max_zone_labels.map_or(usize::MAX, NonZeroUsize::get);
        for (variant, is_in_zone, word) in package {
            let is_wanted = match (word, self.policy.activate) {
                _ if variant == label => true,
                (None, _) => is_in_zone,
                (_, Activation::All) => may_be_activated(word),
                (Some(word), activate) => word == "activated" && activate == Activation::Preferred,
            };
            let is_active = is_wanted && room > 0;
            room -= usize::from(is_active);
            labels.insert(variant, Held { package: label.into(), holder, is_active, word });
        }
        self.packages.retain(|package| Some(&package.name) != replaced.as_ref());
        self.packages.push(ListedPackage { name: label.into(), holder, words, onward });
        let heirs = self
            .packages
            .iter()
            .filter(|heir| heir.holder == holder && self.policy.zone.conflicts == Conflicts::Refuse);
        for heir in heirs {
            for (variant, &word) in heir.words.iter().filter(|(variant, _)| self.labels.contains_key(*variant)) {
                labels.entry(variant.clone()).or_insert(Held {
                    package: heir.name.clone(),
                    holder,
                    is_active: false,
                    word,
                });
            }
        }
        self.labels = labels;
        true
    }
}

#[test]
fn every_policy_equals_a_listed_zone_on_text_tables_and_rulesets() {
    let mut seen: BTreeMap<(usize, bool), usize> = BTreeMap::new();
    for mut dice in Dice::for_cases(240) {
        let samples = Sample::pair(&mut dice);
        let zone_policy = ZonePolicy {
            conflicts: dice.pick(&[Conflicts::LeaveOut, Conflicts::Refuse]),
            takes_ascii: dice.one_in(3),
            max_zone_labels: NonZeroUsize::new(dice.below(3)),
        };
        let policy = Policy { zone: zone_policy, ..samples[0].policy };
        let ((_folder, mut zone), documents) = (empty_zone(), samples.each_ref().map(Sample::document));
        let mut listed = ListedZone { labels: BTreeMap::new(), packages: Vec::new(), policy };
        // IDNA2003 would register another label in place of one that it maps.
        let is_as_written = |label: &String| !policy.idna.parse(label).is_ok_and(|parsed| parsed.unicode != *label);
        let short = Vec::from_iter(
            samples[0].labels().into_iter().filter(|label| label.chars().count() <= 2).filter(is_as_written),
        );
        for _ in 0..25 {
            let held = Vec::from_iter(listed.labels.keys().filter(|label| label.chars().count() <= 3).cloned());
            let is_any = held.is_empty() || dice.one_in(2);
            let label = dice.pick(if is_any { &short } else { &held });
            let (kind, side, holder) = (dice.below(4).min(2), dice.below(2), dice.pick(&["x", "y"]));
            let mut is_done = kind == 0 && zone.operate(&label, &Operation::Activate, zone_policy).unwrap().is_ok();
            if kind > 0 {
                let (procedure, applicant) =
                    (Procedure::new([documents[side].table()], policy), Applicant { holder, replaces: kind == 1 });
                zone.register(&procedure, applicant, &[&label], |_, outcome| is_done = outcome.is_ok()).unwrap();
            }
            let expected = if kind == 0 {
                listed.activate(&label)
            } else {
                listed.register(&samples[side], &label, holder, kind == 1)
            };
            let context =
                format!("{kind} {side} {label} {holder} {zone_policy:?}\n{}{}", samples[0].shown(), samples[1].shown());
            assert_eq!(is_done, expected, "{context}");
            *seen.entry((kind, is_done)).or_default() += 1;
            let mut stored = BTreeSet::new();
            zone.each(0, |holding| {
                for label in holding.sets.all().iter().filter(|label| holding.standing(label) != Standing::Dropped) {
                    let is_active = holding.standing(&label) == Standing::Zone;
                    stored.insert((label, holding.label.clone(), holding.holder.clone(), is_active));
                }
                true
            })
            .unwrap();
            let row = |(label, held): (&String, &Held)| {
                (label.clone(), held.package.clone(), held.holder.to_owned(), held.is_active)
            };
            assert_eq!(stored, listed.labels.iter().map(row).collect(), "{context}");
        }
    }
    assert!(seen.len() == 6 && seen.values().all(|count| *count >= 30), "{seen:?}");
}
