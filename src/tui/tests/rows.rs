//! Working on many rows, and on the types of variants.

use super::*;

const LETTERS: &str = "Reference 1 One\n0061(1);;\n0062;;\n0031(1);;\n0063;;0064\n0064;;0063\n";
const HAN: &str = r#"<char cp="56E2" tag="sc:Hani common"><var cp="56E2" type="r-simp"/><var cp="5718" type="trad"/></char>
<char cp="5718" tag="sc:Hani"><var cp="56E2" type="simp"/><var cp="5718" type="r-trad"/></char>"#;
const ACTIONS: &str =
    r#"<action disp="allocatable" only-variants="trad r-trad"/><action disp="blocked" any-variant="trad simp"/>"#;

impl User {
    fn selected(&self) -> String {
        self.app.scene.tab().table.selected().concat()
    }

    /// Each variant of the entry with its type.
    fn mappings(&self, entry: &str) -> String {
        let links = self.app.scene.table().row(entry).unwrap().links();
        Vec::from_iter(links.map(|link| format!("{}:{}", link.text, link.kind().unwrap()))).join(" ")
    }
}

#[test]
fn rows_are_selected_by_filter_keys_clicks_and_dragging() {
    let mut user = User::of(unsaved(LETTERS));
    assert_eq!(user.press("Ctrl-A").selected(), "1abcd");
    assert_eq!(user.press("Esc o nothing Enter Ctrl-A").sees("rows that cite nothing (3)").selected(), "bcd");
    assert_eq!(user.press("Esc Esc o digit Enter Ctrl-A").selected(), "1");
    assert_eq!(user.press("Esc Esc Home Down Shift-PageDown").selected(), "1bcd");
    let press = MouseEventKind::Down(MouseButton::Left);
    assert_eq!(user.press("Esc Home").point("1  0031", press, KeyModifiers::SHIFT).selected(), "1ab");
    user.press("Esc").click("b  0062");
    for (row, selected) in [("d  0064 ", "1bc"), ("1  0031", "1b")] {
        assert_eq!(user.point(row, MouseEventKind::Drag(MouseButton::Left), KeyModifiers::NONE).selected(), selected);
    }
}

#[test]
fn sorting_changes_the_view_and_not_the_file() {
    let mut user = User::of(unsaved(LETTERS));
    assert_eq!(user.press("> Down Enter").sees("by code point").app.scene.entry(), Some("a"));
    assert_eq!(user.press("Home").app.scene.entry(), Some("1"));
    assert_eq!(user.press("v v").text(), LETTERS);
    assert!(!user.press("Delete").text().contains("0031"));
}

#[test]
fn a_source_is_cited_for_all_selected_rows() {
    let mut user = User::of(unsaved(LETTERS));
    user.press("o nothing Enter Ctrl-A C A_grammar Enter").sees("No row passes").press("Esc").sees("0062(2)");
    user.has("Reference 2 A grammar").has("0063(2);;0064\n").press("Ctrl-A C One Down Enter").has("0061;;");
}

#[test]
fn pasted_rows_bring_their_references_and_the_rules_of_their_contexts() {
    let rule = r#"<rule name="final"><anchor/><look-ahead><end/></look-ahead></rule>"#;
    let data = r#"<char cp="0F40" ref="3" when="final" tag="ka" comment="KA"><var cp="0F41" type="t"/></char>"#;
    let mut workspace = Workspace::default();
    let tables = [ruleset(data, rule), example("ca.xml"), unsaved(LETTERS)].map(|table| workspace.adopt(table)).into();
    let mut user = User::launching(Launch { workspace, tables, ..Launch::default() }, Folders::default());
    user.press("y ] Ctrl-V Enter").has(">Three</reference>").has(r#"<rule name="final">"#);
    let (table, row) = (user.app.scene.table(), user.app.scene.table().row("ཀ").unwrap());
    assert_eq!(table.meta.reference(&row.valid.citations).unwrap().description, "Three");
    assert_eq!((row.comment(), row.valid.tags().concat(), user.mappings("ཀ")), ("KA", "ka".into(), "ཁ:t".into()));
    user.press("Ctrl-V").sees("has these rows already");
    user.press("]").send(Event::Paste("ཀ".into())).sees("cannot hold a ruleset's types").press("Enter").has("0F40(3)");
}

#[test]
fn a_script_s_letters_are_ticked_off() {
    let mut user = User::of(example("de.txt"));
    user.press("Ctrl-N bo Down Down Enter").sees("[x] ཀ").has(r#"cp="0F40""#).press("Down Down Down Space");
    assert!(!user.sees("[ ] ཀ").text().contains(r#"cp="0F40""#));
    user.press("Space").has(r#"<char cp="0F40" ref="2""#);
}

#[test]
fn the_picker_says_what_a_type_leads_to_and_sets_both_ways() {
    let mut user = User::of(ruleset(HAN, ACTIONS));
    user.resize(120, 40)
        .press("Right Right T")
        .sees("makes it allocatable if all its characters have such a type, else blocked");
    user.press("blocked Enter").sees("The way back").press("blocked Enter");
    assert_eq!([user.mappings("团"), user.mappings("團")], ["团:r-simp 團:blocked", "团:blocked 團:r-trad"]);
}

#[test]
fn a_new_member_follows_the_pattern_of_another() {
    let mut user = User::of(ruleset(HAN, ACTIONS));
    user.press("l 団").click("like 团");
    assert_eq!(user.mappings("団"), "团:blocked 団:r-simp 團:trad");
    assert_eq!(
        [user.mappings("团"), user.mappings("團")],
        ["团:r-simp 団:blocked 團:trad", "团:simp 団:simp 團:r-trad"]
    );
    assert_eq!(user.app.scene.table().row("団").unwrap().valid.tags(), ["sc:Hani", "common"]);
}

#[test]
fn one_change_is_reverted_without_the_rest_of_its_row() {
    let mut user = User::of(unsaved("0061;;0062,0063\n0062;;0061\n0063;;0061\n"));
    user.press("Right Right Enter Ctrl-U c_d Enter")
        .has("0061;;0063,0064")
        .press("R")
        .click("Bring back the variant b");
    user.has("0061;;0062,0063,0064").press("R").has("0061;;0062,0063\n");
}

#[test]
fn a_long_context_leaves_the_variants_their_code_points() {
    let name = "a-context-whose-name-is-much-longer-than-the-column-could-ever-be";
    let variants = ["06A9", "06AA", "0762", "06AB"].map(|cp| format!(r#"<var cp="{cp}" type="blocked"/>"#)).concat();
    let data = format!(r#"<char cp="0643">{variants}</char><char cp="0649" when="{name}"/>"#);
    let mut user = User::of(ruleset(&data, &format!(r#"<rule name="{name}"><anchor/></rule>"#)));
    user.resize(140, 40).press("Down").sees("06A9·b").sees("06AB·b").press("V").sees(" 06A9   06AA");
    user.press("Esc Up i").sees("joins on both sides").sees("medial \u{FEDC}");
}

#[test]
fn a_package_marks_the_characters_that_differ() {
    let mut user = User::of(unsaved("# Version: 1\nU+0061\nU+0062|U+0063\nU+0063|U+0062\n"));
    user.press("t aba Enter").sees("aca");
    let is_marked = |cell: &&ratatui::buffer::Cell| cell.modifier.contains(ratatui::style::Modifier::UNDERLINED);
    assert_eq!(String::from_iter(user.buffer.content.iter().filter(is_marked).map(|cell| cell.symbol())), "c");
}

#[test]
fn help_explains_the_words_on_the_screen_and_a_refusal_has_the_rule_s_sentence() {
    let mut user = User::of(example("ca.xml"));
    user.resize(160, 50).press("t a·a Enter t càé Enter").sees("A label is invalid when");
    user.press("@ F1")
        .sees("Words on this screen")
        .sees("A rule that says where")
        .sees_no("Two names that are variants");
}
