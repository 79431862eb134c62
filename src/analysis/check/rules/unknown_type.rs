use std::collections::BTreeSet;

use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::rules::{DEFAULT_TYPES, VALID};
use crate::model::unicode::display::{counted, excerpt};

pub static RULE: Rule = Rule {
    name: "unknown-type",
    severity: Severity::Warning,
    summary: "a variant has a type that no action names, and that is none of the five of RFC 7940",
    why: "The default actions ignore such a type (RFC 7940 section 8.3), so a misspelled `blocked` makes a variant \
          `valid`. A type that only reflexive variants have gets a note, since it may be there to keep an action from \
          applying.",
    example: r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <data>
    <char cp="0061"><var cp="0062" type="alocatable"/></char>
    <char cp="0062"><var cp="0061" type="blocked"/></char>
  </data>
</lgr>
"#,
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let triggers = scope.table.rules.actions.iter().flat_map(|action| &action.trigger);
    let mut known: BTreeSet<&str> = triggers.flat_map(|(_, kinds)| kinds).map(|kind| kind.as_str()).collect();
    known.extend(DEFAULT_TYPES.into_iter().chain([VALID]));
    let known = Vec::from_iter(known);
    for (kind, usage) in scope.usage().kinds.iter().filter(|(kind, _)| known.binary_search(&kind.as_str()).is_err()) {
        let shown = excerpt(kind, 60);
        let meant =
            if shown == **kind { similar::get_close_matches(kind.as_str(), &known, 1, 0.8) } else { Vec::new() };
        let hint = meant.first().map_or(String::new(), |meant| format!("; was {} meant?", excerpt(meant, 60)));
        let message = format!("no action names the type {shown}{hint}");
        let mut rows = scope.table.rows()[usage.first_row..].iter();
        let is_only_reflexive =
            rows.all(|row| row.links().all(|link| link.kind() != Some(kind) || link.is(row.entry())));
        let violation = Violation::new(scope.span_of_name(usage.first_row, kind), message)
            .note(format!("it is the type of {}", counted(usage.count, "variant")));
        found.push(violation.milder_if(is_only_reflexive && meant.is_empty(), Severity::Info));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::messages;

    #[test]
    fn a_type_is_known_by_default_or_by_an_action() {
        assert_eq!(messages(&RULE, RULE.example), ["no action names the type alocatable; was allocatable meant?"]);
        let action = r#"<rules><action disp="blocked" any-variant="alocatable"/></rules></lgr>"#;
        assert_eq!(messages(&RULE, &RULE.example.replace("</lgr>", action)), [""; 0]);
        assert_eq!(messages(&RULE, &RULE.example.replace("alocatable", "valid")), [""; 0]);
    }
}
