use super::changes::Report;
use crate::analysis::table::diff::{ChangedNames, Comparison};
use crate::engine::testing::{document, version};
use crate::format::{Document, ReferenceStyle};
use crate::ops::submit::Submission;
use crate::ops::submit::checklist::ItemStatus;
use crate::project::config::details::Details;

const MARKUP: &str = "<script>alert(1)</script> [a](b) **c** @d";

fn with_report<T>(old: &str, new: &str, render: fn(&Report) -> T) -> T {
    let [old, new] = [old, new].map(|text| version(&document(text), Default::default()));
    let comparison = Comparison::of(&old, &new, Default::default(), &Default::default());
    let impact = ChangedNames::of(&comparison.versions, true, &["a", MARKUP], &Default::default());
    render(&Report { comparison: &comparison, impact: Some(&impact), limit: 100 })
}

#[test]
fn markup_in_a_comment_or_a_header_stays_text() {
    let new = format!("# Registry: {MARKUP}\nU+003C\nU+0061|U+003C # {MARKUP}\n");
    let html = with_report("U+0061\n", &new, |report| super::changes_html(report).unwrap());
    assert!(!html.contains("<script") && html.matches("&lt;script&gt;").count() >= 2, "{html}");
    let markdown = with_report("U+0061\n", &new, |report| super::page_markdown(&report.page()));
    assert!(markdown.contains(r"&lt;script&gt;alert(1)&lt;/script&gt; \[a\](b) \*\*c\*\* @<!-- -->d"), "{markdown}");
}

#[test]
fn the_page_has_the_language_and_direction_of_its_characters() {
    let html = with_report("U+0627\n", "# Language: ar\nU+0623|U+0627\nU+0627|U+0623\n", |report| {
        super::changes_html(report).unwrap()
    });
    for expected in ["lang=\"ar\"", "dir=\"rtl\"", "ARABIC LETTER ALEF WITH HAMZA ABOVE", "<svg"] {
        assert!(html.contains(expected), "{expected}");
    }
}

/// A submission whose tag and date come from the table's header.
fn with_submission<T>(
    table: &Document,
    change: impl FnOnce(&mut Submission),
    work: impl FnOnce(&Submission) -> T,
) -> T {
    let [registry, contact, email, url] =
        ["Example Registry", "IDN desk", "idn@example.org", "https://example.org"].map(String::from);
    let details = Details { registry, contact, email, url, tlds: vec!["example".into()], ..Details::default() };
    let (details, options) = (details.or(&Details::of_header(&table.table().meta)), &Default::default());
    let (references, progress) = (ReferenceStyle::Keep, &Default::default());
    let version = crate::project::workspace::Opened::governed(
        table.clone(),
        "t".as_ref(),
        Default::default(),
        &Default::default(),
    )
    .version();
    let mut submission = Submission {
        document: table,
        version,
        previous: None,
        ambiguous_previous: None,
        details,
        options,
        references,
        progress,
    };
    change(&mut submission);
    work(&submission)
}

fn findings(submission: &Submission, status: ItemStatus) -> String {
    submission.checklist().into_iter().filter(|item| item.status == status).map(|item| item.detail() + "\n").collect()
}

const SOUND: &str = "# Script: Latn\n# Version: 1.0\n# Effective Date: 2023-04-04\nU+0067\n";

#[test]
fn the_mistakes_that_registries_made_are_caught() {
    let failures =
        |text: &str| with_submission(&document(text), |_| {}, |submission| findings(submission, ItemStatus::Failed));
    assert_eq!(failures(SOUND), "");
    let ruleset = |version: &str| include_str!("../../tables/ca.xml").replace("6.3.0", version);
    for (text, remedy) in [
        (SOUND.replace("Latn", "Arabic"), "write Arab"),
        (SOUND.replace("Script: Latn", "Language: Chinese"), "write zh-Hans"),
        (SOUND.replace("Script: Latn", "Language: Traditional Chinese"), "write zh-Hant"),
        (SOUND.replace("2023-04-04", "04-12-2012"), "04-12-2012 is ambiguous"),
        (ruleset("2"), "no version that Unicode issued"),
        (ruleset("6.4.0"), "no version that Unicode issued"),
        (SOUND.replace("U+0067", "U+0067 # g U+0068 # h"), "hides the row of h"),
        (format!("{SOUND}U+03B1\n"), "outside Latn"),
        (format!("{SOUND}U+0068|U+0069\nU+0069|U+0068\n006A;;\n"), "RFC 4290 format"),
    ] {
        assert!(failures(&text).contains(remedy), "{remedy}: {}", failures(&text));
    }
}

#[test]
fn look_alikes_that_are_not_variants_are_advice() {
    let advice = |rows: &str| {
        with_submission(
            &document(&SOUND.replace("U+0067", rows)),
            |_| {},
            |submission| findings(submission, ItemStatus::Advice),
        )
    };
    assert!(advice("U+0067\nU+01E5").contains("g ǥ"));
    assert!(!advice("U+0067|U+01E5\nU+01E5|U+0067").contains("ǥ"));
}

#[test]
fn references_are_offered_as_lines_and_as_comments() {
    let table = document(&SOUND.replace("U+0067", "Reference 1 Unicode 3.2\n0067(1);;"));
    for (style, line) in [(ReferenceStyle::Lines, "\nReference 1"), (ReferenceStyle::Comments, "\n# Reference 1")] {
        let files = with_submission(
            &table,
            |submission| submission.references = style,
            |submission| super::submission::files(&submission.enclosures().unwrap()).unwrap(),
        );
        assert!(String::from_utf8_lossy(&files["example_Latn_1.0.txt"]).contains(line));
    }
}

#[test]
fn a_line_break_or_markup_in_a_detail_stays_text() {
    let change = |submission: &mut Submission| submission.details.registry = format!("A\nU+0068\r{MARKUP} ]]> -->");
    let files = with_submission(&document(SOUND), change, |submission| {
        super::submission::files(&submission.enclosures().unwrap()).unwrap()
    });
    for name in ["example_Latn_1.0.txt", "example_Latn_1.0.xml"] {
        let read = Document::from_bytes(name, files[name].clone(), None).unwrap();
        assert_eq!((read.table().entry_count(), read.skipped_lines()), (1, vec![]));
    }
    assert!(!String::from_utf8_lossy(&files["example_Latn_1.0.html"]).contains("<script"));
}
