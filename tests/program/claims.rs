//! "In harmony", "Conforms" and what a fix promises, over a zone's whole life.

use crate::common::{Sandbox, column, corpus};

fn case(folder: &str) -> Sandbox {
    Sandbox::with_cases(&format!("claims/{folder}"))
}

/// Copies one of ICANN's references into the sandbox.
fn with_reference(sandbox: Sandbox, name: &str, copy: &str) -> Sandbox {
    sandbox.write(copy, std::fs::read(corpus(&format!("icann-2024/references/{name}.xml"))).unwrap());
    sandbox
}

fn rules_that_warn(sandbox: &Sandbox, file: &str) -> Vec<String> {
    let report = sandbox.json(&format!("check {file}"));
    let diagnostics = report["files"][0]["diagnostics"].as_array().unwrap().iter();
    diagnostics.filter(|one| one["severity"] == "warning").map(|one| one["rule"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_new_ruleset_keeps_blocked_variants_out_of_the_zone() {
    let sandbox = Sandbox::new();
    sandbox.lvt("new fa.xml --tag fa --add ك").exits(0);
    let text = sandbox.read("fa.xml");
    let start = text.find(r#"<char cp="06A9""#).unwrap();
    let end = start + text[start..].find("/>").unwrap();
    let linked = format!(r#"{}><var cp="0643" type="blocked"/></char>{}"#, &text[..end], &text[end + 2..]);
    sandbox.write("fa.xml", linked).lvt("preview -t fa.xml کتاب").exits(0).says("1 zone, 1 reserved");
}

#[test]
fn actions_that_undo_a_type_get_a_warning_with_a_fix() {
    let sandbox = Sandbox::new();
    for (kind, disposition) in [("blocked", "valid"), ("allocatable", "activated")] {
        let var = |cp: &str| format!(r#"<var cp="{cp}" type="{kind}"/>"#);
        sandbox.write(
            "t.xml",
            format!(
                "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n<data>\n<char cp=\"00E4\">{}</char>\n\
                 <char cp=\"00E5\">{}</char>\n</data>\n<rules>\n<action disp=\"{disposition}\"/>\n</rules>\n</lgr>\n",
                var("00E5"),
                var("00E4")
            ),
        );
        assert!(rules_that_warn(&sandbox, "t.xml").contains(&"undone-type".into()));
        sandbox.lvt("fix t.xml --rule undone-type");
        assert!(!rules_that_warn(&sandbox, "t.xml").contains(&"undone-type".into()));
        let variants = &sandbox.json("preview -t t.xml ä")["labels"][0]["variants"];
        assert_eq!(column(variants, "disposition")[1], kind);
    }
}

#[test]
fn harmonize_adds_no_variant_that_the_policy_would_delegate() {
    let sandbox = case("harmonize-all");
    let before = sandbox.read("a.txt");
    sandbox.lvt("harmonize").exits(2).says("would be a zone label");
    assert_eq!(sandbox.read("a.txt"), before);
}

#[test]
fn a_fix_keeps_the_names_that_the_policy_gives() {
    let sandbox = case("fix-all");
    sandbox.lvt("preview -t t.xml cac").exits(0);
    sandbox.lvt("audit t.xml --against ref.xml --fix");
    sandbox.lvt("preview -t t.xml cac").exits(0);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_a_deviation_covers_its_own_entry() {
    let sandbox = with_reference(case("deviation"), "de", "ref.xml");
    sandbox.lvt("audit").exits(1).says("the table accepts é");
    sandbox.append("lvt.toml", "\n[[table.deviation]]\nentry = \"U+00E9\"\nreason = \"As in café.\"\n");
    let ran = sandbox.lvt("audit").exits(0);
    assert!(!ran.out.contains("matches no finding"), "{}", ran.out);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_a_fix_spares_the_entry_of_a_deviation() {
    let sandbox = with_reference(case("deviation"), "de", "ref.xml");
    sandbox.lvt("audit --fix").exits(0);
    sandbox.lvt("which à").exits(0);
    sandbox.lvt("which é").exits(1);
}

#[test]
fn a_context_of_idna_in_a_wide_table_adds_only_its_own_problem() {
    let sandbox = Sandbox::with_cases("claims");
    sandbox.write("without.xml", sandbox.read("wide-with-context.xml").replace("<char cp=\"00B7\"/>", ""));
    let [with, without] =
        ["wide-with-context.xml", "without.xml"].map(|name| sandbox.lvt(&format!("check {name}")).out);
    assert!(with.contains("U+00B7") && !without.contains("U+00B7"), "{with}\n{without}");
}

#[test]
fn a_deviation_holds_for_harmony() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", "U+00E4\nU+00E5\n").write("ref.txt", "U+00E4|U+00E5\nU+00E5|U+00E4\n");
    sandbox.write("lvt.toml", "[[table]]\npath = 't.txt'\nreference = 'ref.txt'\n").lvt("harmonize --check").exits(1);
    for entry in ["U+00E4", "U+00E5"] {
        sandbox.append("lvt.toml", &format!("[[table.deviation]]\nentry = '{entry}'\nreason = 'Two letters.'\n"));
    }
    sandbox.lvt("harmonize --check").exits(0);
}

#[test]
fn transfer_and_deletion_keep_a_holders_variants_together() {
    let sandbox = Sandbox::with_cases("versions/digits");
    let zone = |line: &str| sandbox.lvt(&format!("zone --db z.db {line}"));
    zone("register -t deva.txt --holder A १२").exits(0);
    zone("register -t thai.txt --holder A ๑๒").exits(0);
    zone("transfer १२ --holder B").exits(1).says("--with-variants");
    zone("transfer १२ --holder B --with-variants").exits(0);
    assert!(zone("show ๑๒").out.contains('B'));
    zone("delete १२").exits(0);
    zone("register -t deva.txt --holder C १२").exits(1);
    zone("register -t deva.txt --holder C 12").exits(1);
    zone("delete ๑๒").exits(0);
    zone("register -t deva.txt --holder C १२").exits(0);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_an_available_label_takes_its_own_variants_with_it() {
    for activates_first in [false, true] {
        let sandbox = with_reference(Sandbox::new(), "de", "de.xml");
        let register = |line: &str| sandbox.lvt(&format!("zone --db z.db register -t de.xml --holder {line}"));
        register("A flußstrand").exits(0);
        if activates_first {
            register("A flussstrand").exits(0);
        }
        register("B flusßtrand").exits(1);
    }
}

#[test]
fn chains_pass_through_sequences() {
    let sandbox = case("sequence-chain");
    sandbox.lvt("harmonize --check lat.txt cyr.txt").exits(1);
    sandbox.lvt("harmonize lat.txt cyr.txt").exits(0);
    for [(first, one), (second, other)] in [[("lat", "æ"), ("cyr", "ае")], [("cyr", "ае"), ("lat", "æ")]] {
        sandbox.lvt(&format!("zone --db {first}.db register -t {first}.txt --holder A {one}")).exits(0);
        sandbox.lvt(&format!("zone --db {first}.db register -t {second}.txt --holder B {other}")).exits(1);
    }
    let sandbox = case("");
    sandbox.lvt("harmonize --check overlap-chain.xml").exits(1);
    assert!(rules_that_warn(&sandbox, "overlap-chain.xml").contains(&"broken-chain".into()));
    sandbox.lvt("fix overlap-chain.xml --rule broken-chain");
    assert!(!rules_that_warn(&sandbox, "overlap-chain.xml").contains(&"broken-chain".into()));
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_chains_pass_through_a_context_that_always_holds() {
    let sandbox = with_reference(case(""), "fr", "fr.xml");
    sandbox.lvt("harmonize cyrillic.txt fr.xml").exits(0);
    sandbox.lvt("zone --db z.db register -t fr.xml --holder A é").exits(0);
    sandbox.lvt("zone --db z.db register -t cyrillic.txt --holder B е").exits(1);
}

#[test]
fn a_blocked_label_is_not_counted_as_accepted() {
    let sandbox = case("");
    sandbox.write("words.txt", "ää\n").lvt("words -t blocked-label.xml words.txt").says("blocked");
    let labels = sandbox.lvt("test-labels blocked-label.xml --format csv").exits(0).out;
    let blocked = Vec::from_iter(labels.lines().filter(|line| line.starts_with("ää,")));
    assert!(!blocked.is_empty() && blocked.iter().all(|line| !line.contains("accepted")), "{labels}");
}

#[test]
fn an_index_is_not_exact_where_a_variant_is_no_label() {
    assert_eq!(case("").json("index -t digits-alone.xml क१ क๑")["exact"], false);
}

#[test]
fn a_shared_variant_that_idna_refuses_keeps_no_names_apart() {
    assert_ne!(case("xn-prefix").lvt("harmonize --check").code, 0);
}

#[test]
fn nameprep_is_applied_to_a_package_of_any_size() {
    let (sandbox, tail) = (case("large-package"), "b".repeat(17));
    sandbox.lvt("audit t.txt --against ref.txt").exits(0);
    sandbox.lvt(&format!("zone --db z.db register -t t.txt --holder A ax{tail}")).exits(0);
    sandbox.lvt(&format!("zone --db z.db register -t t.txt --holder B á{tail}")).exits(1);
}

#[test]
fn a_variant_in_one_direction_is_decided_where_conflicts_are_refused() {
    Sandbox::new().write("t.txt", "U+56FD\nU+570B|U+56FD\n").lvt("harmonize --check --conflicts refuse t.txt").exits(0);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_every_reference_alone_gets_a_verdict() {
    let (sandbox, mut count, mut undecided) = (Sandbox::new(), 0, Vec::new());
    for file in std::fs::read_dir(corpus("icann-2024/references")).unwrap() {
        let path = file.unwrap().path().display().to_string();
        for conflicts in ["leave-out", "refuse"].into_iter().filter(|_| path.ends_with(".xml")) {
            let ran = sandbox.run(&["harmonize", "--check", "--ascii", "--conflicts", conflicts, &path]);
            assert!(ran.code < 2, "{path} {conflicts}\n{}", ran.err);
            undecided.extend(
                ran.out.contains("Undecided").then(|| format!("{} {conflicts}", path.rsplit('/').next().unwrap())),
            );
            count += 1;
        }
    }
    assert_eq!((count, undecided), (59 * 2, Vec::<String>::new()));
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_each_pair_of_chinese_japanese_and_korean_gets_a_verdict() {
    for [one, other] in [["zh", "ja"], ["zh", "ko"], ["ja", "ko"]] {
        for conflicts in ["leave-out", "refuse"] {
            let sandbox = with_reference(with_reference(Sandbox::new(), one, "a.xml"), other, "b.xml");
            for check in [" --check", "", " --check"] {
                let ran = sandbox.lvt(&format!("harmonize a.xml b.xml --conflicts {conflicts}{check}"));
                assert!(ran.code < 2 && !ran.out.contains("Undecided"), "{one} {other} {conflicts}\n{}", ran.out);
            }
            if [one, other, conflicts] == ["zh", "ja", "refuse"] {
                sandbox.lvt("harmonize a.xml b.xml --conflicts refuse --check").exits(0);
            }
        }
    }
}

#[test]
fn a_conversion_says_that_preferred_variants_now_wait() {
    let sandbox = Sandbox::with_examples();
    sandbox.lvt("convert zh-hant.txt --to lgr -o zh.xml").exits(0);
    sandbox.lvt("diff zh-hant.txt zh.xml").exits(0).says("Compatible").says("now wait to be asked for");
    assert!(!sandbox.lvt("diff zh.xml zh.xml").out.contains("asked for"));
}
