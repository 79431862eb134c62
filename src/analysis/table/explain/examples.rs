//! Short labels sorted by what a rule does to them. They prove nothing.

use super::subject::{Subject, Users};
use crate::engine::prove::examples::{AroundRules, is_usable, plainest};
use crate::engine::register::{Policy, Procedure, RefusalCause};
use crate::model::table::pattern::Pattern;
use crate::model::table::rules::INVALID;
use crate::model::table::{Row, Table};
use crate::model::unicode::display::glyph;

const MOST_SHOWN: usize = 8;

/// Labels under a heading, such as those that a rule refuses.
#[derive(Debug, PartialEq, Eq)]
pub struct ExampleGroup {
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

/// The entries that `subject` is about: one that has it as its context, a member, and one for each type that it names.
fn entries_of<'t>(subject: &Subject, table: &'t Table) -> Vec<&'t str> {
    let mut users = subject.users(table).rows;
    let has_it_itself =
        |row: &Row| row.valid.context().is_some_and(|context| *subject == Subject::Rule(context.rule.clone()));
    users.sort_by_key(|row| (!has_it_itself(row), row.entry().chars().count()));
    let mut entries = Vec::from_iter(users.into_iter().find(|row| is_usable(table, row)).map(Row::entry));
    entries.extend(subject.members(table).last().and_then(|c| table.row(&c.to_string())).map(Row::entry));
    for kind in subject.action(table).iter().flat_map(|action| &action.trigger).flat_map(|(_, kinds)| kinds) {
        let typed = table.entries().filter(|row| row.links().any(|link| link.kind() == Some(kind)));
        entries.extend(plainest(table, typed));
    }
    entries
}

impl<'t> Examples<'t> {
    pub fn of(table: &'t Table, subject: &Subject, policy: Policy) -> Self {
        let AroundRules { telling, mut labels } =
            AroundRules::of(table, &patterns_of(subject, table), entries_of(subject, table));
        labels.retain(|label| policy.idna.parse(label).is_ok_and(|parsed| parsed.unicode == *label));
        Self { table, policy, telling, labels }
    }

    fn group(&self, heading: &'static str, is_refusal: bool, belongs: impl Fn(&str) -> bool) -> ExampleGroup {
        let is_telling =
            |label: &&String| self.telling.is_empty() || self.telling.iter().take(1).any(|entry| label.contains(entry));
        let (telling, others): (Vec<&String>, Vec<&String>) = self.labels.iter().partition(is_telling);
        // A label that the rule is not about says little, unless the rule refuses it.
        let candidates = telling.into_iter().chain(others.into_iter().filter(|_| is_refusal));
        ExampleGroup {
            heading,
            is_refusal,
            labels: candidates.filter(|label| belongs(label)).take(MOST_SHOWN).map(|label| glyph(label)).collect(),
        }
    }

    fn accepts(&self, table: &Table, label: &str) -> bool {
        Procedure::new([table], self.policy).admits(label)
    }

    /// The labels and the variants that the action at `index` decides on.
    fn decided_by(&self, index: usize) -> ExampleGroup {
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
        ExampleGroup { heading: "Decides on", is_refusal: false, labels }
    }

    /// What `subject` lets through and refuses, or where it refuses nothing, what it matches or decides on.
    pub fn groups(&self, subject: &Subject) -> Vec<ExampleGroup> {
        let table = self.table;
        let Users { rows, others } = subject.users(table);
        let refuses = |user: &Subject| {
            user.action(table).is_some_and(|action| action.disposition == INVALID && action.trigger.is_none())
        };
        let is_context = rows
            .iter()
            .any(|row| row.valid.context().is_some_and(|context| *subject == Subject::Rule(context.rule.clone())));
        let is_to_blame = |bar: RefusalCause| {
            Subject::behind(&bar, table).as_ref() == Some(subject)
                || matches!((&bar, subject), (RefusalCause::Action(one), Subject::Action(other)) if one == other)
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
    pub fn changes_since(&self, baseline: &Table) -> [ExampleGroup; 2] {
        let differs = |label: &&String| baseline.bar(label).is_some() != self.table.bar(label).is_some();
        let (accepted, refused): (Vec<&String>, Vec<&String>) =
            self.labels.iter().filter(differs).partition(|label| self.table.bar(label).is_none());
        let shown = |labels: Vec<&String>| labels.into_iter().take(MOST_SHOWN).map(|label| glyph(label)).collect();
        [
            ExampleGroup { heading: "Newly refused", is_refusal: true, labels: shown(refused) },
            ExampleGroup { heading: "Newly accepted", is_refusal: false, labels: shown(accepted) },
        ]
    }
}
