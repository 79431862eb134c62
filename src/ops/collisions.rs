//! Finding the names of a list that are variants of each other.

use std::path::PathBuf;

use crate::analysis::table::diff::judge_names;
use crate::engine::variants::Variants;
use crate::engine::zone::Zone;
use crate::error::Result;
use crate::error::bail;
use crate::model::label::list::as_registered;
use crate::model::unicode::display::{counted, excerpt, glyph};
use crate::progress::Progress;
use crate::project::workspace::Workspace;
use crate::project::workspace::project::{Project, References, ZoneTables};
use rayon::prelude::*;
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub struct CollisionOptions {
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
    let pairs = zone.variant_pairs(options.variants, accepted)?;
    Ok(Collisions {
        unchecked,
        total: judged.len(),
        refused,
        pairs: pairs.into_iter().map(|pair| pair.map(String::from)).collect(),
    })
}
