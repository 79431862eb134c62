//! What a table means never rests on a guess.

use super::cases;
use crate::common::terminal::*;
use crate::common::{SUBMIT, Sandbox};

#[test]
fn bytes_that_do_not_decode_are_an_error_that_names_the_flag() {
    let sandbox = cases();
    sandbox.write("export.csv", b"Name,Holder\ngy\xF5r,A\n").write("typed.txt", b"U+0061\n\xF5\n");
    for line in [
        "convert romanian-1250.csv --to rfc4290",
        &format!("submission romanian-1250.csv {SUBMIT}"),
        "label --labels names-1250.txt",
        "impact -t de.txt --registrations export.csv",
        "words -t de.txt names-1250.txt",
        "check typed.txt",
    ] {
        sandbox.lvt(line).exits(2).says("--encoding");
    }
    sandbox.lvt("convert romanian-1250.csv --to rfc4290 --encoding windows-1250").exits(0).says("U+0103");
}

#[test]
fn the_bytes_of_a_comment_stay_in_place_and_go_nowhere_else() {
    let sandbox = cases();
    assert_eq!(sandbox.lvt("check comment-1250.txt").exits(0).err, "");
    sandbox.lvt("bump comment-1250.txt").exits(0);
    assert!(std::fs::read(sandbox.path("comment-1250.txt")).unwrap().ends_with(b"U+0151 # gy\xF5r\n"));
    sandbox.lvt("convert comment-1250.txt --to lgr").exits(2).says("--encoding");
    sandbox.lvt(&format!("submission comment-1250.txt {SUBMIT}")).exits(2).says("--encoding");
}

#[test]
#[cfg(unix)]
fn the_workbench_asks_with_a_preview_and_keeps_the_answer() {
    let sandbox = cases();
    let mut terminal = Terminal::start(&sandbox, &["romanian-1250.csv"], (80, 24));
    terminal.see("Which encoding?").see("ă â î ş ţ").send(&[DOWN, ENTER]).see("keeps the answer").see("5 rows");
    sandbox.lvt("convert romanian-1250.csv --to rfc4290").exits(0).says("U+0103");

    let mut terminal = Terminal::start(&sandbox, &["canonical-remark.txt"], (80, 24));
    terminal.see("second column").see("團團").send(&[ENTER]).see("keeps the answer");
    sandbox.lvt("preview -t canonical-remark.txt 团").exits(0).says("2 zone");
}

#[test]
fn a_comment_never_decides_alone_what_a_column_holds() {
    let sandbox = cases();
    sandbox.lvt("preview -t canonical-remark.txt 团").exits(2).says("canonical").says("--columns");
    sandbox.lvt("preview -t canonical-remark.txt 团 --columns variants").exits(0).says("2 zone");
    sandbox.write("forms.txt", "# canonical forms\nU+0435;U+0065\nU+0451;U+0065\n");
    sandbox.lvt("preview -t forms.txt е").exits(0).says("1 zone, 2 reserved");
    sandbox.write("rfc.txt", "# the canonical copy\nU+0435;U+0435,U+0451\nU+0451;U+0435\n");
    sandbox.lvt("preview -t rfc.txt ё").exits(0).says("2 zone");
}

#[test]
fn a_table_with_two_readings_is_not_submitted_until_that_is_settled() {
    let sandbox = cases();
    sandbox.write(
        "struck-variant.html",
        "<pre>\n# Language: de\n# Version: 1\nU+00E4|U+00E5<s>:U+00E6</s>\nU+00E5|U+00E4\n</pre>",
    );
    sandbox.write("status.csv", "# Language: de\nCode point,Status\nU+00E4,\nU+00DF,not allowed\n");
    for (file, cause) in [
        ("hyphen-range.txt", "range"),
        ("blocked-column.csv", "Blocked"),
        ("status.csv", "Status"),
        ("struck-out.html", "struck out"),
        ("struck-out-lines.html", "struck out"),
        ("struck-variant.html", "struck out"),
        ("struck-out.ods", "struck out"),
        ("prose-row.txt", "sentence"),
        ("two-in-one.csv", "several entries"),
        ("cited.txt", "--columns cited"),
    ] {
        sandbox.lvt(&format!("check {file} --deny warnings")).exits(1).says(cause);
        sandbox.lvt(&format!("submission {file} {SUBMIT}")).exits(1).says(cause);
        sandbox.lvt(&format!("diff {file} {file}")).exits(2).says(cause);
    }
    assert!(sandbox.files_in("out").is_empty());
}

#[test]
fn two_columns_in_one_are_submitted_as_two() {
    let sandbox = cases();
    sandbox.lvt(&format!("submission cited.txt --columns cited {SUBMIT}")).exits(0);
    let package = sandbox.lvt("preview -t out/zh_1.0.txt 东东").exits(0).says("2 zone, 2 reserved").out;
    assert!(package.contains("reserved    东東"), "{package}");
    sandbox
        .write("lvt.toml", "[[table]]\npath = 'cited.txt'\ncolumns = 'cited'\n")
        .write("old.txt", sandbox.read("cited.txt"));
    sandbox.lvt("diff old.txt cited.txt").exits(0);
}

#[test]
fn a_ruleset_has_the_properties_of_its_own_unicode() {
    let sandbox = cases();
    sandbox.lvt("preview -t old-unicode.xml ᦱᦀ").exits(1);
    sandbox.write("new.xml", sandbox.read("old-unicode.xml").replace("6.3.0", "11.0.0"));
    sandbox.lvt("preview -t new.xml ᦱᦀ").exits(0);
    sandbox.lvt("diff new.xml old-unicode.xml").exits(1).says("Not compatible");
}

#[test]
fn a_loss_is_asked_for() {
    let sandbox = cases();
    sandbox.lvt_in("project", "convert de.txt --to rfc4290 -o new.txt").exits(1).says("no ää").says("--lossy");
    sandbox.lvt("convert de.txt one-way/latin.txt --to lgr -o new.xml").exits(1).says("only some of the tables");
    assert!(!sandbox.path("new.xml").exists() && !sandbox.path("project/new.txt").exists());
    sandbox.lvt("convert ru.txt --to rfc3743 -o ru-3743.txt").exits(0);
    assert!(sandbox.read("ru-3743.txt").lines().any(|line| line.starts_with("Version 1 2")));
}

#[test]
fn no_verdict_rests_on_a_policy_that_nobody_stated() {
    for init in ["init", "init --conflicts leave-out"] {
        let sandbox = cases();
        sandbox.lvt_in("one-way", init).exits(0);
        let report = sandbox.lvt_in("one-way", "harmonize --check").exits(1).says("conflicts = \"leave-out\"");
        report.says("With conflicts = \"refuse\", the zone would be in harmony");
    }
    let sandbox = cases();
    sandbox.lvt_in("one-way", "init --conflicts refuse").exits(0);
    sandbox.lvt_in("one-way", "harmonize --check").exits(0).says("conflicts = \"refuse\", no plain ASCII names");
    sandbox
        .write("ss.txt", "U+00DF|U+0073-U+0073\n")
        .lvt("harmonize --check ss.txt")
        .exits(0)
        .says("With ascii = true");
}

#[test]
fn a_database_remembers_its_policy_and_what_may_be_blocked() {
    let sandbox = cases();
    sandbox.lvt_in("one-way", "zone --db z.db register -t latin.txt --holder A --conflicts refuse ä").exits(0);
    sandbox.lvt_in("one-way", "zone --db z.db register -t cyrillic.txt --holder B ӓ").exits(1).says("filled under");
    sandbox.lvt_in("one-way", "zone --db z.db register -t cyrillic.txt --holder B --conflicts leave-out ӓ").exits(0);
    sandbox.lvt("zone --db version-1.db activate å").exits(1).says("--replace");
    assert_eq!(sandbox.json("zone --db version-1.db show å")["labels"][0]["state"], "reserved");
}

#[test]
fn a_remark_in_a_cell_is_no_variant_and_a_document_is_no_table() {
    let sandbox = Sandbox::with_cases("field");
    sandbox.lvt("preview -t set-column.html --page-tables 1 ä").exits(2).says("set 1");
    sandbox.write("t.txt", "U+00DF|U+0073-U+0073\nU+0073\n").lvt("convert t.txt --to html -o t.html").exits(0);
    sandbox.lvt("diff t.txt t.html").exits(2).says("no table");
}

#[test]
fn cells_that_agree_are_read_under_any_headings() {
    let sandbox = Sandbox::with_cases("reading");
    sandbox.write("mac.csv", "Character,Code point\na\u{308},U+00E4\nc\u{30C},U+010D\n");
    sandbox.write("plain.txt", "U+00E4\nU+010D\n");
    for file in ["local-headings.html", "mac.csv"] {
        sandbox.lvt(&format!("diff plain.txt {file}")).exits(0);
    }
    sandbox.lvt("bump fields-under-headings.html").exits(2).says("2.3");
}

#[test]
fn a_tag_beside_a_name_is_the_language_s() {
    let sandbox = Sandbox::with_cases("field");
    sandbox.write("tag-first.txt", sandbox.read("near-tag.txt").replace("Swedish (SE)", "sv (Swedish)"));
    for file in ["tag-in-brackets.txt", "near-tag.txt", "tag-first.txt"] {
        sandbox.lvt(&format!("submission {file} {SUBMIT}")).exits(0).says("sv_1.0.xml");
    }
    sandbox.lvt(&format!("submission three-letters.txt {SUBMIT}")).exits(1).says("\"swe\" is no BCP 47 tag; write sv");
}

#[test]
fn a_version_that_is_a_date_gets_the_new_date() {
    let sandbox = Sandbox::with_cases("field");
    sandbox.lvt("bump dated-version.txt --date 2027-03-01").exits(0).says("20261231 → 20270301");
    sandbox.lvt("bump dated-version.txt --date 2027-03-01").exits(0).says("20270301 → 20270301.1");
    sandbox.lvt("bump date-in-version.xml --date 2027-03-01").exits(0).says("→ 1.1 (2027-03-01)");
    sandbox.write("t.txt", "# Version: 1.0 (31.12.2026)\nU+00E4\n").lvt("bump t.txt --date 2027-03-25").exits(0);
    assert!(sandbox.read("t.txt").contains("1.1 (25.03.2027)"));
}

#[test]
fn a_file_gets_the_format_that_its_name_promises() {
    let sandbox = Sandbox::with_cases("field");
    sandbox.lvt("convert draft-namespace.xml --to lgr -o new.xml").exits(0);
    sandbox.lvt("check new.xml").exits(0);
    sandbox.lvt("diff draft-namespace.xml new.xml").exits(0);
    for ending in ["lgr", "XML"] {
        sandbox.lvt(&format!("new sv.{ending} --tag sv")).exits(0).says("RFC 7940");
        sandbox
            .lvt(&format!("combine union near-tag.txt dated-version.txt -o both.{ending}"))
            .exits(0)
            .says("RFC 7940");
    }
    for ending in ["csv", "tsv", "xlsx"] {
        sandbox.lvt(&format!("new sv.{ending} --tag sv")).exits(2).says("lvt convert");
        sandbox
            .lvt(&format!("combine union near-tag.txt dated-version.txt -o both.{ending}"))
            .exits(2)
            .says("lvt convert");
    }
}
