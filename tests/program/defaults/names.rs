//! Lists and exports as registries have them.

use serde_json::json;

use super::cases;
use crate::common::{Sandbox, column, project};

#[test]
fn a_name_of_three_labels_needs_its_zone() {
    let sandbox = cases();
    sandbox.write("export.csv", "Name,Holder\nwww.café.example,A\n").write("list.txt", "www.café.example\n");
    sandbox.lvt("zone --db z.db register -t de.txt --holder A mail kunde").exits(0);
    for line in [
        "which -t de.txt www.café.example",
        "index -t de.txt --labels list.txt",
        "test -t de.txt full-name.csv",
        "impact -t de.txt --registrations export.csv",
        "zone --db z.db delete mail.kunde.example",
    ] {
        sandbox.lvt(line).exits(2).says("--origin");
    }
    sandbox.lvt("zone --db z.db list").says("2 packages");
    sandbox.lvt("which -t de.txt www.café.example --origin example").exits(1).says("café");
    sandbox.lvt("which -t de.txt bär.example bär.other --origin example").exits(1).says("left out 1 name");
    sandbox.lvt(&format!("label {}", vec!["a".repeat(63); 5].join("."))).exits(1).says("at most 253");
    sandbox.lvt("collisions -t de.txt -t ru.txt ёлка елка").exits(2).says("--any-table");
}

#[test]
fn an_export_is_read_under_the_headings_that_registries_use() {
    let sandbox = Sandbox::with_copy_of("tables/zone");
    sandbox.lvt("init --references references").exits(0);
    for (file, refused, splits) in [
        ("tag-column", vec!["мир"], 0),
        ("name-is-a-person", vec![], 1),
        ("other-headings", vec!["мир"], 1),
        ("footer", vec![], 1),
        ("capitals", vec![], 1),
        ("holder-spelling", vec![], 1),
    ] {
        sandbox.write("names.csv", std::fs::read(project(&format!("tests/cases/exports/{file}.csv"))).unwrap());
        let impact = sandbox.json("impact --registrations names.csv");
        assert_eq!(
            (column(&impact["names"], "name"), impact["groups"].as_array().unwrap().len()),
            (refused, splits),
            "{file}"
        );
    }
    sandbox.lvt("impact --registrations names.csv").says("differ only in spelling").says("\"Holder\" as the holder");
    sandbox.write("names.csv", "Nom;Titulaire;Language\ncafe\u{301};A;en\ncoco;A;en\nсосо;B;en\n");
    sandbox.lvt("impact --registrations names.csv").exits(2).says("--name-column");
    let impact =
        sandbox.json("impact --registrations names.csv --name-column Nom --holder-column Titulaire --table-column=");
    assert_eq!((&impact["names"], &impact["columns"]), (&json!([]), &json!({ "name": "Nom", "holder": "Titulaire" })));
}

#[test]
fn holders_are_told_apart_by_their_ids_and_their_registrars() {
    let sandbox = Sandbox::with_cases("field");
    sandbox.write("t.txt", "U+0061..U+007A\nU+00DF|U+0073-U+0073\n");
    assert_eq!(sandbox.json("impact -t t.txt --registrations fqdn.csv")["groups"][0]["holders"], json!(["C-1", "C-2"]));
    sandbox.write("two.csv", "Name,Holder,Registrar\nmaß,A,one\nmass,A,other\n");
    sandbox.lvt("impact -t t.txt --registrations two.csv").exits(1).says("several registrars");
    sandbox.lvt("collisions -t t.txt --labels third-level.zone").exits(2).says("co.example");
    sandbox.lvt("collisions -t t.txt --labels third-level.zone --origin co.example").exits(1).says("1 collision");
}

#[test]
fn a_list_can_have_columns_and_a_zone_file_includes() {
    let sandbox = Sandbox::with_cases("reading");
    sandbox.write("export.csv", "Id;Domain;Holder\n1;Straße.example;A\n2;strasse.example;B\n\nTotal: 2\n");
    for list in ["names-with-column.txt", "export.csv"] {
        sandbox.lvt(&format!("collisions -t sharp-s.txt --labels {list}")).exits(1).says("1 collision among 2 names");
    }
    sandbox
        .write("pairs.txt", "straße,müller\nstrasse,maß\n")
        .lvt("collisions -t sharp-s.txt --labels pairs.txt")
        .exits(2)
        .says("--name-column");
    sandbox.lvt("collisions -t sharp-s.txt --labels pairs.txt --name-column 1").exits(1).says("1 collision");
    sandbox.lvt("collisions -t sharp-s.txt include.zone").exits(2).says("--labels");
    let answer = sandbox.lvt("collisions -t sharp-s.txt --labels include.zone --format json").exits(1).json();
    assert!(answer["unchecked"][1].as_str().unwrap().contains("$INCLUDE inc.zone"), "{answer}");
    sandbox.lvt("collisions -t sharp-s.txt --labels date.zone").exits(0);
}
