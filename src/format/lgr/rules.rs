//! Reading a ruleset's classes, rules and actions (RFC 7940 sections 6 and 7).

use std::collections::BTreeMap;
use std::sync::Arc;

use roxmltree::Node;

use super::schema::{Schema, attribute_span, name_span, text_of};
use crate::limits;
use crate::model::table::pattern::{Class, Origin, Pattern, SetOperator};
use crate::model::table::rules::{Action, Definition, NameKind, NameUse, Quantifier, Rules};
use crate::model::table::{Entry, Row};
use crate::model::text::one_line;
use crate::model::unicode::age::UnicodeVersion;
use crate::model::unicode::display::excerpt;

/// The code points that have each tag.
type Tagged = BTreeMap<Entry, Vec<std::ops::RangeInclusive<u32>>>;

/// What a pattern holds, counting the rules that it invokes.
#[derive(Clone, Copy, Default)]
struct Shape {
    depth: usize,
    has_anchor: bool,
    has_start: bool,
    has_end: bool,
}

struct RulesReader<'a> {
    schema: &'a mut Schema,
    tagged: &'a Tagged,
    rules: Rules,
    shapes: BTreeMap<Entry, Shape>,
    /// Working out a property's or a tag's members is slow, and rulesets repeat them.
    known: BTreeMap<(bool, String), Option<Class>>,
    lacks_unicode_version: bool,
    /// Whose properties the classes mean (RFC 7940 section 4.3.7).
    unicode_version: Option<UnicodeVersion>,
}

/// What stands for a pattern that could not be read.
fn nothing() -> Pattern {
    Pattern::Choice(Vec::new())
}

fn operator_of(node: Node) -> Option<SetOperator> {
    SetOperator::ALL.into_iter().find(|operator| operator.name() == node.tag_name().name())
}

fn is_class(node: Node) -> bool {
    node.tag_name().name() == "class" || operator_of(node).is_some()
}

fn definition<T>(node: Node, value: T) -> Definition<T> {
    Definition {
        value,
        comment: one_line(node.attribute("comment").unwrap_or_default()),
        span: attribute_span(node, "name"),
    }
}

/// The members of the tags that `section` names.
fn tagged(section: Option<Node>, rows: &[Arc<Row>]) -> Tagged {
    let named: rustc_hash::FxHashSet<&str> = section
        .iter()
        .flat_map(Node::descendants)
        .filter_map(|node| node.attribute("from-tag"))
        .map(str::trim)
        .collect();
    let mut tagged = Tagged::new();
    for row in rows.iter().take_while(|_| !named.is_empty()) {
        let Some(c) = crate::model::unicode::single(row.entry()) else { continue };
        for tag in row.valid.tags().iter().filter(|tag| named.contains(tag.as_str())) {
            tagged.entry(tag.clone()).or_default().push(c as u32..=c as u32);
        }
    }
    tagged
}

pub fn read(section: Option<Node>, rows: &[Arc<Row>], unicode_version: Option<&str>, schema: &mut Schema) -> Rules {
    let tagged = &tagged(section, rows);
    let (rules, shapes, known) = Default::default();
    let mut reader = RulesReader {
        schema,
        tagged,
        rules,
        shapes,
        known,
        lacks_unicode_version: unicode_version.is_none(),
        unicode_version: unicode_version.and_then(UnicodeVersion::parse),
    };
    for node in section.map(|section| reader.schema.children(section)).unwrap_or_default() {
        reader.declaration(node);
    }
    for node in section.iter().flat_map(Node::descendants) {
        let ids = node.attribute("ref").unwrap_or_default().split_ascii_whitespace();
        reader.rules.citations.extend(ids.map(|id| (id.into(), attribute_span(node, "ref"))));
    }
    reader.rules
}

impl RulesReader<'_> {
    fn declaration(&mut self, node: Node) {
        let name = Entry::from(node.attribute("name").unwrap_or_default().trim());
        if self.rules.classes.contains_key(&name) || self.rules.patterns.contains_key(&name) {
            return self
                .schema
                .skip(attribute_span(node, "name"), format!("the name {} is defined twice", excerpt(&name, 60)));
        }
        match node.tag_name().name() {
            "action" => self.action(node),
            "rule" => {
                self.schema.attributes(node, &["name!", "comment", "ref"]);
                let mut shape = Shape::default();
                let pattern = Pattern::Sequence(self.sequence(node, &mut shape));
                if !name.is_empty() {
                    self.shapes.insert(name.clone(), shape);
                    self.rules.patterns.insert(name, definition(node, Arc::new(pattern)));
                }
            }
            _ if is_class(node) => {
                let class = self.class(node, "name!");
                self.rules.classes.extend((!name.is_empty()).then(|| (name, definition(node, class))));
            }
            _ => self.schema.misplaced(node),
        }
    }

    fn note_use(&mut self, kind: NameKind, name: &str, span: crate::model::text::Span) {
        let is_defined = match kind {
            NameKind::Rule => self.rules.patterns.contains_key(name),
            NameKind::Class => self.rules.classes.contains_key(name),
            NameKind::Tag => self.tagged.contains_key(name),
        };
        self.rules.uses.push(NameUse { kind, name: name.into(), span, is_defined });
    }

    /// `placement` is the attribute that the class's place allows: a name at the top, a count in a rule.
    fn class(&mut self, node: Node, placement: &str) -> Class {
        if let Some(operator) = operator_of(node) {
            self.schema.attributes(node, &[placement, "comment", "ref"]);
            let (operands, others): (Vec<_>, Vec<_>) =
                self.schema.children(node).into_iter().partition(|child| is_class(*child));
            others.into_iter().for_each(|child| self.schema.misplaced(child));
            let (fits, expected) = match operator {
                SetOperator::Complement => (operands.len() == 1, "one class"),
                SetOperator::Union => (operands.len() >= 2, "two or more classes"),
                _ => (operands.len() == 2, "two classes"),
            };
            if !fits {
                self.schema.ambiguity(name_span(node), format!("<{}> holds {expected}", operator.name()));
            }
            let kept = if operator == SetOperator::Union { usize::MAX } else { 2 };
            return Class::combined(
                operator,
                operands.into_iter().take(kept).map(|child| self.class(child, "")).collect(),
            );
        }
        let class = if let Some(name) = node.attribute("by-ref").map(str::trim).filter(|_| placement != "name!") {
            self.schema.empty(node, &[placement, "by-ref", "comment"]);
            self.note_use(NameKind::Class, name, attribute_span(node, "by-ref"));
            let members = self.rules.classes.get(name).map(|class| class.value.members.clone());
            members.map(|members| Class { origin: Origin::Named(name.into()), members })
        } else if let Some(source) = ["property", "from-tag"].into_iter().find(|name| node.has_attribute(*name)) {
            self.schema.empty(node, &[placement, source, "comment", "ref"]);
            self.derived_class(node, source)
        } else {
            self.schema.text(node, &[placement, "comment", "ref"]);
            self.listed_class(node)
        };
        class.unwrap_or_else(|| Class::listed([]))
    }

    fn derived_class(&mut self, node: Node, source: &str) -> Option<Class> {
        let (value, span) = (node.attribute(source)?.trim(), attribute_span(node, source));
        let is_tag = source == "from-tag";
        let from_tag = || {
            let members = self.tagged.get(value).map_or(&[][..], Vec::as_slice);
            Some(Class { origin: Origin::Tag(value.into()), ..Class::listed(members.iter().cloned()) })
        };
        let class = self
            .known
            .entry((is_tag, value.into()))
            .or_insert_with(|| if is_tag { from_tag() } else { Class::with_property_in(value, self.unicode_version) })
            .clone();
        if is_tag {
            self.rules.used_tags.insert(value.into());
            self.note_use(NameKind::Tag, value, span);
        } else if class.is_none() {
            self.schema.skip(
                span,
                format!("\"{}\" is no Unicode property and value known here, such as sc:Grek", excerpt(value, 60)),
            );
        } else if std::mem::take(&mut self.lacks_unicode_version) {
            self.schema.violation(
                span,
                "a ruleset that uses Unicode properties needs a <unicode-version> (RFC 7940 section 6.2.3)",
            );
        }
        class
    }

    fn listed_class(&mut self, node: Node) -> Option<Class> {
        let span = name_span(node);
        let mut ranges = Vec::new();
        for item in text_of(node).split_ascii_whitespace() {
            let (first, last) = item.split_once('-').unwrap_or((item, item));
            let first = self.schema.code_point(first, span)? as u32;
            let last = if item.contains('-') { self.schema.code_point(last, span)? as u32 } else { first };
            if first > last {
                self.schema.skip(span, format!("the range {item} runs backwards"));
            }
            ranges.extend((first <= last).then_some(first..=last));
        }
        if ranges.is_empty() {
            self.schema.violation(span, "a <class> needs code points, a property or a tag");
        }
        Some(Class::listed(ranges))
    }

    /// The children of a rule, look-behind or look-ahead.
    fn sequence(&mut self, node: Node, shape: &mut Shape) -> Vec<Pattern> {
        let children = self.schema.children(node);
        let names: Vec<&str> = children.iter().map(|child| child.tag_name().name()).collect();
        let is_context = names.iter().any(|name| ["anchor", "look-behind", "look-ahead"].contains(name));
        let around_anchor = names.strip_prefix(&["look-behind"]).unwrap_or(&names);
        if is_context
            && (node.tag_name().name() != "rule" || !matches!(around_anchor, ["anchor"] | ["anchor", "look-ahead"]))
        {
            self.schema.violation(
                name_span(node),
                "a context rule holds an optional <look-behind>, an <anchor> and an optional <look-ahead>",
            );
        }
        let (patterns, shapes) = self.patterns(&children, shape);
        // That holds for a start or an end in a nested rule too (RFC 7940 section 6.3.8).
        let is_out_of_place =
            |&(index, own): &(usize, &Shape)| own.has_start && index > 0 || own.has_end && index + 1 < names.len();
        if let Some((index, _)) = shapes.iter().enumerate().find(is_out_of_place) {
            self.schema.violation(name_span(children[index]), "<start> comes first in a rule, and <end> last");
        }
        patterns
    }

    /// The pattern and the shape of each node. All those shapes are added to `shape`.
    fn patterns(&mut self, nodes: &[Node], shape: &mut Shape) -> (Vec<Pattern>, Vec<Shape>) {
        let (mut patterns, mut shapes) = (Vec::new(), Vec::new());
        for &node in nodes {
            let mut own = Shape::default();
            let pattern = self.pattern(node, &mut own);
            patterns.push(self.counted(node, pattern, own));
            shapes.push(own);
            shape.depth = shape.depth.max(own.depth + 1);
            shape.has_anchor |= own.has_anchor;
            shape.has_start |= own.has_start;
            shape.has_end |= own.has_end;
        }
        (patterns, shapes)
    }

    fn pattern(&mut self, node: Node, shape: &mut Shape) -> Pattern {
        match node.tag_name().name() {
            name @ ("start" | "end" | "anchor") => {
                self.schema.empty(node, &["comment"]);
                *shape = Shape {
                    depth: 0,
                    has_anchor: name == "anchor",
                    has_start: name == "start",
                    has_end: name == "end",
                };
                match name {
                    "start" => Pattern::Start,
                    "end" => Pattern::End,
                    _ => Pattern::Anchor,
                }
            }
            "any" => {
                self.schema.empty(node, &["count", "comment"]);
                Pattern::Any
            }
            "char" => {
                self.schema.empty(node, &["cp!", "count", "comment", "ref"]);
                let text = self.schema.sequence(node, "cp");
                if text.as_deref() == Some("") {
                    self.schema.violation(attribute_span(node, "cp"), "a literal needs at least one code point");
                }
                text.map_or_else(nothing, Pattern::Literal)
            }
            "choice" => {
                self.schema.attributes(node, &["count", "comment"]);
                let options = self.schema.children(node);
                let is_bare_context =
                    |option: &Node| ["anchor", "look-behind", "look-ahead"].contains(&option.tag_name().name());
                if options.len() < 2 || options.iter().any(is_bare_context) {
                    self.schema.violation(
                        name_span(node),
                        "<choice> holds two or more alternatives, with any context inside a <rule>",
                    );
                }
                Pattern::Choice(self.patterns(&options, shape).0)
            }
            name @ ("look-behind" | "look-ahead") => {
                self.schema.attributes(node, &["comment"]);
                (if name == "look-behind" { Pattern::LookBehind } else { Pattern::LookAhead })(
                    self.sequence(node, shape),
                )
            }
            "rule" if node.has_attribute("by-ref") => self.invocation(node, shape).unwrap_or_else(nothing),
            "rule" => {
                self.schema.attributes(node, &["count", "comment", "ref"]);
                Pattern::Sequence(self.sequence(node, shape))
            }
            _ if is_class(node) => Pattern::Class(self.class(node, "count")),
            _ => {
                self.schema.misplaced(node);
                nothing()
            }
        }
    }

    fn invocation(&mut self, node: Node, shape: &mut Shape) -> Option<Pattern> {
        self.schema.empty(node, &["by-ref", "count", "comment", "ref"]);
        let (name, span) = (node.attribute("by-ref")?.trim(), attribute_span(node, "by-ref"));
        self.note_use(NameKind::Rule, name, span);
        let invoked = *self.shapes.get(name)?;
        if invoked.depth >= limits::NESTING {
            self.schema.skip(span, format!("rules invoke rules deeper than the limit of {}", limits::NESTING));
            return None;
        }
        *shape = invoked;
        Some(Pattern::Named(name.into(), self.rules.patterns.get(name)?.value.clone()))
    }

    fn counted(&mut self, node: Node, pattern: Pattern, shape: Shape) -> Pattern {
        let Some(count) = node.attribute("count").map(str::trim) else { return pattern };
        let span = attribute_span(node, "count");
        let number = |digits: &str| {
            (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
                .then(|| digits.parse().unwrap_or(u32::MAX))
        };
        let bounds = match (count.strip_suffix('+'), count.split_once(':').unwrap_or((count, count))) {
            (Some(min), _) => number(min).map(|min| (min, None)),
            (None, (min, max)) => {
                number(min).zip(number(max)).filter(|(min, max)| min <= max).map(|(min, max)| (min, Some(max)))
            }
        };
        let Some((min, max)) = bounds else {
            self.schema.skip(span, format!("a count is n, n+ or n:m with n up to m, not \"{}\"", excerpt(count, 24)));
            return pattern;
        };
        if max == Some(0) {
            self.schema.violation(span, "a count must allow at least one match (RFC 7940 section 6.3.3)");
        }
        let is_positional = shape.has_anchor || shape.has_start || shape.has_end;
        if is_positional && ["rule", "choice"].contains(&node.tag_name().name()) {
            self.schema
                .violation(span, "what holds <start>, <end> or <anchor> takes no count (RFC 7940 section 6.3.3)");
        }
        pattern.repeat(min, max)
    }

    fn action(&mut self, node: Node) {
        let [any, all, only] = Quantifier::ALL.map(Quantifier::attribute);
        self.schema.empty(node, &["disp!", "match", "not-match", any, all, only, "comment", "ref"]);
        let condition = self.schema.condition(node, ["match", "not-match"]).map(|(condition, span)| {
            self.note_use(NameKind::Rule, &condition.rule, span);
            if self.shapes.get(&condition.rule).is_some_and(|shape| shape.has_anchor) {
                self.schema.ambiguity(span, "a rule with an <anchor> serves only as a context");
            }
            condition
        });
        let listed = |quantifier: Quantifier| {
            Some((
                quantifier,
                node.attribute(quantifier.attribute())?.split_ascii_whitespace().map(Entry::from).collect(),
            ))
        };
        let mut triggers = Quantifier::ALL.into_iter().filter_map(listed);
        let trigger = triggers.next();
        if triggers.next().is_some() {
            self.schema.ambiguity(name_span(node), format!("an action takes one of {any}, {all} and {only}"));
        }
        let Some(disposition) = node.attribute("disp") else { return };
        let comment = one_line(node.attribute("comment").unwrap_or_default());
        self.rules.actions.push(Action {
            condition,
            span: name_span(node),
            ..Action::new(disposition.trim(), trigger, &comment)
        });
    }
}
