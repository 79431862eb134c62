use crate::engine::testing::document;
use crate::format::Document;
use crate::model::table::{Change, Row};

const PAGE: &str = "<html><head><title>0041</title><script>if (a<b) { x = 'U+0042' }</script></head><body>\
    <nav>2024</nav><p>Registry: M&uuml;ller &amp; Co<br>Version: 2.1</p><p>2020</p>\n\
    <pre class=t>U+002D # (&#45;) <b>sign</b>\n######\n<!-- U+0043 -->\nU+0061 # a</pre><p>&copy;</p></body></html>";

fn entries(document: &Document) -> String {
    document.table().entries().map(Row::entry).collect()
}

#[test]
fn only_the_text_of_a_page_is_read() {
    let page = document(PAGE);
    assert_eq!((entries(&page), page.problems().len()), ("-a".into(), 0));
    assert_eq!(page.table().meta.fields[0].value, "Müller & Co");
    assert!(page.table().rows()[0].comment().starts_with("(-)"));
}

#[test]
fn edits_keep_the_markup_and_stay_text() {
    let linked = Change::Add("-".into(), document(PAGE).table().new_variant("a", ""));
    for (change, from, to) in [
        (Change::AddRow(Row::of("b")), "a</pre>", "a\nU+0062</pre>"),
        (Change::AddRow(Row::of("+")), "=t>", "=t>U+002B\n"),
        (Change::RemoveRow("a".into()), "U+0061 # a</pre>", "</pre>"),
        (Change::SetComment("a".into(), "</pre><i>&".into()), "# a<", "# &lt;/pre&gt;&lt;i&gt;&amp;<"),
        (linked, "U+002D #", "U+002D|U+0061 #"),
    ] {
        let mut page = document(PAGE);
        page.change(&[change]).unwrap();
        assert_eq!(page.text(), PAGE.replace(from, to));
    }
}

#[test]
fn rows_between_breaks_get_breaks() {
    let mut page = document("<p>U+0061<br>U+0063</p>");
    page.change(&[Change::AddRow(Row::of("b")), Change::AddRow(Row::of("d"))]).unwrap();
    assert_eq!(page.text(), "<p>U+0061<br>U+0062<br>\nU+0063<br>\nU+0064</p>");
}

#[test]
fn cells_are_found_among_other_tables() {
    let page = "<table><tr><td>Home<td><table><tr><th>Version:<td>3</table>\
        <table><tr><th>Code point<th>Variants<th>Name<tr><td colspan=3>Letters\
        <tr><td>U+0061<td rowspan=2>U+00E5<td>A<tr><td>U+00E4<td>A &amp; dots</table></table>";
    let read = Document::from_bytes("page", page.into(), None).unwrap();
    assert_eq!((entries(&read), read.table().meta.version(), read.is_imported), ("aä".into(), Some("3"), true));
    assert!(read.table().links("ä", "å"));
    assert_eq!(read.table().row("ä").unwrap().comment(), "A & dots");
}

#[test]
fn a_column_without_a_heading_is_not_guessed() {
    let read = Document::from_bytes("page", "<table><tr><td>U+0061<td>U+0062</table>".into(), None).unwrap();
    assert!(!read.table().links("a", "b") && read.problems()[0].message.contains("was not read"));
}

#[test]
fn a_layout_that_would_lose_a_row_in_broken_markup_is_refused() {
    let text = "0061<br>0062<br>0063<t>c<br>";
    let mut page = document(text);
    let before = entries(&page);
    assert!(before.contains('a'), "{before}");
    let error = page.lay_out().unwrap_err();
    assert!(error.to_string().contains("would be read differently"), "{error}");
    assert_eq!((page.text(), entries(&page)), (text, before));
}
