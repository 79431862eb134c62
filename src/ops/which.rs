//! Which of a zone's tables accept a name, and why the others do not.

use std::path::PathBuf;

use crate::engine::register::{Package, Procedure};
use crate::engine::zone::{Zone, ZoneTable};
use crate::error::Result;
use crate::model::label::Refusal;
use crate::project::workspace::Workspace;
use crate::project::workspace::project::{Project, References, ZoneTables};

pub struct Acceptance<'z> {
    pub accepted_by: Vec<&'z str>,
    pub refused_by: Vec<(&'z str, Refusal)>,
    /// Whether the zone takes it as a plain ASCII name.
    pub is_plain_ascii: bool,
}

/// A table that cannot be run does not keep the others from answering.
pub fn zone(workspace: &mut Workspace, tables: &[PathBuf]) -> Result<Zone> {
    Ok(Project::read(workspace, &ZoneTables::Named(tables.into()), References::None)?.zone)
}

/// The package of a name that a registry would register by `route`.
pub fn registered<'z>(route: &Procedure<'z>, input: &str) -> Result<Package<'z>, Refusal> {
    let package = route.run(input)?;
    package.bar_to_registration().map_or(Ok(package), Err)
}

pub fn run<'z>(zone: &'z Zone, input: &str) -> Acceptance<'z> {
    let is_plain_ascii = zone.procedure().for_plain_ascii().is_some_and(|ascii| ascii.run(input).is_ok());
    let mut acceptance = Acceptance { accepted_by: Vec::new(), refused_by: Vec::new(), is_plain_ascii };
    for ZoneTable { version, .. } in zone.members() {
        match registered(&version.procedure(), input) {
            Ok(_) => acceptance.accepted_by.push(version.name()),
            Err(refusal) => acceptance.refused_by.push((version.name(), refusal)),
        }
    }
    acceptance
}

/// The first table that registers the name, or else the zone's way for plain ASCII names.
pub fn first_route<'z>(zone: &'z Zone, input: &str) -> Option<Procedure<'z>> {
    zone.procedure().alternatives().into_iter().find(|route| registered(route, input).is_ok())
}
