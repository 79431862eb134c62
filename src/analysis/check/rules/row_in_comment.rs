use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Change, Column, Mention, MetaChange, Row};
use crate::model::unicode::display::{describe, glyph};

pub static RULE: Rule = Rule {
    name: "row-in-comment",
    severity: Severity::Warning,
    summary: "a lost line break left a row inside another row's comment, and the table lacks that entry",
    why: "The hidden character looks listed to a reader, but no label may use it.",
    example: "U+03B0 # upsilon U+03B1 # alpha\n",
    fix: Some("split the line; changes the meaning"),
    logic: Logic::Row(check),
};

fn check(scope: &Scope, index: usize, row: &Row, found: &mut Vec<Violation>) {
    let hidden: Vec<&Mention> =
        row.cell(Column::Buried).filter(|buried| scope.table.index_of(&buried.text).is_none()).collect();
    let Some(first) = hidden.first() else { return };
    let entries: Vec<String> = hidden.iter().map(|buried| describe(&buried.text)).collect();
    let violation = Violation::new(
        first.span,
        format!("the comment of {} hides the row of {}", glyph(row.entry()), entries.join(" and ")),
    );
    let split = Change::Meta(MetaChange::Unbury(scope.table.key_of(index)));
    found.push(violation.note("a line break was probably lost, and no label may use what is hidden".into()).fix(
        Applicability::ChangesMeaning,
        "split the line",
        [split],
    ));
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn a_mention_of_a_code_point_is_no_row() {
        expect(
            &RULE,
            "
U+0061 # like U+0430
U+0062 # b U+0061 # listed above
U+0063 # c U+0064|U+0065
           ^^^^^^",
        );
    }

    #[test]
    fn every_hidden_row_gets_a_line() {
        expect_fix(&RULE, "U+0061 ## a U+0062 ## b U+0063 ## c\r\n", "U+0061 ## a\r\nU+0062 ## b\r\nU+0063 ## c\r\n");
        expect_fix(&RULE, "0061;; # a 0062(1);0062;\n", "0061;; # a\n0062(1);0062;\n");
    }
}
