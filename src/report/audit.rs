//! What the report of an audit says, whatever its format.

use super::section::{Page, Section};
use crate::audit::{Audit, Finding};
use crate::format::Document;
use crate::unicode::display::{counted, grouped};
use crate::unicode::language::Tag;

pub fn headline(audit: &Audit) -> String {
    match audit.conforms() {
        Some(true) => "Conforms: it is proved that the table is nowhere looser than its reference".into(),
        Some(false) => format!("Does not conform: {}", counted(audit.findings.len(), "finding")),
        None => "Undecided: neither a proof nor a finding was reached".into(),
    }
}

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
    lines.push(about_tags(audit));
    lines
}

/// The findings that have one cause, under a title.
pub fn groups(audit: &Audit) -> impl Iterator<Item = (String, &[Finding])> {
    let groups = audit.findings.chunk_by(|one, next| (one.kind, &one.cause) == (next.kind, &next.cause));
    groups.map(|group| (format!("{}: {}", group[0].kind.title(), group[0].cause), group))
}

/// `limit` is for the items of each list.
pub fn page(audit: &Audit, document: &Document, reference_name: &str, limit: usize) -> Page {
    let tell = |finding: &Finding| {
        let place = document.line_near(&finding.entry).map_or(String::new(), |line| format!("line {line}: "));
        (place + &finding.message(), vec![format!("fix: {}", finding.remedy.title)])
    };
    let mut sections: Vec<Section> =
        groups(audit).filter_map(|(title, group)| Section::of(&title, group, limit, tell)).collect();
    sections.extend(Section::of(
        "Where the table is only stricter, which is allowed",
        &audit.stricter,
        limit,
        |stricter| (stricter.message.clone(), Vec::new()),
    ));
    let mut summary = summary(audit);
    let skipped = document.skipped_lines().len();
    summary.extend(
        (skipped > 0).then(|| format!("{} of the table could not be read and were skipped", counted(skipped, "line"))),
    );
    Page {
        title: format!("{} against {reference_name}", document.name()),
        verdict: headline(audit),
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
        verdict: format!("Of {} with a reference, it is proved that {conforming} conform", counted(audited, "table")),
        is_good: conforming == audited,
        summary: Vec::new(),
        sections: Vec::new(),
    };
    for (name, page) in pages {
        let Some(page) = page else {
            whole.summary.push(format!("{name} has no reference"));
            continue;
        };
        whole.summary.push(format!("{}. {}", page.title, page.verdict));
        let named = |section: Section| Section { title: format!("{name}: {}", section.title), ..section };
        whole.sections.extend(page.sections.into_iter().map(named));
    }
    whole
}
