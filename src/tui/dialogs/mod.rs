//! The dialogs, one file for each kind of task, and the choices that several of them offer.

pub mod adding;
pub mod auditing;
mod browsing;
mod description;
pub mod exporting;
pub mod finding;
pub mod fixing;
pub mod harmonizing;
pub mod header;
pub mod help;
pub mod impact;
pub mod labels;
pub mod linking;
pub mod opening;
pub mod overview;
mod project;
mod proposing;
pub mod recovering;
mod rule_effects;
pub mod rule_forms;
pub mod rule_list;
pub mod saving;
pub mod sets;
pub mod versions;
pub mod zone;
