//! The command line's contract: flags, JSON fields and exit codes.

use crate::common::{DETAILS, Ran, Sandbox, column};
use serde_json::json;

const ONE_WAY: &str = "# Version: 1.9\nU+0061|U+0062\nU+0062\n";

#[test]
fn check_reports_in_json_for_people_and_for_github() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", ONE_WAY);
    let file = &sandbox.json("check t.txt")["files"][0];
    assert_eq!(
        json!([file["path"], file["format"], file["rows"], file["version"]]),
        json!(["t.txt", "rfc4290", 2, "1.9"])
    );
    let fields = ["rule", "severity", "line", "column", "fixable"].map(|field| &file["diagnostics"][0][field]);
    assert_eq!(json!(fields), json!(["one-way-variant", "warning", 2, 8, true]));
    let shown = sandbox
        .lvt("check t.txt")
        .exits(0)
        .says("warning[one-way-variant]")
        .says("t.txt:2:8")
        .says("2 | U+0061|U+0062");
    assert!(!shown.out.contains('\x1b'));
    sandbox
        .lvt("check t.txt --format github")
        .says("::warning file=t.txt,line=2,col=8,title=one-way-variant::a U+0061");
}

#[test]
fn levels_come_from_flags_and_from_lvt_toml() {
    let sandbox = Sandbox::new();
    sandbox.write("sub/t.txt", ONE_WAY).lvt("check sub/t.txt --deny warnings").exits(1);
    sandbox.write("lvt.toml", "[rules]\none-way-variant = 'error'\n").lvt("check sub/t.txt").exits(1);
    sandbox.lvt("check sub/t.txt --allow one-way-variant").exits(0);
    sandbox.lvt("check sub/t.txt --allow one-way").exits(2).says("did you mean one-way-variant");
    sandbox.write("loose.txt", "U+0061;;\n").lvt("check loose.txt --strict").exits(1).says("error[abnf-departure]");
}

#[test]
fn the_examples_are_clean_and_their_samples_are_tests() {
    let sandbox = Sandbox::with_examples();
    sandbox.lvt("check").exits(0);
    sandbox.write("de.txt", sandbox.read("de.txt").replace("U+00DF|U+0073-U+0073", "U+00DF"));
    sandbox.lvt("check").exits(1).says("the sample straße lacks the reserved labels strasse");
}

#[test]
fn preview_lists_zone_labels_first_up_to_the_limit() {
    let sandbox = Sandbox::with_examples();
    let labels = &sandbox
        .lvt("preview -t zh-cn.txt -t zh-TW xn--nds32u3o0awxs.tw 团 --limit 3 --format json")
        .exits(1)
        .json()["labels"];
    let fields = ["status", "u_label", "a_label", "reason", "candidates", "complete"].map(|field| &labels[0][field]);
    assert_eq!(json!(fields), json!(["accepted", "聯想集團", "xn--nds32u3o0awxs", null, "9", false]));
    assert_eq!(column(&labels[0]["variants"], "disposition"), ["zone", "zone", "reserved"]);
    assert_eq!(labels[1]["reason"], "团 U+56E2 at position 1 is not in zh-tw.txt");
    assert_eq!(
        column(&sandbox.json("preview -t ca.xml cafè")["labels"][0]["variants"], "disposition")[..3],
        ["valid", "allocatable", "blocked"]
    );
    let long =
        sandbox.write("t.txt", "U+0061|U+0062\n").json(&format!("preview -t t.txt {} --limit 0", "a".repeat(12)));
    assert!(column(&long["labels"][0]["variants"], "label").is_sorted_by(|one, next| one < next));
    assert_eq!(long["labels"][0]["variants"][4095]["label"], "b".repeat(12));
    sandbox
        .write("broken.txt", "U+0061\nU+00G2\n")
        .lvt("preview -t broken.txt a")
        .exits(2)
        .says("line 2 could not be read");
}

#[test]
fn diff_has_rows_witnesses_outcomes_and_collisions() {
    let sandbox = Sandbox::new();
    sandbox
        .write("old.txt", "U+0061\nU+0062\n")
        .write("new.txt", format!("{ONE_WAY}U+0063\n"))
        .write("names", "a.example\nb\n");
    let report = sandbox.lvt("diff old.txt new.txt --labels names --format json").exits(1).json();
    assert_eq!(report["compatible"], false);
    assert_eq!(
        ["added", "removed", "changed"].map(|kind| column(&report["rows"][kind], "valid")),
        [vec!["c"], vec![], vec!["a"]]
    );
    assert_eq!(report["witnesses"], json!([{ "valid": "a", "label": "a" }, { "valid": "c", "label": "c" }]));
    assert_eq!(
        (column(&report["outcomes"], "label"), &report["outcomes"][0]["reserved"]["added"]),
        (vec!["a"], &json!(["b"]))
    );
    assert_eq!(report["collisions"], json!([{ "labels": ["a", "b"] }]));
    assert_eq!(sandbox.json("collisions -t new.txt --labels names")["collisions"], report["collisions"]);
    sandbox.lvt("diff new.txt new.txt").exits(0);
}

#[test]
#[ignore = "needs git"]
fn either_side_may_be_a_git_revision() {
    let sandbox = Sandbox::new();
    sandbox.write("sub/t.txt", ONE_WAY).commit();
    sandbox
        .write("sub/t.txt", format!("{ONE_WAY}U+0063\n"))
        .lvt("diff HEAD:sub/t.txt sub/t.txt")
        .exits(1)
        .says("1 row added");
    sandbox.lvt("check sub/t.txt --baseline HEAD:sub/t.txt").says("version-not-bumped");
    sandbox.lvt("diff -- --output=made:sub/t.txt sub/t.txt").exits(2);
    assert!(!sandbox.path("made").exists());
}

#[test]
fn bump_fix_and_fmt_change_files_in_place() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", ONE_WAY.replace('|', "｜")).lvt("fix t.txt").exits(0);
    sandbox.lvt("fix t.txt --rule one-way-variant --diff").exits(1).says("+U+0062|U+0061");
    assert_eq!(sandbox.read("t.txt"), ONE_WAY);
    sandbox.lvt("fix t.txt --rule one-way-variant").exits(0);
    sandbox.lvt("bump t.txt --date 2027-03-01").exits(0);
    assert_eq!(sandbox.read("t.txt"), "# Version: 1.10\n# Effective Date: 2027-03-01\nU+0061|U+0062\nU+0062|U+0061\n");
    sandbox.write("t.txt", "U+0061 | U+00e4 # a\nU+0062#b").lvt("fmt t.txt --check").exits(1);
    sandbox.lvt("fmt t.txt").exits(0);
    assert_eq!(sandbox.read("t.txt"), "U+0061|U+00E4  # a\nU+0062         #b\n");
}

#[test]
fn a_new_table_is_clean_in_every_format_and_replaces_nothing() {
    let sandbox = Sandbox::new();
    for format in ["rfc3743", "rfc4290", "lgr"] {
        sandbox.lvt(&format!("new {format} --tag Arab --to {format}")).exits(0);
        sandbox.lvt(&format!("check {format} --deny warnings")).exits(0);
    }
    sandbox.lvt("new lgr --tag de").exits(2).says("already exists");
    sandbox.lvt("new other --tag Arabic").exits(2).says("write Arab");
}

#[test]
fn losing_meaning_needs_lossy() {
    let sandbox = Sandbox::with_examples();
    sandbox.lvt("convert zh-hant.txt --to rfc4290 -o out.txt").exits(1).says("cannot hold preferred variants");
    assert!(!sandbox.path("out.txt").exists());
    sandbox.lvt("convert zh-hant.txt --to rfc4290 -o out.txt --lossy").exits(0);
    sandbox.lvt("diff zh-hant.txt out.txt").exits(1);
}

#[test]
fn label_shows_each_step_and_both_editions() {
    let sandbox = Sandbox::new();
    sandbox.lvt("label faß").exits(0).says("IDNA2003: fass").says("queries both xn--fa-hia and fass");
    sandbox.lvt("label a·b").exits(1).says("a [·] b");
    sandbox.lvt("label a·b --lookup").exits(0);
    sandbox.lvt("label faß --pair xn--fa-hib").exits(1).says("does not match");
    assert_eq!(column(&sandbox.json("label ｘｎ--n3h --idna 2003")["labels"], "u_label"), ["☃"]);
    sandbox.lvt("label xn--abc-").exits(1).says("fake A-label");
    assert_eq!(column(&sandbox.json("label ☃ --idna 2003")["labels"], "a_label"), ["xn--n3h"]);
}

#[test]
fn a_submission_is_reproducible_and_written_whole_or_not_at_all() {
    let sandbox = Sandbox::with_examples();
    let submit = |more: &str| {
        sandbox.run(&[&["submission", "zh-hant.txt"], &DETAILS[..], &Vec::from_iter(more.split(' '))].concat())
    };
    sandbox.write("old.txt", sandbox.read("zh-hant.txt"));
    submit("-o one --previous old.txt").exits(1).says("run `lvt bump`");
    assert!(!sandbox.path("one").exists());
    sandbox.lvt("bump zh-hant.txt").exits(0);
    submit("-o one --previous old.txt --tld 台灣 --remember").exits(0);
    sandbox.lvt("submission zh-hant.txt -o two --previous old.txt --effective 2027-01-15").exits(0);
    let sums = sandbox.read("one/SHA256SUMS");
    assert_eq!(sums, sandbox.read("two/SHA256SUMS"));
    for name in [
        "changes.html",
        "cover-note.txt",
        "example_zh-Hant_2.html",
        "example_zh-Hant_2.xml",
        "xn--kpry57d_zh-Hant_2.txt",
    ] {
        let digest = <sha2::Sha256 as sha2::Digest>::digest(sandbox.read(&format!("one/{name}")));
        assert!(
            sums.contains(&format!("{}  {name}\n", String::from_iter(digest.iter().map(|byte| format!("{byte:02x}")))))
        );
    }
    sandbox.lvt("diff zh-hant.txt one/example_zh-Hant_2.xml").exits(0);
}

#[test]
fn completions_and_the_manual_know_the_commands() {
    let sandbox = Sandbox::new();
    sandbox.lvt("completions bash").exits(0).says("submission");
    sandbox.lvt("man").exits(0).says("LVT ZONE REGISTER");
    Ran::of(sandbox.command(crate::common::LVT, &["explain", "syntax"]).env_clear()).exits(0).says("Default: error");
}
