//! Every question, on random tables of every format, alphabet and policy, held against enumeration.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::{Among, Answer, Budget, Cause, Effect, Effort, Example, Prover, Question};
use crate::engine::register::Policy;
use crate::engine::testing::case::{Fate, Outcome, Rows, Sample};
use crate::engine::testing::dice::Dice;
use crate::engine::testing::document;
use crate::engine::testing::ruleset::Ruleset;
use crate::engine::version::VersionRef;
use crate::progress::Progress;

const OF_TWO_TABLES: [Question; 9] = [
    Question::ZoneLabelOnlyInFirst,
    Question::Difference,
    Question::Incompatibility { known: &[] },
    Question::RefusedBySecond,
    Question::VariantOnlyInFirst,
    Question::SecondHolder,
    Question::ZoneLabelBeyondReference,
    Question::ZoneDifference,
    Question::NotKeptBySecond,
];

fn differ(one: Option<Fate>, other: Option<Fate>) -> bool {
    let is_reworded = one.and_then(|fate| fate.word).zip(other.and_then(|fate| fate.word)).is_some_and(|(a, b)| a != b);
    one.map(|fate| fate.is_in_zone) != other.map(|fate| fate.is_in_zone) || is_reworded
}

/// The labels of the two outcomes of `label` that answer `question`, by the words of the manual.
fn answering(question: Question, first: &Sample, label: &str, outcomes: &[Outcome; 2]) -> BTreeSet<String> {
    let [Some(one), Some(other)] = outcomes else {
        let is_wanted = match question {
            Question::Difference | Question::ZoneDifference => outcomes.iter().any(Option::is_some),
            Question::Incompatibility { .. }
            | Question::RefusedBySecond
            | Question::NotKeptBySecond
            | Question::ZoneLabelOnlyInFirst => outcomes[0].is_some(),
            _ => false,
        };
        return is_wanted.then(|| label.to_owned()).into_iter().collect();
    };
    let is_wanted = |variant: &&String| {
        let [one, other] = [one, other].map(|package| package.get(*variant).copied());
        let is_in_zone = |fate: Option<Fate>| fate.is_some_and(|fate| fate.is_in_zone);
        match question {
            Question::Difference | Question::Incompatibility { .. } => differ(one, other),
            Question::VariantOnlyInFirst => other.is_none(),
            Question::SecondHolder => one.is_none() && first.accepts(variant),
            Question::ZoneLabelBeyondReference | Question::ZoneLabelOnlyInFirst => {
                is_in_zone(one) && !is_in_zone(other)
            }
            Question::ZoneDifference => is_in_zone(one) != is_in_zone(other),
            Question::NotKeptBySecond => one.is_some() && (other.is_none() || is_in_zone(one) != is_in_zone(other)),
            _ => false,
        }
    };
    one.keys().chain(other.keys()).filter(is_wanted).cloned().collect()
}

/// Each with the number of its switch.
type Answers = Vec<(usize, Answer)>;

/// How often each switch gave each kind of answer.
#[derive(Debug, Default)]
struct Tally(BTreeMap<(usize, &'static str), usize>);

impl Tally {
    fn of(answers: impl IntoIterator<Item = (usize, Answer)>) -> Self {
        let mut tally = Self::default();
        for (switch, answer) in answers {
            let kind = match answer {
                Answer::Found(_) => "found",
                Answer::None => "none",
                Answer::Undecided(undecided) => undecided.cause.name(),
            };
            *tally.0.entry((switch, kind)).or_default() += 1;
        }
        tally
    }

    /// An engine that always finds, always proves or often gives up does not pass.
    fn expect_decided(&self) {
        println!("{self:?}");
        let count = |switch: usize, kind| self.0.get(&(switch, kind)).copied().unwrap_or(0);
        let total: usize = self.0.iter().filter(|((switch, _), _)| *switch == 0).map(|(_, count)| count).sum();
        assert!((count(0, "found") + count(0, "none")) * 100 >= total * 98, "{self:?}");
        for switch in 0..Effort::with_each_switch().count() {
            assert!(count(switch, "found").min(count(switch, "none")) * 10 > total, "{self:?}");
        }
    }
}

/// Asks under each switch. `is_answer` judges an example, and `enumerated` is one that enumeration has found.
fn ask_each_way(
    provers: &mut [Prover],
    (question, among): (Question, Among),
    enumerated: Option<&String>,
    is_answer: impl Fn(&Example) -> bool,
    shown: &str,
) -> Answers {
    let answers = Vec::from_iter(provers.iter_mut().map(|prover| prover.ask_among(question, among, Budget::VERDICT)));
    let has_example = enumerated.is_some() || answers.iter().any(|answer| matches!(answer, Answer::Found(_)));
    for (switch, answer) in answers.iter().enumerate() {
        let context = format!("{question:?} {among:?}, switch {switch}: {answer:?}, {enumerated:?}\n{shown}");
        match answer {
            Answer::Found(example) => assert!(is_answer(example), "{context}"),
            Answer::None => assert!(!has_example, "{context}"),
            Answer::Undecided(_) => assert!(enumerated.is_none(), "{context}"),
        }
    }
    answers.into_iter().enumerate().collect()
}

fn ask_of_pair(mut dice: Dice) -> Answers {
    let samples = Sample::versions(&mut dice);
    let (versions, progress) = (samples.each_ref().map(Sample::version), Progress::default());
    let tables = versions.each_ref().map(|version| version.by_ref());
    let prover = |effort| Prover::new(&tables, &progress).with(effort);
    let mut provers = Vec::from_iter(Effort::with_each_switch().map(prover));
    let outcomes = |label: &str| samples.each_ref().map(|sample| sample.outcome(label));
    let enumerated = Vec::from_iter(samples[0].labels().into_iter().map(|label| (outcomes(&label), label)));
    let entry = dice.pick(tables[0].rows()).valid.text.clone();
    let (held, avoided) = ([entry.as_str()], [entry.clone()]);
    let shown = samples[0].shown() + &samples[1].shown();
    let mut answers = Vec::new();
    for question in OF_TWO_TABLES {
        let among = dice.pick(&[Among::All, Among::All, Among::All, Among::Holding(&held), Among::Avoiding(&avoided)]);
        let is_among = |label: &str| match among {
            Among::All => true,
            Among::Holding(_) => label.contains(entry.as_str()),
            Among::Avoiding(_) => !label.contains(entry.as_str()),
        };
        let mut labels = enumerated.iter().filter(|(_, label)| is_among(label));
        let found = labels.find(|(outcomes, label)| !answering(question, &samples[0], label, outcomes).is_empty());
        let is_answer = |Example { label, variant }: &Example| {
            is_among(label) && answering(question, &samples[0], label, &outcomes(label)).contains(variant)
        };
        answers.extend(ask_each_way(&mut provers, (question, among), found.map(|(_, label)| label), is_answer, &shown));
    }
    answers
}

#[test]
fn questions_of_two_tables_equal_enumeration_under_every_switch() {
    let answers: Vec<_> = Vec::from_iter(Dice::for_cases(200)).into_par_iter().flat_map(ask_of_pair).collect();
    Tally::of(answers).expect_decided();
}

/// The labels of the three outcomes of `label` that answer `question`.
fn answering_of_three(question: Question, label: &str, outcomes: &[Outcome; 3]) -> BTreeSet<String> {
    let fates = |variant: &str| outcomes.each_ref().map(|outcome| outcome.as_ref()?.get(variant).copied());
    let variants = outcomes.iter().flatten().flat_map(BTreeMap::keys);
    let is_wanted = |variant: &&String| {
        let [first, second, third] = fates(variant);
        let is_in_zone = |fate: Option<Fate>| fate.is_some_and(|fate| fate.is_in_zone);
        match question {
            Question::SharedLabelLost => {
                *variant == label && is_in_zone(first) && is_in_zone(second) && !is_in_zone(third)
            }
            _ => {
                (*variant == label || outcomes.iter().all(Option::is_some))
                    && differ(first, second)
                    && differ(first, third)
            }
        }
    };
    variants.filter(is_wanted).cloned().collect()
}

fn ask_of_three(mut dice: Dice) -> Answers {
    let [first, second] = Sample::versions(&mut dice);
    let third = Sample { rows: dice.pick(&[&first, &second]).rows.edited(&mut dice), ..second.clone() };
    let samples = [first, second, third];
    let (versions, progress) = (samples.each_ref().map(Sample::version), Progress::default());
    let tables = versions.each_ref().map(|version| version.by_ref());
    let mut provers =
        Vec::from_iter(Effort::with_each_switch().map(|effort| Prover::new(&tables, &progress).with(effort)));
    let (labels, shown) = (samples[0].labels(), samples.each_ref().map(Sample::shown).concat());
    let mut answers = Vec::new();
    for question in [Question::DifferenceFromBoth, Question::SharedLabelLost] {
        let answering =
            |label: &str| answering_of_three(question, label, &samples.each_ref().map(|sample| sample.outcome(label)));
        let found = labels.iter().find(|label| !answering(label).is_empty());
        let is_answer = |Example { label, variant }: &Example| answering(label).contains(variant);
        answers.extend(ask_each_way(&mut provers, (question, Among::All), found, is_answer, &shown));
    }
    answers
}

#[test]
fn questions_of_three_tables_equal_enumeration_under_every_switch() {
    let answers: Vec<_> = Vec::from_iter(Dice::for_cases(120)).into_par_iter().flat_map(ask_of_three).collect();
    Tally::of(answers).expect_decided();
}

/// The answers on acceptance and on an action, and those on conflicting ways.
fn ask_of_one_ruleset(mut dice: Dice) -> (Answers, Answers) {
    let [sample, _] = Sample::pair(&mut dice);
    let Rows::Xml(ruleset) = &sample.rows else { return Default::default() };
    let ruleset = Ruleset { alphabet: sample.alphabet, idna: sample.policy.idna, ..ruleset.clone() };
    let (document, progress, labels) = (sample.version(), Progress::default(), sample.labels());
    let prover = |effort| Prover::new(&[document.by_ref()], &progress).with(effort);
    let mut provers = Vec::from_iter(Effort::with_each_switch().map(prover));
    let entry = dice.pick(document.table().rows()).valid.text.clone();
    let action = dice.below(ruleset.actions.len() + 2);
    let answering = |question: Question, label: &str| -> Vec<String> {
        let mut decisions = ruleset.decisions(&sample.alphabet.in_letters(label).unwrap());
        let is_accepted = sample.accepts(label);
        decisions.retain(|variant, ways| {
            let is_label = sample.alphabet.spell(variant) == label;
            match question {
                Question::Accepted => is_label && is_accepted && label.contains(entry.as_str()),
                Question::DecidedBy(_) => (is_label || is_accepted) && ways[0].0 == action,
                _ => (is_label || is_accepted) && ways.iter().any(|way| way.1 != ways[0].1),
            }
        });
        decisions.keys().map(|variant| sample.alphabet.spell(variant)).collect()
    };
    let held = [entry.as_str()];
    let mut ask = |asked: (Question, Among)| {
        let found = labels.iter().find(|label| !answering(asked.0, label).is_empty());
        let is_answer = |example: &Example| answering(asked.0, &example.label).contains(&example.variant);
        ask_each_way(&mut provers, asked, found, is_answer, &sample.shown())
    };
    let answers = [ask((Question::Accepted, Among::Holding(&held))), ask((Question::DecidedBy(action), Among::All))];
    (answers.concat(), ask((Question::ConflictingWays, Among::All)))
}

#[test]
fn questions_of_one_ruleset_equal_enumeration_under_every_switch() {
    let (answers, of_conflicts): (Vec<_>, Vec<_>) =
        Vec::from_iter(Dice::for_cases(120)).into_par_iter().map(ask_of_one_ruleset).unzip();
    Tally::of(answers.concat()).expect_decided();
    // Whether two ways that drift apart ever meet again cannot be decided in general. Nothing else may stay open.
    let of_conflicts = Tally::of(of_conflicts.concat());
    println!("{of_conflicts:?}");
    let kinds: BTreeSet<&str> = of_conflicts.0.keys().map(|(_, kind)| *kind).collect();
    assert_eq!(kinds, BTreeSet::from(["found", "none", Cause::Drift.name()]));
    assert!(of_conflicts.0[&(0, "none")] > 4 * of_conflicts.0[&(0, Cause::Drift.name())]);
}

fn ruleset(data: &str, rules: &str) -> String {
    format!(r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data>{data}</data><rules>{rules}</rules></lgr>"#)
}

fn ask(question: Question, texts: &[&str], policy: Policy, progress: &Progress, budget: Budget) -> Answer {
    let documents = Vec::from_iter(texts.iter().map(|text| document(text)));
    let tables = Vec::from_iter(documents.iter().map(|document| VersionRef::for_checks(document, policy)));
    Prover::new(&tables, progress).ask(question, budget)
}

fn cause(answer: Answer) -> Option<Cause> {
    if let Answer::Undecided(undecided) = answer { Some(undecided.cause) } else { None }
}

#[test]
fn an_undecided_answer_has_its_true_cause() {
    let differ = |texts: [&str; 2]| {
        cause(ask(Question::Difference, &texts, Policy::default(), &Progress::default(), Budget::VERDICT))
    };
    assert_eq!(differ([&ruleset(r#"<char cp="0061" when="missing"/>"#, ""), "U+0061\n"]), Some(Cause::Faulty));

    let refusing = |rule: &str| {
        ruleset(
            r#"<char cp="0061"/><char cp="00E9"/>"#,
            &format!(r#"<rule name="r">{rule}</rule><action disp="invalid" match="r"/>"#),
        )
    };
    // No label of 62 é fits into 63 octets.
    assert_eq!(differ([&refusing(r#"<char cp="00E9" count="62"/>"#), "U+0061\nU+00E9\n"]), Some(Cause::NotRegular));

    let tests: String = (0..130).map(|kind| format!(r#"<action disp="blocked" any-variant="t{kind}"/>"#)).collect();
    assert_eq!(differ([&ruleset(r#"<char cp="0061"/>"#, &tests), "U+0061\n"]), Some(Cause::TooComplex));

    let long = [&refusing(r#"<char cp="0061" count="40"/>"#), "U+0061\nU+00E9\n"];
    let (progress, tiny) = (Progress::default(), Budget::VERDICT.less(Budget::VERDICT.steps() - 50));
    assert_eq!(cause(ask(Question::Difference, &long, Policy::default(), &progress, tiny)), Some(Cause::Budget));
    assert_eq!(differ(long), None);
    progress.cancel();
    assert_eq!(
        cause(ask(Question::Difference, &long, Policy::default(), &progress, Budget::VERDICT)),
        Some(Cause::Cancelled)
    );
}

#[test]
fn ways_that_drift_apart_leave_it_undecided() {
    // Both can shorten a run of a. One may leave out the last letters, the other only the first.
    let removing = |from: &str, other: &str| {
        let row = format!(r#"<char cp="{from}"><var cp="" type="blocked"/></char><char cp="{other}"/>"#);
        ruleset(&row, "")
    };
    let only_first = removing("0061", "0062").replace("<var ", r#"<var not-when="after-a" "#).replace(
        "<rules>",
        r#"<rules><rule name="after-a"><look-behind><char cp="0061"/></look-behind><anchor/></rule>"#,
    );
    let answer = ask(
        Question::Difference,
        &[&removing("0061", "0062"), &only_first],
        Policy::default(),
        &Progress::default(),
        Budget::VERDICT,
    );
    assert_eq!(cause(answer), Some(Cause::Drift));
}

#[test]
fn a_known_effect_is_not_found_again() {
    let tables = ["U+0061|U+0062\nU+0062\nU+0063\n", "U+0061\nU+0062\n"];
    let find = |known: &[Effect]| {
        ask(Question::Incompatibility { known }, &tables, Policy::default(), &Progress::default(), Budget::VERDICT)
    };
    assert_eq!(find(&[]), Answer::Found(Example::of_label("c")));
    assert_eq!(find(&[Effect::Refused]), Answer::Found(Example { label: "a".into(), variant: "b".into() }));
    assert_eq!(find(&[Effect::Refused, Effect::ReservedLost]), Answer::None);
}

#[test]
fn a_difference_from_both_needs_one_label_for_the_two() {
    let find = |tables: [&str; 3]| {
        ask(Question::DifferenceFromBoth, &tables, Policy::default(), &Progress::default(), Budget::VERDICT)
    };
    assert_eq!(find(["U+0061\nU+0062\n", "U+0061\n", "U+0062\n"]), Answer::Found(Example::of_label("ab")));
    assert_eq!(find(["U+0061\n", "U+0061\nU+0062\n", "U+0061\nU+0063\n"]), Answer::None);
}
