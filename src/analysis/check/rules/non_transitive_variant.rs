use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Change, Mention, Row};
use crate::model::unicode::display::{describe, glyph};

pub static RULE: Rule = Rule {
    name: "non-transitive-variant",
    severity: Severity::Warning,
    summary: "A lists B, B lists C, and A does not list C",
    why: "The procedure runs once, so a name with A leaves the name with C free, although both are the same as \
          the name with B.",
    example: "56E2;;5718\n56E3;;5718\n5718;;56E2,56E3\n",
    fix: Some("link all these to each other; changes the meaning"),
    logic: Logic::LinkedRow(check),
};

fn check(scope: &Scope, _: usize, row: &Row, found: &mut Vec<Violation>) {
    let table = scope.table;
    for link in table.other_variants(row) {
        let Some(other) = table.row(&link.text).filter(|other| !scope.covers(row, other)) else { continue };
        // Links under different contexts may never apply together.
        let is_missing = |onward: &&Mention| onward.context() == link.context() && !scope.has(row, &onward.text);
        // No name holds a character that is only a variant, so nothing leads on from one.
        let onward = table.other_variants(other).find(is_missing);
        if let Some(onward) = onward.filter(|_| !scope.is_outsider(row) && !scope.is_outsider(other)) {
            let (entry, listed, missing) = (glyph(row.entry()), glyph(&link.text), glyph(&onward.text));
            let violation = Violation::new(
                link.span,
                format!("{entry} lists {listed}, and {listed} lists {}, but {entry} does not", describe(&onward.text)),
            )
            .note(format!("whoever registers a name with {entry} does not reserve the same name with {missing}"))
            .related(&link.text);
            let close = Change::CloseSet(row.valid.text.clone(), onward.citations.clone());
            return found.push(violation.fix(
                Applicability::ChangesMeaning,
                "link all these to each other",
                link.context().is_none().then_some(close),
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn the_row_that_lacks_a_link_is_marked() {
        expect(
            &RULE,
            "
U+0061|U+0062
       ^^^^^^
U+0062|U+0061:U+0063
U+0063|U+0061:U+0062",
        );
        expect_fix(
            &RULE,
            "U+0061|U+0062\nU+0062|U+0063\nU+0063\n",
            "U+0061|U+0062:U+0063\nU+0062|U+0063:U+0061\nU+0063|U+0061:U+0062\n",
        );
    }
}
