use crate::check::{Effect, Finding, Logic, Rule, Scope, Severity};
use crate::table::{Change, MetaChange};
use crate::unicode::display::{counted, excerpt};

pub static RULE: Rule = Rule {
    name: "undefined-reference",
    severity: Severity::Error,
    summary: "a cited reference is not defined",
    why: "Nobody can check where the entry comes from. It is reported once, at its first use.",
    example: "Reference 1 Unicode 3.2\n5718(1,2);;\n",
    fix: Some("add a reference, for you to describe"),
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Finding>) {
    let table = scope.table;
    let mut counts = table.citation_counts();
    table.rules.citations.iter().for_each(|(id, _)| *counts.entry(id).or_default() += 1);
    for reference in &table.meta.references {
        counts.remove(reference.id.as_str());
    }
    let mentions =
        table.rows().iter().enumerate().flat_map(|(index, row)| row.mentions().map(move |mention| (mention, index)));
    let in_rows = mentions
        .flat_map(|(mention, index)| mention.cited().map(move |id| (id, mention.span.after(table.row_start(index)))));
    for (id, span) in in_rows.chain(table.rules.citations.iter().map(|(id, span)| (id.as_str(), *span))) {
        if counts.is_empty() {
            break;
        } else if let Some(count) = counts.remove(id) {
            let finding = Finding::new(
                span,
                format!("reference {} is cited {} but not defined", excerpt(id, 20), counted(count, "time")),
            );
            let added =
                MetaChange::SetReference { old: None, id: id.into(), description: "(source to be described)".into() };
            found.push(finding.fix(
                Effect::Harmless,
                format!("add reference {}", excerpt(id, 20)),
                [Change::Meta(added)],
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::check::testing::{expect, expect_fix};

    #[test]
    fn one_cause_gives_one_diagnostic() {
        expect(
            &RULE,
            "
# Reference 1 a comment counts
0061(1);0061(2);
        ^^^^^^^
0062(2);0062(01);",
        );
        expect_fix(
            &RULE,
            "# Reference 1 A\n\n0061(2);;\n",
            "# Reference 1 A\n# Reference 2 (source to be described)\n\n0061(2);;\n",
        );
    }
}
