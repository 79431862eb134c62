//! What is proved of tables: compatibility, conformance and harmony.

use super::table::Table;
use crate::analysis::table::diff;
use crate::engine::prove::{Effort, Example, Undecided};
use crate::engine::version::Version;
use crate::progress::Progress;
use crate::project::workspace::project::zone_of;
use crate::{Error, Policy, ops};

/// The answer to a claim about all labels.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The claim holds for every label.
    Proved,
    /// These show that it does not. There is at least one, and there may be more than are listed.
    Refuted(Vec<Counterexample>),
    /// Neither a proof nor a counterexample was found, for the reason given.
    Undecided(String),
}

/// Labels that show a claim to be false.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The U-label that is registered.
    pub label: String,
    /// The variant that shows the fault, or the name that a second holder can get. `None` if the label shows it alone.
    pub variant: Option<String>,
    /// What is wrong, in a sentence.
    pub message: String,
}

impl Counterexample {
    fn of(Example { label, variant }: &Example, message: String) -> Self {
        Self { label: label.clone(), variant: (variant != label).then(|| variant.clone()), message }
    }
}

impl Verdict {
    fn of(found: impl Iterator<Item = Counterexample>, undecided: Option<&Undecided>) -> Self {
        match (Vec::from_iter(found), undecided) {
            (found, _) if !found.is_empty() => Self::Refuted(found),
            (_, Some(undecided)) => Self::Undecided(undecided.text()),
            (_, None) => Self::Proved,
        }
    }
}

/// Whether every label that `old` accepts keeps its package under `new`, as `lvt diff` decides it.
///
/// Like [`conformance`] and [`harmony`], it fails if a table cannot be run.
pub fn compatibility(old: &Table, new: &Table, policy: Policy) -> Result<Verdict, Error> {
    compare([old.version_under(policy)?, new.version_under(policy)?])
}

/// The same, where each version has the [policy](Table::policy) of its own `lvt.toml`, so that a change to that counts.
pub fn compatibility_of_versions(old: &Table, new: &Table) -> Result<Verdict, Error> {
    compare([old.0.version()?, new.0.version()?])
}

fn compare(versions: [Version; 2]) -> Result<Verdict, Error> {
    let verdict = ops::compare::run(&versions, Effort::default(), &Progress::default()).verdict;
    let found = verdict.counterexamples().zip(verdict.reasons());
    let undecided = if let diff::Verdict::Undecided(undecided) = &verdict { Some(undecided) } else { None };
    Ok(Verdict::of(found.map(|((_, example), reason)| Counterexample::of(example, reason)), undecided))
}

/// Whether `table` is nowhere looser than `reference`, as `lvt audit` decides it, with the deviations of its `lvt.toml`.
pub fn conformance(table: &Table, reference: &Table, policy: Policy) -> Result<Verdict, Error> {
    let reference = table.0.reference_table(reference.0.version()?);
    let audit = ops::audit::looseness(&table.version_under(policy)?, &reference, &Progress::default());
    let found = audit.findings.iter().map(|finding| Counterexample::of(&finding.example, finding.message()));
    Ok(Verdict::of(found, audit.undecided.as_ref()))
}

/// Whether no two holders can get variants under the tables of one zone, as `lvt harmonize` decides it.
///
/// The variants of `references` count too, though no name is registered under them.
pub fn harmony(tables: &[Table], references: &[Table], policy: Policy) -> Result<Verdict, Error> {
    let [tables, references] = [tables, references].map(|all| Vec::from_iter(all.iter().map(|table| &table.0)));
    let harmony = ops::harmonize::survey(&zone_of(&tables, &references, policy)?, &Progress::default())?;
    let found = harmony.gaps.iter().map(|gap| {
        let [label, second] = gap.example().names.clone();
        Counterexample { label, variant: Some(second), message: harmony.consequence(gap) }
    });
    Ok(Verdict::of(found, harmony.undecided.as_ref()))
}
