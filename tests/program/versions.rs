//! A version is a file with the rules and the policy of its time, and a zone is the same to every command.

use serde_json::json;

use crate::common::terminal::*;
use crate::common::{SUBMIT, Sandbox, column, corpus};

fn with_added_rule() -> Sandbox {
    let sandbox = Sandbox::with_examples();
    sandbox.write("names.csv", "Name,Table,Holder\nßa,de.txt,A\n").commit();
    sandbox.lvt("audit de.txt --against reference.xml --fix").exits(0);
    sandbox
}

#[test]
fn a_rule_that_is_added_to_the_project_changes_the_table() {
    let sandbox = with_added_rule();
    sandbox.lvt("diff HEAD:de.txt de.txt").exits(1).says("Not compatible");
    let impact = sandbox.json("impact --registrations names.csv --baseline HEAD");
    assert_eq!((column(&impact["names"], "effect"), &impact["names"][0]["new"]), (vec!["refused"], &json!(true)));
    sandbox.lvt("bump --due").exits(0).says("de.txt: version 1.0 → 1.1");
    sandbox.lvt(&format!("submission de.txt --previous HEAD:de.txt {SUBMIT}")).exits(0);
    assert!(!sandbox.read("out/cover-note.txt").to_lowercase().contains("no change of meaning"));
    assert!(sandbox.read("out/changes.html").contains("Not compatible"));
}

#[test]
fn the_rules_of_a_loose_copy_are_unknown_until_they_are_stated() {
    let sandbox = with_added_rule();
    sandbox.write("copy.txt", sandbox.read("de.txt"));
    assert_eq!(sandbox.json("diff copy.txt de.txt")["undecided_because"], "unknown-rules");
    sandbox.lvt("diff copy.txt de.txt").exits(1).says("--same-rules");
    sandbox.lvt("diff copy.txt de.txt --same-rules").exits(0);
}

#[test]
fn a_commit_without_a_project_had_no_rules() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", "U+00E4\nU+00F6\n").commit();
    sandbox.write("lvt.toml", "[[table]]\npath = 't.txt'\n[[table.rule]]\nmin-length = 2\n");
    sandbox.lvt("diff HEAD:t.txt t.txt").exits(1).says("Not compatible").says("without an lvt.toml");
}

#[test]
fn an_earlier_submission_has_its_rules_in_its_complete_file() {
    let sandbox = with_added_rule();
    sandbox.lvt(&format!("submission de.txt {SUBMIT}")).exits(0);
    sandbox.lvt("diff out de.txt").exits(0).says("Compatible");
    sandbox.write("lvt.toml", "[[table]]\npath = 'de.txt'\n[[table.rule]]\nmin-length = 3\n");
    sandbox.lvt("diff out de.txt").exits(1).says("Not compatible");
}

#[test]
fn a_split_is_new_unless_a_table_of_the_baseline_linked_the_names() {
    let impact =
        Sandbox::with_cases("versions/new-split").json("impact --registrations registrations.csv --baseline old");
    assert_eq!(impact["groups"][0]["new"], true, "{impact}");
}

#[test]
fn a_submission_fails_for_a_gap_on_either_side() {
    let sandbox = Sandbox::with_cases("versions/one-sided");
    sandbox.lvt("harmonize --check").exits(1);
    for table in ["cyr.txt", "lat.txt"] {
        sandbox.lvt(&format!("submission {table} {SUBMIT}")).exits(1).says("harmon");
    }
}

fn example_zone() -> Sandbox {
    let sandbox = Sandbox::with_copy_of("tables/zone");
    sandbox.lvt("init --references references").exits(0);
    sandbox
}

#[test]
fn commands_that_look_for_trouble_count_the_references_and_the_index_does_not() {
    let sandbox = example_zone();
    sandbox.lvt("impact --registrations registrations.csv").exits(1).says("coco, сосо");
    sandbox.lvt("collisions --any-table coco сосо").exits(1).says("coco сосо");
    sandbox.lvt("collisions --any-table --tables-only coco сосо").exits(0);
    let index = sandbox.lvt("index coco сосо --format json").says("reference").json();
    assert_ne!(index["labels"][0]["index"], index["labels"][1]["index"]);
}

#[test]
#[cfg(unix)]
fn the_workbench_s_zone_is_the_project_s_whatever_is_open() {
    let sandbox = example_zone();
    sandbox.write("lvt.toml", sandbox.read("lvt.toml").replace("harmonize = true", "harmonize = false"));
    let verdict = sandbox.lvt("harmonize --check").exits(1).out.lines().nth(1).unwrap().to_owned();
    Terminal::start(&sandbox, &["latin.txt"], (160, 50)).see(" rows").send(&["H"]).see(&verdict);

    sandbox.write("lvt.toml", "[[table]]\npath = 'greek.txt'\n").write("copy.txt", "U+03C2\nU+03C3\n");
    sandbox.lvt("harmonize --check").exits(0);
    Terminal::start(&sandbox, &["greek.txt", "copy.txt"], (160, 50)).see(" rows").send(&["H"]).see("✔ In harmony");
}

#[test]
fn names_whose_packages_overlap_collide_where_conflicts_are_refused() {
    let sandbox = Sandbox::with_cases("versions/digits");
    sandbox.lvt("collisions --any-table १२ ๑๒").exits(1);
    sandbox.lvt("collisions --any-table --tables-only १२ ๑๒").exits(1);
    assert_eq!(sandbox.json("impact --registrations registrations.csv")["groups"].as_array().unwrap().len(), 1);
    sandbox.lvt("zone --db z.db register -t deva.txt --holder A १२").exits(0);
    sandbox.lvt("zone --db z.db register -t thai.txt --holder B ๑๒").exits(1);
}

#[test]
fn no_policy_puts_a_blocked_label_into_the_zone() {
    let sandbox = Sandbox::with_cases("claims/activate-all");
    sandbox.lvt("preview -t new.xml bä").exits(0).says("1 zone, 1 reserved");
    sandbox.lvt("diff old.txt new.xml").exits(1).says("Not compatible");
    sandbox.lvt("audit new.xml --against new.xml").exits(0);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_a_label_that_its_holder_may_ask_for_is_a_zone_label_under_any_policy() {
    let (sandbox, reference) = (Sandbox::with_cases("claims"), corpus("icann-2024/references/und-Grek.xml"));
    for activate in ["preferred", "all", "base"] {
        let arguments = ["audit", "allocatable-greek.xml", "--against", &reference, "--activate", activate];
        let ran = sandbox.run(&arguments).exits(1).says("Does not conform");
        assert!(!ran.out.contains("--activate"), "{}", ran.out);
        let audit = sandbox.run(&[&arguments[..], &["--format", "json"]].concat()).json();
        let looser = column(&audit["findings"], "label");
        assert!(column(&audit["stricter"], "label").iter().all(|label| !looser.contains(label)), "{audit}");
    }
}
