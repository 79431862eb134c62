//! One file for each thing that a user does: options in, a typed result out.
//!
//! Nothing here prints or writes. An operation returns the [`Writes`](crate::project::workspace::Writes) that it would
//! make, and leaves what the user should know as remarks in the workspace.

#[cfg(feature = "tui")]
pub mod apply;
pub mod audit;
pub mod bump;
pub mod check;
pub mod collisions;
#[cfg(feature = "cli")]
pub mod combine;
pub mod compare;
pub mod compare_folders;
pub mod convert;
pub mod fix;
#[cfg(feature = "cli")]
pub mod git_setup;
pub mod harmonize;
#[cfg(feature = "tui")]
pub mod history;
pub mod impact;
pub mod index;
pub mod init;
pub mod label;
pub mod lay_out;
#[cfg(feature = "tui")]
pub mod merge;
pub mod new;
pub mod preview;
#[cfg(feature = "tui")]
pub mod pull_request;
#[cfg(feature = "tui")]
pub mod review;
#[cfg(feature = "sqlite")]
pub mod sandbox;
mod scheduling;
#[cfg(feature = "fonts")]
pub mod shapes;
#[cfg(feature = "reports")]
pub mod status;
#[cfg(feature = "reports")]
pub mod submit;
#[cfg(feature = "cli")]
pub mod test;
#[cfg(feature = "cli")]
pub mod test_labels;
#[cfg(feature = "tui")]
pub mod update;
pub mod which;
#[cfg(feature = "reports")]
pub mod words;
