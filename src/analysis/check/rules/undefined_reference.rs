use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::format::template::UNDESCRIBED_SOURCE;
use crate::model::table::{Change, MetaChange};
use crate::model::unicode::display::{counted, excerpt};

pub static RULE: Rule = Rule {
    name: "undefined-reference",
    severity: Severity::Error,
    summary: "a cited reference is not defined",
    why: "Nobody can check where the entry comes from. Each is reported once, at its first use; a table that defines no references at all gets one report.",
    example: "Reference 1 Unicode 3.2\n5718(1,2);;\n",
    fix: Some("add a reference, for you to describe"),
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let table = scope.table;
    let mut counts = table.citation_counts();
    table.rules.citations.iter().for_each(|(id, _)| *counts.entry(id).or_default() += 1);
    let cited = counts.clone();
    for reference in &table.meta.references {
        counts.remove(reference.id.as_str());
    }
    let mentions =
        table.rows().iter().enumerate().flat_map(|(index, row)| row.mentions().map(move |mention| (mention, index)));
    let in_rows = mentions
        .flat_map(|(mention, index)| mention.cited().map(move |id| (id, mention.span.after(table.row_start(index)))));
    let mut first_uses = Vec::new();
    for (id, span) in in_rows.chain(table.rules.citations.iter().map(|(id, span)| (id.as_str(), *span))) {
        if counts.is_empty() {
            break;
        }
        first_uses.extend(counts.remove(id).map(|count| (id, span, count)));
    }
    let uncited: Vec<&str> = table
        .meta
        .references
        .iter()
        .map(|reference| reference.id.as_str())
        .filter(|id| !cited.contains_key(id))
        .collect();
    let hint = match uncited.as_slice() {
        [] => String::new(),
        ids => format!("; perhaps {} was meant, which nothing cites", excerpt(&ids.join(" or "), 40)),
    };
    // Where the whole list of references is missing, that is one cause.
    for uses in first_uses.chunk_by(|_, _| table.meta.references.is_empty()) {
        let ids = excerpt(&uses.iter().map(|(id, ..)| *id).collect::<Vec<_>>().join(", "), 40);
        let times = counted(uses.iter().map(|(.., count)| count).sum::<usize>(), "time");
        let (noun, verb) = if uses.len() == 1 { ("reference", "is") } else { ("references", "are") };
        let added = uses.iter().map(|&(id, ..)| {
            let description = UNDESCRIBED_SOURCE.into();
            Change::Meta(MetaChange::SetReference { old: None, id: id.into(), description })
        });
        let violation = Violation::new(uses[0].1, format!("{noun} {ids} {verb} cited {times} but not defined{hint}"));
        found.push(violation.fix(Applicability::Guess, format!("add {noun} {ids}"), added));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, expect_fix};

    #[test]
    fn a_missing_list_is_one_cause_but_each_gap_in_a_list_is_its_own() {
        expect(&RULE, "0061(1);;\n^^^^^^^\n0062(2);;");
        expect(&RULE, "Reference 3 C\n0061(1);;\n^^^^^^^\n0062(2);;\n^^^^^^^");
    }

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
