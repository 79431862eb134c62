//! All the budgets of searches. One that runs out ends a search, and can lead to another way of asking. It never makes an answer wrong.

use super::switches::Reductions;

/// How many steps a search may take. It is a count, so that every machine gives the same answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Budget(usize);

impl Budget {
    /// For an answer that a command stands on: a verdict, conformance, or the meaning of what is written.
    pub const VERDICT: Self = Self(40_000_000);
    /// For one more finding of an audit whose verdict is known.
    pub const FURTHER_FINDING: Self = Self(8_000_000);
    /// For all the searches for more gaps of a zone, once no proof of harmony can come of them.
    pub const FURTHER_GAPS: Self = Self(12_000_000);
    /// For all the witnesses of a few changes, each of which a reviewer will read.
    pub const WITNESSES_OF_FEW_CHANGES: Self = Self(4_000_000);
    /// For all the witnesses of many changes.
    pub const WITNESSES_OF_MANY_CHANGES: Self = Self(500_000);
    /// For one of the many questions that a check or a set of test labels asks.
    pub const ONE_OF_MANY: Self = Self(500_000);
    /// For an example that is welcome but not needed.
    pub const OPTIONAL_EXAMPLE: Self = Self(100_000);
    /// For a search that is dropped, for easier ones, if it turns out to be hard.
    pub(super) const FIRST_TRY: Self = Self(50_000);
    /// For each further choice of the label in which two packages are to meet. A good one is proved quickly.
    pub(super) const OTHER_SHARING: Self = Self(1_000_000);
    /// For going on to look for a label once no proof can come of a search.
    pub(super) const WITHOUT_PROOF: Self = Self(300_000);

    pub(super) fn steps(self) -> usize {
        self.0
    }

    pub(super) fn less(self, steps: usize) -> Self {
        Self(self.0.saturating_sub(steps))
    }

    /// One of so many equal parts.
    pub fn shared_by(self, count: usize) -> Self {
        Self(self.0 / count.max(1))
    }

    pub fn without(self, spent: Self) -> Self {
        self.less(spent.0)
    }

    pub(super) fn of_steps(steps: usize) -> Self {
        Self(steps)
    }

    pub fn is_spent(self) -> bool {
        self.0 == 0
    }
}

/// What work costs, in steps. One step is a transition that has been worked out before.
pub(super) mod cost {
    /// Working out one run of a transition, and again for each way that it moves.
    pub const NEW_TRANSITION: usize = 4;
    /// Deciding on a label or a variant, with one combination of guesses.
    pub const DECISION: usize = 4;
    /// Judging a candidate by the plain procedure.
    pub const CONFIRMATION: usize = 500;
    /// Preparing one row for a question.
    pub const ROW: usize = 3;
    /// Preparing one replacement for a question about two names.
    pub const REPLACEMENT: usize = 10;
}

/// How a command's searches are run.
#[derive(Debug, Clone, Copy, Default)]
pub struct Effort {
    /// Whether the user has asked for `--thorough`.
    pub is_thorough: bool,
    pub(super) reductions: Reductions,
}

impl Effort {
    const THOROUGH_FACTOR: usize = 25;

    pub fn new(is_thorough: bool) -> Self {
        Self { is_thorough, ..Self::default() }
    }

    /// How often one stage of an audit asks for another finding.
    pub fn searches_for_findings(self) -> usize {
        self.scale(60)
    }

    pub(super) fn scale(self, steps: usize) -> usize {
        if self.is_thorough { steps.saturating_mul(Self::THOROUGH_FACTOR) } else { steps }
    }

    pub(super) fn unscale(self, steps: usize) -> usize {
        if self.is_thorough { steps.div_ceil(Self::THOROUGH_FACTOR) } else { steps }
    }

    /// With every reduction, with each one off in turn, and with none.
    #[cfg(test)]
    pub fn with_each_switch() -> impl Iterator<Item = Self> {
        Reductions::for_tests().map(|reductions| Self { is_thorough: false, reductions })
    }
}
