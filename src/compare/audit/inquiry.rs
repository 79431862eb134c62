//! What the stages of an audit share: the tables, the findings so far, and the rows that are blamed.

use rustc_hash::FxHashSet;

use super::finding::Finding;
use crate::compare::neighbours::Hosts;
use crate::progress::Progress;
use crate::prove::{Answer, Budget, Example, Question, Search};
use crate::register::{Package, Policy, Procedure};
use crate::table::{Entry, Table};

/// Searches that one stage may run. By then there are findings enough.
pub const MOST_ROUNDS: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Every,
    /// As many as can be fixed in one step. The table is searched again after it.
    NextFixes,
    /// One example of each cause, and no proof that there is no other.
    OnePerCause,
}

pub struct Inquiry<'t> {
    pub table: &'t Table,
    pub reference: &'t Table,
    pub policy: Policy,
    pub depth: Depth,
    budget: Budget,
    pub progress: &'t Progress,
    pub hosts: Hosts<'t>,
    pub findings: Vec<Finding>,
    pub undecided: Option<Vec<String>>,
    /// The entries that the reference lacks. No later stage looks at them.
    pub foreign: FxHashSet<Entry>,
}

impl<'t> Inquiry<'t> {
    pub fn new(
        [table, reference]: [&'t Table; 2],
        policy: Policy,
        depth: Depth,
        budget: Budget,
        progress: &'t Progress,
    ) -> Self {
        let (findings, undecided, foreign) = Default::default();
        Self {
            table,
            reference,
            policy,
            depth,
            budget,
            progress,
            hosts: Hosts::new(table),
            findings,
            undecided,
            foreign,
        }
    }

    pub fn admits(&self, table: &Table, label: &str) -> bool {
        Procedure::new([table], self.policy).admits(label)
    }

    /// Whether a step of fixing has something to do.
    pub fn has_next_fix(&self) -> bool {
        self.depth == Depth::NextFixes && self.findings.iter().any(Finding::is_fixable)
    }

    /// The packages of a label that both the table and the reference accept.
    pub fn packages(&self, label: &str) -> Option<[Package<'t>; 2]> {
        let package = |table| Procedure::new([table], self.policy).accepted(label);
        Some([package(self.table)?, package(self.reference)?])
    }

    /// The table without the foreign entries and the `blamed` ones.
    pub fn remainder(&self, blamed: &FxHashSet<Entry>) -> Table {
        self.table
            .with_rows(|row| (!self.foreign.contains(row.entry()) && !blamed.contains(row.entry())).then_some(row))
    }

    /// The first example that any of the questions finds. An open answer is noted.
    pub fn search(&mut self, tables: [&Table; 2], questions: &[Question]) -> Option<Example> {
        let mut search = Search::new(&tables, self.policy, self.progress);
        // Once the verdict is known, a search only adds to the list.
        let budget = match self.depth {
            Depth::OnePerCause => Budget::BRIEF,
            Depth::Every | Depth::NextFixes if self.findings.is_empty() => self.budget,
            Depth::Every | Depth::NextFixes => self.budget.min(Budget::BRIEF.times(20)),
        };
        for question in questions {
            match search.find(&Question { budget, ..*question }) {
                Answer::Found(example) => return Some(example),
                Answer::None => {}
                Answer::Undecided(rules) => _ = self.undecided.get_or_insert(rules),
            }
        }
        None
    }

    /// Searches again and again, each time without the rows that the findings so far blame.
    ///
    /// `explain` turns an example into findings on the whole table. Leaving rows out can make an example that the whole
    /// table does not bear out, and then there are none. `pare` makes the two tables that are searched of what remains
    /// and of the blamed entries, or gives `None` if the rows alone show that there is nothing to find.
    pub fn search_on(
        &mut self,
        mut found: Vec<Finding>,
        questions: &[Question],
        pare: impl Fn(&Self, Table, &FxHashSet<Entry>) -> Option<[Table; 2]>,
        explain: impl Fn(&Self, &Example) -> Vec<Finding>,
    ) {
        let mut blamed = FxHashSet::default();
        for round in 0..MOST_ROUNDS {
            if self.depth == Depth::OnePerCause && !found.is_empty() {
                return self.findings.push(found.swap_remove(0));
            }
            blamed.extend(found.iter().map(|finding| finding.entry.clone()));
            self.findings.append(&mut found);
            // Fixing what short labels showed, or adding a rule, often ends what a search would find.
            if self.has_next_fix() && (round == 0 || self.findings.iter().any(|finding| finding.remedy.adds_rule())) {
                return;
            }
            let Some([remainder, reference]) = pare(self, self.remainder(&blamed), &blamed) else { return };
            let Some(example) = self.search([&remainder, &reference], questions) else { return };
            found = explain(self, &example);
            if found.iter().all(|finding| blamed.contains(&finding.entry) || remainder.row(&finding.entry).is_none()) {
                blamed.extend(remainder.rows_within(&example.label).next().map(|row| row.valid.text.clone()));
                found.retain(|finding| {
                    self.findings.iter().all(|known| (known.kind, &known.entry) != (finding.kind, &finding.entry))
                });
            }
        }
        self.findings.append(&mut found);
        self.undecided.get_or_insert_default();
    }
}
