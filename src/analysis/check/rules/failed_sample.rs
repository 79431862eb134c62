use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation, Work};
use crate::engine::register::Procedure;
use crate::model::unicode::display::glyph;
use crate::progress::Progress;

pub static RULE: Rule = Rule {
    name: "failed-sample",
    severity: Severity::Error,
    summary: "a sample in lvt.toml no longer has the outcome that it states",
    why: "Samples with expected outcomes are a table's regression tests. Either the edit or the expectation is \
          wrong.",
    example: "[[sample]]\nlabel = \"straße\"\nreserved = [\"strasse\"]\n",
    fix: None,
    logic: Logic::Proof { work, check },
};

/// More samples than these would hold up a key, and so are run in the background.
const MOST_AT_ONCE: usize = 12;

fn work(scope: &Scope) -> Work {
    if scope.options.samples.len() > MOST_AT_ONCE { Work::Search } else { Work::Quick }
}

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Violation>) {
    for (sample, companions) in scope.options.samples.iter().take_while(|_| !progress.is_cancelled()) {
        let procedure = Procedure::new(
            [scope.table].into_iter().chain(companions.iter().map(|other| other.table())),
            scope.options.policy,
        );
        let Some(breach) = sample.breach(&procedure) else { continue };
        let row = sample.label.chars().find_map(|c| scope.table.index_of_char(c));
        let span = row.map_or(scope.document.source().line_span(0), |index| {
            scope.table.rows()[index].valid.span.after(scope.table.row_start(index))
        });
        found.push(Violation::new(span, format!("the sample {} {breach}", glyph(&sample.label))));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::{Options, check};
    use crate::engine::testing::document;

    #[test]
    fn each_kind_of_expectation_can_fail() {
        let message = |sample: &str| {
            let options =
                Options { samples: vec![(toml::from_str(sample).unwrap(), Vec::new())], ..Options::default() };
            let diagnostics = check(&document("U+0061|U+0062\n"), &options);
            diagnostics
                .iter()
                .find(|diagnostic| diagnostic.rule.name == RULE.name)
                .map(|diagnostic| diagnostic.violation.message.clone())
        };
        assert_eq!(message("label = 'aa'\nzone = ['aa']\nreserved = 3"), None);
        assert_eq!(message("label = 'a'\nreserved = []").unwrap(), "the sample a gained the reserved labels b");
        assert_eq!(
            message("label = 'a'\nstatus = 'rejected'").unwrap(),
            "the sample a should be refused, but is accepted"
        );
        assert!(message("label = 'c'\nzone = 1").unwrap().contains("is refused"));
    }
}
