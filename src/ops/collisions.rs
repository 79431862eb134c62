//! Finding the names of a list that are variants of each other.

use std::borrow::Cow;
use std::path::PathBuf;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::analysis::table::diff::judge_names;
use crate::engine::variants::Variants;
use crate::engine::zone::Zone;
use crate::error::{Result, bail};
use crate::model::label::list::{are_one_zone, as_registered, zone_of};
use crate::model::label::{Idna, first_label};
use crate::model::unicode::display::{counted, excerpt, glyph};
use crate::progress::Progress;
use crate::project::workspace::Workspace;
use crate::project::workspace::project::{Project, References, ZoneTables};

#[derive(Clone, Copy)]
pub struct CollisionOptions<'a> {
    /// With these, the names are held against them, and not against each other.
    pub reserved: Option<&'a [&'a str]>,
    /// Whether a name counts if one of the tables accepts it. Otherwise all must.
    pub needs_any_table: bool,
    pub variants: Variants,
}

pub struct Collisions {
    /// The distinct names.
    pub total: usize,
    pub refused: usize,
    pub pairs: Vec<[String; 2]>,
    /// Why the answer is no all-clear.
    pub unchecked: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Acceptance {
    Counts,
    /// But not by all, as is asked for.
    BySomeTables,
    Refused,
}

pub fn zone(workspace: &mut Workspace, tables: &[PathBuf], variants: Variants) -> Result<Zone> {
    let references = if variants == Variants::Intended { References::Configured } else { References::None };
    Ok(Project::read_whole(workspace, &ZoneTables::Named(tables.into()), references)?.zone)
}

pub fn run(zone: &Zone, names: &[&str], options: CollisionOptions, progress: &Progress) -> Result<Collisions> {
    let procedure = zone.procedure();
    let routes = if options.needs_any_table {
        procedure.alternatives()
    } else {
        [procedure.clone()].into_iter().chain(procedure.for_plain_ascii()).collect()
    };
    let alternatives =
        if options.needs_any_table || zone.members().len() == 1 { Vec::new() } else { procedure.alternatives() };
    let respelled: Vec<Cow<str>> = names.par_iter().map(|name| as_registered(name)).collect();
    let judged =
        judge_names(&Vec::from_iter(respelled.iter().map(Cow::as_ref)), &[zone.policy().idna], progress, |label| {
            match label {
                Some(label) if routes.iter().any(|route| route.registers(&label)) => Acceptance::Counts,
                Some(label) if alternatives.iter().any(|route| route.registers(&label)) => Acceptance::BySomeTables,
                _ => Acceptance::Refused,
            }
        });
    let having = |wanted| judged.iter().filter(move |(_, acceptance)| *acceptance == wanted).map(|(name, _)| &**name);
    let (accepted, mut unchecked) = (Vec::from_iter(having(Acceptance::Counts)), Vec::new());
    let refused = judged.len() - accepted.len();
    if let Some(first) = having(Acceptance::BySomeTables).next() {
        let count = counted(having(Acceptance::BySomeTables).count(), "name");
        let cause = format!(
            "only some of the tables accept {count}, such as {}; with --any-table, one table is enough",
            glyph(first)
        );
        if accepted.is_empty() {
            bail!("{cause}");
        }
        unchecked.push(cause);
    } else if accepted.is_empty() {
        unchecked.push("every name is refused, so none was compared; `lvt which` says why".into());
    }
    // Such a line is no name that was refused, but one that was not understood.
    if let Some(first) = having(Acceptance::Refused).find(|name| name.contains([' ', '\t', ',', ';', '|', '"'])) {
        unchecked.push(format!("\"{}\" is no single name, and was not compared", excerpt(first, 60)));
    }
    let pairs = match options.reserved {
        Some(reserved) => against(zone, options.variants, accepted, reserved, &mut unchecked)?,
        None => {
            zone.variant_pairs(options.variants, accepted)?.into_iter().map(|pair| pair.map(String::from)).collect()
        }
    };
    Ok(Collisions { unchecked, total: judged.len(), refused, pairs })
}

/// Each name with each reserved one that it is, or is a variant of, or has as a variant. No table need accept those.
pub fn against(
    zone: &Zone,
    variants: Variants,
    names: Vec<&str>,
    reserved: &[&str],
    unchecked: &mut Vec<String>,
) -> Result<Vec<[String; 2]>> {
    let (labels, invalid): (Vec<String>, Vec<&str>) = reserved
        .iter()
        .map(|name| zone.policy().idna.u_label_of(&as_registered(name)).map(String::from).map_err(|_| *name))
        .partition_result();
    if let Some(first) = invalid.first() {
        unchecked.push(format!(
            "left out {} that IDNA refuses, such as {}",
            counted(invalid.len(), "reserved name"),
            excerpt(first, 60)
        ));
    }
    let reserved = FxHashSet::from_iter(labels.iter().map(String::as_str));
    let is_name = FxHashSet::from_iter(names.iter().copied());
    let all = names.iter().chain(reserved.difference(&is_name)).copied().collect();
    let related = zone.variant_pairs(variants, all)?.into_iter().flat_map(|[one, other]| [[one, other], [other, one]]);
    let mut pairs = Vec::from_iter(related.chain(reserved.iter().map(|name| [*name, *name])));
    pairs.retain(|[name, other]| is_name.contains(name) && reserved.contains(other));
    pairs.sort_unstable();
    Ok(pairs.into_iter().map(|pair| pair.map(String::from)).collect())
}

/// The full names that have one label, under two of the variant TLDs.
pub fn across_tlds(names: &[&str], variant_tlds: &[String], idna: Idna) -> Vec<[String; 2]> {
    let keyed = |&name: &&'_ str| {
        Some((
            idna.u_label_of(&as_registered(first_label(name))).ok()?.into_owned(),
            zone_of(name)?.to_owned(),
            name.to_owned(),
        ))
    };
    let mut keyed: Vec<_> = names.par_iter().filter(|_| !variant_tlds.is_empty()).filter_map(keyed).collect();
    keyed.par_sort_unstable();
    let pairs = keyed.chunk_by(|one, next| one.0 == next.0).flat_map(|same| same.windows(2));
    let are_variants = |zones: [&str; 2]| are_one_zone(zones, variant_tlds) && !are_one_zone(zones, &[]);
    pairs
        .filter(|pair| are_variants([&pair[0].1, &pair[1].1]))
        .map(|pair| [pair[0].2.clone(), pair[1].2.clone()])
        .collect()
}
