//! What is asked of two names. [`TwoHolders::is_met_by`] is the whole definition.

use crate::engine::prove::answer::Undecided;
use crate::engine::register::{Conflicts, Policy, Procedure};
use crate::model::table::Table;

/// The places of the tables in a search. The first two are also those of the names.
pub(super) const FIRST: usize = 0;
pub(super) const SECOND: usize = 1;
pub(super) const SOURCE: usize = 2;

/// Names whose packages share more candidates than this are not confirmed. Trying them all would outweigh a search.
const MOST_SHARED: usize = 64;

/// A part of the first name, and what stands for it in the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Replacement<'a> {
    pub texts: [&'a str; 2],
    /// Wanted names differ by at least one replacement that is marked so.
    pub is_marked: bool,
}

/// What makes two names variants.
#[derive(Debug, Clone, Copy)]
pub enum Relation<'a> {
    /// The replacements alone.
    Replacements,
    /// This table has the second name in the package of the first.
    FromFirst(&'a Table),
    /// This table has the first name in the package of the second.
    FromSecond(&'a Table),
}

/// Asks for two names that are made of `replacements` and that two holders can register, in this order.
#[derive(Clone, Copy)]
pub struct TwoHolders<'a> {
    /// The table of each name.
    pub tables: [&'a Table; 2],
    pub relation: Relation<'a>,
    /// With one that leaves a character as it is, for each that both names can hold.
    pub replacements: &'a [Replacement<'a>],
    pub policy: Policy,
}

/// Two names that the plain procedure has confirmed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TwoNames<'a> {
    /// From the start of the names to their end.
    pub replacements: Vec<Replacement<'a>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum NamesAnswer<'a> {
    Found(TwoNames<'a>),
    /// It is proved that there are no such names.
    None,
    Undecided(Undecided),
}

impl TwoNames<'_> {
    pub fn names(&self) -> [String; 2] {
        [FIRST, SECOND].map(|side| self.replacements.iter().map(|replacement| replacement.texts[side]).collect())
    }
}

impl<'a> TwoHolders<'a> {
    /// The table that makes the names variants, and the name that it takes as its label.
    pub(super) fn source(&self) -> Option<(&'a Table, usize)> {
        match self.relation {
            Relation::Replacements => None,
            Relation::FromFirst(table) => Some((table, FIRST)),
            Relation::FromSecond(table) => Some((table, SECOND)),
        }
    }

    pub fn refuses_conflicts(&self) -> bool {
        self.policy.zone.conflicts == Conflicts::Refuse
    }

    /// By the plain procedure, without any automaton.
    pub fn is_met_by(&self, pair: &TwoNames) -> bool {
        let names = pair.names();
        let procedures = self.tables.map(|table| Procedure::new([table], self.policy));
        // Most false candidates end here, before any package is made.
        if !procedures.iter().zip(&names).all(|(procedure, name)| procedure.registers_as_written(name)) {
            return false;
        }
        let registered = |side: usize| procedures[side].registered(&names[side]);
        let are_variants = |(table, side): (&Table, usize)| {
            let package = Procedure::new([table], self.policy).accepted(&names[side]);
            package.is_some_and(|package| package.holds(&names[1 - side]))
        };
        registered(FIRST).is_some_and(|first| {
            registered(SECOND).is_some_and(|second| first.plainly_leaves_free(&second, MOST_SHARED))
        }) && self.source().is_none_or(are_variants)
    }
}
