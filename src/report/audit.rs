//! What the report of an audit says, whatever its format.

use super::section::policy_line;
use super::section::{Page, Section};
use crate::analysis::table::audit::{Audit, Cost, Finding, Fixed, RemedyEdit};
use crate::format::Document;
use crate::model::unicode::display::{counted, describe, glyphs, grouped};
use crate::model::unicode::language::Tag;

fn about_tags(audit: &Audit) -> String {
    let [ours, theirs] = audit.tags.each_ref().map(|tags| match tags.as_slice() {
        [] => "no language or script".into(),
        tags => tags.iter().map(Tag::designator).collect::<Vec<_>>().join(", "),
    });
    match audit.has_fitting_tags() {
        Some(true) => format!("The tags fit: the table is for {ours}, and the reference for {theirs}"),
        Some(false) => format!("The tags do not fit: the table is for {ours}, but the reference for {theirs}"),
        None => format!("The tags cannot be compared: the table declares {ours}, and the reference {theirs}"),
    }
}

/// The lines under the verdict.
pub fn summary(audit: &Audit) -> Vec<String> {
    let kinds = audit.findings.chunk_by(|one, next| one.kind == next.kind);
    let mut lines: Vec<String> =
        kinds.map(|alike| format!("{}: {}", alike[0].kind.title(), grouped(alike.len()))).collect();
    if let Some(undecided) = &audit.undecided {
        lines.push(format!("There may be findings that are not listed, because {}", undecided.text()));
    }
    lines.extend(advice(audit));
    if let Some([entry, variant]) = audit.outside.first() {
        lines.push(format!(
            "The table neither reserves nor accepts {} of the reference, such as {} for {}; the zone's harmony says whether that matters",
            counted(audit.outside.len(), "variant"),
            describe(variant),
            describe(entry)
        ));
    }
    lines.extend(audit.remarks.iter().cloned());
    lines.push(about_tags(audit));
    lines
}

/// What the fixes cost, and what would settle many findings at once.
fn advice(audit: &Audit) -> impl Iterator<Item = String> {
    let line = |is_counted: &dyn Fn(&Finding) -> bool, text: &dyn Fn(usize) -> String| {
        Some(audit.findings.iter().filter(|finding| is_counted(finding)).count()).filter(|count| *count > 0).map(text)
    };
    let lines = [
        line(&|finding| matches!(finding.remedy().means, RemedyEdit::Drop(_)), &|count| {
            format!("The fixes would take {} out of the table", counted(count, "row"))
        }),
        line(&|finding| matches!(finding.remedy().means, RemedyEdit::Convert), &|count| {
            format!("Only a ruleset can settle {}", counted(count, "finding"))
        }),
    ];
    lines.into_iter().flatten()
}

fn cost_text(cost: Option<Cost>) -> String {
    match cost {
        None => String::new(),
        Some(Cost { refused: 0, changed: 0 }) => "; it touches none of your names".into(),
        Some(Cost { refused: 0, changed }) => {
            format!("; it can change the variants of {} of your names", grouped(changed))
        }
        Some(Cost { refused, .. }) => format!("; it refuses {} of your names", grouped(refused)),
    }
}

/// Adds the fixes to the page of the audit that followed them. `lost` are the user's names that they refuse.
pub fn add_fixes(page: &mut Page, fixed: &Fixed, lost: Option<&[String]>, limit: usize) {
    if fixed.done.is_empty() {
        return;
    }
    let dropped = Vec::from_iter(fixed.dropped_entries());
    let gains = if fixed.has_adopted_types { "and the new variants have its types" } else { "and add no zone label" };
    let mut lines = vec![format!(
        "Fixes: {}. It is proved that they keep every name that the reference allows too, {gains}",
        grouped(fixed.done.len())
    )];
    lines.extend(
        (!dropped.is_empty()).then(|| format!("They take out {}: {}", counted(dropped.len(), "row"), glyphs(&dropped))),
    );
    lines.extend(lost.map(|lost| match lost.len() {
        0 => "They refuse none of your names".into(),
        count => format!("They refuse {} of your names: {}", grouped(count), glyphs(lost)),
    }));
    page.summary.splice(0..0, lines);
    for alike in fixed.done.chunk_by(|one, next| one.0 == next.0) {
        let title = format!("Fixed: {}", alike[0].0.title());
        page.sections.extend(Section::of(&title, alike, limit, |(_, remedy)| (remedy.title.clone(), Vec::new())));
    }
}

/// The findings that have one cause, under a title.
pub fn groups(audit: &Audit) -> impl Iterator<Item = (String, &[Finding])> {
    let groups = audit.findings.chunk_by(Finding::has_cause_of);
    groups.map(|group| (format!("{}: {}", group[0].kind.title(), group[0].cause), group))
}

/// `limit` is for the items of each list.
pub fn page(audit: &Audit, document: &Document, reference_name: &str, limit: usize) -> Page {
    let tell = |finding: &Finding| {
        let place = document.line_near(&finding.entry).map_or(String::new(), |line| format!("line {line}: "));
        (place + &finding.message(), vec![format!("fix: {}{}", finding.remedy().title, cost_text(finding.cost))])
    };
    let mut sections: Vec<Section> =
        groups(audit).filter_map(|(title, group)| Section::of(&title, group, limit, tell)).collect();
    let with_reason = |(finding, reason): &(Finding, String)| (finding.message(), vec![format!("reason: {reason}")]);
    sections.extend(Section::of("Deviations that the registry stands by", &audit.deviations, limit, with_reason));
    let unmatched = "Deviations in lvt.toml that match no finding";
    sections.extend(Section::of(unmatched, &audit.unmatched, limit, |reason| (reason.clone(), Vec::new())));
    sections.extend(Section::of(
        "Where the table is only stricter, which is allowed",
        &audit.stricter,
        limit,
        |stricter| (stricter.message.clone(), Vec::new()),
    ));
    let mut summary = summary(audit);
    summary.push(policy_line(audit.policy));
    Page {
        title: format!("{} against {reference_name}", document.name()),
        verdict: audit.headline(),
        is_good: audit.conforms() == Some(true),
        summary,
        sections,
    }
}

/// The reports of a project's tables as one. A table without a reference has none.
pub fn project_page(pages: Vec<(&str, Option<Page>)>) -> Page {
    let audited = pages.iter().filter(|(_, page)| page.is_some()).count();
    let conforming = pages.iter().filter(|(_, page)| page.as_ref().is_some_and(|page| page.is_good)).count();
    let mut whole = Page {
        title: format!("Audit of {}", counted(pages.len(), "table")),
        verdict: match audited {
            0 => "No table was audited, since none has a reference".into(),
            _ => format!("Of {} with a reference, it is proved that {conforming} conform", counted(audited, "table")),
        },
        is_good: conforming == audited && audited > 0,
        summary: Vec::new(),
        sections: Vec::new(),
    };
    for (name, page) in pages {
        let Some(page) = page else {
            whole.summary.push(format!("{name} has no reference"));
            continue;
        };
        whole.summary.push(format!("{}. {}", page.title, page.verdict));
        let choices = page.summary.iter().filter(|line| line.starts_with("The reference "));
        whole.summary.extend(choices.map(|line| format!("{name}: {line}")));
        let named = |section: Section| Section { title: format!("{name}: {}", section.title), ..section };
        whole.sections.extend(page.sections.into_iter().map(named));
    }
    whole
}
