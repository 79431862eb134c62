//! Users' stories, through the real binary in a pseudo-terminal.
#![cfg(unix)]

use crate::common::terminal::*;
use crate::common::{Ran, Sandbox, corpus};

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
fn a_cited_and_described_tibetan_ruleset_from_nothing_without_hex() {
    const ESCAPE: &str = "\x1b";
    const SELECT_ALL: &str = "\x01";
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, &[], SMALL);
    terminal.see("Examples").send(&[PALETTE, "new", ENTER, "bo", DOWN, DOWN, ENTER]).see("[x] All");
    terminal.send(&[DOWN, DOWN, " "]).see("Removed").send(&[ESCAPE]).see_no("[x]");
    for (words, tag) in [("tibetan letter", "letter"), ("vowel sign", "vowel")] {
        terminal.send(&["o", words, ENTER, SELECT_ALL, "#", tag, ENTER]).see("Tagged");
        terminal.send(&[SELECT_ALL, "C", "An example grammar", ENTER]).see("Cited");
    }
    terminal.send(&["W", ENTER, "#vowel ", TAB, "#letter ", ENTER]).see("Saved the rule");
    terminal.send(&["D", "An example, and no registry's policy.", ENTER, "Vowel signs follow letters.", SAVE]);
    terminal.see("Changed the description").send(&["o", "cite nothing", ENTER]).see("No row passes").see_no("bump due");
    assert_eq!(terminal.send(&[SAVE, ENTER]).see("Saved bo.xml").send(&[QUIT]).ends(), 0);
    let text = sandbox.read("bo.xml");
    assert!(text.contains("Vowel signs follow letters.") && text.contains(">An example grammar<"), "{text}");
    sandbox.lvt("check bo.xml").exits(0);
    sandbox.lvt("preview -t bo.xml བོད").exits(0);
    sandbox.lvt("preview -t bo.xml བོོད").exits(1);
}

#[test]
fn where_no_paste_is_announced_pasted_text_runs_no_command() {
    let sandbox = Sandbox::new();
    let settings = if cfg!(target_os = "macos") { "home/Library/Application Support" } else { "config" };
    sandbox.write("t.txt", "U+0061\n").write(&format!("{settings}/lvt/settings.toml"), "guess-paste = true\n");
    Terminal::start(&sandbox, &["t.txt"], SMALL).see("1 row").send(&["dq add\r"]).see("Add 2 rows");
}

#[test]
fn linking_three_characters_makes_a_whole_set() {
    let sandbox = Sandbox::new();
    let header = "Reference 1 Unicode 3.2\nReference 2 Our own\nVersion 1 20260101\n";
    sandbox.write("zh.txt", format!("{header}56E2(1);;\n5718(1);;\n"));
    let mut terminal = Terminal::start(&sandbox, &["zh.txt"], SMALL);
    terminal
        .see("2 rows")
        .send(&["l団團", DOWN, DOWN, "\x1bOS"])
        .see("+5718(1);;56E2(2),56E3(2)")
        .send(&[ENTER, SAVE, QUIT])
        .ends();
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
    terminal.see("hides the row").send(&["nf"]).see("Fix all 4 of this kind").send(&["a"]).see("Apply:");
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

#[test]
fn a_devanagari_ruleset_from_nothing_without_its_source() {
    const SELECT: &str = " ";
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, &[], LARGE);
    terminal.see("Examples").send(&[PALETTE, "new", ENTER, "hi", DOWN, DOWN, ENTER]).see("hi.xml");
    terminal.send(&["Wt", "consonant", TAB, "क..ह", ENTER]).see("Saved the tag");
    terminal.send(&["/093E", ENTER, SELECT, SELECT, SELECT, "#", "sign", ENTER]).see("Tagged 3 rows");
    terminal
        .send(&["W", ENTER, "#si", TAB, TAB, "#co", TAB])
        .see("allowed only when it stands after a character tagged consonant");
    terminal.see("Lets through").see("Newly refused").send(&[ENTER]).see("Saved the rule");
    terminal
        .send(&["Wr", "two-viramas", TAB, "094D any* 094D", DOWN, DOWN, ENTER])
        .see("nothing uses the rule two-viramas");
    terminal
        .send(&["Wa", "blocked if match two", TAB])
        .see("A label is blocked when the label holds")
        .send(&[ENTER])
        .see("Saved the action");
    assert_eq!(terminal.send(&[SAVE, ENTER]).see("Saved hi.xml").send(&[QUIT]).ends(), 0);
    sandbox.lvt("check hi.xml --deny warnings").exits(0);
    sandbox.lvt("preview -t hi.xml किताब").exits(0).says("valid");
    sandbox.lvt("preview -t hi.xml अि").exits(1).says("only-after-consonant");
    sandbox.lvt("preview -t hi.xml स्त्री").says("blocked");
}

#[test]
fn a_japanese_text_table_gets_its_rule_for_the_long_vowel_mark() {
    let (sandbox, table) = (Sandbox::new(), "U+0061\nU+3042\nU+30AB\nU+30FC\nU+65E5\n");
    sandbox.write("ja.txt", table).write("lvt.toml", "# ours\n").lvt("preview -t ja.txt 日ー").exits(0);
    let mut terminal = Terminal::start(&sandbox, &["ja.txt"], SMALL);
    terminal
        .see("5 rows")
        .send(&["/30FC", ENTER, "@", ENTER, "sc:Hi", TAB, " sc:Ka", TAB])
        .see("Lets through")
        .see("あー");
    terminal
        .send(&[ENTER])
        .see("Saved the rule")
        .send(&["w"])
        .see("ー only after sc:Hira sc:Kana")
        .send(&[QUIT])
        .ends();
    assert_eq!(sandbox.read("ja.txt"), table);
    assert!(
        sandbox.read("lvt.toml").starts_with("# ours\n")
            && sandbox.read("lvt.toml").contains("only-after = \"sc:Hira sc:Kana\"")
    );
    sandbox.lvt("preview -t ja.txt カー あー").exits(0);
    for label in ["日ー", "ーカ", "aー"] {
        sandbox.run(&["preview", "-t", "ja.txt", label]).exits(1);
    }
}
