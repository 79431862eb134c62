//! The effects that two packages of one label show.

use super::outcome::Outcome;
use crate::engine::prove::Effect;
use crate::engine::register::Package;
use crate::model::label::{Refusal, TooComplex};

/// Labels of two packages that are judged one by one before any set is built.
const FEW_LABELS: usize = 24;
/// Labels of a difference that are tried before it is given up as too complex.
const MOST_TRIED: usize = 2_000;

/// Each effect that two packages of one label show, with a label of the package that shows it.
pub fn effects(old: &Package, new: &Package) -> Result<Vec<(Effect, String)>, TooComplex> {
    let mut found: Vec<(Effect, String)> = Vec::new();
    if old.policy().makes_packages_like(new.policy()) && old.is_plainly_equal(new) {
        return Ok(found);
    }
    let mut judge = |label: String| {
        let effect = Effect::between(old.ruling(&label), new.ruling(&label));
        if let Some(effect) = effect.filter(|effect| found.iter().all(|(known, _)| known != effect)) {
            found.push((effect, label));
        }
        effect.is_some()
    };
    let mut labels: Vec<String> = Vec::new();
    let mut is_all = true;
    for part in old.parts().chain(new.parts()) {
        is_all &= part.size() <= FEW_LABELS;
        labels.extend(part.iter().take(if is_all { FEW_LABELS } else { 0 }));
    }
    if is_all {
        labels.sort_unstable();
        labels.dedup();
        labels.into_iter().for_each(|label| _ = judge(label));
    } else {
        let sides: [Result<&Package, &Refusal>; 2] = [Ok(old), Ok(new)];
        let outcome = Outcome::of_sides(sides, MOST_TRIED);
        let mut is_known = outcome.is_known;
        for part in outcome.parts() {
            is_known &= part.labels.iter().take(MOST_TRIED).any(&mut judge) || part.labels.size() <= MOST_TRIED;
        }
        if !is_known && found.is_empty() {
            return Err(TooComplex);
        }
    }
    found.sort();
    Ok(found)
}
