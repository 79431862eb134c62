//! Letters of different scripts that look alike (UTS 39), and that two holders can get.
//!
//! Harmony speaks only of what a table or a reference calls variants. ICANN's references for one script call no letter
//! of another script a variant, so a zone can be in harmony while coco and сосо have two holders.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use icu_properties::props::Script;

use super::zone::RegistrationRoute;
use crate::model::unicode::lookalike::skeleton;
use crate::model::unicode::properties::{script, script_name};

/// A letter, and the place of a table that takes it as a name. `None` for plain ASCII.
pub type RoutedLetter = (char, Option<usize>);

#[derive(Debug, Clone)]
pub struct LookAlikes {
    pub scripts: [String; 2],
    /// Never empty. Two holders can register each pair as names, in this order.
    pub pairs: Vec<[RoutedLetter; 2]>,
}

/// Each letter with the offers that have it: plain ASCII first, then the smaller tables.
fn letters_by_skeleton<'o, 't>(
    offers: &'o [RegistrationRoute<'t>],
) -> BTreeMap<String, BTreeMap<char, Vec<&'o RegistrationRoute<'t>>>> {
    // The tables for Chinese, Japanese and Korean mix their scripts, and have too many letters to be worth the time.
    let is_compared = |c: &&char| c.is_alphanumeric() && !matches!(script(**c), Script::Han | Script::Hangul);
    let mut ordered = Vec::from_iter(offers);
    ordered.sort_by_key(|offer| (offer.place.is_some(), offer.usable.len()));
    let mut letters: BTreeMap<String, BTreeMap<char, Vec<&RegistrationRoute>>> = BTreeMap::new();
    for offer in ordered {
        for &letter in offer.usable.iter().filter(is_compared) {
            letters.entry(skeleton(&letter.to_string())).or_default().entry(letter).or_default().push(offer);
        }
    }
    letters
}

/// The first two offers under which two holders get the letters.
fn held_apart(
    first: (char, &[&RegistrationRoute]),
    second: (char, &[&RegistrationRoute]),
) -> Option<[RoutedLetter; 2]> {
    for first_offer in first.1 {
        let Some(held) = first_offer.procedure.registered(&first.0.to_string()) else { continue };
        for second_offer in second.1 {
            let wanted = second_offer.procedure.registered(&second.0.to_string());
            if wanted.is_some_and(|wanted| held.leaves_free(&wanted)) {
                return Some([(first.0, first_offer.place), (second.0, second_offer.place)]);
            }
        }
    }
    None
}

/// The pairs of scripts with the most such letters come first.
pub(super) fn among(offers: &[RegistrationRoute]) -> Vec<LookAlikes> {
    let mut by_scripts: BTreeMap<[String; 2], Vec<[RoutedLetter; 2]>> = BTreeMap::new();
    for letters in letters_by_skeleton(offers).into_values() {
        for (&first, first_offers) in &letters {
            for (&second, second_offers) in letters.range(first..).filter(|(other, _)| script(**other) != script(first))
            {
                let Some(pair) = held_apart((first, first_offers), (second, second_offers)) else { continue };
                let mut scripts = [first, second].map(|letter| script_name(script(letter)));
                scripts.sort();
                by_scripts.entry(scripts).or_default().push(pair);
            }
        }
    }
    let mut found = Vec::from_iter(by_scripts.into_iter().map(|(scripts, pairs)| LookAlikes { scripts, pairs }));
    found.iter_mut().for_each(|look_alikes| look_alikes.pairs.sort_unstable());
    found.sort_by_key(|look_alikes| Reverse(look_alikes.pairs.len()));
    found
}
