//! Short labels that are worth trying, made without any search.
//!
//! They show most changes and faults at once, and prove nothing where they do not. The caller judges each by the plain
//! procedure.

mod around_rules;
mod combinations;
mod patterns;
mod short_labels;

pub use around_rules::{AroundRules, is_usable, plainest};
pub use combinations::{entry_of_each_kind, extended, one_edit_from, overlaps, with_each_pair_of_types};
pub use patterns::texts_matching;
pub use short_labels::ShortLabels;
