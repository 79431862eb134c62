//! Writing rules, editing sets and the header of a ruleset.

use super::{User, example, unsaved};

#[test]
fn a_rule_is_renamed_everywhere_as_one_step() {
    let mut user = User::of(example("ca.xml"));
    let before = user.text().to_owned();
    user.press("w Enter Shift-Tab Ctrl-U dot Enter").sees("rule   dot");
    assert_eq!(user.text(), before.replace("between-l", "dot"));
    assert_eq!(user.press("Ctrl-Z").sees("between-l").text(), before);
}

#[test]
fn actions_change_places_and_the_cursor_follows() {
    let mut user = User::of(example("ca.xml"));
    user.press("w Down Down Shift-Down Shift-Down").sees("▸ action 3  invalid if match");
    assert_eq!(user.app.scene.table().rules.actions[2].comment, "two accented vowels never meet");
}

#[test]
fn a_rule_in_use_is_deleted_only_after_a_question() {
    let mut user = User::of(example("ca.xml"));
    assert!(user.press("w d").sees("is in use").press("Enter").text().contains("between-l"));
    assert!(!user.press("d Down Enter").text().contains("between-l"));
}

#[test]
fn a_refused_label_leads_to_its_rule_with_the_match_marked() {
    User::of(example("ca.xml"))
        .press("t càét Enter Shift-Tab Enter")
        .sees("c[àé]t is refused")
        .sees("▸ rule   accents-in-a-row");
}

#[test]
fn a_variant_shows_its_types_and_its_action() {
    let mut user = User::of(example("ca.xml"));
    user.press("t tè Enter Shift-Tab Down Enter")
        .sees("Types       plain")
        .sees("action 3")
        .press("Down Enter")
        .sees("▸ action 3");
}

#[test]
fn the_samples_follow_a_rule_while_it_is_typed() {
    User::of(example("ca.xml"))
        .press("t mar Enter W r no-m Tab start_m")
        .sees("mar (now refused)")
        .sees("Newly refused   m ");
}

#[test]
fn a_text_table_is_offered_conversion_for_a_tag() {
    let mut user = User::of(example("de.txt"));
    user.press("W r name Tab #vowel").sees("only a ruleset has tags").press("Enter").sees("de.xml").has("<lgr");
}

#[test]
fn the_matrix_edits_a_type_and_removes_a_mapping() {
    let mut user = User::of(example("ca.xml"));
    user.press("V Enter Right Enter pl Enter Enter").has("<var cp=\"00E0\" type=\"plain\" />");
    assert!(!user.press("d").text().contains("<var cp=\"00E0\""));
    user.press("Enter mine Enter Enter").has("<var cp=\"00E0\" type=\"mine\" />");
    User::of(unsaved("0061;;0062\n0062;;0061\n")).press("V Enter Right Enter Down Enter").has("0061;0062;0062");
}

#[test]
fn the_header_form_takes_only_valid_values_and_keeps_the_other_lines_of_a_description() {
    let text = "<lgr xmlns='urn:ietf:params:xml:ns:lgr-1.0'>\r\n <meta>\r\n  <description><![CDATA[\r\n   <p>one &amp; all</p>\r\n   <p>two</p>\r\n  ]]></description>\r\n </meta>\r\n <data><char cp='0061'/></data>\r\n</lgr>\r\n";
    let mut user = User::of(unsaved(text));
    user.press("h Enter Down End <hr> Enter <end> Ctrl-S");
    assert_eq!(user.text(), text.replace("two</p>", "two</p><hr>\r\n   <end>"));
    user.press("Down Down Enter .example")
        .sees("without a dot")
        .press("Home Delete Enter")
        .has("<scope type=\"domain\">example</scope>");
}
