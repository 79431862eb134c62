use num_bigint::BigUint;
use proptest::prelude::*;

use super::*;
use crate::engine::testing::model::{self, package_by, package_in};
use crate::engine::testing::{document, seeded};
use crate::format::Document;

fn example(language: &str) -> Document {
    document(&std::fs::read_to_string(format!("{}/tables/{language}.txt", env!("CARGO_MANIFEST_DIR"))).unwrap())
}

fn counts(languages: &str, label: &str, policy: Policy) -> Option<[usize; 2]> {
    let documents: Vec<Document> = languages.split(' ').map(example).collect();
    package_by(&Procedure::new(documents.iter().map(Document::table), policy), label)
        .map(|sets| sets.map(|set| set.len()))
}

#[test]
fn a_label_with_several_ways_to_itself_must_still_be_eligible() {
    let rows = r#"<char cp="0061"><var cp="0061" type="x" when="r"/><var cp="0061" type="y"/></char>
        <char cp="0062"/><char cp="0062 0063"/><char cp="0063 0064"/>"#;
    let ruleset = document(&format!(
        r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data>{rows}</data><rules><rule name="r"><any/></rule></rules></lgr>"#
    ));
    let procedure = Procedure::new([ruleset.table()], Policy::default());
    // The longest entry, bc, is never given back.
    assert_eq!(["abc", "abcd"].map(|label| procedure.admits(label)), [true, false]);
    assert!(procedure.accepted("abcd").is_none());
}

/// RFC 3743 section 4, as the RFC prints the results.
const EXAMPLES: [(&str, &str, Option<[usize; 2]>); 7] = [
    ("zh-cn zh-tw", "清真教", Some([1, 7])),
    ("ja", "清真教", Some([1, 7])),
    ("zh-cn zh-tw ja ko", "清真教", None),
    ("zh-cn zh-tw", "聯想集團", Some([2, 7])),
    ("zh-cn", "联想集团", Some([1, 8])),
    ("zh-cn zh-tw", "联想集团", None),
    ("ja ko", "聯想集團", Some([1, 3])),
];

#[test]
fn rfc_3743_examples() {
    for (number, (languages, label, printed)) in (1..).zip(EXAMPLES) {
        // Example 5 is printed as if its table were transitive.
        let expected = if number == 5 { Some([1, 3]) } else { printed };
        assert_eq!(counts(languages, label, Policy::default()), expected, "example {number}");
        assert_eq!(
            counts(languages, label, Policy { transitive: true, ..Policy::default() }),
            printed,
            "example {number}"
        );
    }
}

#[test]
fn rfc_4290_bundle() {
    let table = document("U+002D\nU+0031|U+006C\nU+0061\nU+006C|U+0031\nU+006F\nU+0070\nU+0073\nU+0079\n");
    let [zone, reserved] = package_in(&table, "all-lollypops").unwrap();
    assert_eq!((zone.len(), reserved.len()), (1, 31));
    assert!(reserved.contains("a11-1o11ypops"));
}

#[test]
fn activation_policies() {
    for (activate, expected) in [(Activation::Preferred, [2, 7]), (Activation::All, [9, 0]), (Activation::Base, [1, 8])]
    {
        assert_eq!(counts("zh-cn zh-tw", "聯想集團", Policy { activate, ..Policy::default() }), Some(expected));
    }
}

#[test]
fn a_refusal_names_the_code_point_its_position_and_the_table() {
    let table = document("U+0061\n");
    let refusal = Procedure::new([table.table()], Policy::default()).run("aäa").unwrap_err();
    assert_eq!(refusal.to_string(), "ä U+00E4 at position 2 is not in table");
}

#[test]
fn one_label_never_mixes_two_tables() {
    let tables = [document("U+0061|U+0078\nU+0062\n"), document("U+0061\nU+0062|U+0079\n")];
    let [_, reserved] =
        package_by(&Procedure::new(tables.iter().map(Document::table), Policy::default()), "ab").unwrap();
    assert_eq!(Vec::from_iter(reserved), ["ay", "xb"]);
}

#[test]
fn each_preferred_column_makes_its_own_labels() {
    let [zone, reserved] = package_in(&document("0061;0062;0063;0064\n0062;0062;0063;0061\n"), "aa").unwrap();
    assert_eq!(Vec::from_iter(zone), ["aa", "bb", "cc"]);
    assert_eq!(reserved.len(), 13);
}

#[test]
fn a_variant_past_63_octets_is_dropped_with_its_reason() {
    let table = document("U+0061\nU+0062|U+0061-U+0061\n");
    let (variants, _) =
        Procedure::new([table.table()], Policy::default()).run(&("a".repeat(62) + "b")).unwrap().list(9);
    assert_eq!(variants[1].standing, Standing::Dropped);
    assert!(variants[1].reason.as_ref().unwrap().to_string().contains("64 octets"));
}

#[test]
fn idna2003_maps_the_label_and_each_variant() {
    let table = document("U+0061|U+0042\nU+0073\n");
    let policy = Policy { idna: Idna::V2003, ..Policy::default() };
    let [zone, reserved] = package_by(&Procedure::new([table.table()], policy), "Aß").unwrap();
    assert_eq!((Vec::from_iter(zone), Vec::from_iter(reserved)), (vec!["ass".into()], vec!["bss".into()]));
}

#[test]
fn a_huge_package_is_counted_and_paged_without_listing_it() {
    let table = document("81FA;;53F0,6AAF,7C49,98B1\n");
    let package = Procedure::new([table.table()], Policy::default()).run(&"臺".repeat(30)).unwrap();
    let count = BigUint::from(5u8).pow(30);
    assert_eq!(package.count(), count);
    assert_eq!(Vec::from_iter(package.variants_from(&(count - 1u8)).map(|variant| variant.label)), ["颱".repeat(30)]);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn packages_equal_enumeration(model in model::tables()) {
        let table = model.document();
        let procedure = Procedure::new([table.table()], Policy::default());
        for label in model::labels(3) {
            let expected = model.package(&label);
            prop_assert_eq!(&package_by(&procedure, &label), &expected, "{}", label);
            let sets = procedure.run(&label).ok().map(|package| package.sets(usize::MAX).unwrap());
            prop_assert_eq!(sets.map(|sets| [sets.zone, sets.reserved].map(|set| set.iter().collect())), expected);
        }
    }

    #[test]
    fn collisions_equal_comparing_all_pairs(model in model::tables()) {
        let (table, labels) = (model.document(), model::labels(3));
        let accepted = labels.iter().filter(|label| model.package(label).is_some()).map(String::as_str).collect();
        let found = collisions::collisions(&[Procedure::new([table.table()], Policy::default())], accepted);
        prop_assert_eq!(Vec::from_iter(found.into_iter().map(|pair| pair.map(String::from))), Vec::from_iter(model.collisions(&labels)));
    }
}
