use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::Row;
use crate::model::unicode::display::{describe, glyph, glyphs};

pub static RULE: Rule = Rule {
    name: "conditional-variant",
    severity: Severity::Warning,
    summary: "a row has one variant both with and without a context, or a reflexive variant with a context",
    why: "Where the context holds, two mappings then lead to one label, which other software may refuse (RFC 8228 \
          section 16). Give the second mapping the opposite context. That section also advises against a context on a \
          reflexive variant, which gets a note.",
    example: r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <data>
    <char cp="0061"><var cp="0062" type="blocked"/><var cp="0062" type="blocked" when="final"/></char>
    <char cp="0062"><var cp="0061" type="blocked"/></char>
  </data>
  <rules>
    <rule name="final"><anchor/><look-ahead><end/></look-ahead></rule>
  </rules>
</lgr>
"#,
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let table = scope.table;
    if scope.usage().contexts.is_empty() {
        return;
    }
    let mut reflexive: Vec<(usize, &Row)> = Vec::new();
    for (index, row) in table.rows().iter().enumerate() {
        for (link, context) in row.links().filter_map(|link| Some((link, link.context()?))) {
            if row.links().any(|other| other.text == link.text && other.context().is_none()) {
                let (entry, variant) = (glyph(row.entry()), describe(&link.text));
                let message = format!("{entry} lists {variant} both without a context and {context}");
                found.push(Violation::new(link.span.after(table.row_start(index)), message));
            } else if link.is(row.entry()) {
                reflexive.push((index, row));
            }
        }
    }
    if let Some((index, row)) = reflexive.first() {
        let message = format!("{} is its own variant only in a context", describe(row.entry()));
        let others = reflexive[1..].iter().map(|(_, row)| row.entry());
        let note = (reflexive.len() > 1).then(|| format!("likewise {}", glyphs(others)));
        let violation = Violation::new(row.valid.span.after(table.row_start(*index)), message);
        found.push(Violation { note, ..violation.milder_if(true, Severity::Info) });
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::messages;

    #[test]
    fn opposite_contexts_are_well_behaved() {
        assert_eq!(messages(&RULE, RULE.example), ["a lists b U+0062 both without a context and when final"]);
        let opposite = RULE.example.replacen("\"blocked\"/>", "\"blocked\" not-when=\"final\"/>", 1);
        assert_eq!(messages(&RULE, &opposite), [""; 0]);
    }
}
