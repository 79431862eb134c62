use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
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
        let date = scope.table.meta.date().and_then(|written| date::read(written).date()).unwrap_or_else(date::today);
        let violation = Violation::new(scope.document.source().line_span(0), "the table has no version".into());
        found.push(match crate::analysis::check::bump(scope.table, None, date) {
            Ok((change, _)) => violation.fix(Applicability::Guess, "add version 1", [change]),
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
