//! Diagnostics. Each rule is one file under `rules/`, with its explanation, its logic and its fix.

mod bump;
mod checker;
mod fixing;
pub mod rules;
mod scope;

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::analysis::zone::harmony::Membership;
use crate::engine::reference::ReferenceTable;
use crate::engine::register::Policy;
use crate::engine::register::sample::Sample;
use crate::engine::version::{RulesOrigin, Snapshot, Version};
use crate::error::{Error, Result};
use crate::format::{Document, ProblemKind};
use crate::model::table::MetaChange;
use crate::model::table::{Change, Entry, Row};
use crate::model::text::Span;
use crate::model::text::date;
use crate::model::unicode::display::excerpt;
use crate::progress::Progress;
use scope::Scope;

pub use bump::bump;
pub use checker::{Checker, merged, prove, prove_in_turn, unbumped};
pub use fixing::{Selection, fix_all};

/// How much a diagnostic matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing.
    Info,
    /// Probably a mistake.
    Warning,
    /// The table should not be used as it is.
    Error,
}

impl Severity {
    /// `info`, `warning` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

pub struct Rule {
    pub name: &'static str,
    pub severity: Severity,
    /// When it fires.
    pub summary: &'static str,
    pub why: &'static str,
    /// A table on which it fires.
    pub example: &'static str,
    /// What its fix does, if it has one.
    pub fix: Option<&'static str>,
    logic: Logic,
}

type RowCheck = fn(&Scope, usize, &Row, &mut Vec<Violation>);

enum Logic {
    /// The format's reader finds it.
    Reader(ProblemKind),
    /// Depends only on the row and on the rows of the characters that it mentions, so results can be kept.
    /// Spans count from the row's start.
    Row(RowCheck),
    /// The same, but only for a row that names another character, which most do not.
    LinkedRow(RowCheck),
    /// A row rule, whose diagnostics `condense` replaces by one where many have the same [`Violation::cause`].
    CondensedRow {
        check: RowCheck,
        condense: fn(&Scope, &str, &[&Diagnostic]) -> Option<Violation>,
    },
    Table(fn(&Scope, &mut Vec<Violation>)),
    /// Speaks of all labels, so it may have to search. The workbench does not wait for that.
    Proof {
        work: fn(&Scope) -> Work,
        check: fn(&Scope, &Progress, &mut Vec<Violation>),
    },
}

/// What a rule that speaks of all labels has to do for one table.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Work {
    /// It can find nothing, and is not run.
    Nothing,
    Quick,
    Search,
}

impl Work {
    fn search_if(may_find_something: bool) -> Self {
        if may_find_something { Self::Search } else { Self::Nothing }
    }
}

/// What applying a fix does to the table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Applicability {
    /// Cannot be wrong, and loses no word. Only such a fix applies unasked.
    Harmless,
    /// Keeps the meaning, but guesses what the author meant, or deletes their words.
    Guess,
    /// Keeps the meaning, but rewrites or moves lines all over the file.
    Sweeping,
    ChangesMeaning,
}

#[derive(Debug, Clone)]
pub struct Fix {
    pub title: String,
    pub applicability: Applicability,
    edit: FixEdit,
}

#[derive(Debug, Clone)]
enum FixEdit {
    Changes(Vec<Change>),
    /// Cites a reference, which the user picks, where a row or the whole table cites none.
    Cite(Option<crate::model::table::RowKey>),
    /// Sets this version, dated the day of the fix. Finding the time zone takes as long as checking 5,000 rows.
    VersionOfToday(String),
}

impl Fix {
    pub fn needs_reference(&self) -> bool {
        matches!(self.edit, FixEdit::Cite(_))
    }

    pub fn changes(&self, reference: Option<&str>) -> Vec<Change> {
        match &self.edit {
            FixEdit::Changes(changes) => changes.clone(),
            FixEdit::VersionOfToday(number) => {
                vec![Change::Meta(MetaChange::SetVersion { number: number.clone(), date: date::today() })]
            }
            FixEdit::Cite(row) => {
                reference.map(|id| Change::CiteWhereMissing(row.clone(), id.into())).into_iter().collect()
            }
        }
    }
}

#[derive(Debug, Clone)]
pub struct Violation {
    span: Span,
    pub message: String,
    /// What follows from it.
    pub note: Option<String>,
    /// The entry of another row that is involved.
    pub related: Option<Entry>,
    pub fix: Option<Fix>,
    /// Another fix, where either of two things may be the mistake.
    pub alternative: Option<Fix>,
    /// Set where it is not the rule's default.
    severity: Option<Severity>,
    /// What other rows' findings may have in common with this one.
    cause: Option<Entry>,
}

impl Violation {
    fn new(span: Span, message: String) -> Self {
        Self { span, message, note: None, related: None, fix: None, alternative: None, severity: None, cause: None }
    }

    fn note(self, note: String) -> Self {
        Self { note: Some(note), ..self }
    }

    fn related(self, entry: &str) -> Self {
        Self { related: Some(entry.into()), ..self }
    }

    fn or_fix(self, applicability: Applicability, title: String, change: Change) -> Self {
        Self { alternative: Some(Fix { title, applicability, edit: FixEdit::Changes(vec![change]) }), ..self }
    }

    fn milder_if(self, condition: bool, severity: Severity) -> Self {
        Self { severity: condition.then_some(severity), ..self }
    }

    fn fix(
        self,
        applicability: Applicability,
        title: impl Into<String>,
        changes: impl IntoIterator<Item = Change>,
    ) -> Self {
        let changes: Vec<Change> = changes.into_iter().collect();
        Self {
            fix: (!changes.is_empty()).then(|| Fix {
                title: title.into(),
                applicability,
                edit: FixEdit::Changes(changes),
            }),
            ..self
        }
    }
}

#[derive(Clone)]
pub struct Diagnostic {
    pub rule: &'static Rule,
    pub severity: Severity,
    /// In bytes of the document.
    pub span: Span,
    pub violation: Arc<Violation>,
    /// A hash of what it says, by which it is known again after an edit has moved it.
    pub identity: u64,
}

/// A rule's level as a flag or `lvt.toml` sets it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    #[serde(alias = "off")]
    Allow,
    Info,
    #[serde(alias = "warn")]
    Warning,
    #[serde(alias = "deny")]
    Error,
}

#[derive(Debug, Clone, Default)]
pub struct Options {
    pub policy: Policy,
    pub strict: bool,
    pub deny_warnings: bool,
    pub levels: BTreeMap<&'static str, Level>,
    pub baseline: Option<Snapshot>,
    /// Each with the other tables of its registration.
    pub samples: Vec<(Sample, Vec<Arc<Document>>)>,
    /// What the table may not be looser than.
    pub reference: Option<ReferenceTable>,
    /// Set if all the zone's tables must agree on their variants.
    pub zone: Option<Membership>,
}

impl Options {
    pub fn without_other_tables(&self) -> Self {
        Self { reference: None, zone: None, ..self.clone() }
    }

    /// The document that is being checked as a version, for the checks that are proofs.
    fn version_of(&self, document: &Document) -> Result<Version> {
        let document = Arc::new(document.clone());
        Snapshot { document, policy: self.policy, rules_origin: RulesOrigin::Stated }.into_version()
    }

    fn severity(&self, rule: &Rule, violation: &Violation) -> Option<Severity> {
        let is_about_grammar = matches!(rule.logic, Logic::Reader(ProblemKind::Departure | ProblemKind::StrayText));
        let level = if self.levels.is_empty() { None } else { self.levels.get(rule.name) };
        let severity = match level {
            Some(Level::Allow) => return None,
            _ if self.strict && is_about_grammar => Severity::Error,
            Some(Level::Info) => Severity::Info,
            Some(Level::Warning) => Severity::Warning,
            Some(Level::Error) => Severity::Error,
            None => violation.severity.unwrap_or(rule.severity),
        };
        Some(if self.deny_warnings && severity == Severity::Warning { Severity::Error } else { severity })
    }
}

impl Rule {
    pub fn named(name: &str) -> Result<&'static Self> {
        rules::ALL.iter().copied().find(|rule| rule.name == name).ok_or_else(|| {
            let names: Vec<&str> = rules::ALL.iter().map(|rule| rule.name).collect();
            let close = similar::get_close_matches(name, &names, 1, 0.6);
            let hint =
                close.first().map_or("`lvt explain` lists them".into(), |close| format!("did you mean {close}?"));
            Error::new(format!("there is no rule \"{}\"; {hint}", excerpt(name, 40)))
        })
    }

    /// The rule's entry in the manual, as Markdown that also reads well as plain text.
    pub fn explanation(&self) -> String {
        let example: String = self.example.lines().map(|line| format!("    {line}\n")).collect();
        let fix = self.fix.map_or(String::new(), |fix| format!("\nFix: {fix}.\n"));
        format!("Default: {}. Fires when {}.\n\n{}\n\n{example}{fix}", self.severity.name(), self.summary, self.why)
    }
}

impl Diagnostic {
    fn new(rule: &'static Rule, severity: Severity, violation: Violation) -> Self {
        let mut diagnostic = Self { rule, severity, span: violation.span, violation: Arc::new(violation), identity: 0 };
        let message = &diagnostic.violation.message;
        // A note on the whole file counts its lines, and stays the same note when there is one more.
        diagnostic.identity = if diagnostic.is_about_whole_file() {
            FxBuildHasher.hash_one(message.replace(|c: char| c.is_ascii_digit() || c == ',', ""))
        } else {
            FxBuildHasher.hash_one(message)
        };
        diagnostic
    }

    /// `None` if `options` turn the rule off.
    fn of(rule: &'static Rule, violation: Violation, options: &Options) -> Option<Self> {
        Some(Self::new(rule, options.severity(rule, &violation)?, violation))
    }

    /// One about the whole file's spelling or order only happens to stand on a row.
    pub fn is_about_whole_file(&self) -> bool {
        [&rules::abnf_departure::RULE, &rules::unsorted_rows::RULE].iter().any(|rule| std::ptr::eq(self.rule, *rule))
    }

    /// Stands for the proofs of a table whose zone could not be read.
    pub fn of_unchecked_zone(cause: &Error) -> Self {
        let (rule, span) = (&rules::unharmonized_variant::RULE, Span::default());
        let violation = Violation::new(span, format!("the checks that need other tables could not run: {cause}"));
        Self::new(rule, Severity::Warning, violation)
    }

    pub fn is_bump_due(&self) -> bool {
        std::ptr::eq(self.rule, &rules::version_not_bumped::RULE)
    }
}

pub fn count(diagnostics: &[Diagnostic], severity: Severity) -> usize {
    diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
}

pub fn check(document: &Document, options: &Options) -> Vec<Diagnostic> {
    check_until_cancelled(document, options, &Progress::default())
}

pub fn check_until_cancelled(document: &Document, options: &Options, progress: &Progress) -> Vec<Diagnostic> {
    let (quick, proved) =
        rayon::join(|| Checker::default().run(document, options), || prove(document, options, progress));
    merged(quick, proved)
}

#[cfg(test)]
mod testing;
