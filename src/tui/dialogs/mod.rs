//! The dialogs, one file for each kind of task, and the choices that several of them offer.

pub mod adding;
pub mod applying;
pub mod auditing;
mod browsing;
pub mod citing;
pub mod description;
pub mod exporting;
pub mod finding;
pub mod fixing;
pub mod harmonizing;
pub mod header;
pub mod help;
pub mod history;
pub mod impact;
pub mod labels;
pub mod letters;
pub mod linking;
pub mod look_alikes;
pub mod merging;
pub mod opening;
pub mod overview;
pub mod pasting;
pub mod reviewing;

mod proposing;
pub mod reading;
pub mod recovering;
mod refused_words;
mod rule_effects;
pub mod rule_forms;
pub mod rule_list;
pub mod saving;
pub mod sets;
pub mod variant_types;
pub mod versions;
pub mod words;
pub mod zone;
