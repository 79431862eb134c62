use crate::analysis::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "syntax",
    severity: Severity::Error,
    summary: "a line fits no production of the grammar, or XML is not well-formed",
    why: "A registry's software may reject the file, or skip the line and so admit names that the table meant to \
          reserve. Where the intent is plain, such as a full-width semicolon or a character typed in place of its \
          hex, the row is also read as intended.",
    example: "5718；5718；56E2\n56E2;5718;5718\n",
    fix: Some("write what was plainly meant"),
    logic: Logic::Reader(ProblemKind::Syntax),
};

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn the_exact_span_is_marked() {
        expect(
            &RULE,
            "
5718(1;;
      ^
56E2;56G2;
     ^^^^
56E3;;;5718
      ^
60F3;;
96C6;;
6559 654E;
     ^^^^
U+0061|U+0062
      ^
prose
Version one 20020701
        ^^^
Reference 1x GBK
          ^^",
        );
    }

    #[test]
    fn plain_intent_is_repaired() {
        expect_fix(&RULE, "5718；团，56E3；\n60F3;;\n", "5718;56E2,56E3;\n60F3;;\n");
        expect_fix(&RULE, "U+61\né\nU+0062\n", "U+0061\nU+00E9\nU+0062\n");
        expect_fix(&RULE, "5718;;56E2,\n60F3;;;\n", "5718;;56E2\n60F3;;\n");
        expect_fix(&RULE, "Version 1 2002-07-01\n5718;;\n", "Version 1 20020701\n5718;;\n");
    }
}
