use crate::analysis::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "stray-text",
    severity: Severity::Info,
    summary: "a text table has lines of prose that do not start with #",
    why: "They are read as comments here, but other software will stumble over them. Text that resembles a row is \
          never taken for prose: that is a syntax error. With --strict this is an error.",
    example: "Characters for German\nU+00E4\n",
    fix: Some("put # before each such line"),
    logic: Logic::Reader(ProblemKind::StrayText),
};

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect;

    #[test]
    fn only_what_is_nothing_like_a_row_passes_for_a_title() {
        expect(
            &RULE,
            "
Valid;Preferred;Variants
^^^^^^^^^^^^^^^^^^^^^^^^
57I8;;
ZZZZ;;
60F3;;
an afterthought",
        );
    }
}
