use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Change, Column, Row};
use crate::model::unicode::display::{describe, glyph};

pub static RULE: Rule = Rule {
    name: "preferred-not-variant",
    severity: Severity::Warning,
    summary: "a preferred variant, other than the entry itself, is not among its character variants",
    why: "Labels that mix it with the other variants are then left unreserved.",
    example: "56E2;56E2;5718\n5718;56E2;\n",
    fix: Some("add it to the variants; changes the meaning"),
    logic: Logic::LinkedRow(check),
};

fn check(scope: &Scope, index: usize, row: &Row, found: &mut Vec<Violation>) {
    let table = scope.table;
    for link in row
        .links()
        .filter(|link| link.column != Column::Variants && !link.is(row.entry()) && !table.lists(row, &link.text))
    {
        let violation = Violation::new(
            link.span,
            format!("{} prefers {}, but does not list it as a variant", glyph(row.entry()), describe(&link.text)),
        );
        let added = Change::Add(table.key_of(index), link.copied(Column::Variants, &link.text));
        found.push(violation.fix(
            Applicability::ChangesMeaning,
            format!("add {} to {}", glyph(&link.text), glyph(row.entry())),
            [added],
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn with_four_columns_preferred_variants_count() {
        expect(
            &RULE,
            "
4E7E;5E72;4E7E;4E81
5E72;5E72;4E7E;4E81",
        );
        expect_fix(&RULE, "5718;56E2(4)\n", "5718;56E2(4);56E2(4)\n");
    }
}
