use crate::check::{Effect, Finding, Logic, Rule, Scope, Severity};
use crate::table::{Change, MetaChange};
use crate::unicode::display::describe;

pub static RULE: Rule = Rule {
    name: "unsorted-rows",
    severity: Severity::Info,
    summary: "rows are out of code point order",
    why: "Order has no meaning, but sorted tables are easier to search and compare. It is reported once.",
    example: "U+0062\nU+0061\n",
    fix: Some("sort the rows; applies only when named"),
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Finding>) {
    let (table, slots) = (scope.table, scope.table.slots());
    let is_early = |&index: &usize| match (slots[index - 1].single, slots[index].single) {
        (Some(above), Some(own)) => own < above,
        _ => table.rows()[index].entry() < table.rows()[index - 1].entry(),
    };
    // A range is one element, so a sequence that starts within it has no better place than after it.
    let follows_range = |index: usize| {
        index > 1 && table.row_start(index - 2) == table.row_start(index - 1) && slots[index].single.is_none()
    };
    if let Some(index) = (1..slots.len()).filter(is_early).find(|&index| !follows_range(index)) {
        let (above, own) = (&table.rows()[index - 1], &table.rows()[index]);
        let message =
            format!("the rows are out of order: {} follows {}", describe(own.entry()), describe(above.entry()));
        let finding = Finding::new(own.valid.span.after(table.row_start(index)), message);
        found.push(finding.fix(Effect::Sweeping, "sort the rows", [Change::Meta(MetaChange::SortRows)]));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::check::testing::expect_fix;

    #[test]
    fn comments_travel_with_the_row_below() {
        expect_fix(
            &RULE,
            "# header\nU+0063\n# about b\nU+0062 # b\nU+0061",
            "# header\nU+0061\n# about b\nU+0062 # b\nU+0063",
        );
    }
}
