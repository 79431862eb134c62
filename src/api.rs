//! The library's public types: a thin, stable face over the engine.

use std::path::Path;

use crate::format::Document;
use crate::register::{self, Procedure, collisions};
use crate::workspace::Workspace;
use crate::{Error, Format, Policy, Refusal, Severity, Standing, Variant, check};

/// A table together with the exact text that it was read from.
#[derive(Debug, Clone)]
pub struct Table(Document);

/// Something that a rule found in a table.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The rule's name, such as `one-way-variant`.
    pub rule: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// What is wrong, in a sentence.
    pub message: String,
}

impl Table {
    /// Reads a file, with the encoding and the zone's rules that an `lvt.toml` in or above its folder gives it.
    ///
    /// Lines that cannot be read are no error here: [`Self::check`] reports them.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Workspace::default().read_file(path.as_ref()).map(|opened| Self(opened.document))
    }

    /// Reads a table from memory. Messages call it `name`; a name that ends in `.csv` or `.tsv` marks a spreadsheet.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        Document::from_bytes(name, bytes, None).map(Self)
    }

    /// The bytes that the table was read from; for a spreadsheet, the text table made of it.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        self.0.to_bytes()
    }

    /// The format that it is written in.
    pub fn format(&self) -> Format {
        self.0.format()
    }

    /// The version, as written.
    pub fn version(&self) -> Option<&str> {
        self.0.table().meta.version()
    }

    /// The code points and sequences of the first column, each once.
    pub fn entries(&self) -> impl Iterator<Item = &str> {
        self.0.table().entries().map(|row| row.entry())
    }

    /// What the rules find at their default levels, in the order of the text.
    pub fn check(&self, policy: Policy) -> Vec<Diagnostic> {
        let mut position = self.0.source().positions();
        let diagnostics = check::check(&self.0, &check::Options { policy, ..Default::default() });
        let describe = |found: check::Diagnostic| {
            let (line, column) = position(found.span.start());
            Diagnostic {
                rule: found.rule.name,
                severity: found.severity,
                line,
                column,
                message: found.violation.message.clone(),
            }
        };
        diagnostics.into_iter().map(describe).collect()
    }
}

/// Runs the registration procedure for one or several languages.
#[derive(Debug, Clone)]
pub struct Registrar<'t>(Procedure<'t>);

/// A label with all its variants.
#[derive(Debug, Clone)]
pub struct Package<'t>(register::Package<'t>);

impl<'t> Registrar<'t> {
    /// A label must be valid in every one of `tables`.
    pub fn new(tables: impl IntoIterator<Item = &'t Table>, policy: Policy) -> Self {
        Self(Procedure::new(tables.into_iter().map(|table| table.0.table()), policy))
    }

    /// The package of a U-label or A-label, or why it may not be registered.
    pub fn package(&self, label: &str) -> Result<Package<'t>, Refusal> {
        self.0.run(label).map(Package)
    }

    /// The pairs of `labels`, as U-labels, of which one is in the other's package. Refused labels are left out.
    pub fn collisions(&self, labels: &[&str]) -> Vec<[String; 2]> {
        let parsed = labels.iter().filter_map(|label| self.0.policy.idna.parse(label).ok());
        let accepted: Vec<_> = parsed.filter(|label| self.0.accepts(label)).collect();
        let pairs = collisions::collisions(
            std::slice::from_ref(&self.0),
            accepted.iter().map(|label| label.unicode.as_str()).collect(),
        );
        pairs.into_iter().map(|pair| pair.map(String::from)).collect()
    }
}

impl Package<'_> {
    /// The label in Unicode.
    pub fn u_label(&self) -> &str {
        &self.0.label.unicode
    }

    /// The label as the DNS holds it.
    pub fn a_label(&self) -> &str {
        &self.0.label.ascii
    }

    /// The number of labels before any is dropped, in decimal: it can exceed any machine integer.
    /// It is an upper bound only where the contexts of variants are past the limit on complexity.
    pub fn candidates(&self) -> String {
        self.0.count().to_string()
    }

    /// What becomes of a U-label, or `None` if it is no variant of this one.
    pub fn standing(&self, label: &str) -> Option<Standing> {
        self.0.judge(label.into()).map(|variant| variant.standing)
    }

    /// The labels, lazily: the label itself, the others headed for the zone, then the rest.
    pub fn variants(&self) -> impl Iterator<Item = Variant> {
        self.0.variants_from(&num_bigint::BigUint::ZERO)
    }
}
