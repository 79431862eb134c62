//! What a new version of a table changes: its rows, its variant sets, and the outcomes of labels.

mod annotations;
mod contexts;
mod cosmetic;
mod effect;
mod evidence;
mod header;
mod names;
pub mod outcome;
mod pair;
mod partial_revert;
mod policy;
mod reverting;
mod rows;
mod rules;
mod sets;
mod verdict;
mod witness;

use std::borrow::Cow;

use crate::engine::prove::{Answer, Budget, Cause, Effort, Prover, Question};
use crate::engine::register::Activation;
use crate::engine::version::{RulesOrigin, Version};
use crate::error::{Error, Result};
use crate::format::Document;
use crate::format::convert::lower;
use crate::model::table::rules::ACTIVATED;
use crate::model::table::{Mention, Row};
use crate::model::table::{Table, compare_versions};
use crate::model::unicode::display::{counted, describe};
use crate::progress::Progress;
use contexts::Contexts;
use evidence::Witness;
use pair::Pair;
use partial_revert::{PartialRevert, Unit};
use rules::{AllRules, RuleChanges};
use witness::{EvidenceByChange, Tracer};

pub use annotations::{Annotation, comments_of_variants, quoted};
pub use evidence::Evidence;
pub use header::{HeaderChange, HeaderPart};
pub use names::{ChangedNames, Fate, NameJudge, judge_names};
pub use reverting::{Reversal, definition_for, reversals, reverted};
pub use rows::{Aspect, Kind, RowChange, foreseen};
pub use rules::{RuleChange, RulePart};
pub use sets::SetChange;
pub use verdict::{Verdict, find_difference, has_obvious_change};

pub struct Comparison {
    /// Changes of meaning, in code point order.
    pub rows: Vec<RowChange>,
    pub sets: Vec<SetChange>,
    pub rules: Vec<RuleChange>,
    /// Changes to citations and comments, in the order of the rows.
    pub annotations: Vec<Annotation>,
    pub header: Vec<HeaderChange>,
    /// The other changes that no label can feel.
    pub cosmetic: Vec<String>,
    pub verdict: Verdict,
    /// As they were compared. One whose rules are unknown has those of the other.
    pub versions: [Version; 2],
}

/// The two tables in one model, so that their rows can be listed side by side. No proof rests on this.
fn in_common_terms<'t>(old: &'t Table, new: &'t Table) -> [Cow<'t, Table>; 2] {
    let is_mixed = old.has_variant_types() != new.has_variant_types();
    [old, new].map(|table| {
        if is_mixed && table.has_variant_types() { Cow::Owned(lower(table).table) } else { Cow::Borrowed(table) }
    })
}

/// Whether a holder gets the variants for the zone without asking. `None` if there are none, or if that varies.
fn when_preferred_are_delegated(version: &Version) -> Option<bool> {
    let (table, activation) = (version.table(), version.policy.activate);
    if !table.has_variant_types() {
        let has_preferred = |row: &Row| row.preferred(0).any(|text| text != row.entry());
        return table.entries().any(has_preferred).then_some(activation != Activation::Base);
    }
    let kinds = table.entries().flat_map(Row::links).filter_map(Mention::kind);
    let mut words = table.rules.actions.iter().map(|action| &*action.disposition).chain(kinds);
    match activation {
        Activation::All => Some(true),
        Activation::Base => Some(false),
        Activation::Preferred => (!words.any(|word| word == ACTIVATED)).then_some(false),
    }
}

/// What the searches have found.
struct Proofs {
    verdict: Verdict,
    findings: EvidenceByChange,
    /// A label that the versions treat differently, or the proof that there is none.
    difference: Answer,
}

fn prove(pair: Pair, tracer: &Tracer, rule_count: usize, effort: Effort, progress: &Progress) -> Proofs {
    let mut verdict = Verdict::Compatible;
    let mut findings = EvidenceByChange::new();
    let mut pending: Vec<Unit> = (0..rule_count).map(Unit::Rule).collect();
    for (index, witnesses) in tracer.short_witnesses().into_iter().enumerate() {
        for witness in &witnesses {
            verdict.add(witness);
        }
        match witnesses.into_iter().next() {
            Some(witness) => _ = findings.insert(Unit::Row(index), Evidence::Shown(witness)),
            None => pending.push(Unit::Row(index)),
        }
    }
    let decide = || {
        // Between plain tables, the rows' own witnesses show the effects well enough.
        if verdict == Verdict::Compatible || !pair.old.is_plain() || !pair.new.is_plain() {
            let mut prover = Prover::new(&[pair.old, pair.new], progress).with(effort);
            verdict::decide(pair, &mut prover, &mut verdict);
        }
    };
    // Once the two are known to differ, the other changes need their witnesses whatever the verdict is.
    let (traced, ()) = rayon::join(|| (!findings.is_empty()).then(|| tracer.trace(pending.clone())), decide);
    let mut shown = findings.values().filter_map(Evidence::witness).map(|witness| &witness.example);
    let known = shown.next().or(verdict.counterexamples().next().map(|(_, example)| example));
    let difference = match (known, &verdict) {
        (Some(example), _) => Answer::Found(example.clone()),
        (None, Verdict::Undecided(undecided)) => Answer::Undecided(undecided.clone()),
        // Compatible versions differ only if the new one accepts more.
        (None, _) => {
            Prover::new(&[pair.new, pair.old], progress).with(effort).ask(Question::RefusedBySecond, Budget::VERDICT)
        }
    };
    match difference {
        Answer::None => findings.extend(pending.into_iter().map(|unit| (unit, tracer.no_effect(unit)))),
        _ => findings.extend(traced.unwrap_or_else(|| tracer.trace(pending))),
    }
    for witness in findings.values().filter_map(Evidence::witness) {
        verdict.add(witness);
    }
    Proofs { verdict, findings, difference }
}

/// The verdict alone. `known` are witnesses that have been confirmed.
fn verdict_of(pair: Pair, known: &[Witness], effort: Effort, progress: &Progress) -> Verdict {
    let mut verdict = Verdict::Compatible;
    known.iter().for_each(|witness| verdict.add(witness));
    if pair.old.policy().idna != pair.new.policy().idna {
        policy::short_witnesses(pair).iter().for_each(|witness| verdict.add(witness));
    }
    verdict::decide(pair, &mut Prover::new(&[pair.old, pair.new], progress).with(effort), &mut verdict);
    verdict
}

/// The two versions with one's rules given to the other, if that one's are unknown.
pub fn with_shared_rules(old: &Version, new: &Version) -> Option<[Version; 2]> {
    match (old.with_rules_of(new), new.with_rules_of(old)) {
        (Some(old), _) => Some([old, new.clone()]),
        (None, Some(new)) => Some([old.clone(), new]),
        (None, None) => None,
    }
}

impl Comparison {
    /// If `progress` is cancelled, what is not known by then is undecided.
    pub fn of(old: &Version, new: &Version, effort: Effort, progress: &Progress) -> Self {
        let Some([shared_old, shared_new]) = with_shared_rules(old, new) else {
            return Self::of_known_versions(old, new, effort, progress);
        };
        let mut comparison = Self::of_known_versions(&shared_old, &shared_new, effort, progress);
        let without_rules = verdict_of(Pair { old: old.by_ref(), new: new.by_ref() }, &[], effort, progress);
        if without_rules.name() != comparison.verdict.name() {
            comparison.verdict = Verdict::Undecided(Cause::UnknownRules.into());
            let unknown = RuleChange::new("the rules of lvt.toml".into(), None, Some("may be new".into()));
            comparison.rules.push(RuleChange { evidence: Evidence::Undecided(Cause::UnknownRules), ..unknown });
        }
        comparison
    }

    /// Rows and rules are traced under the new policy. A change of policy is then a change of its own.
    fn of_known_versions(old: &Version, new: &Version, effort: Effort, progress: &Progress) -> Self {
        let mut comparison = Self::under_one_policy(&old.under(new.policy), new, Some((effort, progress)));
        comparison.versions[0] = old.clone();
        comparison.cosmetic.extend(policy::notes_on_zone(old.policy, new.policy));
        if !old.policy.makes_packages_like(new.policy) {
            comparison.add_policy_changes(Pair { old: old.by_ref(), new: new.by_ref() }, effort, progress);
        }
        comparison
    }

    fn add_policy_changes(&mut self, pair: Pair, effort: Effort, progress: &Progress) {
        for change in policy::changes(pair, effort, progress) {
            if change.evidence.reason().is_some() {
                self.cosmetic.push(format!("{} has no effect: {}", change.name, change.lines().join("  ")));
            } else {
                self.rules.push(change);
            }
        }
        let of_rows = self.rows.iter_mut().map(|row| &mut row.evidence);
        let mut witnesses = Vec::new();
        for evidence in of_rows.chain(self.rules.iter_mut().map(|rule| &mut rule.evidence)) {
            if let Evidence::Shown(witness) = evidence {
                *evidence = pair.evidence_in(witness.example.clone());
                witnesses.extend(evidence.witness().cloned());
            }
        }
        self.verdict = verdict_of(pair, &witnesses, effort, progress);
    }

    /// Only what has changed, without a verdict or a witness. That is much quicker, and lists a rewritten rule too.
    pub fn unproved(old: &Version, new: &Version) -> Self {
        let mut comparison = Self::under_one_policy(old, new, None);
        comparison.rules.extend(policy::unproved_changes(old.policy, new.policy));
        comparison
    }

    fn under_one_policy(old: &Version, new: &Version, proving: Option<(Effort, &Progress)>) -> Self {
        let pair = Pair { old: old.by_ref(), new: new.by_ref() };
        let [before, after] = in_common_terms(old.table(), new.table());
        let tables = [&*before, &*after];
        let all_rules = tables.map(AllRules::of);
        let rules = all_rules.each_ref().map(|all| &all.rules);
        let mut contexts = Contexts::new(tables, rules);
        let rows = rows::changes(tables, rules, &mut contexts);
        let rule_changes = RuleChanges::between(all_rules.each_ref(), &mut contexts);

        let find_proofs = || {
            let (effort, progress) = proving?;
            let revert = PartialRevert::new([old.table(), new.table()], rules, &rows, &rule_changes, &contexts.renamed);
            let tracer = Tracer::new(pair, &rows, revert, effort, progress);
            Some(prove(pair, &tracer, rule_changes.changes.len(), effort, progress))
        };
        let documents = [&*old.document, &*new.document];
        let describe = || {
            let annotations = annotations::changes(documents, tables);
            let cosmetic = cosmetic::changes(documents, tables, &rows, &annotations);
            (sets::changes(&before, &after, &rows), annotations, header::changes(documents), cosmetic)
        };
        let (proofs, (sets, annotations, header, mut cosmetic)) = rayon::join(find_proofs, describe);
        cosmetic.extend(rule_changes.cosmetic);
        let (versions, verdict) = ([old.clone(), new.clone()], Verdict::Undecided(Cause::Cancelled.into()));
        let mut comparison =
            Self { rows, sets, rules: rule_changes.changes, annotations, header, cosmetic, verdict, versions };
        let Some(proofs) = proofs else { return comparison };
        comparison.verdict = proofs.verdict;
        for (unit, evidence) in proofs.findings {
            match unit {
                Unit::Row(index) => comparison.rows[index].evidence = evidence,
                Unit::Rule(index) => comparison.rules[index].evidence = evidence,
            }
        }
        match proofs.difference {
            Answer::None => comparison.set_rewrites_aside(tables),
            difference => comparison.account_for(difference, pair),
        }
        comparison
    }

    /// Between versions that mean the same, whatever differs in the rules is a rewrite.
    fn set_rewrites_aside(&mut self, [old, new]: [&Table; 2]) {
        for rule in self.rules.drain(..) {
            self.cosmetic.push(format!("{} has no effect: {}", rule.name, rule.lines().join("  ")));
        }
        for row in self.rows.extract_if(.., |row| row.is_about_rules()) {
            self.cosmetic.push(format!("{} has no effect: {}", describe(&row.entry), row.detail));
        }
        self.sets = sets::changes(old, new, &self.rows);
    }

    /// Lists a difference that lies in no row and no rule, but in how two formats use them.
    fn account_for(&mut self, difference: Answer, pair: Pair) {
        let mut evidence =
            self.rows.iter().map(|row| &row.evidence).chain(self.rules.iter().map(|rule| &rule.evidence));
        let cause = if let Answer::Undecided(undecided) = &difference { undecided.cause } else { Cause::Budget };
        let witness = difference.found().and_then(|example| pair.confirm(&example));
        let is_unexplained = witness.is_some() && evidence.all(|evidence| matches!(evidence, Evidence::NoEffect(_)));
        if is_unexplained || !self.has_changes() {
            let note = "the two versions may turn the same rows into different packages".to_owned();
            let evidence = witness.map_or(Evidence::Undecided(cause), Evidence::Shown);
            self.rules.push(RuleChange { evidence, ..RuleChange::new("dispositions".into(), None, Some(note)) });
        }
    }

    /// All the changes that no label can feel, each in a line.
    pub fn lines_without_meaning(&self) -> impl Iterator<Item = String> {
        let header = self.header.iter().map(HeaderChange::line);
        header.chain(self.cosmetic.iter().cloned()).chain(self.annotations.iter().map(Annotation::line))
    }

    pub fn has_changes(&self) -> bool {
        !self.rows.is_empty() || !self.rules.is_empty()
    }

    pub fn is_compatible(&self) -> bool {
        self.verdict == Verdict::Compatible
    }

    pub fn documents(&self) -> [&Document; 2] {
        self.versions.each_ref().map(|version| &*version.document)
    }

    /// The version numbers, as written.
    pub fn numbers(&self) -> [Option<&str>; 2] {
        self.versions.each_ref().map(|version| version.table().meta.version())
    }

    pub fn is_bumped(&self) -> bool {
        let [old, new] = self.numbers();
        is_higher(new, old)
    }

    /// What the verdict does not show: where the versions' rules come from, and when a holder gets the zone labels.
    pub fn remarks(&self) -> Vec<String> {
        let without = self.versions.iter().filter(|version| version.rules_origin == RulesOrigin::CommitWithoutConfig);
        let timing = match self.versions.each_ref().map(when_preferred_are_delegated) {
            [Some(true), Some(false)] => {
                Some("Preferred variants were delegated with the name, and now wait to be asked for")
            }
            [Some(false), Some(true)] => {
                Some("Preferred variants waited to be asked for, and are now delegated with the name")
            }
            _ => None,
        };
        without.map(|version| version.remark_on_rules()).chain(timing.map(String::from)).collect()
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.rows.iter().filter(|row| row.kind == kind).count()
    }

    /// `2 rows added, 1 changed`.
    pub fn tally(&self) -> String {
        let counts = Kind::ALL
            .into_iter()
            .filter(|&kind| self.count(kind) > 0)
            .map(|kind| format!("{} {}", counted(self.count(kind), "row"), kind.name()));
        let rules =
            (!self.rules.is_empty()).then(|| format!("{} to rules and actions", counted(self.rules.len(), "change")));
        counts.chain(rules).reduce(|all, next| all + ", " + &next).unwrap_or("no change of meaning".into())
    }

    pub fn version_note(&self) -> String {
        let [old, new] = self.numbers().map(|number| number.unwrap_or("none"));
        match (self.is_bumped(), self.has_changes()) {
            (true, _) => format!("The version went from {old} to {new}"),
            (false, true) => format!("The version was not bumped: {old}, then {new}"),
            (false, false) => format!("Version: {old}, then {new}"),
        }
    }
}

/// Whether a comparison would list a change. It fails where that depends on rules which are unknown.
pub fn has_changes(old: &Version, new: &Version, progress: &Progress) -> Result<bool> {
    if let Some(is_changed) = has_obvious_change(old, new.by_ref()) {
        return Ok(is_changed);
    }
    let comparison = Comparison::of(old, new, Effort::default(), progress);
    let is_unknown = |rule: &RuleChange| rule.evidence == Evidence::Undecided(Cause::UnknownRules);
    if comparison.has_changes() && comparison.rows.is_empty() && comparison.rules.iter().all(is_unknown) {
        let cause = format!("it is not known whether the meaning has changed, because {}", Cause::UnknownRules.text());
        return Err(Error::at(new.name(), cause));
    }
    Ok(comparison.has_changes())
}

/// Whether the meaning has changed, and the version is no higher.
pub fn is_bump_due(old: &Version, new: &Version, progress: &Progress) -> Result<bool> {
    Ok(!is_higher(new.table().meta.version(), old.table().meta.version()) && has_changes(old, new, progress)?)
}

/// Whether `version` is above `baseline`. Any version is above none.
pub fn is_higher(version: Option<&str>, baseline: Option<&str>) -> bool {
    version.is_some_and(|version| baseline.is_none_or(|baseline| compare_versions(version, baseline).is_gt()))
}

#[cfg(test)]
mod ruleset_tests;
#[cfg(test)]
mod tests;
