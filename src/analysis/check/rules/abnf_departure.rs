use crate::analysis::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "abnf-departure",
    severity: Severity::Info,
    summary: "a text table departs from its RFC's grammar in a way that published tables do",
    why: "U+ prefixes, missing columns, spaces around separators and references in comments are all read and kept \
          as written, and each kind is reported once. Strict software may not be so kind. With --strict this is an \
          error.",
    example: "Reference 1 Unicode 3.2\nVersion 1 20020701\nU+5718(1) ; U+5718(1)\n",
    fix: Some("rewrite the table to the grammar; applies only when named, or with --strict"),
    logic: Logic::Reader(ProblemKind::Departure),
};

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn the_grammar_allows_what_the_rfcs_own_examples_do() {
        expect(
            &RULE,
            "
  Reference 1 CP936 (or GBK)

  Version 1 20020701 # July
  56E2(1);56E2(1);5718(1),0061(1) 0062(1)  # round
  60F3(1);;",
        );
    }

    #[test]
    fn the_fix_keeps_comments_and_citations() {
        expect_fix(
            &RULE,
            "# Version: 1.0\n# Date: 2020-01-31\n# Reference 1 A\nU+00DF(1) ; ;U+0073(1) U+0073(2) # sharp\nU+0073(1)\n",
            "# Version: 1.0\n# Date: 2020-01-31\nReference 1 A\nVersion 1 20200131\n00DF(1);;0073(1) 0073(2) # sharp\n0073(1);;\n",
        );
    }
}
