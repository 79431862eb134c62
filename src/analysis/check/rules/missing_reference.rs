use crate::analysis::check::{Applicability, Fix, FixEdit, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::Row;
use crate::model::unicode::display::describe;

pub static RULE: Rule = Rule {
    name: "missing-reference",
    severity: Severity::Warning,
    summary: "a code point in an RFC 3743 table cites nothing; once for a table that cites nothing at all",
    why: "RFC 3743 section 5.2 asks for a source for every code point, so that others can check it.",
    example: "Reference 1 Unicode 3.2\n4E00(1);;\n4E01;;\n",
    fix: Some("cite a reference of your choice (--reference)"),
    logic: Logic::Row(check),
};

fn check(scope: &Scope, index: usize, row: &Row, found: &mut Vec<Violation>) {
    let (message, span, key) = if scope.facts.setting.expects_citations {
        let Some(first) = row.mentions().find(|mention| mention.citations.is_empty()) else { return };
        (format!("{} cites no reference", describe(&first.text)), first.span, Some(scope.table.key_of(index)))
    } else if index == 0 && scope.document.expects_citations() {
        ("no code point in the table cites a reference".into(), row.valid.span, None)
    } else {
        return;
    };
    let fix = Fix { title: "cite a reference".into(), applicability: Applicability::Guess, edit: FixEdit::Cite(key) };
    found.push(Violation {
        fix: (!scope.table.meta.references.is_empty()).then_some(fix),
        ..Violation::new(span, message)
    });
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn once_a_row_or_once_in_all() {
        expect(
            &RULE,
            "
0061(1);0061;0062
        ^^^^",
        );
        expect(
            &RULE,
            "
0061;;
^^^^
0062;;",
        );
        expect(&RULE, "U+0061");
    }

    #[test]
    fn the_only_reference_is_the_default() {
        expect_fix(&RULE, "Reference 3 A\n0061;0061;\n0062;;\n", "Reference 3 A\n0061(3);0061(3);\n0062(3);;\n");
    }
}
