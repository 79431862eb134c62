//! Tables as registries publish them, and what is written from them.

use crate::common::{DETAILS, Ran, Sandbox, column};
use serde_json::Value;

fn checked(sandbox: &Sandbox, file: &str) -> Value {
    sandbox.json(&format!("check {file}"))["files"][0].clone()
}

fn messages<'a>(file: &'a Value, severity: &str) -> Vec<&'a str> {
    let diagnostics = file["diagnostics"].as_array().unwrap().iter().filter(|found| found["severity"] == severity);
    diagnostics.map(|found| found["message"].as_str().unwrap()).collect()
}

/// The labels of a package that have this disposition.
fn having(sandbox: &Sandbox, arguments: &str, disposition: &str) -> Vec<String> {
    let variants = sandbox.json(&format!("preview -t {arguments}"))["labels"][0]["variants"].clone();
    let found = variants.as_array().unwrap().iter().filter(|variant| variant["disposition"] == disposition);
    found.map(|variant| variant["label"].as_str().unwrap().to_owned()).collect()
}

/// That table's rows fit RFC 3743 too, and its comment does not decide alone.
const THREE_CANONICAL_COLUMNS: &str = "[[table]]\npath = 'canonical-three-columns.txt'\ncolumns = 'canonical'\n";

const CLEAN: [(&str, u64, Option<&str>); 12] = [
    ("canonical-column.txt", 6, Some("1.0")),
    ("canonical-three-columns.txt", 6, Some("1.0")),
    ("property-column.txt", 4, Some("1.3")),
    ("ranges.txt", 38, Some("1.0")),
    ("name-without-hash.txt", 6, Some("1.0")),
    ("bare-header.txt", 2, Some("4.0.1")),
    ("version-in-comment.txt", 2, Some("3")),
    ("version-line-trailing-date.txt", 3, Some("1")),
    ("old-iana-page.html", 3, Some("4.0.1")),
    ("html-cells.html", 2, None),
    ("libidn-style.tld", 3, Some("2.0")),
    ("draft-xml.xml", 2, Some("1.0")),
];

#[test]
fn each_shape_is_read_cleanly_and_converts_to_a_ruleset() {
    let sandbox = Sandbox::with_cases("tables");
    sandbox.write("lvt.toml", THREE_CANONICAL_COLUMNS);
    for (name, rows, version) in CLEAN {
        let file = checked(&sandbox, name);
        assert_eq!((file["rows"].as_u64(), file["version"].as_str()), (Some(rows), version), "{name}");
        assert!(
            messages(&file, "error").is_empty()
                && file["diagnostics"].as_array().unwrap().len()
                    <= 3 + usize::from(file.to_string().contains("unlinked-digits")),
            "{file}"
        );
        sandbox.lvt(&format!("convert {name} --to lgr -o out.xml")).exits(0);
        sandbox.lvt("check out.xml").exits(0);
        assert_eq!(sandbox.json(&format!("diff {name} out.xml"))["verdict"], "compatible", "{name}");
    }
}

#[test]
fn fix_and_fmt_reach_the_grammar_and_keep_the_words() {
    for (name, word) in [
        ("ranges.txt", "DIGIT 9"),
        ("bare-header.txt", "see the policy"),
        ("name-without-hash.txt", "MADDA"),
        ("property-column.txt", "# D"),
        ("libidn-style.tld", "tld example"),
    ] {
        for command in ["fix --strict", "fmt"] {
            let sandbox = Sandbox::with_cases("tables");
            sandbox.write("before", sandbox.read(name)).lvt(&format!("{command} {name}")).exits(0);
            assert!(sandbox.read(name).contains(word), "{name}");
            sandbox.lvt(&format!("diff before {name}")).exits(0);
            assert_eq!(checked(&sandbox, name)["version"], checked(&sandbox, "before")["version"]);
            if command != "fmt" || !name.starts_with("libidn") {
                sandbox.lvt(&format!("check --strict {name}")).exits(0);
            }
        }
    }
}

#[test]
fn a_canonical_column_blocks_and_never_activates() {
    let sandbox = Sandbox::with_cases("tables");
    sandbox.lvt("collisions -t canonical-column.txt себа сёба").exits(1).says("1 collision").says("canonical");
    assert_eq!(having(&sandbox, "canonical-column.txt себа", "zone"), ["себа"]);
    sandbox.lvt("preview -t canonical-three-columns.txt café").exits(2).says("--columns");
    sandbox.write("lvt.toml", THREE_CANONICAL_COLUMNS);
    assert_eq!(having(&sandbox, "canonical-three-columns.txt café", "zone"), ["café"]);
    assert_eq!(having(&sandbox, "canonical-three-columns.txt café", "reserved"), ["cafe", "cafè"]);
    assert_eq!(having(&sandbox, "canonical-three-columns.txt café --columns variants", "zone"), ["café", "cafe"]);
    sandbox.write("lvt.toml", "[[table]]\npath = 'canonical-three-columns.txt'\ncolumns = 'variants'\n");
    assert_eq!(having(&sandbox, "canonical-three-columns.txt café", "zone").len(), 2);
}

#[test]
fn other_columns_mean_what_their_authors_did() {
    let sandbox = Sandbox::with_cases("tables");
    assert_eq!(having(&sandbox, "property-column.txt ب", "reserved"), [""; 0]);
    assert_eq!(having(&sandbox, "libidn-style.tld æ", "reserved"), ["ae"]);
    assert_eq!(
        [having(&sandbox, "draft-xml.xml 团", "zone"), having(&sandbox, "draft-xml.xml 团", "reserved")],
        [["团"], ["團"]]
    );
    assert!(
        messages(&checked(&sandbox, "hyphen-range.txt"), "warning")
            .iter()
            .any(|message| message.contains("range from 0 to 9"))
    );
    assert_eq!(checked(&sandbox, "old-iana-page.html")["format"], "rfc4290");
}

#[test]
fn a_shape_that_cannot_be_read_is_named_once() {
    let sandbox = Sandbox::with_cases("tables");
    let file = checked(&sandbox, "positional-variants.txt");
    assert!(
        file["rows"] == 3 && matches!(messages(&file, "error")[..], [only] if only.contains("by position")),
        "{file}"
    );
    sandbox.lvt("preview -t positional-variants.txt ا").exits(2).says("by position");
    sandbox.write("pairs.txt", String::from_iter((0x61..0x70).map(|code| format!("U+{code:04X} U+0041\n"))));
    assert!(
        matches!(messages(&checked(&sandbox, "pairs.txt"), "error")[..], [only] if only.contains("15 lines have a shape"))
    );
}

#[test]
fn a_bump_goes_up_from_the_version_that_is_there() {
    let sandbox = Sandbox::with_cases("tables");
    for (name, next) in [
        ("bare-header.txt", "4.0.2"),
        ("version-in-comment.txt", "4"),
        ("old-iana-page.html", "4.0.2"),
        ("libidn-style.tld", "2.1"),
        ("version-line-trailing-date.txt", "2"),
    ] {
        sandbox.lvt(&format!("bump {name} --date 2027-03-21")).exits(0);
        assert_eq!(checked(&sandbox, name)["version"], next);
        assert!(
            !sandbox.read(name).contains("March 2, 2020") && !sandbox.read(name).contains("JUNE"),
            "{}",
            sandbox.read(name)
        );
    }
    sandbox.lvt("bump bare-header.txt --to 1").exits(2).says("never lowered");
    sandbox.write("odd.txt", "# This is our table, revision no. 7\nU+0061\n").lvt("bump odd.txt").exits(2).says("--to");
    sandbox.lvt("bump odd.txt --to 8").exits(0);
}

#[test]
fn names_give_the_label_under_the_origin() {
    let sandbox = Sandbox::with_cases("tables");
    let preview = "preview -t ranges.txt --labels subdomain-names.txt";
    assert_eq!(
        column(&sandbox.json(&format!("{preview} --origin example"))["labels"], "input"),
        ["straße", "strasse", "☕"]
    );
    sandbox.lvt(preview).exits(2).says("--origin");
    sandbox.lvt("label www.☕.example").exits(1).says("U+2615");
    sandbox.lvt("label --idna 2003 אa").exits(1).says("RFC 3454 section 6");
}

#[test]
fn no_cell_is_guessed_or_dropped_in_silence() {
    let sandbox = Sandbox::with_cases("sheets");
    for name in ["xlsx-4e00.xlsx", "xlsx-na.xlsx", "csv-na.csv", "xlsx-formula.xlsx", "number.xls", "number.ods"] {
        sandbox.lvt(&format!("check {name}")).exits(2).says("cell ");
    }
    sandbox.lvt("check csv-open-quote.csv").exits(2).says("row 2 has a quote that is not closed");
    for name in ["xlsx-merged.xlsx", "merged.xls", "merged.ods"] {
        assert_eq!(
            sandbox.lvt(&format!("convert {name} --to rfc3743")).exits(0).out.matches(";5718;").count(),
            3,
            "{name}"
        );
    }
    sandbox.lvt("check xlsx-hidden.xlsx").exits(0).says("hidden sheet");
    assert_eq!(having(&sandbox, "csv-variants-refs.csv a", "reserved"), ["b"]);
    sandbox.lvt("check csv-unknown-column.csv").says("holds code points and was not read");
}

#[test]
fn invalid_rulesets_have_errors_and_the_unclear_ones_do_not_run() {
    let sandbox = Sandbox::with_cases("rulesets");
    sandbox.lvt("check decl-utf8-bad.xml").exits(2).says("not valid UTF-8");
    for name in ["count-byref-start", "dup-var", "name-ncname", "scope-dot"] {
        sandbox.lvt(&format!("check {name}.xml")).exits(1);
        assert!(sandbox.lvt(&format!("preview -t {name}.xml a")).code < 2, "{name}");
    }
    for (name, cause) in
        [("action-undefined-rule.xml", "no_b"), ("unknown-property.xml", "scx:Latn"), ("sc-jpan.xml", "sc:Jpan")]
    {
        sandbox.lvt(&format!("check {name}")).exits(1);
        for command in
            ["preview b -t", "zone --db z register --holder h b -t", "diff dup-var.xml", "convert --to rfc4290"]
        {
            sandbox.lvt(&format!("{command} {name}")).exits(2).says(cause);
        }
        let table = lvt::Table::open(sandbox.path(name)).unwrap();
        assert!(
            lvt::Registrar::new([&table], Default::default()).package("b").unwrap_err().to_string().contains(cause)
        );
    }
}

fn submit(sandbox: &Sandbox, file: &str, tag: &str) -> Ran {
    let details = DETAILS.map(|word| if word == "zh-Hant" { tag } else { word });
    sandbox.run(&[&["submission", file, "-o", &format!("out-{file}")], &details[..]].concat())
}

#[test]
fn a_ruleset_carries_the_policy_and_the_metadata() {
    let sandbox = Sandbox::with_cases("converting");
    sandbox.lvt("convert chain.txt --transitive --to lgr -o chain.xml").exits(0);
    assert_eq!(having(&sandbox, "chain.xml a", "blocked"), ["b", "c"]);
    sandbox.lvt("convert idna2003-convert.txt --idna 2003 --to lgr -o mapped.xml").exits(0);
    assert_eq!(having(&sandbox, "mapped.xml a", "blocked"), ["b"]);
    sandbox.lvt("convert outsider.txt --to lgr -o outsider.xml").exits(0);
    sandbox.lvt("check outsider.xml --deny warnings").exits(0);
    assert_eq!(
        sandbox.lvt("convert scope-words.txt --to lgr").says(">example</scope>").out.matches("<scope").count(),
        1
    );
}

#[test]
fn a_submission_judges_tags_dates_and_leftovers() {
    let sandbox = Sandbox::with_cases("converting");
    for (file, tag) in [
        ("disallowed-variant.txt", "ko"),
        ("tifinagh.txt", "ber-Tfng"),
        ("montenegrin-tag.xml", "cnr-Cyrl"),
        ("two-script-language.txt", "sr-ME"),
    ] {
        submit(&sandbox, file, tag).exits(0);
    }
    sandbox.lvt("check two-script-language.txt --deny warnings").exits(0);
    sandbox.lvt("submission script-name-and-tag.txt -o x").says("script tag [IANA]: da");
    submit(&sandbox, "template-leftovers.xml", "Latn").exits(1).says("2 places to fill in or delete");
    submit(&sandbox, "two-languages.xml", "de").exits(1).says("before it takes effect");
    sandbox.write("two-languages.xml", sandbox.read("two-languages.xml").replace("2020", "2040"));
    submit(&sandbox, "two-languages.xml", "de").exits(0);
    assert!(sandbox.read("out-two-languages.xml/example_de_1.xml").contains("<language>sv"));
    assert!(sandbox.read("out-two-languages.xml/example_de_1.txt").contains("Language: sv"));
}

#[test]
fn an_export_says_when_it_needs_glue() {
    let sandbox = Sandbox::with_examples();
    sandbox.lvt("zone --db z register -t de.txt --holder h ab").exits(0);
    sandbox.lvt("zone --db z export --origin .").exits(0).says("$ORIGIN .\n").says("glue");
    assert_eq!(sandbox.lvt("zone --db z export --origin test").exits(0).err, "");
}
