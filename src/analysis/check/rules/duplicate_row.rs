use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Change, Row};
use crate::model::unicode::display::describe;

pub static RULE: Rule = Rule {
    name: "duplicate-row",
    severity: Severity::Error,
    summary: "an entry has a second row",
    why: "Software may take the first row, the last, or neither. In a text table the rows count together here, so \
          that no variant goes unreserved. A ruleset does not run until they are merged (RFC 7940 section 5).",
    example: "5718;;56E2\n56E2;;5718\n5718;;56E3\n",
    fix: Some("merge the rows; unasked only if they are written alike"),
    logic: Logic::Row(check),
};

const MOST_COPIES: usize = 8;

fn check(scope: &Scope, index: usize, row: &Row, found: &mut Vec<Violation>) {
    if scope.table.is_duplicate(index) {
        // Any other second row may be meant for another code point. A fix merges all rows of the entry at once.
        let written = |index: usize| scope.document.source().slice(scope.table.row_span(index));
        let first = scope.table.index_of(row.entry()).unwrap_or(index);
        let repeats = scope.table.repeats_of(row.entry());
        let is_copy = repeats.len() <= MOST_COPIES && repeats.iter().all(|&repeat| written(repeat) == written(first));
        let violation = Violation::new(row.valid.span, format!("{} already has a row", describe(row.entry())));
        found.push(violation.related(row.entry()).fix(
            if is_copy { Applicability::Harmless } else { Applicability::Guess },
            "merge the rows",
            [Change::MergeDuplicates(row.valid.text.clone())],
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn later_rows_are_marked() {
        expect(
            &RULE,
            "
5718;;
56E2;;
5718;;
^^^^",
        );
    }

    #[test]
    fn merging_loses_nothing() {
        expect_fix(
            &RULE,
            "5718(1);;56E2(1) # a\n60F3;;\n5718(2);;56E2(2),56E3 # b\n",
            "5718(1,2);;56E2(1,2),56E3 # a; b\n60F3;;\n",
        );
    }
}
