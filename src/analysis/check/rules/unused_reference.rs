use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Change, MetaChange};
use crate::model::unicode::display::excerpt;
use crate::model::unicode::display::glyphs;

pub static RULE: Rule = Rule {
    name: "unused-reference",
    severity: Severity::Info,
    summary: "nothing cites a reference",
    why: "It may be left over, or its citations may have gone to another number.",
    example: "Reference 1 Unicode 3.2\nReference 2 Big5\n4E00(1);;\n",
    fix: Some("remove it"),
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let table = scope.table;
    if scope.document.format().citing() == crate::format::Citing::Impossible
        || !scope.document.skipped_lines().is_empty()
    {
        // Such rows cannot cite anything, or the citation may be on a line that could not be read.
        return;
    }
    let uncited = table.uncited_references();
    // A ruleset often lists its background reading, which is one cause.
    let together = if scope.document.table().holds_rules() { uncited.len().max(1) } else { 1 };
    for group in uncited.chunks(together) {
        let ids = glyphs(group.iter().map(|reference| excerpt(&reference.id, 20)));
        let (noun, title) =
            if group.len() == 1 { ("reference", "remove it") } else { ("the references", "remove them") };
        let removals = group.iter().map(|reference| Change::Meta(MetaChange::RemoveReference(reference.id.clone())));
        found.push(Violation::new(group[0].span, format!("nothing cites {noun} {ids}")).fix(
            Applicability::Guess,
            title,
            removals,
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect_fix;

    #[test]
    fn only_its_line_goes() {
        expect_fix(&RULE, "Reference 1 A\nReference 2 B\n0061(2);;\n", "Reference 2 B\n0061(2);;\n");
    }
}
