//! Short labels that show what a rule does. They are found by trying a few letters, and prove nothing.

use super::subject::{Subject, Users};
use crate::compare::script_of;
use crate::label::class::class;
use crate::register::{Bar, Policy, Procedure};
use crate::table::pattern::Pattern;
use crate::table::rules::INVALID;
use crate::table::{Row, Table};
use crate::unicode::display::glyph;
use crate::unicode::properties::is_mark;
use crate::unicode::single;

/// Entries whose combinations are tried.
const MOST_LETTERS: usize = 7;
const MOST_SHOWN: usize = 8;
/// Parts of the rules that are looked at for letters.
const MOST_PARTS: usize = 200;

/// Labels under a heading, such as those that a rule refuses.
#[derive(Debug, PartialEq, Eq)]
pub struct Group {
    pub heading: &'static str,
    pub is_refusal: bool,
    pub labels: Vec<String>,
}

pub struct Examples<'t> {
    table: &'t Table,
    policy: Policy,
    /// The entries that the rule is about.
    telling: Vec<&'t str>,
    /// Valid U-labels, shortest first.
    labels: Vec<String>,
}

/// The first parts of `patterns`, with those of the rules that they name.
fn parts_of<'p>(patterns: &[&'p Pattern]) -> Vec<&'p Pattern> {
    let mut parts = patterns.to_vec();
    let mut next = 0;
    while next < parts.len().min(MOST_PARTS) {
        parts.extend(parts[next].parts());
        next += 1;
    }
    parts.truncate(MOST_PARTS);
    parts
}

/// The rules that `subject` is or bears on.
fn patterns_of<'t>(subject: &Subject, table: &'t Table) -> Vec<&'t Pattern> {
    let Some(pattern) = subject.pattern(table) else {
        let users = subject.users(table).others;
        let further: Vec<Subject> = users
            .iter()
            .filter(|user| matches!(user, Subject::Class(_)))
            .flat_map(|class| class.users(table).others)
            .collect();
        return users.iter().chain(&further).filter_map(|user| user.pattern(table)).collect();
    };
    vec![pattern]
}

/// One entry for each thing that the rules tell apart.
fn telling_entries<'t>(table: &'t Table, subject: &Subject, parts: &[&Pattern]) -> Vec<&'t str> {
    let is_usable = |row: &&Row| {
        !row.entry().is_empty() && row.entry().chars().all(|c| class(c).is_usable()) && !table.is_outsider(row)
    };
    // An entry without a context shows this rule alone.
    let pick = |rows: &mut dyn Iterator<Item = &'t Row>| {
        rows.filter(is_usable).take(40).min_by_key(|row| row.valid.context().is_some()).map(Row::entry)
    };
    let mut users = subject.users(table).rows;
    let has_it_itself =
        |row: &Row| row.valid.context().is_some_and(|context| *subject == Subject::Rule(context.rule.clone()));
    users.sort_by_key(|row| (!has_it_itself(row), row.entry().chars().count()));
    let mut entries = Vec::from_iter(users.into_iter().find(is_usable).map(Row::entry));
    entries.extend(subject.members(table).last().and_then(|c| table.row(&c.to_string())).map(Row::entry));
    for kind in subject.action(table).iter().flat_map(|action| &action.trigger).flat_map(|(_, kinds)| kinds) {
        entries.extend(pick(&mut table.entries().filter(|row| row.links().any(|link| link.kind() == Some(kind)))));
    }
    for part in parts {
        match part {
            Pattern::Class(class) => {
                let members = table.slots().iter().zip(table.rows()).filter(|(slot, _)| {
                    slot.single.is_some_and(|c| class.members.contains(c) && (c != '-' || class.members.size() == 1))
                });
                entries.extend(pick(&mut members.map(|(_, row)| &**row)));
            }
            Pattern::Literal(text) => {
                entries.extend(text.char_indices().flat_map(|(at, _)| table.prefixes(&text[at..])).map(Row::entry))
            }
            _ => {}
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    entries.retain(|entry| seen.insert(*entry));
    entries.truncate(MOST_LETTERS - 2);
    entries
}

/// Letters of the same script that stand by themselves: one that no class of the rules holds, and any.
fn plain_entries<'t>(table: &'t Table, telling: &[&str], parts: &[&Pattern]) -> Vec<&'t str> {
    let scripts: Vec<_> = telling
        .iter()
        .filter(|entry| entry.starts_with(|c: char| c.is_alphabetic() || is_mark(c)))
        .map(|entry| script_of(entry))
        .collect();
    let is_plain = |row: &&Row| {
        single(row.entry()).is_some_and(|c| c.is_alphabetic() && !is_mark(c))
            && row.valid.context().is_none()
            && !telling.contains(&row.entry())
            && !table.is_outsider(row)
    };
    let of_script = table.entries().filter(|row| scripts.contains(&script_of(row.entry()))).filter(is_plain).take(300);
    let plain: Vec<&str> = of_script.chain(table.entries().filter(is_plain).take(300)).map(Row::entry).collect();
    let is_apart = |entry: &&&str| {
        !parts
            .iter()
            .any(|part| matches!(part, Pattern::Class(class) if entry.chars().all(|c| class.members.contains(c))))
    };
    let mut entries = Vec::from_iter(plain.first().into_iter().chain(plain.iter().find(is_apart)).copied());
    entries.dedup();
    entries
}

/// Runs of `letter` on both sides of each count in the rules.
fn runs(letter: &str, parts: &[&Pattern]) -> Vec<String> {
    let mut runs = Vec::new();
    for part in parts {
        if let Pattern::Repeat { min, max, .. } = part {
            let counts = [Some(*min), *max].into_iter().flatten().filter(|count| (2..=64).contains(count));
            runs.extend(
                counts.flat_map(|count| [count - 1, count, count + 1]).map(|count| letter.repeat(count as usize)),
            );
        }
    }
    runs
}

impl<'t> Examples<'t> {
    pub fn of(table: &'t Table, subject: &Subject, policy: Policy) -> Self {
        let patterns = patterns_of(subject, table);
        let parts = parts_of(&patterns);
        let telling = telling_entries(table, subject, &parts);
        let plain = plain_entries(table, &telling, &parts);
        let letters: Vec<&str> = plain.iter().chain(&telling).copied().collect();
        let longer = |starts: &[String]| {
            Vec::from_iter(starts.iter().flat_map(|start| letters.iter().map(move |last| format!("{start}{last}"))))
        };
        let mut labels = longer(&[String::new()]);
        let pairs = longer(&labels);
        labels.extend([longer(&pairs), pairs].concat());
        let (chars, filler) = (
            Vec::from_iter(letters.iter().flat_map(|letter| letter.chars())),
            letters.first().copied().unwrap_or_default(),
        );
        for text in
            patterns.iter().take(4).flat_map(|pattern| pattern.samples(&chars, telling.first().unwrap_or(&filler)))
        {
            labels.extend([format!("{filler}{text}"), format!("{filler}{text}{filler}"), text]);
        }
        labels.extend(runs(filler, &parts));
        let mut seen = rustc_hash::FxHashSet::default();
        labels.retain(|label| {
            seen.insert(label.clone()) && policy.idna.parse(label).is_ok_and(|parsed| parsed.unicode == *label)
        });
        labels.sort_by_key(|label| label.chars().count());
        Self { table, policy, telling, labels }
    }

    fn group(&self, heading: &'static str, is_refusal: bool, belongs: impl Fn(&str) -> bool) -> Group {
        let is_telling =
            |label: &&String| self.telling.is_empty() || self.telling.iter().take(1).any(|entry| label.contains(entry));
        let (telling, others): (Vec<&String>, Vec<&String>) = self.labels.iter().partition(is_telling);
        // A label that the rule is not about says little, unless the rule refuses it.
        let candidates = telling.into_iter().chain(others.into_iter().filter(|_| is_refusal));
        Group {
            heading,
            is_refusal,
            labels: candidates.filter(|label| belongs(label)).take(MOST_SHOWN).map(|label| glyph(label)).collect(),
        }
    }

    fn accepts(&self, table: &Table, label: &str) -> bool {
        Procedure::new([table], self.policy).admits(label)
    }

    /// The labels and the variants that the action at `index` decides on.
    fn decided_by(&self, index: usize) -> Group {
        let mut labels = Vec::new();
        for label in self.labels.iter().take(60) {
            let rows = self.table.rows_within(label);
            let variants = rows.flat_map(|row| {
                self.table.other_variants(row).take(8).map(move |link| label.replace(row.entry(), &link.text))
            });
            for variant in [label.clone()].into_iter().chain(variants) {
                if labels.len() < MOST_SHOWN
                    && self.table.ways(label, &variant).first().is_some_and(|way| way.action == index)
                {
                    let shown = if variant == *label {
                        glyph(label)
                    } else {
                        format!("{}→{}", glyph(label), glyph(&variant))
                    };
                    labels.extend((!labels.contains(&shown)).then_some(shown));
                }
            }
        }
        Group { heading: "Decides on", is_refusal: false, labels }
    }

    /// What `subject` lets through and refuses, or where it refuses nothing, what it matches or decides on.
    pub fn groups(&self, subject: &Subject) -> Vec<Group> {
        let table = self.table;
        let Users { rows, others } = subject.users(table);
        let refuses = |user: &Subject| {
            user.action(table).is_some_and(|action| action.disposition == INVALID && action.trigger.is_none())
        };
        let is_context = rows
            .iter()
            .any(|row| row.valid.context().is_some_and(|context| *subject == Subject::Rule(context.rule.clone())));
        let is_to_blame = |bar: Bar| {
            Subject::behind(&bar, table).as_ref() == Some(subject)
                || matches!((&bar, subject), (Bar::Action(one), Subject::Action(other)) if one == other)
        };
        match (subject, subject.pattern(table)) {
            _ if refuses(subject) || is_context || others.iter().any(refuses) => vec![
                self.group("Lets through", false, |label| self.accepts(table, label)),
                self.group("Refuses", true, |label| table.bar(label).is_some_and(is_to_blame)),
            ],
            (Subject::Action(index), _) => vec![self.decided_by(*index)],
            (_, Some(pattern)) => {
                let matches = |label: &str| {
                    let chars: Vec<char> = label.chars().collect();
                    (0..chars.len()).any(|at| pattern.matches(&chars, Some((at, at + 1))))
                };
                vec![self.group("Matches", false, matches), self.group("Does not match", true, |label| !matches(label))]
            }
            (_, None) => Vec::new(),
        }
    }

    /// Those of the short labels that `baseline` judges otherwise.
    pub fn changes_since(&self, baseline: &Table) -> [Group; 2] {
        let differs = |label: &&String| baseline.bar(label).is_some() != self.table.bar(label).is_some();
        let (accepted, refused): (Vec<&String>, Vec<&String>) =
            self.labels.iter().filter(differs).partition(|label| self.table.bar(label).is_none());
        let shown = |labels: Vec<&String>| labels.into_iter().take(MOST_SHOWN).map(|label| glyph(label)).collect();
        [
            Group { heading: "Newly refused", is_refusal: true, labels: shown(refused) },
            Group { heading: "Newly accepted", is_refusal: false, labels: shown(accepted) },
        ]
    }
}
