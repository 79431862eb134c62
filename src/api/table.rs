//! Reading and checking a table.

use std::path::Path;

use crate::analysis::check;
use crate::engine::version::Version;
use crate::format::Document;
use crate::model::label::{Refusal, RefusalKind};
use crate::project::config::ZoneRules;
use crate::project::workspace::{Opened, Workspace};
use crate::{Error, Format, Policy, Severity, ops};

/// A table together with the exact text that it was read from.
#[derive(Debug, Clone)]
pub struct Table(pub(super) Opened, pub(super) Option<Refusal>);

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
    /// Reads a file, with the encoding, the zone's rules and the deviations that an `lvt.toml` in or above its folder gives it.
    /// Lines that cannot be read are no error here: [`Self::check`] reports them, and until they are mended the table admits no label.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Workspace::default().read_plain_file(path.as_ref()).map(Self::of)
    }

    fn of(opened: Opened) -> Self {
        let refusal = opened.version().err().map(|cause| Refusal::new(RefusalKind::Table, cause.to_string()));
        Self(opened, refusal)
    }

    /// Reads a table from memory. Messages call it `name`; a name that ends in `.csv` or `.tsv` marks a spreadsheet.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        let document = Document::from_bytes(name, bytes, None)?;
        Ok(Self::of(Opened::governed(document, Path::new(name), Default::default(), &Default::default())))
    }

    /// The policy of the table's `lvt.toml`. Without one, the default.
    pub fn policy(&self) -> Policy {
        self.0.policy
    }

    pub(super) fn version_under(&self, policy: Policy) -> Result<Version, Error> {
        Ok(self.0.version()?.under(policy))
    }

    /// The table under a zone's own rules, in place of those that it had.
    ///
    /// `rules` is TOML with one `[[rule]]` for each, whose keys are those of `[[table.rule]]` in `lvt.toml`.
    ///
    /// ```
    /// let table = lvt::Table::from_bytes("example", "U+0061\nU+0062\n".into())?;
    /// let table = table.with_zone_rules("[[rule]]\nmin-length = 2")?;
    /// let refusal = lvt::Registrar::new([&table], Default::default()).package("a").unwrap_err();
    /// assert_eq!(refusal.kind(), lvt::RefusalKind::ZoneRule);
    /// # Ok::<(), lvt::Error>(())
    /// ```
    pub fn with_zone_rules(mut self, rules: &str) -> Result<Self, Error> {
        self.0.state_rules(ZoneRules::parse("the zone's rules", rules)?.compiled);
        Ok(self)
    }

    /// What messages call it: its path, or the name that it was given.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The bytes that the table was read from; for a spreadsheet, the text table made of it.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        self.0.document.to_bytes()
    }

    /// The format that it is written in.
    pub fn format(&self) -> Format {
        self.0.document.format()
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
        let mut position = self.0.document.source().positions();
        let diagnostics = ops::check::alone(&self.0.document, policy);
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
