//! A zone's own limits on labels (RFC 3743 steps 4 and 6), compiled to RFC 7940 rules.

use serde::Deserialize;

use super::notation::{Names, parse_class, parse_rule};
use super::pattern::{Class, Pattern, SetOperator};
use super::rules::{Action, Context, INVALID, Rules};
use crate::model::unicode::{from_hex, single};

/// One rule as `lvt.toml` states it. Each key that is set adds a way to break it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ZoneRule {
    pub name: Option<String>,
    min_length: Option<u32>,
    max_length: Option<u32>,
    /// Narrows the length limits to labels that hold one of these.
    when_containing: Option<String>,
    /// The characters that the next seven keys are about.
    characters: Option<String>,
    not_at: Vec<LabelPosition>,
    only_at: Vec<LabelPosition>,
    only_after: Option<String>,
    only_before: Option<String>,
    not_after: Option<String>,
    not_before: Option<String>,
    only_with: Option<String>,
    forbid: Vec<String>,
    no_mixing: Vec<String>,
    /// A rule in the notation. Labels that match it are refused.
    refuse: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum LabelPosition {
    Start,
    Middle,
    End,
}

fn character(text: &str) -> Option<char> {
    single(text).or_else(|| from_hex(text.strip_prefix("U+").or(text.strip_prefix("u+"))?))
}

/// Reads items such as `abc`, `U+30FC`, `a..z` and `sc:Hira`. A leading `not` takes the complement.
fn class(text: &str) -> Result<Class, String> {
    if text.trim().starts_with('[') {
        return parse_class(text, Names::default()).map_err(|mistake| mistake.message);
    }
    if let Some(rest) = text.trim().strip_prefix("not ") {
        return Ok(outside(&class(rest.trim_start_matches("not "))?));
    }
    let (mut ranges, mut parts) = (Vec::new(), Vec::new());
    for item in text.split_whitespace() {
        let unreadable = || format!("\"{item}\" is no character, code point, range or Unicode property");
        if let Some((first, last)) = item.split_once("..") {
            let (first, last) =
                character(first).zip(character(last)).filter(|(first, last)| first <= last).ok_or_else(unreadable)?;
            ranges.push(first as u32..=last as u32);
        } else if item.contains(':') && item.len() > 1 {
            parts.push(Class::with_property(item).ok_or_else(unreadable)?);
        } else {
            ranges.extend(literal(item)?.chars().map(|c| c as u32..=c as u32));
        }
    }
    parts.extend((!ranges.is_empty()).then(|| Class::listed(ranges)));
    match parts.len() {
        0 => Err("a set of characters is empty".into()),
        1 => Ok(parts.remove(0)),
        _ => Ok(Class::combined(SetOperator::Union, parts)),
    }
}

fn literal(text: &str) -> Result<String, String> {
    let piece = |item: &str| {
        if item.to_ascii_uppercase().starts_with("U+") {
            character(item).map(String::from).ok_or(format!("\"{item}\" is no code point"))
        } else {
            Ok(item.to_owned())
        }
    };
    let text: String = text.split_whitespace().map(piece).collect::<Result<_, _>>()?;
    if text.is_empty() { Err("a forbidden sequence is empty".into()) } else { Ok(text) }
}

fn outside(class: &Class) -> Class {
    Class::combined(SetOperator::Complement, vec![class.clone()])
}

impl ZoneRule {
    /// The rule that `lvt.toml` would hold with these keys.
    pub fn of_keys(keys: &super::ZoneKeys) -> Result<Self, String> {
        let table: toml::Table =
            keys.iter().map(|(key, value)| ((*key).to_owned(), toml::Value::from(value.as_str()))).collect();
        table.try_into().map_err(|error: toml::de::Error| error.message().into())
    }

    /// The patterns that no label may match.
    fn breaches(&self) -> Result<Vec<Vec<Pattern>>, String> {
        use Pattern::{Any, Choice, End, Start};
        let read = |text: &Option<String>| text.as_deref().map(class).transpose();
        let one = Pattern::Class;
        let mut breaches = Vec::new();

        let marker = read(&self.when_containing)?;
        let lengths = [
            self.min_length.filter(|&min| min > 1).map(|min| (0, min - 2)),
            self.max_length.map(|max| (max, u32::MAX)),
        ];
        // Each range counts the characters beside one, which is the marker if there is one.
        for (fewest, most) in lengths.into_iter().flatten() {
            let upper = |taken: u32| (most != u32::MAX).then(|| most - taken);
            let Some(marker) = &marker else {
                breaches.push(vec![Start, Any.repeat(fewest.saturating_add(1), upper(0).map(|most| most + 1)), End]);
                continue;
            };
            for before in 0..=if most == u32::MAX { fewest } else { most }.min(63) {
                let ahead = Any.repeat(before, (most != u32::MAX).then_some(before));
                let behind = Any.repeat(fewest.saturating_sub(before), upper(before));
                let parts = [Start, ahead, one(marker.clone()), behind, End];
                breaches.push(
                    parts.into_iter().filter(|part| !matches!(part, Pattern::Repeat { max: Some(0), .. })).collect(),
                );
            }
        }

        let before = breaches.len();
        let subject = read(&self.characters)?;
        let own = || subject.clone().map(one).ok_or("the rule needs `characters` to say what it is about".to_owned());
        let allowed = |position| self.only_at.contains(&position);
        if !self.only_at.is_empty() {
            breaches.extend((!allowed(LabelPosition::Start)).then_some(vec![Start, own()?, Any]));
            breaches.extend((!allowed(LabelPosition::End)).then_some(vec![Any, own()?, End]));
            breaches.extend((!allowed(LabelPosition::Middle)).then_some(vec![Any, own()?, Any]));
            breaches.extend((!allowed(LabelPosition::Start) && !allowed(LabelPosition::End)).then_some(vec![
                Start,
                own()?,
                End,
            ]));
        }
        for position in &self.not_at {
            breaches.push(match position {
                LabelPosition::Start => vec![Start, own()?],
                LabelPosition::Middle => vec![Any, own()?, Any],
                LabelPosition::End => vec![own()?, End],
            });
        }
        if let Some(set) = read(&self.only_after)? {
            breaches.push(vec![Choice(vec![Start, one(outside(&set))]), own()?]);
        }
        if let Some(set) = read(&self.only_before)? {
            breaches.push(vec![own()?, Choice(vec![one(outside(&set)), End])]);
        }
        if let Some(set) = read(&self.not_after)? {
            breaches.push(vec![one(set), own()?]);
        }
        if let Some(set) = read(&self.not_before)? {
            breaches.push(vec![own()?, one(set)]);
        }
        if let Some(set) = read(&self.only_with)? {
            let others = one(outside(&set)).repeat(0, None);
            breaches.push(vec![Start, others.clone(), own()?, others, End]);
        }
        if subject.is_some() && breaches.len() == before {
            return Err("`characters` needs a key that says where they may stand".into());
        }

        for sequence in &self.forbid {
            breaches.push(vec![Pattern::Literal(literal(sequence)?.into())]);
        }
        let sets: Vec<Class> = self.no_mixing.iter().map(|set| class(set)).collect::<Result<_, _>>()?;
        for (index, first) in sets.iter().enumerate() {
            let others = sets.iter().enumerate().filter(|(other, _)| *other != index);
            breaches
                .extend(others.map(|(_, second)| vec![one(first.clone()), Any.repeat(0, None), one(second.clone())]));
        }
        if let Some(text) = &self.refuse {
            let pattern =
                parse_rule(text, Names::default()).map_err(|mistake| format!("in refuse: {}", mistake.message))?;
            if pattern.has_anchor() {
                return Err("refuse is about whole labels, and has no this".into());
            }
            breaches.push(pattern.parts().to_vec());
        }
        Ok(breaches)
    }

    /// Adds this rule to `rules`, as a pattern and an action that makes matching labels invalid.
    pub fn compile(&self, rules: &mut Rules) -> Result<(), String> {
        let mut breaches: Vec<Pattern> = self.breaches()?.into_iter().map(Pattern::Sequence).collect();
        let pattern = match breaches.len() {
            0 => return Err("the rule forbids nothing".into()),
            1 => breaches.remove(0),
            _ => Pattern::Choice(breaches),
        };
        let title = self.name.clone().unwrap_or_else(|| format!("rule {}", rules.actions.len() + 1));
        let slug: String = title.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
        let name = format!("zone-{}-{}", rules.actions.len() + 1, slug.trim_matches('-'));
        rules.define(&name, pattern, &title);
        let condition = Some(Context { rule: name.into(), negated: false });
        rules.actions.push(Action { condition, ..Action::new(INVALID, None, &title) });
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_forbids_what_it_says() {
        for (rule, allowed, forbidden) in [
            ("min-length = 2\nmax-length = 3", "ab abc", "a abcd"),
            ("max-length = 3\nwhen-containing = 'not a..z'", "abcdef aéb", "aébc abcé éabc abcdeé"),
            ("min-length = 3\nwhen-containing = 'é'", "a abé", "é aé éa"),
            ("characters = 'ς'\nonly-at = ['end']", "ας ς", "ςα αςα"),
            ("characters = '0..9'\nnot-at = ['start']", "a1", "1a 1"),
            ("characters = 'U+30FC'\nonly-after = 'sc:Hira sc:Kana'", "カー かー", "ー 漢ー カーaー"),
            ("characters = 'q'\nonly-before = 'u'", "qu", "q qa"),
            ("characters = 'h'\nnot-after = 'ck'\nnot-before = 'h'", "ah", "ch kh hh"),
            ("characters = '・'\nonly-with = 'sc:Hani'", "a・漢 ab", "a・b ・"),
            ("refuse = 'start [a b]{2} | c end'", "cab a", "aba c"),
            ("forbid = ['ss', 'U+0061 U+0062']", "sas ba", "assa cab"),
            ("no-mixing = ['0..9', 'U+0660..U+0669']", "a12 ب١٢", "1ب١ ١1"),
        ] {
            let mut rules = Rules::default();
            toml::from_str::<ZoneRule>(rule).unwrap().compile(&mut rules).unwrap();
            let passes =
                |label: &str| rules.dispose(Some(&Vec::from_iter(label.chars())), &Default::default()).0 != INVALID;
            assert!(allowed.split(' ').all(passes) && !forbidden.split(' ').any(passes), "{rule}");
        }
    }
}
