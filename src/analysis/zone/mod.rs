//! Questions about all the tables of a zone.

pub mod harmony;
pub mod impact;
