use crate::analysis::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "table-shape",
    severity: Severity::Info,
    summary: "the second column is read as canonical forms, and not as preferred variants",
    why: "Such a table looks like RFC 3743, but means something else: names with one canonical string block each other. \
          The header says so, and the rows fit nothing else. --columns, or `columns` in lvt.toml, overrules that.",
    example: "# Column two is the canonical code point.\nU+0435;U+0065\nU+0451;U+0065\n",
    fix: None,
    logic: Logic::Reader(ProblemKind::Shape),
};
