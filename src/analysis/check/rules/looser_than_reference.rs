use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation, Work};
use crate::analysis::table::audit::{Auditor, Finding};
use crate::model::unicode::display::glyphs;
use crate::progress::Progress;

pub static RULE: Rule = Rule {
    name: "looser-than-reference",
    severity: Severity::Error,
    summary: "lvt.toml gives the table a reference, and it is not proved that the table is as strict",
    why: "ICANN holds a generic TLD's table against its reference, and sends back one that allows more. Each cause is \
          reported once here; `lvt audit` lists every finding.",
    example: "U+0061\nU+00E9  # not in the reference\n",
    fix: Some("apply those of the audit's fixes that need no rule in lvt.toml; changes the meaning"),
    logic: Logic::Proof { work: |scope| Work::search_if(scope.options.reference.is_some()), check },
};

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Violation>) {
    let (Some(reference), Ok(version)) = (&scope.options.reference, scope.options.version_of(scope.document)) else {
        return;
    };
    let audit = Auditor::new(&version, reference, progress).looseness();
    for group in audit.findings.chunk_by(Finding::has_cause_of) {
        let (first, others) = (&group[0], &group[1..]);
        let mut message = first.message();
        if !others.is_empty() {
            message += &format!("; likewise {}", glyphs(others.iter().map(|other| &other.entry)));
        }
        let note = format!("the reference is {}; the audit's fix: {}", reference.version.name(), first.remedy().title);
        found.push(Violation::new(scope.span_of(&first.entry, |row| row.valid.span), message).note(note));
    }
    if audit.conforms().is_none() {
        let message = format!("it could not be proved that the table is as strict as {}", reference.version.name());
        found.push(Violation::new(scope.document.source().line_span(0), message));
    }
}
