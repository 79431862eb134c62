//! Reading the notation of classes and rules.

use std::ops::RangeInclusive;

use crate::limits;
use crate::model::table::FieldKind;
use crate::model::table::pattern::{Class, Origin, Pattern, SetOperator};
use crate::model::table::{Entry, Table};
use crate::model::unicode::age::UnicodeVersion;
use crate::model::unicode::display::excerpt;
use crate::model::unicode::{from_hex, single};

/// What is wrong with a text, and where.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mistake {
    /// In bytes.
    pub at: usize,
    pub message: String,
    /// Whether the text says what only a ruleset can.
    pub needs_ruleset: bool,
}

/// What the names in a text stand for.
#[derive(Clone, Copy, Default)]
pub struct Names<'t> {
    /// Without a ruleset, there are no names.
    pub ruleset: Option<&'t Table>,
    /// Where the text stands in the ruleset. Only what is defined before it can be named.
    pub place: Option<usize>,
}

type Parsed<T> = Result<T, Mistake>;

/// Brackets within brackets. Each can take two levels of XML.
const DEEPEST: usize = limits::NESTING / 4;

pub(super) fn is_punctuation(c: char) -> bool {
    "[]()<>{}|\"*+?".contains(c)
}

fn is_positional(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Start | Pattern::End | Pattern::Anchor => true,
        // A named rule can be very large. Saving checks those.
        Pattern::Named(..) => false,
        _ => pattern.parts().iter().any(is_positional),
    }
}

fn hex_digits(word: &str) -> Option<&str> {
    word.strip_prefix("U+").or(word.strip_prefix("u+"))
}

/// The characters that a word stands for. A dotted circle only carries a mark.
fn spelled(word: &str) -> Option<String> {
    match hex_digits(word) {
        Some(digits) => from_hex(digits).map(String::from),
        None => Some(word.replace('◌', "")).filter(|text| !text.is_empty()),
    }
}

/// Like [`spelled`], but outside quotes a code point needs no `U+`.
fn spelled_or_hex(word: &str) -> Option<String> {
    if is_bare_hex(word) { from_hex(word).map(String::from) } else { spelled(word) }
}

fn is_bare_hex(word: &str) -> bool {
    (4..=6).contains(&word.len())
        && word.chars().all(|c| c.is_ascii_hexdigit())
        && !word.chars().all(|c| c.is_ascii_lowercase())
}

impl Names<'_> {
    fn tagged(self, tag: &str) -> Result<Class, String> {
        let ruleset = self.ruleset.ok_or("only a ruleset has tags")?;
        let members: Vec<RangeInclusive<u32>> = ruleset.tagged(tag).map(|c| c as u32..=c as u32).collect();
        if members.is_empty() && !ruleset.rules.used_tags.contains(tag) {
            return Err(format!("no row has the tag {}", excerpt(tag, 40)));
        }
        Ok(Class { origin: Origin::Tag(tag.into()), ..Class::listed(members) })
    }

    fn defined<'d, T>(
        self,
        kind: &str,
        name: &str,
        found: Option<&'d crate::model::table::rules::Definition<T>>,
    ) -> Result<&'d T, String> {
        match found {
            Some(definition) if self.place.is_none_or(|place| definition.span.start() < place) => Ok(&definition.value),
            Some(_) => Err(format!("the {kind} {} must be defined above this one", excerpt(name, 40))),
            None => Err(format!("there is no {kind} {}", excerpt(name, 40))),
        }
    }

    fn class(self, name: &str) -> Result<Class, String> {
        let class = self.defined(
            "class",
            name,
            self.ruleset.ok_or("only a ruleset has named classes")?.rules.classes.get(name),
        )?;
        Ok(Class { origin: Origin::Named(name.into()), members: class.members.clone() })
    }

    pub(super) fn rule(self, name: &str) -> Result<Pattern, String> {
        let rule =
            self.defined("rule", name, self.ruleset.ok_or("only a ruleset has named rules")?.rules.patterns.get(name))?;
        Ok(Pattern::Named(name.into(), rule.clone()))
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    names: Names<'a>,
}

/// Reads a rule. The result is a sequence, as in a ruleset.
pub fn parse_rule(text: &str, names: Names) -> Parsed<Pattern> {
    let mut parser = Parser { text, at: 0, depth: 0, names };
    let pattern = parser.alternatives()?;
    parser.finish()?;
    Ok(if matches!(pattern, Pattern::Sequence(_)) { pattern } else { Pattern::Sequence(vec![pattern]) })
}

/// Reads a class. Its outer brackets may be left off.
pub fn parse_class(text: &str, names: Names) -> Parsed<Class> {
    let mut parser = Parser { text, at: 0, depth: 0, names };
    let class = parser.class()?;
    parser.finish().map(|()| class)
}

impl<'a> Parser<'a> {
    fn fail<T>(&self, at: usize, message: impl Into<String>) -> Parsed<T> {
        Err(Mistake { at, message: message.into(), needs_ruleset: false })
    }

    /// A name that stands for nothing here.
    fn unknown(&self, at: usize, message: String) -> Mistake {
        Mistake { at, message, needs_ruleset: self.names.ruleset.is_none() }
    }

    /// The next character that is no space.
    fn peek(&mut self) -> Option<char> {
        self.at = self.text.len() - self.text[self.at..].trim_start().len();
        self.text[self.at..].chars().next()
    }

    fn eat(&mut self, sign: char) -> bool {
        let is_next = self.peek() == Some(sign);
        self.at += usize::from(is_next);
        is_next
    }

    fn finish(&mut self) -> Parsed<()> {
        match self.peek() {
            Some(c) => self.fail(self.at, format!("{} is not expected here", excerpt(&c.to_string(), 1))),
            None if self.text.trim().is_empty() => self.fail(0, "nothing is written yet"),
            None => Ok(()),
        }
    }

    /// The word that comes next, which is empty before punctuation.
    fn next_word(&mut self) -> &'a str {
        self.peek();
        let rest = &self.text[self.at..];
        let is_in_code_point = |at: usize| {
            rest[..at].strip_suffix(['U', 'u']).is_some_and(|before| before.is_empty() || before.ends_with(".."))
                && rest[at + 1..].starts_with(|c: char| c.is_ascii_hexdigit())
        };
        let is_end =
            |&(at, c): &(usize, char)| c.is_whitespace() || is_punctuation(c) && !(c == '+' && is_in_code_point(at));
        &rest[..rest.char_indices().find(is_end).map_or(rest.len(), |(at, _)| at)]
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let is_next = self.next_word() == word;
        self.at += if is_next { word.len() } else { 0 };
        is_next
    }

    /// What stands between an opening sign, which has been read, and `close`.
    fn enclosed<T>(&mut self, close: char, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return self.fail(self.at, format!("brackets are nested deeper than the limit of {DEEPEST}"));
        }
        let inside = read(self)?;
        self.depth -= 1;
        if self.eat(close) { Ok(inside) } else { self.fail(self.at, format!("{close} is missing here")) }
    }

    /// The text up to `close`, as it stands.
    fn raw(&mut self, close: char) -> Parsed<&'a str> {
        let Some((inside, _)) = self.text[self.at..].split_once(close) else {
            return self.fail(self.text.len(), format!("{close} is missing here"));
        };
        self.at += inside.len() + 1;
        Ok(inside)
    }

    fn alternatives(&mut self) -> Parsed<Pattern> {
        let mut options = vec![self.sequence()?];
        while self.eat('|') {
            options.push(self.sequence()?);
        }
        if options.len() == 1 {
            return Ok(Pattern::Sequence(options.remove(0)));
        }
        if options.iter().any(Vec::is_empty) {
            return self.fail(self.at, "| needs something on each side");
        }
        let option = |mut parts: Vec<Pattern>| match parts.as_slice() {
            [only] if !matches!(only, Pattern::Anchor) => parts.remove(0),
            _ => Pattern::Sequence(parts),
        };
        Ok(Pattern::Choice(options.into_iter().map(option).collect()))
    }

    fn sequence(&mut self) -> Parsed<Vec<Pattern>> {
        let mut parts: Vec<Pattern> = Vec::new();
        let mut anchor = None;
        while self.peek().is_some_and(|c| !"|)".contains(c)) {
            let at = self.at;
            let part = self.item()?;
            match (&part, parts.last()) {
                (Pattern::Start, Some(_)) => return self.fail(at, "start must come first"),
                (_, Some(Pattern::End)) => return self.fail(at, "nothing can follow end"),
                (Pattern::Anchor, _) if anchor.is_some() => return self.fail(at, "this can stand only once"),
                (Pattern::Anchor, _) => anchor = Some(parts.len()),
                _ => {}
            }
            parts.push(part);
        }
        let Some(anchor) = anchor else { return Ok(parts) };
        // RFC 7940 section 6.4 has elements for what lies around the anchor.
        let ahead = parts.split_off(anchor + 1);
        parts.pop();
        let behind = (!parts.is_empty()).then_some(Pattern::LookBehind(parts));
        Ok(behind
            .into_iter()
            .chain([Pattern::Anchor])
            .chain((!ahead.is_empty()).then_some(Pattern::LookAhead(ahead)))
            .collect())
    }

    fn item(&mut self) -> Parsed<Pattern> {
        let atom = self.atom()?;
        let at = self.at;
        let Some((min, max)) = self.count()? else { return Ok(atom) };
        if matches!(atom, Pattern::Start | Pattern::End | Pattern::Anchor) {
            return self.fail(at, "start, end and this take no count");
        }
        // RFC 7940 section 6.3.3. The rules in lvt.toml have no schema to keep to.
        if self.names.ruleset.is_some() && is_positional(&atom) {
            return self.fail(at, "what holds start, end or this takes no count; write each case out, with | between");
        }
        Ok(atom.repeat(min, max))
    }

    fn count(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        for (sign, bounds) in [('?', (0, Some(1))), ('*', (0, None)), ('+', (1, None))] {
            if self.eat(sign) {
                return Ok(Some(bounds));
            }
        }
        let at = self.at;
        if !self.eat('{') {
            return Ok(None);
        }
        let inside = self.raw('}')?;
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        match (min.trim().parse(), max.trim().parse()) {
            (Ok(min), Ok(max)) if min <= max && max > 0 => Ok(Some((min, Some(max)))),
            (Ok(min), Err(_)) if max.trim().is_empty() => Ok(Some((min, None))),
            _ => self.fail(at, "a count is {2}, {2,} or {2,5}"),
        }
    }

    fn atom(&mut self) -> Parsed<Pattern> {
        let at = self.at;
        if self.eat('(') {
            return self.enclosed(')', Self::alternatives);
        }
        if self.eat('<') {
            let name = self.raw('>')?;
            return self.names.rule(name.trim()).map_err(|message| self.unknown(at, message));
        }
        if self.eat('"') {
            let words = self.raw('"')?;
            return self.literal(at, words);
        }
        if let Some(class) = self.class_by_sign()? {
            return Ok(Pattern::Class(class));
        }
        let word = self.next_word();
        self.at += word.len();
        match word {
            "start" => Ok(Pattern::Start),
            "end" => Ok(Pattern::End),
            "any" => Ok(Pattern::Any),
            "this" => Ok(Pattern::Anchor),
            "" => self.fail(at, format!("{} is not expected here", &self.text[at..at + 1])),
            _ if is_bare_hex(word) => self.literal(at, &format!("U+{word}")),
            _ if word.is_ascii() && word.len() > 1 && hex_digits(word).is_none() => self.fail(
                at,
                format!("the words are start, end, any and this; for letters write \"{}\"", excerpt(word, 20)),
            ),
            _ => self.literal(at, word),
        }
    }

    fn literal(&self, at: usize, words: &str) -> Parsed<Pattern> {
        match words.split_whitespace().map(spelled).collect::<Option<Entry>>() {
            Some(text) if (1..=limits::SEQUENCE_LENGTH).contains(&text.chars().count()) => Ok(Pattern::Literal(text)),
            _ => self.fail(
                at,
                format!("expected from 1 to {} characters, or code points such as U+094D", limits::SEQUENCE_LENGTH),
            ),
        }
    }

    /// A class in brackets, a tag, a named class or a property, if one comes next.
    fn class_by_sign(&mut self) -> Parsed<Option<Class>> {
        if self.eat('[') {
            return self.enclosed(']', Self::class).map(Some);
        }
        let word = self.next_word();
        let class = if let Some(tag) = word.strip_prefix('#') {
            self.names.tagged(tag).map_err(|message| self.unknown(self.at, message))?
        } else if let Some(name) = word.strip_prefix('@') {
            self.names.class(name).map_err(|message| self.unknown(self.at, message))?
        } else if word.len() > 1 && word.contains(':') {
            // The text must mean what it will in the ruleset's file.
            let version = self.names.ruleset.and_then(|table| table.meta.value(FieldKind::UnicodeVersion));
            let Some(class) = Class::with_property_in(word, version.and_then(UnicodeVersion::parse)) else {
                return self
                    .fail(self.at, format!("{} is no Unicode property and value, such as sc:Grek", excerpt(word, 40)));
            };
            class
        } else {
            return Ok(None);
        };

        self.at += word.len();
        Ok(Some(class))
    }

    fn class(&mut self) -> Parsed<Class> {
        let is_complement = self.eat_word("not");
        let mut class = self.union()?;
        if let Some(operator) = super::print::OPERATORS.into_iter().find(|(_, word)| self.eat_word(word)) {
            class = Class::combined(operator.0, vec![class, self.union()?]);
        }
        Ok(if is_complement { Class::combined(SetOperator::Complement, vec![class]) } else { class })
    }

    fn union(&mut self) -> Parsed<Class> {
        let (mut classes, mut ranges) = (Vec::new(), Vec::new());
        loop {
            if let Some(class) = self.class_by_sign()? {
                classes.push(class);
                continue;
            }
            let word = self.next_word();
            if word.is_empty() || word == "not" || super::print::OPERATORS.iter().any(|(_, operator)| *operator == word)
            {
                break;
            }
            let Some(listed) = ranges_of(word) else {
                return self
                    .fail(self.at, format!("{} is no character, code point or range such as a..z", excerpt(word, 40)));
            };
            ranges.extend(listed);
            self.at += word.len();
        }
        classes.extend((!ranges.is_empty()).then(|| Class::listed(ranges)));
        match classes.len() {
            0 => self.fail(self.at, "expected characters, a #tag, a @class or a property such as sc:Grek"),
            1 => Ok(classes.remove(0)),
            _ => Ok(Class::combined(SetOperator::Union, classes)),
        }
    }
}

fn ranges_of(word: &str) -> Option<Vec<RangeInclusive<u32>>> {
    let Some((first, last)) = word.split_once("..") else {
        return Some(spelled_or_hex(word)?.chars().map(|c| c as u32..=c as u32).collect());
    };
    let (first, last) = (single(&spelled_or_hex(first)?)?, single(&spelled_or_hex(last)?)?);
    (first <= last).then(|| vec![first as u32..=last as u32])
}
