//! A document's classes, rules and actions, each with what it means and what uses it.

use rayon::prelude::*;

use super::markup::{Part, anchor_of, anchor_of_entry, drawn, link, link_to, text};
use crate::analysis::table::explain::{Examples, Subject, Users};
use crate::engine::register::Policy;
use crate::model::table::Table;
use crate::model::unicode::display::{code_points, grouped};

/// The characters that are listed in one place. Each row of the repertoire names its own tags and context.
const MOST_LISTED: usize = 300;

fn characters<T: AsRef<str>>(entries: &[T]) -> String {
    let one = |entry: &T| {
        let entry = entry.as_ref();
        format!("<span title=\"{}\">{}</span> ", code_points(entry), link(&anchor_of_entry(entry), &drawn(entry)))
    };
    let more = entries.len().checked_sub(MOST_LISTED + 1).map(|more| format!("and {} more", grouped(more + 1)));
    entries.iter().take(MOST_LISTED).map(one).chain(more).collect()
}

/// `users` has those of each of `subjects`.
fn article(place: usize, subjects: &[Subject], users: &[Users], table: &Table, policy: Policy) -> String {
    let (subject, Users { rows, others }) = (&subjects[place], &users[place]);
    let links =
        |subjects: Vec<&Subject>| Vec::from_iter(subjects.into_iter().map(|other| link_to(other, table))).join(", ");
    let named = subjects.iter().zip(users).filter(|(_, users)| users.others.contains(subject)).map(|(named, _)| named);
    let mut facts = Vec::new();
    match subject {
        Subject::Class(_) | Subject::Tag(_) => {
            let members = Vec::from_iter(subject.members(table).into_iter().map(String::from));
            let listed = if members.is_empty() { "None in this table".into() } else { characters(&members) };
            facts.push((format!("Members ({})", grouped(members.len())), listed));
        }
        Subject::Rule(_) | Subject::ZoneRule(_) | Subject::Action(_) => {
            let governed = Vec::from_iter(rows.iter().map(|row| row.entry()));
            facts.push((format!("Governs ({})", grouped(governed.len())), characters(&governed)));
            for group in Examples::of(table, subject, policy).groups(subject) {
                let label = |label: &String| {
                    // The arrow from a label to its variant points the same way in every script.
                    let sides = Vec::from_iter(label.split('→').map(|side| format!("<bdi>{}</bdi>", text(side))));
                    format!("<span class=\"label\" dir=\"ltr\">{}</span> ", sides.join("→"))
                };
                facts.push((group.heading.into(), group.labels.iter().map(label).collect()));
            }
            facts.push((
                "Written".into(),
                format!("<code class=\"notation\">{}</code>", text(&subject.notation(table))),
            ));
        }
    }
    facts.extend([("Uses".into(), links(named.collect())), ("Used by".into(), links(others.iter().collect()))]);
    facts.push(("Comment".into(), text(subject.comment(table))));
    let facts = facts
        .iter()
        .filter(|(_, value)| !value.is_empty())
        .map(|(key, value)| format!("<dt>{key}</dt><dd>{value}</dd>\n"));
    let sentences = subject.sentences(table).into_iter().map(|sentence| format!("<p>{}</p>\n", text(&sentence)));
    let (id, title) = (anchor_of(subject, table), text(&subject.title(table)));
    format!(
        "<article id=\"{id}\"><h3>{title}</h3>\n{}<dl>\n{}</dl></article>\n",
        String::from_iter(sentences),
        String::from_iter(facts)
    )
}

pub fn parts(table: &Table, subjects: &[Subject], policy: Policy) -> [Part; 3] {
    let users: Vec<Users> = subjects.par_iter().map(|subject| subject.users(table)).collect();
    let part = |id, title, introduction: &str, kinds: &[&str]| {
        let places = Vec::from_iter((0..subjects.len()).filter(|&place| kinds.contains(&subjects[place].kind())));
        let articles: String =
            places.par_iter().map(|&place| article(place, subjects, &users, table, policy)).collect();
        Part::new(id, title, Some(places.len()), format!("<p>{introduction}</p>\n{articles}"))
    };
    let of_actions = "The first action that applies decides on a label. If none does, the default actions of RFC 7940 section 7.6 do.";
    [
        part("classes", "Classes and tags", "Each is a set of characters that rules can name.", &["class", "tag"]),
        part("rules", "Rules", "The labels are made up to show each rule, and need not be words.", &["rule"]),
        part("actions", "Actions", of_actions, &["action"]),
    ]
}
