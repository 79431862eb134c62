//! The formats that a table can be written in, and what each can hold.

/// A way of writing a table down.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `valid;preferred;variants`, with references.
    Rfc3743,
    /// `valid|variant:variant`, or a plain list of code points.
    Rfc4290,
    /// An RFC 7940 Label Generation Ruleset, in XML.
    Lgr,
}

/// How a format treats the sources of its code points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Citing {
    Impossible,
    Optional,
    /// RFC 3743 section 5.2.
    Expected,
}

impl Format {
    pub(crate) const ALL: [Self; 3] = [Self::Rfc3743, Self::Rfc4290, Self::Lgr];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name() == name)
    }

    /// `rfc3743`, `rfc4290` or `lgr`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rfc3743 => "rfc3743",
            Self::Rfc4290 => "rfc4290",
            Self::Lgr => "lgr",
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Rfc3743 => "RFC 3743",
            Self::Rfc4290 => "RFC 4290",
            Self::Lgr => "RFC 7940",
        }
    }

    pub(crate) fn citing(self) -> Citing {
        match self {
            Self::Rfc3743 => Citing::Expected,
            Self::Rfc4290 => Citing::Impossible,
            Self::Lgr => Citing::Optional,
        }
    }

    /// Whether the file itself holds the rules on labels, where otherwise `lvt.toml` does.
    pub(crate) fn holds_rules(self) -> bool {
        self == Self::Lgr
    }
}
