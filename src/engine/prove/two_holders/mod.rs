//! The question behind harmony: are there two names, variants of each other, that two holders can get?
//!
//! The first name is registered under one table and the second under another. Both are read together, one replacement
//! at a time, with the same machines as a label and its variant. Unlike the other questions, this one follows ways in
//! both directions, and where conflicts are refused, also the ways from both names to a variant that they share.

mod asking;
mod characters;
mod judging;
mod moves;
mod own_packages;

mod product;
mod question;
mod search;

pub use characters::{has_joining_variants, usable_characters};
pub use question::{NamesAnswer, Relation, Replacement, TwoHolders, TwoNames};
