use icu_properties::props::Script;

use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};

pub static RULE: Rule = Rule {
    name: "no-basic-letters",
    severity: Severity::Info,
    summary: "a table for the Latin script has none of a to z",
    why: "Some registries list only the letters that they allow besides ASCII. A table lists all that a name may \
          hold, so this one refuses bär.",
    example: "# Language: de\nU+00E4\n",
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let (table, tags) = (scope.table, &scope.facts.tags);
    let is_latin = !tags.is_empty() && tags.iter().all(|tag| tag.main_script() == Some(Script::Latin));
    if is_latin && ('a'..='z').all(|c| table.index_of_char(c).is_none()) && table.main_script() == Some(Script::Latin) {
        let message = "the table has none of a to z, so it refuses every name that holds one".into();
        found.push(Violation::new(table.row_span(0), message));
    }
}

#[cfg(test)]
mod tests {
    use crate::analysis::check::{Options, check};
    use crate::engine::testing::document;

    #[test]
    fn one_basic_letter_or_another_script_is_enough() {
        let is_noted = |text: &str| {
            check(&document(text), &Options::default()).iter().any(|found| found.rule.name == super::RULE.name)
        };
        assert!(is_noted("# Language: de\nU+00E4\n"));
        assert!(!is_noted("# Language: de\nU+0062\nU+00E4\n") && !is_noted("# Language: ru\nU+0430\n"));
    }
}
