//! Tables that share one zone are in harmony if no two holders can get variants. This proves that, or finds the gaps
//! and closes them.
//!
//! Short names show most gaps. Searches then look for more among the names that differ by no replacement which is to
//! blame for one. So a zone is in harmony only where the searches covered all names.

mod closing;
mod gap;
mod linking;
mod look_alikes;
mod membership;
mod obstacle;
mod reserving;
mod rounds;
mod searching;
mod short_names;
mod sources;
mod survey;

mod zone;

pub use gap::{Gap, Harmony};
pub use linking::{joint_set, reserving_set};
pub use look_alikes::{LookAlikes, RoutedLetter};
pub use membership::{Membership, SurveyedZone};
pub use rounds::Harmonized;

pub use zone::Harmonizer;

// They hold harmony against the sandbox.
#[cfg(all(test, feature = "sqlite"))]
mod tests;
