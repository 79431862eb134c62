//! What a submission to IANA must satisfy, and what registries have got wrong before.

use itertools::Itertools;

use super::remedy::{Field, Remedy};
use super::submission::Submission;
use crate::analysis::check::{self, Diagnostic, Severity, rules};
use crate::analysis::table::audit::Auditor;
use crate::analysis::table::diff::is_higher;
use crate::format::starter::parse_tag;
use crate::model::label::class::class;
use crate::model::table::{FieldKind, is_numeric_version};
use crate::model::text::date::{self, Reading};
use crate::model::unicode::display::{counted, describe, excerpt, glyphs};
use crate::project::config::details::{Details, plain_line};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ItemStatus {
    Passed,
    Failed,
    /// Worth a look, but no obstacle.
    Advice,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ChecklistItem {
    pub name: &'static str,
    /// Who asks for it.
    pub source: &'static str,
    pub status: ItemStatus,
    /// What was found.
    pub finding: String,
    /// Where an item that has not passed is mended.
    pub remedy: Option<Remedy>,
}

const IANA: &str = "IANA";
const ICANN: &str = "ICANN";
const RFC: &str = "RFC 4290";
const PRACTICE: &str = "common practice";

pub(super) type ItemVerdict = (ItemStatus, String);

fn item(
    name: &'static str,
    source: &'static str,
    (status, finding): ItemVerdict,
    remedy: Option<Remedy>,
) -> ChecklistItem {
    ChecklistItem { name, source, status, finding, remedy: remedy.filter(|_| status != ItemStatus::Passed) }
}

fn verdict(result: Result<String, String>) -> ItemVerdict {
    result.map_or_else(|remedy| (ItemStatus::Failed, remedy), |found| (ItemStatus::Passed, found))
}

impl ChecklistItem {
    /// The finding, with the remedy in the words of the command line.
    pub fn detail(&self) -> String {
        self.remedy.map_or_else(|| self.finding.clone(), |remedy| format!("{}; {}", self.finding, remedy.command()))
    }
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
        let mut items = self.items_about_table(&diagnostics);
        items.extend([
            item(
                "No looser than its reference",
                ICANN,
                self.conformance(),
                Some(if self.options.reference.is_some() { Remedy::Audit } else { Remedy::Reference }),
            ),
            item(
                "In harmony with the zone's other tables",
                PRACTICE,
                self.harmony(),
                Some(if self.options.zone.is_some() { Remedy::Harmonize } else { Remedy::Project }),
            ),
        ]);
        items
    }

    /// All but the audit and the harmony. The `diagnostics` are those of the table alone.
    pub fn items_about_table(&self, diagnostics: &[Diagnostic]) -> Vec<ChecklistItem> {
        let none_of = |is_bad: &dyn Fn(&Diagnostic) -> bool, found: &str| {
            let bad: Vec<_> = diagnostics.iter().filter(|diagnostic| is_bad(diagnostic)).collect();
            verdict(bad.first().map_or(Ok(found.into()), |first| {
                let line = self.document.source().position(first.span.start()).0;
                Err(format!("{}; line {line}: {}", counted(bad.len(), "problem"), first.violation.message))
            }))
        };
        let of_rule = |name, rule: &'static check::Rule, found| {
            item(name, PRACTICE, none_of(&|one| one.rule.name == rule.name, found), Some(Remedy::Fix(rule.name)))
        };
        let is_malformed =
            |one: &Diagnostic| [rules::syntax::RULE.name, rules::stray_text::RULE.name].contains(&one.rule.name);
        let one_format = format!("{} throughout", self.document.format().title());
        let is_read = verdict(self.version.as_ref().map(|_| "yes".into()).map_err(ToString::to_string));
        let tag = verdict(parse_tag(&self.details.tag).map(|tag| tag.designator()).map_err(|error| error.to_string()));
        let field = |field| Some(Remedy::Field(field));
        let lacks_name = self.details.registry.trim().is_empty();
        let (contact, contact_field) = self.contact();
        let of_order = if self.previous.is_some() { Remedy::Bump } else { Remedy::Field(Field::Previous) };
        vec![
            item(
                "No errors in the table",
                PRACTICE,
                none_of(&|one| one.severity == Severity::Error, "none"),
                Some(Remedy::Problems),
            ),
            item("Read whole, and in only one way", PRACTICE, is_read, None),
            item("One machine-readable format", IANA, none_of(&is_malformed, &one_format), Some(Remedy::Problems)),
            of_rule("No rows lost in comments", &rules::row_in_comment::RULE, "none"),
            of_rule("A real Unicode version", &rules::unicode_version::RULE, "no wrong one is stated"),
            item("A language or script tag", IANA, tag, field(Field::Tag)),
            item("The tag fits the repertoire", PRACTICE, self.tag_fit(), field(Field::Tag)),
            item("A version number", IANA, self.version_stated(), Some(Remedy::SetVersion)),
            item("A version above the previous one", IANA, self.version_raised(), Some(of_order)),
            item("An unambiguous effective date", IANA, verdict(self.effective_date()), field(Field::Effective)),
            item(
                "The registry and its TLDs",
                RFC,
                verdict(self.registry()),
                field(if lacks_name { Field::Registry } else { Field::Tlds }),
            ),
            item("Contact details", IANA, contact, field(contact_field)),
            item("A validity that ends after it starts", PRACTICE, verdict(self.validity()), None),
            item("Nothing left of a template", PRACTICE, verdict(self.leftovers()), None),
            item("No statement of the reference that is untrue", PRACTICE, self.inherited_statements(), None),
            item("Nothing left of another registry", PRACTICE, self.other_registry(), None),
            item("No character that IDNA2008 forbids", ICANN, self.forbidden_characters(), None),
            item("One script in a label", ICANN, self.one_script(), None),
            item("The ruleset has the rules of IDNA", ICANN, self.rules_of_idna(), None),
            item("No rule that is only a comment", PRACTICE, self.rules_in_prose(), Some(Remedy::AddRule)),
            item("Nothing that looks like punctuation", PRACTICE, self.punctuation(), None),
            item(
                "Sets of digits are variants",
                ICANN,
                self.digits(),
                Some(Remedy::Fix(rules::unlinked_digits::RULE.name)),
            ),
            item("Look-alikes are variants", PRACTICE, self.look_alikes(), None),
        ]
    }

    fn conformance(&self) -> ItemVerdict {
        let Some(reference) = &self.options.reference else {
            return (ItemStatus::Advice, "not audited, which a generic TLD needs".into());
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
                        "against {}, the registry stands by {stood_by}; {unmatched} match no finding",
                        reference.version.name()
                    ),
                )
            }
            Some(true) if audit.has_only_repertoire => (ItemStatus::Advice, audit.headline()),
            Some(true) => (ItemStatus::Passed, format!("proved against {}", reference.version.name())),
            _ => (ItemStatus::Failed, audit.headline()),
        }
    }

    fn harmony(&self) -> ItemVerdict {
        let Some(membership) = &self.options.zone else {
            return (ItemStatus::Advice, "not checked, which a TLD with several tables needs".into());
        };
        let harmony = self.version.clone().and_then(|version| membership.involving_gaps(version, self.progress));
        verdict(harmony.map_err(|error| error.to_string()).and_then(|harmony| {
            match (&harmony.gaps[..], membership.troubles().first()) {
                (gaps @ [first, ..], _) => {
                    let (count, table) = (counted(gaps.len(), "gap"), harmony.table_name(first));
                    Err(format!("{count}, such as: in {table}, {}", first.message()))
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
                "{} outside {}, such as {}; remove them, or choose another tag",
                counted(foreign.len(), "row"),
                tag.designator(),
                describe(first)
            ))
        }))
    }

    fn version_stated(&self) -> ItemVerdict {
        match self.document.table().meta.version() {
            Some(version) if is_numeric_version(version) => (ItemStatus::Passed, version.into()),
            Some(version) => (ItemStatus::Failed, format!("\"{}\" is no number such as 2.1", excerpt(version, 24))),
            None if self.document.table().meta.unread_version.is_some() => {
                (ItemStatus::Failed, "the table seems to state one that cannot be read".into())
            }
            None if self.previous.is_some() => (ItemStatus::Failed, "the table has none".into()),
            None => (ItemStatus::Advice, format!("the table has none, so this first submission is {}", self.number())),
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
            return (status, finding);
        };
        verdict(if is_higher(self.document.table().meta.version(), previous) {
            Ok(format!("{} is above {}", self.number(), previous.unwrap_or("none")))
        } else {
            Err(format!("the previous submission has version {}", previous.unwrap_or("none")))
        })
    }

    fn effective_date(&self) -> Result<String, String> {
        let written = excerpt(&self.details.effective, 30);
        match date::read(&self.details.effective) {
            Reading::Date(date) => Ok(date.to_string()),
            Reading::Ambiguous => Err(format!("{written} is ambiguous: day and month could be either way round")),
            Reading::Unreadable if written.is_empty() => Err("none is stated".into()),
            Reading::Unreadable => Err(format!("\"{written}\" is no calendar date")),
        }
    }

    fn registry(&self) -> Result<String, String> {
        let name =
            Some(self.details.registry.trim()).filter(|name| !name.is_empty()).ok_or("the registry has no name")?;
        let tlds = Some(self.tlds()?.join(", ")).filter(|tlds| !tlds.is_empty());
        Ok(format!("{}, for {}", excerpt(name, 60), tlds.unwrap_or("no TLD that is named".into())))
    }

    /// With the first field that needs mending.
    fn contact(&self) -> (ItemVerdict, Field) {
        let details = &self.details;
        let is_word = |text: &str| !text.is_empty() && !text.contains(|c: char| c.is_whitespace() || c.is_control());
        let is_email = details.email.split_once('@').is_some_and(|(user, domain)| {
            is_word(user) && is_word(domain) && domain.contains('.') && !domain.contains('@')
        });
        let is_phone = details.phone.chars().filter(char::is_ascii_digit).count() >= 5;
        let wanted = [
            (!details.contact.trim().is_empty(), "a contact's name", Field::Contact),
            (is_email || is_phone, "an email address or a telephone number", Field::Email),
            (is_email || details.email.is_empty() || !is_phone, "a valid email address", Field::Email),
            (is_phone || details.phone.is_empty() || !is_email, "a valid telephone number", Field::Phone),
            (
                details.url.is_empty() || is_word(&details.url) && details.url.contains('.'),
                "a valid web address",
                Field::Url,
            ),
        ];
        let missing = Vec::from_iter(wanted.into_iter().filter(|(is_given, ..)| !is_given));
        if let Some((.., field)) = missing.first() {
            return (
                (ItemStatus::Failed, format!("it needs {}", missing.iter().map(|(_, what, _)| what).join(", and "))),
                *field,
            );
        } else if details.contact == details.email {
            let finding = format!("{} stands for the contact's name too", excerpt(&details.email, 60));
            return ((ItemStatus::Advice, finding), Field::Contact);
        }
        let given = [&details.contact, &details.email, &details.phone].into_iter().filter(|text| !text.is_empty());
        ((ItemStatus::Passed, given.map(|text| excerpt(text, 60)).join(", ")), Field::Contact)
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
        match self.document.table().unlinked_digits().first() {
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
