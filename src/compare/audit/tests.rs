//! Audits of random tables, held against enumeration.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::finding::Kind;
use super::{Audit, Auditor, Fixed, Means};
use crate::format::convert::Target;
use crate::format::{Document, Format};
use crate::progress::Progress;
use crate::prove::Budget;
use crate::testing::dice::Dice;
use crate::testing::model::{self, Model};
use crate::testing::ruleset::{self, Ruleset};
use crate::testing::{document, seeded};

/// Each label of a package, with whether it is in the zone. `None` for a label that is refused.
type Outcome = Option<BTreeMap<String, bool>>;

/// A table, and the procedure that judges by it without the engine.
enum Side {
    Text(Model),
    Xml(Ruleset),
}

impl Side {
    fn document(&self) -> Document {
        match self {
            Self::Text(model) => model.document(),
            Self::Xml(ruleset) => ruleset.document(),
        }
    }

    fn outcome(&self, label: &str) -> Outcome {
        match self {
            Self::Text(model) => {
                let [zone, reserved] = model.package(label)?;
                Some(
                    zone.into_iter()
                        .map(|label| (label, true))
                        .chain(reserved.into_iter().map(|label| (label, false)))
                        .collect(),
                )
            }
            Self::Xml(_) if !label.is_ascii() => None,
            Self::Xml(ruleset) => {
                Some(ruleset.outcome(label)?.into_iter().map(|(label, word)| (label, word != "blocked")).collect())
            }
        }
    }
}

/// Each way in which `table` is looser on `label`, with the variant that shows it. Any refusal counts as a rule's.
fn looseness(table: &Side, reference: &Side, label: &str) -> BTreeSet<(Kind, String)> {
    let Some(ours) = table.outcome(label) else { return BTreeSet::new() };
    let Some(theirs) = reference.outcome(label) else { return BTreeSet::from([(Kind::Rule, label.into())]) };
    let free = theirs.keys().filter(|variant| !ours.contains_key(*variant) && table.outcome(variant).is_some());
    let active = ours.iter().filter(|(variant, is_in_zone)| **is_in_zone && theirs.get(*variant) != Some(&true));
    free.map(|variant| (Kind::Variant, variant.clone()))
        .chain(active.map(|(variant, _)| (Kind::Disposition, variant.clone())))
        .collect()
}

fn audit(table: &Document, reference: &Document) -> Audit {
    briefly(reference, &Progress::default()).audit(table.table())
}

fn briefly<'a>(reference: &'a Document, progress: &'a Progress) -> Auditor<'a> {
    Auditor { budget: Budget::BRIEF.times(2), ..Auditor::new(reference.table(), Default::default(), progress) }
}

fn fix_all(table: &mut Document, reference: &Document) -> crate::error::Result<Fixed> {
    briefly(reference, &Progress::default()).fix_all(table)
}

fn verdict_by_enumeration(table: &Side, reference: &Side) -> Option<bool> {
    let documents = [table, reference].map(Side::document);
    let (audit, both) = (audit(&documents[0], &documents[1]), [documents[0].text(), documents[1].text()].join("\n"));
    for finding in &audit.findings {
        let shown = (finding.kind.max(Kind::Rule), finding.example.variant.clone());
        assert!(looseness(table, reference, &finding.example.label).contains(&shown), "{finding:?}\n{both}");
    }
    for stricter in &audit.stricter {
        assert!(!looseness(reference, table, &stricter.label).is_empty(), "{stricter:?}\n{both}");
    }
    if audit.conforms() == Some(true) {
        let looser = ruleset::labels(4)
            .into_iter()
            .chain(model::labels(3))
            .find(|label| !looseness(table, reference, label).is_empty());
        assert_eq!(looser, None, "\n{both}");
    }
    audit.conforms()
}

/// Applies every fix, converting where that is offered, and gives the verdict. `None` also where no entry is left.
fn verdict_after_fixes(mut table: Document, reference: &Document) -> Option<bool> {
    let before = table.text().to_owned();
    if let Err(error) = fix_all(&mut table, reference) {
        assert!(error.to_string().contains("no entry would be left"), "{error}\n{before}\n{}", reference.text());
        return None;
    }
    let left = briefly(reference, &Progress::default()).looseness(table.table());
    if left.findings.iter().any(|finding| matches!(finding.remedy.means, Means::Convert)) {
        assert_ne!(table.format(), Format::Lgr);
        let written =
            crate::format::convert::convert(&[&table], Target::Table(Format::Lgr), Default::default()).unwrap();
        return verdict_after_fixes(Document::from_bytes("converted", written.text, None).unwrap(), reference);
    }
    assert!(left.findings.is_empty(), "{:?}\n{before}\n{}\n{}", left.findings, table.text(), reference.text());
    left.conforms()
}

#[test]
fn audits_of_rulesets_equal_enumeration() {
    let mut verdicts = Vec::new();
    for mut dice in Dice::for_cases(120) {
        let reference = Ruleset::random(&mut dice);
        let table =
            if dice.one_in(5) { Ruleset::random(&mut dice) } else { reference.edited(&mut dice).edited(&mut dice) };
        verdicts.push(verdict_by_enumeration(&Side::Xml(table), &Side::Xml(reference)));
    }
    let count = |wanted| verdicts.iter().filter(|verdict| **verdict == wanted).count();
    assert!(count(None) * 20 < verdicts.len(), "{} undecided", count(None));
    assert!(count(Some(true)).min(count(Some(false))) * 6 > verdicts.len());
}

#[test]
fn a_ruleset_conforms_to_itself_and_after_its_fixes_to_its_reference() {
    let mut verdicts = Vec::new();
    for mut dice in Dice::for_cases(40) {
        let reference = Ruleset::random(&mut dice);
        assert_eq!(audit(&reference.document(), &reference.document()).conforms(), Some(true), "{}", reference.xml());
        verdicts
            .push(verdict_after_fixes(reference.edited(&mut dice).edited(&mut dice).document(), &reference.document()));
    }
    assert!(verdicts.iter().flatten().count() * 3 > verdicts.len() * 2, "{verdicts:?}");
}

#[test]
fn audits_of_text_tables_equal_enumeration() {
    let verdicts = std::cell::RefCell::new(Vec::new());
    let test = |[table, reference]: [Model; 2]| {
        assert_eq!(audit(&table.document(), &table.document()).conforms(), Some(true));
        verdict_after_fixes(table.document(), &reference.document());
        verdicts.borrow_mut().push(verdict_by_enumeration(&Side::Text(table), &Side::Text(reference)));
        Ok(())
    };
    proptest::test_runner::TestRunner::new(seeded(80)).run(&model::versions(), test).unwrap();
    let verdicts = verdicts.into_inner();
    assert!(verdicts.iter().flatten().count() * 10 > verdicts.len() * 9, "{verdicts:?}");
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn audits_across_formats_equal_enumeration(text in model::tables(), case in 0..100usize) {
        let ruleset = Ruleset::random(&mut Dice::for_cases(100).nth(case).unwrap());
        verdict_after_fixes(text.document(), &ruleset.document());
        verdict_after_fixes(ruleset.document(), &text.document());
        let (text, xml) = (Side::Text(text), Side::Xml(ruleset));
        verdict_by_enumeration(&text, &xml);
        verdict_by_enumeration(&xml, &text);
    }
}

#[test]
fn a_text_table_takes_a_context_into_its_configuration() {
    let reference = document(
        r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><char cp="0061"/><char cp="0062" when="after-a"/></data>
        <rules><rule name="after-a"><look-behind><char cp="0061"/></look-behind><anchor/></rule></rules></lgr>"#,
    );
    let mut table = document("U+0061\nU+0062\n");
    let fixed = fix_all(&mut table, &reference).unwrap();
    let keys =
        [("name", "after-a"), ("characters", "b"), ("only-after", "a")].map(|(key, value)| (key, value.to_owned()));
    assert_eq!(fixed.zone_rules, [keys]);
    assert_eq!((table.text(), audit(&table, &reference).conforms()), ("U+0061\nU+0062\n", Some(true)));
}
