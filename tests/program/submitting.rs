//! Submissions, and the table as a document, through the real binary.

use crate::common::{DETAILS, Ran, Sandbox};

fn submit(sandbox: &Sandbox, file: &str, tag: &str) -> Ran {
    let details = DETAILS.map(|word| if word == "zh-Hant" { tag } else { word });
    sandbox.run(&[&["submission", file, "-o", "out"], &details[..]].concat())
}

/// A folder without any `lvt.toml`, which holds only this file of a submission.
fn alone(sandbox: &Sandbox, name: &str) -> Sandbox {
    let outside = Sandbox::new();
    outside.write(name, sandbox.read(&format!("out/{name}")));
    outside
}

#[test]
fn a_rule_beside_a_text_table_is_in_the_ruleset_and_stated_in_the_text() {
    let sandbox = Sandbox::with_cases("submitting/rule-beside-text");
    sandbox.lvt("convert t.txt --to rfc3743").exits(1).says("the rule \"rule 1\" of lvt.toml");
    submit(&sandbox, "t.txt", "en").exits(0);
    let text = sandbox.read("out/example_en_1.0.txt");
    assert!(text.contains("only part of the table") && text.contains("invalid when the label holds bb"), "{text}");
    assert!(sandbox.read("out/cover-note.txt").contains("example_en_1.0.xml\n      The complete table"));
    alone(&sandbox, "example_en_1.0.xml").lvt("preview -t example_en_1.0.xml abb").exits(1);
}

#[test]
fn a_ruleset_is_submitted_with_its_rules_and_the_contact() {
    let sandbox = Sandbox::with_cases("submitting");
    sandbox.write("t.xml", sandbox.read("cross-script-reference.xml"));
    sandbox.write("lvt.toml", "[[table]]\npath = 't.xml'\n[[table.rule]]\nforbid = ['дд']\n");
    submit(&sandbox, "t.xml", "Cyrl").exits(0);
    let outside = alone(&sandbox, "example_Cyrl_1.xml");
    outside.lvt("preview -t example_Cyrl_1.xml дд").exits(1);
    outside.lvt("preview -t example_Cyrl_1.xml со").exits(0).says("blocked");

    let sandbox = Sandbox::with_cases("submitting");
    submit(&sandbox, "no-contact.xml", "sv").exits(0);
    for name in ["example_sv_1.xml", "example_sv_1.txt", "example_sv_1.html", "cover-note.txt"] {
        let written = sandbox.read(&format!("out/{name}"));
        assert!(
            ["Example Registry", "IDN desk", "idn@example.org"].iter().all(|detail| written.contains(detail)),
            "{name}"
        );
    }
}

#[test]
fn the_checklist_asks_what_iana_asks() {
    let fresh = || Sandbox::with_cases("submitting");
    fresh().lvt("submission phone-only.txt -o out").exits(0).says("Contact details [IANA]: Desk, +1 555 0100");
    let nameless = "submission phone-only.txt -o out --contact idn@example.org --email idn@example.org";
    fresh().lvt(nameless).exits(0).says("idn@example.org stands for the contact's name too");
    fresh().lvt("submission two-digit-sets.txt -o out").exits(0).says("0 ० are not variants of each other");
    fresh().lvt("submission idna2003.txt -o out --idna 2003").exits(0).says("IDNA2008 forbids ♥");
    submit(&fresh(), "extended-tag.xml", "zh-yue").exits(0);
    let sandbox = fresh();
    sandbox.write("t.txt", sandbox.read("phone-only.txt").replace("# TLD: example\n", ""));
    sandbox.lvt("submission t.txt -o out").exits(0).says("Latn_1.0.xml");
    sandbox.write("t.txt", "Reference 1 (source to be described)\n0061(1);;\n");
    submit(&sandbox, "t.txt", "Latn").exits(1).says("source to be described");
}

#[test]
fn a_table_without_a_version_is_written_with_a_version_line() {
    let sandbox = Sandbox::with_cases("submitting");
    submit(&sandbox, "no-version.txt", "Latn").exits(0);
    sandbox.lvt("convert no-version.txt --to rfc3743 -o converted.txt").exits(0);
    sandbox.lvt("check out/example_Latn_1.0.txt converted.txt --strict").exits(0);
}

#[test]
fn a_table_s_own_addresses_survive_and_another_registry_s_are_pointed_out() {
    let sandbox = Sandbox::new();
    let own = "# URL: https://old.example/t.txt\n# Policy: https://old.example/policy\n";
    sandbox.write("t.txt", format!("# Registry: Old Registry\n# Version: 1\n{own}U+0061\n"));
    submit(&sandbox, "t.txt", "Latn").exits(0).says("written for Old Registry, and still says \"URL:");
    let text = sandbox.read("out/example_Latn_1.txt");
    assert!(text.contains(own) && text.contains("https://example.org") && !text.contains("Old Registry"), "{text}");
}

#[test]
fn a_converted_table_is_submitted_with_one_effective_date() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", "# Script: Latn\n# Version: 1\n# Effective Date: 04-12-2012\n# Ours\nU+0061\n");
    sandbox.lvt("convert t.txt --to lgr -o t.xml").exits(0);
    assert!(sandbox.read("t.xml").contains("04-12-2012"));
    submit(&sandbox, "t.xml", "Latn").exits(0);
    let sent = sandbox.read("out/example_Latn_1.xml");
    assert!(sent.contains("<validity-start>") && sent.contains("Ours") && !sent.contains("2012"), "{sent}");
}

#[test]
fn a_document_tells_what_a_ruleset_does_and_every_link_leads_somewhere() {
    let sandbox = Sandbox::with_examples();
    for table in ["ca.xml", "reference.xml", "zh-hant.txt", "el.txt"] {
        let page = sandbox.lvt(&format!("convert {table} --to html")).exits(0).out;
        for target in page.split("href=\"#").skip(1).map(|rest| rest.split('"').next().unwrap()) {
            assert!(page.contains(&format!("id=\"{target}\"")), "{table}: {target}");
        }
    }
    let page = sandbox.lvt("convert ca.xml --to html").out;
    for told in
        ["may also use it without them", "allowed only when it stands after l", "Refuses", "Members (3)", "plain"]
    {
        assert!(page.contains(told), "{told}");
    }
}

#[test]
fn a_description_in_html_keeps_its_text_and_nothing_that_runs() {
    let sandbox = Sandbox::with_cases("submitting");
    let html = r#"<p onclick="x()" id="rules">Our <b>policy</b></p><script>x()</script><img src="https://example.org/i"><a href="javascript:x()">a</a>"#;
    for (kind, expected) in [("text/html", "<p>Our <b>policy</b></p>"), ("text/plain", "&lt;script&gt;")] {
        let description = format!("<description type='{kind}'><![CDATA[{html}]]></description></meta>");
        sandbox.write("t.xml", sandbox.read("no-contact.xml").replace("</meta>", &description));
        let page = sandbox.lvt("convert t.xml --to html").exits(0).out;
        assert!(
            page.contains(expected) && !["<script", "<img", "href=\"javascript"].iter().any(|bad| page.contains(bad)),
            "{page}"
        );
    }
}
