use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::label::Idna;
use crate::model::label::class::{Class, class};
use crate::model::table::Row;
use crate::model::unicode::display::describe;
use crate::model::unicode::single;

pub static RULE: Rule = Rule {
    name: "idna-context",
    severity: Severity::Info,
    summary: "an entry is valid only in a context",
    why: "IDNA2008 refuses it elsewhere, whatever the table says. Registrants should be told.",
    example: "U+00B7\n",
    fix: None,
    logic: Logic::Row(check),
};

fn check(scope: &Scope, _: usize, row: &Row, found: &mut Vec<Violation>) {
    if scope.options.policy.idna != Idna::V2008 || row.valid.context().is_some() {
        return;
    }
    if let Some(Class::Contextual(rule)) = single(row.entry()).map(class) {
        found.push(Violation::new(
            row.valid.span,
            format!("{} is valid only {}", describe(row.entry()), rule.requirement()),
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect;

    #[test]
    fn a_sequence_brings_its_own_context() {
        expect(
            &RULE,
            "
U+006C-U+00B7-U+006C
U+30FB
^^^^^^",
        );
    }
}
