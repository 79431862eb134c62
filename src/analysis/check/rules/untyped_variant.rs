use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::Row;
use crate::model::unicode::display::{counted, describe, glyph};

pub static RULE: Rule = Rule {
    name: "untyped-variant",
    severity: Severity::Warning,
    summary: "a variant in a ruleset has no type",
    why: "No action can tell that a label was made with it, so the label is usually `valid` and may go into the zone. \
          RFC 8228 section 7 asks for a type on every variant.",
    example: r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <data>
    <char cp="0061"><var cp="0062"/></char>
    <char cp="0062"><var cp="0061" type="blocked"/></char>
  </data>
</lgr>
"#,
    fix: None,
    logic: Logic::Table(check),
};

/// One diagnostic stands for all, since a ruleset that has one such variant often has no types at all.
fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let table = scope.table;
    if !table.has_variant_types() {
        return;
    }
    let rows = table.rows().iter().map(|row| -> &Row { row }).enumerate();
    let links = rows.flat_map(|(index, row)| row.links().map(move |link| (index, row, link)));
    let mut untyped = links.filter(|(_, row, link)| link.kind().is_none() && !link.is(row.entry()));
    let Some((index, row, link)) = untyped.next() else { return };
    let message = format!("the variant {} of {} has no type", describe(&link.text), glyph(row.entry()));
    let others = untyped.count();
    let note = (others > 0).then(|| format!("it is the first of {}", counted(others + 1, "such variant")));
    found.push(Violation { note, ..Violation::new(link.span.after(table.row_start(index)), message) });
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::messages;

    #[test]
    fn only_a_ruleset_needs_types() {
        assert_eq!(messages(&RULE, RULE.example), ["the variant b U+0062 of a has no type"]);
        assert_eq!(messages(&RULE, "U+0061|U+0062\nU+0062|U+0061\n"), [""; 0]);
    }
}
