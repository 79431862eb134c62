//! The sandbox zone from the command line, under kills and races too.

mod common;

use std::io::Read;
use std::process::Stdio;

use common::{LVT, Ran, Sandbox, column};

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
    let dump = std::fs::read_to_string(common::project("tests/stored/zone-1.sql")).unwrap();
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
