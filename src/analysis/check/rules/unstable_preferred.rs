use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Column, Row};
use crate::model::unicode::display::{describe, glyph, glyphs};

pub static RULE: Rule = Rule {
    name: "unstable-preferred",
    severity: Severity::Warning,
    summary: "A prefers B, and B prefers only others",
    why: "A name with A puts B into the zone, although the table says that B is not a form to use.",
    example: "4E00;4E01;4E01\n4E01;4E02;4E02\n4E02;4E02;\n",
    fix: None,
    logic: Logic::LinkedRow(check),
};

fn check(scope: &Scope, _: usize, row: &Row, found: &mut Vec<Violation>) {
    for link in row.links().filter(|link| !link.is(row.entry())) {
        let Column::Preferred(column) = link.column else { continue };
        if let Some(other) =
            scope.table.row(&link.text).filter(|other| !other.preferred(column).any(|text| text == link.text))
        {
            let message = format!(
                "{} prefers {}, which itself prefers {}",
                glyph(row.entry()),
                describe(&link.text),
                glyphs(other.preferred(column))
            );
            found.push(Violation::new(link.span, message).related(&link.text));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect;

    #[test]
    fn preferring_itself_among_others_is_stable() {
        expect(
            &RULE,
            "
0061;0062;
0062;0062,0063;
0063;;
0064;0061;
     ^^^^",
        );
    }
}
