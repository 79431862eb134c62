//! The shortcuts. Each has a file that states when it holds and why, and a switch.
//!
//! With all of them off, a search is slow and gives the same answers. The tests hold that.

pub mod acceptance_types;
pub mod agreeing_rows;
pub mod derived_variants;
pub mod equivalent_rules;
pub mod guessed_rules;
pub mod merged_letters;
pub mod relevant_characters;
pub mod shared_eligibility;
pub mod single_way;
pub mod useful_mappings;
pub mod written_alike;
