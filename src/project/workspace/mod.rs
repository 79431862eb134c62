//! What is open, how versions and zones are loaded, and the one way to write a file.

pub mod baseline;
mod checking;
pub mod config_edit;
mod config_file;
mod config_steps;
mod copies;
mod earlier;
pub mod examples;
pub mod folder;
mod open_file;
mod opened;
mod owner;
pub mod previous;
pub mod project;
mod reading;
pub mod recovery;
mod reference;
mod samples;
mod saving;
pub mod submitted;
pub mod zone_rule_edit;

pub use config_steps::SampleEdit;
pub use open_file::{Direction, Edit, FileId, OpenFile, Restored};
pub use opened::{Opened, Overrides};
pub use owner::{Remark, RemarkKind, Workspace};
pub use saving::{TableEdit, Writes};
