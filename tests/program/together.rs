//! Several people on one table: reviews, merges, history, requests and change notes.

use crate::common::{Sandbox, column, corpus};

const OLD: &str =
    "# Language: zh\nReference 1 Old dictionary\nVersion 1 20260101\n4E00(1);;\n4E01(1);;\n5BE7(1);;\n752F(1);;\n";

fn states(sandbox: &Sandbox) -> Vec<String> {
    let review = sandbox.json("review old.txt t.txt");
    let [ids, states] = ["id", "state"].map(|field| column(&review["decisions"], field));
    ids.iter().zip(states).map(|(id, state)| format!("{id} {state}")).collect()
}

fn apply(sandbox: &Sandbox, table: &str, request: &str, source: &str) {
    sandbox.write("request.txt", request).run(&["apply", table, "request.txt", "--source", source]).exits(0);
    std::fs::remove_file(sandbox.path("request.txt")).unwrap();
}

fn in_git() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", OLD).write("lvt.toml", "[[table]]\npath = 't.txt'\n").commit();
    sandbox
}

#[test]
fn a_comparison_names_each_changed_citation_and_comment() {
    let ran = Sandbox::with_cases("reviewing/citations").lvt("diff old.txt new.txt");
    ran.says("團 U+5718: the comment said nothing, and now says \"OBJECT: why?\"")
        .says("甯 U+752F: the entry cited \"Unicode 3.2\", and now cites \"CR-14\"")
        .says("the preferred variant 甯 cited \"Old dictionary\", and is gone");
}

#[test]
fn a_merge_keeps_the_source_of_each_row_where_both_sides_took_the_same_number() {
    let sandbox = Sandbox::with_cases("reviewing/same-number");
    sandbox.lvt("merge base.txt ours.txt theirs.txt").exits(0);
    let references = "Reference 1 U\nReference 2 First source\nReference 3 Second source\n";
    let rows = "4E00(1);4E00(1);\n4E01(2);4E01(2);\n4E03(3);4E03(3);\n";
    assert_eq!(sandbox.read("ours.txt"), format!("{references}Version 2 20260101\n{rows}"));
}

#[test]
fn an_unfinished_merge_is_an_error_that_no_fix_hides() {
    let sandbox = Sandbox::with_cases("reviewing");
    let before = sandbox.read("unfinished.txt");
    sandbox.lvt("check unfinished.txt").exits(1).says("a merge is unfinished");
    sandbox.lvt("fix unfinished.txt");
    assert_eq!(sandbox.read("unfinished.txt"), before);
    sandbox.write("t.txt", OLD).lvt("merge t.txt t.txt unfinished.txt").exits(2).says("an earlier merge is unfinished");
}

#[test]
fn markers_stand_around_just_the_conflicting_rows() {
    let sandbox = Sandbox::new();
    sandbox
        .write("base.txt", OLD)
        .write("ours.txt", OLD.replace("4E01(1);;\n", "").replace("5BE7(1);;", "5BE7(1);;  # ours"));
    sandbox.write("theirs.txt", OLD.replace("4E01(1);;", "4E01(1);;  # theirs"));
    let merged = sandbox.json("merge base.txt ours.txt theirs.txt -o out.txt");
    assert_eq!(column(&merged["conflicts"], "entry"), ["丁"]);
    let marked = "4E00(1);;\n<<<<<<< ours.txt\n=======\n4E01(1);;  # theirs\n>>>>>>> theirs.txt\n5BE7(1);;  # ours\n";
    assert!(sandbox.read("out.txt").contains(marked), "{}", sandbox.read("out.txt"));
}

#[test]
fn a_merge_names_a_problem_that_neither_side_had() {
    let sandbox = Sandbox::new();
    sandbox.write("base.txt", OLD).write("ours.txt", OLD).write("theirs.txt", OLD);
    apply(&sandbox, "ours.txt", "一 = 丁", "A");
    apply(&sandbox, "theirs.txt", "一 = 寧", "B");
    sandbox.lvt("merge base.txt ours.txt theirs.txt").exits(1).says("New problem: non-transitive-variant");
    assert!(sandbox.read("ours.txt").contains("4E00(1);;4E01(2),5BE7(3)"), "{}", sandbox.read("ours.txt"));
}

#[test]
fn a_later_edit_outdates_only_the_verdicts_that_it_touches() {
    let sandbox = Sandbox::new();
    sandbox.write("old.txt", OLD).write("t.txt", OLD);
    apply(&sandbox, "t.txt", "甯 = 寧\n堃", "CR-1");
    assert_eq!(states(&sandbox), ["5803 open", "5BE7 open"]);
    sandbox.lvt("review old.txt t.txt --object 甯 --comment why? --by A").exits(1);
    assert_eq!(states(&sandbox), ["5803 open", "5BE7 objected"]);
    sandbox.lvt("review old.txt t.txt --accept 5803 5BE7 --by B").exits(0).says("Objected by A");
    apply(&sandbox, "t.txt", "丁 = 寧", "CR-2");
    assert_eq!(states(&sandbox), ["4E01 outdated", "5803 accepted"]);
    assert_eq!(
        sandbox.json("review old.txt t.txt")["decisions"][0]["comments"],
        serde_json::json!([{ "by": "A", "text": "why?" }])
    );
    sandbox.lvt("review old.txt t.txt --accept nothing").exits(2).says("no decision has");
}

#[test]
fn a_stored_review_opens_and_a_newer_one_or_another_file_is_left_alone() {
    let sandbox = Sandbox::with_cases("reviewing/citations");
    sandbox.write("r.toml", std::fs::read(crate::common::project("tests/stored/review-1.toml")).unwrap());
    assert_eq!(
        column(&sandbox.json("review old.txt new.txt --file r.toml")["decisions"], "state"),
        ["objected", "accepted", "open"]
    );
    for (content, cause) in [("format = 2\n", "needs a newer lvt"), ("[[table]]\npath = 'a'\n", "this is no review")] {
        sandbox
            .write("r.toml", content)
            .lvt("review old.txt new.txt --file r.toml --accept header")
            .exits(2)
            .says(cause);
        assert_eq!(sandbox.read("r.toml"), content);
    }
}

#[test]
fn a_comment_stays_text_in_the_reports() {
    let sandbox = Sandbox::with_cases("reviewing/citations");
    sandbox.run(&["review", "old.txt", "new.txt", "--object", "header", "--comment", "<b>[x](y)\n\u{1B}[2J"]).exits(1);
    for format in ["text", "markdown", "html"] {
        let out = sandbox.lvt(&format!("review old.txt new.txt --format {format}")).out;
        assert!(!out.contains('\u{1B}') && (format == "text" || !out.contains("<b>[")), "{out}");
    }
}

#[test]
fn a_request_gives_the_same_as_lines_and_as_a_sheet() {
    let requests = [
        ("a.txt", "堃\n甯 = 寧\n一\n"),
        ("b.txt", "\u{FEFF}# From the panel\r\n\r\n1. U+5803\r\n- 甯＝寧  # a surname\r\n一 (U+4E00)"),
        ("c.csv", "Request 14\n\nCharacter;Variants\n堃;\n甯;寧\n一;\n"),
    ];
    let results = requests.map(|(name, request)| {
        let sandbox = Sandbox::new();
        let applied =
            sandbox.write("t.txt", OLD).write(name, request).json(&format!("apply t.txt {name} --source CR-14"));
        let expected = serde_json::json!([["堃"], [["甯", "寧"]], [["一"]], []]);
        assert_eq!(
            serde_json::json!([applied["added"], applied["linked"], applied["unchanged"], applied["unread"]]),
            expected,
            "{name}"
        );
        sandbox.read("t.txt")
    });
    assert!(
        results[0].contains("Reference 2 CR-14\n")
            && results[0].contains("5803(2);;\n5BE7(1);;752F(2)\n752F(1);;5BE7(2)\n"),
        "{}",
        results[0]
    );
    assert!(results.iter().all(|result| *result == results[0]), "{results:?}");
}

#[test]
fn prose_in_a_request_is_never_taken_for_characters() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", OLD).write("r.txt", "Please add these:\n请加入以下\n堃\n甯 =\nA\n");
    assert_eq!(
        column(&sandbox.json("apply t.txt r.txt --source S --diff")["unread"], "text"),
        ["Please add these:", "请加入以下", "甯 =", "A"]
    );
    assert_eq!(sandbox.read("t.txt"), OLD);
    sandbox.lvt("apply t.txt r.txt --source S").exits(1).says("Adds 1 character: 堃");
}

#[test]
fn a_request_keeps_blocked_variants_out_of_a_rulesets_zone() {
    let sandbox = Sandbox::new();
    let rules = "<rules><action disp=\"allocatable\"/></rules>";
    sandbox.write(
        "t.xml",
        format!("<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\"><data><char cp=\"5BE7\"/></data>{rules}</lgr>"),
    );
    apply(&sandbox, "t.xml", "甯 = 寧", "S");
    sandbox.lvt("preview -t t.xml 寧").says("blocked");
}

#[test]
fn a_history_follows_a_character_and_a_name_through_a_renaming() {
    let sandbox = in_git();
    apply(&sandbox, "t.txt", "甯 = 寧", "CR-14");
    sandbox.run(&["bump", "t.txt", "--reason", "A surname <as> & such"]).exits(0);
    sandbox.git(&["commit -qam link", "mv t.txt u.txt"]);
    sandbox.write("lvt.toml", "[[table]]\npath = 'u.txt'\n").git(&["commit -qam move"]);
    apply(&sandbox, "u.txt", "堃", "CR-15");
    sandbox.git(&["commit -qam add"]);
    let events = &sandbox.json("history u.txt 甯")["events"];
    assert_eq!(column(events, "version"), ["2", "1"]);
    assert_eq!(
        (&events[0]["reason"], &events[0]["sources"]),
        (&"A surname <as> & such".into(), &serde_json::json!(["CR-14"]))
    );
    assert_eq!(column(&sandbox.json("history u.txt")["events"], "reason")[..2], ["add", "A surname <as> & such"]);
    sandbox.append("lvt.toml", "[[table.rule]]\nname = 'x'\nrefuse = '堃'\n").git(&["commit -qam rule"]);
    assert_eq!(column(&sandbox.json("history u.txt --label 堃")["events"], "reason")[..2], ["rule", "add"]);
}

#[test]
fn a_history_of_files_ends_with_the_table_and_a_ruleset_keeps_its_reasons() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", OLD).lvt("convert t.txt --to lgr -o 1.xml").exits(0);
    sandbox.write("t.xml", sandbox.read("1.xml"));
    apply(&sandbox, "t.xml", "甯 = 寧", "CR-14");
    sandbox.run(&["bump", "t.xml", "--reason", "<a> & b"]).exits(0);
    let events = &sandbox.json("history t.xml U+752F --versions 1.xml")["events"];
    assert_eq!((column(events, "revision"), &events[0]["reason"]), (vec!["t.xml", "1.xml"], &"<a> & b".into()));
    sandbox.lvt("history t.xml").exits(2).says("--versions");
}

#[test]
fn change_notes_say_what_why_and_for_whom() {
    let sandbox = in_git();
    apply(&sandbox, "t.txt", "甯 = 寧\n堃", "CR-14");
    sandbox.lvt("bump t.txt --reason Surnames").exits(0);
    for format in ["text", "markdown", "html", "json"] {
        let ran = sandbox.lvt(&format!("diff HEAD:t.txt t.txt --notes --format {format}"));
        let ran =
            ran.says("堃").says("becomes a variant of").says("Surnames").says("keep further variants from others");
        assert!(["on line", "witness", "t.txt", "package"].iter().all(|term| !ran.out.contains(term)), "{}", ran.out);
    }
}

#[test]
fn a_status_gives_a_pull_request_all_it_needs() {
    let sandbox = in_git();
    sandbox.lvt("status --baseline HEAD --format markdown").says("0 of 1 table changed");
    sandbox.write("t.txt", OLD.replace("5BE7(1);;", "5BE7(1);;752F(1)"));
    let markdown = sandbox.lvt("status --baseline HEAD --format markdown").exits(1);
    markdown.says("Not compatible").says("A bump is due").says("寧 gets the variant 甯").says("one-way-variant");
    let github = sandbox.lvt("status --baseline HEAD --format github").exits(1);
    github.says("::error file=t.txt,line=3,col=9,title=version-not-bumped::").says("::warning file=t.txt,line=6");
    sandbox.lvt("check --baseline HEAD").says("version-not-bumped");
    sandbox.lvt("check --baseline nowhere").exits(2);
}

fn merge_two_branches(sandbox: &Sandbox, table: &str, requests: [&str; 2]) {
    sandbox.run(&["git-setup", table]).exits(0);
    sandbox.git(&["branch other"]);
    for ((request, source), next) in
        requests.into_iter().zip(["First panel", "Second panel"]).zip(["checkout -q other", "merge -q --no-edit -"])
    {
        apply(sandbox, table, request, source);
        sandbox.run(&["bump", table, "--reason", source]).exits(0);
        sandbox.git(&["commit -qam request", next]);
    }
    for (request, source) in requests.into_iter().zip(["First panel", "Second panel"]) {
        let history = sandbox.run(&["history", table, &request[..3], "--format", "json"]).json();
        assert_eq!(
            (&history["events"][0]["sources"], &history["events"][0]["reason"]),
            (&serde_json::json!([source]), &source.into())
        );
        assert!(sandbox.read(table).contains(&format!("Reason: {source}")));
    }
    let diff = crate::common::Ran::of(&mut sandbox.command("git", &["diff", "HEAD~1"]));
    diff.says(&requests[0][..3]);
}

#[test]
fn git_merges_a_table_with_an_odd_name_by_lvt() {
    let sandbox = Sandbox::new();
    sandbox.write("a [b] 'c'.txt", OLD).commit();
    merge_two_branches(&sandbox, "a [b] 'c'.txt", ["甯 = 寧", "一 = 丁"]);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_two_branches_that_add_sources_and_variants_merge_cleanly() {
    let sandbox = Sandbox::new();
    sandbox.write("zh.txt", std::fs::read(corpus("tables/zh-hant.txt")).unwrap()).commit();
    merge_two_branches(&sandbox, "zh.txt", ["丁 = 叮\n㗎", "七 = 柒\n㗏"]);
}
