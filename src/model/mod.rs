//! Characters, texts, labels, and what a table says.

pub mod unicode;

pub mod text;

pub mod label;

pub mod table;
