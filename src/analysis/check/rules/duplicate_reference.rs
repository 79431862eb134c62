use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::unicode::display::excerpt;

pub static RULE: Rule = Rule {
    name: "duplicate-reference",
    severity: Severity::Error,
    summary: "a reference number is defined twice",
    why: "Its citations could mean either source.",
    example: "Reference 1 GB2312\nReference 1 Big5\n4E00(1);;\n",
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let mut seen = rustc_hash::FxHashSet::default();
    for reference in scope.table.meta.references.iter().filter(|reference| !seen.insert(&reference.id)) {
        found
            .push(Violation::new(reference.span, format!("reference {} is defined twice", excerpt(&reference.id, 20))));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect;

    #[test]
    fn a_comment_about_a_reference_is_no_definition() {
        expect(
            &RULE,
            "
Reference 1 A
# Reference 1 is the main one
Reference 1 B
^^^^^^^^^^^^^
0061(1);;",
        );
    }
}
