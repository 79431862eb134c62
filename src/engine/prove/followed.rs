//! What a search works out exactly. It guesses all the rest.

use rustc_hash::FxHashSet;

use crate::engine::automata::State;

/// What is followed in one of the two texts: the label or its variant.
#[derive(Debug, Clone, Default)]
pub struct InText {
    /// The contexts of entries.
    pub contexts: Vec<State>,
    /// The contexts of the mappings that leave the text as it is.
    pub reflexive_contexts: Vec<State>,
    /// The rules on the whole text.
    pub rules: Vec<State>,
    /// Those of `rules` that no wanted text matches, such as IDNA's tests.
    pub guards: Vec<State>,
    /// The characters at which the text is split exactly.
    pub chars: FxHashSet<char>,
}

#[derive(Debug, Clone, Default)]
pub struct Followed {
    pub label: InText,
    pub variant: InText,
    /// The contexts of the mappings that make the variant.
    pub mapping_contexts: Vec<State>,
}

/// Adds `rules` to `followed`, and says whether any is new.
pub fn follow(followed: &mut Vec<State>, rules: impl IntoIterator<Item = State>) -> bool {
    let before = followed.len();
    for rule in rules {
        if rule.settled().is_none() && !followed.contains(&rule) {
            followed.push(rule);
        }
    }
    followed.len() > before
}

impl InText {
    /// Follows a rule that no wanted text matches, and says whether that is new.
    pub fn guard_against(&mut self, rule: State) -> bool {
        follow(&mut self.rules, [rule]);
        follow(&mut self.guards, [rule])
    }
}

impl Followed {
    pub fn all_rules(&self) -> Vec<State> {
        let in_text = |text: &InText| [text.contexts.as_slice(), &text.reflexive_contexts, &text.rules].concat();
        [in_text(&self.label), in_text(&self.variant), self.mapping_contexts.clone()].concat()
    }
}
