//! The registration procedure and the proofs, with the versions and the zones that they are about.

pub mod automata;

pub mod register;

pub mod prove;

#[cfg(test)]
pub mod testing;
