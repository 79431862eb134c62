use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::Row;
use crate::model::unicode::display::describe_char;
use crate::model::unicode::language::Tag;
use crate::model::unicode::properties::{script, script_name};

pub static RULE: Rule = Rule {
    name: "mixed-script",
    severity: Severity::Warning,
    summary: "an entry lies outside the declared script or language",
    why: "A stray look-alike from another script invites spoofing. ASCII letters, digits and the hyphen are \
          exempt.",
    example: "# Script: Grek\nU+03B1\nU+0430\n",
    fix: None,
    logic: Logic::Row(check),
};

fn check(scope: &Scope, _: usize, row: &Row, found: &mut Vec<Violation>) {
    let tags = &scope.facts.tags;
    let is_foreign = |&c: &char| !c.is_ascii() && !tags.is_empty() && !tags.iter().any(|tag| tag.admits(c));
    if let Some(c) = row.entry().chars().find(is_foreign).filter(|_| !scope.table.is_outsider(row)) {
        let declared: Vec<String> = tags.iter().map(Tag::designator).collect();
        let message =
            format!("{} is {}, but the table is for {}", describe_char(c), script_name(script(c)), declared.join(", "));
        found.push(Violation::new(row.valid.span, message));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect;

    #[test]
    fn languages_and_names_declare_scripts() {
        expect(
            &RULE,
            "
# Language: Arabic (ar)
U+0061
U+0661
U+05D0
^^^^^^",
        );
        expect(
            &RULE,
            "
# Script: Japanese
U+30FC
U+5718",
        );
        expect(&RULE, "U+0430");
    }
}
