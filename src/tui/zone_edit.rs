//! The changes that the workbench makes to the sandbox zone.

use crate::engine::register::Procedure;
use crate::error::{Error, Result};
use crate::model::unicode::display::{glyph, glyphs};
use crate::project::sandbox::{Applicant, Operation, Sandbox};

pub enum ZoneEdit {
    Operate(String, Operation),
    Register { label: String, holder: String },
}

impl ZoneEdit {
    /// Returns the words that report it.
    pub fn apply(&self, zone: &mut Sandbox, procedure: &Procedure) -> Result<String> {
        match self {
            Self::Operate(label, operation) => {
                let holding = zone.operate(label, operation, procedure.policy.zone)?.map_err(Error::new)?;
                Ok(operation.report(label, &holding))
            }
            Self::Register { label, holder } => {
                let mut outcome = Ok(Vec::new());
                zone.register(procedure, Applicant::new(holder), &[label], |_, registered| {
                    outcome =
                        registered.map(|made| made.overlapping().iter().map(|rival| rival.label.clone()).collect());
                })?;
                Ok(match outcome.map_err(Error::new)? {
                    rivals if rivals.is_empty() => format!("Registered {}", glyph(label)),
                    rivals => format!(
                        "Registered {}, without the variants in the package of {}",
                        glyph(label),
                        glyphs(rivals)
                    ),
                })
            }
        }
    }
}
