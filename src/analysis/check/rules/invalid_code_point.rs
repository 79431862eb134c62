use crate::analysis::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "invalid-code-point",
    severity: Severity::Error,
    summary: "a code point is a surrogate or above 10FFFF",
    why: "No character has such a number, so the row is skipped. A character beyond FFFF is written as one \
          number, not as two surrogates.",
    example: "U+D840\nU+0061\n",
    fix: None,
    logic: Logic::Reader(ProblemKind::InvalidCodePoint),
};

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect;

    #[test]
    fn both_kinds_are_marked() {
        expect(
            &RULE,
            "
0061;;110000
      ^^^^^^
DFFF;;
^^^^
10FFFF;;",
        );
    }
}
