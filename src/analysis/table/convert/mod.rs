//! Converting a table, and proving that the result means what the source does.

use crate::analysis::table::diff::find_difference;
use crate::engine::prove::{Answer, Example};
use crate::engine::register::{Activation, Policy, Standing};
use crate::engine::version::Version;
use crate::error::{Result, bail};
use crate::format::convert::{self, Loss, Target, Written, WrittenPolicy};
use crate::format::{Document, Format};
use crate::model::table::rules::Action;
use crate::model::unicode::display::glyph;
use crate::model::unicode::lookalike::in_package;
use crate::progress::Progress;

/// What of `policy` a converted table says in its rows.
pub fn written_policy(policy: Policy) -> WrittenPolicy {
    let variants = match policy.activate {
        Activation::Preferred => None,
        Activation::All => Some(Standing::Zone),
        Activation::Base => Some(Standing::Reserved),
    };
    WrittenPolicy { idna: policy.idna, is_transitive: policy.transitive, variants }
}

/// Converts one version, or merges several under the first one's policy, so that labels fare as they do now.
///
/// Whatever the result of one version is not proved to keep is among the losses.
pub fn convert(versions: &[&Version], target: Target, progress: &Progress) -> Result<Written<Vec<u8>>> {
    let documents = Vec::from_iter(versions.iter().map(|version| &*version.document));
    let policy = versions.first().map(|first| first.policy).unwrap_or_default();
    let mut written = convert::convert(&documents, target, written_policy(policy))?;
    let [source] = versions else { return Ok(written) };
    if target != Target::Table(Format::Lgr) {
        let lost =
            |rule: &Action| Loss { what: format!("the rule \"{}\" of lvt.toml", rule.comment), changes_meaning: true };
        written.losses.extend(source.table().zone_rules.actions.iter().map(lost));
    }
    if written.losses.iter().any(|loss| loss.changes_meaning) {
        return Ok(written);
    }
    let result = Document::from_bytes(&format!("the result.{}", target.extension()), written.text.clone(), None)?;
    let what = match find_difference(source, &source.revised(result)?, progress) {
        Answer::None => return Ok(written),
        Answer::Found(Example { label, variant }) if label == variant => {
            format!("what becomes of the label {}", glyph(&label))
        }
        Answer::Found(Example { label, variant }) => {
            format!("what becomes of {}", in_package(&variant, &label))
        }
        Answer::Undecided(undecided) => format!("the meaning for certain: {}", undecided.text()),
    };
    written.losses.push(Loss { what, changes_meaning: true });
    Ok(written)
}

/// `version` as a ruleset that holds its rules from `lvt.toml`, and is proved to mean the same.
pub fn as_ruleset(version: &Version, name: &str, progress: &Progress) -> Result<Version> {
    let written = convert(&[version], Target::Table(Format::Lgr), progress)?;
    if let Some(loss) = written.losses.iter().find(|loss| loss.changes_meaning) {
        bail!("a ruleset cannot hold {}; a lossy conversion writes one all the same", loss.what);
    }
    version.revised(Document::from_bytes(name, written.text, None)?)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::analysis::check::{self, Options, Severity};
    use crate::engine::register::Procedure;
    use crate::engine::testing::model::{self, package_by};
    use crate::model::label::Idna;

    fn policies() -> impl Strategy<Value = Policy> {
        let activations = prop::sample::select(&[Activation::Preferred, Activation::All, Activation::Base][..]);
        (prop::sample::select(&[Idna::V2008, Idna::V2003][..]), activations, any::<bool>())
            .prop_map(|(idna, activate, transitive)| Policy { idna, activate, transitive, ..Policy::default() })
    }

    fn lossless(source: &Document, target: Target, policy: Policy) -> Option<Document> {
        let written =
            convert(&[&crate::engine::testing::version(source, policy)], target, &Progress::default()).ok()?;
        let name = format!("t.{}", target.extension());
        written
            .losses
            .iter()
            .all(|loss| !loss.changes_meaning)
            .then(|| Document::from_bytes(&name, written.text, None).unwrap())
    }

    proptest! {
        #![proptest_config(crate::engine::testing::seeded(120))]

        #[test]
        fn every_format_keeps_the_packages_under_every_policy(model in model::tables(), policy in policies()) {
            let source = model.document();
            let first: Vec<Document> = Target::ALL.into_iter().filter_map(|target| lossless(&source, target, policy)).collect();
            prop_assert!(!first.is_empty());
            let second = first.iter().zip(Target::ALL.into_iter().cycle().skip(2)).filter_map(|(from, target)| lossless(from, target, policy));
            for result in second.chain(first.clone()) {
                // A ruleset is read by others, who know nothing of the policy.
                let reading = if result.table().holds_rules() { Policy { idna: policy.idna, ..Policy::default() } } else { policy };
                for label in model::labels(3) {
                    let package = package_by(&Procedure::new([result.table()], reading), &label);
                    prop_assert_eq!(package, model.package_under(policy, &label), "{} in\n{}", label, result.text());
                }
            }
        }

        #[test]
        fn a_ruleset_has_no_warning_about_variants_that_its_source_lacked(model in model::tables()) {
            let warned = |document: &Document| {
                let diagnostics = check::check(document, &Options::default()).into_iter();
                BTreeSet::from_iter(diagnostics.filter(|found| found.severity > Severity::Info).map(|found| found.rule.name))
            };
            let source = model.document();
            let before = warned(&source);
            // A preferred variant is a variant in a ruleset, so its faults get other names there.
            prop_assume!(before.iter().all(|name| !name.contains("preferred")));
            let Some(ruleset) = lossless(&source, Target::Table(crate::Format::Lgr), Policy::default()) else { return Ok(()) };
            let mut added = &warned(&ruleset) - &before;
            // Where several ways lead to one variant, a text table takes the best and a ruleset must choose.
            added.remove("conflicting-ways");
            prop_assert!(added.is_empty(), "{:?} in\n{}", added, ruleset.text());
        }
    }
}
