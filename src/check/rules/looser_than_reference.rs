use crate::audit::Auditor;
use crate::check::{Applicability, Logic, Rule, Scope, Severity, Violation, Work};
use crate::progress::Progress;
use crate::unicode::display::{glyphs, grouped};

pub static RULE: Rule = Rule {
    name: "looser-than-reference",
    severity: Severity::Error,
    summary: "lvt.toml gives the table a reference, and it is not proved that the table is as strict",
    why: "ICANN holds a generic TLD's table against its reference, and sends back one that allows more. Each cause is \
          reported once here; `lvt audit` lists every finding.",
    example: "U+0061\nU+00E9  # not in the reference\n",
    fix: Some("drop the entries, or take over the variants or the rule; changes the meaning"),
    logic: Logic::Proof { work: |scope| Work::search_if(scope.options.reference.is_some()), check },
};

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Violation>) {
    let table = scope.table;
    let Some(reference) = scope.options.reference.as_ref().filter(|_| scope.document.refuse_unusable().is_ok()) else {
        return;
    };
    let audit = Auditor::new(reference, scope.options.policy, progress).looseness(table);
    for group in audit.findings.chunk_by(|one, next| (one.kind, &one.cause) == (next.kind, &next.cause)) {
        let (first, others) = (&group[0], &group[1..]);
        let (mut message, mut title) = (first.message(), first.remedy.title.clone());
        if !others.is_empty() {
            message += &format!("; likewise {}", glyphs(others.iter().map(|other| &other.entry)));
            title += &format!(", and mend the other {}", grouped(others.len()));
        }
        // Two remedies may each take over a rule, under one name.
        let count = if group.iter().any(|finding| finding.remedy.adds_rule()) { 1 } else { group.len() };
        let changes: Vec<_> =
            group[..count].iter().filter_map(|finding| finding.remedy.changes(table)).flatten().collect();
        let advice = if changes.is_empty() { format!("; the audit can {title}") } else { String::new() };
        let violation = Violation::new(scope.span_of(&first.entry, |row| row.valid.span), message)
            .note(format!("the reference is {}{advice}", reference.name));
        found.push(violation.fix(Applicability::ChangesMeaning, title, changes));
    }
    if audit.conforms().is_none() {
        let message = format!("it could not be proved that the table is as strict as {}", reference.name);
        found.push(Violation::new(scope.document.source().line_span(0), message));
    }
}
