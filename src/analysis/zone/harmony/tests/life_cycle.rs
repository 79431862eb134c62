//! Three holders do all that a registry lets them, in random zones that are called in harmony.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{RandomZone, Reading};
use crate::analysis::zone::harmony::Harmonizer;
use crate::engine::register::{Conflicts, Procedure, Standing};
use crate::engine::testing;
use crate::engine::testing::case::Sample;
use crate::engine::testing::dice::Dice;
use crate::format::Document;
use crate::progress::Progress;
use crate::project::sandbox::{Applicant, Operation, Sandbox};

const HOLDERS: [&str; 3] = ["x", "y", "z"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Register,
    Activate,
    Deactivate,
    Transfer,
    TransferWithVariants,
    Replace,
    Delete,
}

struct Registry<'z> {
    zone: &'z RandomZone,
    documents: &'z [Document],
    sandbox: Sandbox,
    /// The labels of rulesets that a holder has asked for after the registration.
    activated: Vec<String>,
}

impl Registry<'_> {
    fn take(&mut self, step: Step, label: &str, holder: &str, table: usize) -> bool {
        let operation = match step {
            Step::Activate => Operation::Activate,
            Step::Deactivate => Operation::Deactivate,
            Step::Transfer => Operation::Transfer(holder.into()),
            Step::TransferWithVariants => Operation::TransferWithVariants(holder.into()),
            Step::Delete => Operation::Delete,
            Step::Register | Step::Replace => {
                let procedure = Procedure::new([self.documents[table].table()], self.zone.policy);
                let (applicant, mut is_done) = (Applicant { holder, replaces: step == Step::Replace }, false);
                self.sandbox.register(&procedure, applicant, &[label], |_, outcome| is_done = outcome.is_ok()).unwrap();
                return is_done;
            }
        };
        self.sandbox.operate(label, &operation, self.zone.policy.zone).unwrap().is_ok()
    }

    /// Each name with its holder.
    fn names(&mut self) -> Vec<(String, String)> {
        let (mut names, mut still_active) = (Vec::new(), Vec::new());
        let note = |holding: crate::project::sandbox::Holding| {
            let is_active = |label: &&String| holding.standing(label) == Standing::Zone && holding.has_dispositions();
            for label in self.activated.iter().filter(is_active) {
                names.push((label.clone(), holding.holder.clone()));
                still_active.push(label.clone());
            }
            names.push((holding.label, holding.holder));
            true
        };
        self.sandbox.each(0, note).unwrap();
        self.activated = still_active;
        names
    }
}

/// The steps that were tried, each with the policy on conflicts and whether it was done.
fn live_through(mut dice: Dice) -> Vec<(Step, bool, bool)> {
    let zone = RandomZone::new(&mut dice);
    let (documents, progress) = (Vec::from_iter(zone.all().map(Sample::document)), Progress::default());
    let (tables, references) = documents.split_at(zone.tables.len());
    let whole = testing::zone(tables, references, zone.policy);
    let harmony = Harmonizer::new(&whole, &progress).survey().unwrap();
    let is_as_written = |label: &String| zone.policy.idna.parse(label).is_ok_and(|parsed| parsed.unicode == *label);
    let mut short = Vec::from_iter(zone.offers().into_iter().flat_map(BTreeMap::into_keys));
    short.retain(|label| label.chars().count() <= 3 && is_as_written(label));
    if harmony.is_in_harmony() != Some(true) || short.is_empty() {
        return Vec::new();
    }
    let mut steps = vec![Step::Register; 5];
    steps.extend([Step::Activate, Step::Activate, Step::Deactivate, Step::Transfer, Step::TransferWithVariants]);
    // Otherwise the verdict itself says that a deletion can part variants.
    if !harmony.reservations.iter().any(|text| text.contains("deleting")) {
        steps.extend([Step::Replace, Step::Delete]);
    }
    let chained = zone.chained(Reading::Narrowest);
    let mut registry =
        Registry { zone: &zone, documents: tables, sandbox: Sandbox::in_memory(), activated: Vec::new() };
    let (mut log, mut tried, mut names) = (Vec::new(), Vec::new(), Vec::new());
    // A few names and their variants, so that the holders get in each other's way.
    let seeds = [dice.pick(&short), dice.pick(&short)];
    short.retain(|label| seeds.iter().any(|seed| zone.are_variants([seed, label], &chained)));
    let packages = zone.offers();
    let onward = short.iter().flat_map(|label| packages.iter().filter_map(move |offer| offer.get(label)).flatten());
    let near = Vec::from_iter(onward.filter(|label| label.chars().count() <= 4 && is_as_written(label)).cloned());
    for _ in 0..60 {
        let (step, label, holder) = (dice.pick(&steps), dice.pick(&near), dice.pick(&HOLDERS));
        let (table, was_held) = (dice.below(tables.len()), registry.sandbox.look_up(&[&label]).unwrap()[0].is_some());
        let is_done = registry.take(step, &label, holder, table);
        if is_done && (step == Step::Activate || step == Step::Register && was_held) {
            registry.activated.push(label.clone());
        }
        log.extend(is_done.then(|| format!("{step:?} {label} for {holder} under {table}")));
        tried.push((step, zone.policy.zone.conflicts == Conflicts::Refuse, is_done));
        let before = std::mem::replace(&mut names, registry.names());
        for (name, holder) in names.iter().filter(|name| !before.contains(name)) {
            let rival =
                names.iter().find(|(other, rival)| rival != holder && zone.are_variants([name, other], &chained));
            assert_eq!(rival, None, "{name} of {holder}, after {log:#?}\n{}", zone.shown());
        }
    }
    tried
}

#[test]
fn no_sequence_of_steps_gives_two_holders_variants() {
    let tried: Vec<_> = Vec::from_iter(Dice::for_cases(400)).into_par_iter().flat_map(live_through).collect();
    let mut counts: BTreeMap<(Step, bool, bool), usize> = BTreeMap::new();
    tried.into_iter().for_each(|step| *counts.entry(step).or_default() += 1);
    // Each step was done, and was refused, under both policies.
    assert!(counts.len() == 7 * 4 && counts.values().all(|count| *count >= 3), "{counts:?}");
}
