//! Editing the `<rules>` of a ruleset. What an edit does not change keeps its text, and no comment is lost.

use roxmltree::Node;

use super::editor::{Editor, child};
use super::write;
use crate::error::{Error, Result};
use crate::model::table::MetaChange;
use crate::model::table::rule_edit::{Body, Item, RuleEdit};
use crate::model::table::rules::NameKind;
use crate::model::text::{Span, TextEdit, one_line};

/// Whether what was written names a Unicode property.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Properties {
    Used,
    Unused,
}

/// The attributes that say nothing of what an element matches.
const REMARKS: [&str; 2] = ["comment", "ref"];

fn is_action(node: &Node) -> bool {
    node.tag_name().name() == "action"
}

fn find<'a, 'i>(elements: &[Node<'a, 'i>], item: &Item) -> Result<Node<'a, 'i>> {
    let found = match item {
        Item::Action(index) => elements.iter().copied().filter(is_action).nth(*index),
        Item::Class(name) | Item::Rule(name) => {
            elements.iter().copied().find(|node| node.attribute("name").map(str::trim) == Some(name))
        }
    };
    found.ok_or_else(|| Error::new("the ruleset no longer has that class, rule or action"))
}

fn children<'a, 'i>(node: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    node.children().filter(Node::is_element).collect()
}

fn words(node: Node) -> Vec<String> {
    node.children()
        .filter(Node::is_text)
        .filter_map(|text| text.text())
        .flat_map(str::split_whitespace)
        .map(String::from)
        .collect()
}

fn attribute_names<'a>(node: Node<'a, '_>) -> impl Iterator<Item = &'a str> {
    node.attributes().map(|attribute| attribute.name()).filter(|name| !REMARKS.contains(name))
}

/// Whether two elements say the same, apart from their remarks.
fn is_alike(one: Node, other: Node) -> bool {
    let (parts, other_parts) = (children(one), children(other));
    one.tag_name().name() == other.tag_name().name()
        && attribute_names(one).chain(attribute_names(other)).all(|name| one.attribute(name) == other.attribute(name))
        && words(one) == words(other)
        && parts.len() == other_parts.len()
        && parts.into_iter().zip(other_parts).all(|(one, other)| is_alike(one, other))
}

/// The comments in and on an element that is going to be removed, as XML comments.
fn rescued_comments(node: Node) -> Vec<String> {
    let texts = node
        .descendants()
        .filter_map(|inner| if inner.is_comment() { inner.text() } else { inner.attribute("comment") });
    texts.map(|text| format!("<!-- {} -->", one_line(text).replace("--", "- -"))).collect()
}

impl Editor<'_> {
    /// The lines of `body` in the file's own prefix and indentation.
    fn lines_of(&self, body: &Body, comment: &str) -> Vec<String> {
        let in_own_style = |line: &String| {
            let tag = line.trim_start();
            let indent = self.step.repeat((line.len() - tag.len()) / write::STEP.len());
            // Attributes and text have `<` escaped, so each one that is left opens a tag.
            let prefixed = tag
                .replace('<', &format!("<{}", self.prefix))
                .replace(&format!("<{}/", self.prefix), &format!("</{}", self.prefix));
            indent + &prefixed
        };
        write::body(body, comment).iter().map(in_own_style).collect()
    }

    /// Carries out the changes to classes, rules and actions among `changes`.
    pub fn rules(&mut self, root: Node, changes: &[MetaChange]) -> Result<Properties> {
        let section = child(root, "rules");
        let elements = section.map(children).unwrap_or_default();
        let mut added: Vec<(usize, &RuleEdit, Vec<String>)> = Vec::new();
        let first_edit = self.edits.len();
        let first_action = elements.iter().position(is_action).unwrap_or(elements.len());
        for change in changes {
            let MetaChange::Rule(edit) = change else { continue };
            match &**edit {
                RuleEdit::Set { old: Some(item), body, comment } => {
                    self.rewrite(find(&elements, item)?, body, comment)?
                }
                RuleEdit::Set { old: None, body, comment } => {
                    let is_class = |node: &Node| !["rule", "action"].contains(&node.tag_name().name());
                    let place = match body {
                        Body::Class(..) => elements.iter().rposition(is_class).map_or(0, |last| last + 1),
                        Body::Rule(..) => first_action,
                        Body::Action(_) => elements.len(),
                    };
                    added.push((place, edit, self.lines_of(body, comment)));
                }
                RuleEdit::InsertAction(index, action) => {
                    let place = (0..elements.len()).filter(|&place| is_action(&elements[place])).nth(*index);
                    added.push((
                        place.unwrap_or(elements.len()),
                        edit,
                        self.lines_of(&Body::Action(action.clone()), &action.comment),
                    ));
                }
                RuleEdit::SetComment(item, comment) => self.set_comment(find(&elements, item)?, comment),
                RuleEdit::Remove(item) => self.remove(find(&elements, item)?.range().into()),
                RuleEdit::Swap(one, other) => {
                    let [one, other] =
                        [find(&elements, one)?, find(&elements, other)?].map(|node| Span::from(node.range()));
                    self.edits.extend([
                        TextEdit::new(one, self.source.slice(other)),
                        TextEdit::new(other, self.source.slice(one)),
                    ]);
                }
                RuleEdit::Rename(kind, old, new) => {
                    for node in elements.iter().flat_map(Node::descendants) {
                        self.rename(node, *kind, old, new);
                    }
                }
            }
        }
        // What is named must be defined first.
        added.sort_by_key(|(place, edit, _)| (*place, matches!(edit, RuleEdit::InsertAction(..))));
        for group in added.chunk_by(|one, other| one.0 == other.0) {
            let lines: Vec<String> = group.iter().flat_map(|(.., lines)| lines.clone()).collect();
            self.insert_among(root, &elements, group[0].0, lines);
        }
        let is_used = self.edits[first_edit..].iter().any(|edit| edit.text.contains(" property=\""));
        Ok(if is_used { Properties::Used } else { Properties::Unused })
    }

    fn insert_among(&mut self, root: Node, elements: &[Node], place: usize, lines: Vec<String>) {
        match (child(root, "rules"), place.checked_sub(1), elements.first()) {
            (_, Some(previous), _) => self.insert_after(elements[previous].range().into(), &lines),
            (_, None, Some(first)) => self.insert_before(first.range().into(), &lines),
            (Some(section), None, None) => self.insert_into(section.range().into(), &lines),
            (None, None, None) => {
                self.append(root, &write::element(&format!("{}rules", self.prefix), &[], lines, self.step))
            }
        }
    }

    fn rename(&mut self, node: Node, kind: NameKind, old: &str, new: &str) {
        let attributes: &[&str] = match (kind, node.tag_name().name()) {
            (NameKind::Tag, _) => &["from-tag"],
            (NameKind::Rule, "action") => &["match", "not-match"],
            // A class and a rule never have the same name.
            (NameKind::Rule | NameKind::Class, _) => &["name", "by-ref"],
        };
        for &attribute in attributes.iter().filter(|&&attribute| node.attribute(attribute).map(str::trim) == Some(old))
        {
            self.set_attributes(node.range().into(), &[], &[(attribute, Some(new.into()))]);
        }
    }

    fn rewrite(&mut self, old: Node, body: &Body, comment: &str) -> Result<()> {
        let text = self.lines_of(body, "").join("\n");
        let prefix = self.prefix.trim_end_matches(':');
        let declaration = if prefix.is_empty() { String::new() } else { format!(" xmlns:{prefix}=\"new\"") };
        let wrapped = format!("<new{declaration}>{text}</new>");
        let written = roxmltree::Document::parse(&wrapped).map_err(Error::new)?;
        let new = written.root_element().first_element_child().ok_or_else(|| Error::new("nothing was written"))?;
        let is_replaced = !self.can_become(old, new);
        if is_replaced {
            let lines = self.lines_of(body, comment);
            let rescued = old.children().flat_map(rescued_comments);
            let lines: Vec<String> = rescued.chain(lines).collect();
            self.edits.push(TextEdit::new(old.range(), lines.join(&self.line_break(old.range().start))));
            return Ok(());
        }
        self.set_comment(old, comment);
        self.turn_into(old, new);
        Ok(())
    }

    fn set_comment(&mut self, element: Node, comment: &str) {
        if one_line(element.attribute("comment").unwrap_or_default()) != one_line(comment) {
            self.set_attributes(
                element.range().into(),
                &[],
                &[("comment", Some(one_line(comment)).filter(|comment| !comment.is_empty()))],
            );
        }
    }

    /// Whether editing `old` can make `new` of it.
    fn can_become(&self, old: Node, new: Node) -> bool {
        old.tag_name().name() == new.tag_name().name()
            && words(old).is_empty() == words(new).is_empty()
            && (words(old) == words(new) || !old.children().any(|inner| inner.is_comment()))
    }

    /// The lines of an element that was just written.
    fn lines_in(&self, new: Node) -> Vec<String> {
        let depth = new.ancestors().filter(Node::is_element).count().saturating_sub(2);
        let indent = self.step.repeat(depth);
        new.document().input_text()[new.range()]
            .lines()
            .map(|line| line.strip_prefix(&indent).unwrap_or(line).to_owned())
            .collect()
    }

    fn turn_into(&mut self, old: Node, new: Node) {
        let mut names: Vec<&str> = attribute_names(old)
            .chain(attribute_names(new))
            .filter(|name| old.attribute(*name) != new.attribute(*name))
            .collect();
        names.sort_unstable();
        names.dedup();
        let changed: Vec<(&str, Option<String>)> =
            names.into_iter().map(|name| (name, new.attribute(name).map(String::from))).collect();
        self.set_attributes(old.range().into(), &[], &changed);
        if words(old) != words(new) {
            self.set_text(old, &words(new).join(" "));
        }
        let (old_parts, new_parts) = (children(old), children(new));
        let same_start = old_parts.iter().zip(&new_parts).take_while(|(old, new)| is_alike(**old, **new)).count();
        let from_end = old_parts[same_start..].iter().rev().zip(new_parts[same_start..].iter().rev());
        let same_end = from_end.take_while(|(old, new)| is_alike(**old, **new)).count();
        let (going, coming) =
            (&old_parts[same_start..old_parts.len() - same_end], &new_parts[same_start..new_parts.len() - same_end]);
        for (index, &part) in going.iter().enumerate() {
            let successor = coming.get(index).copied();
            if let Some(successor) = successor.filter(|successor| self.can_become(part, *successor)) {
                self.turn_into(part, successor);
                continue;
            }
            let lines: Vec<String> = rescued_comments(part)
                .into_iter()
                .chain(successor.into_iter().flat_map(|new| self.lines_in(new)))
                .collect();
            if lines.is_empty() {
                self.remove(part.range().into());
            } else {
                self.edits.push(TextEdit::new(part.range(), lines.join(&self.line_break(part.range().start))));
            }
        }
        let more: Vec<String> = coming.iter().skip(going.len()).flat_map(|new| self.lines_in(*new)).collect();
        match ((old_parts.len() - same_end).checked_sub(1), old_parts.first()) {
            _ if more.is_empty() => {}
            (Some(previous), _) => self.insert_after(old_parts[previous].range().into(), &more),
            (None, Some(first)) => self.insert_before(first.range().into(), &more),
            (None, None) => self.insert_into(old.range().into(), &more),
        }
    }
}
