//! Random pairs of tables in any format, alphabet and policy, and their packages by plain enumeration.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::alphabet::{self, Alphabet, YOUNG};
use super::dice::Dice;
use super::ruleset::{self, Ruleset};
use super::text_table::TextTable;
use crate::engine::register::{Activation, Policy};
use crate::engine::version::Version;
use crate::format::Document;
use crate::model::label::Idna;
use crate::model::table::zone_rules::ZoneRule;
use crate::model::unicode::age::UnicodeVersion;

#[derive(Debug, Clone)]
pub enum Rows {
    Text(TextTable),
    Xml(Ruleset),
}

/// A table with its zone's rule, under a policy.
#[derive(Debug, Clone)]
pub struct Sample {
    pub rows: Rows,
    /// A text that no label may hold.
    pub forbidden: Option<String>,
    pub alphabet: Alphabet,
    pub policy: Policy,
}

/// What becomes of a label of a package.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fate {
    pub is_in_zone: bool,
    /// A ruleset's word for it.
    pub word: Option<&'static str>,
}

/// `None` for a label that is refused.
pub type Outcome = Option<BTreeMap<String, Fate>>;

fn random_policy(dice: &mut Dice, alphabet: Alphabet) -> Policy {
    Policy {
        idna: if dice.one_in(3) { Idna::V2003 } else { Idna::V2008 },
        activate: dice.pick(&[Activation::Preferred, Activation::Preferred, Activation::All, Activation::Base]),
        transitive: dice.one_in(4),
        unicode: (alphabet.0.contains(&YOUNG) && dice.one_in(2)).then_some(UnicodeVersion(5, 0)),
        ..Policy::default()
    }
}

impl Rows {
    fn random(dice: &mut Dice) -> Self {
        match dice.below(6) {
            0 | 1 => Self::Text(TextTable::random(dice)),
            2 => Self::Xml(Ruleset::random(dice).with_near_copies(dice)),
            _ => Self::Xml(Ruleset::random(dice)),
        }
    }

    /// Keeps only every `share`th variant.
    pub fn thin_out(&mut self, share: usize) {
        let mut numbers = (1..).map(|number| number % share == 0);
        let mut keeps = || numbers.next() == Some(true);
        match self {
            Self::Text(table) => table.rows.values_mut().flatten().for_each(|cell| cell.retain(|_| keeps())),
            Self::Xml(ruleset) => ruleset.chars.values_mut().for_each(|char| char.mappings.retain(|_| keeps())),
        }
    }

    pub fn edited(&self, dice: &mut Dice) -> Self {
        match (self, dice.below(8)) {
            (Self::Text(table), 0) => Self::Xml(table.as_ruleset()),
            (Self::Text(table), _) => Self::Text(table.edited(dice)),
            (Self::Xml(ruleset), 0 | 1) if ruleset.rules.len() >= 4 => {
                Self::Xml(ruleset.with_swapped_rules(dice).rewritten(dice))
            }
            (Self::Xml(ruleset), _) if ruleset.rules.is_empty() => self.clone(),
            (Self::Xml(ruleset), 2) => Self::Xml(ruleset.edited(dice).rewritten(dice)),
            (Self::Xml(ruleset), _) => Self::Xml(ruleset.edited(dice)),
        }
    }
}

impl Sample {
    /// Two tables that mostly differ by one or two edits, in either order.
    pub fn pair(dice: &mut Dice) -> [Self; 2] {
        let alphabet = dice.pick(&Alphabet::ALL);
        let policy = random_policy(dice, alphabet);
        let random_rule = |dice: &mut Dice| Some(alphabet.spell(&(ruleset::text(dice) + &ruleset::text(dice))));
        let forbidden = if dice.one_in(4) { random_rule(dice) } else { None };
        let first = Self { rows: Rows::random(dice), forbidden, alphabet, policy };
        let mut second = first.clone();
        match dice.below(10) {
            0 => second.rows = Rows::random(dice),
            1 => second.forbidden = random_rule(dice),
            2 | 3 => second.rows = first.rows.edited(dice).edited(dice),
            _ => second.rows = first.rows.edited(dice),
        }
        if dice.one_in(2) { [first, second] } else { [second, first] }
    }

    /// The same, where the second often has another policy, under the same edition of IDNA.
    pub fn versions(dice: &mut Dice) -> [Self; 2] {
        let [first, mut second] = Self::pair(dice);
        if dice.one_in(3) {
            if dice.one_in(2) {
                second = first.clone();
            }
            second.policy = Policy { idna: first.policy.idna, ..random_policy(dice, first.alphabet) };
        }
        [first, second]
    }

    pub fn version(&self) -> Version {
        super::version(&self.document(), self.policy)
    }

    /// Every text of up to four characters of the alphabet.
    pub fn labels(&self) -> Vec<String> {
        ruleset::labels(4).iter().map(|label| self.alphabet.spell(label)).collect()
    }

    pub fn document(&self) -> Document {
        let mut document = match &self.rows {
            Rows::Text(table) => super::document(&table.text(self.alphabet)),
            Rows::Xml(ruleset) => Ruleset { alphabet: self.alphabet, ..ruleset.clone() }.document(),
        };
        if let Some(text) = &self.forbidden {
            let escaped: String = text.chars().map(|c| format!("\\u{:04X}", c as u32)).collect();
            let mut rules = Default::default();
            let rule: ZoneRule = toml::from_str(&format!("name = 'forbidden'\nforbid = [\"{escaped}\"]")).unwrap();
            rule.compile(&mut rules).unwrap();
            document.set_zone_rules(Arc::new(rules));
        }
        document
    }

    /// For the message of a failed test.
    pub fn shown(&self) -> String {
        format!("{:?}, forbidding {:?}\n{}", self.policy, self.forbidden, self.document().text())
    }

    fn is_allowed(&self, label: &str) -> bool {
        alphabet::is_valid(self.policy.idna, label)
            && self.forbidden.as_ref().is_none_or(|text| !label.contains(text))
            && (self.policy.unicode.is_none() || !label.contains(YOUNG))
    }

    /// What the table alone makes of a label in letters: whether each variant is for the zone, and its word.
    fn made(&self, label: &str) -> Outcome {
        let mut package = BTreeMap::new();
        match &self.rows {
            Rows::Xml(ruleset) => {
                let ruleset = Ruleset { alphabet: self.alphabet, idna: self.policy.idna, ..ruleset.clone() };
                for (variant, word) in ruleset.outcome(label)? {
                    package.insert(
                        self.alphabet.spell(&variant),
                        Fate { is_in_zone: word != "blocked", word: Some(word) },
                    );
                }
            }
            Rows::Text(table) => {
                for column in (0..=table.preferred_columns).rev() {
                    for variant in table.product(label, column, self.policy.transitive) {
                        let variant = self.alphabet.spell(&variant);
                        let variant =
                            if self.policy.idna == Idna::V2003 { alphabet::nameprep(&variant) } else { variant };
                        package.insert(variant, Fate { is_in_zone: column < table.preferred_columns, word: None });
                    }
                }
                package.get_mut(&self.alphabet.spell(label))?.is_in_zone = true;
            }
        }
        Some(package)
    }

    pub fn outcome(&self, label: &str) -> Outcome {
        if !self.is_allowed(label) {
            return None;
        }
        let mut package = self.made(&self.alphabet.in_letters(label)?)?;
        package.retain(|variant, _| self.is_allowed(variant));
        // A ruleset's own word says what the holder may have, whatever the policy delegates.
        for (variant, fate) in package.iter_mut().filter(|(_, fate)| fate.word.is_none()) {
            match self.policy.activate {
                Activation::All => fate.is_in_zone = true,
                Activation::Base => fate.is_in_zone &= variant == label,
                Activation::Preferred => {}
            }
        }
        Some(package)
    }

    /// Whether the table accepts a label, found without making its package.
    pub fn accepts(&self, label: &str) -> bool {
        let mut bare = self.clone();
        match &mut bare.rows {
            Rows::Text(table) => table.rows.values_mut().flatten().for_each(Vec::clear),
            Rows::Xml(ruleset) => {
                for (entry, char) in &mut ruleset.chars {
                    char.mappings.retain(|mapping| mapping.text == *entry);
                }
            }
        }
        bare.outcome(label).is_some()
    }
}
