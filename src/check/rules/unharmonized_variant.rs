use crate::check::{Applicability, Logic, Rule, Scope, Severity, Violation, Work};
use crate::harmonize;
use crate::progress::Progress;
use crate::unicode::display::glyphs;

pub static RULE: Rule = Rule {
    name: "unharmonized-variant",
    severity: Severity::Error,
    summary: "lvt.toml has harmonize = true, and an entry does not reserve what the zone's tables join it to",
    why: "Two holders could get names that one of the zone's tables calls the same, each under another table.",
    example: "U+0430  # another table has it as a variant of U+0061\n",
    fix: Some("reserve the missing variants; changes the meaning"),
    logic: Logic::Proof { work: |scope| Work::search_if(scope.options.siblings.is_some()), check },
};

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Violation>) {
    let Some(tables) = scope.options.zone_of(scope.table).filter(|_| scope.document.refuse_unusable().is_ok()) else {
        return;
    };
    let gaps = match harmonize::gaps(&tables, 1, scope.options.policy) {
        Ok(gaps) => gaps,
        Err(error) => return found.push(Violation::new(scope.document.source().line_span(0), error.to_string())),
    };
    let can_close =
        !gaps.is_empty() && harmonize::closed(scope.document, gaps.iter(), scope.options.policy, progress).is_ok();
    for gap in &gaps {
        let violation = Violation::new(scope.span_of(&gap.entry, |row| row.valid.span), gap.message())
            .note(gap.consequence(&tables));
        found.push(violation.fix(
            Applicability::ChangesMeaning,
            format!("reserve {}", glyphs(&gap.missing)),
            gap.changes().filter(|_| can_close),
        ));
    }
}
