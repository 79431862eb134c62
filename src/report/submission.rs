//! The folder that a registry sends to IANA. Nothing is sent from here.

use super::changes::Report;
use super::cover_note::CoverNote;
use super::details::Details;
use super::document::table_html;
use super::folder::{Files, SUMS};
use super::forms::Stamper;
use super::html;
use crate::analysis::check::Options;
use crate::analysis::table::audit::Auditor;
use crate::analysis::table::diff::Comparison;
use crate::error::{Error, Result};
use crate::format::starter::parse_tag;
use crate::format::{Document, ReferenceStyle};
use crate::model::label::Idna;
use crate::model::text::{date, file};
use crate::model::unicode::display::excerpt;
use crate::progress::Progress;

pub struct Submission<'a> {
    pub document: &'a Document,
    pub previous: Option<&'a Document>,
    pub details: Details,
    pub options: &'a Options,
    pub references: ReferenceStyle,
    pub progress: &'a Progress,
}

pub const PROCEDURE: &str = "https://www.iana.org/help/idn-repository-procedure";

/// The folders of the sender's machine are no part of a submission.
fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

impl Submission<'_> {
    pub(super) fn version(&self) -> &str {
        self.document.table().meta.version().unwrap_or("1.0")
    }

    pub(super) fn auditor(&self) -> Option<Auditor<'_>> {
        let Options { reference, policy, deviations, .. } = self.options;
        Some(Auditor::new(reference.as_ref()?, *policy, self.progress).standing_by(deviations))
    }

    /// The TLDs as A-labels, each once.
    pub(super) fn tlds(&self) -> Result<Vec<String>, String> {
        let mut tlds = Vec::new();
        for tld in &self.details.tlds {
            let labels =
                tld.trim().trim_matches('.').split('.').map(|label| Idna::V2008.parse(label).map(|label| label.ascii));
            let labels = labels
                .collect::<Result<Vec<_>, _>>()
                .map_err(|refusal| format!("\"{}\" is no TLD: {refusal}", excerpt(tld, 40)))?;
            tlds.extend(Some(labels.join(".")).filter(|name| !tlds.contains(name)));
        }
        Ok(tlds)
    }

    /// Every file of a submission whose checklist has no failure. The same input gives the same bytes.
    pub fn files(&self) -> Result<Files> {
        let (tag, tlds) = (parse_tag(&self.details.tag)?, self.tlds().map_err(Error::new)?);
        let effective =
            date::read(&self.details.effective).date().ok_or_else(|| Error::new("the effective date is unclear"))?;
        let stamper = Stamper {
            source: self.document,
            details: &self.details,
            tag: &tag,
            version: self.version(),
            effective,
            options: self.options,
            references: self.references,
            progress: self.progress,
        };
        let (mut files, mut note) = (Files::new(), CoverNote::new(&stamper, &tlds));
        let mut submitted = None;
        for tld in tlds.iter().map(|tld| Some(tld.as_str())).chain(tlds.is_empty().then_some(None)) {
            self.progress.refuse_if_cancelled()?;
            let forms = stamper.forms(tld)?;
            for (document, about) in forms.described() {
                files.insert(document.name().into(), document.text().into());
                note.enclose(document.name(), about);
            }
            let page = format!("{}.html", stamper.stem(tld));
            files.insert(page.clone(), table_html(forms.fullest(), self.options.policy, None)?.into_bytes());
            note.enclose(&page, "The table as a document for reading.");
            submitted.get_or_insert(forms.complete);
        }
        let submitted = submitted.ok_or_else(|| Error::new("there is no table to submit"))?;
        self.progress.refuse_if_cancelled()?;
        self.add_audit(&submitted, &mut files, &mut note)?;
        self.add_changes(&submitted, &mut files, &mut note)?;
        self.progress.refuse_if_cancelled()?;
        note.enclose(SUMS, "The checksums of these files.");
        files.insert("cover-note.txt".into(), note.text().into_bytes());
        let sums: String = files.iter().map(|(name, bytes)| format!("{}  {name}\n", file::digest(bytes))).collect();
        files.insert(SUMS.into(), sums.into_bytes());
        Ok(files)
    }

    fn add_audit(&self, submitted: &Document, files: &mut Files, note: &mut CoverNote) -> Result<()> {
        let Some((auditor, reference)) = self.auditor().zip(self.options.reference.as_ref()) else { return Ok(()) };
        let (audit, name) = (auditor.audit(submitted.table()), file_name(&reference.name));
        let page = super::audit::page(&audit, submitted, name, usize::MAX);
        files.insert("audit.html".into(), html::page(&page, &[submitted.table()])?.into_bytes());
        note.enclose("audit.html", &format!("The table held against the reference {name}."));
        note.tell_of_audit(&audit, name);
        Ok(())
    }

    fn add_changes(&self, submitted: &Document, files: &mut Files, note: &mut CoverNote) -> Result<()> {
        let Some(mut previous) = self.previous.cloned() else { return Ok(()) };
        let version = previous.table().meta.version().map(String::from);
        previous
            .rename(&version.as_ref().map_or("The previous submission".into(), |version| format!("Version {version}")));
        let comparison = Comparison::of(&previous, submitted, self.options.policy, self.progress);
        let report =
            Report { documents: [&previous, submitted], comparison: &comparison, impact: None, limit: usize::MAX };
        files.insert("changes.html".into(), html::changes(&report)?.into_bytes());
        note.enclose("changes.html", "What has changed since the previous submission.");
        note.tell_of_changes(&comparison, version.as_deref());
        Ok(())
    }
}
