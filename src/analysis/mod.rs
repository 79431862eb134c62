//! Questions about tables. Nothing here reads or writes a file.

pub mod index;
pub mod table;

pub mod zone;

pub mod check;
