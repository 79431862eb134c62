use proptest::prelude::*;

use crate::engine::testing::same_meaning;
use crate::engine::testing::{document, model, seeded};
use crate::error::Result;
use crate::format::Document;
use crate::format::convert::{Target, convert};

fn read(text: &str) -> Result<Document> {
    Document::from_bytes("t.csv", text.into(), None)
}

fn round_trip(source: &Document, target: Target) -> Document {
    let bytes = convert(&[source], target, Default::default()).unwrap().text;
    Document::from_bytes(&format!("t.{}", target.extension()), bytes, None).unwrap()
}

#[test]
fn columns_are_found_by_their_headings() {
    let expected = document("56E2;5718;5718\n5718;;56E2,56E3\n");
    for text in [
        "Character,Preferred,Variants\n团,團,團\n團,,\"团, 団\"\n",
        "Our table\n\nVariants;Notes;Code point;Preferred variant\r\nU+5718;x;56e2;5718\r\n;;;\r\n56E2 56E3;;U+5718;\r\n",
        "Character\tCode point\tPreferred\tVariants\n团\tU+56E2\t團\t團\n\tU+5718\t\t团団\n",
    ] {
        assert!(same_meaning(expected.table(), read(text).unwrap().table()), "{text}");
    }
}

#[test]
fn a_legacy_encoding_is_read() {
    let text = "Character,Variants,Comment\n團,糰,這是團體的團字與其異體字\n";
    let table =
        Document::from_bytes("t.csv", encoding_rs::BIG5.encode(text).0.into(), Some(encoding_rs::BIG5)).unwrap();
    assert!(same_meaning(read(text).unwrap().table(), table.table()));
}

#[test]
fn a_damaged_or_unclear_cell_is_named() {
    for (text, message) in [
        ("Code point\n4.00E+00\n", "cell A2 holds 4.00E+00"),
        ("Title\n\nCode point,Variants\n0062,61\n", "cell B4 holds 61"),
        ("Character\n#NAME?\n", "cell A2"),
        ("Character,Variants\na,?\n", "cell B2"),
        ("Character,Code point\na,U+0062\n", "cell B2 says b, but A2 says a"),
        ("Character,Variants\na,b,c\n", "cell C2 stands under no heading"),
        ("Character,Variants\n,b\n", "row 2 has variants but no character"),
        ("a,b\n", "no row of headings"),
    ] {
        let error = read(text).unwrap_err().to_string();
        assert!(error.starts_with("t.csv: ") && error.contains(message), "{error}");
    }
}

#[test]
fn nothing_exported_becomes_a_number_or_a_formula() {
    let source = document("U+002D # =1+1\nU+0031|U+0031-U+0065-U+0033\nU+003D\nU+1E10 # 'quoted', \"too\"\nU+4E00\n");
    let text = String::from_utf8(convert(&[&source], Target::Csv, Default::default()).unwrap().text).unwrap();
    for cell in text.lines().flat_map(|line| line.split(',')) {
        assert!(!cell.starts_with(['=', '-', '+', '@']) && (cell.len() < 2 || cell.parse::<f64>().is_err()), "{cell}");
    }
    for target in [Target::Csv, Target::Tsv, Target::Xlsx] {
        let back = round_trip(&source, target);
        assert!(
            source.table().entries().zip(back.table().entries()).all(|(row, other)| row.same_as(other)),
            "{}",
            back.text()
        );
        assert_eq!(back.table().entry_count(), 5);
    }
}

#[test]
fn a_ruleset_with_sequences_makes_a_sheet_that_can_be_read() {
    let source = document(&include_str!("../../../tables/ca.xml").replace("<data>", "<data><char cp='006C 006C'/>"));
    assert!(
        convert(&[&source], Target::Csv, Default::default())
            .unwrap()
            .losses
            .iter()
            .any(|loss| loss.what.contains("sequences"))
    );
    assert_eq!(round_trip(&source, Target::Csv).table().entry_count(), source.table().entry_count() - 1);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_table_survives_a_spreadsheet(model in model::tables()) {
        for target in [Target::Csv, Target::Tsv, Target::Xlsx] {
            let back = round_trip(&model.document(), target);
            prop_assert!(same_meaning(model.document().table(), back.table()), "{}", back.text());
        }
    }
}
