//! Harmony of random zones, held against enumerated packages and against the sandbox.

mod life_cycle;

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::{Harmonizer, Harmony};
use crate::engine::prove::Effort;
use crate::engine::register::{Conflicts, Policy, Procedure};
use crate::engine::testing;
use crate::engine::testing::alphabet::{is_valid, nameprep};
use crate::engine::testing::case::{Rows, Sample};
use crate::engine::testing::dice::Dice;
use crate::engine::testing::model::package_as_written;
use crate::engine::testing::ruleset::{self, Mapping};
use crate::format::Document;
use crate::model::label::Idna;
use crate::progress::Progress;
use crate::project::sandbox::{Applicant, Sandbox};

/// Each name that a table takes, with all the labels of its package.
type Packages = BTreeMap<String, BTreeSet<String>>;

struct RandomZone {
    tables: Vec<Sample>,
    references: Vec<Sample>,
    policy: Policy,
}

impl RandomZone {
    /// One to three tables that are mostly alike, since unrelated ones nearly always have a short gap.
    fn new(dice: &mut Dice) -> Self {
        let [mut first, mut second] = Sample::pair(dice);
        let mut policy = first.policy;
        policy.zone.conflicts = dice.pick(&[Conflicts::LeaveOut, Conflicts::Refuse]);
        policy.zone.takes_ascii = dice.one_in(4);
        (first.policy, second.policy) = (policy, policy);
        if dice.one_in(2) {
            let share = 2 + dice.below(3);
            [&mut first, &mut second].into_iter().for_each(|sample| sample.rows.thin_out(share));
        }
        let third = Sample { rows: second.rows.edited(dice), ..second.clone() };
        let (tables, references) = match dice.below(8) {
            0 => (vec![first], vec![]),
            1 => (vec![first], vec![second]),
            2 => (vec![first, second], vec![third]),
            3 => (vec![first, second, third], vec![]),
            _ => (vec![first, second], vec![]),
        };
        Self { tables, references, policy }
    }

    fn all(&self) -> impl Iterator<Item = &Sample> {
        self.tables.iter().chain(&self.references)
    }

    fn shown(&self) -> String {
        format!("{} tables\n{}", self.tables.len(), Vec::from_iter(self.all().map(Sample::shown)).join("\n"))
    }

    /// The pairs of texts that variants which hold everywhere join. Enumeration cannot tell of a context that no short
    /// name refutes, and the manual limits how far a sequence is followed, so there is a reading for each side.
    fn chained(&self, reading: Reading) -> BTreeSet<(String, String)> {
        let mut pairs = BTreeSet::new();
        for sample in self.all() {
            let spell = |text: &str| sample.alphabet.spell(text);
            match &sample.rows {
                Rows::Text(table) => {
                    let mapped = |text: &String| {
                        if self.policy.idna == Idna::V2003 { nameprep(&spell(text)) } else { spell(text) }
                    };
                    for (entry, cells) in &table.rows {
                        pairs.extend(cells.iter().flatten().map(|text| (spell(entry), mapped(text))));
                    }
                }
                Rows::Xml(ruleset) => {
                    let mut texts = ruleset::labels(4);
                    if reading == Reading::Widest {
                        texts.retain(|text| sample.accepts(&spell(text)));
                    }
                    for (entry, char) in &ruleset.chars {
                        let is_plain = |mapping: &&Mapping| match reading {
                            Reading::Widest => ruleset.always_holds(mapping.condition, entry, &texts),
                            Reading::Narrowest if entry.len() > 1 && char.condition.is_some() => false,
                            Reading::Narrowest => {
                                ruleset.chars.keys().all(|entry| ruleset.always_holds(mapping.condition, entry, &texts))
                            }
                        };
                        let plain = char.mappings.iter().filter(is_plain);
                        pairs.extend(plain.map(|mapping| (spell(entry), spell(&mapping.text))));
                    }
                }
            }
        }
        pairs.retain(|(one, other)| !one.is_empty() && !other.is_empty());
        let mut pairs = closure(pairs);
        let is_single = |text: &String| text.chars().count() == 1;
        let mut respelled = Vec::new();
        for sequence in BTreeSet::from_iter(pairs.iter().map(|(text, _)| text).filter(|text| !is_single(text))) {
            let mut spellings = vec![String::new()];
            for letter in sequence.chars().map(String::from) {
                let others = pairs.iter().filter(|(one, other)| *one == letter && is_single(other));
                let choices = BTreeSet::from_iter(others.map(|(_, other)| other).chain([&letter]));
                spellings =
                    spellings.iter().flat_map(|start| choices.iter().map(move |c| format!("{start}{c}"))).collect();
            }
            let is_spelled =
                |text: &String| self.all().any(|sample| text.chars().all(|c| sample.accepts(&c.to_string())));
            spellings.retain(|text| reading == Reading::Widest || is_spelled(text));
            respelled.extend(spellings.into_iter().map(|text| (sequence.clone(), text)));
        }
        pairs.extend(respelled);
        closure(pairs)
    }

    /// The names of up to four characters under each table, and then as plain ASCII.
    fn offers(&self) -> Vec<Packages> {
        let labels = self.tables[0].labels();
        let of_table = |sample: &Sample| {
            let registered = |label: &String| {
                let package = sample.outcome(label).filter(|package| package[label].word != Some("blocked"))?;
                Some((label.clone(), package.into_keys().collect()))
            };
            labels.iter().filter_map(registered).collect()
        };
        let is_plain =
            |label: &&String| self.policy.zone.takes_ascii && label.is_ascii() && is_valid(self.policy.idna, label);
        let ascii = labels.iter().filter(is_plain).map(|label| (label.clone(), BTreeSet::from([label.clone()])));
        self.tables.iter().map(of_table).chain([ascii.collect()]).collect()
    }

    /// Two short variants that two holders can get, in some order.
    fn enumerated_gap(&self) -> Option<[String; 2]> {
        let (offers, chained) = (self.offers(), self.chained(Reading::Narrowest));
        let mut direct = BTreeSet::new();
        for (sample, label) in
            self.all().flat_map(|sample| sample.labels().into_iter().map(move |label| (sample, label)))
        {
            let variants = sample.outcome(&label).into_iter().flat_map(BTreeMap::into_keys);
            direct.extend(
                variants
                    .filter(|variant| variant.chars().count() <= 4)
                    .flat_map(|variant| [(label.clone(), variant.clone()), (variant, label.clone())]),
            );
        }
        let names = BTreeSet::from_iter(offers.iter().flat_map(BTreeMap::keys));
        let is_gap = |[first, second]: &[&String; 2]| {
            let packages = |name: &String| Vec::from_iter(offers.iter().filter_map(|offer| offer.get(name)));
            let leaves_free = |held: &BTreeSet<String>| match self.policy.zone.conflicts {
                Conflicts::LeaveOut => !held.contains(*second),
                Conflicts::Refuse => packages(second).into_iter().any(|wanted| held.is_disjoint(wanted)),
            };
            (are_chained(first, second, &chained) || direct.contains(&((*first).clone(), (*second).clone())))
                && packages(first).into_iter().any(leaves_free)
        };
        let mut pairs = names.iter().flat_map(|first| names.iter().map(move |second| [*first, *second]));
        pairs.find(is_gap).map(|pair| pair.map(String::clone))
    }

    fn are_variants(&self, [first, second]: [&str; 2], chained: &BTreeSet<(String, String)>) -> bool {
        let holds = |label: &str, variant: &str| {
            self.all().any(|sample| sample.outcome(label).is_some_and(|package| package.contains_key(variant)))
        };
        are_chained(first, second, chained) || holds(first, second) || holds(second, first)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    /// What harmony must keep together.
    Narrowest,
    /// What a gap may be made of.
    Widest,
}

/// Symmetric and transitive.
fn closure(pairs: BTreeSet<(String, String)>) -> BTreeSet<(String, String)> {
    let mut sets: Vec<BTreeSet<String>> = Vec::new();
    for (one, other) in pairs {
        let (touched, mut rest): (Vec<_>, Vec<_>) =
            sets.into_iter().partition(|set| set.contains(&one) || set.contains(&other));
        rest.push(touched.into_iter().flatten().chain([one, other]).collect());
        sets = rest;
    }
    let pairs_of = |set: &BTreeSet<String>| {
        Vec::from_iter(set.iter().flat_map(|one| set.iter().map(move |other| (one.clone(), other.clone()))))
    };
    sets.iter().flat_map(pairs_of).filter(|(one, other)| one != other).collect()
}

fn are_chained(one: &str, other: &str, chained: &BTreeSet<(String, String)>) -> bool {
    let Some(c) = one.chars().next() else { return other.is_empty() };
    other.strip_prefix(c).is_some_and(|rest| are_chained(&one[c.len_utf8()..], rest, chained))
        || chained.iter().any(|(from, to)| {
            one.strip_prefix(from)
                .zip(other.strip_prefix(to))
                .is_some_and(|(one, other)| are_chained(one, other, chained))
        })
}

/// Registers the two names of every gap for two holders, in the sandbox.
fn confirm_in_sandbox(harmony: &Harmony, documents: &[&Document], policy: Policy, shown: &str) {
    for (gap, missing) in harmony.gaps.iter().flat_map(|gap| gap.missing.iter().map(move |missing| (gap, missing))) {
        let mut zone = Sandbox::in_memory();
        for ((name, table), holder) in
            missing.names.iter().zip([gap.table, missing.second_table]).zip(["one", "another"])
        {
            let procedure = Procedure::new(table.map(|place| documents[place].table()), policy);
            let confirm = |_: &str, outcome: Result<_, _>| assert!(outcome.is_ok(), "{missing:?}\n{shown}");
            zone.register(&procedure, Applicant::new(holder), &[name], confirm).unwrap();
        }
    }
}

/// The verdict, once it has been held against enumeration.
fn verdict(zone: &RandomZone, efforts: impl Iterator<Item = Effort>) -> Option<bool> {
    let (documents, shown) = (Vec::from_iter(zone.all().map(Sample::document)), zone.shown());
    let (tables, references) = documents.split_at(zone.tables.len());
    let (whole, progress) = (testing::zone(tables, references, zone.policy), Progress::default());
    let (mut verdicts, chained) = (Vec::new(), zone.chained(Reading::Widest));
    for effort in efforts {
        let harmony = Harmonizer::new(&whole, &progress).with(effort).survey().unwrap();
        confirm_in_sandbox(&harmony, &Vec::from_iter(&documents), zone.policy, &shown);
        for missing in harmony.gaps.iter().flat_map(|gap| &gap.missing) {
            assert!(zone.are_variants([&missing.names[0], &missing.names[1]], &chained), "{missing:?}\n{shown}");
        }
        verdicts.push(harmony.is_in_harmony());
    }
    assert!(!verdicts.contains(&Some(true)) || !verdicts.contains(&Some(false)), "{verdicts:?}\n{shown}");
    if verdicts.contains(&Some(true)) {
        assert_eq!(zone.enumerated_gap(), None, "{shown}");
    }
    verdicts[0]
}

/// Each zone's policy on conflicts, with its verdict.
fn verdicts_on_random_zones() -> Vec<(Conflicts, Option<bool>)> {
    let judged = |mut dice: Dice| {
        let zone = RandomZone::new(&mut dice);
        (zone.policy.zone.conflicts, verdict(&zone, [Effort::default()].into_iter()))
    };
    Vec::from_iter(Dice::for_cases(500)).into_par_iter().map(judged).collect()
}

fn expect_nearly_all_decided(verdicts: impl Iterator<Item = Option<bool>>) {
    let verdicts = Vec::from_iter(verdicts);
    let [proved, refuted, undecided] =
        [Some(true), Some(false), None].map(|wanted| verdicts.iter().filter(|verdict| **verdict == wanted).count());
    println!("{proved} proved, {refuted} refuted, {undecided} undecided");
    assert!(undecided * 200 <= verdicts.len() && proved * 5 >= verdicts.len(), "{proved} {refuted} {undecided}");
}

#[test]
fn harmony_equals_the_sandbox_by_enumeration() {
    let verdicts = verdicts_on_random_zones();
    let leaving_out = verdicts.iter().filter(|(conflicts, _)| *conflicts == Conflicts::LeaveOut);
    expect_nearly_all_decided(leaving_out.map(|(_, verdict)| *verdict));
    expect_nearly_all_decided(verdicts.iter().map(|(_, verdict)| *verdict));
}

#[test]
fn no_reduction_changes_a_verdict_on_harmony() {
    Vec::from_iter(Dice::for_cases(40))
        .into_par_iter()
        .for_each(|mut dice| _ = verdict(&RandomZone::new(&mut dice), Effort::with_each_switch()));
}

/// Closes what can be closed, and says whether anything was and whether that gave harmony.
fn closes_soundly(zone: &RandomZone) -> [bool; 2] {
    let (documents, shown, progress) =
        (Vec::from_iter(zone.all().map(Sample::document)), zone.shown(), Progress::default());
    let (before, references) = documents.split_at(zone.tables.len());
    let before = testing::zone(before, references, zone.policy);
    let result = Harmonizer::new(&before, &progress).close_all().unwrap();
    let closed = before.revised(result.versions.clone());
    let after = Vec::from_iter(closed.members().iter().map(|member| &*member.version.document));
    let shown = format!("{shown}\nthen\n{}", Vec::from_iter(after.iter().map(|document| document.text())).join("\n"));
    for (&place, document) in &result.versions {
        let sample = &zone.tables[place];
        for label in sample.labels() {
            let in_zone = sample.outcome(&label).map(|package| {
                BTreeSet::from_iter(package.into_iter().filter(|(_, fate)| fate.is_in_zone).map(|(label, _)| label))
            });
            let package = Procedure::new([document.table()], sample.policy).accepted(&label);
            let zone_labels = package.map(|package| package.sets(usize::MAX).unwrap().zone.iter().collect());
            assert_eq!(zone_labels, in_zone, "{label}\n{shown}");
        }
    }
    let (again, changed) = Harmonizer::new(&closed, &progress).try_closing().unwrap();
    assert!(changed.is_empty() && again.gaps.iter().all(|gap| gap.obstacle().is_some()), "{:?}\n{shown}", again.gaps);
    confirm_in_sandbox(&again, &after, zone.policy, &shown);
    if result.left.is_in_harmony() == Some(true) {
        for missing in result.closed.iter().flat_map(|gap| gap.missing.iter().map(move |missing| (gap.table, missing)))
        {
            let (table, missing) = missing;
            let package = |table: Option<usize>, name: &str| match table {
                Some(place) => package_as_written(&Procedure::new([after[place].table()], zone.policy), name)
                    .map(|[zone, reserved]| &zone | &reserved),
                None => Some(BTreeSet::from([name.to_owned()])),
            };
            if missing.names.iter().all(|name| name.chars().count() <= 5) {
                let (held, wanted) = (
                    package(table, &missing.names[0]).unwrap(),
                    package(missing.second_table, &missing.names[1]).unwrap(),
                );
                let is_refused = zone.policy.zone.conflicts == Conflicts::Refuse && !held.is_disjoint(&wanted);
                assert!(held.contains(&missing.names[1]) || is_refused, "{missing:?}\n{shown}");
            }
        }
    }
    [!result.closed.is_empty(), !result.closed.is_empty() && result.left.gaps.is_empty()]
}

#[test]
fn closing_keeps_the_zone_labels_and_leaves_only_gaps_with_a_reason() {
    let results: Vec<[bool; 2]> = Vec::from_iter(Dice::for_cases(100))
        .into_par_iter()
        .map(|mut dice| closes_soundly(&RandomZone::new(&mut dice)))
        .collect();
    let [changed, whole] = [0, 1].map(|place| results.iter().filter(|result| result[place]).count());
    println!("{changed} changed, {whole} without a gap then");
    assert!(changed * 3 >= results.len() && whole * 10 >= results.len(), "{changed} {whole}");
}
