//! The schema of RFC 7940 appendix D: which attributes an element takes, and what their values look like.

use super::markup::NAMESPACE;
use roxmltree::Node;

use crate::format::{Problem, ProblemKind};
use crate::limits;
use crate::model::table::Entry;
use crate::model::table::notation::{is_name, is_name_token};
use crate::model::table::rules::Context;
use crate::model::text::Span;
use crate::model::unicode::display::excerpt;

/// Collects what is wrong while the elements are read.
#[derive(Default)]
pub struct Schema {
    pub problems: Vec<Problem>,
    /// Whether what is being read decides on labels, as all but `<meta>` does.
    pub is_in_effect: bool,
}

/// The span of an element's opening bracket and name.
pub fn name_span(node: Node) -> Span {
    let start = node.range().start;
    Span::new(start, start + 1 + super::markup::name_of(&node.document().input_text()[start..]).len())
}

pub fn attribute_span(node: Node, name: &str) -> Span {
    node.attribute_node(name).map_or(name_span(node), |attribute| attribute.range().into())
}

pub fn text_of(node: Node) -> String {
    node.children().filter(Node::is_text).filter_map(|text| text.text()).collect()
}

pub fn is_reference_id(id: &str) -> bool {
    !id.is_empty() && id.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'Z' | b'-' | b'_' | b'.' | b':'))
}

fn is_list_of(value: &str, is_item: fn(&str) -> bool) -> bool {
    let items = value.split_ascii_whitespace();
    let is_first_of_kind =
        |(index, item): (usize, &str)| !items.clone().take(index.min(64)).any(|earlier| earlier == item);
    items.clone().next().is_some() && items.clone().all(is_item) && items.clone().enumerate().all(is_first_of_kind)
}

/// What an attribute's value should be, if it is not that.
fn misfit(attribute: &str, value: &str) -> Option<&'static str> {
    let (fits, expected) = match attribute {
        "ref" => (is_list_of(value, is_reference_id), "reference ids of digits and capitals, each once"),
        "id" => (is_reference_id(value.trim()), "an id of digits and capitals"),
        "tag" => (is_list_of(value, is_name_token), "names separated by spaces, each once"),
        "any-variant" | "all-variants" | "only-variants" => (
            !value.trim().is_empty()
                && value.split_ascii_whitespace().all(|kind| is_name_token(kind) && !kind.starts_with('_')),
            "variant types separated by spaces, without a leading underscore",
        ),
        "disp" | "from-tag" | "property" => (is_name_token(value.trim()), "one name without spaces"),
        "name" | "by-ref" | "when" | "not-when" | "match" | "not-match" => {
            (is_name(value.trim()), "a name of letters, digits and hyphens that starts with a letter")
        }
        _ => return None,
    };
    (!fits).then_some(expected)
}

impl Schema {
    /// One past the limit is enough to have the document refused.
    fn push(&mut self, mut problem: Problem) {
        problem.leaves_meaning_open |= problem.skips && self.is_in_effect;
        if self.problems.len() <= limits::READING_PROBLEMS {
            self.problems.push(problem);
        }
    }

    pub fn report(&mut self, kind: ProblemKind, span: impl Into<Span>, message: impl Into<String>) {
        self.push(Problem::new(kind, span, message));
    }

    pub fn violation(&mut self, span: impl Into<Span>, message: impl Into<String>) {
        self.report(ProblemKind::Schema, span, message);
    }

    /// A violation after which the element could mean more than one thing.
    pub fn ambiguity(&mut self, span: impl Into<Span>, message: impl Into<String>) {
        self.push(Problem {
            leaves_meaning_open: self.is_in_effect,
            ..Problem::new(ProblemKind::Schema, span, message)
        });
    }

    /// A violation for which the element is left out.
    pub fn skip(&mut self, span: impl Into<Span>, message: impl Into<String>) {
        self.push(Problem::new(ProblemKind::Schema, span, message).skipping());
    }

    pub fn misplaced(&mut self, node: Node) {
        let parent = node.parent_element().map_or("", |parent| parent.tag_name().name());
        self.skip(
            name_span(node),
            format!("<{}> may not stand here in <{parent}>", excerpt(node.tag_name().name(), 40)),
        );
    }

    /// Checks the attributes against `allowed`, where a name that ends in `!` is required.
    pub fn attributes(&mut self, node: Node, allowed: &[&str]) {
        let element = node.tag_name().name();
        for attribute in node.attributes() {
            let (name, value) = (attribute.name(), attribute.value());
            if attribute.namespace().is_some()
                || !allowed.iter().any(|listed| listed.strip_suffix('!').unwrap_or(listed) == name)
            {
                let message = format!("<{element}> takes no attribute \"{}\" here", excerpt(name, 40));
                // Any other may be a misspelled context, type or count.
                let only_describes = attribute.namespace().is_some() || ["comment", "ref", "name"].contains(&name);
                if only_describes {
                    self.violation(attribute.range(), message)
                } else {
                    self.ambiguity(attribute.range(), message)
                }
            } else if let Some(expected) = misfit(name, value) {
                self.violation(attribute.range(), format!("{name} must be {expected}, not \"{}\"", excerpt(value, 40)));
            } else if (element, name) == ("var", "type") && (!is_name_token(value.trim()) || value.starts_with('_')) {
                self.violation(
                    attribute.range(),
                    "a variant's type is one name, without spaces or a leading underscore",
                );
            }
        }
        for required in
            allowed.iter().filter_map(|name| name.strip_suffix('!')).filter(|name| !node.has_attribute(*name))
        {
            self.skip(name_span(node), format!("<{element}> needs the attribute \"{required}\""));
        }
    }

    /// The child elements of an element that may hold no text.
    pub fn children<'a, 'i>(&mut self, node: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
        let mut elements = Vec::new();
        for child in node.children() {
            if child.is_element() && child.tag_name().namespace() != node.tag_name().namespace() {
                self.skip(name_span(child), format!("the element is not in the namespace {NAMESPACE}"));
            } else if child.is_element() {
                elements.push(child);
            } else if let Some(text) =
                child.text().map(str::trim_ascii).filter(|text| child.is_text() && !text.is_empty())
            {
                let written = &node.document().input_text()[child.range()];
                let start = child.range().end - written.trim_ascii_start().len();
                let message =
                    format!("<{}> may hold no text, but holds \"{}\"", node.tag_name().name(), excerpt(text, 24));
                self.skip(start..start + written.trim_ascii().len(), message);
            }
        }
        elements
    }

    pub fn empty(&mut self, node: Node, allowed: &[&str]) {
        self.attributes(node, allowed);
        self.children(node).into_iter().for_each(|child| self.misplaced(child));
    }

    pub fn text(&mut self, node: Node, allowed: &[&str]) -> String {
        self.attributes(node, allowed);
        node.children().filter(Node::is_element).for_each(|child| self.misplaced(child));
        text_of(node)
    }

    /// Reads one code point. Lower case is a violation, but its intent is plain.
    pub fn code_point(&mut self, digits: &str, span: Span) -> Option<char> {
        let value = u32::from_str_radix(digits, 16)
            .ok()
            .filter(|_| (4..=6).contains(&digits.len()) && !digits.starts_with('+'));
        if value.is_none() || digits.bytes().any(|byte| byte.is_ascii_lowercase()) {
            let message = format!("a code point is 4 to 6 upper-case hex digits, not \"{}\"", excerpt(digits, 24));
            self.push(Problem { skips: value.is_none(), ..Problem::new(ProblemKind::Schema, span, message) });
        }
        let c = char::from_u32(value?);
        if c.is_none() {
            let message = format!("U+{digits} is a surrogate or above 10FFFF");
            self.push(Problem::new(ProblemKind::InvalidCodePoint, span, message).skipping());
        }
        c
    }

    pub fn sequence(&mut self, node: Node, name: &str) -> Option<Entry> {
        let attribute = node.attribute_node(name)?;
        let span = attribute.range().into();
        let text: Entry = attribute
            .value()
            .split_ascii_whitespace()
            .map(|digits| self.code_point(digits, span))
            .collect::<Option<_>>()?;
        if text.chars().nth(limits::SEQUENCE_LENGTH).is_some() {
            self.skip(
                span,
                format!("the sequence is longer than the limit of {} code points", limits::SEQUENCE_LENGTH),
            );
            return None;
        }
        Some(text)
    }

    /// Reads `when` and `not-when`, or `match` and `not-match`.
    pub fn condition(&mut self, node: Node, [plain, negated]: [&str; 2]) -> Option<(Context, Span)> {
        let (positive, negative) = (node.attribute_node(plain), node.attribute_node(negated));
        if let Some(second) = positive.and(negative) {
            self.ambiguity(second.range(), format!("{plain} and {negated} exclude each other"));
        }
        let attribute = positive.or(negative)?;
        Some((Context { rule: attribute.value().trim().into(), negated: positive.is_none() }, attribute.range().into()))
    }
}
