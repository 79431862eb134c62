//! One table's submission, and what it encloses.

use super::forms::{Forms, Stamper};
use crate::analysis::check::Options;
use crate::analysis::table::audit::{Audit, Auditor};
use crate::analysis::table::diff::Comparison;
use crate::engine::prove::{Cause, Effort};
use crate::engine::version::Version;
use crate::error::{Error, Result, bail};
use crate::format::starter::parse_tag;
use crate::format::{Document, ReferenceStyle};
use crate::model::label::Idna;
use crate::model::text::date;
use crate::model::text::date::Date;
use crate::model::unicode::display::excerpt;
use crate::model::unicode::language::Tag;
use crate::progress::Progress;
use crate::project::config::details::Details;

pub struct Submission<'a> {
    pub document: &'a Document,
    /// Or why the table cannot be submitted. The checklist is gone through all the same.
    pub version: Result<Version>,
    pub previous: Option<Version>,
    /// The previous number, if tables of several meanings bear it.
    pub ambiguous_previous: Option<String>,
    pub details: Details,
    pub options: &'a Options,
    pub references: ReferenceStyle,
    pub progress: &'a Progress,
}

/// All that a submission holds, for a report to render.
pub struct Enclosures {
    pub source: Version,
    pub details: Details,
    pub tag: Tag,
    pub number: String,
    pub effective: Date,
    /// As A-labels.
    pub tlds: Vec<String>,
    /// For each TLD, or once where none is named.
    pub forms: Vec<Forms>,
    /// Of the first complete file, with the name of the reference.
    pub audit: Option<(Audit, String)>,
    /// Of the previous submission with that file.
    pub changes: Option<Comparison>,
}

impl Submission<'_> {
    pub(super) fn number(&self) -> &str {
        self.document.table().meta.version().unwrap_or("1.0")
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

    /// For a submission whose checklist has no failure. The same input gives the same result.
    pub fn enclosures(&self) -> Result<Enclosures> {
        let source = self.version.clone()?;
        source.document.refuse_kept_bytes()?;
        let (tag, tlds) = (parse_tag(&self.details.tag)?, self.tlds().map_err(Error::new)?);
        let effective =
            date::read(&self.details.effective).date().ok_or_else(|| Error::new("the effective date is unclear"))?;
        let stamper = Stamper {
            source: &source,
            details: &self.details,
            tag: &tag,
            version: self.number(),
            effective,
            options: self.options,
            references: self.references,
            progress: self.progress,
        };
        let mut forms = Vec::new();
        for tld in tlds.iter().map(|tld| Some(tld.as_str())).chain(tlds.is_empty().then_some(None)) {
            self.progress.refuse_if_cancelled()?;
            forms.push(stamper.forms(tld)?);
        }
        let submitted = &forms[0].complete;
        let audit = self.options.reference.as_ref().map(|reference| {
            // The folders of the sender's machine are no part of a submission.
            let name = reference.version.name().rsplit(['/', '\\']).next().unwrap_or_default();
            (Auditor::new(submitted, reference, self.progress).audit(), name.to_owned())
        });
        let changes = self.previous.as_ref().map(|previous| self.changes(previous, &source, submitted)).transpose()?;
        self.progress.refuse_if_cancelled()?;
        let (details, number) = (self.details.clone(), self.number().to_owned());
        Ok(Enclosures { source, details, tag, number, effective, tlds, forms, audit, changes })
    }

    /// The source is compared, since its rules stand where the earlier ones did. The file that is sent means the same.
    fn changes(&self, previous: &Version, source: &Version, submitted: &Version) -> Result<Comparison> {
        let number = previous.table().meta.version();
        let earlier =
            previous.named(&number.map_or("The previous submission".into(), |number| format!("Version {number}")));
        let is_like_source = previous.table().holds_rules() == source.table().holds_rules()
            && (!source.table().zone_rules.is_empty()
                || submitted.table().holds_rules() != source.table().holds_rules());
        let present = if is_like_source { &source.named(submitted.name()) } else { submitted };
        let comparison = Comparison::of(&earlier, present, Effort::default(), self.progress);
        if comparison.verdict.undecided_because() == Some(Cause::UnknownRules) {
            bail!("what has changed since {} is undecided, because {}", previous.name(), Cause::UnknownRules.text());
        }
        Ok(comparison)
    }
}
