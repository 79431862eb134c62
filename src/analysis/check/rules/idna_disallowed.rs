use icu_properties::props::BidiClass;

use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::label::class::class;
use crate::model::label::{Idna, idna2003, idna2008};
use crate::model::table::{Change, Column, Row};
use crate::model::unicode::display::{describe, glyph};
use crate::model::unicode::properties::{bidi_class, is_right_to_left};
use crate::model::unicode::single;

pub static RULE: Rule = Rule {
    name: "idna-disallowed",
    severity: Severity::Error,
    summary: "an entry can be in no label under the chosen IDNA and version of Unicode",
    why: "The row promises something that cannot be registered. In the variants column this is a warning: labels \
          made with it are dropped.",
    example: "U+00C4\n",
    fix: Some("write the mapped form, if there is one; changes the meaning"),
    logic: Logic::Row(check),
};

/// Why no label can hold `text`.
fn objection(text: &str, idna: Idna) -> Option<String> {
    if idna == Idna::V2003 {
        let mapped = idna2003::nameprep(text);
        let prohibited = text.chars().find_map(idna2003::prohibition).map(|complaint| format!("it {complaint}"));
        return prohibited
            .filter(|_| mapped == text)
            .or((mapped != text).then(|| format!("Nameprep turns it into {}", glyph(&mapped))));
    }
    if let Some(class) = text.chars().map(class).find(|class| !class.is_usable()) {
        return Some(format!("its class is {}", class.describe()));
    }
    let is_sequence = single(text).is_none();
    let mixes_directions =
        || text.chars().any(is_right_to_left) && text.chars().any(|c| bidi_class(c) == BidiClass::LeftToRight);
    (is_sequence && idna2008::compose(text) != text)
        .then(|| "it is not in normalization form C".into())
        .or((is_sequence && mixes_directions()).then(|| "it mixes writing directions".into()))
}

fn check(scope: &Scope, index: usize, row: &Row, found: &mut Vec<Violation>) {
    let (table, idna) = (scope.table, scope.options.policy.idna);
    for mention in row.mentions().filter(|mention| mention.column == Column::Valid || !mention.is(row.entry())) {
        let unassigned =
            || scope.options.policy.apply_unicode_version(&mention.text).err().map(|refusal| refusal.to_string());
        let Some(objection) = objection(&mention.text, idna).or_else(unassigned) else { continue };
        let message = format!("{} can be in no {} label: {objection}", describe(&mention.text), idna.name());
        let violation =
            Violation::new(mention.span, message).milder_if(mention.column == Column::Variants, Severity::Warning);
        let mapped = if idna == Idna::V2003 {
            idna2003::nameprep(&mention.text)
        } else {
            idna2008::map_for_lookup(&mention.text)
        };
        let fits = mention.column != Column::Valid || table.preferred_columns() == 0 || single(&mapped).is_some();
        let is_usable =
            fits && mapped != mention.text && !mapped.is_empty() && self::objection(&mapped, idna).is_none();
        let key = table.key_of(index);
        let (title, change) = match mention.column {
            Column::Valid if table.index_of(&mapped).is_some() && row.links().all(|link| link.is(row.entry())) => {
                (format!("remove the row: {} has one", glyph(&mapped)), Change::RemoveRow(key))
            }
            _ => (
                format!("write {}", describe(&mapped)),
                Change::Substitute(key, mention.text.clone(), mapped.as_str().into()),
            ),
        };
        found.push(violation.fix(Applicability::ChangesMeaning, title, is_usable.then_some(change)));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn context_bound_characters_are_allowed() {
        expect(
            &RULE,
            "
U+00B7
U+0301
U+2603
^^^^^^
U+0065-U+0301
^^^^^^^^^^^^^
U+0061|U+0041
       ^^^^^^",
        );
        expect_fix(&RULE, "FF41;FF41;\n", "0061;0061;\n");
        expect_fix(&RULE, "U+0041\nU+0061\n", "U+0061\n");
    }
}
