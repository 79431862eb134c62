//! What the tables say of a label that ends at a state of the search.

use smallvec::SmallVec;

use super::followed::Track;
use super::machine::Run;
use super::node::{Reading, Stand, Text};
use super::{Judgement, Reach};
use crate::automata::{Condition, Cover, Decision, State};
use crate::register::{Ruling, Standing};

/// What a table is asked about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Subject {
    /// One of the two texts, as a label that somebody applies for.
    Itself(Text),
    /// The variant, as a member of the label's package.
    Variant,
}

impl Subject {
    const LABEL: Self = Self::Itself(Text::Label);

    fn text(self) -> Text {
        match self {
            Self::Itself(text) => text,
            Self::Variant => Text::Variant,
        }
    }
}

/// An answer that was made up for a rule on a whole text.
#[derive(Debug, Clone, Copy)]
pub struct Assumption {
    pub text: Text,
    pub rule: State,
    pub matches: bool,
}

/// What each table decides on one way.
pub type Decisions<'t> = SmallVec<[Decision<'t>; 3]>;

pub struct Ending<'r, 'a, 't> {
    pub run: &'r mut Run<'a, 't>,
    pub assumptions: Vec<Assumption>,
}

impl<'t> Ending<'_, '_, 't> {
    /// Each table's judgement. `None` if no label ends here.
    pub fn judgements(&mut self) -> Option<SmallVec<[Judgement<'t>; 3]>> {
        let text = self.finish()?;
        let mut judgements = SmallVec::new();
        for side in 0..self.run.setting.grammars.len() {
            let mut judgement = self.judge(side, Subject::LABEL);
            if text == Text::Variant {
                if !judgement.accepts {
                    return None;
                }
                judgement = Judgement { accepts: true, ..self.judge(side, Subject::Variant) };
            }
            judgements.push(judgement);
        }
        Some(judgements)
    }

    /// For a walk in lockstep: whether a label ends here on whose one way the tables may not agree.
    ///
    /// If they give every way the same disposition, and rank the actions of any two ways alike, then ways with the same
    /// disposition count in each. `seen` holds what they have decided on the ways so far.
    pub fn may_differ(&mut self, seen: &mut Vec<Decisions<'t>>) -> bool {
        let sides = 0..self.run.setting.grammars.len();
        if self.finish().is_none() || !sides.clone().all(|side| self.judge(side, Subject::LABEL).accepts) {
            return false;
        }
        let decided: Decisions =
            sides.clone().filter_map(|side| self.decisions(side, Subject::Variant).first().copied()).collect();
        if decided.is_empty() || seen.contains(&decided) {
            return false;
        }
        let is_ranked_alike = |other: &Decisions| {
            let order = |side: usize| decided[side].action.cmp(&other[side].action);
            other[0].disposition == decided[0].disposition || sides.clone().all(|side| order(side) == order(0))
        };
        let is_agreed = decided.len() == sides.len()
            && decided.iter().all(|decision| decision.disposition == decided[0].disposition)
            && seen.iter().all(is_ranked_alike);
        if is_agreed {
            seen.push(decided);
        }
        !is_agreed
    }

    /// Ends the label and its variant, if they can end here, and says which of them the question is about.
    fn finish(&mut self) -> Option<Text> {
        let question = self.run.setting.question;
        let node = &self.run.node;
        if node.is_empty || !node.holds_entry && !question.holding.is_empty() || !self.may_end(Text::Label) {
            return None;
        }
        if question.reach == Reach::Label {
            return Some(Text::Label);
        }
        if node.guide.skip > 0 || node.echo.is_exact() {
            return None;
        }
        self.run.finish_variant()?;
        let is_wanted = self.may_end(Text::Variant)
            && (!question.is_about_second_holder || self.judge(0, Subject::Itself(Text::Variant)).accepts);
        is_wanted.then_some(Text::Variant)
    }

    fn parts(&self, text: Text) -> (&Track, &Reading) {
        let (followed, node) = (self.run.setting.followed, &self.run.node);
        match text {
            Text::Label => (&followed.label, &node.label),
            Text::Variant => (&followed.variant, &node.variant),
        }
    }

    fn may_end(&self, text: Text) -> bool {
        let (track, Reading { tape, .. }) = self.parts(text);
        tape.may_end(self.run.terms) && !track.guards.iter().any(|&place| self.run.terms.matches(tape.rules[place]))
    }

    fn holds(&mut self, Condition { rule, negated }: Condition, text: Text) -> bool {
        let (track, Reading { tape, .. }) = self.parts(text);
        let followed = track.place_of(rule).map(|place| self.run.terms.matches(tape.rules[place]));
        let assumed = self.assumptions.iter().find(|known| known.text == text && known.rule == rule);
        let matches = rule.settled().or(followed).or(assumed.map(|known| known.matches)).unwrap_or_else(|| {
            let matches = self.run.choices.flip();
            self.assumptions.push(Assumption { text, rule, matches });
            matches
        });
        matches != negated
    }

    /// What the actions decide on each of the ways with the longest entries, in the order of the actions.
    fn decisions(&mut self, side: usize, subject: Subject) -> SmallVec<[Decision<'t>; 2]> {
        let grammar = &self.run.setting.grammars[side];
        let text = subject.text();
        let (_, Reading { covers, own_ways, .. }) = self.parts(text);
        let mut ways = if subject == Subject::Variant { &self.run.node.ways } else { own_ways }.clone();
        ways.retain(|way| usize::from(way.side) == side && way.stand == Stand::default());
        let best_rank = ways.iter().map(|way| way.rank).min().filter(|_| covers[side] != Cover::Broken);
        let mut decisions: SmallVec<[Decision; 2]> = SmallVec::new();
        for way in ways.iter().filter(|way| Some(way.rank) == best_rank) {
            decisions.extend(grammar.decide(way.types, |condition| self.holds(condition, text)));
        }
        decisions.sort_unstable_by_key(|decision| decision.action);
        decisions.dedup();
        decisions
    }

    fn judge(&mut self, side: usize, subject: Subject) -> Judgement<'t> {
        let (setting, text) = (self.run.setting, subject.text());
        let grammar = &setting.grammars[side];
        let decisions = self.decisions(side, subject);
        let Some(decision) = decisions.first() else {
            return Judgement::default();
        };
        let is_kept =
            decision.standing != Standing::Dropped && !grammar.vetoes.iter().any(|&veto| self.holds(veto, text));
        let ruling = Ruling { standing: decision.standing, disposition: decision.disposition };
        Judgement {
            accepts: is_kept,
            ruling: is_kept.then(|| setting.policy.activate.applied(ruling, text == Text::Label)),
            action: grammar.is_ruleset().then_some(decision.action),
            has_rival: decisions.iter().any(|other| other.disposition != decision.disposition),
        }
    }
}
