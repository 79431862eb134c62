//! The dialogs, one file for each kind of task, and the choices that several of them offer.

pub mod adding;
pub mod auditing;
mod browsing;
pub mod exporting;
pub mod finding;
pub mod fixing;
pub mod harmonizing;
pub mod header;
pub mod help;
pub mod labels;
pub mod linking;
pub mod opening;
mod proposing;
pub mod recovering;
pub mod saving;
pub mod versions;
pub mod zone;
