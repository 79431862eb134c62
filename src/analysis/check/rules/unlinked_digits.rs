use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::Change;
use crate::model::unicode::display::glyphs;

pub static RULE: Rule = Rule {
    name: "unlinked-digits",
    severity: Severity::Info,
    summary: "the table has several sets of digits, and those of one value are not variants",
    why: "A name with ٣ and the same name with 3 read as one, and two holders could get them. ICANN's review of a \
          table expects such digits to be variants.",
    example: "U+0033\nU+0663\n",
    fix: Some("link the digits of each value; changes the meaning"),
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let table = scope.table;
    let groups = table.unlinked_digits();
    let Some(index) = groups.first().and_then(|digits| table.index_of(digits.last()?)) else { return };
    let mut changes = Vec::new();
    for digits in &groups {
        for (one, other) in digits.iter().flat_map(|one| digits.iter().map(move |other| (*one, *other))) {
            changes
                .extend((one != other && !table.links(one, other)).then(|| Change::Reserve(one.into(), other.into())));
        }
    }
    let message = format!("digits of one value, such as {}, are not variants of each other", glyphs(&groups[0]));
    let violation = Violation::new(table.row_span(index), message);
    found.push(violation.fix(Applicability::ChangesMeaning, "link the digits of each value", changes));
}
