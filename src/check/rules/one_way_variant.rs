use crate::check::{Effect, Finding, Logic, Rule, Scope, Severity};
use crate::table::Extras;
use crate::table::{Change, Entry, Row};
use crate::unicode::display::{describe, glyph};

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

fn check(scope: &Scope, _: usize, row: &Row, found: &mut Vec<Finding>) {
    let table = scope.table;
    for link in table.other_variants(row).filter(|link| !link.text.is_empty() && !row.entry().is_empty()) {
        let other = table.row(&link.text);
        let is_sound = match other {
            Some(other) => scope.has(other, row.entry()),
            None => !table.spells(&link.text) || reserves_in_pieces(scope, &link.text, row.entry()),
        };
        if is_sound {
            continue;
        }
        let (entry, listed) = (glyph(row.entry()), glyph(&link.text));
        let finding = Finding::new(
            link.span,
            format!(
                "{} lists {} as a variant, but {listed} does not list {entry}",
                describe(row.entry()),
                describe(&link.text)
            ),
        )
        .note(format!("whoever registers a name with {listed} does not reserve the same name with {entry}"))
        .related(&link.text);
        // The type says what becomes of labels made in one direction, so the way back only blocks.
        let back = table.new_variant(row.entry(), &link.citations);
        let back = back.clone().with_extras(Extras {
            kind: back.kind().map(Entry::from),
            context: link.context().cloned(),
            tags: Vec::new(),
        });
        let changes =
            [Change::AddRow(table.new_row(&link.text, &link.citations)), Change::Add(link.text.as_str().into(), back)];
        let is_fixable = other.is_some() || table.preferred_columns() == 0;
        found.push(finding.fix(
            Effect::ChangesMeaning,
            format!("add {entry} to {listed}"),
            changes.into_iter().filter(|_| is_fixable),
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::check::testing::{expect, expect_fix};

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
