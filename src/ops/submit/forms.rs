//! The table files of a submission: with the registry's details, and proved on their own bytes.

use crate::analysis::check::{self, Options, Severity};
use crate::analysis::table::convert::convert;
use crate::analysis::table::diff::find_difference;
use crate::engine::prove::Answer;
use crate::engine::register::Activation;
use crate::engine::version::Version;
use crate::error::{Result, bail};
use crate::format::convert::Target;
use crate::format::{Document, Format, ReferenceStyle, replace_header, with_details, with_version_line};
use crate::model::table::notation::action_sentence;
use crate::model::table::{Change, FieldKind, Meta, MetaChange};
use crate::model::text::Source;
use crate::model::text::date::Date;
use crate::model::text::without_controls;
use crate::model::unicode::display::glyph;
use crate::model::unicode::language::Tag;
use crate::progress::Progress;
use crate::project::config::details::Details;
use crate::project::workspace::submitted::PARTIAL_NOTICE;

type Fields = Vec<(&'static str, String)>;

/// A table in one format, or what that format could not hold.
type Form = Result<Document, String>;

pub struct Forms {
    /// The files' names without their endings.
    pub stem: String,
    /// It has the whole meaning, without `lvt.toml`.
    pub complete: Version,
    /// The other format, if there is one, and whether that has the whole meaning too.
    other: Option<(Version, bool)>,
}

pub struct Stamper<'a> {
    pub source: &'a Version,
    pub details: &'a Details,
    pub tag: &'a Tag,
    pub version: &'a str,
    pub effective: Date,
    pub options: &'a Options,
    pub references: ReferenceStyle,
    pub progress: &'a Progress,
}

impl Forms {
    /// Each file, with a sentence on what it holds.
    pub fn described(&self) -> impl Iterator<Item = (&Version, &'static str)> {
        let about = |document: &Version, is_complete| match (document.table().holds_rules(), is_complete) {
            (true, _) => "The complete table, as an RFC 7940 ruleset.",
            (false, true) => "The complete table, as text.",
            (false, false) => {
                "Its characters and variants as text. This is only part of the table, and states the rest in sentences."
            }
        };
        let other = self.other.iter().map(move |(document, is_complete)| (document, about(document, *is_complete)));
        [(&self.complete, about(&self.complete, true))].into_iter().chain(other)
    }

    /// The ruleset, if there is one.
    pub fn fullest(&self) -> &Version {
        self.other
            .as_ref()
            .map(|(other, _)| other)
            .filter(|other| other.table().holds_rules())
            .unwrap_or(&self.complete)
    }
}

/// What the policy puts into the zone, where that is not what the table says.
pub fn activation(source: &Version) -> Option<&'static str> {
    let table = source.table();
    match (source.policy.activate, table.has_variant_types()) {
        _ if !table.entries().any(|row| row.is_linked()) => None,
        (Activation::Preferred, _) => None,
        (Activation::All, false) => Some("Every variant of a registered label goes into the zone."),
        (Activation::All, true) => Some("Every variant that the table allows goes into the zone on registration."),
        (Activation::Base, false) => {
            Some("Only the registered label goes into the zone, and all its variants are reserved.")
        }
        (Activation::Base, true) => Some(
            "Only the registered label goes into the zone. Its holder may ask for the variants that the table allows.",
        ),
    }
}

impl Stamper<'_> {
    fn stem(&self, tld: Option<&str>) -> String {
        format!("{}{}_{}", tld.map_or(String::new(), |tld| format!("{tld}_")), self.tag.designator(), self.version)
    }

    pub fn forms(&self, tld: Option<&str>) -> Result<Forms> {
        let [text_name, xml_name] = ["txt", "xml"].map(|extension| format!("{}.{extension}", self.stem(tld)));
        let (plain, beyond_rows) = (self.as_plain_text(), self.rules_beyond_rows());
        let text_with = |plain: &Document, more: Fields| self.stamped_text(plain, &text_name, tld, more);
        let xml = match &plain {
            Ok(plain) if !self.source.table().holds_rules() => {
                self.converted(&text_with(plain, Fields::new())?, &xml_name, Format::Lgr)?
            }
            _ => self.converted(&self.source.document, &xml_name, Format::Lgr)?,
        };
        let xml = match xml {
            Ok(xml) => Ok(self.proved(self.stamped_xml(xml, tld)?, true)?),
            Err(loss) => Err(loss),
        };
        match (plain, xml) {
            (Ok(plain), xml) if beyond_rows.is_empty() => {
                let complete = self.proved(text_with(&plain, Fields::new())?, true)?;
                Ok(Forms { stem: self.stem(tld), complete, other: xml.ok().map(|xml| (xml, true)) })
            }
            (Ok(plain), Ok(xml)) => {
                let notice = ("Note", format!("{PARTIAL_NOTICE}; {xml_name} is complete"));
                let rules = beyond_rows.into_iter().map(|sentence| ("Additional rule", sentence));
                let partial = self.proved(text_with(&plain, [notice].into_iter().chain(rules).collect())?, false)?;
                Ok(Forms { stem: self.stem(tld), complete: xml, other: Some((partial, false)) })
            }
            (Err(_), Ok(xml)) => Ok(Forms { stem: self.stem(tld), complete: xml, other: None }),
            (_, Err(loss)) => {
                bail!("no file could hold the whole table, so nothing was written: a ruleset cannot hold {loss}")
            }
        }
    }

    /// What the registry's `lvt.toml` adds to the rows of a text table, in sentences.
    fn rules_beyond_rows(&self) -> Vec<String> {
        let (rules, policy) = (&self.source.table().zone_rules, self.options.policy);
        let mut sentences = Vec::new();
        for action in &rules.actions {
            let rule = action.condition.as_ref().and_then(|condition| rules.patterns.get(&condition.rule));
            sentences.push(format!("{} ({})", action_sentence(action, rule.map(|rule| &*rule.value)), action.comment));
        }
        sentences.extend(policy.transitive.then(|| "Variants of variants are variants too.".into()));
        sentences.extend(activation(self.source).map(String::from));
        sentences
    }

    fn converted(&self, source: &Document, name: &str, format: Format) -> Result<Form> {
        let written = convert(&[&self.source.revised(source.clone())?], Target::Table(format), self.progress)?;
        match written.losses.into_iter().find(|loss| loss.changes_meaning) {
            Some(loss) => Ok(Err(loss.what)),
            None => Document::from_bytes(name, written.text, None).map(Ok),
        }
    }

    /// The rows in one of the RFCs' text formats, without the rules of `lvt.toml`.
    fn as_plain_text(&self) -> Form {
        let mut rows = Document::clone(&self.source.document);
        rows.set_zone_rules(Default::default());
        if rows.is_line_based() && rows.has_usual_columns() {
            return Ok(rows);
        }
        // A format that can hold no row at all is no form of the table either.
        let as_text =
            |format| self.converted(&rows, rows.name(), format).unwrap_or_else(|error| Err(error.to_string()));
        as_text(Format::Rfc3743).or_else(|_| as_text(Format::Rfc4290))
    }

    /// The registry's details, but for those that `stated` has already.
    fn details_beyond(&self, stated: &Details) -> Fields {
        let stated = stated.of_registry();
        self.details.of_registry().into_iter().filter(|detail| !stated.contains(detail)).collect()
    }

    fn stamped_text(&self, plain: &Document, name: &str, tld: Option<&str>, more: Fields) -> Result<Document> {
        let meta = &plain.table().meta;
        let mut fields = self.details_beyond(&Details {
            url: meta.value(FieldKind::Url).unwrap_or_default().into(),
            ..Details::default()
        });
        let of_table = [
            (self.tag.header_key(), self.tag.designator()),
            ("Version", self.version.into()),
            ("Effective Date", self.effective.to_string()),
        ];
        let after_registry = fields.len().min(1);
        fields
            .splice(after_registry..after_registry, tld.map(|tld| ("TLD", tld.to_owned())).into_iter().chain(of_table));
        // The header's other languages would go with the one that is replaced.
        let others = meta.fields_of(FieldKind::Tag).filter_map(|field| Tag::parse(&field.value));
        let others = others.filter(|tag| tag != self.tag && meta.tags().contains(self.tag));
        fields.extend(others.map(|tag| (tag.header_key(), tag.designator())).chain(more));
        let mut text = replace_header(plain.source(), plain.table(), &fields, self.references);
        if !meta.references.is_empty()
            && self.references != ReferenceStyle::Comments
            && self.source.table().meta.version().is_none()
        {
            text = with_version_line(&Source::new(text));
        }
        let mut stamped = Document::from_text(name, text)?;
        stamped.set_zone_rules(self.source.table().zone_rules.clone());
        Ok(stamped)
    }

    fn stamped_xml(&self, mut xml: Document, tld: Option<&str>) -> Result<Document> {
        if xml.table().meta.version().is_none() {
            xml.change(&[Change::Meta(MetaChange::SetVersion { number: self.version.into(), date: self.effective })])?;
        }
        let (meta, mut changes) = (&xml.table().meta, Vec::new());
        let language = Some(self.tag.bcp47()).filter(|_| !meta.tags().contains(self.tag));
        let wanted = [
            ("TLD", tld.map(String::from)),
            ("Language", language),
            ("Effective Date", Some(self.effective.to_string())),
        ];
        for (key, value) in wanted.into_iter().filter_map(|(key, value)| Some((key, value?))) {
            let mut present = (0..meta.fields.len()).filter(|&index| meta.fields[index].key == key);
            changes.push(MetaChange::SetField { index: present.next(), key: key.into(), value });
            changes.extend(present.map(|index| MetaChange::SetField {
                index: Some(index),
                key: key.into(),
                value: String::new(),
            }));
        }
        let mut details = self.details_beyond(&Details::of_header(meta));
        let replaced = Vec::from_iter(details.iter().filter_map(|(key, _)| FieldKind::of(key)));
        details.extend(
            activation(self.source)
                .filter(|_| self.source.table().holds_rules())
                .map(|sentence| ("Additional rule", sentence.into())),
        );
        xml.change(&Vec::from_iter(changes.into_iter().map(Change::Meta)))?;
        xml.change(&without_outdated_lines(&xml.table().meta, &replaced))
            .map_err(|error| error.within("the description states a date or a version of its own"))?;
        let text = with_details(xml.source(), &xml.table().meta, &details)?;
        // The files are UTF-8, whatever the source was.
        let declared = text
            .strip_prefix("<?xml")
            .and_then(|rest| rest.split_once("?>"))
            .map_or(&*text, |(_, rest)| rest.trim_start());
        let declaration = format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>{}", xml.source().line_ending(0));
        Document::from_text(xml.name(), declaration + declared)
    }

    /// Reads a file's bytes back, and holds them against the source. Only a part of the table is given its rules again.
    fn proved(&self, written: Document, is_complete: bool) -> Result<Version> {
        let (name, policy) = (written.name(), self.options.policy);
        let mut read = Document::from_bytes(name, without_controls(written.text()).into(), None)?;
        read.take_as_written()?;
        if !is_complete {
            read.set_zone_rules(self.source.table().zone_rules.clone());
        }
        let options = Options { policy, levels: self.options.levels.clone(), ..Options::default() };
        if let Some(error) = check::check(&read, &options).iter().find(|found| found.severity == Severity::Error) {
            bail!("{name} would have an error, so nothing was written: {}", error.violation.message);
        }
        let read = self.source.revised(read)?;
        match find_difference(self.source, &read, self.progress) {
            Answer::None => Ok(read),
            Answer::Found(example) => {
                bail!(
                    "{name} would treat {} differently from the source, so nothing was written",
                    glyph(&example.label)
                )
            }
            Answer::Undecided(undecided) => bail!(
                "it could not be proved that {name} means the same as the source, so nothing was written: {}",
                undecided.text()
            ),
        }
    }
}

/// A ruleset that was made from a text table has that one's header in its description, with the date of that time.
/// The details that are `replaced` go too.
fn without_outdated_lines(meta: &Meta, replaced: &[FieldKind]) -> Vec<Change> {
    let is_replaced = |kind| [FieldKind::Date, FieldKind::Version].contains(&kind) || replaced.contains(&kind);
    let is_outdated = |line: &str| {
        let kind = line.split_once(':').and_then(|(key, _)| FieldKind::of(key));
        !meta.is_prose_html && line.len() < 60 && kind.is_some_and(is_replaced)
    };
    let kept = Vec::from_iter(meta.prose.iter().filter(|line| !is_outdated(line)).cloned());
    Vec::from_iter((kept.len() < meta.prose.len()).then_some(Change::Meta(MetaChange::Description(kept))))
}
