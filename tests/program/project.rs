//! A whole zone: harmony, the project's status, and the impact on registrations, through the real binary.

use crate::common::terminal::*;
use crate::common::{DETAILS, Sandbox, column, corpus};
use serde_json::{Value, json};

/// Registers the two names of each gap for two holders.
fn confirm(sandbox: &Sandbox, gaps: &[Value], policy: &[&str]) {
    for gap in gaps {
        let _ = std::fs::remove_file(sandbox.path("confirm.db"));
        for (name, holder) in gap["names"].as_array().unwrap().iter().zip(["one", "another"]) {
            let table = name["table"].as_str().map(|table| ["-t", table]);
            let start = ["zone", "--db", "confirm.db", "register", "--holder", holder];
            let label = ["--", name["label"].as_str().unwrap()];
            sandbox
                .run(&Vec::from_iter(
                    start.into_iter().chain(table.into_iter().flatten()).chain(policy.iter().copied()).chain(label),
                ))
                .exits(0);
        }
    }
}

fn gaps(report: &Value) -> &[Value] {
    report["gaps"].as_array().unwrap()
}

fn example_zone() -> Sandbox {
    let sandbox = Sandbox::with_copy_of("tables/zone");
    for name in ["latin.txt", "cyrillic.txt", "greek.txt"] {
        sandbox.write(&format!("old/{name}"), sandbox.read(name));
    }
    sandbox.lvt("init --references references").exits(0).says("no reference");
    sandbox
}

#[test]
fn each_kind_of_gap_has_its_names() {
    for (folder, tables, names, is_closable) in [
        ("sequence", "de.txt pl.txt", [["ss", "pl.txt"], ["ß", "de.txt"]], true),
        ("context", "one.xml two.txt", [["aa", "one.xml"], ["ba", "two.txt"]], true),
        ("empty-variant", "one.xml two.txt", [["a-a", "two.txt"], ["aa", "one.xml"]], false),
        ("preferred-only", "one.txt two.txt", [["aa", "one.txt"], ["ab", "two.txt"]], true),
        ("dropped-by-rule", "one.xml two.txt", [["aa", "one.xml"], ["bb", "two.txt"]], false),
    ] {
        let sandbox = Sandbox::with_cases(&format!("zone/{folder}"));
        let report = sandbox.lvt(&format!("harmonize {tables} --check --format json")).exits(1).json();
        let names = json!(names.map(|[label, table]| json!({ "label": label, "table": table })));
        let gap =
            gaps(&report).iter().find(|gap| gap["names"] == names).unwrap_or_else(|| panic!("{folder}: {report}"));
        assert_eq!((&report["in_harmony"], &gap["closable"]), (&json!(false), &json!(is_closable)), "{folder}");
        confirm(&sandbox, gaps(&report), &[]);
        sandbox.lvt(&format!("harmonize {tables}")).exits(if is_closable { 0 } else { 2 });
        sandbox.lvt(&format!("harmonize {tables} --partial")).exits(i32::from(!is_closable));
        let left = sandbox.json(&format!("harmonize {tables} --check"));
        assert_eq!(left["in_harmony"], is_closable);
        assert!(gaps(&left).iter().all(|gap| gap["reason"].is_string()), "{left}");
    }
}

#[test]
fn a_variant_that_is_switched_off_makes_no_gap() {
    let sandbox = Sandbox::with_cases("zone/switched-off");
    assert_eq!(sandbox.lvt("harmonize fr.xml it.xml --check --format json").exits(0).json()["in_harmony"], true);
}

#[test]
fn a_ruleset_takes_a_variant_with_its_context() {
    let sandbox = Sandbox::with_cases("zone/context");
    let plain =
        r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><range first-cp="0061" last-cp="0063"/></data></lgr>"#;
    sandbox.write("plain.xml", plain).lvt("harmonize plain.xml --with one.xml").exits(0).says("In harmony");
    assert_eq!(column(&sandbox.json("preview -t plain.xml aa")["labels"][0]["variants"], "label"), ["aa", "ab"]);
}

#[test]
fn plain_ascii_names_need_refusals_and_digits_are_not_spread() {
    let sandbox = Sandbox::new();
    for (name, one) in [("deva.txt", "0967"), ("thai.txt", "0E51"), ("beng.txt", "09E7")] {
        sandbox.write(name, format!("U+{one}|U+0031\n"));
    }
    let line = "harmonize deva.txt thai.txt beng.txt --ascii --check";
    let report = sandbox.json(line);
    assert_eq!(column(&report["gaps"], "obstacle"), ["digits", "digits", "digits", "plain-ascii"]);
    assert_eq!(
        (&report["gaps"][3]["names"][0]["table"], &report["if_refused"]["in_harmony"]),
        (&Value::Null, &json!(true))
    );
    confirm(&sandbox, gaps(&report), &["--ascii"]);
    sandbox.lvt(&format!("{line} --conflicts refuse")).exits(0);
}

#[test]
fn two_plain_ascii_names_are_a_gap_even_where_conflicts_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("one.txt", "U+00E9|U+0061:U+0062\n");
    let report = sandbox.lvt("harmonize one.txt --check --ascii --conflicts refuse --format json").exits(1).json();
    assert_eq!(column(&report["gaps"], "obstacle"), ["plain-ascii", "plain-ascii"]);
    confirm(&sandbox, gaps(&report), &["--ascii", "--conflicts", "refuse"]);
}

#[test]
fn names_are_kept_apart_by_a_shared_variant_that_is_too_long_for_a_label() {
    let (sandbox, tail) = (Sandbox::new(), "c".repeat(62));
    sandbox.write("one.txt", "U+0061|U+00E9\nU+0063\n").write("two.txt", "U+0062|U+00E9\nU+0063\n");
    sandbox.lvt("harmonize one.txt two.txt --check --conflicts refuse").exits(0);
    sandbox.lvt(&format!("zone --db z.db register --conflicts refuse -t one.txt --holder A a{tail}")).exits(0);
    sandbox.lvt(&format!("zone --db z.db register -t two.txt --holder B b{tail}")).exits(1);
}

#[test]
fn a_project_goes_from_init_to_a_clean_status() {
    let sandbox = example_zone();
    sandbox.lvt("init").exits(2).says("never replaced");
    let status = sandbox.lvt("status --format json").exits(1).json();
    assert_eq!(column(&status["tables"], "path"), ["cyrillic.txt", "greek.txt", "latin.txt"]);
    assert_eq!(
        [&status["tables"][0]["conforms"], &status["tables"][0]["gaps"], &status["in_harmony"]],
        [&json!(false), &json!(7), &json!(false)]
    );
    sandbox.lvt("check latin.txt").exits(1).says("unharmonized-variant");
    assert_eq!(sandbox.lvt("audit --format json").exits(1).json()["tables"][1]["reference"], Value::Null);
    sandbox.commit();
    sandbox.lvt("audit --fix").exits(0);
    sandbox.lvt("harmonize").exits(0);
    for baseline in ["HEAD", "old"] {
        let tables = &sandbox.json(&format!("status --baseline {baseline}"))["tables"];
        assert_eq!([0, 1, 2].map(|place| tables[place]["bump_due"].as_bool()), [true, false, true].map(Some));
    }
    assert_eq!(column(&sandbox.json("bump --due")["tables"], "path"), ["cyrillic.txt", "latin.txt"]);
    sandbox.lvt("status").exits(0).says("Nothing is left to do");
    assert_eq!(column(&sandbox.json("test-labels")["tables"], "path").len(), 3);
    sandbox.write("lvt.toml", sandbox.read("lvt.toml") + "tlds = ['test']\n");
    // The Greek table has no new version.
    sandbox.run(&[&["submission", "-o", "out", "--previous", "old"], &DETAILS[2..4], &DETAILS[6..]].concat()).exits(1);
    assert!(sandbox.path("out/latin/test_Latn_1.1.xml").exists() && !sandbox.path("out/greek").exists());
}

#[test]
fn look_alikes_are_pointed_out_until_a_reference_of_the_zone_links_them() {
    let sandbox = Sandbox::new();
    sandbox.write("latin.txt", "U+0062\nU+0063\nU+006F\n").write("cyrillic.txt", "U+0436\nU+043E\nU+0441\n");
    sandbox.write("references/common.txt", "U+0063|U+0441\nU+006F|U+043E\n");
    sandbox.lvt("init").exits(0);
    sandbox.lvt("status").says("In harmony").says("look-alikes such as c U+0063 and с U+0441");
    let report = sandbox.json("harmonize --check");
    let pairs = Vec::from_iter(report["look_alikes"].as_array().unwrap().iter().map(|pair| json!({ "names": pair })));
    assert_eq!(Vec::from_iter(pairs.iter().map(|pair| column(&pair["names"], "label"))), [["c", "с"], ["o", "о"]]);
    confirm(&sandbox, &pairs, &[]);

    sandbox.write(
        "lvt.toml",
        sandbox.read("lvt.toml").replace("references = []", "references = ['references/common.txt']"),
    );
    assert_eq!(column(&sandbox.json("harmonize --check")["gaps"], "entry"), ["о", "с", "c", "o"]);
    sandbox.lvt("check cyrillic.txt").exits(1).says("unharmonized-variant");
    sandbox.write("list.csv", "Name,Table,Holder\ncoco,,A\nсосо,,B\n");
    sandbox.lvt("impact --registrations list.csv").exits(1).says("coco, сосо");
    let closed = sandbox.json("harmonize");
    assert_eq!([&closed["in_harmony"], &closed["look_alikes"]], [&json!(true), &json!([])]);

    sandbox.write("lvt.toml", sandbox.read("lvt.toml").replace("harmonize = true", ""));
    sandbox.lvt("status").exits(2).says("need harmonize = true");
}

#[test]
fn one_broken_table_stops_no_other_and_allows_no_proof() {
    let sandbox = example_zone();
    sandbox.lvt("harmonize").exits(0);
    std::fs::remove_file(sandbox.path("greek.txt")).unwrap();
    let status = sandbox.lvt("status --format json").exits(2).says("greek.txt: cannot read").json();
    assert_eq!([&status["tables"][2]["gaps"], &status["in_harmony"]], [&json!(0), &Value::Null]);
    assert_eq!(sandbox.lvt("harmonize --check --format json").exits(2).json()["undecided_because"], "faulty");
    sandbox.lvt("check latin.txt").exits(0).says("could not be proved");
    sandbox.lvt("impact --registrations registrations.csv").exits(2).says("coco, сосо");
}

#[test]
fn folders_are_paired_by_name_and_then_by_tag() {
    let sandbox = example_zone();
    sandbox.write("new/el.txt", sandbox.read("greek.txt")).write("new/thai.txt", "U+0E01\n");
    sandbox.write("new/latin.txt", sandbox.read("latin.txt").replace("U+00E4", "# ä"));
    let pairs = &sandbox.lvt("diff old new --format json").exits(1).json()["pairs"];
    assert_eq!(column(pairs, "verdict"), ["compatible", "incompatible", "added", "removed"]);
    assert_eq!(pairs[0]["old"], "old/greek.txt");
    sandbox.lvt("diff old old").exits(0);
}

#[test]
fn the_impact_names_who_loses_what() {
    let sandbox = example_zone();
    sandbox.lvt("audit --fix").exits(0);
    sandbox.write("latin.txt", sandbox.read("latin.txt").replace("U+00E9 ", "U+00E9|U+0065 "));
    sandbox.write("registrations.csv", sandbox.read("registrations.csv") + "CAFE.example,,=Other,\n☃,,Other,\n");
    let line = "impact --registrations registrations.csv --baseline old";
    let impact = sandbox.json(line);
    assert_eq!(column(&impact["names"], "name"), ["café", "ѡко", "☃"]);
    assert_eq!(column(&impact["names"], "effect"), ["reserved-gained", "refused", "refused"]);
    assert_eq!(impact["names"][1]["columns"]["Email"], "library@example.org");
    let groups = json!([
        { "names": ["café", "cafe"], "holders": ["Example Bakery", "=Other"], "new": true, "rows": [2, 8] },
        { "names": ["coco", "сосо"], "holders": ["Example Bakery", "Example Shop"], "new": true, "rows": [3, 4] },
    ]);
    assert_eq!(impact["groups"], groups);
    sandbox.lvt(&format!("{line} --format csv")).exits(1).says("cafe,cafe,,'=Other,split,yes,");
    assert_eq!(
        sandbox.json(&format!("{line} -t greek.txt"))["names"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|name| name["name"] == "мир")
            .count(),
        0
    );
}

#[test]
fn a_faulty_export_is_never_an_all_clear() {
    let sandbox = example_zone();
    for (rows, complaint) in [
        ("", "no registration"),
        ("a,latin.txt,\n", "row 2: the name has no holder"),
        ("a,,A\n\nb,Thai,B\n", "row 4: the zone has no table \"Thai\""),
        ("a,,\"A\nb,,B\nc,,C\n", "row 2 has a quote that is not closed"),
        ("a,,Example, Inc.\n", "row 2 has more cells"),
        ("a.example,,A\nb.test,,B\n", "row 3: b.test is not in the zone example"),
    ] {
        sandbox
            .write("list.csv", format!("Name,Table,Holder\n{rows}"))
            .lvt("impact --registrations list.csv")
            .exits(2)
            .says(complaint);
    }
    sandbox.lvt("impact --registrations latin.txt").exits(2).says("no row has the headings");
}

#[test]
fn an_export_is_loaded_with_its_conflicts() {
    let sandbox = example_zone();
    sandbox.lvt("harmonize").exits(0);
    sandbox.write(
        "registrations.csv",
        sandbox.read("registrations.csv") + "οδοσ,Grek,Other,\nñ,Latn,Other,\nмир,,Other,\n",
    );
    let load = "zone --db z.db load --registrations registrations.csv";
    let loaded = sandbox.json(load);
    assert_eq!((&loaded["loaded"], column(&loaded["conflicts"], "variant")), (&json!(8), vec!["coco", "οδος"]));
    assert_eq!([&loaded["without_table"], &loaded["left_out"]].map(|list| column(list, "name")), [["ñ"], ["мир"]]);
    let shown = &sandbox.json("zone --db z.db show οδος οδοσ cосо")["labels"];
    assert_eq!((column(shown, "state"), &shown[0]["conflicts"]), (vec!["zone", "zone", "reserved"], &json!(["οδοσ"])));
    assert_eq!(sandbox.json(load)["known"], 8);
    sandbox.lvt("zone --db z.db delete οδοσ").exits(0);
    sandbox.run(&["zone", "--db", "z.db", "transfer", "coco", "--holder", "Example Shop"]).exits(0);
    assert!(!sandbox.lvt("zone --db z.db list").out.contains("conflict"));
}

#[cfg(unix)]
#[test]
fn the_workbench_opens_on_the_overview() {
    let sandbox = example_zone();
    let mut terminal = Terminal::start(&sandbox, &[], (80, 24));
    terminal.see("Overview of 3 tables").see("Not in harmony: 14 gaps").see("looser").see("Gaps Bump");
    terminal.send(&["H"]).see("Close all the gaps").send(&["f"]).see("In harmony").send(&["\x1b"]).see_no("Harmony of");
    terminal
        .send(&["O"])
        .see("In harmony")
        .send(&["Z", "registrations.csv", "\t.", ENTER])
        .see("Reservations are gained")
        .send(&["\x1b[F"])
        .see("coco, сосо");
}

fn registry() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in std::fs::read_dir(corpus("registry")).unwrap().flatten() {
        sandbox.write(&file.file_name().to_string_lossy(), std::fs::read(file.path()).unwrap());
    }
    sandbox
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_a_registry_s_25_tables_go_from_init_to_harmony_and_impact() {
    let sandbox = registry();
    let started = sandbox
        .run(&[
            "init",
            "--references",
            &corpus("icann-2024/references"),
            "--conflicts",
            "refuse",
            "--ascii",
            "--format",
            "json",
        ])
        .exits(0)
        .json();
    let reference_of = |path: &str| {
        let table = started["tables"].as_array().unwrap().iter().find(|table| table["path"] == path).unwrap();
        table["reference"].as_str().map(|file| file.rsplit('/').next().unwrap())
    };
    let picked =
        ["Chinese-IDN.txt", "Traditional-Chinese-IDN.txt", "Thai-IDN.txt", "Tibetan-IDN.txt"].map(reference_of);
    assert_eq!(picked, [Some("zh.xml"), Some("zh.xml"), Some("und-Thai.xml"), None]);
    sandbox.commit();
    let status = sandbox.lvt("status --format json").exits(1).json();
    assert_eq!((status["tables"].as_array().unwrap().len(), &status["in_harmony"]), (25, &json!(false)));
    let report = sandbox.json("harmonize --check");
    confirm(&sandbox, &Vec::from_iter(gaps(&report).iter().step_by(97).cloned()), &[]);
    assert_eq!(sandbox.json("harmonize --partial")["in_harmony"], true);
    sandbox.write("list.csv", "Name,Table,Holder\n123,,A\n१२३,Deva,B\n台灣,zh-Hant,C\n☃,,D\n");
    let impact = sandbox.lvt("impact --registrations list.csv --baseline HEAD --format json").exits(1).json();
    assert_eq!(impact["groups"][0]["names"], json!(["123", "१२३"]));
    assert!(column(&impact["names"], "effect").contains(&"reserved-gained"));
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_icann_s_references_are_decided_in_pairs_and_all_together() {
    let (sandbox, reference) = (Sandbox::new(), |tag: &str| corpus(&format!("icann-2024/references/{tag}.xml")));
    let harmony = |files: &[String]| {
        let arguments =
            ["harmonize", "--check", "--format", "json"].into_iter().chain(files.iter().map(String::as_str));
        sandbox.run(&Vec::from_iter(arguments)).json()
    };
    let latin = Vec::from_iter("bs da de en es fi fr hu is it lt lv no pl pt sv und-Latn".split(' ').map(reference));
    for (place, one) in latin.iter().enumerate() {
        for other in &latin[..place] {
            let report = harmony(&[one.clone(), other.clone()]);
            assert_eq!(report["complete"], true, "{one} {other}");
            confirm(&sandbox, &gaps(&report)[..gaps(&report).len().min(1)], &[]);
        }
    }
    assert!(column(&harmony(&["de", "pl"].map(reference))["gaps"], "entry").contains(&"ss"));
    let files = std::fs::read_dir(corpus("icann-2024/references")).unwrap().flatten();
    let all = harmony(&Vec::from_iter(files.map(|file| file.path().display().to_string())));
    assert_eq!(all["in_harmony"], false);
    confirm(&sandbox, &Vec::from_iter(gaps(&all).iter().step_by(499).cloned()), &[]);
}
