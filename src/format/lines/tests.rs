use proptest::prelude::*;

use crate::engine::testing::same_meaning;
use crate::engine::testing::{document, seeded};
use crate::format::{Document, Format, ProblemKind};
use crate::model::table::{Change, Column, Mention, MetaChange, Row};

const CLEAN: &str =
    "Reference 1 Unicode 3.2\nVersion 1 20020701\n56E2(1);5718(1);5718(1)  # 这是团体的团\n5718(1);;56E2(1),56E3(1)\n";

#[track_caller]
fn expect_change(before: &str, change: Change, after: &str) {
    let mut edited = document(before);
    let undo = edited.change(&[change]).unwrap();
    assert_eq!(edited.text(), after);
    edited.revert(undo);
    assert_eq!(edited.text(), before);
}

fn add(entry: &str, variant: &str) -> Change {
    Change::Add(entry.into(), Mention::new(Column::Variants, variant))
}

#[test]
fn files_as_people_save_them_give_the_same_table_and_keep_their_bytes() {
    let indented: String = CLEAN.lines().map(|line| format!("   {line}\n")).collect();
    let page_break = "\nKonishi, et al.    Informational    [Page 9]\n\x0C\nRFC 3743    JET Guidelines    April 2004\n\n   5718(1);;";
    let texts = [
        format!("\u{FEFF}{CLEAN}"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replacen('\n', "\r", 1).replacen('\n', "\r\n", 1),
        CLEAN.trim_end().into(),
        CLEAN.replace("56E", "u+56e"),
        CLEAN.replace(';', "\t;\u{A0}").replace(' ', "\u{3000}"),
        CLEAN.replace(';', "；").replace(',', "，").replace('(', "（").replace(')', "）").replace('#', "＃"),
        format!("Our Chinese table\nValid;Preferred;Variants\n{CLEAN}"),
        format!("<html><head><title>Table</title></head>\n<body><pre>{}</pre></body></html>\n", CLEAN.trim_end()),
        indented.replace("   5718(1);;", page_break),
    ];
    let utf16 =
        |order: fn(u16) -> [u8; 2], mark: &str| format!("{mark}{CLEAN}").encode_utf16().flat_map(order).collect();
    let legacy = [encoding_rs::GBK, encoding_rs::BIG5, encoding_rs::SHIFT_JIS, encoding_rs::EUC_KR]
        .map(|encoding| encoding.encode(&CLEAN.replace("这是团体的团", "中文 一二三")).0.into_owned());
    let others = [utf16(u16::to_le_bytes, "\u{FEFF}"), utf16(u16::to_be_bytes, "\u{FEFF}")];
    for bytes in texts.into_iter().map(String::into_bytes).chain(others).chain(legacy) {
        let read = Document::from_bytes("table", bytes.clone(), None).unwrap();
        assert!(same_meaning(document(CLEAN).table(), read.table()), "{}", read.text());
        assert_eq!(
            (read.table().meta.version(), read.table().meta.references.len()),
            (Some("1"), 1),
            "{}",
            read.text()
        );
        assert_eq!((read.skipped_lines(), read.to_bytes().unwrap()), (vec![], bytes));
    }
}

#[test]
fn the_format_follows_most_rows() {
    for (text, format, preferred_columns) in [
        ("U+0061\nU+0062\n", Format::Rfc4290, 0),
        ("U+0061|U+0062\nU+0062|U+0061\n0063;;\n", Format::Rfc4290, 0),
        ("0061(1)\n0062(1);0062(1)\n", Format::Rfc3743, 1),
        ("0061;0061;0062;0063\n0062;0061;0062;\n", Format::Rfc3743, 2),
    ] {
        let read = document(text);
        assert_eq!((read.format(), read.table().preferred_columns()), (format, preferred_columns), "{text}");
    }
}

#[test]
fn a_change_never_tips_a_mixed_file_into_the_other_format() {
    let text = "U+0061|U+0062\nU+0061|U+0062\n0063;;\n";
    let mut mixed = document(text);
    assert!(mixed.change(&[Change::MergeDuplicates("a".into())]).unwrap_err().to_string().contains("mix two formats"));
    assert_eq!(mixed.text(), text);
}

#[test]
fn an_edit_to_a_long_mixed_file_gives_the_format_of_a_fresh_reading() {
    let with_columns = |number: usize| format!("{:04X};;", 0x4E00 + number);
    let with_bar = |number: usize| format!("U+{:04X}|U+4E00", 0x4E00 + number);
    // The two formats tie, so that one row tips the vote.
    let rows = (0..210).map(|number| if number % 2 == 0 { with_columns(number) } else { with_bar(number) });
    let text = Vec::from_iter(rows).join("\n");
    for blanked_lines in [0, 2, 4] {
        let mut tipped_lines = Vec::new();
        for line in 190..210 {
            let mut edited = document(&text);
            for blanked in 0..blanked_lines {
                edited.apply(vec![edited.line_edit(blanked, "")]);
            }
            edited.apply(vec![edited.line_edit(line, &with_bar(line))]);
            assert_eq!(edited.format(), document(edited.text()).format(), "line {line}");
            if edited.format() == Format::Rfc4290 {
                tipped_lines.push(line);
            }
        }
        assert_eq!(tipped_lines.last(), Some(&(198 + blanked_lines)));
    }
}

#[test]
fn new_text_follows_the_habits_of_the_file() {
    expect_change("u+00e4 ; ; u+00e5, u+00e6\r\n", add("ä", "é"), "u+00e4 ; ; u+00e5, u+00e6, u+00e9\r\n");
    expect_change(
        "U+0061         # a\nU+0062|U+0061  # b\n",
        add("a", "b"),
        "U+0061|U+0062  # a\nU+0062|U+0061  # b\n",
    );
    expect_change("  0061;;\r  0063;;", Change::AddRow(Row::of("b")), "  0061;;\r  0062;;\r  0063;;");
    expect_change("U+0061\r\nU+0062", Change::AddRow(Row::of("ss")), "U+0061\r\nU+0062\r\nU+0073-U+0073");
    expect_change("U+0061|U+0062 # a\n", Change::Remove("a".into(), "b".into()), "U+0061 # a\n");
}

#[test]
fn a_bump_keeps_each_spelling() {
    let bump = Change::Meta(MetaChange::SetVersion { number: "2".into(), date: jiff::civil::date(2027, 3, 1) });
    expect_change(
        "# Version Number: 1.0\n# Effective Date: October 25th, 2014\nVersion 1 20141025\n0061;;\n",
        bump,
        "# Version Number: 2.0\n# Effective Date: March 1st, 2027\nVersion 2 20270301\n0061;;\n",
    );
}

#[test]
fn an_edit_splits_a_range_and_keeps_a_name() {
    expect_change("U+0061..U+0065 LETTERS\n", add("b", "é"), "# LETTERS\nU+0061\nU+0062|U+00E9\nU+0063..U+0065\n");
    expect_change("U+0061..U+0063\n", Change::RemoveRow("c".into()), "U+0061..U+0062\n");
    expect_change("U+0061 Latin letter a\n", add("a", "b"), "U+0061|U+0062 # Latin letter a\n");
}

#[test]
fn other_spellings_of_a_list_are_read() {
    let text = "0x61\nb U+0062\nU+0063 (c)\nU+0064; PVALID\nU+0065 U+0331\n";
    let read = document(text);
    assert_eq!(Vec::from_iter(read.table().entries().map(Row::entry)), ["a", "b", "c", "d", "e\u{331}"]);
    assert_eq!(document("U+0061; PVALID\nU+0041; DISALLOWED\n").skipped_lines(), [2]);
}

#[test]
fn a_comment_cannot_become_a_row() {
    expect_change("U+0061 # a\n", Change::SetComment("a".into(), "x\nU+0062".into()), "U+0061 # x U+0062\n");
}

const LINE: &str = r"(U\+)?(006[1-4]|D800|61|é)(\([12x]\)?)?([;|；,:\- ](U\+)?(006[1-4])?){0,4}( ?#[ a-z#;]{0,4})?";

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_line_like_a_row_is_read_or_reported(lines in prop::collection::vec(LINE, 1..6)) {
        let read = document(&lines.join("\n"));
        let rows: Vec<usize> = (0..read.table().rows().len()).map(|index| read.line_of_row(index)).collect();
        let mut accounted = [rows, read.skipped_lines()].concat();
        accounted.sort_unstable();
        prop_assert_eq!(accounted, Vec::from_iter(1..=lines.len()));
    }

    #[test]
    fn laying_out_keeps_the_meaning_and_the_comments_and_settles(lines in prop::collection::vec(LINE, 1..6)) {
        let before = document(&lines.join("\n"));

let mut after = before.clone();
        prop_assume!(after.lay_out().is_ok());
        prop_assert!(same_meaning(before.table(), after.table()), "{}", after.text());
        prop_assert!(before.table().entries().map(Row::comment).eq(after.table().entries().map(Row::comment)));
        let errors = |side: &Document| side.problems().iter().filter(|problem| ![ProblemKind::Departure, ProblemKind::StrayText].contains(&problem.kind)).count();
        prop_assert_eq!(errors(&before), errors(&after), "{}", after.text());
        prop_assert!(after.lay_out().unwrap().is_empty(), "{}", after.text());
    }
}
