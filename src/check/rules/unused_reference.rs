use crate::check::{Effect, Finding, Logic, Rule, Scope, Severity};
use crate::table::{Change, MetaChange};
use crate::unicode::display::excerpt;

pub static RULE: Rule = Rule {
    name: "unused-reference",
    severity: Severity::Info,
    summary: "nothing cites a reference",
    why: "It may be left over, or its citations may have gone to another number.",
    example: "Reference 1 Unicode 3.2\nReference 2 Big5\n4E00(1);;\n",
    fix: Some("remove it"),
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Finding>) {
    let table = scope.table;
    if scope.document.format().citing() == crate::format::Citing::Impossible
        || !scope.document.skipped_lines().is_empty()
    {
        // Such rows cannot cite anything, or the citation may be on a line that could not be read.
        return;
    }
    let counts = table.citation_counts();
    let is_cited = |id: &str| counts.contains_key(id) || table.rules.citations.iter().any(|(cited, _)| cited == id);
    for reference in table.meta.references.iter().filter(|reference| !is_cited(&reference.id)) {
        // A ruleset's description cites as [120].
        let in_brackets = format!("[{}]", reference.id);
        if !table.meta.prose.iter().any(|line| line.contains(&in_brackets)) {
            let finding =
                Finding::new(reference.span, format!("nothing cites reference {}", excerpt(&reference.id, 20)));
            found.push(finding.fix(
                Effect::Guess,
                "remove it",
                [Change::Meta(MetaChange::RemoveReference(reference.id.clone()))],
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::check::testing::expect_fix;

    #[test]
    fn only_its_line_goes() {
        expect_fix(&RULE, "Reference 1 A\nReference 2 B\n0061(2);;\n", "Reference 2 B\n0061(2);;\n");
    }
}
