use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::format::Problem;
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "empty-table",
    severity: Severity::Error,
    summary: "a table has no rows",
    why: "It admits no label. If the file does hold a table, it is in a form that was not recognised.",
    example: "# Language: de\n",
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let is_cause =
        |problem: &Problem| problem.skips || matches!(problem.kind, ProblemKind::Syntax | ProblemKind::Schema);
    if scope.table.rows().is_empty() && !scope.document.problems().iter().any(is_cause) {
        found.push(Violation::new(scope.document.source().line_span(0), "the table has no rows".into()));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::messages;

    #[test]
    fn prose_alone_is_no_table() {
        assert_eq!(messages(&RULE, "Letters for Swedish names\n\nTLD: EXAMPLE\n"), ["the table has no rows"]);
    }
}
