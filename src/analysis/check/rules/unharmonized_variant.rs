use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation, Work};
use crate::analysis::zone::harmony::{Gap, Harmony};
use crate::model::table::Row;
use crate::model::unicode::display::glyphs;
use crate::progress::Progress;

pub static RULE: Rule = Rule {
    name: "unharmonized-variant",
    severity: Severity::Error,
    summary: "lvt.toml has harmonize = true, and it is not proved that no two holders can get variants",
    why: "Two holders could get names that one of the zone's tables or references calls the same.",
    example: "U+0430  # another table has it as a variant of U+0061\n",
    fix: Some("reserve the missing variants; changes the meaning"),
    logic: Logic::Proof { work: |scope| Work::search_if(scope.options.zone.is_some()), check },
};

fn violation(scope: &Scope, harmony: &Harmony, gap: &Gap) -> Violation {
    let (entry, message) = match gap.table {
        Some(_) => (gap.entry.as_str(), gap.message()),
        None => (gap.example().variant.as_str(), format!("in a plain ASCII name, {}", gap.message())),
    };
    let row = scope.table.row(entry).or(scope.table.rows_within(entry).next()).map_or(entry, Row::entry);
    let obstacle = gap.obstacle().map(|obstacle| format!("; variants cannot close it, because {}", obstacle.text()));
    let violation = Violation::new(scope.span_of(row, |row| row.valid.span), message);
    let title = format!("reserve {}", glyphs(gap.variants()));
    violation.note(harmony.consequence(gap) + &obstacle.unwrap_or_default()).fix(
        Applicability::ChangesMeaning,
        title,
        gap.changes(),
    )
}

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Violation>) {
    let (Some(membership), Ok(version)) = (&scope.options.zone, scope.options.version_of(scope.document)) else {
        return;
    };
    let at_top = |message: String| Violation::new(scope.document.source().line_span(0), message);
    let unproved =
        |cause: &str| at_top(format!("it could not be proved that the table is in harmony with its zone: {cause}"));
    let troubles = membership.troubles();
    match membership.own_gaps(version, progress) {
        Ok(harmony) => {
            found.extend(harmony.gaps.iter().map(|gap| violation(scope, &harmony, gap)));
            if harmony.gaps.is_empty() && troubles.is_empty() {
                found.extend(harmony.undecided.map(|undecided| unproved(&undecided.text())));
            }
        }
        Err(error) => found.push(at_top(error.to_string())),
    }
    found.extend(troubles.iter().map(|trouble| unproved(&trouble.to_string()).milder_if(true, Severity::Warning)));
}
