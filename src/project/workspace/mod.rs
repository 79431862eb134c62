//! What is open, and what lies around it: `lvt.toml`, git revisions, settings, recovery files and the examples.

mod assessing;
pub mod baseline;
mod checking;
pub mod config;
pub mod config_edit;
mod config_undo;
pub mod examples;
pub mod folder;
pub mod git;
pub mod init;
mod locked_config;
mod open_file;
mod opened;
mod owner;
pub mod project;
pub mod recovery;
mod reference;
mod sample_steps;
mod samples;
mod saving;
#[cfg(feature = "tui")]
pub mod settings;
#[cfg(feature = "reports")]
pub mod status;
mod toml_file;
mod toml_list;
pub mod zone_rule_edit;

pub use open_file::{Direction, Edit, FileId, OpenFile, Restored};
pub use opened::{Opened, Overrides};
pub use owner::Workspace;
pub use sample_steps::SampleEdit;
pub use saving::Writes;
pub use toml_file::parse as parse_toml;
