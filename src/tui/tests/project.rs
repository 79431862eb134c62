//! A project in the workbench, from a bare folder to its submissions.

use std::fs;
use std::path::Path;

use super::User;
use crate::project::settings::Folders;
use crate::project::workspace::Workspace;
use crate::tui::Launch;

const HEADER: &str = "# Registry: Example Registry\n# Contact: Example desk\n# Email: idn@example.org\n# Effective Date: 2030-01-01\n# Version: 1.0\n";

fn write(folder: &Path, name: &str, text: &str) {
    fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
    fs::write(folder.join(name), text).unwrap();
}

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

fn opening(folder: &Path, names: &[&str]) -> User {
    let mut workspace = Workspace::default();
    let tables = names.iter().map(|name| workspace.open(&folder.join(name)).unwrap()).collect();
    User::launching(Launch { workspace, tables, ..Launch::default() }, Folders::default())
}

/// A Greek table that lacks a variant of its reference, and a Cyrillic one.
fn zone() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "el.txt", &format!("# Language: el\n{HEADER}U+03B1\nU+03AC\nU+03B2\n"));
    write(folder.path(), "ru.txt", &format!("# Language: ru\n{HEADER}U+0430\nU+0431\n"));
    write(folder.path(), "references/el.txt", "# Language: el\n# Version: 1\nU+03B1|U+03AC\nU+03AC|U+03B1\nU+03B2\n");
    folder
}

fn project() -> tempfile::TempDir {
    let folder = zone();
    write(
        folder.path(),
        "lvt.toml",
        "harmonize = true\n[[table]]\npath = 'el.txt'\nreference = 'references/el.txt'\n[[table]]\npath = 'ru.txt'\n",
    );
    folder
}

impl User {
    /// Lets the work in the background go on until the screen shows `text`.
    #[track_caller]
    fn waits_for(&mut self, text: &str) -> &mut Self {
        let start = std::time::Instant::now();
        while !self.lines().join("\n").contains(text) && start.elapsed().as_secs() < 120 {
            std::thread::sleep(std::time::Duration::from_millis(5));
            self.app.rest();
            self.resize(80, 24);
        }
        self.sees(text)
    }

    fn pastes(&mut self, path: &Path) -> &mut Self {
        self.send(crossterm::event::Event::Paste(path.display().to_string()))
    }
}

#[test]
fn enter_takes_a_bare_folder_to_its_submissions() {
    let folder = zone();
    let (home, mut user) = (folder.path(), opening(folder.path(), &["el.txt", "ru.txt"]));
    user.press("O")
        .sees("Next: Make the tables of this folder a project")
        .press("Enter")
        .pastes(&home.join("references"));
    user.press("Enter Enter n").waits_for("Next: Bring 1 table in line").sees("✖ el.txt").sees("✔ ru.txt");
    assert!(
        read(home, "lvt.toml").contains("reference = \"references/el.txt\"")
            && read(home, "lvt.toml").contains("\nconflicts = \"refuse\"")
    );
    user.press("Enter")
        .waits_for("Next: Raise the version of 1 table")
        .sees("el.txt ●")
        .press("Down")
        .sees("its version has not");
    user.press("Up Enter Tonos Enter")
        .waits_for("Next: Save 1 table")
        .press("Enter")
        .waits_for("Next: Prepare the submissions");
    user.press("Enter Enter").sees("checks passed").sees_no("No rows lost").press("Enter").sees("✔ Wrote");
    let note = read(home, &format!("submissions/{}/el/cover-note.txt", crate::model::text::date::today()));
    assert!(note.contains("It replaces version 1.0") && read(home, "el.txt").contains("Tonos"), "{note}");
}

#[test]
fn the_title_the_overview_and_the_submission_agree_that_a_bump_is_due() {
    let folder = project();
    opening(folder.path(), &["el.txt"]).press("A f Esc Ctrl-S").sees("bump due");
    // Nothing but lvt's copy remembers the earlier meaning now.
    let mut user = opening(folder.path(), &["el.txt"]);
    user.waits_for("bump due")
        .press("O")
        .waits_for("Next: Raise the version of 1 table")
        .press("Esc X")
        .sees("A bump is due");
    user.press("b Enter").sees("el-1.1").press("Enter Enter").sees("✔ Wrote").press("Esc").sees_no("bump due");
    user.press("b Enter X").sees("el-1.2").press("Enter Enter").sees("✔ Wrote");
    assert!(read(folder.path(), "submissions/el-1.2/cover-note.txt").contains("It replaces version 1.1"));
}

#[test]
fn a_failed_checklist_leads_to_the_field_that_mends_it() {
    let folder = project();
    let mut user = opening(folder.path(), &["ru.txt"]);
    user.press("X Tab Tab Tab Tab Tab Tab x Tab Tab Enter").sees("the field \"Effective date\"").sees_no("--effective");
    user.press("Enter Backspace Enter").sees("Write 1 submission");
}

#[test]
fn a_ruleset_takes_the_place_of_its_table_with_the_reference_and_the_rules() {
    let folder = project();
    let rules = "<rules><rule name='after'><look-behind><char cp='03B1'/></look-behind><anchor/></rule></rules>";
    let data = "<char cp='03B1'><var cp='03B2' type='blocked' when='after'/></char><char cp='03B2'><var cp='03B1' type='blocked' when='after'/></char><char cp='03AC'/>";
    write(
        folder.path(),
        "references/el.xml",
        &format!("<lgr xmlns='urn:ietf:params:xml:ns:lgr-1.0'><data>{data}</data>{rules}</lgr>"),
    );
    let config = "[[table]]\npath = 'el.txt'\nreference = 'references/el.xml'\n[[table.rule]]\nname = 'no double beta'\nforbid = ['ββ']\n";
    write(folder.path(), "lvt.toml", config);
    let mut user = opening(folder.path(), &["el.txt"]);
    user.press(". p")
        .sees("Replace this text table")
        .press("Esc Esc : as_ruleset Enter")
        .sees("el.xml has taken the place of el.txt");
    user.has("no double beta").press("A f").sees("✔").press("Esc Ctrl-S").sees("Saved").waits_for("bump due");
    assert_eq!(read(folder.path(), "lvt.toml"), "[[table]]\npath = \"el.xml\"\nreference = 'references/el.xml'\n");
    assert_eq!(user.app.scene.tabs.len(), 1);
}

#[test]
fn a_deviation_a_reference_and_the_policy_are_kept_and_can_be_undone() {
    let folder = project();
    let (home, mut user) = (folder.path(), opening(folder.path(), &["el.txt", "ru.txt"]));
    let before = read(home, "lvt.toml");
    user.press("A Down Down ! Two_words Enter").sees("Deviation:");
    assert!(
        read(home, "lvt.toml").contains("[[table.deviation]]")
            && read(home, "lvt.toml").contains("reason = \"Two words\"")
    );
    user.press("Ctrl-Z").sees_no("Deviation:");
    assert_eq!(read(home, "lvt.toml"), before);
    user.press("Esc : policy Enter Down Down Down Down Down Down Enter Esc");
    assert!(read(home, "lvt.toml").contains("conflicts = \"refuse\""));
    user.press("] : reference Enter")
        .pastes(&home.join("references/el.txt"))
        .press("Enter")
        .sees("Audit against el.txt");
    assert_eq!(read(home, "lvt.toml").matches("references/el.txt").count(), 2);
}

#[test]
fn a_table_follows_its_reference_s_next_version() {
    let folder = project();
    let (home, mut user) = (folder.path(), opening(folder.path(), &["el.txt"]));
    write(home, "next.txt", "# Language: el\n# Version: 2\nU+03B1|U+03AC\nU+03AC|U+03B1\nU+03B2\nU+03B3\n");
    user.press(": update Enter").pastes(&home.join("next.txt")).press("Enter").sees("New in the reference: γ");
    user.press("Down Enter").has("U+03B3").sees("γ U+03B3 is added");
    assert!(read(home, "lvt.toml").contains("next.txt") && !read(home, "el.txt").contains("U+03B3"));
}

#[test]
fn words_are_acted_on() {
    let folder = project();
    let (home, mut user) = (folder.path(), opening(folder.path(), &["el.txt"]));
    write(home, "words.txt", "αβ\nβα\nαx\n");
    user.press("E")
        .pastes(&home.join("words.txt"))
        .press("Enter")
        .sees("2 of 3 words")
        .press("+ Enter")
        .sees("2 of 2 words");
    assert!(read(home, "lvt.toml").contains("refused-words = [\"αx\"]"));
    user.sees("1  entries are in no word").press("Home d Enter");
    assert!(!user.text().contains("U+03AC") && user.text().contains("U+03B1"));
}

#[test]
fn the_impact_screen_takes_variant_tlds_and_reserved_names() {
    let folder = project();
    let (home, mut user) = (folder.path(), opening(folder.path(), &["ru.txt"]));
    write(home, "names.csv", "Name,Table,Holder\nаб.one,ru,first\nаб.two,ru,second\nба.one,ru,first\n");
    write(home, "reserved.list", "ба\n");
    user.press("Z").pastes(&home.join("names.csv")).press("Tab Tab one,two Tab").pastes(&home.join("reserved.list"));
    user.press("Enter").sees("1 collision").sees("ба reads as the reserved ба").sees("split");
}

#[test]
fn an_error_on_a_screen_names_a_field_and_never_a_flag() {
    let folder = project();
    let (home, mut user) = (folder.path(), opening(folder.path(), &["ru.txt"]));
    write(home, "names.csv", "Имя,Язык,Владелец\nаб,ru,first\n");
    user.press("Z").pastes(&home.join("names.csv")).press("Enter").sees("field Headings");
    user.press("Z").pastes(&home.join("names.csv"));
    user.press("Tab Tab Tab Tab Tab Имя,Язык,Владелец Enter").sees("1 registration");

    let error = crate::tui::text::Text::error("ab--c.txt is in no commit; name its earlier files with --versions");
    assert_eq!(error.width(), "✖ ab--c.txt is in no commit".chars().count());
}

#[test]
fn an_unsaved_edit_of_a_table_without_a_number_is_submitted_as_an_amendment() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "el.txt", &format!("# Language: el\n{}U+03B1\n", HEADER.replace("# Version: 1.0\n", "")));
    opening(folder.path(), &["el.txt"]).press("a β Enter X b Enter Enter Enter").sees("✔ Wrote");
    let submission = fs::read_dir(folder.path().join("submissions")).unwrap().next().unwrap().unwrap().path();
    assert!(
        read(&submission, "cover-note.txt").contains("1 row added") && read(&submission, "changes.html").contains('β')
    );
    assert!(read(folder.path(), "el.txt").contains("U+03B2"));
}
