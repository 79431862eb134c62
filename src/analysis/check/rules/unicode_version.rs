use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Change, FieldKind, MetaChange};
use crate::model::unicode::age::{UnicodeVersion, age, describe_age};
use crate::model::unicode::display::{describe_char, excerpt};

pub static RULE: Rule = Rule {
    name: "unicode-version",
    severity: Severity::Error,
    summary: "the stated Unicode version was never issued, or is older than a listed character",
    why: "Software takes character properties from that version, and gives a younger character none (RFC 7940 \
          section 4.3.7). In a text table's header this is a warning.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <meta><unicode-version>5.0.0</unicode-version></meta>\n  <data><char cp=\"1E9F\"/></data>\n</lgr>\n",
    fix: Some("write the oldest version that holds every character"),
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let table = scope.table;
    let is_stated = |(_, field): &(usize, &crate::model::table::Field)| {
        FieldKind::of(&field.key) == Some(FieldKind::UnicodeVersion)
    };
    let Some((index, field)) = table.meta.fields.iter().enumerate().find(is_stated) else { return };
    let has_schema = table.has_schema();
    let stated = UnicodeVersion::parse(&field.value).filter(|_| !has_schema || field.value.split('.').count() == 3);
    let (mut needed, mut youngest) = (stated.unwrap_or(UnicodeVersion(1, 1)), None);
    for c in table.rows().iter().flat_map(|row| row.mentions()).flat_map(|mention| mention.text.chars()) {
        if let Some(version) = (!needed.holds(c)).then(|| age(c)).flatten() {
            (needed, youngest) = (version, Some(c));
        }
    }
    let message = match (stated, youngest) {
        (None, _) => format!("\"{}\" is no version that Unicode issued, such as 6.3.0", excerpt(&field.value, 24)),
        (Some(stated), Some(c)) => {
            format!("Unicode {stated} lacks {}, which came with {}", describe_char(c), describe_age(c))
        }
        (Some(_), None) => return,
    };
    let value = format!("{}.0", needed.max(UnicodeVersion::parse(&field.value).unwrap_or(UnicodeVersion(3, 2))));
    let change = MetaChange::SetField { index: Some(index), key: field.key.clone(), value: value.clone() };
    let violation = Violation::new(field.span, message).milder_if(!has_schema, Severity::Warning);
    found.push(violation.fix(Applicability::Guess, format!("write {value}"), [Change::Meta(change)]));
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect;

    #[test]
    fn a_header_is_checked_too() {
        expect(
            &RULE,
            "
# Unicode version: 6.4.0
                   ^^^^^
U+0061",
        );
        expect(
            &RULE,
            "
# Unicode version: 6.3
U+0061",
        );
    }
}
