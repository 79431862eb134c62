//! Users' stories, through the real binary in a pseudo-terminal.
#![cfg(unix)]

mod common;

use common::terminal::*;
use common::{Ran, Sandbox, corpus};

const SMALL: (u16, u16) = (80, 24);
const LARGE: (u16, u16) = (160, 50);

/// The lines of `new` that `old` lacks.
fn new_lines(old: &str, new: &str) -> Vec<String> {
    new.lines().filter(|line| !old.lines().any(|earlier| earlier == *line)).map(String::from).collect()
}

#[test]
fn a_maintainer_sees_what_an_edit_does_and_saves_only_what_was_touched() {
    for size in [SMALL, LARGE] {
        let sandbox = Sandbox::with_examples();
        let before = sandbox.read("zh-hant.txt");
        let mut terminal = Terminal::start(&sandbox, &["zh-hant.txt"], size);
        terminal.see("No problems").send(&["/團", ENTER, RIGHT, RIGHT, ENTER, BACKSPACE, ENTER]);
        terminal.see("but 團 does not list 団").see("− reserved 联想集団").see("bump due");
        terminal.send(&[UNDO]).see("No problems").send(&["a糰", ENTER]).see("Added 糰");
        terminal
            .send(&["b", TAB, CLEAR, "2027-03-01", ENTER])
            .see("Bumped to version 2")
            .send(&[QUIT])
            .see("unsaved changes");
        assert_eq!(terminal.send(&[ENTER]).ends(), 0);
        let after = sandbox.read("zh-hant.txt");
        assert_eq!(new_lines(&before, &after), ["Version 2 20270301", "7CF0(1);7CF0(1);"]);
        assert_eq!(new_lines(&after, &before), ["Version 1 20260101"]);
    }
}

#[test]
fn a_german_table_from_nothing_to_a_clean_check() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, &[], SMALL);
    terminal.see("Examples").send(&[PALETTE, "new", ENTER, "de"]).see("ä ö ü").send(&[ENTER]).see("41 rows");
    assert_eq!(terminal.send(&[SAVE, ENTER]).see("Saved de.txt").send(&[QUIT]).ends(), 0);
    sandbox.lvt("check de.txt --deny warnings").exits(0);
    sandbox.lvt("preview -t de.txt größe-24").exits(0);
}

#[test]
fn linking_three_characters_makes_a_whole_set() {
    let sandbox = Sandbox::new();
    let header = "Reference 1 Unicode 3.2\nReference 2 Our own\nVersion 1 20260101\n";
    sandbox.write("zh.txt", format!("{header}56E2(1);;\n5718(1);;\n"));
    let mut terminal = Terminal::start(&sandbox, &["zh.txt"], SMALL);
    terminal.see("2 rows").send(&["l団團", DOWN]).see("+5718(1);;56E2(2),56E3(2)").send(&[ENTER, SAVE, QUIT]).ends();
    let rows = "56E2(1);;56E3(2),5718(2)\n56E3(2);;56E2(2),5718(2)\n5718(1);;56E2(2),56E3(2)\n";
    assert_eq!(sandbox.read("zh.txt"), format!("{header}{rows}"));
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_lost_line_breaks_that_hide_alpha_are_fixed() {
    let sandbox = Sandbox::new();
    sandbox.write("greek.txt", std::fs::read(corpus("tables/greek.txt")).unwrap());
    sandbox.lvt("preview -t greek.txt α").exits(1);
    let mut terminal = Terminal::start(&sandbox, &["greek.txt"], SMALL);
    terminal.see("hides the row").send(&["nf"]).see("Fix row-in-comment").send(&["a"]).see("Apply:");
    terminal.send(&[ENTER]).see_no("hides the row").send(&[SAVE, QUIT]).ends();
    sandbox.lvt("preview -t greek.txt α").exits(0);
}

#[test]
fn unsaved_edits_survive_a_kill_and_a_hangup() {
    for signal in ["KILL", "HUP", "TERM"] {
        let sandbox = Sandbox::with_examples();
        let before = sandbox.read("de.txt");
        let mut terminal = Terminal::start(&sandbox, &["de.txt"], SMALL);
        terminal.see("de.txt").send(&["aé", ENTER]).see("Added é");
        let is_draft = |file: std::fs::DirEntry| file.path().extension().is_some_and(|extension| extension == "json");
        terminal.until("the recovery file", |_| {
            std::fs::read_dir(sandbox.recovery_folder()).is_ok_and(|files| files.flatten().any(is_draft))
        });
        Ran::of(
            &mut sandbox.command("sh", &["-c", &format!("kill -{signal} {}", terminal.child.process_id().unwrap())]),
        )
        .exits(0);
        if signal != "KILL" {
            assert_eq!(terminal.ends(), 2);
        }
        terminal.child.wait().unwrap();
        assert_eq!(sandbox.read("de.txt"), before);
        Terminal::start(&sandbox, &["de.txt"], SMALL)
            .see("Recover")
            .send(&[ENTER])
            .see("Recovered")
            .send(&[SAVE, QUIT])
            .ends();
        assert!(sandbox.read("de.txt").contains("U+00E9"));
        assert_eq!(std::fs::read_dir(sandbox.recovery_folder()).unwrap().count(), 0);
    }
}

#[test]
fn columns_line_up_in_a_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "mixed.txt",
        "U+0061|U+0062\nU+0627|U+0062\nU+093E|U+0062\nU+094D|U+0062\nU+200D|U+0062\nU+5718|U+0062\n",
    );
    for size in [SMALL, LARGE] {
        let mut terminal = Terminal::start(&sandbox, &["mixed.txt"], size);
        let screen = terminal.see("? help").parser.screen();
        let column_of =
            |row: u16, text: &str| (0..size.0).find(|&column| screen.cell(row, column).unwrap().contents() == text);
        let columns: Vec<_> = (3..9).map(|row| column_of(row, "b").unwrap()).collect();
        assert_eq!(columns, [columns[0]; 6]);
    }
}
