//! The library's public types: a thin, stable face over the engine.

mod package;
mod policy;
mod registrar;
mod table;
mod verdict;
mod zone;

pub use package::Package;
pub use registrar::Registrar;
pub use table::{Diagnostic, Table};
pub use verdict::{Counterexample, Verdict, compatibility, compatibility_of_versions, conformance, harmony};
pub use zone::ZoneRegistrar;
