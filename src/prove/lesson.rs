//! What a search learns from a candidate that the plain procedure did not confirm.

use super::Reach;
use super::followed::Followed;
use super::lexicon::{Lexicon, Word};
use super::node::Text;
use super::walk::Candidate;
use crate::automata::{State, Terms};

pub struct Teacher<'a> {
    pub lexicon: &'a Lexicon,
    pub tests: &'a [State],
    pub reach: Reach,
}

impl Teacher<'_> {
    /// Adds the likeliest cause of the false candidate to `followed`. False if all that bears on it is followed already.
    pub fn teach(&self, followed: &mut Followed, candidate: &Candidate, may_compose: bool, terms: &mut Terms) -> bool {
        let (label, variant) = (&candidate.example.label, &candidate.example.variant);
        let has_variant = self.reach == Reach::Variants;
        if followed.label.guard_against(label, self.tests, terms)
            || has_variant && !may_compose && followed.variant.guard_against(variant, self.tests, terms)
        {
            return true;
        }
        for assumption in &candidate.assumptions {
            let (text, track) = match assumption.text {
                Text::Label => (label, &mut followed.label),
                Text::Variant => (variant, &mut followed.variant),
            };
            let state = terms.read(assumption.rule, text);
            if terms.matches(state) != assumption.matches {
                return track.follow([assumption.rule]);
            }
        }
        let mut of_label = Vec::new();
        let mut of_mappings = Vec::new();
        for (entry, word) in self.words_in(label) {
            of_label.extend(word.context.map(|condition| condition.rule));
            for mapping in &word.mappings {
                let rule = mapping.condition.map(|condition| condition.rule);
                of_label.extend(rule.filter(|_| mapping.text == entry));
                of_mappings.extend(rule.filter(|_| variant.contains(mapping.text.as_str())));
            }
        }
        if followed.label.follow(of_label) {
            return true;
        }
        let of_variant = self.words_in(variant).filter_map(|(_, word)| word.context).map(|condition| condition.rule);
        has_variant
            && (followed.variant.follow(of_mappings)
                | followed.variant.follow(of_variant)
                | followed.focus_on(variant.chars(), self.lexicon)
                || followed.variant.follow(self.reflexive_rules(variant)))
    }

    /// The contexts that decide what `text` would be as a label of its own.
    fn reflexive_rules(&self, text: &str) -> Vec<State> {
        let reflexive = self
            .words_in(text)
            .flat_map(|(entry, word)| word.mappings.iter().filter(move |mapping| mapping.text == entry));
        reflexive.filter_map(|mapping| mapping.condition).map(|condition| condition.rule).collect()
    }

    /// What the tables say of each entry that stands in `text`.
    fn words_in(&self, text: &str) -> impl Iterator<Item = (&str, &Word)> {
        let listings = text.char_indices().flat_map(|(at, _)| self.lexicon.prefixes(&text[at..]));
        listings.flat_map(|listing| listing.words.iter().flatten().map(|word| (listing.entry.as_str(), word)))
    }
}
