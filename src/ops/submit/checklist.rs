//! What a submission to IANA must satisfy, and what registries have got wrong before.

use std::collections::BTreeMap;

use icu_properties::props::GeneralCategory;

use super::submission::Submission;
use crate::analysis::check::{self, Severity, rules};
use crate::analysis::table::audit::Auditor;
use crate::analysis::table::diff::is_higher;
use crate::format::starter::parse_tag;
use crate::model::label::class::class;
use crate::model::table::{FieldKind, is_numeric_version};
use crate::model::text::date::{self, Reading};
use crate::model::unicode::display::{counted, describe, excerpt, glyphs};
use crate::model::unicode::properties::category;
use crate::model::unicode::single;
use crate::project::config::details::{Details, plain_line};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ItemStatus {
    Passed,
    Failed,
    /// Worth a look, but no obstacle.
    Advice,
}

#[derive(Debug, Clone)]
pub struct ChecklistItem {
    pub name: &'static str,
    /// Who asks for it.
    pub source: &'static str,
    pub status: ItemStatus,
    /// What was found or, for a failure, the remedy.
    pub detail: String,
}

const IANA: &str = "IANA";
const ICANN: &str = "ICANN";
const RFC: &str = "RFC 4290";
const PRACTICE: &str = "common practice";

pub(super) type ItemVerdict = (ItemStatus, String);

fn verdict(result: Result<String, String>) -> ItemVerdict {
    result.map_or_else(|remedy| (ItemStatus::Failed, remedy), |found| (ItemStatus::Passed, found))
}

impl ChecklistItem {
    pub fn mark(&self) -> &'static str {
        match self.status {
            ItemStatus::Passed => "✔",
            ItemStatus::Failed => "✖",
            ItemStatus::Advice => "▲",
        }
    }
}

impl Submission<'_> {
    pub fn checklist(&self) -> Vec<ChecklistItem> {
        let diagnostics =
            check::check_until_cancelled(self.document, &self.options.without_other_tables(), self.progress);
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
                "Read whole, and in only one way",
                PRACTICE,
                verdict(self.version.as_ref().map(|_| "yes".into()).map_err(ToString::to_string)),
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
            ("A version above the previous one", IANA, self.version_raised()),
            ("An unambiguous effective date", IANA, verdict(self.effective_date())),
            ("The registry and its TLDs", RFC, verdict(self.registry())),
            ("Contact details", IANA, self.contact()),
            ("A validity that ends after it starts", PRACTICE, verdict(self.validity())),
            ("Nothing left of a template", PRACTICE, verdict(self.leftovers())),
            ("No statement of the reference that is untrue", PRACTICE, self.inherited_statements()),
            ("Nothing left of another registry", PRACTICE, self.other_registry()),
            ("No character that IDNA2008 forbids", ICANN, self.forbidden_characters()),
            ("One script in a label", ICANN, self.one_script()),
            ("The ruleset has the rules of IDNA", ICANN, self.rules_of_idna()),
            ("No rule that is only a comment", PRACTICE, self.rules_in_prose()),
            ("Nothing that looks like punctuation", PRACTICE, self.punctuation()),
            ("Sets of digits are variants", ICANN, self.digits()),
            ("Look-alikes are variants", PRACTICE, self.look_alikes()),
            ("No looser than its reference", ICANN, self.conformance()),
            ("In harmony with the zone's other tables", PRACTICE, self.harmony()),
        ];
        items
            .into_iter()
            .map(|(name, source, (status, detail))| ChecklistItem { name, source, status, detail })
            .collect()
    }

    fn conformance(&self) -> ItemVerdict {
        let Some(reference) = &self.options.reference else {
            return (
                ItemStatus::Advice,
                "not audited; for a generic TLD, give the table a reference in lvt.toml".into(),
            );
        };
        let audit = match &self.version {
            Ok(version) => Auditor::new(version, reference, self.progress).looseness(),
            Err(cause) => return (ItemStatus::Failed, format!("it is not proved: {cause}")),
        };
        match audit.conforms() {
            Some(true) if audit.deviations.len() + audit.unmatched.len() > 0 => {
                let [stood_by, unmatched] =
                    [audit.deviations.len(), audit.unmatched.len()].map(|count| counted(count, "deviation"));
                (
                    ItemStatus::Advice,
                    format!(
                        "against {}, the registry stands by {stood_by}; {unmatched} in lvt.toml match no finding",
                        reference.version.name()
                    ),
                )
            }
            Some(true) if audit.has_only_repertoire => (ItemStatus::Advice, audit.headline()),
            Some(true) => (ItemStatus::Passed, format!("proved against {}", reference.version.name())),
            _ => (ItemStatus::Failed, format!("{}; `lvt audit` has the details", audit.headline())),
        }
    }

    fn harmony(&self) -> ItemVerdict {
        let Some(membership) = &self.options.zone else {
            return (
                ItemStatus::Advice,
                "not checked; if the TLD has several tables, list them in lvt.toml with harmonize = true".into(),
            );
        };
        let harmony = self.version.clone().and_then(|version| membership.involving_gaps(version, self.progress));
        verdict(harmony.map_err(|error| error.to_string()).and_then(|harmony| {
            match (&harmony.gaps[..], membership.troubles().first()) {
                (gaps @ [first, ..], _) => {
                    let (count, table) = (counted(gaps.len(), "gap"), harmony.table_name(first));
                    Err(format!("{count}, such as: in {table}, {}; run `lvt harmonize`", first.message()))
                }
                (_, Some(trouble)) => Err(format!("it is not proved: {trouble}")),
                _ if harmony.undecided.is_some() => Err(harmony.headline()),
                _ => Ok(format!("proved among {}", counted(membership.surveyed.zone.members().len(), "table"))),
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
            [Some(end), _] if end < date::today() => Err(format!("it ended on {end}; correct or remove the end")),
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

    fn tag_fit(&self) -> ItemVerdict {
        let Ok(tag) = parse_tag(&self.details.tag) else {
            return (ItemStatus::Failed, "give a valid tag first".into());
        };
        if !tag.has_known_scripts() {
            return (
                ItemStatus::Advice,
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

    fn version_stated(&self) -> ItemVerdict {
        match self.document.table().meta.version() {
            Some(version) if is_numeric_version(version) => (ItemStatus::Passed, version.into()),
            Some(version) => (
                ItemStatus::Failed,
                format!("\"{}\" is no number such as 2.1; set one with `lvt bump --to`", excerpt(version, 24)),
            ),
            None if self.document.table().meta.unread_version.is_some() => (
                ItemStatus::Failed,
                "the table seems to state one that cannot be read; set it with `lvt bump --to`".into(),
            ),
            None if self.previous.is_some() => {
                (ItemStatus::Failed, "the table has none; set one with `lvt bump --to`".into())
            }
            None => (
                ItemStatus::Advice,
                format!(
                    "the table has none, so this first submission is {}; record it with `lvt bump --to {0}`",
                    self.number()
                ),
            ),
        }
    }

    fn version_raised(&self) -> ItemVerdict {
        let Some(previous) = self.previous.as_ref().map(|previous| previous.table().meta.version()) else {
            let (status, finding) = match &self.ambiguous_previous {
                Some(number) => (ItemStatus::Failed, format!("tables of several meanings bear the version {number}")),
                None if is_higher(Some(self.number()), Some("1")) => (
                    ItemStatus::Advice,
                    format!("version {} is above the first, but no previous one was found", self.number()),
                ),
                None => (ItemStatus::Advice, "taken to be the first submission".into()),
            };
            return (status, format!("{finding}; name the one that was last submitted with --previous"));
        };
        verdict(if is_higher(self.document.table().meta.version(), previous) {
            Ok(format!("{} is above {}", self.number(), previous.unwrap_or("none")))
        } else {
            Err(format!("the previous submission has version {}; run `lvt bump`", previous.unwrap_or("none")))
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
        let tlds = Some(self.tlds()?.join(", ")).filter(|tlds| !tlds.is_empty());
        Ok(format!("{}, for {}", excerpt(name, 60), tlds.unwrap_or("no TLD that is named".into())))
    }

    fn contact(&self) -> ItemVerdict {
        let details = &self.details;
        let is_word = |text: &str| !text.is_empty() && !text.contains(|c: char| c.is_whitespace() || c.is_control());
        let is_email = details.email.split_once('@').is_some_and(|(user, domain)| {
            is_word(user) && is_word(domain) && domain.contains('.') && !domain.contains('@')
        });
        let is_phone = details.phone.chars().filter(char::is_ascii_digit).count() >= 5;
        let wanted = [
            (!details.contact.trim().is_empty(), "a contact's name (--contact)"),
            (is_email || is_phone, "an email address or a telephone number (--email, --phone)"),
            (is_email || details.email.is_empty() || !is_phone, "a valid email address (--email)"),
            (is_phone || details.phone.is_empty() || !is_email, "a valid telephone number (--phone)"),
            (
                details.url.is_empty() || is_word(&details.url) && details.url.contains('.'),
                "a valid web address (--url)",
            ),
        ];
        let missing: Vec<&str> = wanted.into_iter().filter(|(is_given, _)| !is_given).map(|(_, what)| what).collect();
        if !missing.is_empty() {
            return (ItemStatus::Failed, format!("give {}", missing.join(", ")));
        } else if details.contact == details.email {
            let address = excerpt(&details.email, 60);
            return (
                ItemStatus::Advice,
                format!("{address} stands for the contact's name too; give a name with --contact"),
            );
        }
        let given = [&details.contact, &details.email, &details.phone].into_iter().filter(|text| !text.is_empty());
        (ItemStatus::Passed, Vec::from_iter(given.map(|text| excerpt(text, 60))).join(", "))
    }

    /// The lines that would be sent on from a header which names somebody else.
    fn other_registry(&self) -> ItemVerdict {
        let (table, given) = (self.document.table(), &self.details);
        let (meta, stated) = (&table.meta, Details::of_header(&table.meta));
        let pairs =
            [(&stated.registry, &given.registry), (&stated.contact, &given.contact), (&stated.email, &given.email)];
        let former =
            pairs.into_iter().filter(|(old, new)| !old.is_empty() && !new.to_lowercase().contains(&old.to_lowercase()));
        let former = Vec::from_iter(former.map(|(old, _)| old.as_str()));
        let is_other_registry = former.contains(&stated.registry.as_str());
        let stays = |key: &str| matches!(FieldKind::of(key), None | Some(FieldKind::Url));
        let is_about_registry = |key: &str| {
            FieldKind::of(key) == Some(FieldKind::Url)
                || ["address", "policy", "fax"].contains(&key.to_lowercase().as_str())
        };
        let names_former = |text: &str| former.iter().any(|old| text.contains(old));
        let fields = meta.fields.iter().filter(|field| stays(&field.key) && !field.value.is_empty());
        let fields =
            fields.filter(|field| names_former(&field.value) || is_other_registry && is_about_registry(&field.key));
        let phone = (is_other_registry && !stated.phone.is_empty() && stated.phone == given.phone)
            .then(|| format!("Telephone: {}", stated.phone));
        let prose = meta.prose.iter().filter(|line| names_former(line)).map(|line| plain_line(meta, line));
        let lines = fields.map(|field| format!("{}: {}", field.key, field.value)).chain(phone).chain(prose);
        match Vec::from_iter(lines.map(|line| format!("\"{}\"", excerpt(&line, 60)))) {
            lines if lines.is_empty() => (ItemStatus::Passed, "nothing was found".into()),
            lines => (
                ItemStatus::Advice,
                format!(
                    "the table was written for {}, and still says {}; check those lines",
                    former[0],
                    lines.join(", ")
                ),
            ),
        }
    }

    fn forbidden_characters(&self) -> ItemVerdict {
        let entries = self.document.table().repertoire().map(|row| row.entry());
        match Vec::from_iter(entries.filter(|entry| !entry.chars().all(|c| class(c).is_usable()))) {
            forbidden if forbidden.is_empty() => (ItemStatus::Passed, "none".into()),
            forbidden => (
                ItemStatus::Advice,
                format!(
                    "IDNA2008 forbids {}, so under ICANN's guidelines they may not be registered",
                    glyphs(forbidden)
                ),
            ),
        }
    }

    fn digits(&self) -> ItemVerdict {
        let table = self.document.table();
        let is_digit = |c: &char| category(*c) == GeneralCategory::DecimalNumber;
        // Unicode encodes each set of digits in a row, from zero.
        let value = |c: char| (0..c as u32).rev().map_while(|code| char::from_u32(code).filter(is_digit)).count() % 10;
        let mut by_value: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
        for entry in table.repertoire().map(|row| row.entry()) {
            single(entry).filter(is_digit).into_iter().for_each(|c| by_value.entry(value(c)).or_default().push(entry));
        }
        let is_unlinked = |digits: &&Vec<&str>| {
            digits.iter().any(|one| digits.iter().any(|other| one != other && !table.links(one, other)))
        };
        match by_value.values().find(is_unlinked) {
            Some(digits) => (
                ItemStatus::Advice,
                format!(
                    "digits such as {} are not variants of each other, which ICANN's review expects",
                    glyphs(digits)
                ),
            ),
            None => (ItemStatus::Passed, "no two digits of one value are left unlinked".into()),
        }
    }

    fn look_alikes(&self) -> ItemVerdict {
        let groups = self.document.table().unlinked_look_alikes();
        if groups.is_empty() {
            return (ItemStatus::Passed, "none is left unlinked".into());
        }
        let listed: Vec<String> = groups.iter().take(30).map(glyphs).collect();
        (
            ItemStatus::Advice,
            format!("{} easily confused but not variants: {}", counted(groups.len(), "group"), listed.join(", ")),
        )
    }
}
