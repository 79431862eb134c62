//! IDNA2008's rules about where a character may stand, written as RFC 7940 rules.

use icu_properties::props::BidiClass;

use crate::model::label::class::{Class as IdnaClass, ContextRule, class};
use crate::model::table::pattern::Pattern::{
    self, Anchor, Any, Choice, End, Literal, LookAhead, LookBehind, Sequence, Start,
};
use crate::model::table::pattern::{Class, SetOperator};
use crate::model::table::rules::Context;
use crate::model::unicode::properties::{bidi_class, is_mark};
use crate::model::unicode::single;

/// Any character that has one of the property values.
fn having(properties: &[&str]) -> Pattern {
    let mut classes: Vec<Class> = properties.iter().filter_map(|property| Class::with_property(property)).collect();
    Pattern::Class(if classes.len() == 1 { classes.remove(0) } else { Class::combined(SetOperator::Union, classes) })
}

fn after(before: Vec<Pattern>) -> Pattern {
    Sequence(vec![LookBehind(before), Anchor])
}

/// What IDNA2008 refuses of whole labels of `letters`: each a rule's name, its pattern and a comment.
pub fn of_labels(letters: &std::collections::BTreeSet<char>) -> Vec<(&'static str, Pattern, &'static str)> {
    let of_classes = |classes: &[BidiClass]| {
        let members = letters.iter().filter(|c| classes.contains(&bidi_class(**c)));
        let ranges = Vec::from_iter(members.map(|&c| c as u32..=c as u32));
        (!ranges.is_empty()).then(|| Pattern::Class(Class::listed(ranges)))
    };
    let then = |first: &Pattern, second: &Pattern| Sequence(vec![first.clone(), Any.repeat(0, None), second.clone()]);
    let mut rules = Vec::new();
    if letters.iter().any(|&c| is_mark(c)) {
        let pattern = Sequence(vec![Start, having(&["gc:Mn", "gc:Mc"])]);
        rules.push(("idna-leading-combining-mark", pattern, "a label does not start with a combining mark"));
    }
    let [european, arabic] = [BidiClass::EuropeanNumber, BidiClass::ArabicNumber];
    if let Some((digit, letter)) =
        of_classes(&[european, arabic]).zip(of_classes(&[BidiClass::RightToLeft, BidiClass::ArabicLetter]))
    {
        let pattern = Sequence(vec![Start, digit, Any.repeat(0, None), letter]);
        rules.push(("idna-leading-digit", pattern, "a right-to-left label does not start with a digit"));
    }
    if let Some((one, other)) = of_classes(&[european]).zip(of_classes(&[arabic])) {
        let pattern = Choice(vec![then(&one, &other), then(&other, &one)]);
        rules.push(("idna-mixed-digits", pattern, "a label does not mix Arabic-Indic digits with others"));
    }
    rules
}

/// The context that IDNA2008 sets for `entry`: its attribute, its rule, and a comment on it.
pub fn context_of(entry: &str) -> Option<(Context, Pattern, String)> {
    let context = |name: &str, negated| Context { rule: format!("idna-{name}").into(), negated };
    if entry == "-" {
        let places = [
            after(vec![Start]),
            Sequence(vec![Anchor, LookAhead(vec![End])]),
            after(vec![Start, Any, Any, Literal("-".into())]),
        ];
        let comment = "not first, last, or fourth after another hyphen (RFC 5891 section 4.2.3.1)";
        return Some((context("misplaced-hyphen", true), Choice(places.into()), comment.into()));
    }
    let IdnaClass::Contextual(rule) = class(single(entry)?) else { return None };
    let transparent = || having(&["jt:T"]).repeat(0, None);
    let (context, pattern) = match rule {
        ContextRule::NonJoiner => {
            let (before, behind) =
                (vec![having(&["jt:L", "jt:D"]), transparent()], vec![transparent(), having(&["jt:R", "jt:D"])]);
            let between = Sequence(vec![LookBehind(before), Anchor, LookAhead(behind)]);
            (context("non-joiner", false), Choice(vec![after(vec![having(&["ccc:9"])]), between]))
        }
        ContextRule::Joiner => (context("after-virama", false), after(vec![having(&["ccc:9"])])),
        ContextRule::MiddleDot => {
            let l = || vec![Literal("l".into())];
            (context("between-l", false), Sequence(vec![LookBehind(l()), Anchor, LookAhead(l())]))
        }
        ContextRule::Keraia => {
            (context("before-greek", false), Sequence(vec![Anchor, LookAhead(vec![having(&["sc:Grek"])])]))
        }
        ContextRule::Geresh => (context("after-hebrew", false), after(vec![having(&["sc:Hebr"])])),
        ContextRule::KatakanaMiddleDot => (context("with-japanese", false), having(&["sc:Hira", "sc:Kana", "sc:Hani"])),
        ContextRule::ArabicIndicDigit => {
            (context("with-extended-digits", true), Pattern::Class(Class::listed([0x6F0..=0x6F9])))
        }
        ContextRule::ExtendedArabicIndicDigit => {
            (context("with-arabic-digits", true), Pattern::Class(Class::listed([0x660..=0x669])))
        }
    };
    Some((context, pattern, format!("only {}", rule.requirement())))
}

/// Whether a label of `letters` can break the context of `entry`. Digits clash only with the other kind.
pub fn can_fail(entry: &str, letters: &std::collections::BTreeSet<char>) -> bool {
    match single(entry).map(class) {
        Some(IdnaClass::Contextual(ContextRule::ArabicIndicDigit)) => {
            letters.range('\u{6F0}'..='\u{6F9}').next().is_some()
        }
        Some(IdnaClass::Contextual(ContextRule::ExtendedArabicIndicDigit)) => {
            letters.range('\u{660}'..='\u{669}').next().is_some()
        }
        _ => true,
    }
}
