//! The sandbox zone from the command line, under kills and races too.

use std::io::Read;
use std::process::Stdio;

use crate::common::{LVT, Ran, Sandbox, column};

fn states(sandbox: &Sandbox, labels: &str) -> String {
    column(&sandbox.json(&format!("zone --db z.db show {labels}"))["labels"], "state").join(" ")
}

#[test]
fn a_package_through_its_life() {
    let sandbox = Sandbox::with_examples();
    let zone = |line: &str| sandbox.lvt(&format!("zone --db z.db {line}"));
    zone("list").exits(2).says("no such zone");
    zone("register -t zh-cn.txt -t zh-tw.txt --holder first 聯想集團").exits(0);
    zone("register -t zh-hant.txt --holder second 联想集团").exits(1).says("package of 聯想集團");
    sandbox.lvt("preview -t zh-hant.txt --zone z.db 聨想集团").says("held by first");
    assert_eq!(states(&sandbox, "联想集团 聯想集団 大學"), "zone reserved free");
    zone("activate 聯想集団").exits(0);
    zone("deactivate 联想集团").exits(0);
    zone("deactivate 联想集团").exits(1);
    zone("transfer 联想集团 --holder third").exits(0);
    assert_eq!(states(&sandbox, "联想集团 聯想集団"), "reserved zone");
    zone("list").says("third").says("zh-cn.txt, version 1");
    sandbox.lvt("diff zh-tw.txt de.txt --zone z.db").exits(1).says("聯想集團: newly refused");
    zone("delete 聯想集団").exits(0);
    assert_eq!(states(&sandbox, "聯想集團 联想集团"), "free free");
}

#[test]
#[ignore = "needs named-checkzone"]
fn the_export_is_a_zone_file() {
    let sandbox = Sandbox::with_examples();
    sandbox.lvt("zone --db z.db register -t zh-hant.txt --holder h --labels labels.txt");
    sandbox.write("z.zone", sandbox.lvt("zone --db z.db export").exits(0).says("xn--nds32u3o0awxs IN NS").out);
    Ran::of(&mut sandbox.command("named-checkzone", &["-i", "local", "example", "z.zone"])).exits(0);
}

#[test]
fn a_database_of_schema_1_opens() {
    let sandbox = Sandbox::with_examples();
    let dump = std::fs::read_to_string(crate::common::project("tests/stored/zone-1.sql")).unwrap();
    rusqlite::Connection::open(sandbox.path("z.db")).unwrap().execute_batch(&dump).unwrap();
    assert_eq!(states(&sandbox, "straße strasse strase"), "zone reserved free");
    sandbox.lvt("zone --db z.db register -t zh-hant.txt --holder h 大學").exits(0);
    sandbox.lvt("zone --db z.db show strasse").says("held by first").says("de.txt, version 1.0");
}

#[test]
fn of_processes_that_race_for_a_name_one_wins() {
    for _ in 0..5 {
        let sandbox = Sandbox::with_examples();
        let start = |label| {
            let arguments = ["zone", "--db", "z.db", "register", "-t", "zh-hant.txt", "--holder", label, label];
            sandbox.command(LVT, &arguments).stdout(Stdio::null()).spawn().unwrap()
        };
        let mut codes = ["集團", "集团", "集団", "集團"].map(start).map(|mut child| child.wait().unwrap().code());
        codes.sort();
        assert_eq!(codes, [0, 1, 1, 1].map(Some));
    }
}

#[test]
fn a_killed_bulk_load_leaves_whole_packages() {
    const NAMES: usize = 80_000;
    let sandbox = Sandbox::with_examples();
    sandbox.write("names", String::from_iter((0..NAMES).map(|number| format!("ß{number}\n"))));
    let load = "zone --db z.db register -t de.txt --holder h --labels names --format json";
    let mut child = sandbox.command(LVT, &Vec::from_iter(load.split(' '))).stdout(Stdio::piped()).spawn().unwrap();
    let mut output = child.stdout.take().unwrap();
    output.read_exact(&mut [0; 100]).unwrap();
    let reader = std::thread::spawn(move || std::io::copy(&mut output, &mut std::io::sink()));
    // The journal is there while a later batch is half written.
    while !sandbox.path("z.db-journal").exists() {
        assert!(child.try_wait().unwrap().is_none());
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    reader.join().unwrap().unwrap();
    let packages = &sandbox.json("zone --db z.db list")["packages"];
    let count = packages.as_array().unwrap().len();
    assert!((1..NAMES).contains(&count));
    assert_eq!(column(packages, "reserved"), vec!["1"; count]);
    assert_eq!(states(&sandbox, &format!("ß{0} ss{0} ß{count} ss{count}", count - 1)), "zone reserved free free");
}

#[test]
fn a_ruleset_holds_allocatable_variants_and_never_activates_blocked_ones() {
    let sandbox = Sandbox::with_cases("zone");
    let exported =
        || sandbox.lvt("zone --db z.db export --no-header").out.lines().map(|line| &line[..1]).collect::<String>();
    let register = |rest: &str| sandbox.lvt(&format!("zone --db z.db register -t dispositions.xml --holder {rest}"));
    register("A a").exits(0).says("1 zone, 2 reserved");
    assert_eq!(exported(), "a");
    sandbox.lvt("zone --db z.db activate b").exits(1).says("never activated");
    register("A b").exits(1).says("a blocked variant");
    register("B c").exits(1).says("an allocatable variant in the package of a, held by A");
    register("A c --max-zone-labels 1").exits(1).says("only 1 label");
    register("A c --max-zone-labels 2").exits(0).says("activated as an allocatable variant");
    assert_eq!(exported(), "ac");
    register("B a --replace").exits(1);
    register("A a --replace").exits(0);
    assert_eq!(exported(), "a");
    register("A a --replace --activate all").exits(0);
    assert_eq!(exported(), "ac");
}

#[test]
fn the_zones_policies_come_from_lvt_toml() {
    let sandbox = Sandbox::new();
    sandbox
        .write("t.txt", "U+0061\nU+00DF|U+0073-U+0073\n")
        .write("lvt.toml", "[policy]\nconflicts = 'refuse'\nascii = true\n");
    sandbox.lvt("zone --db z.db register --holder A ass").exits(0);
    sandbox.lvt("zone --db z.db show ass").says("under no table");
    sandbox.lvt("zone --db z.db register --holder A ßa").exits(1).says("without --table");
    let register = |rest: &str| sandbox.lvt(&format!("zone --db z.db register -t t.txt --holder B {rest}"));
    register("aß").exits(1).says("its variant ass is the registered label");
    sandbox.lvt("preview -t t.txt --zone z.db aß").exits(1);
    register("aß plain --conflicts leave-out").exits(0);
    register("é").exits(1).says("t.txt");
}

#[test]
fn names_count_under_any_table_of_a_zone_and_only_under_their_own_in_a_comparison() {
    let sandbox = Sandbox::new();
    sandbox.write("latin.txt", "U+0063|U+0441\nU+006F|U+043E\n").write("cyrillic.txt", "U+043E\nU+0441\n");
    sandbox.write("lvt.toml", "[[table]]\npath = 'latin.txt'\n[[table]]\npath = 'cyrillic.txt'\n");
    sandbox.lvt("collisions -t latin.txt -t cyrillic.txt coco сосо").exits(2).says("--any-table");
    sandbox.lvt("collisions --any-table coco сосо").exits(1).says("1 collision among 2 names; 0 refused");
    let names = sandbox.lvt("which coco сосо x --format json").exits(1).json();
    let takers = [0, 1, 2].map(|place| names["labels"][place]["accepted_by"].to_string());
    assert_eq!(takers, [r#"["latin.txt"]"#, r#"["cyrillic.txt"]"#, "[]"]);
    sandbox.lvt("which x --ascii").exits(0).says("as plain ASCII");
    sandbox.lvt("which -t missing.txt -t latin.txt coco").exits(2).says("coco  latin.txt").says("missing.txt");

    sandbox.lvt("zone --db z.db register -t latin.txt --holder A coco").exits(0);
    sandbox.lvt("zone --db z.db register -t cyrillic.txt --holder B ос").exits(0);
    sandbox.write("next.txt", "U+0063|U+0441\n");
    let ran = sandbox.lvt("diff latin.txt next.txt --zone z.db --format json").says("left out 1 name");
    assert_eq!(column(&ran.json()["outcomes"], "label"), ["coco"]);
}

#[test]
fn a_database_of_schema_2_opens() {
    let sandbox = Sandbox::new();
    let dump = std::fs::read_to_string(crate::common::project("tests/stored/zone-2.sql")).unwrap();
    rusqlite::Connection::open(sandbox.path("z.db")).unwrap().execute_batch(&dump).unwrap();
    assert_eq!(states(&sandbox, "a b c d"), "zone reserved reserved free");
    sandbox.lvt("zone --db z.db activate b").exits(1);
    sandbox.lvt("zone --db z.db activate c").exits(0);
}

#[test]
fn a_database_of_schema_3_opens() {
    let sandbox = Sandbox::new();
    let dump = std::fs::read_to_string(crate::common::project("tests/stored/zone-3.sql")).unwrap();
    rusqlite::Connection::open(sandbox.path("z.db")).unwrap().execute_batch(&dump).unwrap();
    assert_eq!(states(&sandbox, "a b c"), "zone zone free");
    sandbox.lvt("zone --db z.db list").exits(0).says("in conflict with b");
}

#[test]
fn a_database_of_schema_4_opens_with_its_policy_and_the_packages_of_available_labels() {
    let sandbox = Sandbox::new();
    let dump = std::fs::read_to_string(crate::common::project("tests/stored/zone-4.sql")).unwrap();
    rusqlite::Connection::open(sandbox.path("z.db")).unwrap().execute_batch(&dump).unwrap();
    assert_eq!(states(&sandbox, "flußstrand flussstrand flusßtrand"), "zone reserved reserved");
    sandbox.lvt("zone --db z.db activate flussstrand").exits(0);
}
