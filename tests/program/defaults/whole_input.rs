//! A claim needs the whole input, and 0 means that all was checked.

use proptest::prelude::*;

use super::cases;
use crate::common::model::{self, seeded};
use crate::common::{SUBMIT, Sandbox};

#[test]
fn nothing_is_proved_of_or_fixed_from_a_table_with_a_typo() {
    let sandbox = cases();
    let before = sandbox.read("de.txt");
    for line in [
        "diff de-typo.txt de.txt",
        "audit de-typo.txt --against de.txt",
        "harmonize --check de-typo.txt ru.txt",
        "audit de.txt --against de-typo.txt --fix",
        "index -t de-typo.txt bär",
    ] {
        let answer = sandbox.lvt(&format!("{line} --format json")).exits(2).json();
        assert!(answer["unchecked"][0].as_str().unwrap().contains("de-typo.txt: line 4"), "{answer}");
    }
    assert_eq!(sandbox.read("de.txt"), before);
    sandbox.lvt("bump de-typo.txt").exits(0);
    let table = lvt::Table::open(sandbox.path("de-typo.txt")).unwrap();
    let zone = lvt::ZoneRegistrar::new([table], lvt::Policy::default());
    assert_eq!(zone.index_label("a").unwrap_err().kind(), lvt::RefusalKind::Table);
}

#[test]
fn an_answer_that_left_something_out_is_no_all_clear() {
    let sandbox = cases();
    sandbox.lvt_in("project", "audit").exits(1).says("No table was audited");
    sandbox.lvt("test -t de.txt skipped-row.csv").exits(1).says("café");
    sandbox.lvt("test -t de.txt avail.csv").exits(1).says("bär");
    sandbox.write("other.csv", "label,table,status\nbär,de.txt,accepted\ncafé,fr.txt,accepted\n");
    sandbox.lvt("test -t de.txt other.csv").exits(0).says("1 of 1");
    let answer = sandbox
        .append("other.csv", "café,table 7,accepted\n")
        .lvt("test -t de.txt other.csv --format json")
        .exits(1)
        .json();
    assert_eq!(answer["unchecked"].as_array().unwrap().len(), 1);
    Sandbox::with_cases("reading").lvt("test -t sharp-s.txt answers-two-columns.csv").exits(2).says("contradict");
}

/// The table in a format, with the name of its file.
fn written(sandbox: &Sandbox, table: &model::Table, format: &str) -> (&'static str, String) {
    let text = table.text("sv");
    let converted = |to: &str| {
        sandbox.write("source.txt", &text).lvt(&format!("convert source.txt --to {to} --lossy")).exits(0).out
    };
    let cells = |line: &str| String::from_iter(line.split(',').map(|cell| format!("<td>{cell}</td>")));
    match format {
        "rfc3743" => ("bad.txt", text),
        "rfc4290" => ("bad.txt", converted("rfc4290")),
        "lgr" => ("bad.xml", converted("lgr")),
        "csv" => ("bad.csv", converted("csv")),
        "tsv" => ("bad.tsv", converted("tsv")),
        "lines" => ("bad.html", format!("<html><pre>\n{text}</pre></html>")),
        _ => {
            let sheet = converted("csv");
            let rows =
                sheet.lines().filter(|line| !line.contains('#')).map(|line| format!("<tr>{}</tr>\n", cells(line)));
            ("bad.html", format!("<html><table>\n{}</table></html>", String::from_iter(rows)))
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn after_one_row_is_damaged_no_command_claims_or_fixes_anything(
        table in model::tables(),
        format in proptest::sample::select(vec!["rfc3743", "rfc4290", "lgr", "csv", "tsv", "lines", "cells"]),
        place in any::<proptest::sample::Index>(),
        damage in proptest::sample::select(vec!["00G", "0O?", "00E4E4E", "00-"]),
    ) {
        let sandbox = Sandbox::new();
        let (bad, mut text) = written(&sandbox, &table, format);
        sandbox.write("good.txt", table.text("sv")).write(bad, &text).lvt(&format!("diff {bad} {bad}")).exits(0);
        let rows_end = text.find("</data>").unwrap_or(text.len());
        let starts = Vec::from_iter(["00E", "00F"].iter().flat_map(|start| text[..rows_end].match_indices(start)).map(|(at, _)| at));
        let start = *place.get(&starts);
        text.replace_range(start..start + 3, damage);
        sandbox.write(bad, &text).write("names.csv", "Name,Holder\nä,A\n");
        let config = format!("harmonize = true\n[[table]]\npath = 'good.txt'\nreference = '{bad}'\n[[table]]\npath = '{bad}'\n");
        sandbox.write("lvt.toml", &config);
        for line in [
            format!("diff good.txt {bad}"),
            format!("diff {bad} {bad}"),
            format!("audit {bad} --against good.txt --fix"),
            "audit good.txt --fix".into(),
            "harmonize".into(),

            "status".into(),
            "impact --registrations names.csv".into(),
            "index ä".into(),
            "collisions --any-table ä ö".into(),
            format!("preview -t {bad} ä"),
            format!("convert {bad} --to lgr -o new.xml"),
            format!("combine union good.txt {bad} -o new.xml"),
            format!("submission {SUBMIT}"),
            format!("submission {bad} {SUBMIT}"),
        ] {
            let ran = sandbox.lvt(&line);
            let claims = ["Compatible", "Conforms", "In harmony:", "Nothing is left"].iter().any(|claim| ran.out.contains(claim));
            prop_assert!(ran.code != 0 && !claims, "{}\n{}\n{}", line, text, ran.out);
        }
        prop_assert_eq!([sandbox.read(bad), sandbox.read("good.txt"), sandbox.read("lvt.toml")], [text, table.text("sv"), config]);
        prop_assert!(sandbox.files_in("out").is_empty() && !sandbox.path("new.xml").exists());
    }
}
