//! One step of the search: a character of the label is read, and the variant grows.

use smallvec::SmallVec;

use super::alphabet::Letter;
use super::followed::{Followed, Track};
use super::lexicon::{Lexicon, Listing, Word};
use super::node::{MOST_DRIFT, Node, Stand, Text, Way, Ways, drift, pass_character};
use super::{Question, Reach};
use crate::automata::{Choices, Condition, Cover, Grammar, State, Tape, Terms, Types};
use crate::register::Policy;
use crate::table::Entry;

/// An answer that was made up for a rule that is not followed. It holds for all tables within one step.
#[derive(PartialEq, Eq)]
struct Guess {
    rule: State,
    site: Site,
}

/// Where a context is tested.
#[derive(Clone, PartialEq, Eq)]
enum Site {
    LabelEntry(Entry),
    VariantEntry(Entry),
    Mapping { made: Entry, text: Entry, length: usize },
}

/// What a step reads and never changes.
#[derive(Clone, Copy)]
pub struct Setting<'a, 't> {
    pub grammars: &'a [Grammar<'t>],
    pub lexicon: &'a Lexicon,
    pub followed: &'a Followed,
    pub policy: Policy,
    pub question: &'a Question<'a>,
    /// Whether the tables follow only the guide's own way, and must agree on each such way by itself.
    pub is_lockstep: bool,
}

/// One run of a step, with one combination of its choices.
pub struct Run<'a, 't> {
    pub setting: Setting<'a, 't>,
    pub terms: &'a mut Terms,
    pub choices: &'a mut Choices,
    pub node: Node,
    /// What the variant has gained in this run.
    pub gained: Entry,
    guesses: Vec<(Guess, bool)>,
}

/// The entries of one table that a way may take at the present character.
type Steps<'a> = SmallVec<[(&'a Entry, &'a Word); 2]>;

fn is_guarded(track: &Track, tape: &Tape) -> bool {
    track.guards.iter().any(|&place| tape.rules[place] == State::MATCHED)
}

impl<'a, 't> Run<'a, 't> {
    pub fn new(setting: Setting<'a, 't>, terms: &'a mut Terms, choices: &'a mut Choices, node: Node) -> Self {
        Self { setting, terms, choices, node, gained: Entry::default(), guesses: Vec::new() }
    }

    /// Takes one more letter. `None` if no wanted label goes on like this.
    pub fn take(&mut self, letter: Letter) -> Option<()> {
        self.node.is_empty = false;
        self.node.label.tape.ahead.push(letter.c);
        while !self.node.label.tape.ahead.is_empty() && !self.setting.lexicon.is_opening(&self.node.label.tape.ahead) {
            self.read_character(letter.target)?;
        }
        Some(())
    }

    /// Reads the characters that were held back, given that no entry goes on after them.
    pub fn flush(&mut self) -> Option<()> {
        while !self.node.label.tape.ahead.is_empty() {
            self.read_character(None)?;
        }
        Some(())
    }

    fn read_character(&mut self, target: Option<char>) -> Option<()> {
        let Setting { lexicon, question, grammars, followed, .. } = self.setting;
        let c = self.node.label.tape.ahead.chars().next()?;
        let listings = lexicon.prefixes(&self.node.label.tape.ahead);
        self.guesses.clear();
        self.node.holds_entry |= listings.iter().any(|listing| question.holding.contains(&listing.entry.as_str()));
        let mut steps: SmallVec<[Steps; 3]> = SmallVec::new();
        for side in 0..grammars.len() {
            steps.push(self.steps(Text::Label, side, &listings));
            if self.node.label.covers[side] == Cover::Broken && self.must_accept(side) {
                return None;
            }
        }
        self.extend_own_ways(Text::Label, &steps);
        if (0..grammars.len()).any(|side| self.must_accept(side) && !self.node.label.is_alive(side))
            || self.node.label.own_ways.is_empty()
        {
            return None;
        }
        if question.reach == Reach::Variants {
            self.extend_variant(c, target, &steps)?;
        }
        if self.node.has_differed && !self.node.has_lost_way && self.node.is_mirrored() {
            self.node.has_differed = false;
        }
        self.node.label.tape.advance(self.terms)?;
        (!is_guarded(&followed.label, &self.node.label.tape)).then_some(())
    }

    fn must_accept(&self, side: usize) -> bool {
        let question = self.setting.question;
        question.reach == Reach::Variants || side == 0 && question.is_accepted_by_first
    }

    fn keeps_rivals(&self, side: usize) -> bool {
        self.setting.question.is_about_rivals || !self.setting.grammars[side].is_ruleset()
    }

    fn guess(&mut self, rule: State, site: Site) -> bool {
        if let Some(matches) = rule.settled() {
            return matches;
        }
        let guess = Guess { rule, site };
        if let Some((_, matches)) = self.guesses.iter().find(|(known, _)| *known == guess) {
            return *matches;
        }
        let matches = self.choices.flip();
        self.guesses.push((guess, matches));
        matches
    }

    fn holds(&mut self, text: Text, condition: Option<Condition>, entry: &Entry) -> bool {
        match text {
            Text::Label => self.holds_in_label(condition, entry),
            Text::Variant => self.holds_in_variant(condition, entry),
        }
    }

    /// Whether `condition` holds for an entry at the present character of the label.
    fn holds_in_label(&mut self, condition: Option<Condition>, entry: &Entry) -> bool {
        let Some(Condition { rule, negated }) = condition else { return true };
        let Some(place) = self.setting.followed.label.place_of(rule) else {
            return self.guess(rule, Site::LabelEntry(entry.clone())) != negated;
        };
        let tape = &mut self.node.label.tape;
        let rest = self.terms.read_anchored(tape.rules[place], entry);
        tape.foretell(rest, entry.chars().count(), self.choices) != negated
    }

    fn holds_in_variant(&mut self, condition: Option<Condition>, entry: &Entry) -> bool {
        let Some(Condition { rule, negated }) = condition else { return true };
        let Some(place) = self.setting.followed.variant.place_of(rule) else {
            return self.guess(rule, Site::VariantEntry(entry.clone())) != negated;
        };
        let tape = &mut self.node.variant.tape;
        let rest = self.terms.read_anchored(tape.rules[place], entry);
        tape.foretell(rest, entry.chars().count(), self.choices) != negated
    }

    /// A mapping's context is judged after the variant so far, and before the rest of the label.
    fn mapping_applies(&mut self, condition: Option<Condition>, made: &Entry, text: &Entry, length: usize) -> bool {
        let Some(Condition { rule, negated }) = condition else { return true };
        let Some(place) = self.setting.followed.variant.place_of(rule) else {
            return self.guess(rule, Site::Mapping { made: made.clone(), text: text.clone(), length }) != negated;
        };
        let tape = &self.node.variant.tape;
        let before = self.terms.read(tape.rules[place], &tape.ahead);
        let before = self.terms.read(before, made);
        let rest = self.terms.read_anchored(before, text);
        self.node.label.tape.foretell(rest, length, self.choices) != negated
    }

    /// As the procedure splits a label: a ruleset passes over entries that are longer than the longest that fits.
    fn steps(&mut self, text: Text, side: usize, listings: &[&'a Listing]) -> Steps<'a> {
        let mut steps: Steps =
            listings.iter().filter_map(|listing| Some((&listing.entry, listing.words[side].as_ref()?))).collect();
        let cover = self.node.reading(text).covers[side];
        if cover == Cover::Broken {
            return Steps::new();
        }
        if !self.setting.grammars[side].is_ruleset() {
            return steps;
        }
        let mut longest = None;
        if cover == Cover::START || steps.len() > 1 {
            longest = steps.iter().rposition(|(entry, word)| self.holds(text, word.context, entry));
        }
        self.node.reading(text).covers[side] = cover.advance(|| longest.map(|place| steps[place].0.chars().count()));
        steps.truncate(longest.map_or(usize::MAX, |place| place + 1));
        steps
    }

    /// The label itself gets its disposition from reflexive mappings only (RFC 7940 section 8.1.1).
    fn extend_own_ways(&mut self, text: Text, steps: &[Steps<'a>]) {
        let mut extended = Ways::new();
        for way in std::mem::take(&mut self.node.reading(text).own_ways) {
            let side = usize::from(way.side);
            let grammar = &self.setting.grammars[side];
            if self.node.reading(text).covers[side] == Cover::Broken {
                continue;
            }
            if way.stand.skip > 0 {
                extended.push(way);
                continue;
            }
            for &(entry, word) in &steps[side] {
                let mut options: SmallVec<[Types; 2]> = SmallVec::new();
                for mapping in word.mappings.iter().filter(|mapping| grammar.is_ruleset() && mapping.text == *entry) {
                    if self.holds(text, mapping.condition, entry) {
                        options.push(mapping.types);
                    }
                }
                if options.is_empty() {
                    options.push(grammar.unmapped().unwrap_or_default());
                }
                let stand = Stand { skip: entry.chars().count() as u8, made: Entry::default() };
                let joined = options.into_iter().filter_map(|types| grammar.join(way.types, types));
                extended.extend(joined.map(|types| Way { stand: stand.clone(), types, ..way }));
            }
        }
        pass_character(&mut extended, |side| self.keeps_rivals(side));
        self.node.reading(text).own_ways = extended;
    }

    /// Chooses what the variant has for the next entry. The guide may take the mappings of any table.
    fn lead(&mut self, target: Option<char>, steps: &[Steps<'a>]) -> Option<Entry> {
        if let Some(target) = target {
            self.node.guide.skip = 1;
            return Some(Entry::from_iter([target]));
        }
        let mut options: SmallVec<[(&Entry, &Entry); 8]> = SmallVec::new();
        for &(entry, word) in steps.iter().flatten() {
            options.push((entry, entry));
            options.extend(word.mappings.iter().map(|mapping| (entry, &mapping.text)));
        }
        options.sort_unstable();
        options.dedup();
        let &(entry, text) = options.get(self.choices.pick(options.len()))?;
        self.node.guide.skip = entry.chars().count() as u8;
        Some(text.clone())
    }

    fn extend_variant(&mut self, c: char, target: Option<char>, steps: &[Steps<'a>]) -> Option<()> {
        let text = if self.node.guide.skip == 0 { self.lead(target, steps)? } else { Entry::default() };
        self.node.guide.made.push_str(&text);
        self.node.echo.hear(c, &text);
        self.gained.push_str(&text);
        let mut ways = Ways::new();
        for way in std::mem::take(&mut self.node.ways) {
            if way.stand.skip == 0 {
                self.extend_way(&way, &steps[usize::from(way.side)], &mut ways);
            } else if self.agrees_with_guide(&way.stand.made) {
                ways.push(way);
            }
        }
        let guide = &self.node.guide;
        if self.setting.is_lockstep {
            ways.retain(|way| way.stand == *guide);
        }
        let count = ways.len();
        ways.retain(|way| drift(&way.stand.made, &guide.made) <= MOST_DRIFT);
        self.node.has_lost_way |= ways.len() < count;
        if !ways.iter().any(|way| way.stand == *guide) {
            return None;
        }
        self.node.has_differed |=
            self.setting.question.is_about_difference && steps.iter().any(|other| *other != steps[0]);

        let shared = ways.iter().map(|way| way.stand.made.len()).min()?;
        let settled: Entry = guide.made[..shared].into();
        for stand in ways.iter_mut().map(|way| &mut way.stand).chain([&mut self.node.guide]) {
            stand.made = stand.made[shared..].into();
        }
        self.node.guide.skip -= 1;
        pass_character(&mut ways, |side| self.keeps_rivals(side));
        self.node.ways = ways;
        settled.chars().try_for_each(|c| self.write(c))
    }

    fn agrees_with_guide(&self, made: &str) -> bool {
        made.starts_with(self.node.guide.made.as_str()) || self.node.guide.made.starts_with(made)
    }

    fn extend_way(&mut self, way: &Way, steps: &Steps<'a>, ways: &mut Ways) {
        let grammar = &self.setting.grammars[usize::from(way.side)];
        for &(entry, word) in steps {
            let length = entry.chars().count();
            let stand_after = |text: &str| Stand { skip: length as u8, made: way.stand.made.clone() + text };
            let mut options: SmallVec<[(Stand, Types); 2]> = SmallVec::new();
            let mut has_reflexive = false;
            for mapping in &word.mappings {
                let stand = stand_after(&mapping.text);
                if self.agrees_with_guide(&stand.made)
                    && self.mapping_applies(mapping.condition, &way.stand.made, &mapping.text, length)
                {
                    has_reflexive |= mapping.text == *entry;
                    options.push((stand, mapping.types));
                }
            }
            let unchanged = stand_after(entry);
            if !has_reflexive && self.agrees_with_guide(&unchanged.made) {
                options.extend(grammar.unmapped().map(|types| (unchanged, types)));
            }
            for (stand, types) in options {
                ways.extend(grammar.join(way.types, types).map(|types| Way { stand, types, ..*way }));
            }
        }
    }

    /// Adds a character to the variant, once all ways have made it.
    fn write(&mut self, c: char) -> Option<()> {
        let Setting { lexicon, followed, .. } = self.setting;
        self.node.variant.tape.ahead.push(c);
        while let Some(first) = self.node.variant.tape.ahead.chars().next() {
            if followed.focus.contains(&first) && lexicon.is_opening(&self.node.variant.tape.ahead) {
                break;
            }
            self.read_variant_character()?;
        }
        Some(())
    }

    /// Ends the variant where the guide stands. Ways that have made more or less of it are left out.
    pub fn finish_variant(&mut self) -> Option<()> {
        let rest = std::mem::take(&mut self.node.guide.made);
        self.node.ways.retain(|way| way.stand.made == rest);
        for way in &mut self.node.ways {
            way.stand.made.clear();
        }
        rest.chars().try_for_each(|c| self.write(c))?;
        while !self.node.variant.tape.ahead.is_empty() {
            self.read_variant_character()?;
        }
        Some(())
    }

    /// A ruleset drops a variant that its entries do not cover (RFC 7940 section 8.3, step 1).
    fn read_variant_character(&mut self) -> Option<()> {
        let Setting { lexicon, followed, grammars, question, .. } = self.setting;
        let ahead = &self.node.variant.tape.ahead;
        if followed.focus.contains(&ahead.chars().next()?) {
            let listings = lexicon.prefixes(ahead);
            self.guesses.clear();
            if question.is_about_second_holder {
                let steps = self.steps(Text::Variant, 0, &listings);
                self.extend_own_ways(Text::Variant, &[steps]);
                if !self.node.variant.is_alive(0) {
                    return None;
                }
            }
            let first_unread = usize::from(question.is_about_second_holder);
            for side in (first_unread..grammars.len()).filter(|&side| grammars[side].is_ruleset()) {
                let cover = self.node.variant.covers[side];
                let fits = |listing: &&&Listing| {
                    listing.words[side].as_ref().is_some_and(|word| self.holds_in_variant(word.context, &listing.entry))
                };
                let cover =
                    cover.advance(|| listings.iter().rev().find(fits).map(|listing| listing.entry.chars().count()));
                self.node.variant.covers[side] = cover;
            }
            let covers = &self.node.variant.covers;
            if covers.iter().all(|&cover| cover == Cover::Broken) {
                return None;
            }
            self.node.has_differed |= question.is_about_difference && covers.iter().any(|&cover| cover != covers[0]);
        }
        self.node.variant.tape.advance(self.terms)?;
        (!is_guarded(&followed.variant, &self.node.variant.tape)).then_some(())
    }
}
