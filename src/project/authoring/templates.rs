//! The common rules, which are picked and filled in.

use std::collections::BTreeSet;

use itertools::iproduct;

use super::editing::{Purpose, names_for};
use super::proposal::{Flaw, Proposal};
use super::{editing, groups};
use crate::analysis::table::explain::Subject;
use crate::model::table::notation::{class_text, rule_text};
use crate::model::table::pattern::{Class, Origin, Pattern, SetOperator};
use crate::model::table::rules::{Context, Rules};
use crate::model::table::zone_rules::ZoneRule;
use crate::model::table::{Change, Entry, Restriction, Row, Table, ZoneKeys, zone_class};
use crate::model::unicode::display::{excerpt, glyph};
use crate::model::unicode::single;
use crate::project::workspace::zone_rule_edit::ZoneRuleEdit;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Template {
    OnlyAfter,
    OnlyBefore,
    NotAtStart,
    NotAtEnd,
    NeverDoubled,
    NoMixing,
    Length,
}

/// A doubled character is spelled out for each member.
const MOST_DOUBLED: usize = 200;

fn outside(class: &Class) -> Pattern {
    Pattern::Class(Class::combined(SetOperator::Complement, vec![class.clone()]))
}

/// Those of the pattern, each once. A complement stands for the class that it is made of.
fn collect_classes(pattern: &Pattern, classes: &mut Vec<Class>) {
    let Pattern::Class(class) = pattern else {
        return pattern
            .parts()
            .iter()
            .filter(|part| !matches!(part, Pattern::Named(..)))
            .for_each(|part| collect_classes(part, classes));
    };
    let class = match &class.origin {
        Origin::Combined(SetOperator::Complement, operands) => operands.first().unwrap_or(class),
        _ => class,
    };
    if !classes.contains(class) {
        classes.push(class.clone());
    }
}

fn prohibition(options: Vec<Vec<Pattern>>) -> Restriction {
    let mut options: Vec<Pattern> = options.into_iter().map(Pattern::Sequence).collect();
    let pattern =
        if options.len() == 1 { options.remove(0) } else { Pattern::Sequence(vec![Pattern::Choice(options)]) };
    Restriction { name: Entry::default(), comment: String::new(), pattern, entries: None, is_prohibition: true }
}

/// The labels that are shorter or longer than the two fields allow.
fn wrong_lengths(values: &[&str]) -> Result<Restriction, Flaw> {
    let number = |field: usize| match values[field].parse::<u32>() {
        _ if values[field].is_empty() => Ok(None),
        Ok(number @ 1..=63) => Ok(Some(number)),
        _ => Err(Flaw::new(field, "a length is a number from 1 to 63, or nothing for no limit")),
    };
    let (fewest, most) = (number(0)?, number(1)?);
    if fewest.zip(most).is_some_and(|(fewest, most)| fewest > most) {
        return Err(Flaw::new(1, "this is less than the least"));
    }
    let short = fewest
        .filter(|fewest| *fewest > 1)
        .map(|fewest| vec![Pattern::Start, Pattern::Any.repeat(1, Some(fewest - 1)), Pattern::End]);
    let long = most.map(|most| vec![Pattern::Any.repeat(most + 1, Some(most + 1))]);
    let options: Vec<_> = short.into_iter().chain(long).collect();
    if options.is_empty() {
        Err(Flaw::new(0, "give a least length above 1, or a greatest one"))
    } else {
        Ok(prohibition(options))
    }
}

impl Template {
    pub const ALL: [Self; 7] = [
        Self::OnlyAfter,
        Self::OnlyBefore,
        Self::NotAtStart,
        Self::NotAtEnd,
        Self::NeverDoubled,
        Self::NoMixing,
        Self::Length,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::OnlyAfter => "Only after",
            Self::OnlyBefore => "Only before",
            Self::NotAtStart => "Not at the start",
            Self::NotAtEnd => "Not at the end",
            Self::NeverDoubled => "Never doubled",
            Self::NoMixing => "No mixing",
            Self::Length => "A length",
        }
    }

    pub fn example(self) -> &'static str {
        match self {
            Self::OnlyAfter => "a vowel sign only follows a consonant",
            Self::OnlyBefore => "a prefix vowel only precedes a consonant",
            Self::NotAtStart => "final sigma does not start a label",
            Self::NotAtEnd => "a virama does not end a label",
            Self::NeverDoubled => "the long vowel mark never stands twice in a row",
            Self::NoMixing => "one label has only one kind of digit",
            Self::Length => "a label has from 2 to 15 characters",
        }
    }

    /// Every form ends with a name, which is made up if it is left empty.
    pub fn fields(self) -> &'static [&'static str] {
        match self {
            Self::OnlyAfter => &["Characters", "Only after", "Name"],
            Self::OnlyBefore => &["Characters", "Only before", "Name"],
            Self::NotAtStart | Self::NotAtEnd | Self::NeverDoubled => &["Characters", "Name"],
            Self::NoMixing => &["Characters", "Never with", "Name"],
            Self::Length => &["At least", "At most", "Name"],
        }
    }

    /// The rule about whole labels that says it.
    fn on_labels(self, table: &Table, subject: &Class, other: &Class) -> Result<Restriction, Flaw> {
        let (one, another, between) =
            (Pattern::Class(subject.clone()), Pattern::Class(other.clone()), Pattern::Any.repeat(0, None));
        Ok(prohibition(match self {
            Self::OnlyAfter => vec![vec![Pattern::Start, one.clone()], vec![outside(other), one]],
            Self::OnlyBefore => vec![vec![one.clone(), Pattern::End], vec![one, outside(other)]],
            Self::NotAtStart => vec![vec![Pattern::Start, one]],
            Self::NotAtEnd => vec![vec![one, Pattern::End]],
            Self::NoMixing => vec![vec![one.clone(), between.clone(), another.clone()], vec![another, between, one]],
            Self::NeverDoubled | Self::Length => {
                let members = BTreeSet::from_iter(table.members_of(subject));
                if members.len() > MOST_DOUBLED {
                    return Err(Flaw::new(
                        0,
                        format!("this rule is written out for each character, of which it takes {MOST_DOUBLED}"),
                    ));
                }
                members.into_iter().map(|c| vec![Pattern::Literal(String::from_iter([c, c]).into())]).collect()
            }
        }))
    }

    /// The context that says it, if there is one.
    fn in_context(self, other: &Class) -> Option<Pattern> {
        let neighbour = vec![Pattern::Class(other.clone())];
        match self {
            Self::OnlyAfter => Some(Pattern::Sequence(vec![Pattern::LookBehind(neighbour), Pattern::Anchor])),
            Self::OnlyBefore => Some(Pattern::Sequence(vec![Pattern::Anchor, Pattern::LookAhead(neighbour)])),
            _ => None,
        }
    }

    /// A context is preferred, but an entry has only one, and it would not reach into sequences.
    fn restriction(self, table: &Table, subject: &Class, other: &Class) -> Result<Restriction, Flaw> {
        let is_within = |entry: &str| entry.chars().any(|c| subject.members.contains(c));
        let rows: Vec<_> = table.entries().filter(|row| is_within(row.entry())).collect();
        if rows.is_empty() {
            return Err(Flaw::new(0, "none of these characters is in the table"));
        }
        let are_free = rows.iter().all(|row| row.valid.context().is_none() && row.entry().chars().count() == 1);
        match self.in_context(other).filter(|_| are_free) {
            Some(pattern) => {
                let entries = Some(rows.iter().map(|row| row.valid.text.clone()).collect());
                Ok(Restriction {
                    pattern,
                    entries,
                    is_prohibition: false,
                    name: Entry::default(),
                    comment: String::new(),
                })
            }
            None => self.on_labels(table, subject, other),
        }
    }

    fn usual_name(self, table: &Table, values: &[&str]) -> String {
        let words = self.title().trim_start_matches("A ").to_lowercase();
        let object = values.get(1).filter(|_| values.len() > 2 && self != Self::Length).copied();
        match self {
            _ if table.holds_rules() => {
                let named = object
                    .and_then(|object| object.strip_prefix(['#', '@']))
                    .filter(|name| crate::model::table::notation::is_name(name));
                [words.as_str()].into_iter().chain(named).collect::<Vec<_>>().join(" ").replace(' ', "-")
            }
            Self::Length => words,
            _ => {
                format!("{} {words} {}", excerpt(values[0], 24), excerpt(object.unwrap_or_default(), 24)).trim().into()
            }
        }
    }

    /// The pattern that the rule has in a table of this kind, given its two classes.
    fn pattern(self, table: &Table, is_context: bool, subject: &Class, other: &Class) -> Option<Pattern> {
        if table.holds_rules() {
            return if is_context {
                self.in_context(other)
            } else {
                Some(self.on_labels(table, subject, other).ok()?.pattern)
            };
        }
        let (keys, mut rules) =
            (self.zone_keys(self.restriction(table, subject, other).ok()?, Some(subject)).ok()?, Rules::default());
        ZoneRule::of_keys(&keys).and_then(|rule| rule.compile(&mut rules)).ok()?;
        rules.patterns.into_values().next().map(|rule| Pattern::clone(&rule.value))
    }

    /// The form that makes `rule`, with its values, if there is one.
    pub fn behind(table: &Table, rule: &Subject) -> Option<(Self, Vec<String>)> {
        let (pattern, mut classes) = (rule.pattern(table)?, Vec::new());
        collect_classes(pattern, &mut classes);
        let users = rule.users(table).rows;
        let is_context = pattern.has_anchor();
        let is_plain_user = |row: &&Row| {
            row.valid.context().is_some_and(|own| !own.negated && own.rule == rule.name(table))
                && single(row.entry()).is_some()
        };
        if classes.len() > 8 || is_context && (users.is_empty() || !users.iter().all(is_plain_user)) {
            return None;
        }
        let governed = Class::listed(users.iter().filter_map(|row| single(row.entry())).map(|c| c as u32..=c as u32));
        let subjects = if is_context { std::slice::from_ref(&governed) } else { &classes };
        let templates = [Self::OnlyAfter, Self::OnlyBefore, Self::NotAtStart, Self::NotAtEnd, Self::NoMixing];
        let is_its_form = |(template, subject, other): &(Self, &Class, &Class)| {
            template
                .pattern(table, is_context, subject, other)
                .is_some_and(|made| rule_text(&made) == rule_text(pattern))
        };
        let (template, subject, other) = iproduct!(templates, subjects, &classes).find(is_its_form)?;
        let typed =
            [subject, other].into_iter().take(template.fields().len() - 1).map(|class| groups::typed(table, class));
        Some((template, typed.chain([rule.name(table)]).collect()))
    }

    /// Like [`Self::proposal`], in the place of the rule `old`.
    pub fn revision(self, table: &Table, old: &Subject, values: &[&str]) -> Result<Proposal, Flaw> {
        if let Subject::ZoneRule(index) = old {
            return Ok(match self.proposal(table, values)? {
                Proposal::Zone(ZoneRuleEdit::Add(mut keys)) => {
                    Proposal::Zone(ZoneRuleEdit::Replace(*index, keys.remove(0)))
                }
                other => other,
            });
        }
        let class =
            |field: usize| groups::parse(table, values[field], names_for(table, Some(old))).map_err(Flaw::at(field));
        let (last, is_context) = (values.len() - 1, old.pattern(table).is_some_and(Pattern::has_anchor));
        let (subject, other) = (class(0)?, class(last - 1)?);
        let pattern = self
            .pattern(table, is_context, &subject, &other)
            .ok_or_else(|| Flaw::new(0, "no rule can be made of these"))?;
        let revised = editing::set_rule(
            table,
            Some(old),
            [values[last], &rule_text(&pattern), old.comment(table)],
            Purpose::Unused,
        );
        let mut proposal =
            revised.map_err(|flaw| Flaw { field: if flaw.field == 0 { last } else { last - 1 }, ..flaw })?;
        if let (Proposal::Changes(changes, _), true) = (&mut proposal, is_context) {
            for row in table.entries() {
                let has_it = row.valid.context().is_some_and(|own| own.rule == old.name(table));
                let is_meant = single(row.entry()).is_some_and(|c| subject.members.contains(c));
                if is_meant && !has_it && row.valid.context().is_some() {
                    return Err(Flaw::new(0, format!("{} has another context already", glyph(row.entry()))));
                } else if is_meant != has_it {
                    let context = is_meant.then(|| Context { rule: values[last].into(), negated: false });
                    changes.push(Change::SetContext(row.entry().into(), context));
                }
            }
        }
        Ok(proposal)
    }

    fn zone_keys(self, restriction: Restriction, subject: Option<&Class>) -> Result<ZoneKeys, Flaw> {
        let mut keys = restriction.zone_keys().ok_or_else(|| Flaw::only_in_ruleset(0, "such a rule"))?;
        // The set as it was typed also covers the rows that are added later.
        for ((_, value), subject) in keys.iter_mut().filter(|(key, _)| *key == "characters").zip(subject) {
            *value = zone_class(subject);
        }
        Ok(keys)
    }

    /// `values` has a text for each of [`Self::fields`].
    pub fn proposal(self, table: &Table, values: &[&str]) -> Result<Proposal, Flaw> {
        let (class, last) = (
            |field: usize| groups::parse(table, values[field], names_for(table, None)).map_err(Flaw::at(field)),
            values.len() - 1,
        );
        let (restriction, subject) = match self {
            Self::Length => (wrong_lengths(values)?, None),
            _ => (self.restriction(table, &class(0)?, &class(last - 1)?)?, Some(class(0)?)),
        };
        let name =
            Entry::from(if values[last].is_empty() { self.usual_name(table, values) } else { values[last].into() });
        if table.holds_rules() {
            if !crate::model::table::notation::is_name(&name) {
                return Err(Flaw::new(last, "a name starts with a letter, and has letters, digits and hyphens"));
            }
            let subject = Subject::Rule(table.rules.free_name(&name));
            return Ok(Proposal::Changes(Restriction { name, ..restriction }.changes(table), Some(subject)));
        }
        Ok(Proposal::Zone(ZoneRuleEdit::Add(vec![
            self.zone_keys(Restriction { name, ..restriction }, subject.as_ref())?,
        ])))
    }
}

/// The single characters among `entries`, as they are typed into a form.
pub fn typed_class(entries: &[Entry]) -> String {
    class_text(&Class::listed(
        entries.iter().filter_map(|entry| crate::model::unicode::single(entry)).map(|c| c as u32..=c as u32),
    ))
}
