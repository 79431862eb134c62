//! The forms for tags, classes, rules and actions. Each shows, at every key, what saving it would do.

use std::rc::Rc;

use super::rule_effects::choice;
use crate::analysis::table::explain::Subject;
use crate::error::{Error, Result};
use crate::model::table::notation::parse_rule;
use crate::model::table::rules::Context;
use crate::model::table::{Entry, Table};
use crate::model::unicode::display::{counted, glyph, glyphs};
use crate::project::authoring::completion::Vocabulary;
use crate::project::authoring::editing::{self, Purpose};
use crate::project::authoring::templates::{Template, typed_class};
use crate::project::authoring::{Flaw, Proposal, groups};
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

type Drafted<T> = std::result::Result<T, Flaw>;

const CLASS_HELP: &[(&str, &str)] = &[
    ("क ख 0917 a..z", "characters, code points and ranges"),
    ("#tag @class", "the rows with a tag; a named class"),
    ("sc:Deva gc:Mn", "a script or another Unicode property"),
    ("A except B", "also A and B, A xor B, and not A; [ ] group"),
];

const RULE_HELP: &[(&str, &str)] = &[
    ("start end any", "the label's edges; any one character"),
    ("\"ab\" [a..z]", "these characters in a row; one of a set"),
    ("#tag @class", "also sc:Deva or gc:Mn; <name> is another rule"),
    ("this", "in a context, the character that has it"),
    ("? * + {2,3}", "how often the item before stands"),
    ("a | b  ( )", "either; brackets group"),
];

const ACTION_HELP: &[(&str, &str)] = &[
    ("invalid if match RULE", "also not-match"),
    ("blocked if any-variant TYPE", "also all-variants and only-variants, with several types"),
    ("valid otherwise", "the first action that applies decides"),
];

fn converting() -> Choice {
    let about = Text::plain("A text table cannot hold this. A ruleset can.");
    Choice::new(Text::of(Role::Key, "Convert the table to a ruleset"), super::project::as_ruleset)
        .detailed(move |_| vec![about.clone()])
}

fn offer_conversion(title: &str) -> Request {
    Dialog::fixed(title, Content::new([], [converting(), Choice::cancel("Keep the text table")])).into()
}

/// The words that stand for some of the table's characters, with those.
fn named_groups(table: &Table) -> Vec<Text> {
    let groups = groups::of(table).into_iter().map(|(name, members)| (name.to_owned(), members));
    let tags = table
        .usage()
        .tags
        .into_keys()
        .filter(|tag| !tag.contains(':'))
        .take(12)
        .map(|tag| (tag.to_string(), table.tagged(tag).take(40).collect()));
    let line = |(name, members): (String, Vec<char>)| {
        let shown = Vec::from_iter(members.iter().take(16).map(|c| glyph(&c.to_string()))).join(" ");
        Text::of(Role::Code, name)
            .padded(22)
            .and(Role::Text, shown)
            .and(Role::Dim, if members.len() > 16 { " …" } else { "" })
    };
    groups.chain(tags).map(line).collect()
}

/// A form whose choices `draft` works out. While a field has a flaw, `help` stands in their place.
fn form(
    title: &str,
    help: &'static [(&str, &str)],
    draft: impl Fn(&Scene, &[&str]) -> Drafted<Vec<Choice>> + 'static,
) -> Dialog {
    let build = move |scene: &Scene, values: &[&str]| {
        Ok(match draft(scene, values) {
            Ok(choices) => Content::new([], choices),
            Err(flaw) => {
                let width = help.iter().map(|(written, _)| Text::plain(written).width() + 2).max().unwrap_or(0);
                let lines = help
                    .iter()
                    .map(|(written, meaning)| Text::of(Role::Code, written).padded(width).and(Role::Dim, meaning));
                let groups = if help == CLASS_HELP { named_groups(scene.table()) } else { Vec::new() };
                let lines = groups.into_iter().chain(lines);
                let conversion = flaw.mistake.needs_ruleset.then(converting);
                Content { flaw: Some(flaw), ..Content::new(lines, conversion) }
            }
        })
    };
    Dialog::form(title, build).filling_screen()
}

fn saving(what: &str, proposal: Drafted<Proposal>) -> Drafted<Vec<Choice>> {
    Ok(vec![choice("Save", format!("Saved the {what}"), proposal?)])
}

/// The name, the notation and the comment of what is edited.
fn texts_of(scene: &Scene, old: Option<&Subject>) -> [String; 3] {
    let table = scene.table();
    old.map_or(Default::default(), |old| [old.name(table), old.notation(table), old.comment(table).into()])
}

/// The ways to use a new rule, the likeliest first.
fn purposes<'e>(has_anchor: bool, entries: &'e [Entry]) -> Vec<(String, Purpose<'e>)> {
    let mut purposes = Vec::new();
    if !has_anchor {
        purposes.push(("Save, and refuse the labels that match".into(), Purpose::Action { refuses_match: true }));
        purposes
            .push(("Save, and refuse the labels that do not match".into(), Purpose::Action { refuses_match: false }));
    } else if !entries.is_empty() {
        purposes.push((
            format!("Save, and allow {} only where it matches", glyphs(entries)),
            Purpose::Context { entries, negated: false },
        ));
        purposes.push((
            format!("Save, and refuse {} where it matches", glyphs(entries)),
            Purpose::Context { entries, negated: true },
        ));
    }
    purposes.push(("Save it for later use".into(), Purpose::Unused));
    purposes
}

fn rule_form(scene: &Scene, old: Option<Subject>, entries: Vec<Entry>) -> Dialog {
    let [name, text, comment] = texts_of(scene, old.as_ref());
    let first_field = usize::from(old.is_some());
    let draft = move |scene: &Scene, values: &[&str]| {
        let (table, values) = (scene.table(), [values[0], values[1], values[2]]);
        if old.is_some() {
            return saving("rule", editing::set_rule(table, old.as_ref(), values, Purpose::Unused));
        }
        let has_anchor =
            parse_rule(values[1], editing::names_for(table, None)).is_ok_and(|pattern| pattern.has_anchor());
        let offer = |(title, purpose): (String, Purpose)| {
            Ok(choice(&title, "Saved the rule".into(), editing::set_rule(table, None, values, purpose)?))
        };
        purposes(has_anchor, &entries).into_iter().map(offer).collect()
    };
    form("Rule", RULE_HELP, draft)
        .field("Name", name)
        .field("Matches", text)
        .field("Comment", comment)
        .completing(&[Vocabulary::None, Vocabulary::Rule])
        .starting_at(first_field)
}

fn zone_rule_form(scene: &Scene, old: Option<Subject>) -> Dialog {
    let ([name, text, _], first_field) = (texts_of(scene, old.as_ref()), usize::from(old.is_some()));
    let draft = move |scene: &Scene, values: &[&str]| {
        saving("rule", editing::set_zone_rule(scene.table(), old.as_ref(), [values[0], values[1]]))
    };
    form("Rule", RULE_HELP, draft)
        .field("Name", name)
        .field("Refuses", text)
        .completing(&[Vocabulary::None, Vocabulary::Rule])
        .starting_at(first_field)
}

fn class_form(scene: &Scene, old: Option<Subject>) -> Dialog {
    let ([name, text, comment], first_field) = (texts_of(scene, old.as_ref()), usize::from(old.is_some()));
    let draft = move |scene: &Scene, values: &[&str]| {
        saving("class", editing::set_class(scene.table(), old.as_ref(), [values[0], values[1], values[2]]))
    };
    form("Class", CLASS_HELP, draft)
        .field("Name", name)
        .field("Characters", text)
        .field("Comment", comment)
        .completing(&[Vocabulary::None, Vocabulary::Class])
        .starting_at(first_field)
}

fn tag_form(scene: &Scene, old: Option<Subject>) -> Dialog {
    let ([name, text, _], first_field) = (texts_of(scene, old.as_ref()), usize::from(old.is_some()));
    let draft = move |scene: &Scene, values: &[&str]| {
        saving("tag", editing::set_tag(scene.table(), old.as_ref(), [values[0], values[1]]))
    };
    form("Tag", CLASS_HELP, draft)
        .field("Name", name)
        .field("Characters", text)
        .completing(&[Vocabulary::None, Vocabulary::Class])
        .starting_at(first_field)
}

fn action_form(scene: &Scene, old: Option<Subject>) -> Dialog {
    let [_, text, comment] = texts_of(scene, old.as_ref());
    let draft = move |scene: &Scene, values: &[&str]| {
        saving("action", editing::set_action(scene.table(), old.as_ref(), [values[0], values[1]]))
    };
    form("Action", ACTION_HELP, draft).field("Action", text).field("Comment", comment).completing(&[Vocabulary::Action])
}

fn template_form(template: Template, entries: &[Entry]) -> Dialog {
    let characters = Some(typed_class(entries)).filter(|text| template != Template::Length && !text.is_empty());
    filled_template(template, Vec::from_iter(characters))
}

/// The form of a common rule, with `values` in its first fields.
pub fn filled_template(template: Template, values: Vec<String>) -> Dialog {
    template_for(template, values, None)
}

/// The same, where it may take the place of a rule.
fn template_for(template: Template, values: Vec<String>, old: Option<Subject>) -> Dialog {
    let (is_about_characters, fields) = (template != Template::Length, template.fields());
    let help = if is_about_characters { CLASS_HELP } else { &[] };
    let mut dialog = form(template.title(), help, move |scene, values| match &old {
        None => saving("rule", template.proposal(scene.table(), values)),
        Some(old) => {
            let subject = old.clone();
            let typed = Choice::new(Text::plain("Write it in the notation instead"), move |scene| {
                Ok(in_notation(scene, &subject))
            });
            Ok([saving("rule", template.revision(scene.table(), old, values))?, vec![typed]].concat())
        }
    });
    dialog.first_field = values.len().min(1);
    for (place, label) in fields.iter().enumerate() {
        dialog = dialog.field(label, values.get(place).cloned().unwrap_or_default());
    }
    dialog.completing(&vec![if is_about_characters { Vocabulary::Class } else { Vocabulary::None }; fields.len() - 1])
}

/// A common rule opens in the form that makes it.
pub fn edit(scene: &Scene, subject: &Subject) -> Request {
    match Template::behind(scene.table(), subject) {
        Some((template, values)) => template_for(template, values, Some(subject.clone())).into(),
        None => in_notation(scene, subject),
    }
}

fn in_notation(scene: &Scene, subject: &Subject) -> Request {
    let old = Some(subject.clone());
    Request::Open(match subject {
        Subject::Rule(_) => rule_form(scene, old, Vec::new()),
        Subject::ZoneRule(_) => zone_rule_form(scene, old),
        Subject::Class(_) => class_form(scene, old),
        Subject::Tag(_) => tag_form(scene, old),
        Subject::Action(_) => action_form(scene, old),
    })
}

pub fn add(scene: &Scene) -> Request {
    let line = |title: &str, about: &str| Text::of(Role::Strong, title).padded(18).and(Role::Dim, about);
    let common = |template: Template| {
        Choice::new(line(template.title(), template.example()), move |scene| {
            Ok(template_form(template, &scene.tab().table.selected()).into())
        })
    };
    let mut choices = Vec::from(Template::ALL.map(common));
    let typed = line("Any other rule", "typed in the notation");
    if scene.table().holds_rules() {
        choices.extend([
            Choice::new(typed, |scene| Ok(rule_form(scene, None, scene.tab().table.selected()).into())).on("r"),
            Choice::new(line("An action", "what becomes of a label, by a rule or by its variants"), |scene| {
                Ok(action_form(scene, None).into())
            })
            .on("a"),
            Choice::new(line("A class", "a named set of characters"), |scene| Ok(class_form(scene, None).into()))
                .on("c"),
            Choice::new(line("A tag", "a word on some rows, such as consonant"), |scene| {
                Ok(tag_form(scene, None).into())
            })
            .on("t"),
        ]);
    } else {
        choices.push(Choice::new(typed, |scene| Ok(zone_rule_form(scene, None).into())).on("r"));
        choices.push(Choice::asking(line("Tags or actions", "these need a ruleset"), || {
            offer_conversion("Tags, classes and actions")
        }));
    }
    Dialog::fixed("Add", Content::new([], choices)).into()
}

/// With more rows than this, a form does not try its edit at every key.
const MOST_TRIED_ROWS: usize = 500;

fn for_rows(
    scene: &Scene,
    title: &str,
    report: String,
    entries: &Rc<[Entry]>,
    propose: impl Fn(&Table, &[Entry]) -> Drafted<Proposal> + 'static,
) -> Drafted<Choice> {
    let made = if entries.len() <= MOST_TRIED_ROWS {
        choice(title, report, propose(scene.table(), entries)?)
    } else {
        let entries = entries.clone();
        Choice::new(Text::plain(title), move |scene| {
            let proposal = propose(scene.table(), &entries).map_err(|flaw| Error::new(flaw.mistake.message))?;
            (choice("", report.clone(), proposal).decide)(scene)
        })
    };
    Ok(made.and_then(|| Request::ClearSelection))
}

pub fn tag_rows(scene: &Scene) -> Result<Request> {
    if !scene.table().holds_rules() {
        return Ok(offer_conversion("Tags"));
    }
    let entries: Rc<[Entry]> = scene.tab().table.meant(scene.file())?.into();
    let title = format!("Tag {}", glyphs(&*entries));
    let draft = move |scene: &Scene, values: &[&str]| {
        let offer = |(title, done, has_it): (&str, &str, bool)| {
            // Without any row, only the tag's name is judged.
            editing::tag_entries(scene.table(), &[], values[0], has_it)?;
            let tag = values[0].to_owned();
            let propose = move |table: &Table, entries: &[Entry]| editing::tag_entries(table, entries, &tag, has_it);
            for_rows(scene, title, format!("{done} {}", counted(entries.len(), "row")), &entries, propose)
        };
        [("Give them this tag", "Tagged", true), ("Take it from them", "Took the tag from", false)]
            .into_iter()
            .map(offer)
            .collect()
    };
    Ok(form(&title, &[], draft).field("Tag", "").completing(&[Vocabulary::TagName]).into())
}

pub fn give_context(scene: &Scene) -> Result<Request> {
    let entries: Rc<[Entry]> = scene.tab().table.meant(scene.file())?.into();
    let title = format!("The context of {}", glyphs(&*entries));
    let holds_rules = scene.table().holds_rules();
    let build = move |scene: &Scene, values: &[&str]| {
        let (report, mut choices) = (format!("Set the context of {}", counted(entries.len(), "row")), Vec::new());
        let offer = |title: String, context: Option<Context>| {
            let subject = context.as_ref().map(|context| Subject::Rule(context.rule.clone()));
            let propose = move |_: &Table, entries: &[Entry]| {
                Ok(Proposal::Changes(editing::giving_context(entries, context.clone()), subject.clone()))
            };
            for_rows(scene, &title, report.clone(), &entries, propose).ok()
        };
        let typed = values[0].to_lowercase();
        let rules = scene.table().rules.patterns.iter().filter(|(name, rule)| {
            if typed.is_empty() { rule.value.has_anchor() } else { name.to_lowercase().contains(&typed) }
        });
        for (name, _) in rules {
            choices.extend(offer(
                format!("Allow only where {name} matches"),
                Some(Context { rule: name.clone(), negated: false }),
            ));
            choices.extend(offer(
                format!("Refuse where {name} matches"),
                Some(Context { rule: name.clone(), negated: true }),
            ));
        }
        for template in [Template::OnlyAfter, Template::OnlyBefore] {
            let entries = entries.clone();
            choices.push(Choice::asking(
                Text::plain(format!("A new rule: {}…", template.title().to_lowercase())),
                move || Request::ClearSelection.and(template_form(template, &entries).into()),
            ));
        }
        if holds_rules {
            let meant = entries.clone();
            choices.push(Choice::new(Text::plain("A new rule in the notation…"), move |scene| {
                Ok(Request::ClearSelection.and(rule_form(scene, None, meant.to_vec()).into()))
            }));
            choices.extend(offer("No context".into(), None));
        }
        Ok(Content::new([], choices))
    };
    Ok(Dialog::new(title, build).field("Find a rule", "").filling_screen().into())
}
