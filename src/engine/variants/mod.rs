//! Which names are variants in a zone. There are two answers, and no third.

mod chains;
mod pairs;

pub use chains::{Chains, Unconditional, VariantSet, has_unchained_variants, text_of};
pub use pairs::Variants;
