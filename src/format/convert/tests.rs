use proptest::prelude::*;

use super::*;
use crate::engine::register::Procedure;
use crate::engine::testing::model::{self, package_by, package_in};
use crate::engine::testing::{document, seeded};
use crate::model::table::zone_rules::ZoneRule;

/// The result read back, and what was lost of the meaning; or the source, and why there is no result.
fn converted(documents: &[&Document], format: Format) -> (Document, Vec<String>) {
    let written = match convert(documents, Target::Table(format), WrittenPolicy::default()) {
        Ok(written) => written,
        Err(refusal) => return (documents[0].clone(), vec![refusal.to_string()]),
    };
    let losses = written.losses.into_iter().filter(|loss| loss.changes_meaning).map(|loss| loss.what).collect();
    let result = Document::from_bytes("result", written.text, None).unwrap();
    assert_eq!((result.format(), result.skipped_lines()), (format, vec![]));
    (result, losses)
}

#[test]
fn references_comments_and_the_header_carry_over() {
    let source =
        document("# Language: de\n# A <note>\nReference 7 A & B\nVersion 3 20200102\n0061(7);;  # \"first\"\n");
    let (ruleset, _) = converted(&[&source], Format::Lgr);
    for result in [&converted(&[&ruleset], Format::Rfc3743).0, &ruleset] {
        let (meta, row) = (&result.table().meta, result.table().row("a").unwrap());
        assert_eq!((meta.version(), &*meta.tags()[0].designator()), (Some("3"), "de"));
        assert_eq!(meta.reference("7").unwrap().description, "A & B");
        assert!(meta.prose.contains(&"A <note>".into()));
        assert_eq!((row.comment(), &*row.valid.citations), ("\"first\"", "7"));
    }
}

#[test]
fn what_the_target_cannot_hold_is_listed() {
    let ruleset = include_str!("../../../tables/ca.xml");
    for (source, format, loss) in [
        ("0061;0062;0062\n0062;;0061\n", Format::Rfc4290, "preferred variants"),
        ("U+0061\nU+0073-U+0073\n", Format::Rfc3743, "sequences in the first column"),
        ("U+0073-U+0073\n", Format::Rfc3743, "can hold no row"),
        (ruleset, Format::Rfc3743, "accents-in-a-row"),
    ] {
        let (_, losses) = converted(&[&document(source)], format);
        assert!(losses.iter().any(|listed| listed.contains(loss)), "{losses:?}");
    }
}

#[test]
fn the_rules_of_idna_and_of_the_zone_are_written_out() {
    let mut source = document("U+0061\nU+006C\nU+00B7\n");
    let mut rules = crate::model::table::rules::Rules::default();
    toml::from_str::<ZoneRule>("forbid = ['aa']").unwrap().compile(&mut rules).unwrap();
    source.set_zone_rules(rules.into());
    let (ruleset, _) = converted(&[&source], Format::Lgr);
    assert!(ruleset.table().row("·").unwrap().valid.context().is_some());
    assert_eq!(["l·l", "ala", "laa"].map(|label| package_in(&ruleset, label).is_some()), [true, true, false]);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_label_keeps_its_package_unless_a_loss_is_listed(model in model::tables()) {
        let (ruleset, losses) = converted(&[&model.document()], Format::Lgr);
        prop_assume!(losses.is_empty());
        let results = [Format::Rfc3743, Format::Rfc4290].into_iter().flat_map(|format| {
            [converted(&[&model.document()], format), converted(&[&ruleset], format)]
        });
        let lossless: Vec<Document> = results.filter(|(_, losses)| losses.is_empty()).map(|(result, _)| result).collect();
        for result in lossless.iter().chain([&ruleset]) {
            for label in model::labels(3) {
                prop_assert_eq!(package_in(result, &label), model.package(&label), "{} in\n{}", label, result.text());
            }
        }
    }

    #[test]
    fn merged_tables_keep_the_meaning_of_several_languages(models in model::versions()) {
        let documents = models.map(|model| model.document());

        let (ruleset, losses) = converted(&documents.each_ref(), Format::Lgr);
        prop_assume!(losses.is_empty());
        let procedure = Procedure::new(documents.iter().map(Document::table), Default::default());
        for label in model::labels(3) {
            prop_assert_eq!(package_in(&ruleset, &label), package_by(&procedure, &label), "{} in\n{}", label, ruleset.text());
        }
    }
}
