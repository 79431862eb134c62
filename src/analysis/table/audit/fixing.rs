//! Applying the remedies of an audit, as far as they are proved to keep the table's names.
//!
//! Most remedies do, so all are applied first and proved together. Only if that fails is each step proved.

use std::sync::Arc;

use icu_properties::props::Script;
use rustc_hash::FxHashSet;

use super::auditor::Auditor;
use super::finding::Finding;
use super::outcome::Audit;
use super::patch::Patch;
use super::remedy::{Remedy, RemedyEdit};
use crate::engine::deviation::FindingKind;
use crate::engine::prove::Answer;
use crate::engine::version::Version;
use crate::error::{Error, Result, bail};
use crate::format::Document;
use crate::model::table::zone_rules::ZoneRule;
use crate::model::table::{Table, ZoneKeys};
use crate::model::unicode::properties::script_name;

/// One remedy can uncover the next finding, but not endlessly.
const MOST_ROUNDS: usize = 60;
/// After this many proofs have failed, remedies that fail together are no longer tried apart.
const MOST_FAILED_PROOFS: usize = 100;

/// Which remedies of which findings may be applied.
pub type RemedyFilter<'a> = &'a (dyn Fn(&Finding, &Remedy) -> bool + Sync);

#[derive(Default)]
pub struct Fixed {
    /// Worst first.
    pub done: Vec<(FindingKind, Remedy)>,
    /// To be added to `lvt.toml`. The document has them already.
    pub zone_rules: Vec<ZoneKeys>,
    /// Whether the new variants have the reference's types, and so may be zone labels.
    pub has_adopted_types: bool,
    /// The remedies that were applied or declined. None is tried twice.
    tried: FxHashSet<[String; 2]>,
}

type Step<'f> = (&'f Finding, &'f Remedy);

struct FixRun<'a> {
    auditor: Auditor<'a>,
    /// Set if each step is proved against the table as it was.
    original: Option<&'a Table>,
    document: Document,
    fixed: Fixed,
    failed_proofs: usize,
    /// Whether the last round met a finding that it could not fix.
    is_partial: bool,
}

fn key(finding: &Finding, remedy: &Remedy) -> [String; 2] {
    let rule =
        if finding.kind == FindingKind::Rule && remedy.adds_rule() { finding.cause.to_string() } else { String::new() };
    [rule, remedy.title.clone()]
}

impl Fixed {
    fn untried<'f>(&self, finding: &'f Finding) -> impl Iterator<Item = &'f Remedy> {
        finding.remedies.iter().filter(|remedy| !self.tried.contains(&key(finding, remedy)))
    }

    /// Takes the remedies that were of no use out of an audit of the fixed table.
    pub fn withdraw_from(&self, audit: &mut Audit, table: &Table) {
        for finding in &mut audit.findings {
            finding.remedies = self.untried(finding).cloned().chain([Remedy::last(table)]).collect();
        }
    }

    pub fn dropped_entries(&self) -> impl Iterator<Item = &str> {
        self.done.iter().filter_map(|(_, remedy)| match &remedy.means {
            RemedyEdit::Drop(entry) => Some(entry.as_str()),
            _ => None,
        })
    }
}

impl FixRun<'_> {
    /// Whether most of the table's letters are of other scripts, as with one Cyrillic letter beside a to z.
    fn is_stray(&self, script: Script) -> bool {
        let groups = self.auditor.version.table().letters_by_script();
        let count = |is_own: bool| {
            groups.iter().filter(|(own, _)| (*own == script) == is_own).map(|(_, letters)| letters.len()).sum::<usize>()
        };
        count(true) * 2 <= count(false)
    }

    fn edited(&self, steps: &[Step]) -> Result<Document> {
        let mut document = self.document.clone();
        let remedies = || steps.iter().map(|(_, remedy)| *remedy);
        document.change(&Patch::of([self.document.table(), self.auditor.reference], remedies()))?;
        for remedy in remedies() {
            let RemedyEdit::ZoneRule(keys) = &remedy.means else { continue };
            let mut rules = document.table().zone_rules.clone();
            ZoneRule::of_keys(keys).and_then(|rule| rule.compile(Arc::make_mut(&mut rules))).map_err(Error::new)?;
            document.set_zone_rules(rules);
        }
        let has_script = |script| document.table().letters_by_script().iter().any(|(own, _)| *own == script);
        let drops = remedies().any(|remedy| matches!(remedy.means, RemedyEdit::Drop(_)));
        let main_script = drops.then(|| self.auditor.version.table().main_script()).flatten();
        if let Some(script) = main_script.filter(|script| !has_script(*script) && !self.is_stray(*script)) {
            let script = script_name(script);
            bail!(
                "the fixes would drop every {script} letter, so nothing was changed; the tag or the reference must be wrong"
            );
        } else if document.table().repertoire().next().is_none() {
            bail!("no entry would be left; is this the right reference?");
        }
        document.refuse_unusable().map(|()| document)
    }

    /// Applies as many of `steps` as keep the promise.
    fn apply(&mut self, steps: &[Step]) -> Result<()> {
        let edited = self.edited(steps)?;
        let breach = self.original.map_or(Answer::None, |original| self.auditor.breach(original, edited.table()));
        if breach == Answer::None {
            self.document = edited;
            for &(finding, remedy) in steps {
                if let RemedyEdit::ZoneRule(keys) = &remedy.means {
                    self.fixed.zone_rules.push(keys.clone());
                }
                self.fixed.done.push((finding.kind, remedy.clone()));
            }
            return Ok(());
        }
        self.failed_proofs += 1;
        if steps.len() == 1 || self.failed_proofs > MOST_FAILED_PROOFS {
            return Ok(());
        }
        let label = breach.found().map(|example| example.label).unwrap_or_default();
        let (suspects, others): (Vec<Step>, Vec<Step>) =
            steps.iter().partition(|(finding, _)| label.contains(finding.entry.as_str()));
        let (first, second) = if suspects.is_empty() || others.is_empty() {
            steps.split_at(steps.len() / 2)
        } else {
            (&others[..], &suspects[..])
        };
        self.apply(first).and_then(|()| self.apply(second))
    }

    fn finish(mut self, choice: RemedyFilter) -> Result<Self> {
        for _ in 0..MOST_ROUNDS {
            let fixed = &self.fixed;
            let place_of_next = |finding: &Finding| {
                let is_next = |remedy: &Remedy| {
                    remedy.is_applicable() && !fixed.tried.contains(&key(finding, remedy)) && choice(finding, remedy)
                };
                finding.remedies.iter().position(is_next)
            };
            let findings =
                self.auditor.next_findings(self.document.table(), &|finding| place_of_next(finding).is_some());
            let mut steps = Vec::from_iter(
                findings.iter().filter_map(|finding| Some((finding, &finding.remedies[place_of_next(finding)?]))),
            );
            if self.auditor.progress.is_cancelled() {
                bail!("the fixes were cancelled");
            } else if steps.is_empty() {
                self.is_partial = !findings.is_empty();
                break;
            }
            steps.retain(|(finding, remedy)| self.fixed.tried.insert(key(finding, remedy)));
            self.apply(&steps)?;
        }
        Ok(self)
    }
}

impl<'a> Auditor<'a> {
    fn run_fixes(self, original: Option<&'a Table>, choice: RemedyFilter) -> Result<FixRun<'a>> {
        let (document, fixed) = (Document::clone(&self.version.document), Fixed::default());
        FixRun { auditor: self, original, document, fixed, failed_proofs: 0, is_partial: false }.finish(choice)
    }

    /// Proves the fixes of a run that took them unproved, or else takes them again one step at a time.
    fn proved(self, mut run: FixRun<'a>, choice: RemedyFilter) -> Result<(Version, Fixed)> {
        let table = self.version.table();
        if !run.fixed.done.is_empty() && self.breach(table, run.document.table()) != Answer::None {
            run = self.run_fixes(Some(table), choice)?;
        }
        let FixRun { document: edited, mut fixed, .. } = run;
        fixed.done.sort_by_key(|(kind, _)| *kind);
        Ok((self.version.revised(edited)?, fixed))
    }

    /// Applies the chosen remedies. It is proved that the version which this gives keeps the shared labels, and gains no zone label.
    pub fn fix(self, choice: RemedyFilter) -> Result<(Version, Fixed)> {
        self.proved(self.run_fixes(None, choice)?, choice)
    }

    /// The same, or `None` as soon as it is clear that a finding will remain.
    pub fn fix_unless_partial(self, choice: RemedyFilter) -> Result<Option<(Version, Fixed)>> {
        let mut auditor = self;
        auditor.needs_whole_fix = true;
        let run = auditor.run_fixes(None, choice)?;
        (!run.is_partial).then(|| auditor.proved(run, choice)).transpose()
    }
}
