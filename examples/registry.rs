//! The core of a registry: first come, first served. Each name is looked up by its index label.
//!
//! `cargo run --example registry -- tables/zh-hant.txt 網路 网路 大學`
//!
//! Without labels, it reads them from standard input, one a line.

use std::collections::HashMap;
use std::error::Error;
use std::io::{self, BufWriter, Write};

use lvt::{Policy, Refusal, RefusalKind, Severity, Standing, Table, ZoneRegistrar};

/// Result codes of EPP (RFC 5730 section 3).
const SYNTAX_ERROR: u16 = 2005;
const OBJECT_EXISTS: u16 = 2302;
const POLICY_ERROR: u16 = 2306;
const COMMAND_FAILED: u16 = 2400;

struct Rejection {
    code: u16,
    reason: String,
}

impl From<Refusal> for Rejection {
    fn from(refusal: Refusal) -> Self {
        use RefusalKind::*;
        let code = match refusal.kind() {
            Decoding | Normalization | Characters | Hyphens | LeadingMark | Context | Direction | Length => {
                SYNTAX_ERROR
            }
            Table => COMMAND_FAILED,
            _ => POLICY_ERROR,
        };
        Self { code, reason: refusal.to_string() }
    }
}

struct Registry {
    zone: ZoneRegistrar,
    /// The registered names by their index labels. A server keeps these in a database.
    names: HashMap<String, Vec<String>>,
}

impl Registry {
    /// Gives the A-labels to delegate.
    fn register(&mut self, label: &str) -> Result<Vec<String>, Rejection> {
        let package = self.zone.package(label)?;
        let alike = self.names.entry(self.zone.index_label(label)?).or_default();
        // An index that is not exact can bring other names than variants together, so each match is confirmed.
        let earlier = alike.iter().map(|name| self.zone.package(name)).collect::<Result<Vec<_>, _>>()?;
        if let Some(holder) = earlier.iter().find(|earlier| earlier.blocks(&package)) {
            return Err(Rejection { code: OBJECT_EXISTS, reason: format!("it belongs to {}", holder.u_label()) });
        }
        let is_taken = |label: &str| {
            earlier.iter().any(|earlier| matches!(earlier.standing(label), Some(Standing::Zone | Standing::Reserved)))
        };
        let free = package.active_labels()?.filter(|variant| !is_taken(&variant.label));
        alike.push(package.u_label().into());
        Ok(free.filter_map(|variant| variant.a_label).collect())
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let table = Table::open(arguments.next().ok_or("give a table, then labels")?)?;
    if let Some(error) = table.check(Policy::default()).iter().find(|found| found.severity == Severity::Error) {
        return Err(format!("line {}: {}", error.line, error.message).into());
    }
    let mut labels = Vec::from_iter(arguments);
    if labels.is_empty() {
        labels = io::stdin().lines().collect::<Result<_, _>>()?;
    }
    let mut registry = Registry { zone: ZoneRegistrar::new([table], Policy::default()), names: HashMap::new() };
    let mut out = BufWriter::new(io::stdout().lock());
    for label in labels {
        match registry.register(&label) {
            Ok(delegated) => writeln!(out, "{label} is registered; delegate {}", delegated.join(" "))?,
            Err(Rejection { code, reason }) => writeln!(out, "{label} is refused with {code}: {reason}")?,
        }
    }
    Ok(out.flush()?)
}
