//! The files of a submission.

use super::changes::Report;
use super::cover_note::CoverNote;
use super::{html, table_html};
use crate::error::Result;
use crate::model::text::file;
use crate::ops::submit::Enclosures;
use crate::project::workspace::submitted::{COVER_NOTE, Files, SUMS};

pub fn files(enclosures: &Enclosures) -> Result<Files> {
    let (mut files, mut note) = (Files::new(), CoverNote::new(enclosures));
    for forms in &enclosures.forms {
        for (version, about) in forms.described() {
            files.insert(version.name().into(), version.document.text().into());
            note.enclose(version.name(), about);
        }
        let (page, fullest) = (format!("{}.html", forms.stem), forms.fullest());
        files.insert(page.clone(), table_html(&fullest.document, fullest.policy, None)?.into_bytes());
        note.enclose(&page, "The table as a document for reading.");
    }
    if let Some((audit, reference)) = &enclosures.audit {
        let submitted = &enclosures.forms[0].complete;
        let page = super::audit::page(audit, &submitted.document, reference, usize::MAX);
        files.insert("audit.html".into(), html::page(&page, &[submitted.table()])?.into_bytes());
        note.enclose("audit.html", &format!("The table held against the reference {reference}."));
        note.tell_of_audit(audit, reference);
    }
    if let Some(comparison) = &enclosures.changes {
        let report = Report { comparison, impact: None, limit: usize::MAX };
        files.insert("changes.html".into(), html::changes(&report)?.into_bytes());
        note.enclose("changes.html", "What has changed since the previous submission.");
        note.tell_of_changes(comparison, comparison.numbers()[0]);
    }
    note.enclose(SUMS, "The checksums of these files.");
    files.insert(COVER_NOTE.into(), note.text().into_bytes());
    let sums: String = files.iter().map(|(name, bytes)| format!("{}  {name}\n", file::digest(bytes))).collect();
    files.insert(SUMS.into(), sums.into_bytes());
    Ok(files)
}
