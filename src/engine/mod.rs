//! The registration procedure and the proofs, with the versions and the zones that they are about.

pub mod automata;

pub mod register;

pub mod version;

pub mod prove;

pub mod deviation;
pub mod reference;
pub mod zone;

pub mod variants;

#[cfg(test)]
pub mod testing;
