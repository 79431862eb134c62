//! Why a label may not be registered.

use std::fmt;

use crate::model::unicode::display::describe_char;

/// What refuses a label, for a program to act on. The wording of a [`Refusal`] may change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum RefusalKind {
    /// It starts with `xn--`, and is not the A-label of any U-label.
    Decoding,
    /// It is not in normalization form C, or Nameprep changes it.
    Normalization,
    /// IDNA, or the registry's version of Unicode, does not allow one of its characters.
    Characters,
    /// A hyphen stands first, last, or third and fourth.
    Hyphens,
    /// It starts with a combining mark.
    LeadingMark,
    /// IDNA allows one of its characters only in other company (RFC 5892 appendix A).
    Context,
    /// It breaks the rules for right-to-left labels (RFC 5893).
    Direction,
    /// It is empty, or too long for the DNS.
    Length,
    /// One of its characters is not in the table's repertoire.
    Repertoire,
    /// One of its entries stands where its context in the ruleset does not hold.
    EntryContext,
    /// An action of the ruleset makes it invalid.
    Action,
    /// It breaks one of the zone's own rules.
    ZoneRule,
    /// The ruleset accepts it, but with a disposition such as `blocked`.
    Disposition,
    /// It, or one of its variants, has another holder.
    Taken,
    /// Its package is past the limit on complexity.
    Complexity,
    /// The table has a fault, or there is none. No label is admitted.
    Table,
}

/// Why a label is refused or a variant is dropped. It displays as a sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Refusal {
    kind: RefusalKind,
    index: Option<usize>,
    reason: String,
}

impl Refusal {
    pub(crate) fn new(kind: RefusalKind, reason: impl Into<String>) -> Self {
        Self { kind, index: None, reason: reason.into() }
    }

    /// Blames the character `c`, which has `index` characters before it.
    pub(crate) fn at(kind: RefusalKind, index: usize, c: char, complaint: &str) -> Self {
        Self { kind, index: Some(index), reason: format!("{} at position {} {complaint}", describe_char(c), index + 1) }
    }

    pub(crate) fn adding(mut self, text: &str) -> Self {
        self.reason += text;
        self
    }

    /// The same sentence, with a more exact kind and the index of the character that is to blame.
    pub(crate) fn blaming(self, kind: RefusalKind, index: Option<usize>) -> Self {
        Self { kind, index, ..self }
    }

    /// What refuses the label.
    pub fn kind(&self) -> RefusalKind {
        self.kind
    }

    /// The position of the offending character in the U-label, from 1, if one is to blame.
    pub fn position(&self) -> Option<usize> {
        self.index.map(|index| index + 1)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

impl std::error::Error for Refusal {}
