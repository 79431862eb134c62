//! The examples in the README and in `docs/` do what the pages say.
#![cfg(unix)]

use std::fs;
use std::path::Path;

use crate::common::terminal::*;
use crate::common::{LVT, Ran, Sandbox, project};

/// What follows the opening fence of each block, and the lines in it.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

fn pages() -> impl Iterator<Item = String> {
    let paths = fs::read_dir(project("docs")).unwrap().flatten().map(|file| file.path()).chain([project("README.md")]);
    paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .map(|path| fs::read_to_string(path).unwrap())
}

/// The lines shown under a command must be among its output, in that order.
fn run(sandbox: &Sandbox, folder: &str, command: &str, shown: &str) {
    let path = format!("{}:{}", Path::new(LVT).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let author = [("GIT_AUTHOR_NAME", "test"), ("GIT_COMMITTER_NAME", "test"), ("EMAIL", "test@example.org")];
    let ran = Ran::of(
        sandbox.command("sh", &["-c", command]).current_dir(sandbox.path(folder)).env("PATH", path).envs(author),
    );
    if ran.err.contains("needs a terminal") {
        let arguments: Vec<&str> = command.split(' ').skip(1).collect();
        return assert_eq!(Terminal::start(sandbox, &arguments, (80, 24)).see("? help").send(&[QUIT]).ends(), 0);
    }
    assert!(ran.code < 2 && !ran.err.contains("error"), "{command}: {}", ran.err);
    let mut lines = ran.out.lines();
    shown
        .lines()
        .for_each(|line| assert!(lines.any(|printed| printed == line), "{command}: {line:?} is not in:\n{}", ran.out));
}

#[test]
#[ignore = "needs git"]
fn commands_give_the_output_that_is_shown() {
    let mut count = 0;
    for page in pages() {
        let sandbox = Sandbox::with_examples();
        sandbox.commit();
        let mut folder = "";
        for (_, block) in blocks(&page).filter(|(kind, _)| *kind == "console") {
            for (command, shown) in block[2..].split("\n$ ").map(|step| step.split_once('\n').unwrap_or((step, ""))) {
                match command.strip_prefix("cd ") {
                    Some(name) => folder = name,
                    None => run(&sandbox, folder, command, shown),
                }
                count += 1;
            }
        }
    }
    assert!(count > 30);
}

#[test]
fn tables_and_configurations_are_read_without_a_mistake() {
    for page in pages() {
        for (kind, block) in blocks(&page) {
            let sandbox = Sandbox::with_examples();
            if let Some(name) = kind.strip_prefix("toml ") {
                sandbox.write(&format!("config/lvt/{name}"), block);
                let mut terminal = Terminal::start(&sandbox, &["de.txt"], (80, 24));
                assert!(!terminal.see("? help").parser.screen().contents().contains("mistakes"), "{block}");
            } else if let Some(name) = [("toml", "lvt.toml"), ("text", "t.txt")].iter().find(|file| file.0 == kind) {
                sandbox
                    .write("t.txt", "U+0061")
                    .write(name.1, block)
                    .lvt("check t.txt de.txt --allow preferred-not-valid")
                    .exits(0);
            }
        }
    }
}

#[test]
fn the_program_writes_every_example_and_replaces_no_file() {
    let sandbox = Sandbox::new();
    sandbox.lvt("examples my/practice").exits(0);
    let examples = Sandbox::with_examples();
    let mut paths = examples.files_in("");
    assert!(paths.contains(&"zone".into()));
    while let Some(path) = paths.pop() {
        if examples.path(&path).is_dir() {
            paths.extend(examples.files_in(&path).iter().map(|name| format!("{path}/{name}")));
        } else {
            assert_eq!(sandbox.read(&format!("my/practice/{path}")), examples.read(&path), "{path}");
        }
    }

    sandbox.write("used/de.txt", "U+0061\n");
    assert!(sandbox.lvt("examples used").exits(2).err.contains("de.txt"));
    assert_eq!((sandbox.files_in("used"), sandbox.read("used/de.txt")), (vec!["de.txt".into()], "U+0061\n".into()));
}

#[test]
fn the_tutorial_can_be_followed() {
    let sandbox = Sandbox::with_examples();
    let mut terminal = Terminal::start(&sandbox, &["zh-hant.txt"], (80, 24));
    terminal
        .see("? help")
        .send(&["/5718", ENTER, RIGHT, RIGHT, RIGHT, DELETE])
        .see("− reserved 联想集団")
        .see("bump due");
    terminal.send(&["f", ENTER]).see("No problems").send(&["l7CF0", ENTER]).see("Linked 团 団 團 糰");
    terminal.send(&["p", ENTER]).see("is now the preferred").send(&[UNDO, "t大學", ENTER]).see("Kept in lvt.toml");
    terminal
        .send(&["c"])
        .see("becomes a variant of")
        .send(&["cb", ENTER])
        .see("Bumped to version 2")
        .send(&[SAVE, QUIT])
        .ends();
    sandbox.lvt("check zh-hant.txt --deny warnings").exits(0).says("27 rows, version 2");
    sandbox.lvt("new pl.txt --tag pl").exits(0);
    let mut terminal = Terminal::start(&sandbox, &["pl.txt"], (80, 24));
    terminal
        .see("? help")
        .send(&["aqvx", ENTER])
        .see("Added q v x")
        .send(&["\x14e acute", ENTER, ENTER])
        .see("Added é");
}

#[test]
fn the_tutorial_leads_from_a_reference_to_a_submission() {
    let sandbox = Sandbox::with_examples();
    sandbox.lvt("new german.xml --from reference.xml --tag de --answer tld=example --answer name=Example").exits(0);
    let config = sandbox.read("lvt.toml") + "\n[[table]]\npath = 'german.xml'\nreference = 'reference.xml'\n";
    let mut terminal = Terminal::start(sandbox.write("lvt.toml", config), &["german.xml"], (80, 24));
    terminal.see("? help").send(&["aéñ", ENTER]).see("ñ U+00F1 is not in the reference");
    terminal.send(&["A"]).see("Does not conform").send(&[DOWN, DOWN]).see("Fix: drop ñ");
    terminal.send(&["f"]).see("Conforms").send(&["\x1b"]).see_no("Audit against");
    terminal.send(&["tßa", ENTER, "w"]).see("[ß]a is refused").send(&["\x1b"]).see_no("is refused by");
    assert_eq!(terminal.send(&[SAVE, QUIT]).ends(), 0);
    sandbox.lvt("harmonize german.xml ca.xml --conflicts refuse").exits(0).says("Closed");
    sandbox.lvt("preview -t german.xml café").exits(0).says("cafe");
    let details = "--tld example --registry Example --contact desk --email idn@example.org --url https://example.org";
    sandbox.lvt(&format!("submission german.xml -o out {details}")).exits(0).says("audit.html");
}
