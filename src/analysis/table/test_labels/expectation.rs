//! What a file says of a label, held against what the table makes of it.

use std::collections::BTreeSet;

use crate::engine::register::{Package, Procedure, Standing};
use crate::limits;
use crate::model::label::{Idna, unchecked_u_label};
use crate::model::unicode::display::{glyph, glyphs};

#[derive(Debug, Clone)]
pub enum Claim {
    Allocatable,
    Unallocatable,
    /// A variant of `of` that its holder may have in the zone, or else one that nobody may.
    Variant {
        of: String,
        is_allocatable: bool,
    },
    /// A ruleset's word for the label itself.
    Disposition(String),
    /// The labels of its package with this standing: all of them, or only some.
    Labels {
        standing: Standing,
        labels: Vec<String>,
        is_complete: bool,
    },
}

#[derive(Debug, Clone)]
pub struct Expectation {
    pub line: usize,
    /// As the file has it.
    pub label: String,
    /// They are tried in turn, and the first that is false counts.
    pub claims: Vec<Claim>,
}

#[derive(Debug, Clone, serde::Serialize)]
pub struct Failure {
    pub label: String,
    pub u_label: String,
    pub variant_of: Option<String>,
    pub line: usize,
    pub expected: String,
    pub got: String,
    /// Why the table answers as it does.
    pub reason: String,
}

struct Difference {
    expected: String,
    got: String,
    reason: String,
}

fn differ(expected: &str, got: &str, reason: impl ToString) -> Result<(), Difference> {
    Err(Difference { expected: expected.into(), got: got.into(), reason: reason.to_string() })
}

/// Also of a label that IDNA refuses.
fn u_label(idna: Idna, label: &str) -> String {
    idna.parse(label).map(|label| label.unicode).ok().or_else(|| unchecked_u_label(label)).unwrap_or(label.into())
}

/// The package of a label that a zone would register, or why it would not.
fn registered<'t>(procedure: &Procedure<'t>, label: &str) -> Result<Package<'t>, String> {
    let package = procedure.run(label).map_err(|refusal| refusal.to_string())?;
    package.bar_to_registration().map_or(Ok(package), |refusal| Err(refusal.to_string()))
}

/// The action that decides on a label of the package or, in a text table, the column.
fn ground(procedure: &Procedure, package: &Package, label: &str) -> String {
    let table = procedure.tables[0];
    match table.ways(&package.label.unicode, label).first() {
        Some(way) => {
            format!("{} decides", table.name_of_bar(&crate::engine::register::RefusalCause::Action(way.action)))
        }
        None if label == package.label.unicode => "the table has all its characters, and no rule refuses it".into(),
        None if package.standing(label) == Standing::Zone => "it is made of preferred variants".into(),
        None => "it is not made of preferred variants alone".into(),
    }
}

fn check_variant(procedure: &Procedure, of: &str, label: &str, is_allocatable: bool) -> Result<(), Difference> {
    let expected = if is_allocatable { "allocatable" } else { "blocked" };
    let package = match registered(procedure, of) {
        Ok(package) => package,
        Err(reason) => {
            return differ(expected, "no variant", format!("the label that it belongs to is refused: {reason}"));
        }
    };
    let label = u_label(procedure.policy.idna, label);
    if let Some(ruling) = package.ruling(&label) {
        return if ruling.is_zone_label() == is_allocatable {
            Ok(())
        } else {
            differ(
                expected,
                if is_allocatable { "blocked" } else { "allocatable" },
                ground(procedure, &package, &label),
            )
        };
    }
    let dropped = package.judge(label.clone()).and_then(|variant| variant.reason);
    match (registered(procedure, &label), dropped) {
        // ICANN's files list a variant as blocked that is no valid label at all.
        (Err(_), _) if !is_allocatable => Ok(()),
        (_, Some(refusal)) => differ(expected, "invalid", refusal),
        (Err(reason), None) => differ(expected, "invalid", reason),
        (Ok(_), None) => {
            differ(expected, "no variant", "the table's variants do not make it, so another holder could get it")
        }
    }
}

fn check_labels(package: &Package, standing: Standing, labels: &[String], is_complete: bool) -> Result<(), Difference> {
    let listed = BTreeSet::from_iter(labels.iter().map(|label| u_label(package.idna(), label)));
    let said = |label: &str, standing: &str| format!("{} {standing}", glyph(label));
    if let Some(label) = listed.iter().find(|label| package.standing(label) != standing) {
        let (got, reason) = match package.judge(label.clone()) {
            Some(variant) => (
                variant.standing.name(),
                variant.reason.map_or(format!("its disposition is {}", variant.disposition), |why| why.to_string()),
            ),
            None => ("no variant", "the table's variants do not make it".into()),
        };
        return differ(&said(label, standing.name()), &said(label, got), reason);
    }
    let own = if is_complete { package.list(limits::ENUMERATION).0 } else { Vec::new() };
    let unlisted = own.iter().filter(|variant| variant.standing == standing && !listed.contains(&variant.label));
    match &Vec::from_iter(unlisted.map(|variant| variant.label.as_str()))[..] {
        [] => Ok(()),
        all @ [first, ..] => differ(
            &said(first, "not listed"),
            &said(first, standing.name()),
            format!("the answer lacks {}", glyphs(all)),
        ),
    }
}

impl Claim {
    fn check(&self, procedure: &Procedure, label: &str) -> Result<(), Difference> {
        match (self, registered(procedure, label)) {
            (Self::Variant { of, is_allocatable }, _) => check_variant(procedure, of, label, *is_allocatable),
            (Self::Allocatable, Ok(_)) | (Self::Unallocatable, Err(_)) => Ok(()),
            (Self::Allocatable, Err(reason)) => differ("allocatable", "unallocatable", reason),
            (Self::Unallocatable, Ok(package)) => {
                differ("unallocatable", "allocatable", ground(procedure, &package, &package.label.unicode))
            }
            (Self::Disposition(word), _) => match procedure.run(label) {
                Ok(package) => match package.disposition().filter(|own| own != word) {
                    Some(own) => differ(word, own, ground(procedure, &package, &package.label.unicode)),
                    None => Ok(()),
                },
                Err(refusal) => differ(word, "invalid", refusal),
            },
            (Self::Labels { standing, labels, is_complete }, _) => match procedure.run(label) {
                Ok(package) => check_labels(&package, *standing, labels, *is_complete),
                Err(refusal) => differ("allocatable", "unallocatable", refusal),
            },
        }
    }
}

impl Expectation {
    /// `procedure` has one table.
    pub fn failure(&self, procedure: &Procedure) -> Option<Failure> {
        let false_claim = |claim| Some((claim, Claim::check(claim, procedure, &self.label).err()?));
        let (claim, Difference { expected, got, reason }) = self.claims.iter().find_map(false_claim)?;
        let variant_of = if let Claim::Variant { of, .. } = claim { Some(of.clone()) } else { None };
        let u_label = u_label(procedure.policy.idna, &self.label);
        Some(Failure { label: self.label.clone(), u_label, variant_of, line: self.line, expected, got, reason })
    }
}
