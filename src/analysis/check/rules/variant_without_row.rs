use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::label::class::class;
use crate::model::table::{Change, Column, Row};
use crate::model::unicode::display::{describe, glyph};
use crate::model::unicode::single;

pub static RULE: Rule = Rule {
    name: "variant-without-row",
    severity: Severity::Info,
    summary: "A lists B, and B is not valid",
    why: "RFC 3743 section 5.2 allows it: B can be reserved but not registered. In a ruleset, labels with B are \
          invalid and so not even reserved.",
    example: "5718;;56E3\n",
    fix: Some("add the row; changes the meaning"),
    logic: Logic::LinkedRow(check),
};

fn check(scope: &Scope, _: usize, row: &Row, found: &mut Vec<Violation>) {
    let table = scope.table;
    // A canonical form need not be an entry.
    if scope.document.derives_variants() {
        return;
    }
    for link in row.cell(Column::Variants).filter(|link| !link.is(row.entry()) && !table.spells(&link.text)) {
        let violation = Violation::new(
            link.span,
            format!("{} lists {}, which has no row", glyph(row.entry()), describe(&link.text)),
        );
        let mut added = table.new_row(&link.text, &link.citations);
        added.add(table.new_variant(row.entry(), &link.citations));
        let may_have_row = link.text.chars().all(|c| class(c).is_usable())
            && (table.preferred_columns() == 0 || single(&link.text).is_some());
        found.push(violation.fix(
            Applicability::ChangesMeaning,
            format!("add a row for {}", glyph(&link.text)),
            may_have_row.then_some(Change::AddRow(added)),
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect_fix;

    #[test]
    fn the_new_row_lists_back() {
        expect_fix(&RULE, "U+0061|U+0430\nU+0062|U+0430\n", "U+0061|U+0430\nU+0062|U+0430\nU+0430|U+0061:U+0062\n");
    }
}
