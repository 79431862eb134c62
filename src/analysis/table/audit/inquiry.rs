//! What the stages of an audit share: the tables, the findings so far, and the rows that are blamed.

use std::collections::BTreeSet;

use super::finding::Finding;
use crate::engine::deviation::Deviation;
use crate::engine::prove::examples::ShortLabels;
use crate::engine::prove::{Among, Answer, Budget, Cause, Effort, Example, Prover, Question, Subject, Undecided};
use crate::engine::register::{Package, Policy, Procedure};
use crate::engine::version::VersionRef;
use crate::model::table::{Entry, Table};
use crate::progress::Progress;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Every,
    /// As many as can be fixed in one step. The table is searched again after it.
    NextFixes,
    /// Only whether there is any.
    Verdict,
    /// One example of each cause, and no proof that there is no other.
    OnePerCause,
}

/// Says which findings count when an inquiry asks whether it has enough.
pub type Wanted<'a> = &'a (dyn Fn(&Finding) -> bool + Sync);

pub struct Inquiry<'t> {
    pub table: &'t Table,
    pub reference: &'t Table,
    /// That of the table.
    pub version: VersionRef<'t>,
    pub policy: Policy,
    pub depth: Depth,
    is_wanted: Wanted<'t>,
    pub effort: Effort,
    pub progress: &'t Progress,
    pub hosts: ShortLabels<'t>,
    pub findings: Vec<Finding>,
    /// Whether a stage that runs beside this one has settled the verdict.
    pub has_findings_elsewhere: bool,
    pub undecided: Option<Undecided>,
    /// The entries that the reference lacks. No later stage looks at them.
    pub foreign: BTreeSet<Entry>,
    pub deviations: &'t [Deviation],
}

impl<'t> Inquiry<'t> {
    pub fn new(
        [version, reference]: [VersionRef<'t>; 2],
        depth: Depth,
        is_wanted: Wanted<'t>,
        effort: Effort,
        progress: &'t Progress,
    ) -> Self {
        Self {
            table: version.table(),
            reference: reference.table(),
            version,
            policy: version.policy(),
            depth,
            is_wanted,
            effort,
            progress,
            hosts: ShortLabels::new(version.table()),
            findings: Vec::new(),
            has_findings_elsewhere: false,
            undecided: None,
            foreign: BTreeSet::new(),
            deviations: &[],
        }
    }

    /// For a stage that runs beside this one.
    pub fn branch(&self) -> Self {
        let versions = [self.version, self.version.derived(self.reference)];
        let blank = Self::new(versions, self.depth, self.is_wanted, self.effort, self.progress);
        Self {
            has_findings_elsewhere: !self.findings.is_empty(),
            foreign: self.foreign.clone(),
            deviations: self.deviations,
            ..blank
        }
    }

    pub fn tables(&self) -> [&'t Table; 2] {
        [self.table, self.reference]
    }

    pub fn admits(&self, table: &Table, label: &str) -> bool {
        Procedure::new([table], self.policy).admits(label)
    }

    /// Whether what has been found is all that is wanted.
    pub fn has_enough(&self) -> bool {
        match self.depth {
            Depth::NextFixes | Depth::Verdict => self.findings.iter().any(self.is_wanted),
            Depth::Every | Depth::OnePerCause => false,
        }
    }

    /// The packages of a label that both the table and the reference accept.
    pub fn packages(&self, label: &str) -> Option<[Package<'t>; 2]> {
        let package = |table| Procedure::new([table], self.policy).accepted(label);
        Some([package(self.table)?, package(self.reference)?])
    }

    /// An example that holds no foreign entry and no `blamed` one. An open answer is noted.
    pub fn ask(&mut self, prover: &mut Prover, question: Question, blamed: &BTreeSet<Entry>) -> Option<Example> {
        self.ask_again(prover, question, blamed, &mut false)
    }

    /// Once no label answers the question, none does when more entries are blamed, and only variants are asked for.
    fn ask_again(
        &mut self,
        prover: &mut Prover,
        question: Question,
        blamed: &BTreeSet<Entry>,
        is_proved_of_labels: &mut bool,
    ) -> Option<Example> {
        let budget = match self.depth {
            Depth::OnePerCause => Budget::ONE_OF_MANY,
            _ if self.findings.is_empty() && !self.has_findings_elsewhere => Budget::VERDICT,
            _ => Budget::FURTHER_FINDING,
        };
        let avoided = Vec::from_iter(self.foreign.union(blamed).cloned());
        let mut ask_of = |subject| prover.ask_of(subject, question, Among::Avoiding(&avoided), budget);
        let of_labels = if *is_proved_of_labels { Answer::None } else { ask_of(Subject::Label) };
        *is_proved_of_labels = of_labels == Answer::None;
        match of_labels.or(|| ask_of(Subject::Variant)) {
            Answer::Found(example) => return Some(example),
            Answer::None => {}
            Answer::Undecided(undecided) => _ = self.undecided.get_or_insert(undecided),
        }
        None
    }

    /// Notes that a stage has run all its searches, and may have more to find.
    pub fn note_last_search(&mut self) {
        self.undecided.get_or_insert(Cause::Budget.into());
    }

    /// Asks again and again, each time of the labels without the entries that the findings so far blame.
    ///
    /// `found` are the findings that short labels have shown. `explain` gives the finding for an example, which must
    /// blame an entry of its label, and any others that are like it.
    pub fn ask_until_none(
        &mut self,
        prover: &mut Prover,
        question: Question,
        mut found: Vec<Finding>,
        explain: impl Fn(&Self, &Example) -> (Finding, Vec<Finding>),
    ) {
        let (mut blamed, mut is_proved_of_labels) = (BTreeSet::new(), false);
        for round in 0..self.effort.searches_for_findings() {
            if self.depth == Depth::OnePerCause && !found.is_empty() {
                return self.findings.push(found.swap_remove(0));
            }
            blamed.extend(found.iter().map(|finding| finding.entry.clone()));
            self.findings.append(&mut found);
            // Fixing what short labels showed, or adding a rule, often ends what a search would find.
            if self.has_enough()
                && (round == 0
                    || self.depth == Depth::Verdict
                    || self.findings.iter().any(|finding| finding.remedy().adds_rule()))
            {
                return;
            }
            let Some(example) = self.ask_again(prover, question, &blamed, &mut is_proved_of_labels) else { return };
            let (finding, alike) = explain(self, &example);
            found = [finding].into_iter().chain(alike).collect();
        }
        self.findings.append(&mut found);
        self.note_last_search();
    }

    /// The first of the table's entries in a label that it accepts.
    pub fn first_entry<'a>(&'a self, label: &'a str) -> &'a str {
        self.table.prefixes(label).last().map_or(label, |row| row.entry())
    }
}
