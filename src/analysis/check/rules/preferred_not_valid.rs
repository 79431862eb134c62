use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Change, Row};
use crate::model::unicode::display::{describe, glyph, glyphs};

pub static RULE: Rule = Rule {
    name: "preferred-not-valid",
    severity: Severity::Error,
    summary: "a preferred variant cannot be spelled from the first column",
    why: "It would put a label into the zone that nobody could register (RFC 3743 section 5.2).",
    example: "5718;56E2;56E2\n",
    fix: Some("add the row; changes the meaning"),
    logic: Logic::LinkedRow(check),
};

fn check(scope: &Scope, _: usize, row: &Row, found: &mut Vec<Violation>) {
    let table = scope.table;
    for link in table.unspelled_preferred(row) {
        let missing: Vec<String> =
            link.text.chars().filter(|&c| table.index_of_char(c).is_none()).map(String::from).collect();
        let violation = Violation::new(
            link.span,
            format!("{} prefers {}, which is not valid in this table", glyph(row.entry()), describe(&link.text)),
        );
        let rows = missing.iter().map(|entry| Change::AddRow(table.new_row(entry, &link.citations)));
        found.push(violation.fix(Applicability::ChangesMeaning, format!("add a row for {}", glyphs(&missing)), rows));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn a_sequence_of_valid_characters_is_valid() {
        expect(
            &RULE,
            "
0073;;
00DF;0073 0073;
00E4;0061 0073;
     ^^^^^^^^^",
        );
        expect_fix(&RULE, "5718(1);56E2(2);\n", "56E2(2);56E2(2);\n5718(1);56E2(2);\n");
    }
}
