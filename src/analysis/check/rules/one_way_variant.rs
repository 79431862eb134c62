use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Change, Mention, Row};
use crate::model::unicode::display::{describe, glyph, glyphs};

pub static RULE: Rule = Rule {
    name: "one-way-variant",
    severity: Severity::Warning,
    summary: "A lists B, and B is valid but does not reserve A",
    why: "Who gets which name then depends on who comes first: a name with B leaves the same name with A free for \
          someone else.",
    example: "56E3;;5718\n5718;;\n",
    fix: Some("add A to B; changes the meaning"),
    logic: Logic::LinkedRow(check),
};

/// Whether a sequence without a row reserves `entry` all the same, character by character.
fn reserves_in_pieces(scope: &Scope, sequence: &str, entry: &str) -> bool {
    let reserves = |(one, other): (char, char)| {
        scope.table.row(&one.to_string()).is_some_and(|row| scope.has(row, &other.to_string()))
    };
    sequence.chars().count() == entry.chars().count() && sequence.chars().zip(entry.chars()).all(reserves)
}

/// A row with more one-way variants than this gets one report for them all.
const MOST_APART: usize = 8;

fn check(scope: &Scope, _: usize, row: &Row, found: &mut Vec<Violation>) {
    let table = scope.table;
    let is_one_way = |link: &&Mention| match table.row(&link.text) {
        _ if link.text.is_empty() || row.entry().is_empty() => false,
        Some(other) => !scope.has(other, row.entry()),
        None => table.spells(&link.text) && !reserves_in_pieces(scope, &link.text, row.entry()),
    };
    let mut links: Vec<&Mention> = table.other_variants(row).filter(is_one_way).collect();
    // No name holds a character that is only a variant, so no name is left free.
    links.retain(|link| {
        link.text.chars().all(|c| table.row(&c.to_string()).is_none_or(|other| !scope.is_outsider(other)))
    });
    let entry = glyph(row.entry());
    if links.len() > MOST_APART {
        let listed = glyphs(links.iter().map(|link| &link.text));
        let message = format!("{} lists variants that do not list it: {listed}", describe(row.entry()));
        let violation = Violation::new(links[0].span, message)
            .note(format!("whoever registers a name with one of them does not reserve the same name with {entry}"));
        return found.push(violation.fix(
            Applicability::ChangesMeaning,
            format!("add {entry} to each"),
            [Change::ListBack(row.valid.text.clone())],
        ));
    }
    for link in links {
        let listed = glyph(&link.text);
        let message = format!(
            "{} lists {} as a variant, but {listed} does not list {entry}",
            describe(row.entry()),
            describe(&link.text)
        );
        let violation = Violation::new(link.span, message)
            .note(format!("whoever registers a name with {listed} does not reserve the same name with {entry}"))
            .related(&link.text);
        found.push(violation.fix(
            Applicability::ChangesMeaning,
            format!("add {entry} to {listed}"),
            table.way_back(row.entry(), link),
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn only_valid_variants_must_list_back() {
        expect(
            &RULE,
            "
0061;;0061,0062,0063,0064
           ^^^^
0062;;
0063;;0061",
        );
    }

    #[test]
    fn a_sequence_of_valid_characters_is_valid() {
        expect(
            &RULE,
            "
U+0073
U+00DF|U+0073-U+0073
       ^^^^^^^^^^^^^",
        );
        expect_fix(&RULE, "U+0073\nU+00DF|U+0073-U+0073\n", "U+0073\nU+0073-U+0073|U+00DF\nU+00DF|U+0073-U+0073\n");
    }

    #[test]
    fn the_way_back_cites_the_same_source() {
        expect_fix(
            &RULE,
            "U+56E3(0);;U+5718(4,8)\nU+5718(0);;U+56E2(1)\n",
            "U+56E3(0);;U+5718(4,8)\nU+5718(0);;U+56E2(1),U+56E3(4,8)\n",
        );
    }
}
