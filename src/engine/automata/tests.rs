//! The machines, held against the plain matcher, IDNA's own tests and enumeration.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::*;
use crate::engine::testing::alphabet::{self, Alphabet};
use crate::engine::testing::dice::Dice;
use crate::engine::testing::ruleset::{Ruleset, labels};
use crate::model::label::Idna;

#[test]
fn a_rule_as_an_automaton_matches_what_the_plain_matcher_does() {
    let mut answers = BTreeSet::new();
    for mut dice in Dice::for_cases(60) {
        let (document, mut terms) = (Ruleset::random(&mut dice).document(), Terms::default());
        for rule in document.table().rules.patterns.values() {
            let start = terms.rule(&rule.value);
            for label in labels(4) {
                let chars: Vec<char> = label.chars().collect();
                assert_eq!(
                    terms.matches_label(start, &label),
                    rule.value.matches(&chars, None),
                    "{} {label}",
                    rule.value
                );
                let from = dice.below(label.len() + 1);
                let to = from + dice.below(label.len() - from + 1);
                let before = terms.read(start, &label[..from]);
                let after = terms.read_anchored(before, &label[from..to]);
                let end = terms.read(after, &label[to..]);
                assert_eq!(
                    terms.matches(end),
                    rule.value.matches(&chars, Some((from, to))),
                    "{} {label} {from}..{to}",
                    rule.value
                );
                answers.insert(terms.matches(end));
            }
        }
    }
    assert_eq!(answers.len(), 2);
}

#[test]
fn the_patterns_for_idna_refuse_exactly_the_short_labels_that_it_does() {
    for (alphabet, edition) in
        Alphabet::ALL.into_iter().flat_map(|alphabet| [(alphabet, Idna::V2008), (alphabet, Idna::V2003)])
    {
        let (letters, mut terms) = (Letters::from_iter(alphabet.0), Terms::default());
        let patterns = idna::breaches(edition, &letters).into_iter().chain(idna::distant_composition(&letters));
        let tests: Vec<State> = patterns.map(|pattern| terms.rule(&Arc::new(pattern))).collect();
        for label in labels(5).iter().map(|label| alphabet.spell(label)) {
            let is_refused = tests.iter().any(|&test| terms.matches_label(test, &label));
            assert_eq!(is_refused, !alphabet::is_valid(edition, &label), "{label:?} {edition:?}");
            assert_eq!(is_refused, edition.to_ascii(&label).is_err(), "{label:?} {edition:?}");
        }
    }
}

#[test]
fn rules_agree_only_if_no_label_tells_them_apart() {
    let mut answers = BTreeSet::new();
    for mut dice in Dice::for_cases(150) {
        let (document, mut terms) =
            (Ruleset::random(&mut dice).with_near_copies(&mut dice).document(), Terms::default());
        let patterns = ["r0", "r2"].map(|name| &document.table().rules.patterns[name].value);
        let pair = patterns.map(|pattern| Condition { rule: terms.rule(pattern), negated: false });
        let agree = terms.agree(pair, Place::WholeLabel, &Letters::from_iter(alphabet::LETTERS)).unwrap();
        let differs = |label: &String| {
            let chars: Vec<char> = label.chars().collect();
            patterns[0].matches(&chars, None) != patterns[1].matches(&chars, None)
        };
        assert!(!agree || !labels(5).iter().any(differs), "{} {}", patterns[0], patterns[1]);
        answers.insert(agree);
    }
    assert_eq!(answers.len(), 2);
}

/// The splits that are left after `text`, with every context followed.
fn splits_after(splitter: &Splitter, text: &str, terms: &mut Terms) -> Vec<Split> {
    let mut splits = vec![splitter.start()];
    for c in text.chars() {
        for split in std::mem::take(&mut splits) {
            Choices::for_each(|choices| {
                let mut split = split.clone();
                splits.extend(splitter.read(&mut split, c, terms, choices).map(|_| split));
            });
        }
    }
    splits.retain(|split| split.may_end(terms));
    splits
}

#[test]
fn exactly_one_split_survives_and_it_covers_what_the_entries_do() {
    let mut answers = BTreeSet::new();
    for mut dice in Dice::for_cases(60) {
        let (document, mut terms) = (Ruleset::random(&mut dice).document(), Terms::default());
        let tables = &[CompiledTable::new(document.table(), Idna::V2008, false, &mut terms).unwrap()];
        let lexicon = &Lexicon::of_tables(tables);
        let contexts = &Vec::from_iter(lexicon.rows().iter().flat_map(JointRow::contexts).map(|context| context.rule));
        let splitter = Splitter { tables, lexicon, contexts, checked_starts: None, needs_sites: dice.one_in(2) };
        for label in labels(4) {
            let covered =
                Vec::from_iter(splits_after(&splitter, &label, &mut terms).iter().map(|split| split.is_covered(0)));
            assert_eq!(covered, [document.table().is_eligible(&label)], "{label}\n{}", document.text());
            answers.extend(covered);
        }
    }
    assert_eq!(answers.len(), 2);
}

#[test]
fn the_ways_do_not_depend_on_how_the_label_and_the_variant_are_interleaved() {
    let mut made = 0;
    for mut dice in Dice::for_cases(60) {
        let mut ruleset = Ruleset::random(&mut dice);
        ruleset.chars.values_mut().for_each(|char| char.condition = None);
        let (document, mut terms) = (ruleset.document(), Terms::default());
        let tables = &[CompiledTable::new(document.table(), Idna::V2008, false, &mut terms).unwrap()];
        let lexicon = &Lexicon::of_tables(tables);
        let conditions = lexicon.rows().iter().flat_map(JointRow::mappings).filter_map(|mapping| mapping.condition);
        let contexts = &Vec::from_iter(conditions.map(|condition| condition.rule));
        let machine = WayMachine { tables, lexicon, contexts, selection: Selection::Counting };
        for label in labels(3) {
            for (variant, expected) in ruleset.decisions(&label).into_iter().filter(|(variant, _)| *variant != label) {
                let (mut read, mut written, mut states) = (0, 0, vec![machine.start(false)]);
                while read + written < label.len() + variant.len() {
                    let is_of_label = written == variant.len() || read < label.len() && dice.one_in(2);
                    for state in std::mem::take(&mut states) {
                        Choices::for_each(|choices| {
                            let mut state = state.clone();
                            if !is_of_label {
                                state.push_variant(&variant[written..=written]);
                            } else {
                                let (c, longest) = (label.as_bytes()[read].into(), lexicon.longest_in(&label[read..]));
                                let Some(()) = state.push_label(Site { c, longest, limits: [2; 3] }, &mut terms) else {
                                    return;
                                };
                            }
                            machine.advance(&mut state, None, &mut terms, choices);
                            states.push(state);
                        });
                    }
                    *(if is_of_label { &mut read } else { &mut written }) += 1;
                }
                states.retain(|state| state.may_end(&terms));
                let [state] = &states[..] else { panic!("{} runs survive", states.len()) };
                let real = ruleset.alphabet.spell(&variant);
                let decide = |types| tables[0].decide(types, |one| terms.matches_label(one.rule, &real) != one.negated);
                let decision =
                    state.arrivals(0).best.into_iter().filter_map(decide).min_by_key(|decision| decision.action);
                assert_eq!(decision.unwrap().disposition, Some(expected[0].1), "{label} {variant}\n{}", ruleset.xml());
                made += 1;
            }
        }
    }
    assert!(made > 1_000, "{made}");
}
