//! Writing a table that follows RFC 7940's model as XML.

use super::markup::NAMESPACE;
use super::markup::escape;
use crate::model::table::pattern::{Class, Origin, Pattern, SetOperator, count_notation};
use crate::model::table::rule_edit::Body;
use crate::model::table::rules::{Action, Rules};
use crate::model::table::{Column, FieldKind, Mention, Reference, Row, Table};
use crate::model::text::one_line;
use crate::model::unicode::display::hex;

type Attributes = Vec<(&'static str, Option<String>)>;

fn unless_empty(text: String) -> Option<String> {
    Some(text).filter(|text| !text.is_empty())
}

/// The attributes that an entry or variant may have, with the values that this one has.
pub fn attributes_of(mention: &Mention) -> Attributes {
    let context = |negated: bool| {
        mention.context().filter(|context| context.negated == negated).map(|context| context.rule.to_string())
    };
    vec![
        ("cp", Some(hex(&mention.text, "", " "))),
        ("when", context(false)),
        ("not-when", context(true)),
        ("type", mention.kind().map(String::from)),
        ("tag", unless_empty(mention.tags().join(" "))),
        ("ref", unless_empty(mention.citations.replace(',', " "))),
    ]
}

pub fn row_attributes(row: &Row) -> Attributes {
    let mut attributes = attributes_of(&row.valid);
    attributes.push(("comment", unless_empty(one_line(row.comment()))));
    attributes
}

fn opening(name: &str, attributes: &[(&str, Option<String>)]) -> String {
    let present = attributes.iter().filter_map(|(key, value)| Some(format!(" {key}=\"{}\"", escape(value.as_ref()?))));
    format!("<{name}{}", present.collect::<String>())
}

/// An element's lines, with its children's one `step` further in.
pub fn element(name: &str, attributes: &[(&str, Option<String>)], children: Vec<String>, step: &str) -> Vec<String> {
    if children.is_empty() {
        return vec![opening(name, attributes) + " />"];
    }
    let inside = children.into_iter().map(|line| format!("{step}{line}"));
    [opening(name, attributes) + ">"].into_iter().chain(inside).chain([format!("</{name}>")]).collect()
}

pub fn text_element(name: &str, attributes: &[(&str, Option<String>)], text: &str) -> String {
    format!("{}>{}</{name}>", opening(name, attributes), escape(text))
}

pub fn reference(prefix: &str, id: &str, description: &str) -> String {
    text_element(&format!("{prefix}reference"), &[("id", Some(id.into()))], description)
}

pub fn field(prefix: &str, name: &str, value: &str) -> String {
    text_element(&format!("{prefix}{name}"), &[("type", (name == "scope").then(|| "domain".into()))], value)
}

pub fn variant(prefix: &str, mention: &Mention) -> String {
    opening(&format!("{prefix}var"), &attributes_of(mention)) + " />"
}

pub fn row(prefix: &str, row: &Row, step: &str) -> Vec<String> {
    let variants = row.cell(Column::Variants).map(|mention| variant(prefix, mention)).collect();
    element(&format!("{prefix}char"), &row_attributes(row), variants, step)
}

pub const STEP: &str = "  ";

fn class(class: &Class, mut attributes: Attributes) -> Vec<String> {
    match &class.origin {
        Origin::Combined(operator, operands) => {
            let operands = operands.iter().flat_map(|operand| self::class(operand, Vec::new())).collect();
            return element(operator.name(), &attributes, operands, STEP);
        }
        Origin::Listed => {
            let range = |(first, last): (u32, u32)| {
                if first == last { format!("{first:04X}") } else { format!("{first:04X}-{last:04X}") }
            };
            let ranges: Vec<String> = class.members.iter_ranges().map(|members| range(members.into_inner())).collect();
            return vec![text_element("class", &attributes, &ranges.join(" "))];
        }
        Origin::Property(expression) => attributes.push(("property", Some(expression.clone()))),
        Origin::Tag(tag) => attributes.push(("from-tag", Some(tag.to_string()))),
        Origin::Named(name) => attributes.push(("by-ref", Some(name.to_string()))),
    }
    element("class", &attributes, Vec::new(), STEP)
}

fn pattern(own: &Pattern, mut attributes: Attributes) -> Vec<String> {
    let (name, parts): (&str, &[Pattern]) = match own {
        Pattern::Class(members) => return class(members, attributes),
        Pattern::Repeat { pattern: repeated, min, max } => {
            return pattern(repeated, vec![("count", Some(count_notation(*min, *max)))]);
        }
        Pattern::Any => ("any", &[]),
        Pattern::Start => ("start", &[]),
        Pattern::End => ("end", &[]),
        Pattern::Anchor => ("anchor", &[]),
        Pattern::Sequence(parts) => ("rule", parts),
        Pattern::Choice(parts) => ("choice", parts),
        Pattern::LookBehind(parts) => ("look-behind", parts),
        Pattern::LookAhead(parts) => ("look-ahead", parts),
        Pattern::Literal(text) => {
            attributes.insert(0, ("cp", Some(hex(text, "", " "))));
            ("char", &[])
        }
        Pattern::Named(name, _) => {
            attributes.insert(0, ("by-ref", Some(name.to_string())));
            ("rule", &[])
        }
    };
    element(name, &attributes, parts.iter().flat_map(|part| pattern(part, Vec::new())).collect(), STEP)
}

fn action(action: &Action) -> Vec<String> {
    let mut attributes = vec![("disp", Some(action.disposition.to_string()))];
    attributes.extend(
        action
            .condition
            .iter()
            .map(|rule| (if rule.negated { "not-match" } else { "match" }, Some(rule.rule.to_string()))),
    );
    attributes.extend(action.trigger.iter().map(|(quantifier, kinds)| (quantifier.attribute(), Some(kinds.join(" ")))));
    attributes.push(("comment", unless_empty(one_line(&action.comment))));
    element("action", &attributes, Vec::new(), STEP)
}

/// A class, a rule or an action as it stands in `<rules>`.
pub fn body(body: &Body, comment: &str) -> Vec<String> {
    let named = |name: &str| vec![("name", Some(name.to_owned())), ("comment", unless_empty(one_line(comment)))];
    match body {
        // A definition cannot be another class's name alone (RFC 7940 section 6.2.1).
        Body::Class(name, alias @ Class { origin: Origin::Named(_), .. }) => {
            class(&Class::combined(SetOperator::Union, vec![alias.clone(), alias.clone()]), named(name))
        }
        Body::Class(name, members) => class(members, named(name)),
        Body::Rule(name, sequence @ Pattern::Sequence(_)) => pattern(sequence, named(name)),
        Body::Rule(name, other) => element("rule", &named(name), pattern(other, Vec::new()), STEP),
        Body::Action(written) => action(&Action { comment: comment.into(), ..written.clone() }),
    }
}

/// Rules are written by name, so none may invoke another.
fn rules(rules: &Rules) -> Vec<String> {
    let definitions = rules
        .patterns
        .iter()
        .flat_map(|(name, rule)| body(&Body::Rule(name.clone(), Pattern::clone(&rule.value)), &rule.comment));
    definitions.chain(rules.actions.iter().flat_map(action)).collect()
}

fn meta(table: &Table) -> Vec<String> {
    let meta = &table.meta;
    let mut lines: Vec<String> = meta.version().map(|version| field("", "version", version)).into_iter().collect();
    for (name, key) in super::read::FIELD_ELEMENTS {
        lines
            .extend(meta.fields.iter().filter(|stated| stated.key == key).map(|stated| field("", name, &stated.value)));
    }
    assert!(meta.fields.iter().all(|stated| FieldKind::of(&stated.key).is_some()));
    if !meta.prose.is_empty() {
        lines.push(text_element(
            "description",
            &[("type", Some("text/plain".into()))],
            &format!("\n{}\n", meta.prose.join("\n")),
        ));
    }
    let references: Vec<String> =
        meta.references.iter().map(|Reference { id, description, .. }| reference("", id, description)).collect();
    if !references.is_empty() {
        lines.extend(element("references", &[], references, STEP));
    }
    lines
}

pub fn table(table: &Table) -> String {
    let data = table.entries().flat_map(|entry| row("", entry, STEP)).collect();
    let sections = [("meta", meta(table)), ("data", data), ("rules", rules(&table.rules))];
    let sections = sections.into_iter().flat_map(|(name, lines)| element(name, &[], lines, STEP)).collect();
    let lines = element("lgr", &[("xmlns", Some(NAMESPACE.into()))], sections, STEP);
    format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{}\n", lines.join("\n"))
}
