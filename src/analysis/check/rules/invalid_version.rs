use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::text::date;
use crate::model::unicode::display::excerpt;

pub static RULE: Rule = Rule {
    name: "invalid-version",
    severity: Severity::Error,
    summary: "the Version line's date is no calendar date, or there is a second Version line",
    why: "The date is written YYYYMMDD; day and month are easily swapped.",
    example: "Version 1 20021301\n4E00;;\n",
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let dated = scope.table.meta.versions.iter().filter_map(|version| Some((version, version.date.as_ref()?)));
    for (index, (version, (written, span))) in dated.enumerate() {
        if date::read(written).date().is_none() {
            found.push(Violation::new(*span, format!("{} is no calendar date", excerpt(written, 24))));
        } else if index > 0 {
            found.push(Violation::new(version.span, "the table already has a Version line".into()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::expect;

    #[test]
    fn leap_days_are_known() {
        expect(
            &RULE,
            "
Version 1 20230229
          ^^^^^^^^
0061;;",
        );
        expect(
            &RULE,
            "
Version 1 20240229
0061;;",
        );
    }
}
