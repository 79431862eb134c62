//! The items of the checklist that a reviewer finds by reading the table, and by trying labels on it.

use icu_properties::PropertyNamesShort;
use icu_properties::props::{BidiClass, Script};

use super::Submission;
use super::checklist::{ItemStatus, ItemVerdict};
use crate::analysis::table::diff::find_difference;
use crate::engine::prove::Answer;
use crate::format::accounting::holds_code_point;
use crate::format::template::{STANDALONE, UNCHANGED, places_of};
use crate::model::table::Row;
use crate::model::unicode::display::{describe, excerpt, glyph, glyphs};
use crate::model::unicode::language::is_east_asian;
use crate::model::unicode::lookalike::skeleton;
use crate::model::unicode::properties::{bidi_class, is_mark, script_name};
use crate::model::unicode::single;

/// The letters of each script that are tried side by side.
const LETTERS_TRIED: usize = 24;

fn advice_unless_empty(found: &[String], otherwise: &str, advice: impl Fn(String) -> String) -> ItemVerdict {
    if found.is_empty() {
        (ItemStatus::Passed, otherwise.into())
    } else {
        (ItemStatus::Advice, advice(found.join(", ")))
    }
}

impl Submission<'_> {
    pub(super) fn inherited_statements(&self) -> ItemVerdict {
        let line_of = |statement| {
            let places = places_of(statement, self.document.text());
            places.first().map(|place| self.document.source().position(place.start()).0)
        };
        let has_other_tables = self.options.zone.as_ref().is_some_and(|own| own.surveyed.zone.members().len() > 1);
        if let Some(line) = line_of(STANDALONE).filter(|_| has_other_tables) {
            let remedy = "but the zone has other tables; once they are in harmony, delete that paragraph";
            return (
                ItemStatus::Failed,
                format!("line {line} of the description says that the table was made for use alone, {remedy}"),
            );
        }
        let Some(line) = line_of(UNCHANGED) else { return (ItemStatus::Passed, "none was found".into()) };
        let claim = format!("line {line} of the description says \"{UNCHANGED}\"");
        let (Ok(version), Some(reference)) = (&self.version, &self.options.reference) else {
            return (ItemStatus::Advice, format!("{claim}; give the table its reference to have that checked"));
        };
        match find_difference(&reference.version.under(version.policy), version, self.progress) {
            Answer::None => (ItemStatus::Passed, "it is proved to mean the same as its reference".into()),
            Answer::Found(example) => (
                ItemStatus::Failed,
                format!(
                    "{claim}, but the reference treats {} differently; say there what was changed",
                    glyph(&example.label)
                ),
            ),
            Answer::Undecided(_) => (ItemStatus::Failed, format!("{claim}, which is not proved; reword it")),
        }
    }

    /// Chinese, Japanese and Korean mix their scripts with each other and with Latin.
    pub(super) fn one_script(&self) -> ItemVerdict {
        let (groups, procedure) =
            (self.document.table().letters_by_script(), self.version.as_ref().map(|own| own.procedure()));
        let may_mix =
            |scripts: [Script; 2]| scripts.iter().all(|&script| is_east_asian(script) || script == Script::Latin);
        let pairs = groups.iter().flat_map(|one| groups.iter().map(move |other| [one, other]));
        let pairs = Vec::from_iter(pairs.filter(|[one, other]| one.0 != other.0 && !may_mix([one.0, other.0])));
        for [(one, firsts), (other, seconds)] in &pairs {
            let labels = firsts
                .iter()
                .take(LETTERS_TRIED)
                .flat_map(|first| seconds.iter().take(LETTERS_TRIED).map(move |second| format!("{first}{second}")));
            if let Some(label) = labels.into_iter().find(|label| procedure.as_ref().is_ok_and(|own| own.admits(label)))
            {
                let [first, second] =
                    [*one, *other].map(|script| PropertyNamesShort::new().get(script).unwrap_or_default());
                let remedy = format!("remove one script, or add the rule \"no mixing\" of sc:{first} and sc:{second}");
                let [one, other] = [*one, *other].map(script_name);
                return (
                    ItemStatus::Failed,
                    format!("{} is accepted, and mixes {one} with {other}; {remedy}", describe(&label)),
                );
            }
        }
        if pairs.is_empty() {
            (ItemStatus::Passed, "its letters are of one script, or of those that one language mixes".into())
        } else {
            (ItemStatus::Advice, "it has several scripts; no label of two letters that was tried mixes them".into())
        }
    }

    /// ICANN's review runs the ruleset without IDNA. The one that is made of a text table has these rules.
    pub(super) fn rules_of_idna(&self) -> ItemVerdict {
        let table = self.document.table();
        let chars = Vec::from_iter(table.repertoire().filter_map(|row| single(row.entry())));
        let of_class = |class| chars.iter().copied().find(|&c| bidi_class(c) == class);
        let letter =
            chars.iter().copied().find(|&c| c.is_alphabetic() && !is_mark(c) && table.bar(&c.to_string()).is_none());
        let (hyphen, mark) = (Some('-').filter(|c| chars.contains(c)), chars.iter().copied().find(|&c| is_mark(c)));
        let right_to_left = of_class(BidiClass::ArabicLetter).or(of_class(BidiClass::RightToLeft));
        let [european, arabic] = [BidiClass::EuropeanNumber, BidiClass::ArabicNumber].map(of_class);
        let trials: [(&str, &[Option<char>]); 6] = [
            ("a leading combining mark", &[mark, letter]),
            ("a misplaced hyphen", &[hyphen, letter]),
            ("a misplaced hyphen", &[letter, hyphen]),
            ("a misplaced hyphen", &[letter, letter, hyphen, hyphen, letter]),
            ("a leading digit in a right-to-left label", &[european.or(arabic), right_to_left]),
            ("mixed sets of digits", &[letter, european, arabic]),
        ];
        let is_accepted = |chars: &[Option<char>]| {
            chars.iter().copied().collect::<Option<String>>().is_some_and(|label| table.bar(&label).is_none())
        };
        let missing = trials.iter().filter(|(_, chars)| table.holds_rules() && is_accepted(chars));
        let mut missing = Vec::from_iter(missing.map(|(what, _)| what.to_string()));
        missing.dedup();
        advice_unless_empty(&missing, "it refuses the labels that ICANN's review tries", |list| {
            format!("it has no rule against {list}, which ICANN's review looks for")
        })
    }

    pub(super) fn rules_in_prose(&self) -> ItemVerdict {
        const WORDS: [&str; 7] = ["must ", "may only", "only be", "not allowed", "may not", "cannot", "not permitted"];
        let table = self.document.table();
        let fields = table.meta.fields.iter().map(|field| field.value.as_str());
        let header = fields.chain(table.meta.prose.iter().map(String::as_str)).filter(|text| holds_code_point(text));
        let mut comments = header.chain(table.entries().map(Row::comment));
        let has_rules = !table.zone_rules.is_empty() || !table.rules.patterns.is_empty();
        let stated = comments.find(|text| !has_rules && WORDS.iter().any(|word| text.to_lowercase().contains(word)));
        advice_unless_empty(&Vec::from_iter(stated.map(|text| excerpt(text, 70))), "none was found", |text| {
            format!("\"{text}\" seems to state a rule that nothing enforces")
        })
    }

    pub(super) fn punctuation(&self) -> ItemVerdict {
        let looks_like_it = |entry: &&str| {
            single(entry).is_some_and(|c| !c.is_ascii())
                && skeleton(entry).bytes().all(|byte| byte.is_ascii_punctuation())
                && !skeleton(entry).is_empty()
        };
        let entries = self.document.table().repertoire().map(Row::entry).filter(looks_like_it);
        let described = |entry: &str| format!("{} like {}", describe(entry), glyphs([skeleton(entry)]));
        advice_unless_empty(&Vec::from_iter(entries.map(described)), "none does by UTS 39", |list| {
            format!("a browser may show a name as Punycode if it holds {list}")
        })
    }
}
