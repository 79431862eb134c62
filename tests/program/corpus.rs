//! Published tables against their expected results. The corpus is not part of the project: `LVT_CORPUS` names it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::common::{DETAILS, Ran, Sandbox, column, corpus};
use lvt::{Policy, Registrar, Standing, Table};
use serde_json::Value;

fn records(path: &str) -> Vec<Value> {
    let records: Vec<Value> =
        fs::read_to_string(corpus(path)).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(!records.is_empty());
    records
}

fn expected(path: &str) -> serde_json::Map<String, Value> {
    serde_json::from_slice(&fs::read(corpus(path)).unwrap()).unwrap()
}

fn files(folder: &str, extension: &str) -> Vec<String> {
    let names = fs::read_dir(corpus(folder)).unwrap().flatten().map(|file| file.file_name().into_string().unwrap());
    let names: Vec<String> = names.filter(|name| name.ends_with(extension)).collect();
    assert!(!names.is_empty());
    names
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_every_file_is_written_back_byte_for_byte() {
    for (folder, extension) in [("tables", ".txt"), ("lgr", ".xml")] {
        for path in files(folder, extension).iter().map(|name| corpus(&format!("{folder}/{name}"))) {
            assert!(Table::open(&path).unwrap().to_bytes().unwrap() == fs::read(&path).unwrap(), "{path}");
        }
    }
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_tables_have_their_expected_rows_and_diagnostics() {
    for (name, expected) in expected("expected/tables.json") {
        let report = Sandbox::new().run(&["check", &corpus(&format!("tables/{name}")), "--format", "json"]).json();
        let file = &report["files"][0];
        for field in ["format", "rows", "version"] {
            assert_eq!(file[field], expected[field], "{name} {field}");
        }
        for (rule, lines) in expected["lines"].as_object().unwrap() {
            let own = file["diagnostics"].as_array().unwrap().iter().filter(|diagnostic| diagnostic["rule"] == **rule);
            assert_eq!(own.map(|diagnostic| diagnostic["line"].clone()).collect::<Value>(), *lines, "{name} {rule}");
        }
    }
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_the_procedure_gives_the_expected_packages() {
    let open = |name: String| (name.clone(), Table::open(corpus(&format!("tables/{name}"))).unwrap());
    let tables: BTreeMap<String, Table> = files("tables", ".txt").into_iter().map(open).collect();
    for case in records("expected/procedure.jsonl") {
        let languages = case["tables"].as_array().unwrap().iter().map(|name| &tables[name.as_str().unwrap()]);
        let package = Registrar::new(languages, Policy::default()).package(case["label"].as_str().unwrap());
        assert_eq!(package.is_ok(), case["status"] == "accepted", "{case}");
        for standing in [Standing::Zone, Standing::Reserved] {
            let own =
                package.iter().flat_map(|package| package.variants()).filter(|variant| variant.standing == standing);
            let expected: BTreeSet<String> = serde_json::from_value(case[standing.name()].clone()).unwrap();
            assert_eq!(own.map(|variant| variant.label).collect::<BTreeSet<_>>(), expected, "{}", case["label"]);
        }
    }
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_labels_have_their_expected_a_labels() {
    let cases = records("expected/idna2008.jsonl");
    let arguments =
        ["label", "--format", "json", "--"].into_iter().chain(cases.iter().map(|case| case["label"].as_str().unwrap()));
    let report = Sandbox::new().run(&arguments.collect::<Vec<_>>()).json();
    for (index, case) in cases.iter().enumerate() {
        assert_eq!(report["labels"][index]["a_label"], case["a_label"], "{}", report["labels"][index]);
    }
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_version_pairs_differ_as_expected() {
    for (pair, counts) in expected("expected/diffs.json") {
        let paths: Vec<String> = pair.split(' ').map(|name| corpus(&format!("tables/{name}"))).collect();
        let report = Sandbox::new().run(&["diff", &paths[0], &paths[1], "--format", "json"]).exits(1).json();
        for kind in ["added", "removed", "changed"] {
            assert_eq!(report["rows"][kind].as_array().unwrap().len(), counts[kind], "{pair} {kind}");
        }
        assert_eq!(
            column(&report["witnesses"], "label").len() as u64,
            counts.as_object().unwrap().values().filter_map(Value::as_u64).sum::<u64>()
        );
    }
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_rulesets_give_the_expected_dispositions() {
    for name in files("expected/lgr", ".jsonl") {
        let table = Table::open(corpus(&format!("lgr/{}", name.replace(".jsonl", ".xml")))).unwrap();
        let errors: Vec<_> =
            table.check(Policy::default()).into_iter().filter(|found| found.severity == lvt::Severity::Error).collect();
        assert_eq!(errors, [], "{name}");
        for case in records(&format!("expected/lgr/{name}")) {
            let label = case["label"].as_str().unwrap();
            let package = Registrar::new([&table], Policy::default()).package(label);
            let kept = package
                .iter()
                .flat_map(|package| package.variants())
                .filter(|variant| variant.standing != Standing::Dropped);
            let dispositions = Value::from_iter(kept.map(|variant| (variant.label, variant.disposition)));
            assert_eq!(dispositions, case["variants"], "{name} {label}");
            assert_eq!(
                dispositions.get(label).and_then(Value::as_str).unwrap_or("invalid"),
                case["disposition"],
                "{name} {label}"
            );
        }
    }
}

fn validate(sandbox: &Sandbox, file: &str) {
    Ran::of(&mut sandbox.command("xmllint", &["--noout", "--relaxng", &corpus("lgr/lgr.rng"), file])).exits(0);
}

#[test]
#[ignore = "needs the corpus and xmllint: set LVT_CORPUS"]
fn corpus_every_table_converts_without_a_change_of_meaning() {
    let sandbox = Sandbox::with_examples();
    let published = files("tables", ".txt").into_iter().map(|name| corpus(&format!("tables/{name}")));
    for source in published.chain(["el.txt", "hi.txt", "zh-tw.txt"].map(String::from)) {
        for (target, file) in [("lgr", "out.xml"), ("csv", "out.csv")] {
            // A spreadsheet cannot hold the rule that lvt.toml gives this one.
            let loses_rule = source == "el.txt" && target == "csv";
            let lossy = loses_rule.then_some("--lossy");
            sandbox
                .run(&Vec::from_iter(["convert", &source, "--to", target, "-o", file].into_iter().chain(lossy)))
                .exits(0);
            sandbox.run(&["diff", &source, file, "--same-rules"]).exits(0);
        }
        validate(&sandbox, "out.xml");
    }
}

#[test]
#[ignore = "needs the corpus and xmllint: set LVT_CORPUS"]
fn corpus_two_chinese_tables_merge_into_one_ruleset() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["convert", &corpus("tables/zh-hans.txt"), &corpus("tables/zh-hant.txt"), "--to", "lgr", "-o", "zh.xml"])
        .exits(0);
    validate(&sandbox, "zh.xml");
    let merged = Table::open(sandbox.path("zh.xml")).unwrap();
    for case in records("expected/procedure.jsonl")
        .iter()
        .filter(|case| case["tables"] == serde_json::json!(["zh-hans.txt", "zh-hant.txt"]))
    {
        let package = Registrar::new([&merged], Policy::default()).package(case["label"].as_str().unwrap());
        for standing in [Standing::Zone, Standing::Reserved] {
            let own =
                package.iter().flat_map(|package| package.variants()).filter(|variant| variant.standing == standing);
            assert_eq!(
                Value::from_iter(own.map(|variant| variant.label).collect::<BTreeSet<_>>()),
                case[standing.name()]
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus and xmllint: set LVT_CORPUS"]
fn corpus_submissions_check_compare_and_validate() {
    let sandbox = Sandbox::with_examples();
    for (source, stem) in [
        (corpus("tables/zh-hant.txt"), "real/example_zh-Hant_1.0"),
        ("zh-hant.txt".into(), "bundled/example_zh-Hant_1"),
    ] {
        sandbox.run(&[&["submission", &source, "-o", stem.split('/').next().unwrap()], &DETAILS[..]].concat()).exits(0);
        for file in ["txt", "xml"].map(|extension| format!("{stem}.{extension}")) {
            sandbox.run(&["check", &file]).exits(0);
            sandbox.run(&["diff", &source, &file]).exits(0);
        }
        validate(&sandbox, &format!("{stem}.xml"));
    }
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_reviewed_rulesets_get_a_handful_of_diagnostics() {
    for folder in ["lgr", "references", "versions"] {
        for path in files(folder, ".xml").iter().map(|name| corpus(&format!("{folder}/{name}"))) {
            let diagnostics = Table::open(&path).unwrap().check(Policy::default());
            assert!(diagnostics.len() <= 6, "{path}: {diagnostics:#?}");
        }
    }
}
