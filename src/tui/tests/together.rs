//! Reviews, requests and merges in the workbench.

use std::path::Path;

use super::{User, unsaved};
use crate::project::settings::Folders;
use crate::project::workspace::Workspace;
use crate::tui::Launch;

/// The review of two files of the cases, in a folder of its own.
fn review(folder: &Path, [old, new]: [&Path; 2]) -> User {
    let [old, new] = [old, new].map(|path| {
        let copy = folder.join(path.file_name().unwrap());
        std::fs::write(
            &copy,
            std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/reviewing").join(path)).unwrap(),
        )
        .unwrap();
        copy
    });
    let mut workspace = Workspace::default();
    let (tables, baseline) = (vec![workspace.open(&new).unwrap()], Some(workspace.read(&old).unwrap()));
    let mut user =
        User::launching(Launch { workspace, tables, baseline, review: true, ..Launch::default() }, Folders::default());
    user.app.scene.reviewer = Some("A".into());
    user
}

#[test]
fn keys_act_on_the_row_that_the_review_shows() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = review(folder.path(), ["citations/old.txt", "citations/new.txt"].map(Path::new));
    user.press("Right i").sees("U+752F").sees_no("U+56E2").press("Esc u").sees("Take 甯 away from 寧");
    user.press("Esc Space").sees("Review: all decisions").press("Home Right d Enter").has("752F(1);752F(2);\n");
}

#[test]
fn a_reverted_row_cites_its_old_source_whatever_its_number() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = review(folder.path(), ["same-number/ours.txt", "same-number/theirs.txt"].map(Path::new));
    user.sees("丁 U+4E01 is removed")
        .press("R")
        .has("Reference 3 First source\n")
        .has("4E01(3);4E01(3);")
        .has("4E03(2)");
}

#[test]
fn answers_go_into_the_file_and_an_edit_outdates_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = review(folder.path(), ["citations/old.txt", "citations/new.txt"].map(Path::new));
    user.press("+ ! not_so Enter")
        .sees("1 objected, 1 open, 1 accepted")
        .sees("Old old.txt")
        .sees("Version 1")
        .sees("Version 2");
    assert!(
        std::fs::read_to_string(folder.path().join("new.txt.review.toml")).unwrap().contains("comment = \"not so\"")
    );
    user.press("Home Right d Enter").sees("1 objected, 1 outdated, 1 open");
    user.press("x Enter Down Enter Enter");
    assert!(std::fs::read_to_string(folder.path().join("new.review.md")).unwrap().contains("Objected by A"));
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_a_decision_of_malayalam_is_reverted_whole_and_the_header_shows_both_texts() {
    let (folder, corpus) =
        (tempfile::tempdir().unwrap(), std::fs::canonicalize(std::env::var("LVT_CORPUS").unwrap()).unwrap());
    let paths = ["lgr/root-4-malayalam.xml", "lgr/root-5-malayalam.xml"].map(|name| corpus.join(name));
    let mut user = review(folder.path(), paths.each_ref().map(|path| path.as_path()));
    user.press("End").sees("Version 4").sees("Version 5").sees("Text ").press("Home");
    while !user.app.scene.review.as_ref().unwrap().decision().unwrap().entries.iter().any(|entry| entry == "റ") {
        user.press("Down");
    }
    user.press("R");
    assert!(
        user.app
            .scene
            .review
            .as_ref()
            .unwrap()
            .decisions
            .iter()
            .all(|decision| decision.entries.iter().all(|entry| entry != "റ" && entry != "ဂ"))
    );
}

#[test]
fn a_request_is_one_step() {
    let before = "Reference 1 A\nVersion 1 20260101\n5BE7(1);;\n";
    let mut user = User::of(unsaved(before));
    user.press("U 堃;甯=寧 Tab CR-14 Enter")
        .sees("Adds 2 characters: 堃 甯")
        .press("Enter")
        .has("5BE7(1);;752F(2)\n")
        .press("Ctrl-Z");
    assert_eq!(user.text(), before);
}

#[test]
fn conflicts_are_settled_side_by_side() {
    let conflict = |entry: &str| {
        format!(
            "<<<<<<< HEAD\n{entry};;  # ours\n||||||| base\n{entry};;\n=======\n{entry};;  # theirs\n>>>>>>> other\n"
        )
    };
    let mut user = User::of(unsaved(&format!("4E00;;\n{}{}", conflict("4E01"), conflict("4E03"))));
    user.sees("2 conflicts left")
        .sees("丁  4E01;;  # ours")
        .sees("丁  4E01;;  # theirs")
        .press("o")
        .sees("七")
        .press("t");
    assert_eq!(user.text(), "4E00;;\n4E01;;  # ours\n4E03;;  # theirs\n");

    let mut user = User::of(unsaved("4E00;;\n<<<<<<< ours\n4E01;4E00;\n=======\n4E01;;4E00\n>>>>>>> theirs\n"));
    user.sees("丁 preferred 一").sees("丁 variants 一");

    let sides = "<<<<<<< ours\n<var cp='4E00' type='simp'/>\n=======\n<var cp='4E00' type='trad'/>\n>>>>>>> theirs\n";
    let data = format!("<data>\n<char cp='4E00'/>\n<char cp='4E01'>\n{sides}</char>\n</data>");
    let mut user = User::of(unsaved(&format!("<lgr xmlns='urn:ietf:params:xml:ns:lgr-1.0'>\n{data}\n</lgr>\n")));
    user.sees("丁 variants 一 [simp]").sees("丁 variants 一 [trad]");
}
