//! IDN variant tables.

mod error;
mod limits;
mod unicode;
mod text;
mod label;
mod table;
mod format;
mod register;
mod compare;
mod check;
mod zone;
mod report;
mod workspace;
