use itertools::Itertools;

use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Change, MetaChange};
use crate::model::unicode::display::describe;

pub static RULE: Rule = Rule {
    name: "unsorted-rows",
    severity: Severity::Info,
    summary: "rows are out of code point order",
    why: "Order has no meaning, but sorted tables are easier to search and compare. It is reported once.",
    example: "U+0062\nU+0061\n",
    fix: Some("sort the rows; applies only when named"),
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let (table, slots) = (scope.table, scope.table.slots());
    let is_early = |&(before, index): &(usize, usize)| match (slots[before].single, slots[index].single) {
        (Some(above), Some(below)) => below < above,
        _ => table.rows()[index].entry() < table.rows()[before].entry(),
    };
    if let Some((before, index)) = table.first_rows_of_places().tuple_windows().find(is_early) {
        let (above, below) = (&table.rows()[before], &table.rows()[index]);
        let message =
            format!("the rows are out of order: {} follows {}", describe(below.entry()), describe(above.entry()));
        let violation = Violation::new(below.valid.span.after(table.row_start(index)), message);
        found.push(violation.fix(Applicability::Sweeping, "sort the rows", [Change::Meta(MetaChange::SortRows)]));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect_fix;

    #[test]
    fn comments_travel_with_the_row_below() {
        expect_fix(
            &RULE,
            "# header\nU+0063\n# about b\nU+0062 # b\nU+0061",
            "# header\nU+0061\n# about b\nU+0062 # b\nU+0063",
        );
    }
}
