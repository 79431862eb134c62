//! Questions about all labels: the shortest label with a property, or the proof that there is none.
//!
//! A [`Search`] reads a label, and perhaps one of its variants, under several tables at once. At first it follows no
//! rule: it guesses each answer, the same for all tables, so whatever they share cancels. Every label that it finds
//! goes to the plain procedure. If that disagrees, the rules that were guessed wrongly are followed from then on.
//! A search that runs out of states is the proof. `docs/proofs.md` has the whole argument.

mod alphabet;
mod ending;
mod followed;
mod judgement;
mod lesson;
mod lexicon;
mod machine;
mod node;
mod search;
mod twins;
mod walk;

pub use judgement::Judgement;
pub use search::Search;

/// What a question is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// A label itself.
    Label,
    /// A label that every table accepts, and another label of its package under one of them.
    Variants,
}

/// How many steps a search may take. It is a count, so that every machine gives the same answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Budget(usize);

impl Budget {
    /// For an example that is welcome but not needed.
    pub const GLANCE: Self = Self(6_000);
    /// For one of many questions.
    pub const BRIEF: Self = Self(30_000);
    pub const FULL: Self = Self(5_000_000);

    pub fn times(self, factor: usize) -> Self {
        Self(self.0.saturating_mul(factor))
    }

    pub fn is_spent(self) -> bool {
        self.0 == 0
    }
}

#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub reach: Reach,
    /// Whether a label is wanted, given each table's judgement of it.
    pub wants: &'a (dyn Fn(&[Judgement]) -> bool + Sync),
    /// The label must hold one of these entries, unless there are none.
    pub holding: &'a [&'a str],
    /// Whether only labels that the first table accepts are wanted.
    pub is_accepted_by_first: bool,
    /// Whether `wants` holds only where two tables judge differently.
    pub is_about_difference: bool,
    /// Whether `wants` reads [`Judgement::has_rival`].
    pub is_about_rivals: bool,
    /// Whether only variants that the first table accepts as labels of their own are wanted.
    pub is_about_second_holder: bool,
    pub budget: Budget,
}

impl<'a> Question<'a> {
    pub fn new(reach: Reach, wants: &'a (dyn Fn(&[Judgement]) -> bool + Sync)) -> Self {
        Self {
            reach,
            wants,
            holding: &[],
            is_accepted_by_first: false,
            is_about_difference: false,
            is_about_rivals: false,
            is_about_second_holder: false,
            budget: Budget::FULL,
        }
    }
}

/// A label that the plain procedure has confirmed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Example {
    pub label: String,
    /// The label of its package that the question is about, which may be the label itself.
    pub variant: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Answer {
    Found(Example),
    /// It is proved that no label is wanted.
    None,
    /// With the names of the rules that the search was following.
    Undecided(Vec<String>),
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
                Self::None => self,
                other => other,
            },
        }
    }
}
