//! What a submission to IANA must satisfy, and what registries have got wrong before.

use super::submission::Submission;
use crate::audit::Auditor;
use crate::check::{self, Severity, rules};
use crate::diff::is_higher;
use crate::format::starter::parse_tag;
use crate::progress::Progress;
use crate::table::{FieldKind, is_numeric_version};
use crate::text::date::{self, Reading};
use crate::unicode::display::{counted, describe, excerpt, glyphs};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Passed,
    Failed,
    /// Worth a look, but no obstacle.
    Advice,
}

#[derive(Debug, Clone)]
pub struct Item {
    pub name: &'static str,
    /// Who asks for it.
    pub source: &'static str,
    pub status: Status,
    /// What was found or, for a failure, the remedy.
    pub detail: String,
}

const IANA: &str = "IANA";
const ICANN: &str = "ICANN";
const RFC: &str = "RFC 4290";
const PRACTICE: &str = "common practice";

type Verdict = (Status, String);

fn verdict(result: Result<String, String>) -> Verdict {
    result.map_or_else(|remedy| (Status::Failed, remedy), |found| (Status::Passed, found))
}

impl Item {
    pub fn mark(&self) -> &'static str {
        match self.status {
            Status::Passed => "✔",
            Status::Failed => "✖",
            Status::Advice => "▲",
        }
    }
}

impl Submission<'_> {
    pub fn checklist(&self) -> Vec<Item> {
        let diagnostics = check::check(self.document, &self.options.without_other_tables());
        let none_of = |is_bad: &dyn Fn(&check::Diagnostic) -> bool, found: &str, remedy: &str| {
            let bad: Vec<_> = diagnostics.iter().filter(|diagnostic| is_bad(diagnostic)).collect();
            verdict(bad.first().map_or(Ok(found.into()), |first| {
                let line = self.document.source().position(first.span.start()).0;
                Err(format!("{}; line {line}: {}. {remedy}", counted(bad.len(), "problem"), first.violation.message))
            }))
        };
        let is = |rules: &[&check::Rule], diagnostic: &check::Diagnostic| {
            rules.iter().any(|rule| rule.name == diagnostic.rule.name)
        };
        let is_malformed =
            |diagnostic: &check::Diagnostic| is(&[&rules::syntax::RULE, &rules::stray_text::RULE], diagnostic);
        let one_format = format!("{} throughout", self.document.format().title());
        let items = [
            (
                "No errors in the table",
                PRACTICE,
                none_of(&|found| found.severity == Severity::Error, "none", "`lvt check` lists them"),
            ),
            (
                "One machine-readable format",
                IANA,
                none_of(&is_malformed, &one_format, "`lvt fix` repairs what is plain"),
            ),
            (
                "No rows lost in comments",
                PRACTICE,
                none_of(
                    &|found| is(&[&rules::row_in_comment::RULE], found),
                    "none",
                    "Run `lvt fix --rule row-in-comment`",
                ),
            ),
            (
                "A real Unicode version",
                PRACTICE,
                none_of(
                    &|found| is(&[&rules::unicode_version::RULE], found),
                    "no wrong one is stated",
                    "`lvt fix --rule unicode-version` corrects it",
                ),
            ),
            (
                "A language or script tag",
                IANA,
                verdict(
                    parse_tag(&self.details.tag)
                        .map(|tag| tag.designator())
                        .map_err(|error| format!("{error} (--tag)")),
                ),
            ),
            ("The tag fits the repertoire", PRACTICE, self.tag_fit()),
            ("A version number", IANA, self.version_stated()),
            ("A version above the previous one", PRACTICE, self.version_raised()),
            ("An unambiguous effective date", RFC, verdict(self.effective_date())),
            ("The registry and its TLDs", RFC, verdict(self.registry())),
            ("Contact details", PRACTICE, verdict(self.contact())),
            ("A validity that ends after it starts", PRACTICE, verdict(self.validity())),
            ("Nothing left of a template", PRACTICE, verdict(self.leftovers())),
            ("Look-alikes are variants", PRACTICE, self.look_alikes()),
            ("No looser than its reference", ICANN, self.conformance()),
            ("In harmony with the zone's other tables", ICANN, self.harmony()),
        ];
        items.into_iter().map(|(name, source, (status, detail))| Item { name, source, status, detail }).collect()
    }

    fn conformance(&self) -> Verdict {
        let Some(reference) = &self.options.reference else {
            return (Status::Advice, "not audited; for a generic TLD, give the table a reference in lvt.toml".into());
        };
        let audit = Auditor::new(reference, self.options.policy, &Progress::default()).looseness(self.document.table());
        match audit.conforms() {
            Some(true) => (Status::Passed, format!("proved against {}", reference.name)),
            _ => (Status::Failed, format!("{}; `lvt audit` has the details", super::audit::headline(&audit))),
        }
    }

    fn harmony(&self) -> Verdict {
        let Some((rest, harmony)) =
            self.options.rest_of_zone.as_ref().zip(self.options.harmony_of(self.document, &Progress::default()))
        else {
            return (
                Status::Advice,
                "not checked; if the TLD has several tables, list them in lvt.toml with harmonize = true".into(),
            );
        };
        verdict(harmony.map_err(|error| error.to_string()).and_then(|harmony| {
            match (&harmony.gaps[..], rest.troubles.first()) {
                (gaps @ [first, ..], _) => {
                    Err(format!("{}, such as: {}; run `lvt harmonize`", counted(gaps.len(), "gap"), first.message()))
                }
                (_, Some(trouble)) => Err(format!("it is not proved: {trouble}")),
                _ if harmony.undecided.is_some() => Err(super::harmony::headline(&harmony)),
                _ => Ok(format!("proved among {}", counted(rest.tables.len() + 1, "table"))),
            }
        }))
    }

    fn validity(&self) -> Result<String, String> {
        let Some(written) = self.document.table().meta.value(FieldKind::ValidUntil) else {
            return Ok("no end is stated".into());
        };
        match [written, &self.details.effective].map(|text| date::read(text).date()) {
            [Some(end), Some(start)] if end < start => {
                Err(format!("it ends on {end}, before it takes effect on {start}; correct or remove the end"))
            }
            [Some(end), _] => Ok(format!("until {end}")),
            [None, _] => Err(format!("its end, \"{}\", is no clear date", excerpt(written, 30))),
        }
    }

    fn leftovers(&self) -> Result<String, String> {
        let places = crate::format::template::leftovers(self.document.text());
        let Some(first) = places.first() else { return Ok("no placeholder and no instructions".into()) };
        let source = self.document.source();
        let (line, text) = (source.position(first.start()).0, excerpt(source.slice(*first), 50));
        Err(format!("{} to fill in or delete, from line {line}: {text}", counted(places.len(), "place")))
    }

    fn tag_fit(&self) -> Verdict {
        let Ok(tag) = parse_tag(&self.details.tag) else { return (Status::Failed, "give a valid tag first".into()) };
        if !tag.has_known_scripts() {
            return (
                Status::Advice,
                format!("the scripts of {} are not known here; add one to the tag", tag.designator()),
            );
        }
        let declared = self.document.table().meta.tags();
        let tags = if declared.contains(&tag) { declared } else { vec![tag.clone()] };
        let table = self.document.table();
        let is_foreign = |entry: &&str| entry.chars().any(|c| !c.is_ascii() && !tags.iter().any(|tag| tag.admits(c)));
        let foreign: Vec<&str> =
            table.entries().filter(|row| !table.is_outsider(row)).map(|row| row.entry()).filter(is_foreign).collect();
        verdict(foreign.first().map_or(Ok("every entry is in its scripts".into()), |first| {
            Err(format!(
                "{} outside {}, such as {}; choose another tag or remove them",
                counted(foreign.len(), "row"),
                tag.designator(),
                describe(first)
            ))
        }))
    }

    fn version_stated(&self) -> Verdict {
        match self.document.table().meta.version() {
            Some(version) if is_numeric_version(version) => (Status::Passed, version.into()),
            Some(version) => (
                Status::Failed,
                format!("\"{}\" is no number such as 2.1; set one with `lvt bump --to`", excerpt(version, 24)),
            ),
            None if self.previous.is_some() => {
                (Status::Failed, "the table has none; set one with `lvt bump --to`".into())
            }
            None => (
                Status::Advice,
                format!(
                    "the table has none, so this first submission is {}; record it with `lvt bump --to {0}`",
                    self.version()
                ),
            ),
        }
    }

    fn version_raised(&self) -> Verdict {
        let Some(previous) = self.previous.map(|previous| previous.table().meta.version()) else {
            return (
                Status::Advice,
                "taken to be the first submission; if there was one before, name it with --previous".into(),
            );
        };
        verdict(match is_higher(self.document.table().meta.version(), previous) {
            true => Ok(format!("{} is above {}", self.version(), previous.unwrap_or("none"))),
            false => Err(format!("the previous submission has version {}; run `lvt bump`", previous.unwrap_or("none"))),
        })
    }

    fn effective_date(&self) -> Result<String, String> {
        let written = excerpt(&self.details.effective, 30);
        match date::read(&self.details.effective) {
            Reading::Date(date) => Ok(date.to_string()),
            Reading::Ambiguous => Err(format!(
                "{written} is ambiguous: day and month could be either way round; give --effective YYYY-MM-DD"
            )),
            Reading::Unreadable if written.is_empty() => Err("none is stated; give --effective YYYY-MM-DD".into()),
            Reading::Unreadable => Err(format!("\"{written}\" is no calendar date; give --effective YYYY-MM-DD")),
        }
    }

    fn registry(&self) -> Result<String, String> {
        let name = Some(self.details.registry.trim())
            .filter(|name| !name.is_empty())
            .ok_or("name the registry (--registry)")?;
        Ok(format!("{} for {}", excerpt(name, 60), self.tlds()?.join(", ")))
    }

    fn contact(&self) -> Result<String, String> {
        let details = &self.details;
        let is_word = |text: &str| !text.is_empty() && !text.contains(|c: char| c.is_whitespace() || c.is_control());
        let is_email = details.email.split_once('@').is_some_and(|(user, domain)| {
            is_word(user) && is_word(domain) && domain.contains('.') && !domain.contains('@')
        });
        let wanted = [
            (!details.contact.trim().is_empty(), "a contact (--contact)"),
            (is_email, "an email address (--email)"),
            (is_word(&details.url) && details.url.contains('.'), "the registry's web address (--url)"),
        ];
        let missing: Vec<&str> = wanted.into_iter().filter(|(is_given, _)| !is_given).map(|(_, what)| what).collect();
        if missing.is_empty() {
            Ok(format!("{}, {}", excerpt(&details.contact, 40), details.email))
        } else {
            Err(format!("give {}", missing.join(", ")))
        }
    }

    fn look_alikes(&self) -> Verdict {
        let groups = self.document.table().unlinked_look_alikes();
        if groups.is_empty() {
            return (Status::Passed, "none is left unlinked".into());
        }
        let listed: Vec<String> = groups.iter().take(30).map(glyphs).collect();
        (
            Status::Advice,
            format!("{} easily confused but not variants: {}", counted(groups.len(), "group"), listed.join(", ")),
        )
    }
}
