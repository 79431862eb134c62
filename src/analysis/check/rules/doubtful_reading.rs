use crate::analysis::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "doubtful-reading",
    severity: Severity::Warning,
    summary: "part of the file can be read in two ways, or was not read",
    why: "The table may then mean something other than its author did. A hyphen joins a sequence, but may be meant as \
          a range. A sentence that starts with a code point may be meant as a row. A spreadsheet may have a column or a \
          sheet that was left out.",
    example: "U+0061-U+007A\n",
    fix: Some("write a range with two dots; changes the meaning"),
    logic: Logic::Reader(ProblemKind::Doubt),
};

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::messages;

    #[test]
    fn a_sentence_is_doubted_only_if_its_code_point_has_no_row() {
        assert_eq!(messages(&RULE, "U+0061\nU+0061 may not come twice\nU+0061-U+0065|U+00E6\n"), [""; 0]);
        assert!(
            messages(&RULE, "U+0061\nU+00E4 as in the word for apples\n")[0].contains("ä U+00E4 is not in the table")
        );
    }
}
