use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Change, Row};
use crate::model::unicode::display::describe_char;
use crate::model::unicode::names;
use crate::model::unicode::single;

pub static RULE: Rule = Rule {
    name: "comment-mismatch",
    severity: Severity::Info,
    summary: "a row's comment is the Unicode name of another character",
    why: "Either the comment or the code point is wrong, and reviewers read the comment.",
    example: "U+00E4 # LATIN SMALL LETTER O WITH DIAERESIS\n",
    fix: Some("write the entry's own name; the workbench also offers to change the code point"),
    logic: Logic::Row(check),
};

/// The name that a comment ends with, unless it is the end of a sentence about another character.
fn trailing_name(comment: &str) -> Option<&str> {
    let column = comment.rsplit(", ").next()?.rsplit("  ").next()?.trim_start();
    let name = column.trim_start_matches(|c: char| !c.is_ascii() || c == ' ');
    let is_in_capitals = name.len() > 3 && !name.bytes().any(|byte| byte.is_ascii_lowercase());
    // Words such as "ox" and "black star" are names too, and are seldom meant as such.
    let is_technical = || {
        name.split(' ')
            .skip(1)
            .any(|word| ["letter", "digit", "sign"].iter().any(|kind| word.eq_ignore_ascii_case(kind)))
    };
    (is_in_capitals || is_technical()).then_some(name)
}

fn check(scope: &Scope, index: usize, row: &Row, found: &mut Vec<Violation>) {
    let (Some(comment), Some(entry)) = (&row.comment, single(row.entry())) else { return };
    let Some((written, named)) =
        trailing_name(&comment.text).and_then(|name| Some((name, names::named(&name.to_ascii_uppercase())?)))
    else {
        return;
    };
    if named != entry {
        let violation = Violation::new(
            comment.span,
            format!("the comment names {}, but the row is for {}", describe_char(named), describe_char(entry)),
        );
        let renamed = format!("{}{}", &comment.text[..comment.text.len() - written.len()], names::name(entry));
        let key = scope.table.key_of(index);
        let mut violation = violation.fix(
            Applicability::Guess,
            format!("write {}", names::name(entry)),
            [Change::SetComment(key.clone(), renamed)],
        );
        if scope.table.index_of_char(named).is_none() {
            let change = Change::Substitute(key, row.valid.text.clone(), named.to_string().into());
            violation = violation.or_fix(
                Applicability::ChangesMeaning,
                format!("make it the row of {}", describe_char(named)),
                change,
            );
        }
        found.push(violation);
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn glosses_are_no_names() {
        expect(
            &RULE,
            "
U+706B # fire
U+0430 # looks like LATIN SMALL LETTER A
U+0061 # LATIN SMALL LETTER A
U+0062 # DIGIT ONE
         ^^^^^^^^^",
        );
        expect_fix(&RULE, "U+03B2 ## β GREEK SMALL LETTER ALPHA\n", "U+03B2 ## β GREEK SMALL LETTER BETA\n");
    }
}
