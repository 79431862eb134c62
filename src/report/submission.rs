//! The folder that a registry sends to IANA. Nothing is sent from here.

use std::collections::BTreeMap;

use super::changes::Report;
use super::details::Details;
use super::html;
use crate::audit::Auditor;
use crate::check::{self, Options, Severity};
use crate::conversion::convert;
use crate::diff::{Comparison, find_difference};
use crate::error::{Error, Result, bail};
use crate::format::convert::Target;
use crate::format::starter::parse_tag;
use crate::format::{Document, Format, ReferenceStyle, replace_header};
use crate::label::Idna;
use crate::progress::Progress;
use crate::prove::Answer;
use crate::table::{Change, FieldKind, MetaChange};
use crate::text::{date, file, one_line};
use crate::unicode::display::{counted, excerpt, glyph};
use crate::unicode::language::Tag;

pub struct Submission<'a> {
    pub document: &'a Document,
    pub previous: Option<&'a Document>,
    pub details: Details,
    pub options: &'a Options,
    pub references: ReferenceStyle,
}

/// File names with their contents.
pub type Files = BTreeMap<String, Vec<u8>>;

pub const PROCEDURE: &str = "https://www.iana.org/help/idn-repository-procedure";
pub const SUMS: &str = "SHA256SUMS";

impl Submission<'_> {
    pub(super) fn version(&self) -> &str {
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
        if tlds.is_empty() { Err("name at least one TLD (--tld)".into()) } else { Ok(tlds) }
    }

    /// Every file of a submission whose checklist has no failure. The same input gives the same bytes.
    pub fn files(&self) -> Result<Files> {
        let tag = parse_tag(&self.details.tag)?;
        let effective =
            date::read(&self.details.effective).date().ok_or_else(|| Error::new("the effective date is unclear"))?;
        let tlds = self.tlds().map_err(Error::new)?;
        let mut files = Files::new();
        let mut notes = Vec::new();
        let mut submitted = None;
        for tld in &tlds {
            let details = &self.details;
            let fields = [
                ("Registry", details.registry.clone()),
                ("TLD", tld.clone()),
                (tag.header_key(), tag.designator()),
                ("Version", self.version().into()),
                ("Effective Date", effective.to_string()),
                ("Contact", details.contact.clone()),
                ("Email", details.email.clone()),
                ("URL", details.url.clone()),
            ]
            .map(|(key, value)| (key, one_line(&value)));
            let stem = format!("{tld}_{}_{}", tag.designator(), self.version());
            let text = self.as_text(&format!("{stem}.txt"), &fields)?;
            let xml = self.as_xml(&format!("{stem}.xml"), text.as_ref().ok(), &fields, &tag.bcp47())?;
            notes = [text.as_ref().err(), xml.as_ref().err()].into_iter().flatten().cloned().collect();
            for document in [text.ok(), xml.ok()].into_iter().flatten() {
                self.prove(&document)?;
                files.insert(document.name().into(), document.text().into());
                if let std::collections::btree_map::Entry::Vacant(page) = files.entry(format!("{stem}.html")) {
                    let title = format!("IDN table {} for .{tld}, version {}", tag.designator(), self.version());
                    page.insert(html::table(document.table(), &title, &fields)?.into_bytes());
                    submitted.get_or_insert(document);
                }
            }
        }
        if let Some((reference, submitted)) = self.options.reference.as_ref().zip(submitted.as_ref()) {
            let audit = Auditor::new(reference, self.options.policy, &Progress::default()).audit(submitted.table());
            // The folders of the sender's machine are no part of a submission.
            let name = reference.name.rsplit(['/', '\\']).next().unwrap_or_default();
            let page = super::audit::page(&audit, submitted, name, usize::MAX);
            files.insert("audit.html".into(), html::page(&page, &[submitted.table()])?.into_bytes());
        }
        let mut summary = Vec::new();
        if let Some((mut previous, submitted)) = self.previous.cloned().zip(submitted) {
            previous.rename(
                &previous
                    .table()
                    .meta
                    .version()
                    .map_or("The previous submission".into(), |version| format!("Version {version}")),
            );
            let comparison = Comparison::of(&previous, &submitted, self.options.policy, &Progress::default());
            let report =
                Report { documents: [&previous, &submitted], comparison: &comparison, impact: None, limit: usize::MAX };
            summary = [vec![comparison.verdict.headline().to_owned()], report.summary()].concat();
            files.insert("changes.html".into(), html::changes(&report)?.into_bytes());
        }
        let note =
            self.cover_note(&files, &tag.designator(), &effective.to_string(), &tlds, &[summary, notes].concat());
        files.insert("cover-note.txt".into(), note.into_bytes());
        let sums: String = files.iter().map(|(name, bytes)| format!("{}  {name}\n", file::digest(bytes))).collect();
        files.insert(SUMS.into(), sums.into_bytes());
        Ok(files)
    }

    /// `source` in another format, or why that format is left out.
    fn converted(&self, source: &Document, name: &str, format: Format) -> Result<Result<Document, String>> {
        let written = convert(&[source], Target::Table(format), self.options.policy, &Progress::default())?;
        if let Some(loss) = written.losses.iter().find(|loss| loss.changes_meaning) {
            return Ok(Err(format!("There is no {} form, since it could not hold {}", format.title(), loss.what)));
        }
        Document::from_bytes(name, written.text, None).map(Ok)
    }

    /// Whether the source says what it means in one of the RFCs' text formats.
    fn is_plain_text(&self) -> bool {
        self.document.is_line_based() && !self.document.derives_variants()
    }

    fn as_text(&self, name: &str, fields: &[(&str, String)]) -> Result<Result<Document, String>> {
        let source = match self.is_plain_text() {
            false => match self.converted(self.document, name, Format::Rfc3743)?.or(self.converted(
                self.document,
                name,
                Format::Rfc4290,
            )?) {
                Ok(converted) => converted,
                Err(reason) => return Ok(Err(reason)),
            },
            true => self.document.clone(),
        };
        let zone_rules = &self.document.table().zone_rules;
        let rules = zone_rules.actions.iter().map(|action| ("Additional rule", action.comment.clone()));
        let closure = self
            .options
            .policy
            .transitive
            .then(|| ("Additional rule", "variants of variants are variants too".to_owned()));
        let meta = &source.table().meta;
        let submitted = parse_tag(&self.details.tag)?;
        // The header's other languages would go with the one that is replaced.
        let others =
            meta.fields_of(FieldKind::Tag).filter_map(|field| Tag::parse(&field.value)).filter(|tag| *tag != submitted);
        let others: Vec<_> = others
            .filter(|_| meta.tags().contains(&submitted))
            .map(|tag| (tag.header_key(), tag.designator()))
            .collect();
        let fields: Vec<_> = fields.iter().cloned().chain(others).chain(rules).chain(closure).collect();
        let mut text =
            Document::from_text(name, replace_header(source.source(), source.table(), &fields, self.references))?;
        text.set_zone_rules(zone_rules.clone());
        Ok(Ok(text))
    }

    fn as_xml(
        &self,
        name: &str,
        text: Option<&Document>,
        fields: &[(&str, String)],
        tag: &str,
    ) -> Result<Result<Document, String>> {
        if let Some(text) = text.filter(|_| !self.document.table().holds_rules()) {
            return self.converted(text, name, Format::Lgr);
        }
        let mut xml = match self.converted(self.document, name, Format::Lgr)? {
            Ok(xml) => xml,
            Err(reason) => return Ok(Err(reason)),
        };
        let value_of =
            |kind| fields.iter().find(|(key, _)| FieldKind::of(key) == Some(kind)).map_or("", |(_, value)| value);
        let effective = value_of(FieldKind::Date);
        let mut changes = Vec::new();
        for (key, value) in [("TLD", value_of(FieldKind::Tld)), ("Language", tag), ("Effective Date", effective)] {
            let present: Vec<usize> =
                (0..xml.table().meta.fields.len()).filter(|&index| xml.table().meta.fields[index].key == key).collect();
            if key == "Language"
                && present.iter().any(|&index| xml.table().meta.fields[index].value.eq_ignore_ascii_case(value))
            {
                continue;
            }
            changes.push(MetaChange::SetField {
                index: present.first().copied(),
                key: key.into(),
                value: value.into(),
            });
            changes.extend(present.into_iter().skip(1).map(|index| MetaChange::SetField {
                index: Some(index),
                key: key.into(),
                value: String::new(),
            }));
        }
        let unversioned = date::parse_iso(effective).filter(|_| xml.table().meta.version().is_none());
        changes.extend(unversioned.map(|date| MetaChange::SetVersion { number: self.version().into(), date }));
        xml.change(&changes.into_iter().map(Change::Meta).collect::<Vec<_>>())?;
        // The files are UTF-8, whatever the source was.
        let declared = xml
            .text()
            .strip_prefix("<?xml")
            .and_then(|rest| rest.split_once("?>"))
            .map_or(xml.text(), |(_, rest)| rest.trim_start());
        Document::from_text(
            name,
            format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>{}{declared}", xml.source().line_ending(0)),
        )
        .map(Ok)
    }

    /// Reads a file's bytes back, and holds them against the source.
    fn prove(&self, written: &Document) -> Result<()> {
        let mut read = Document::from_bytes(written.name(), written.text().into(), None)?;
        read.set_zone_rules(written.table().zone_rules.clone());
        let options =
            Options { samples: Vec::new(), baseline: None, strict: false, ..self.options.without_other_tables() };
        if let Some(error) =
            check::check(&read, &options).iter().find(|diagnostic| diagnostic.severity == Severity::Error)
        {
            bail!("{} would have an error, so nothing was written: {}", written.name(), error.violation.message);
        }
        let name = written.name();
        match find_difference(self.document.table(), read.table(), self.options.policy, &Progress::default()) {
            Answer::None => Ok(()),
            Answer::Found(example) => {
                bail!(
                    "{name} would treat {} differently from the source, so nothing was written",
                    glyph(&example.label)
                )
            }
            Answer::Undecided(undecided) => {
                bail!(
                    "it could not be proved that {name} means the same as the source, so nothing was written: {}",
                    undecided.text()
                )
            }
        }
    }

    fn cover_note(&self, files: &Files, tag: &str, effective: &str, tlds: &[String], remarks: &[String]) -> String {
        let details = &self.details;
        let [registry, contact, email, url] =
            [&details.registry, &details.contact, &details.email, &details.url].map(|text| one_line(text));
        let (version, tlds, entries) =
            (self.version(), tlds.join(", ."), counted(self.document.table().entry_count(), "row"));
        let listed: String = files.keys().map(|name| format!("  {name}\n")).collect();
        let remarks: String = remarks.iter().map(|remark| format!("{}.\n", one_line(remark))).collect();
        format!(
            "Subject: IDN table {tag} version {version} for .{tlds}\n\n\
             {registry} submits this table for IANA's Repository of IDN Practices.\n\n\
             Language or script: {tag}\nVersion: {version}\nEffective date: {effective}\nSize: {entries}\n{remarks}\n\
             Files, with their checksums in {SUMS}:\n{listed}\n\
             Contact: {contact}, {email}\n{url}\n\n\
             To the sender: this must come from the registry's own representative.\n\
             The current procedure, which has the final word, is at {PROCEDURE}\n"
        )
    }
}
