use crate::check::{Finding, Logic, Rule, Scope, Severity};

pub static RULE: Rule = Rule {
    name: "empty-table",
    severity: Severity::Error,
    summary: "a table has no rows",
    why: "It admits no label. If the file does hold a table, it is in a form that was not recognised.",
    example: "# Language: de\n",
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Finding>) {
    if scope.table.rows().is_empty() && scope.document.problems().is_empty() {
        found.push(Finding::new(scope.document.source().line_span(0), "the table has no rows".into()));
    }
}
