//! IDN variant tables for registries: read a table, check it, and find the package of a label.
//!
//! A [`Table`] is read from RFC 3743 or RFC 4290 text, an RFC 7940 ruleset or a spreadsheet. A [`Registrar`] runs the
//! registration procedure over one table for each language. Its [`Package`]s are symbolic, so one with 10^20 labels is
//! counted and searched at once.
//!
//! ```
//! use lvt::{Policy, Registrar, Standing, Table};
//!
//! let table = Table::from_bytes("example", "5718;5718;56E2\n56E2;5718;5718\n96C6;;\n".into())?;
//! let registrar = Registrar::new([&table], Policy::default());
//! let package = registrar.package("集团")?;
//! assert_eq!(package.standing("集團"), Some(Standing::Zone));
//! assert_eq!(package.candidates(), "2");
//! assert!(registrar.package("集体").is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A server keeps a [`ZoneRegistrar`], which owns the tables of a zone and gives index labels. [`compatibility`],
//! [`conformance`] and [`harmony`] prove claims about all labels.
//!
//! The default features build the `lvt` program. With `default-features = false` the whole library remains, but reads
//! xlsx, xls and ods workbooks only with the feature `sheets`.

// Much of the engine is called only by the program, whose build finds the code that is dead.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each module uses only those above it.
mod error;
mod limits;
mod progress;
mod task;

mod model;

mod format;

mod engine;

mod analysis;

#[cfg(feature = "fonts")]
mod glyph;

mod project;

mod ops;

#[cfg(feature = "reports")]
mod report;

#[cfg(feature = "tui")]
mod tui;

#[cfg(feature = "cli")]
mod cli;

mod api;

#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;

pub use analysis::check::Severity;
pub use api::{
    Counterexample, Diagnostic, Package, Registrar, Table, Verdict, ZoneRegistrar, compatibility,
    compatibility_of_versions, conformance, harmony,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run;
pub use engine::register::{Activation, Conflicts, Policy, Standing, Variant};
pub use error::{Error, ErrorKind};
pub use format::Format;
pub use model::label::{Idna, Refusal, RefusalKind};
