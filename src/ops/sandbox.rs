//! Trying tables in the sandbox registry.

use std::path::{Path, PathBuf};

use super::impact::ImpactInputs;
use crate::analysis::zone::impact::Registrations;
use crate::engine::register::{Package, Policy};
use crate::engine::zone::Zone;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::label::Refusal;
use crate::model::unicode::display::{excerpt, glyph};
use crate::progress::Progress;
use crate::project::sandbox::{Export, Loaded, Registration, Sandbox};
use crate::project::workspace::Workspace;
use crate::project::workspace::project::{ZoneTables, zone_of};

/// The command line's policy wins over the one that the database remembers.
pub fn open(workspace: &Workspace, database: &Path, creates: bool) -> Result<Sandbox> {
    Ok(Sandbox::open(database, creates)?.overruled_by(workspace.overrides.clone()))
}

/// The policy under which names go into `database`, where `stated` is that of the tables.
fn policy_in(workspace: &mut Workspace, database: &Path, stated: Policy) -> Result<Policy> {
    let policy = if database.exists() { open(workspace, database, false)?.policy(stated)? } else { stated };
    if policy != stated {
        workspace.note(format!(
            "the zone keeps the policy that it was filled under: {}; {}",
            policy.in_words(),
            policy.zone.in_words()
        ));
    }
    Ok(policy)
}

/// The tables of a registration. Without any, the zone takes only plain ASCII names.
pub fn registration_zone(workspace: &mut Workspace, database: &Path, tables: &[PathBuf]) -> Result<Zone> {
    let zone = if tables.is_empty() {
        zone_of(&[], &[], workspace.policy_here()?)?
    } else {
        super::preview::project(workspace, tables)?.zone
    };
    let policy = policy_in(workspace, database, zone.policy())?;
    if tables.is_empty() && !policy.zone.takes_ascii {
        bail!("name a table with --table, or give --ascii for plain ASCII names");
    }
    Ok(zone.under(policy))
}

/// What a new holder would get, in `sandbox` if there is one. The first `limit` labels are looked up there.
pub fn try_out<'t>(
    package: Package<'t>,
    sandbox: Option<&Sandbox>,
    limit: usize,
) -> Result<Result<Registration<'t>, Refusal>> {
    let Some(sandbox) = sandbox else { return Ok(Ok(Registration::outside_any_zone(package))) };
    let (listed, _) = package.list(limit.min(limits::ENUMERATION));
    sandbox.try_out(package, &listed)
}

/// Loads a registry's export. The inner error is that of every table which cannot be used.
pub fn load(
    workspace: &mut Workspace,
    database: &Path,
    tables: &[PathBuf],
    list: &Path,
    progress: &Progress,
) -> Result<Result<(Loaded, Registrations), Vec<Error>>> {
    let inputs = ImpactInputs::read(workspace, &ZoneTables::Named(tables.into()), list, None)?;
    // Packages are frozen, so none is made while a table is missing.
    if !inputs.troubles().is_empty() {
        return Ok(Err(inputs.troubles()));
    }
    let zone = inputs.project.zone.under(policy_in(workspace, database, inputs.project.zone.policy())?);
    let export = Export { registrations: &inputs.registrations, zone: &zone, tables: &inputs.table_versions() };
    export.refuse_unknown_tables()?;
    let loaded = open(workspace, database, true)?.load(&export, progress)?;
    Ok(Ok((loaded, inputs.registrations)))
}

/// Whether an empty zone, once one holder has the first name, refuses the second to another.
pub fn conflict(zone: &Zone, names: [&str; 2]) -> Result<bool> {
    let package = |name: &str| {
        let package = super::which::first_route(zone, name).and_then(|route| route.run(name).ok());
        package.ok_or_else(|| Error::new(format!("no table accepts {}", glyph(&excerpt(name, 70)))))
    };
    Ok(!package(names[0])?.leaves_free(&package(names[1])?))
}
