use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::analysis::check::{Fix, FixEdit};
use crate::model::text::date;

pub static RULE: Rule = Rule {
    name: "missing-version",
    severity: Severity::Warning,
    summary: "the table states no version",
    why: "Each registration records the version that it was made under (RFC 3743 section 3.2.2), and IANA asks \
          for one.",
    example: "U+0061\n",
    fix: Some("add version 1, dated today"),
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    if scope.table.meta.versions.is_empty() && !scope.table.rows().is_empty() {
        let date = scope.table.meta.date().and_then(|written| date::read(written).date());
        let violation = Violation::new(scope.document.source().line_span(0), "the table has no version".into());
        // A first version's number does not depend on the date.
        found.push(match crate::analysis::check::bump(scope.table, None, date.unwrap_or_default()) {
            Ok((change, number)) => {
                let edit =
                    if date.is_some() { FixEdit::Changes(vec![change]) } else { FixEdit::VersionOfToday(number) };
                let fix = Fix { title: "add version 1".into(), applicability: Applicability::Guess, edit };
                Violation { fix: Some(fix), ..violation }
            }
            Err(error) => violation.note(error.to_string()),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn a_header_will_do() {
        expect(
            &RULE,
            "
#Version Number: 1.2
U+0061",
        );
        expect_fix(&RULE, "# Date: 2020-01-31\nU+0061\n", "# Date: 2020-01-31\n# Version: 1\nU+0061\n");
    }
}
