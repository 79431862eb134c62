//! The harmony of one table with its zone.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::gap::Gap;
use super::gap::Harmony;
use super::survey::Focus;
use super::zone::Harmonizer;
use crate::engine::register::Conflicts;
use crate::engine::version::Version;
use crate::engine::zone::Zone;
use crate::error::{Error, Result};
use crate::progress::Progress;

/// A zone, and once one of its tables has asked, its gaps. Then few tables have to search again.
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

    /// The zone with `version` as this table, and the table's index.
    fn with(&self, version: &Version) -> Result<(Zone, usize)> {
        let zone = &self.surveyed.zone;
        let index =
            zone.index_of(&self.path).ok_or_else(|| Error::new("the zone's copy of this table cannot be used"))?;
        Ok((zone.revised([(index, version.clone())]), index))
    }

    /// The part of the whole zone's survey that `is_wanted`, if that settles the question for the table at `index`.
    fn surveyed_part(&self, version: &Version, index: usize, is_wanted: impl Fn(&Gap) -> bool) -> Option<Harmony> {
        let SurveyedZone { zone, harmony } = &*self.surveyed;
        let whole = harmony.get()?.as_ref().ok()?;
        let gaps = Vec::from_iter(whole.gaps.iter().filter(|gap| is_wanted(gap)).cloned());
        // A gap names only one table of its second name. Where conflicts are refused, the first name's searches find them all.
        let is_cleared = zone.policy().zone.conflicts == Conflicts::Refuse
            && zone.troubles().is_empty()
            && !whole.unsettled.contains(&index);
        let is_settled = !gaps.is_empty() || is_cleared || whole.is_in_harmony() == Some(true);
        let is_as_surveyed = zone.members()[index].version.document.text() == version.document.text();
        (is_settled && is_as_surveyed).then(|| Harmony { sources: whole.sources.clone(), gaps, ..Harmony::default() })
    }

    /// The gaps that this table has to close, with what closes them, and those of plain ASCII names with its names.
    pub fn own_gaps(&self, version: Version, progress: &Progress) -> Result<Harmony> {
        let (zone, index) = self.with(&version)?;
        let harmonizer = Harmonizer::new(&zone, progress);
        let is_own = |gap: &Gap| gap.table.or(gap.example().second_table) == Some(index);
        let mut harmony = self
            .surveyed_part(&version, index, is_own)
            .map_or_else(|| harmonizer.survey_of(Focus::FirstName(index)), Ok)?;
        harmonizer.close_in(index, &mut harmony.gaps);
        Ok(harmony)
    }

    /// The gaps in which either name is under this table.
    pub fn involving_gaps(&self, version: Version, progress: &Progress) -> Result<Harmony> {
        let (zone, index) = self.with(&version)?;
        let counts_second = zone.policy().zone.conflicts == Conflicts::LeaveOut;
        let is_involved =
            |gap: &Gap| gap.table == Some(index) || counts_second && gap.example().second_table == Some(index);
        let known = self.surveyed_part(&version, index, is_involved);
        known.map_or_else(|| Harmonizer::new(&zone, progress).survey_of(Focus::EitherName(index)), Ok)
    }
}
