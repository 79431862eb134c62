//! How long the A-labels of a set can be, found without encoding any (RFC 3492 section 6.3).

use smallvec::SmallVec;

use super::{ACE_PREFIX, LabelSet};

/// The lowest delta that can take 2, 3, … digits, under the least favourable bias.
const DELTAS_WITH_MORE_DIGITS: [u64; 8] = [1, 36, 1_261, 28_886, 288_886, 2_888_886, 28_888_886, 288_888_886];

fn most_digits(delta: u64) -> usize {
    1 + DELTAS_WITH_MORE_DIGITS.iter().filter(|&&lowest| lowest <= delta).count()
}

/// Whether a label has characters and is sure to fit into the DNS. False says nothing.
pub fn plainly_fits(label: &str) -> bool {
    let mut chars: SmallVec<[u64; 32]> = label.chars().map(u64::from).collect();
    chars.sort_unstable();
    let (length, mut previous) = (chars.len() as u64, 0x80);
    let digits = chars.into_iter().map(|c| match c {
        ..0x80 => 1,
        _ => most_digits((c - std::mem::replace(&mut previous, c) + 1) * length),
    });
    !label.is_empty() && ACE_PREFIX.len() + 1 + digits.sum::<usize>() <= super::MAX_OCTETS
}

impl LabelSet {
    /// No label of the set takes more octets in the DNS.
    pub fn most_octets(&self) -> usize {
        let length = self.longest();
        let mut wide: Vec<u64> = self.alphabet().filter(|c| !c.is_ascii()).map(u64::from).collect();
        wide.sort_unstable();
        wide.dedup();
        let (Some(&lowest), Some(&highest)) = (wide.first(), wide.last()) else { return length };

        // Characters are encoded from the lowest up. Each delta is below (its step up + 1) times the length.
        let (encoded, length_factor) = (self.most_of(|c| !c.is_ascii()), length as u64);
        let first = most_digits((lowest - 0x80 + 1) * length_factor);
        let each_other = most_digits(length_factor);
        // The steps share the distance from the lowest to the highest, and a further digit costs ever more of it.
        let (mut distance, mut steps) = (highest - lowest, (encoded.min(wide.len()) - 1) as u64);
        let (mut further_digits, mut paid) = (0, 0);
        for delta in &DELTAS_WITH_MORE_DIGITS[each_other - 1..] {
            let price = (delta / length_factor).saturating_sub(1).max(1);
            steps = steps.min(distance.checked_div(price - paid).unwrap_or(steps));
            distance -= steps * (price - paid);
            further_digits += steps as usize;
            paid = price;
        }
        // The lowest character of a label need not be the lowest of the set, so its step can be one of those too.
        let first_extra = most_digits((highest - 0x80 + 1) * length_factor) - first;
        let delimiter = usize::from(self.alphabet().any(|c| c.is_ascii()));
        ACE_PREFIX.len() + delimiter + length - encoded
            + first
            + first_extra
            + (encoded - 1) * each_other
            + further_digits
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_dozen_ideographs_are_known_to_fit() {
        assert!(LabelSet::single("國立臺灣師範大學歷史學系").most_octets() <= crate::model::label::MAX_OCTETS);
    }

    proptest! {
        #![proptest_config(crate::engine::testing::seeded(2000))]

        #[test]
        fn no_label_is_longer_than_the_bound(
            labels in prop::collection::vec("([a-z]|[à-ÿ]|[α-ω]|[一-龥]|[\u{20000}-\u{2A6D6}]){1,40}|[一-龥]{1,20}|[α-ω]{1,50}", 1..4),
        ) {
            let bound = LabelSet::of(labels.clone()).most_octets();
            for label in labels {
                let octets = if label.is_ascii() { label.len() } else { 4 + idna::punycode::encode_str(&label).unwrap().len() };
                prop_assert!(octets <= bound, "{label}: {octets} > {bound}");
                prop_assert!(octets <= crate::model::label::MAX_OCTETS || !plainly_fits(&label), "{label}");
            }
        }
    }
}
