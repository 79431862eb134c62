//! Audits of random tables, held against enumeration.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::{Audit, Auditor, RemedyEdit};
use crate::analysis::table::convert::convert;
use crate::engine::deviation::FindingKind;
use crate::engine::prove::Effort;
use crate::engine::register::{Activation, Policy, Procedure};
use crate::engine::testing::case::{Rows, Sample};
use crate::engine::testing::dice::Dice;
use crate::engine::testing::document;
use crate::engine::testing::model::package_as_written;
use crate::engine::testing::ruleset::Ruleset;
use crate::engine::testing::text_table::TextTable;
use crate::engine::testing::{self, version};
use crate::format::convert::Target;
use crate::format::{Document, Format};
use crate::progress::Progress;

/// Each way in which `table` is looser on `label`, with the variant that shows it. Any refusal counts as a rule's.
fn looseness(table: &Sample, reference: &Sample, label: &str) -> BTreeSet<(FindingKind, String)> {
    let Some(ours) = table.outcome(label) else { return BTreeSet::new() };
    let Some(theirs) = reference.outcome(label) else { return BTreeSet::from([(FindingKind::Rule, label.into())]) };
    let free = theirs.keys().filter(|variant| !ours.contains_key(*variant) && table.accepts(variant));
    let is_allowed = |variant: &String| theirs.get(variant).is_some_and(|fate| fate.is_in_zone);
    let active = ours.iter().filter(|(variant, fate)| fate.is_in_zone && !is_allowed(variant));
    free.map(|variant| (FindingKind::Variant, variant.clone()))
        .chain(active.map(|(variant, _)| (FindingKind::Disposition, variant.clone())))
        .collect()
}

fn audit(table: &Document, reference: &Document, policy: Policy) -> Audit {
    Auditor::new(&version(table, policy), &testing::reference(reference), &Progress::default()).audit()
}

fn verdict_by_enumeration([table, reference]: [Sample; 2]) -> Option<bool> {
    let audit = audit(&table.document(), &reference.document(), table.policy);
    let both = table.shown() + &reference.shown();
    for finding in &audit.findings {
        let shown = (finding.kind.max(FindingKind::Rule), finding.example.variant.clone());
        assert!(looseness(&table, &reference, &finding.example.label).contains(&shown), "{finding:?}\n{both}");
    }
    for stricter in &audit.stricter {
        assert!(!looseness(&reference, &table, &stricter.label).is_empty(), "{stricter:?}\n{both}");
        assert!(audit.findings.iter().all(|finding| finding.example.label != stricter.label), "{stricter:?}\n{both}");
    }
    if audit.conforms() != Some(false) {
        let looser = table.labels().into_iter().find(|label| !looseness(&table, &reference, label).is_empty());
        assert_eq!(looser, None, "\n{both}");
    }
    audit.conforms()
}

fn expect_decided(verdicts: &[Option<bool>]) {
    let count = |wanted| verdicts.iter().filter(|verdict| **verdict == wanted).count();
    println!("{} of {} undecided", count(None), verdicts.len());
    assert!(count(None) * 50 <= verdicts.len(), "{} undecided", count(None));
    assert!(count(Some(true)).min(count(Some(false))) * 6 > verdicts.len());
}

fn plain(rows: Rows) -> Sample {
    Sample { rows, forbidden: None, alphabet: Default::default(), policy: Policy::default() }
}

#[test]
fn audits_equal_enumeration_in_every_format_alphabet_and_policy() {
    let verdict = |mut dice: Dice| verdict_by_enumeration(Sample::pair(&mut dice));
    expect_decided(&Vec::from_iter(Dice::for_cases(300)).into_par_iter().map(verdict).collect::<Vec<_>>());
}

#[test]
fn audits_of_rulesets_equal_enumeration() {
    let verdict = |mut dice: Dice| {
        let reference = Ruleset::random(&mut dice);
        let table =
            if dice.one_in(5) { Ruleset::random(&mut dice) } else { reference.edited(&mut dice).edited(&mut dice) };
        verdict_by_enumeration([table, reference].map(Rows::Xml).map(plain))
    };
    expect_decided(&Vec::from_iter(Dice::for_cases(120)).into_par_iter().map(verdict).collect::<Vec<_>>());
}

#[test]
fn audits_of_text_tables_equal_enumeration() {
    let verdict = |mut dice: Dice| {
        let reference = TextTable::random(&mut dice);
        let [table, reference] = [reference.edited(&mut dice), reference].map(Rows::Text).map(plain);
        assert_eq!(audit(&table.document(), &table.document(), table.policy).conforms(), Some(true));
        verdict_after_fixes(&[table.clone(), reference.clone()]);
        verdict_by_enumeration([table, reference])
    };
    expect_decided(&Vec::from_iter(Dice::for_cases(80)).into_par_iter().map(verdict).collect::<Vec<_>>());
}

#[test]
fn audits_of_unrelated_tables_across_formats_equal_enumeration() {
    Vec::from_iter(Dice::for_cases(30)).into_par_iter().for_each(|mut dice| {
        let [text, xml] = [Rows::Text(TextTable::random(&mut dice)), Rows::Xml(Ruleset::random(&mut dice))].map(plain);
        for [table, reference] in [[text.clone(), xml.clone()], [xml, text]] {
            verdict_after_fixes(&[table.clone(), reference.clone()]);
            verdict_by_enumeration([table, reference]);
        }
    });
}

/// The switches make some of these audits search, where the others find the two written alike.
#[test]
fn a_table_conforms_to_itself_whatever_the_shortcuts() {
    let verdicts = |mut dice: Dice| {
        let [sample, _] = Sample::pair(&mut dice);
        let (document, progress) = (sample.document(), Progress::default());
        let (version, reference) = (sample.version(), testing::reference(&document));
        let auditor = Auditor::new(&version, &reference, &progress);
        let verdicts =
            Vec::from_iter(Effort::with_each_switch().map(|effort| auditor.with(effort).looseness().conforms()));
        assert!(verdicts[0] == Some(true) && !verdicts.contains(&Some(false)), "{verdicts:?}\n{}", sample.shown());
        verdicts.last() == Some(&Some(true))
    };
    let are_proved_without_any: Vec<bool> = Vec::from_iter(Dice::for_cases(40)).into_par_iter().map(verdicts).collect();
    assert!(are_proved_without_any.iter().filter(|&&is_proved| is_proved).count() * 2 > are_proved_without_any.len());
}

/// Holds a fixed table to both promises, on every label that can be listed.
fn expect_promises_kept([old, reference]: &[Sample; 2], new: &Document) {
    let policy = Policy { activate: Activation::Preferred, ..old.policy };
    let (old, procedure) = (Sample { policy, ..old.clone() }, Procedure::new([new.table()], policy));
    for label in old.labels() {
        let shown = || format!("{label}\n{}\n{}\n{}", old.shown(), reference.shown(), new.text());
        let in_zone = old.outcome(&label).into_iter().flatten().filter(|(_, fate)| fate.is_in_zone);
        let before = BTreeSet::from_iter(in_zone.map(|(variant, _)| variant));
        let after = package_as_written(&procedure, &label).map(|[zone, _]| zone).unwrap_or_default();
        assert!(after.is_subset(&before), "gained: {}", shown());
        let is_allowed = || reference.outcome(&label).is_some_and(|package| package[&label].is_in_zone);
        assert!(after.contains(&label) || !before.contains(&label) || !is_allowed(), "lost: {}", shown());
    }
}

/// Applies every fix, converting where that is offered, and gives the verdict. `None` also where no entry or no letter is left.
fn verdict_after_fixes(samples: &[Sample; 2]) -> Option<bool> {
    // Under `--activate all`, no text table conforms that has a variant which its reference blocks.
    let policy = Policy { activate: Activation::Preferred, ..samples[0].policy };
    let ([mut table, reference], progress) = (samples.each_ref().map(Sample::document), Progress::default());
    let against = testing::reference(&reference);
    loop {
        let (edited, fixed) = match Auditor::new(&version(&table, policy), &against, &progress).fix(&|_, _| true) {
            Ok(result) => result,
            Err(error) => {
                assert!(
                    ["no entry would be left", "would drop every"].iter().any(|stop| error.to_string().contains(stop)),
                    "{error}\n{}\n{}",
                    table.text(),
                    reference.text()
                );
                return None;
            }
        };
        table = Document::clone(&edited.document);
        expect_promises_kept(samples, &table);
        let mut left = Auditor::new(&edited, &against, &progress).looseness();
        fixed.withdraw_from(&mut left, table.table());
        if !left.findings.iter().any(|finding| matches!(finding.remedy().means, RemedyEdit::Convert)) {
            return left.conforms();
        }
        assert_ne!(table.format(), Format::Lgr);
        let written = convert(&[&edited], Target::Table(Format::Lgr), &progress).unwrap();
        if written.losses.iter().any(|loss| loss.changes_meaning) {
            return Some(false);
        }
        table = Document::from_bytes("converted", written.text, None).unwrap();
    }
}

fn expect_proved(verdicts: &[Option<bool>]) {
    let proved = verdicts.iter().filter(|verdict| **verdict == Some(true)).count();
    println!("{proved} of {} proved", verdicts.len());
    assert!(proved * 10 >= verdicts.len() * 9, "{verdicts:?}");
}

#[test]
fn after_its_fixes_a_ruleset_is_proved_to_conform() {
    let verdict = |mut dice: Dice| {
        let reference = Ruleset::random(&mut dice);
        assert_eq!(audit(&reference.document(), &reference.document(), Policy::default()).conforms(), Some(true));
        let table = reference.edited(&mut dice).edited(&mut dice);
        verdict_after_fixes(&[table, reference].map(Rows::Xml).map(plain))
    };
    expect_proved(&Vec::from_iter(Dice::for_cases(40)).into_par_iter().map(verdict).collect::<Vec<_>>());
}

#[test]
fn after_its_fixes_a_table_of_any_format_and_alphabet_is_proved_to_conform() {
    let verdict = |mut dice: Dice| verdict_after_fixes(&Sample::pair(&mut dice));
    expect_proved(&Vec::from_iter(Dice::for_cases(120)).into_par_iter().map(verdict).collect::<Vec<_>>());
}

#[test]
fn a_text_table_takes_a_context_into_its_configuration() {
    let reference = document(
        r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><char cp="0061"/><char cp="0062" when="after-a"/></data>
        <rules><rule name="after-a"><look-behind><char cp="0061"/></look-behind><anchor/></rule></rules></lgr>"#,
    );
    let (table, against) = (version(&document("U+0061\nU+0062\n"), Policy::default()), testing::reference(&reference));
    let (edited, fixed) = Auditor::new(&table, &against, &Progress::default()).fix(&|_, _| true).unwrap();
    let table = &edited.document;
    let keys =
        [("name", "after-a"), ("characters", "b"), ("only-after", "a")].map(|(key, value)| (key, value.to_owned()));
    assert_eq!(fixed.zone_rules, [keys]);
    assert_eq!(
        (table.text(), audit(table, &reference, Policy::default()).conforms()),
        ("U+0061\nU+0062\n", Some(true))
    );
}
