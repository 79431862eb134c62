use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Change, Mention, Row};
use crate::model::unicode::display::{describe, glyph};

pub static RULE: Rule = Rule {
    name: "duplicate-variant",
    severity: Severity::Error,
    summary: "one cell lists a variant twice",
    why: "RFC 7940 section 5.3.1 forbids it in a ruleset. In a text table this is a warning: it changes nothing, but \
          one of the two is often a typing mistake for another character.",
    example: "5718;;56E2,56E2\n",
    fix: Some("remove the repeat"),
    logic: Logic::Row(check),
};

fn check(scope: &Scope, index: usize, row: &Row, found: &mut Vec<Violation>) {
    if row.others.len() < 2 {
        return;
    }
    let mut links: Vec<&Mention> = row.links().collect();
    links.sort_by_key(|link| (link.column, &link.text, link.context()));
    for repeat in links.windows(2).filter(|pair| pair[0].repeats(pair[1])).map(|pair| pair[1]) {
        let violation =
            Violation::new(repeat.span, format!("{} lists {} twice", glyph(row.entry()), describe(&repeat.text)))
                .milder_if(!scope.table.has_schema(), Severity::Warning);
        let effect = if row.links().any(|other| other.repeats(repeat) && other.kind() != repeat.kind()) {
            Applicability::ChangesMeaning
        } else {
            Applicability::Guess
        };
        found.push(violation.fix(effect, "remove the repeat", [Change::RemoveRepeats(scope.table.key_of(index))]));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn only_one_cell_counts() {
        expect(
            &RULE,
            "
5718;56E2;56E2,5718,56E2
                    ^^^^",
        );
        expect_fix(&RULE, "5718;;56E2(1),56E3,56E2(2)\n", "5718;;56E2(1,2),56E3\n");
    }
}
