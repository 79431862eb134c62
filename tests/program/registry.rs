//! A registry's way from its tables to submissions, and on to the next references.

use proptest::prelude::*;

use crate::common::{SUBMIT, Sandbox, column, corpus};

/// A copy of the cases, with those of ICANN's references that are named in the folder `icann`.
fn with_references(folder: &str, names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::with_cases(folder);
    for name in names {
        sandbox.write(
            &format!("icann/{name}.xml"),
            std::fs::read(corpus(&format!("icann-2024/references/{name}.xml"))).unwrap(),
        );
    }
    sandbox
}

/// The status and the detail of the item whose name holds `name`.
fn item(sandbox: &Sandbox, arguments: &str, name: &str) -> String {
    let report = sandbox.json(&format!("submission {arguments} {SUBMIT}"));
    let items = report["checklist"].as_array().unwrap();
    let item = items.iter().find(|item| item["name"].as_str().unwrap().contains(name)).unwrap();
    let _ = std::fs::remove_dir_all(sandbox.path("out"));
    format!("{}: {}", item["status"].as_str().unwrap(), item["detail"].as_str().unwrap())
}

#[track_caller]
fn expect_item(sandbox: &Sandbox, arguments: &str, name: &str, [status, text]: [&str; 2]) {
    let item = item(sandbox, arguments, name);
    assert!(item.starts_with(status) && item.contains(text), "{item}");
}

#[test]
fn the_letters_decide_between_the_scripts_of_a_language() {
    let sandbox = Sandbox::with_cases("field/second-script");
    sandbox.lvt("init --references references").exits(0).says("latin.xml");
    sandbox.lvt("audit --fix").exits(0);
    sandbox.lvt("preview -t latin.txt čaša").exits(0);
    sandbox.lvt("audit latin.txt --against references/serbian.xml --fix").exits(2).says("every Latin letter");
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_a_table_gets_the_reference_that_has_its_letters() {
    let names = ["bs", "bs-Cyrl", "sr-Cyrl", "sv", "und-Latn"];
    let sandbox = with_references("field/one-tag", &names);
    sandbox.write("sr.txt", Sandbox::with_cases("field").read("script-field.txt"));
    let tables = &sandbox.json("init --references icann")["tables"];
    assert_eq!(column(tables, "reference"), ["icann/bs-Cyrl.xml", "icann/bs.xml", "icann/und-Latn.xml"]);
    sandbox.lvt("audit --fix");
    sandbox.lvt("preview -t cyrillic.txt вода").exits(0);
    let sandbox = with_references("submitting", &names);
    let before = sandbox.read("wrong-tag.txt");
    for against in ["icann", "icann/sv.xml"] {
        sandbox.lvt(&format!("audit wrong-tag.txt --against {against} --fix")).exits(2).says("must be wrong");
        assert_eq!(sandbox.read("wrong-tag.txt"), before);
    }
}

#[test]
fn a_table_with_no_reference_or_with_two_is_not_called_done() {
    Sandbox::with_cases("field/two-references").lvt("init --references references").exits(1).says("sv-1.xml, sv-2.xml");
    let sandbox = Sandbox::with_cases("field/no-reference");
    sandbox.lvt("init --references references").exits(0);
    sandbox.lvt("status").says("was not audited");
}

#[test]
fn a_reference_for_the_root_zone_leaves_digits_alone_and_proves_little() {
    let sandbox = Sandbox::with_cases("field/repertoire-only");
    sandbox.lvt("audit el.txt --against references --fix").exits(0).says("root zone, which has no digits");
    sandbox.lvt("preview -t el.txt α-1").exits(0);
    sandbox.lvt("init --references references").exits(0);
    sandbox.lvt("audit letters.txt --against references").says("only characters were compared");
    expect_item(&sandbox, "letters.txt", "No looser", ["advice", "only characters"]);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_optional_variants_are_the_registrys_choice() {
    let sandbox = with_references("submitting/optional-variants", &["fr", "es"]);
    let before = [sandbox.read("fr.txt"), sandbox.read("es.txt")];
    sandbox.lvt("init --references icann").exits(0);
    sandbox.lvt("audit --fix").exits(0).says("optional-variants = true");
    sandbox.lvt("harmonize").exits(0);
    assert_eq!([sandbox.read("fr.txt"), sandbox.read("es.txt")], before);
    let config = sandbox.read("lvt.toml").replace("path = \"fr.txt\"", "path = \"fr.txt\"\noptional-variants = true");
    sandbox.write("lvt.toml", config).lvt("audit fr.txt").exits(1);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_a_fix_keeps_a_variant_that_both_references_allow() {
    let sandbox = with_references("submitting", &["de"]);
    sandbox.run(&["new", "de.xml", "--from", &corpus("lgr/second-level-german.xml"), "--tag", "de"]).exits(0);
    sandbox.lvt("audit de.xml --against icann/de.xml --fix").exits(0);
    let variants = &sandbox.json("preview -t de.xml straße")["labels"][0]["variants"];
    assert_eq!((column(variants, "label")[1], column(variants, "disposition")[1]), ("strasse", "allocatable"));
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_adopted_types_let_a_variant_into_the_zone() {
    let sandbox = with_references("submitting", &["zh"]);
    sandbox.write("zh.txt", "# Language: zh\nU+4E2D\nU+56FD\nU+570B\n");
    sandbox.lvt("audit zh.txt --against icann --fix -o plain.xml").exits(0);
    sandbox.lvt("preview -t plain.xml 中国").says("1 zone, 1 reserved");
    sandbox.lvt("audit zh.txt --against icann --fix --adopt-types -o typed.xml").exits(0).says("Conforms");
    sandbox.lvt("preview -t typed.xml 中国").says("2 zone");
}

#[test]
fn harmonize_spares_a_table_whose_gaps_another_closes() {
    let sandbox = Sandbox::with_cases("submitting/needless-change");
    let report = sandbox.json("harmonize ko.txt es.txt --with reference.txt");
    assert_eq!((&report["written"], &report["in_harmony"]), (&serde_json::json!(["es.txt"]), &true.into()));
}

#[test]
fn the_checklist_finds_what_a_reviewer_would() {
    let sandbox = Sandbox::with_cases("submitting");
    expect_item(&sandbox, "two-scripts.txt", "One script", ["failed", "of sc:Cyrl and sc:Latn"]);
    let rule = "[[table]]\npath = 'two-scripts.txt'\n[[table.rule]]\nname = 'one script'\nno-mixing = ['sc:Cyrl', 'sc:Latn']\n";
    assert!(!item(sandbox.write("lvt.toml", rule), "two-scripts.txt", "One script").starts_with("failed"));
    expect_item(&sandbox, "bare-ruleset.xml", "rules of IDNA", ["advice", "a misplaced hyphen, a leading digit"]);
    sandbox.lvt("convert rtl-digit.txt --to lgr -o rtl.xml").exits(0);
    assert!(["idna-leading-digit", "idna-mixed-digits"].iter().all(|name| sandbox.read("rtl.xml").contains(name)));
    expect_item(&sandbox, "rtl.xml", "rules of IDNA", ["passed", ""]);
    sandbox.lvt("convert rtl.xml --to rfc4290 -o back.txt").exits(0);
    expect_item(&sandbox, "prose-rule.txt", "only a comment", ["advice", "must directly follow"]);
    sandbox.lvt("check additional-only.txt").says("no-basic-letters");
    sandbox.lvt("check name-case.txt").says("comment-mismatch");
    let sandbox = Sandbox::with_cases("field");
    expect_item(&sandbox, "punctuation.txt", "punctuation", ["advice", "U+01C3"]);
    let report = sandbox.lvt("submission expired.xml -o out --registry R --contact C --email a@example.org");
    report.exits(1).says("it ended on 2020-03-01");
}

#[test]
fn a_bump_moves_the_start_of_validity_and_a_union_keeps_the_highest_unicode() {
    let sandbox = Sandbox::with_cases("submitting");
    sandbox.lvt("bump old-validity.xml --date 2027-03-01").exits(0);
    assert!(sandbox.read("old-validity.xml").contains("<validity-start>2027-03-01<"));
    sandbox.lvt("combine union unicode-version/a.xml unicode-version/b.xml -o u.xml").exits(0);
    assert!(sandbox.read("u.xml").contains("11.0.0"));
}

#[test]
fn marks_belong_to_their_script_and_digits_can_look_alike() {
    let sandbox = Sandbox::with_cases("field");
    sandbox.lvt("new t.txt --tag cnr-Cyrl").exits(0);
    sandbox.lvt("preview -t t.txt с\u{301}ет").exits(0);
    assert!(sandbox.json("harmonize --check --ascii own-digits.txt")["look_alikes"].to_string().contains('৪'));
}

#[test]
fn no_two_tables_share_a_file_name() {
    let sandbox = Sandbox::with_cases("field/one-tag");
    sandbox.lvt("init").exits(0);
    sandbox.lvt(&format!("submission --tld example {SUBMIT}")).exits(2).says("cyrillic.txt and latin.txt");
    assert!(!sandbox.path("out").exists());
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_no_statement_of_a_reference_is_submitted_once_it_is_untrue() {
    let sandbox = with_references("field/no-reference", &["und-Latn", "de", "ru"]);
    std::fs::remove_file(sandbox.path("el.txt")).unwrap();
    let answers = "--answer name=C --answer email=a@example.org --answer phone=+15550100";
    sandbox.lvt(&format!("new sv.lgr --from icann/und-Latn.xml --tag sv {answers}")).exits(0);
    assert!(["197 letters", "231 rep", "without normative"].iter().all(|text| !sandbox.read("sv.lgr").contains(text)));
    std::fs::remove_file(sandbox.path("sv.lgr")).unwrap();
    sandbox.lvt(&format!("new de.xml --from icann --tag de {answers}")).exits(0);
    sandbox.lvt("init --references icann").exits(0);
    expect_item(&sandbox, "de.xml", "untrue", ["passed", ""]);
    let whole = sandbox.read("de.xml");
    let lines = whole.lines().filter(|line| !line.contains(r#"<char cp="00E4""#));
    sandbox.write("de.xml", Vec::from_iter(lines).join("\n"));
    expect_item(&sandbox, "de.xml", "untrue", ["failed", "of the description"]);
    sandbox.write("de.xml", whole).lvt(&format!("new ru.xml --from icann --tag ru {answers}")).exits(0);
    sandbox.append("lvt.toml", "\n[[table]]\npath = 'ru.xml'\n").lvt("status").exits(1).says("for use alone");
    expect_item(&sandbox, "de.xml", "untrue", ["failed", "for use alone"]);
}

#[test]
fn the_previous_version_is_found_unasked() {
    const FIRST: &str = "# Language: sv\n# Version: 1\nU+0061\nU+00E4|U+00E5\nU+00E5\n";
    for way in ["submission", "git", "copy", "editor", "ambiguous"] {
        let sandbox = Sandbox::new();
        sandbox.write("t.txt", FIRST);
        match way {
            "submission" => {
                _ = sandbox.lvt(&format!("submission t.txt {}", SUBMIT.replace("-o out", "-o first"))).exits(0)
            }
            "git" | "ambiguous" => sandbox.commit(),
            "copy" => _ = sandbox.lvt("fix t.txt --rule one-way-variant").exits(0),
            _ => {}
        }
        sandbox.append("t.txt", "U+00F6\n");
        if way == "ambiguous" {
            sandbox.git(&["commit -qam more"]);
        }
        sandbox.lvt("bump t.txt").exits(0);
        let expected = match way {
            "editor" => ["advice", "no previous one was found"],
            "ambiguous" => ["failed", "--previous"],
            _ => ["passed", "2 is above 1"],
        };
        expect_item(&sandbox, "t.txt", "above the previous", expected);
    }
}

#[test]
fn an_update_keeps_the_registrys_changes_and_marks_a_conflict() {
    let ruleset = |rows: &[&str]| {
        format!("<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n<data>\n{}\n</data>\n</lgr>\n", rows.join("\n"))
    };
    let linked =
        |from: &str, to: &str, kind: &str| format!(r#"<char cp="{from}"><var cp="{to}" type="{kind}"/></char>"#);
    let [a, b, c, d] = ["00E4", "00E5", "00E6", "00E7"].map(|cp| format!(r#"<char cp="{cp}"/>"#));
    let sandbox = Sandbox::new();
    sandbox.write("old.xml", ruleset(&[&a, &b, &c])).write("t.xml", ruleset(&[&a, &b]));
    sandbox
        .write("new.xml", ruleset(&[&linked("00E4", "00E5", "blocked"), &linked("00E5", "00E4", "blocked"), &c, &d]));
    sandbox.write("lvt.toml", "[[table]]\npath = 't.xml'\nreference = 'old.xml'\n");
    assert_eq!(
        sandbox.lvt("update t.xml --to new.xml --format json").exits(0).json()["new_entries"],
        serde_json::json!(["ç"])
    );
    sandbox.lvt("preview -t t.xml ä").says("1 zone, 1 reserved");
    ["æ", "ç"].iter().for_each(|label| _ = sandbox.lvt(&format!("preview -t t.xml {label}")).exits(1));
    assert!(sandbox.read("lvt.toml").contains("new.xml"));
    sandbox.write("t.xml", ruleset(&[&linked("00E4", "00E5", "allocatable"), &b]));
    let report = sandbox.lvt("update t.xml --from old.xml --to new.xml --format json").exits(1).json();
    assert_eq!(column(&report["conflicts"], "entry"), ["ä"]);
    assert_eq!(sandbox.read("t.xml").matches("<<<<<<< ").count(), 1);
    sandbox.lvt("preview -t t.xml å").exits(2);
    sandbox.lvt("check t.xml").exits(1).says("a merge is unfinished");
}

#[test]
fn no_fix_hides_an_unfinished_merge() {
    let text = "# Version: 1\nU+00E4\n<<<<<<< ours\n=======\nU+00E5\n>>>>>>> theirs\n";
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", text).lvt("check t.txt").exits(1).says("a merge is unfinished");
    sandbox.lvt("fix t.txt");
    assert_eq!(sandbox.read("t.txt"), text);
    sandbox.lvt("preview -t t.txt å").exits(2);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_an_update_carries_one_root_zone_ruleset_into_the_next() {
    let [old, new] = ["4", "5"].map(|version| corpus(&format!("lgr/root-{version}-malayalam.xml")));
    let sandbox = Sandbox::new();
    sandbox.write("t.xml", std::fs::read(&old).unwrap());
    assert!(sandbox.run(&["update", "t.xml", "--from", &old, "--to", &new, "--add-new"]).code < 2);
    sandbox.run(&["diff", "t.xml", &new]).exits(0);
    sandbox.run(&["diff", &new, "t.xml"]).exits(0);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_five_commands_take_a_registry_from_its_tables_to_submissions() {
    let sandbox = Sandbox::new();
    for file in std::fs::read_dir(corpus("registry")).unwrap().flatten() {
        sandbox.write(&file.file_name().to_string_lossy(), std::fs::read(file.path()).unwrap());
    }
    sandbox.commit();
    sandbox
        .run(&["init", "--references", &corpus("icann-2024/references"), "--conflicts", "refuse", "--ascii"])
        .exits(0);
    sandbox.lvt("audit --fix --as-rulesets");
    sandbox.lvt("harmonize --partial");
    assert_eq!(sandbox.lvt("bump --due").err.matches("was ambiguous").count(), 1);
    // Two tables need no change, so they keep a date that can be read either way round. It is never guessed.
    let undated = sandbox.lvt("submission -o undated --registry R --contact C --email a@example.org");
    assert_eq!(undated.out.matches("give --effective").count(), 2, "{}", undated.out);
    assert_eq!(sandbox.files_in("undated").len(), 21);
    let ran = sandbox.lvt(&format!("submission {SUBMIT}"));
    // These two have faults of their own.
    let may_fail = ["Greek", "Korean"];
    for name in sandbox.files_in("").iter().filter_map(|name| name.strip_suffix("-IDN.txt")) {
        assert!(
            may_fail.contains(&name) || sandbox.path(&format!("out/{name}-IDN")).is_dir(),
            "{name}\n{}{}",
            ran.out,
            ran.err
        );
    }
    assert!(sandbox.files_in("out").len() >= 23);
    assert_eq!(sandbox.read("out/Myanmar-IDN/Mymr_1.1.xml").matches("Registry: ").count(), 1);
    assert!(sandbox.path("out/Chinese-IDN/changes.html").is_file());
    ran.says("lvt fix --rule row-in-comment").says("cited 11,209 times but not defined");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: proptest::test_runner::RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    /// Each citation has a number of its own, so none can stand in for another.
    #[test]
    fn converting_and_submitting_keep_citations_and_comments_or_name_their_loss(
        rows in prop::collection::vec((prop::option::of(0..3u32), prop::option::of(0..3u32)), 3),
    ) {
        let mut text = String::from("# Language: zh\n");
        (1..=9).for_each(|id| text += &format!("Reference {id} Source {id}\n"));
        text += "Version 1 20260101\n";
        let mut cited = Vec::new();
        for (row, (preferred, variant)) in (0..).zip(rows) {
            let cells = [Some(row), preferred, variant].into_iter().zip(row * 3 + 1..).map(|(target, id)| {
                cited.extend(target.map(|_| id.to_string()));
                target.map_or(String::new(), |target| format!("{:04X}({id})", 0x4E00 + target))
            });
            text += &format!("{} # remark {row}\n", Vec::from_iter(cells).join(";"));
        }
        let sandbox = Sandbox::new();
        sandbox.write("t.txt", &text).lvt("convert t.txt --to lgr -o t.xml").exits(0);
        let mut rulesets = vec![sandbox.read("t.xml")];
        if sandbox.lvt(&format!("submission t.txt {SUBMIT}")).code == 0 {
            rulesets.push(sandbox.read("out/zh_1.xml"));
            prop_assert!(text.lines().skip(11).all(|line| sandbox.read("out/zh_1.txt").contains(line)));
        }
        for xml in rulesets {
            let lists = Vec::from_iter(xml.split(" ref=\"").skip(1).flat_map(|rest| rest.split('"').next().unwrap().split(' ')));
            prop_assert!(cited.iter().all(|id| lists.contains(&id.as_str())), "{}\n{}", text, xml);
            prop_assert!((0..3).all(|row| xml.contains(&format!("remark {row}"))), "{}", xml);
        }
        sandbox.lvt("convert t.txt --to rfc4290 --lossy -o bars.txt").says("which reference each code point cites");
        sandbox.write("t.xml", sandbox.read("t.xml").replacen("<char cp=\"4E00\"", "<char cp=\"4E00\" tag=\"one\"", 1));
        sandbox.lvt("convert t.xml --to rfc3743 --lossy -o back.txt").says("tags");
    }
}
