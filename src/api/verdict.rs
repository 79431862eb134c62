//! What is proved of tables: compatibility, conformance and harmony.

use super::table::Table;
use crate::analysis::table::audit::Auditor;
use crate::analysis::table::diff::{self, Comparison};
use crate::analysis::zone::harmony::Harmonizer;
use crate::engine::prove::{Example, Undecided};
use crate::progress::Progress;
use crate::{Error, Policy};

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

fn refuse_unusable<'t>(tables: impl IntoIterator<Item = &'t Table>) -> Result<(), Error> {
    tables.into_iter().try_for_each(|table| table.0.refuse_unusable())
}

/// Whether every label that `old` accepts keeps its package under `new`, as `lvt diff` decides it.
///
/// Like [`conformance`] and [`harmony`], it fails if a table cannot be run.
pub fn compatibility(old: &Table, new: &Table, policy: Policy) -> Result<Verdict, Error> {
    refuse_unusable([old, new])?;
    let verdict = Comparison::of(&old.0, &new.0, policy, &Progress::default()).verdict;
    let found = verdict.counterexamples().zip(verdict.reasons());
    let undecided = if let diff::Verdict::Undecided(undecided) = &verdict { Some(undecided) } else { None };
    Ok(Verdict::of(found.map(|((_, example), reason)| Counterexample::of(example, reason)), undecided))
}

/// Whether `table` is nowhere looser than `reference`, as `lvt audit` decides it.
pub fn conformance(table: &Table, reference: &Table, policy: Policy) -> Result<Verdict, Error> {
    refuse_unusable([table, reference])?;
    let audit = Auditor::new(reference.0.table(), policy, &Progress::default()).looseness(table.0.table());
    let found = audit.findings.iter().map(|finding| Counterexample::of(&finding.example, finding.message()));
    Ok(Verdict::of(found, audit.undecided.as_ref()))
}

/// Whether no two holders can get variants under the tables of one zone, as `lvt harmonize` decides it.
///
/// The variants of `references` count too, though no name is registered under them.
pub fn harmony(tables: &[Table], references: &[Table], policy: Policy) -> Result<Verdict, Error> {
    refuse_unusable(tables.iter().chain(references))?;
    let [tables, references] = [tables, references].map(|all| Vec::from_iter(all.iter().map(|table| table.0.table())));
    let harmony = Harmonizer::new(&references, policy, &Progress::default()).survey(&tables)?;
    let found = harmony.gaps.iter().map(|gap| {
        let [label, second] = gap.example().names.clone();
        Counterexample { label, variant: Some(second), message: harmony.consequence(gap) }
    });
    Ok(Verdict::of(found, harmony.undecided.as_ref()))
}
