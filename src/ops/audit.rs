//! Holding a table against its reference, and bringing it in line.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::analysis::table::audit::{Audit, Auditor, Finding, Fixed};
use crate::analysis::table::convert::as_ruleset;
use crate::engine::prove::Effort;
use crate::engine::reference::ReferenceTable;
use crate::engine::version::Version;
use crate::error::{Error, Result};
use crate::model::unicode::language::Tag;
use crate::progress::Progress;
use crate::project::workspace::config_edit::ConfigChange;
use crate::project::workspace::project::{Project, References, ZoneTables};
use crate::project::workspace::zone_rule_edit::ZoneRuleEdit;
use crate::project::workspace::{Opened, TableEdit, Workspace, Writes};

/// Where a table's reference comes from.
#[derive(Clone, Copy)]
pub enum Against<'a> {
    /// The one that `lvt.toml` gives it, if any.
    Configured,
    /// A file, or a folder from which the tag picks one. Without a tag, the table's own does.
    Named(&'a Path, Option<&'a Tag>),
    /// The same, where a folder need not have one that suits.
    AnyOf(&'a Path),
}

/// Which fixes are applied, and where.
pub struct Fixing<'a> {
    pub is_chosen: &'a (dyn Fn(&Finding) -> bool + Sync),
    /// The name of a new ruleset, which is fixed in place of the table.
    pub ruleset: Option<&'a Path>,
    /// Whether a text table that cannot conform as text becomes a ruleset beside it.
    pub converts_if_needed: bool,
    /// Whether the new variants get the reference's types.
    pub adopts_types: bool,
}

#[derive(Default)]
pub struct AuditOptions<'a> {
    pub fixing: Option<Fixing<'a>>,
    /// The registry's own names, to say what each fix costs.
    pub names: Option<&'a [&'a str]>,
    pub effort: Effort,
}

pub struct Audited {
    /// What the fixes were applied to: the table, or its conversion.
    pub unfixed: Version,
    /// With its fixes.
    pub version: Version,
    pub reference: String,
    /// Of the version with its fixes.
    pub audit: Audit,
    pub fixed: Fixed,
    /// The registry's names that the fixes refuse.
    pub refused: Option<Vec<String>>,
    /// The new file that takes the table's place.
    pub ruleset: Option<PathBuf>,
    pub writes: Writes,
}

/// `None` if `lvt.toml` gives the table no reference, or a folder in which none suits.
pub fn reference(workspace: &mut Workspace, table: &Opened, against: Against) -> Result<Option<ReferenceTable>> {
    let file = match against {
        Against::Configured => workspace.configured_reference(table)?,
        Against::AnyOf(named) => workspace.find_reference(named, &table.path, table.tag(), Some(table.table()))?,
        Against::Named(named, tag) => {
            Some(workspace.reference_file(named, &table.path, tag.cloned().or(table.tag()), Some(table.table()))?)
        }
    };
    file.map(|file| workspace.read_reference(&file, table)).transpose()
}

/// Only where the table is looser, which is all that the verdict needs.
pub fn looseness(version: &Version, reference: &ReferenceTable, progress: &Progress) -> Audit {
    Auditor::new(version, reference, progress).looseness()
}

/// The fixed table, without an audit of it.
pub fn fix(
    version: &Version,
    reference: &ReferenceTable,
    is_chosen: &(dyn Fn(&Finding) -> bool + Sync),
    effort: Effort,
    progress: &Progress,
) -> Result<(Version, Fixed)> {
    Auditor::new(version, reference, progress).with(effort).fix(&|finding, _| is_chosen(finding))
}

fn writes_of(table: &Opened, fixed_version: &Version, fixed: &Fixed, ruleset: Option<&Path>) -> Result<Writes> {
    let mut writes = Writes::default();
    if let Some(path) = ruleset {
        writes.new_files.push((path.into(), fixed_version.document.to_bytes()?));
        if table.entry().is_some() {
            writes.config.push((table.clone(), ConfigChange::ReplaceByRuleset(path.into())));
        }
        return Ok(writes);
    }
    if !fixed.zone_rules.is_empty() {
        writes.config.push((table.clone(), ConfigChange::ZoneRules(ZoneRuleEdit::Add(fixed.zone_rules.clone()))));
    }
    writes.edits.extend(TableEdit::of(table, fixed_version.document.clone()));
    Ok(writes)
}

/// Gives the variants that the fixes have reserved their types, if that is asked for.
fn with_adopted_types(
    version: &Version,
    (reserving, mut fixed): (Version, Fixed),
    reference: &ReferenceTable,
    fixing: &Fixing,
    effort: Effort,
    progress: &Progress,
) -> Result<(Version, Fixed)> {
    let auditor = Auditor::new(version, reference, progress).with(effort);
    let Some(adopted) = fixing.adopts_types.then(|| auditor.adopt_types(&reserving)).transpose()?.flatten() else {
        return Ok((reserving, fixed));
    };
    let (result, further) = fix(&adopted, reference, fixing.is_chosen, effort, progress)?;
    fixed.done.extend(further.done);
    fixed.done.sort_by_key(|(kind, _)| *kind);
    fixed.zone_rules.extend(further.zone_rules);
    fixed.has_adopted_types = true;
    Ok((result, fixed))
}

pub fn run(table: &Opened, reference: &ReferenceTable, options: &AuditOptions, progress: &Progress) -> Result<Audited> {
    let original = table.version()?;
    let auditor = |version| Auditor::new(version, reference, progress).with(options.effort);
    let (mut unfixed, mut version, mut fixed) = (original.clone(), original.clone(), Fixed::default());
    let (mut refused, mut ruleset, mut writes) = (None, None, Writes::default());
    if let Some(fixing) = &options.fixing {
        ruleset = fixing.ruleset.map(Path::to_owned);
        let (is_chosen, effort) = (fixing.is_chosen, options.effort);
        let mut result = None;
        if ruleset.is_none() && fixing.converts_if_needed && !original.table().holds_rules() {
            let conforms = |(version, _): &(Version, Fixed)| {
                Auditor::new(version, reference, progress).with(effort).verdict() == Some(true)
            };
            result = auditor(&original).fix_unless_partial(&|finding, _| is_chosen(finding))?.filter(conforms);
            ruleset = result.is_none().then(|| table.path.with_extension("xml"));
        }
        if let Some(path) = &ruleset {
            unfixed = as_ruleset(&original, &path.display().to_string(), progress)?;
        }
        let result = result.map_or_else(|| fix(&unfixed, reference, is_chosen, effort, progress), Ok)?;
        (version, fixed) = with_adopted_types(&unfixed, result, reference, fixing, effort, progress)?;
        refused = options.names.map(|names| auditor(&original).newly_refused(&version, names));
        writes = writes_of(table, &version, &fixed, ruleset.as_deref())?;
    }
    let mut audit = auditor(&version).audit();
    fixed.withdraw_from(&mut audit, version.table());
    if let Some(names) = options.names {
        auditor(&version).weigh(&mut audit, names);
    }
    Ok(Audited { unfixed, version, reference: reference.version.name().into(), audit, fixed, refused, ruleset, writes })
}

/// `None` for a table without a reference.
pub fn side_by_side(
    tables: &[(Opened, Option<ReferenceTable>)],
    options: &AuditOptions,
    progress: &Progress,
) -> Vec<Result<Option<Audited>>> {
    let audit = |(table, reference): &(Opened, Option<ReferenceTable>)| {
        reference.as_ref().map(|reference| run(table, reference, options, progress)).transpose()
    };
    tables.par_iter().with_max_len(1).map(audit).collect()
}

pub struct FixedProject {
    /// The tables that got a fix.
    pub count: usize,
    pub writes: Writes,
    /// Why some tables still do not conform.
    pub errors: Vec<Error>,
}

/// All the fixes of every table that has a reference. A text table that cannot conform becomes a ruleset.
pub fn fix_project(workspace: &mut Workspace, tables: &ZoneTables, progress: &Progress) -> Result<FixedProject> {
    let (project, mut audited) = (Project::read(workspace, tables, References::None)?, Vec::new());
    let mut fixed = FixedProject { count: 0, writes: Writes::default(), errors: project.zone.troubles() };
    for table in project.usable() {
        match reference(workspace, table, Against::Configured) {
            Ok(reference) => audited.push((table.clone(), reference)),
            Err(error) => fixed.errors.push(error),
        }
    }
    let fixing = Fixing { is_chosen: &|_| true, ruleset: None, converts_if_needed: true, adopts_types: false };
    let outcomes = side_by_side(&audited, &AuditOptions { fixing: Some(fixing), ..AuditOptions::default() }, progress);
    for ((table, _), outcome) in audited.iter().zip(outcomes) {
        match outcome {
            Ok(Some(one)) => {
                fixed.count += usize::from(!one.fixed.done.is_empty());
                fixed.errors.extend(
                    (one.audit.conforms() != Some(true)).then(|| Error::at(table.name(), one.audit.headline())),
                );
                fixed.writes.extend(one.writes);
            }
            Ok(None) => {}
            Err(error) => fixed.errors.push(error.within(table.name())),
        }
    }
    Ok(fixed)
}
