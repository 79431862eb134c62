//! The harmony of one table with its zone.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::gap::Harmony;
use super::survey::Focus;
use super::zone::Harmonizer;
use crate::engine::version::Version;
use crate::engine::zone::Zone;
use crate::error::{Error, Result};
use crate::progress::Progress;

/// A zone, and once one of its tables has asked, whether it is in harmony. If so, no other table has to search.
#[derive(Debug)]
pub struct SurveyedZone {
    pub zone: Zone,
    harmony: OnceLock<Result<Harmony>>,
}

/// A table's place in a zone.
#[derive(Debug, Clone)]
pub struct Membership {
    pub surveyed: Arc<SurveyedZone>,
    /// As the zone has it.
    pub path: PathBuf,
}

impl SurveyedZone {
    pub fn new(zone: Zone) -> Self {
        Self { zone, harmony: OnceLock::new() }
    }

    /// Worth it only where most of the zone's tables are going to ask.
    pub fn survey(&self, progress: &Progress) {
        let _ = self.harmony.set(Harmonizer::new(&self.zone, progress).survey());
    }
}

impl Membership {
    pub fn troubles(&self) -> Vec<Error> {
        self.surveyed.zone.troubles()
    }

    /// The zone with `version` as this table, the table's index, and the proof of harmony if that is known.
    fn with(&self, version: Version) -> Result<(Zone, usize, Option<Harmony>)> {
        let SurveyedZone { zone, harmony } = &*self.surveyed;
        let index =
            zone.index_of(&self.path).ok_or_else(|| Error::new("the zone's copy of this table cannot be used"))?;
        let is_as_surveyed = zone.members()[index].version.document.text() == version.document.text();
        let proof = match harmony.get() {
            Some(Ok(harmony)) if is_as_surveyed && harmony.is_in_harmony() == Some(true) => Some(harmony.clone()),
            _ => None,
        };
        Ok((zone.revised([(index, version)]), index, proof))
    }

    /// The gaps that this table has to close, with what closes them, and those of plain ASCII names with its names.
    pub fn own_gaps(&self, version: Version, progress: &Progress) -> Result<Harmony> {
        let (zone, index, proof) = self.with(version)?;
        if let Some(harmony) = proof {
            return Ok(harmony);
        }
        let harmonizer = Harmonizer::new(&zone, progress);
        let mut harmony = harmonizer.survey_of(Focus::FirstName(index))?;
        harmonizer.close_in(index, &mut harmony.gaps);
        Ok(harmony)
    }

    /// The gaps in which either name is under this table.
    pub fn involving_gaps(&self, version: Version, progress: &Progress) -> Result<Harmony> {
        let (zone, index, proof) = self.with(version)?;
        proof.map_or_else(|| Harmonizer::new(&zone, progress).survey_of(Focus::EitherName(index)), Ok)
    }
}
