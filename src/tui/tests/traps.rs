//! Steps that look harmless, and must not lose or change anything unasked.

use super::files::{folder_with, read, start_with};
use super::*;
use crate::ops::submit::Submission;
use crate::tui::bursts::with_pastes;

const FINAL: &str = r#"<rule name="final"><anchor/><look-ahead><end/></look-ahead></rule>"#;

#[test]
fn a_range_keeps_the_citations_that_were_typed() {
    let mut user = User::of(ruleset(r#"<char cp="0061" ref="1"/>"#, ""));
    user.press("a U+0F40..U+0F6C(2,3) Enter").has(r#"<char cp="0F40" ref="2 3""#).has(r#"<char cp="0F6C" ref="2 3""#);
    user.press("a b(9)").sees("has no reference 9").press("Ctrl-U b(2)[vowel] Enter");
    let added = &user.app.scene.table().row("b").unwrap().valid;
    assert_eq!((added.citations.as_str(), added.tags().concat()), ("2", "vowel".into()));
    assert!(user.app.scene.table().row("v").is_none());
}

#[test]
fn letters_typed_into_the_description_are_text() {
    let mut user = User::of(ruleset(r#"<char cp="0061"/>"#, ""));
    user.press("D A_sound_and_quiet_day. Enter <&> Esc").sees("not saved yet").press("Enter");
    assert_eq!(user.app.scene.table().meta.prose, ["A sound and quiet day.", "<&>"]);
    user.press("D Ctrl-A new Ctrl-Z Ctrl-Z Ctrl-Z Ctrl-Z dd Ctrl-S").has("dd");
    assert_eq!(user.app.scene.table().entry_count(), 1);
}

#[test]
fn undo_follows_the_steps_through_the_table_and_the_samples() {
    let config = "[[sample]]\nlabel = 'ab' # ours\ntables = ['t.txt']\nzone = 1\n";
    let folder = folder_with(&[("lvt.toml", config.as_bytes())]);
    let mut user = start_with(&folder, &["t.txt"]);
    user.press("b Enter Tab Tab d").has("Version: 2").sees("No sample labels");
    user.press("Ctrl-Z").has("Version: 2").sees("▸ ab");
    assert_eq!(read(&folder, "lvt.toml"), config);
    user.press("Ctrl-Z").has("Version: 1").press("Ctrl-Y Ctrl-Y").sees("No sample labels");
    // A colleague's edit since then stays.
    std::fs::write(folder.path().join("lvt.toml"), "harmonize = true\n".to_owned() + &read(&folder, "lvt.toml"))
        .unwrap();
    user.press("Ctrl-Z").sees("▸ ab");
    assert!(read(&folder, "lvt.toml").contains("harmonize") && read(&folder, "lvt.toml").contains("zone = 1"));

    let mut user = User::of(unsaved("U+0061\n"));
    user.press("t aa Enter b Enter Tab Tab d Ctrl-Z").sees("▸ aa").has("Version");
}

#[test]
fn the_source_s_cursor_stays_on_its_character_when_the_header_grows() {
    for table in [unsaved("0061;;\n0062;;\n0063;;\n"), ruleset("<char cp='0061'/>\n<char cp='0062'/>", "")] {
        let mut user = User::of(table);
        user.press("Down v r a Ours Enter Esc").has("Ours");
        assert_eq!(user.app.scene.entry(), Some("b"));
        assert_eq!(user.press("b Enter").sees("Bumped").app.scene.entry(), Some("b"));
    }
}

#[test]
fn only_the_marked_problem_is_fixed() {
    let mut user = User::of(unsaved("# Version: 1\n# Script: Latn\nU+0061\nU+0062|U+0063\nU+0063\nU+0430\n"));
    user.press("End");
    assert!(user.app.scene.tab().problems.current(user.app.scene.file()).unwrap().violation.fix.is_none());
    user.press("f").sees("the marked problem has no automatic fix").press("Up Up f").sees("Fix it: add b to c");
}

#[test]
fn a_variant_s_context_is_told_as_the_variant_s_and_its_way_back_has_a_fix() {
    let data = r#"<char cp="0061"><var cp="0062" type="blocked"/></char>
        <char cp="0062"><var cp="0061" type="blocked" when="final"/></char>"#;
    let mut user = User::of(ruleset(data, FINAL));
    user.press("Down Right i").sees("b has the variant a only when it stands last").sees_no("allowed only");
    while !user.app.rest() {}
    user.press("Esc Up f").sees("list a back there too").press("Enter");
    assert!(!user.text().contains("when="));

    let mut user = User::of(ruleset(&data.replace(r#"<var cp="0062" type="blocked"/>"#, ""), FINAL));
    user.press("f Enter");
    assert_eq!(user.text().matches(r#"when="final""#).count(), 2);
}

#[test]
fn a_half_written_rule_is_discarded_only_after_a_question() {
    let mut user = User::of(example("ca.xml"));
    user.press("W r half Tab start_a Esc").sees("not saved yet").press("Enter").sees("start a");
    user.press("Esc d").sees_no("start a").press("W r Esc").sees_no("not saved yet");
}

#[test]
fn closing_the_last_table_does_not_quit() {
    let mut user = User::of(example("de.txt"));
    assert!(!user.press("Ctrl-W").sees("Examples").app.has_quit);
    assert!(!user.press("Esc Delete Ctrl-W d").sees("Examples").app.has_quit);
    assert!(user.press("Esc Delete Ctrl-Q d").app.has_quit);
}

#[test]
fn a_table_that_was_never_saved_is_due_no_bump() {
    let folder = folder_with(&[]);
    let mut user = start_with(&folder, &["t.txt"]);
    user.press("Ctrl-N de Enter a é Enter").sees("42 rows").sees_no("bump due").press("Ctrl-S Ctrl-U");
    user.send(Event::Paste(folder.path().join("de.txt").display().to_string())).press("Enter").sees_no("bump due");
    user.press("Delete").sees("bump due");
}

#[test]
fn a_tag_that_picked_the_rows_of_a_rule_is_not_called_unused() {
    let mut user = User::of(ruleset(r#"<char cp="0061" tag="vowel"/><char cp="0062" tag="consonant"/>"#, ""));
    user.sees("no class is made from").press("W Enter #vowel Tab #consonant Enter").has("when=");
    user.sees_no("no class is made from").press("w End").sees("vowel").sees_no("no effect");
}

#[test]
fn the_rule_form_takes_the_names_and_counts_of_the_schema() {
    let mut user = User::of(example("ca.xml"));
    let before = user.text().to_owned();
    assert_eq!(user.press("W r व्यंजन Tab (start_a)?_b").sees("takes no count").press("Enter").text(), before);
    user.press("Ctrl-U start_a Enter").has(r#"name="व्यंजन""#);
    let before = user.text().to_owned();
    assert_eq!(user.press("W r again Tab <व्यंजन>?_b Enter").sees("takes no count").text(), before);
}

#[test]
fn text_that_arrives_all_at_once_is_a_paste_and_runs_no_command() {
    let keys = |text: &str| Vec::from_iter(text.chars().map(|c| Event::Key(parse_key(&c.to_string()).unwrap())));
    let mut user = User::of(unsaved("U+0061\n"));
    with_pastes(keys("dquid")).into_iter().for_each(|event| _ = user.send(event));
    assert_eq!(user.sees("Add 4 rows").text(), "U+0061\n");
    assert_eq!([with_pastes(keys("d")), with_pastes(keys("集團"))], [keys("d"), keys("集團")]);
}

#[test]
fn a_cancelled_submission_stops() {
    use crate::project::config::details::Details;

    let (table, progress) = (example("de.txt"), crate::progress::Progress::default());
    let details = Details { effective: "2027-03-01".into(), ..table.submission_details() };
    let (options, references) = (&Default::default(), crate::format::ReferenceStyle::Keep);
    let submission = Submission {
        document: &table.document,
        version: table.version(),
        previous: None,
        ambiguous_previous: None,
        details,
        options,
        references,
        progress: &progress,
    };
    assert!(submission.enclosures().is_ok());
    progress.cancel();
    assert_eq!(submission.enclosures().err().unwrap().to_string(), "cancelled");
}
