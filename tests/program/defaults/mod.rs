//! With no flag and no key, an answer is right or there is none, and nothing is lost.

mod git;
mod meaning;
mod names;
mod whole_input;
mod writing;

use crate::common::Sandbox;

fn cases() -> Sandbox {
    Sandbox::with_cases("defaults")
}
