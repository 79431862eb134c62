//! What comes of a question: a label, a proof, or the reason why there is neither.

/// A label that the plain procedure has confirmed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Example {
    pub label: String,
    /// The label of its package that the question is about, which may be the label itself.
    pub variant: String,
}

/// Why a question is undecided.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// The search took all its steps. Only here can more steps help.
    Budget,
    /// Ways to one variant can differ in length by more than the search follows.
    Drift,
    /// The answer depends on IDNA's length limit, or on Nameprep joining one variant to the next.
    NotRegular,
    /// The rules need more states than a search may hold.
    TooComplex,
    /// A table has a fault that leaves its meaning open.
    Faulty,
    /// The versions have different editions of IDNA, which no search compares.
    IdnaEdition,
    /// The answer depends on rules that one version may or may not have had.
    UnknownRules,
    Cancelled,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Undecided {
    pub cause: Cause,
    /// The names of the rules that the search was following.
    pub rules: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Answer {
    Found(Example),
    /// It is proved that there is no such label.
    None,
    Undecided(Undecided),
}

impl Example {
    /// An example that is about the label itself.
    pub fn of_label(label: &str) -> Self {
        Self { label: label.into(), variant: label.into() }
    }
}

impl Cause {
    /// The value of `undecided_because` in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Budget => "budget",
            Self::Drift => "drift",
            Self::NotRegular => "not-regular",
            Self::TooComplex => "too-complex",
            Self::Faulty => "faulty",
            Self::IdnaEdition => "idna-edition",
            Self::UnknownRules => "unknown-rules",
            Self::Cancelled => "cancelled",
        }
    }

    /// Completes "undecided, because …".
    pub fn text(self) -> &'static str {
        match self {
            Self::Budget => "the search ran out of its budget",
            Self::Drift => "variants that change a label's length can drift further apart than the search follows",
            Self::NotRegular => {
                "the answer depends on IDNA's length limit or on normalization, which no search follows"
            }
            Self::TooComplex => "the rules are past the limit on complexity",
            Self::Faulty => "a table has a fault that leaves its meaning open",
            Self::IdnaEdition => {
                "the versions have different editions of IDNA, and only short labels are tried under both"
            }
            Self::UnknownRules => {
                "no lvt.toml names one of the versions, and the answer depends on whether it had the other's rules; \
                 --same-rules states that it had"
            }
            Self::Cancelled => "the search was cancelled",
        }
    }
}

impl From<Cause> for Undecided {
    fn from(cause: Cause) -> Self {
        Self { cause, rules: Vec::new() }
    }
}

impl Undecided {
    /// The cause, with the rules where they are to blame.
    pub fn text(&self) -> String {
        match self.cause {
            Cause::Budget | Cause::TooComplex if !self.rules.is_empty() => {
                format!("{} (it was following {})", self.cause.text(), self.rules.join(", "))
            }
            cause => cause.text().into(),
        }
    }
}

impl Answer {
    pub fn found(self) -> Option<Example> {
        match self {
            Self::Found(example) => Some(example),
            Self::None | Self::Undecided(_) => None,
        }
    }

    /// The answer to two questions together. The second is not asked if the first finds a label.
    pub fn or(self, ask: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Found(_) => self,
            Self::None => ask(),
            Self::Undecided(_) => match ask() {
                found @ Self::Found(_) => found,
                Self::None | Self::Undecided(_) => self,
            },
        }
    }
}
