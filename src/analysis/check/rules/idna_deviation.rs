use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::label::class::is_deviation;
use crate::model::label::idna2003::nameprep;
use crate::model::table::Row;
use crate::model::unicode::display::describe;

pub static RULE: Rule = Rule {
    name: "idna-deviation",
    severity: Severity::Info,
    summary: "IDNA2003 and IDNA2008 treat an entry differently: ß, ς and the joiners",
    why: "Older software looks up another name, which may have another owner unless the two are variants.",
    example: "U+00DF\n",
    fix: None,
    logic: Logic::Row(check),
};

fn check(_: &Scope, _: usize, row: &Row, found: &mut Vec<Violation>) {
    if row.entry().chars().any(is_deviation) {
        let message = format!(
            "IDNA2008 keeps {}, but IDNA2003 maps it to {}",
            describe(row.entry()),
            describe(&nameprep(row.entry()))
        );
        found.push(Violation::new(row.valid.span, message));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect;

    #[test]
    fn only_the_four_deviations_fire() {
        expect(
            &RULE,
            "
U+03C2
^^^^^^
U+03C3|U+03C2
U+200D
^^^^^^",
        );
    }
}
