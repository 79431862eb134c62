use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation, Work};
use crate::analysis::table::diff::{has_changes, has_obvious_change, is_higher};
use crate::engine::version::Snapshot;
use crate::error::Result;
use crate::model::text::date;
use crate::model::unicode::display::excerpt;
use crate::progress::Progress;

pub static RULE: Rule = Rule {
    name: "version-not-bumped",
    severity: Severity::Warning,
    summary: "the meaning differs from the baseline and the version is no higher",
    why: "Packages are frozen with their table's version (RFC 3743 section 3.6). Two different tables under one \
          version make that record useless.",
    example: "# Version: 1.0\nU+0061\nU+0062  # not in the baseline, which is version 1.0 too\n",
    fix: Some("bump the version and date"),
    logic: Logic::Proof { work, check },
};

/// The baseline, if a change of meaning since then would call for a bump.
fn unbumped_baseline<'a>(scope: &Scope<'a>) -> Option<&'a Snapshot> {
    let baseline = scope.options.baseline.as_ref()?;
    let is_bumped = is_higher(scope.table.meta.version(), baseline.table().meta.version());
    (!is_bumped && !scope.table.rows().is_empty()).then_some(baseline)
}

fn work(scope: &Scope) -> Work {
    let Some(baseline) = unbumped_baseline(scope) else { return Work::Nothing };
    match has_obvious_change(baseline, scope.version()) {
        Some(false) => Work::Nothing,
        Some(true) => Work::Quick,
        None => Work::Search,
    }
}

/// Of a broken table, only a change to its rows is known.
fn is_changed(scope: &Scope, baseline: &Snapshot, progress: &Progress) -> Result<bool> {
    if let Some(is_changed) = has_obvious_change(baseline, scope.version()) {
        return Ok(is_changed);
    }
    match (baseline.clone().into_version(), scope.options.version_of(scope.document)) {
        (Ok(old), Ok(new)) => has_changes(&old, &new, progress),
        _ => Ok(baseline.document.text() != scope.document.text()),
    }
}

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Violation>) {
    let Some(snapshot) = unbumped_baseline(scope) else { return };
    let (baseline, table) = (snapshot.table(), scope.table);
    let span = table.meta.versions.first().map_or(scope.document.source().line_span(0), |version| version.span);
    match is_changed(scope, snapshot, progress) {
        Ok(true) => {}
        Ok(false) => return,
        Err(doubt) => return found.push(Violation::new(span, doubt.to_string())),
    }
    let message = match baseline.meta.version() {
        Some(version) => format!("the meaning has changed, but the version is no higher than {}", excerpt(version, 24)),
        None => "the meaning has changed, and the table has no version to show it".into(),
    };
    let number = crate::model::table::next_version(baseline.meta.highest_version(), date::today());
    let change = crate::analysis::check::bump(table, Some(&number), date::today())
        .ok()
        .filter(|_| table.meta.unread_version.is_none());
    found.push(Violation::new(span, message).fix(
        Applicability::Guess,
        format!("bump to version {number}"),
        change.map(|(change, _)| change),
    ));
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::{Options, check};
    use crate::engine::testing::document;

    #[test]
    fn only_a_change_of_meaning_needs_a_higher_version() {
        let baseline = crate::engine::testing::version(&document("# Version: 1.9\nU+0061\n"), Default::default());
        let options = Options { baseline: Some((*baseline).clone()), ..Options::default() };
        let fires =
            |text: &str| check(&document(text), &options).iter().any(|diagnostic| diagnostic.rule.name == RULE.name);
        assert!(fires("# Version: 1.9\nU+0062\n") && fires("# Version: 1.2\nU+0061|U+0062\n"));
        assert!(!fires("# Version: 1.10\nU+0062\n") && !fires("# Version: 1.9\nU+0061|U+0061 # a\n"));
    }
}
